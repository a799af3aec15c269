"""Customers a second on one core, beside SimPy. Run it with .venv/bin/python, which is compiled.

To add a model, write its text and its SimPy twin, and list them in CASES.
"""

import argparse
import platform
import random
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

import simpy

import queuewright as qw

INTERARRIVAL = 1.0
SERVICE = 0.8
# In M/M/1 the mean wait is load * service / (1 - load). By Burke's theorem departures are Poisson
# again, so it is the same at every station of a line.
WAIT = SERVICE / INTERARRIVAL * SERVICE / (1 - SERVICE / INTERARRIVAL)


@dataclass(frozen=True)
class Case:
    name: str
    blocks: str  # the model without its [run]; customers leave by a sink named Exit
    twin: Callable[[float], tuple[int, float]]  # from run length to customers out and mean wait
    waits: list[str]  # the statistics whose average is that mean wait
    theory: float


def line_blocks(stations):
    names = [f"Station{number}" for number in range(1, stations + 1)]
    text = f"""
        [blocks.Door]
        type = "source"
        interarrival = "exponential({INTERARRIVAL})"
        to = "{names[0]}"

        [blocks.Exit]
        type = "sink"
    """
    for name, following in zip(names, [*names[1:], "Exit"], strict=True):
        text += f"""
            [blocks.{name}]
            type = "station"
            service = "exponential({SERVICE})"
            to = "{following}"
        """
    return text


def line_in_simpy(stations, length):
    """A process for each customer and a Resource for each station, as in SimPy's manual."""
    random.seed(1)
    env = simpy.Environment()
    servers = [simpy.Resource(env, capacity=1) for _ in range(stations)]
    waits = []
    served = 0

    def customer():
        nonlocal served
        for server in servers:
            arrived = env.now
            with server.request() as request:
                yield request
                waits.append(env.now - arrived)
                yield env.timeout(random.expovariate(1 / SERVICE))
        served += 1

    def source():
        while True:
            yield env.timeout(random.expovariate(1 / INTERARRIVAL))
            env.process(customer())

    env.process(source())
    env.run(until=length)
    return served, statistics.fmean(waits)


def line(name, stations):
    waits = [f"Station{number}.wait.mean" for number in range(1, stations + 1)]
    return Case(name, line_blocks(stations), partial(line_in_simpy, stations), waits, WAIT)


CASES = [line("M/M/1 at load 0.8", 1), line("Five in a line", 5)]


def in_queuewright(case, length):
    """Everything from reading the model to its full statistics, in this process."""
    model = qw.loads(f"format = 1\n[run]\nlength = {length}\nseed = 1\n{case.blocks}")
    simulation = qw.Simulation(model)
    simulation.run_until(length)
    results = simulation.statistics()
    return results["Exit.count"], statistics.fmean(results[name] for name in case.waits)


def compare(case, length, repeats):
    """Print each tool's best rate. They take turns, so that other load falls on both alike."""
    tools = {"SimPy": case.twin, "Queuewright": partial(in_queuewright, case)}
    rates = dict.fromkeys(tools, 0.0)
    waits = {}
    for _ in range(repeats):
        for name, tool in tools.items():
            start = time.process_time()
            customers, waits[name] = tool(length)
            rates[name] = max(rates[name], customers / (time.process_time() - start))
    print(f"\n{case.name:<20}{'customers/s':>14}{'x SimPy':>10}{'mean wait':>12}{'theory':>9}")
    for name, rate in rates.items():
        ratio = rate / rates["SimPy"]
        print(f"  {name:<18}{rate:>14,.0f}{ratio:>10.1f}{waits[name]:>12.3f}{case.theory:>9.3f}")


def main():
    parser = argparse.ArgumentParser(description="Compare Queuewright's speed with SimPy's.")
    parser.add_argument("--length", type=float, default=200_000, help="simulated time per run")
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the best counts")
    options = parser.parse_args()
    print(
        f"Queuewright ({qw.engine_kind()}), SimPy {version('simpy')}, "
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    )
    for case in CASES:
        compare(case, options.length, options.repeats)


if __name__ == "__main__":
    main()
