"""How time and memory grow with the run, the model and the crowd. Use a compiled engine."""

import argparse
import gc
import math
import os
import resource
import signal
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from time import process_time

import crowds
from cases import rosters
from lines import line_blocks, model_text
from sizes import SIZES
from targets import at_most

import queuewright as qw
from queuewright.model.building import build
from queuewright.model.checks import check


def saved(options, blocks, length=1e12):
    path = options.folder / "model.qwm"
    path.write_text(model_text(blocks, length))
    return path


def python(*arguments, **settings):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **settings).stdout


def peaks(*arguments):
    return [float(word) for word in python(Path(__file__).with_name("peak.py"), *arguments).split()]


def memory(options):
    path = saved(options, line_blocks(5))
    short, long = (peaks("command-line", path, "--length", n)[0] for n in (100_000, 1_000_000))
    print(f"Command line: {short:.0f} MB for 100,000 customers, {long:.0f} MB for a million")
    at_most("Memory at ten times the length, on the command line", long / short, 1.15)
    short, long = peaks("controller", path, options.budget)
    print(
        f"Controller: {short:.0f} MB when {options.budget:g} MB of history is full, {long:.0f} MB"
    )
    at_most("Memory at ten times the length, with a full history", long / short, 1.15)
    path = saved(options, f"{rosters.RUN}\n{rosters.BLOCKS}")
    short, long = (peaks("command-line", path, "--length", n)[0] for n in (100_000, 1_000_000))
    at_most("Memory at ten times the length, with rosters and periods", long / short, 1.15)


def event_costs(runs, seconds):
    """Each run's CPU time for an event. They take turns, and each one's best turn counts."""
    best = [math.inf] * len(runs)
    for _ in range(8):
        for index, run in enumerate(runs):
            events, start = run.events, process_time()
            while process_time() - start < seconds / 8:
                assert not run.advance(math.inf, 500), "the run has ended"
            best[index] = min(best[index], (process_time() - start) / (run.events - events))
    return best


def warmed(blocks, until):
    run = build(qw.loads(model_text(blocks)))
    run.advance(until, 2**62)
    return run


def long_line(_options):
    def visits(run):
        return sum(one.read("") for name, one in run.collectors().items() if ".served" in name)

    # Customers take about 4 a station, so both lines are full by then, and their buffers grown.
    runs, costs = [warmed(line_blocks(count), 6000) for count in (5, 500)], []
    before = [(run.events, visits(run)) for run in runs]
    for run, (events, served), cost in zip(runs, before, event_costs(runs, 1.5), strict=True):
        costs.append(cost * (run.events - events) / (visits(run) - served))
    print(f"A visit: {1e9 * costs[0]:.0f} ns in a line of 5, {1e9 * costs[1]:.0f} ns in 500")
    at_most("A visit in a line of 500 against one in a line of 5", costs[1] / costs[0], 2.5)


def mixed_blocks(count):
    """Cells of ten blocks of many kinds, with a parameter, a variable and an output each."""
    cell = """
        parameters.mean# = 0.8
        variables.done# = 0
        outputs.wait# = "Till#.wait.mean"
        blocks.In# = { type = "source", interarrival = "exponential(1)", to = "Till#" }
        blocks.Till# = { type = "station", service = "exponential(mean#)", to = "Get#" }
        blocks.Staff# = { type = "resource" }
        blocks.Get# = { type = "seize", take = { Staff# = 1 }, to = "Work#" }
        blocks.Work# = { type = "delay", duration = "0.5 + Till#.queue / 100", to = "Give#" }
        blocks.Give# = { type = "release", to = "Count#" }
        blocks.Count# = { type = "assign", set = ["done# = done# + 1"], to = "Stock#" }
        blocks.Stock# = { type = "inventory", initial = 100, to = "Out#" }
        blocks.Out# = { type = "sink" }
        blocks.Cell# = { type = "submodel", members = ["Get#", "Work#", "Give#"] }
    """
    cells = (cell.replace("#", str(number)) for number in range(count // 10))
    return "format = 1\nrun.length = 100\n" + "".join(cells)


def loading(_options):
    shapes = {"a line": lambda count: model_text(line_blocks(count - 2)), "a mix": mixed_blocks}
    for shape, make in shapes.items():
        costs = {}
        for count, repeats in ((100, 5), (1000, 2), (10_000, 1)):
            text, costs[count] = make(count), math.inf
            for _ in range(repeats):
                gc.collect()
                start = process_time()
                problems = check(qw.loads(text))
                costs[count] = min(costs[count], process_time() - start)
                assert not problems, problems[0]
        print(f"Loading {shape}:", ", ".join(f"{t:.3f} s for {n:,}" for n, t in costs.items()))
        for count in (1000, 10_000):
            # A cost that grew with the square would give 10 and 100.
            ratio = costs[count] / count / (costs[100] / 100)
            at_most(f"Loading and checking {shape}: a block in {count:,} against in 100", ratio, 2)


def million(options):
    for desk in (crowds.station, crowds.seize):
        path = saved(options, crowds.model(desk(1, "", "Exit"), 1_000_001, size=1e12), 2)
        at_most(f"MB for a million waiting at a {desk.__name__}", *peaks("command-line", path), 500)


def crowd(_options):
    for name, make, desks, large in crowds.CROWDS:
        for desk in desks:
            runs = [warmed(make(desk, size), crowds.FILLED) for size in (10, large)]
            few, many = event_costs(runs, 0.3)
            what = f"{name} at a {desk.__name__}"
            print(f"An event, {what}: {1e9 * few:,.0f} ns with 10, {1e9 * many:,.0f} ns")
            at_most(f"An event, {what}: {large:,} against 10", many / few, math.log10(large))


def sizes(_options):
    for what, make, size, work in SIZES:
        models, best = [make(size), make(10 * size)], [math.inf, math.inf]
        for _ in range(3):
            for index, model in enumerate(models):
                gc.collect()
                start = process_time()
                qw.run(model)
                best[index] = min(best[index], process_time() - start)
        print(f"{size:,} {what}: {best[0]:.3f} s, and ten times as many {best[1]:.3f} s")
        # A cost that grew with the size would give 10.
        at_most(f"The cost of a unit of work, ten times the {what}", best[1] / best[0] / work, 2.5)


def interrupt(_options):
    """The longest that a signal waits to be heard, in the larger of each pair of models."""
    heard = []
    signal.signal(signal.SIGVTALRM, lambda *_: heard.append(process_time()))
    longest = 0.0
    for _what, make, size, _work in SIZES:
        model, heard[:] = make(10 * size), [process_time()]
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.01, 0.01)
        qw.run(model)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        longest = max(longest, *(b - a for a, b in pairwise([*heard, process_time()])))
    at_most("Seconds before Ctrl-C is heard, at worst", longest, 1)


def start_up(options):
    # Idle threads of numpy's linear algebra would add the same CPU time to both.
    settings = {"env": os.environ | {"OPENBLAS_NUM_THREADS": "1"}}

    def cost(*arguments):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        python(*arguments, **settings)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    run = ("-c", "from queuewright.cli.main import main; main()", "run")
    path = saved(options, line_blocks(1), 1000)
    jobs = {
        "numpy": ("-c", "import numpy"),
        "one replication": (*run, path),
        "ten replications": (*run, path, "--replications", 10),
    }
    rounds = [{name: cost(*job) for name, job in jobs.items()} for _ in range(5)]
    best = {name: min(one[name] for one in rounds) for name in jobs}
    print("Starting:", ", ".join(f"{name} {1000 * time:.0f} ms" for name, time in best.items()))
    for name in list(jobs)[1:]:
        at_most(f"queuewright run, {name}, against importing numpy", best[name] / best["numpy"], 3)


PARTS = {
    "memory": memory,
    "line": long_line,
    "loading": loading,
    "million": million,
    "crowd": crowd,
    "sizes": sizes,
    "interrupt": interrupt,
    "start": start_up,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="may be repeated")
    parser.add_argument(
        "--budget", type=float, default=8, help="MB of history; the studio's 128 takes minutes"
    )
    options = parser.parse_args()
    print(f"Queuewright ({qw.engine_kind()})")
    with tempfile.TemporaryDirectory() as folder:
        options.folder = Path(folder)
        for name in options.only or PARTS:
            PARTS[name](options)


if __name__ == "__main__":
    main()
