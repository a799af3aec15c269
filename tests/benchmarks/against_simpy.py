"""Customers a second on one core, beside SimPy and Ciw. Run it with a compiled engine.

To add a model, write its text and its twins in cases/, and list it in CASES.
"""

import argparse
import math
import platform
import statistics
import time
from functools import partial
from importlib.metadata import version

from cases.call_centre import CALL_CENTRE
from cases.inventory import INVENTORY
from cases.job_shop import JOB_SHOP
from cases.line import line
from cases.rosters import ROSTERED
from lines import model_text
from targets import at_least, at_most

import queuewright as qw

CASES = {
    "one": line("M/M/1 at load 0.8", 1),
    "five": line("Five in a line", 5),
    "inventory": INVENTORY,
    "calls": CALL_CENTRE,
    "shop": JOB_SHOP,
    "rosters": ROSTERED,
}
# Queuewright's runs are the longest and Ciw's the shortest, so that each takes a measurable time
# and none takes long.
SHARES = {"SimPy": 0.1, "SimPy by hand": 0.1, "Ciw": 0.025, "Queuewright": 1}
PILOTS = 20


def in_queuewright(case, length, seed=1):
    """Everything from reading the model to its full statistics, in this process."""
    simulation = qw.Simulation(
        qw.loads(model_text(f"{case.run}\n{case.blocks}", length)), seed=seed
    )
    simulation.run_until(length)
    return case.answers(simulation.statistics(), length)


def variances(case, length):
    """Each answer's variance in a run of this length, scaled from shorter runs."""
    runs = [in_queuewright(case, length / PILOTS, seed)[1] for seed in range(2, 2 + PILOTS)]
    return {name: statistics.variance(run[name] for run in runs) / PILOTS for name in runs[0]}


def compare(case, length, repeats, others):
    """Print each tool's best rate. They take turns, so that other load falls on all alike."""
    twins = {name: twin for name, twin in case.twins.items() if name in others}
    tools = {**twins, "Queuewright": partial(in_queuewright, case)}
    rates = dict.fromkeys(tools, 0.0)
    answers = {}
    for _ in range(repeats):
        for name, tool in tools.items():
            start = time.process_time()
            customers, answers[name] = tool(length * SHARES[name])
            rates[name] = max(rates[name], customers / (time.process_time() - start))

    ours = answers["Queuewright"]
    print(f"\n{case.title:<20}{'customers/s':>14}{'x SimPy':>10}", *(f"{n:>14}" for n in ours))
    for name, rate in rates.items():
        figures = (f"{value:>14.4f}" for value in answers[name].values())
        print(f"  {name:<18}{rate:>14,.0f}{rate / rates['SimPy']:>10.1f}", *figures)
    if case.theory:
        print(f"  {'Theory':<42}", *(f"{case.theory[name]:>14.4f}" for name in ours))
    at_least(f"{case.title}: times SimPy", rates["Queuewright"] / rates["SimPy"], case.target)
    # The tools draw different random numbers, so their answers differ by sampling error.
    gap = max(
        abs(answers[tool][name] - ours[name]) / math.sqrt(variance * (1 + 1 / SHARES[tool]))
        for name, variance in variances(case, length).items()
        for tool in twins
    )
    at_most(f"{case.title}: widest gap in answers, in standard errors", gap, 4)


def main():
    parser = argparse.ArgumentParser(description="Compare Queuewright's speed with SimPy's.")
    parser.add_argument("--only", choices=CASES, action="append", help="may be repeated")
    parser.add_argument("--customers", type=int, default=500_000, help="in a run of Queuewright")
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the best counts")
    parser.add_argument("--no-ciw", action="store_true", help="compare with SimPy alone")
    options = parser.parse_args()
    print(
        f"Queuewright ({qw.engine_kind()}), SimPy {version('simpy')}, Ciw {version('ciw')}, "
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    )
    others = [name for name in SHARES if name != "Ciw" or not options.no_ciw]
    for name in options.only or CASES:
        case = CASES[name]
        compare(case, options.customers / case.rate, options.repeats, others)


if __name__ == "__main__":
    main()
