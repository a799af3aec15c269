"""What workers gain, and what short replications cost: python tests/benchmarks/experiments.py."""

import argparse
from time import perf_counter

from targets import at_least, at_most

import queuewright as qw

MODEL = qw.loads("""
format = 1
[blocks]
Door = { type = "source", interarrival = "exponential(1)", to = "Till" }
Till = { type = "station", service = "exponential(0.8)", to = "Exit" }
Exit = { type = "sink" }
""")


def best(repeats, **settings):
    times = []
    for _ in range(repeats):
        start = perf_counter()
        qw.run(MODEL, **settings)
        times.append(perf_counter() - start)
    return min(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=2)
    repeats = parser.parse_args().repeats
    one, two = (best(repeats, replications=80, length=500_000, workers=n) for n in (1, 2))
    print(
        f"80 replications of 500,000 customers: {one:.1f} s on one worker, {two:.1f} s on two; "
        f"ratio {one / two:.2f}"
    )
    at_least("Two workers: times as fast as one", one / two, 1.7)
    for length in (1000, 300):
        short = best(repeats, replications=10_000, length=length)
        long = best(repeats, length=10_000 * length)
        print(
            f"10,000 replications of {length:,} customers: {short:.1f} s, against {long:.1f} s in "
            f"one run; ratio {short / long:.2f}"
        )
        if length == 1000:  # the shorter ones are there to show a replication's fixed cost
            at_most("10,000 replications of 1,000 customers against one run", short / long, 2)


if __name__ == "__main__":
    main()
