"""What going backwards costs, as shares of the run itself: python tests/benchmarks/rewind.py."""

import argparse
import math
import random
from time import process_time

from lines import line_blocks, model_text
from targets import at_most

import queuewright as qw
from queuewright.control.timeline import Timeline
from queuewright.model.building import build


def timed(action, *arguments):
    start = process_time()
    action(*arguments)
    return process_time() - start


def measure(model, events, repeats):
    bare = kept = math.inf
    for _ in range(repeats):
        bare = min(bare, timed(build(model).advance, math.inf, events))
        timeline = Timeline(build(model))
        kept = min(kept, timed(timeline.advance, math.inf, events))
    chance, end = random.Random(1), timeline.present.moment.time
    jumps, steps = [], []
    for _ in range(100):
        jumps.append(timed(timeline.seek, chance.uniform(0, end)))
        steps += [timed(timeline.go_to_event, timeline.previous()) for _ in range(2)]
    return bare, kept / bare - 1, max(steps) / bare, max(jumps) / bare, timeline.size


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
        model = qw.loads(model_text(line_blocks(stations)))
        run, slower, step, jump, size = measure(model, options.events, options.repeats)
        print(
            f"{stations:8} {run:7.2f}s {slower:10.1%} {step:16.2%} {jump:11.2%} {size / 1e6:5.0f}"
        )
        at_most(f"Line of {stations}: % slower for keeping checkpoints", 100 * slower, 15)
        at_most(f"Line of {stations}: worst step back, as % of the run", 100 * step, 1)
        at_most(f"Line of {stations}: worst jump, as % of the run", 100 * jump, 2)


if __name__ == "__main__":
    main()
