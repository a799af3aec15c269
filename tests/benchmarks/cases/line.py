"""M/M/1 stations in a line, at load 0.8."""

import random
from functools import partial
from statistics import fmean

import ciw
import simpy
from cases.case import Case
from lines import SERVICE, line_blocks

# In M/M/1 the mean wait is load * service / (1 - load). By Burke's theorem departures are Poisson
# again, so it is the same at every station of a line.
WAIT = SERVICE * SERVICE / (1 - SERVICE)


def in_simpy(stations, length):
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
            yield env.timeout(random.expovariate(1))
            env.process(customer())

    env.process(source())
    env.run(until=length)
    return served, {"wait": fmean(waits)}


def in_ciw(stations, length):
    ciw.seed(1)
    nodes = range(stations)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1)] + [None] * (stations - 1),
        service_distributions=[ciw.dists.Exponential(1 / SERVICE) for _ in nodes],
        number_of_servers=[1] * stations,
        routing=[[float(to == node + 1) for to in nodes] for node in nodes],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(length)
    waits = [record.waiting_time for record in simulation.get_all_records()]
    return len(simulation.nodes[-1].all_individuals), {"wait": fmean(waits)}


def line(title, stations):
    def answers(results, _length):
        waits = [results[f"Station{number}.wait.mean"] for number in range(stations)]
        return results["Exit.count"], {"wait": fmean(waits)}

    twins = {"SimPy": partial(in_simpy, stations), "Ciw": partial(in_ciw, stations)}
    return Case(title, line_blocks(stations), 1, answers, twins, 25, {"wait": WAIT})
