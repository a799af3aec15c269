"""What going backwards costs, as shares of the run itself: python tests/benchmarks/rewind.py."""

import argparse
import math
import random
from time import process_time

import queuewright as qw
from queuewright.control.navigator import Navigator
from queuewright.model.building import build


def line(stations):
    names = [f"Station{number}" for number in range(stations)]
    text = f'Door = {{ type = "source", interarrival = "exponential(1)", to = "{names[0]}" }}\n'
    for name, to in zip(names, [*names[1:], "Exit"], strict=True):
        text += f'{name} = {{ type = "station", service = "exponential(0.8)", to = "{to}" }}\n'
    return qw.loads(f'format = 1\nrun.length = 1e12\n[blocks]\n{text}Exit.type = "sink"')


def timed(action, *arguments):
    start = process_time()
    action(*arguments)
    return process_time() - start


def measure(model, events, repeats):
    bare = kept = math.inf
    for _ in range(repeats):
        bare = min(bare, timed(build(model).advance, math.inf, events))
        navigator = Navigator(build(model))
        kept = min(kept, timed(navigator.advance, math.inf, events))
    chance, end = random.Random(1), navigator.now
    jumps, steps = [], []
    for _ in range(100):
        jumps.append(timed(navigator.seek, chance.uniform(0, end)))
        steps += [timed(navigator.step_back), timed(navigator.step_back)]
    return bare, kept / bare - 1, max(steps) / bare, max(jumps) / bare, navigator.timeline.size


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print(f"{options.events:,} events, {qw.engine_kind()}")
    print(
        f"{'stations':>8} {'run':>8} {'slower by':>10} {'worst step back':>16} {'worst jump':>11} "
        f"{'MB':>5}"
    )
    for stations in (1, 5):
        run, slower, step, jump, size = measure(line(stations), options.events, options.repeats)
        print(
            f"{stations:8} {run:7.2f}s {slower:10.1%} {step:16.2%} {jump:11.2%} {size / 1e6:5.0f}"
        )


if __name__ == "__main__":
    main()
