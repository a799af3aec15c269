"""Ten agents at load 0.95. Members go first, and callers hang up when their patience ends."""

import random
from statistics import fmean

import ciw
import simpy
from cases.case import Case

BLOCKS = """
[types]
Member = {}
Customer = {}

[blocks.Members]
type = "source"
entity_type = "Member"
interarrival = "exponential(2)"
to = "Agents"

[blocks.Customers]
type = "source"
entity_type = "Customer"
interarrival = "exponential(0.625)"
to = "Agents"

[blocks.Agents]
type = "station"
servers = 10
service = "gamma(3, 1.5)"
discipline = "priority"
priority = "1 if entity.type == 'Member' else 2"
patience = "exponential(4)"
on_renege = "Lost"
to = "Answered"

[blocks.Answered]
type = "sink"

[blocks.Lost]
type = "sink"
"""


def summary(answered, lost, time):
    return answered + lost, {"share lost": lost / (answered + lost), "time answered": time}


def in_simpy(length):
    """A PriorityResource, and a request raced with a timeout, as in the manual's bank renege."""
    random.seed(1)
    env = simpy.Environment()
    agents = simpy.PriorityResource(env, capacity=10)
    times = []
    lost = 0

    def caller(priority):
        nonlocal lost
        arrived = env.now
        with agents.request(priority=priority) as request:
            outcome = yield request | env.timeout(random.expovariate(1 / 4))
            if request in outcome:
                yield env.timeout(random.gammavariate(3, 1.5))
                times.append(env.now - arrived)
            else:
                lost += 1

    def source(rate, priority):
        while True:
            yield env.timeout(random.expovariate(rate))
            env.process(caller(priority))

    env.process(source(0.5, 1))
    env.process(source(1.6, 2))
    env.run(until=length)
    return summary(len(times), lost, fmean(times))


def in_ciw(length):
    ciw.seed(1)
    rates = {"Member": 0.5, "Customer": 1.6}
    network = ciw.create_network(
        arrival_distributions={kind: [ciw.dists.Exponential(rates[kind])] for kind in rates},
        service_distributions={kind: [ciw.dists.Gamma(3, 1.5)] for kind in rates},
        reneging_time_distributions={kind: [ciw.dists.Exponential(1 / 4)] for kind in rates},
        priority_classes={"Member": 0, "Customer": 1},
        number_of_servers=[10],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(length)
    records = simulation.get_all_records()
    times = [
        call.exit_date - call.arrival_date for call in records if call.record_type == "service"
    ]
    return summary(len(times), len(records) - len(times), fmean(times))


def answers(results, _length):
    return summary(results["Answered.count"], results["Lost.count"], results["Answered.time.mean"])


CALL_CENTRE = Case("Call centre", BLOCKS, 2.1, answers, {"SimPy": in_simpy, "Ciw": in_ciw}, 15)
