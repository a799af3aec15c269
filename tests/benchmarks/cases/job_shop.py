"""A job shop in which each job's size and due date decide its route, its times and its rank.

Large jobs are milled. Others are turned, unless the lathes have a long line and the mills have
none. A job that fails inspection is ground and inspected again, at most twice. Ciw could express
this only through subclasses of its own parts, so it has no twin there.
"""

import random
from statistics import fmean

import simpy
from cases.case import Case

BLOCKS = """
[blocks.Jobs]
type = "source"
interarrival = "exponential(1)"
set = ["entity.size = uniform(1, 3)", "entity.due = now + 5 * entity.size", "entity.reworks = 0"]
to = "Saws"

[blocks.Saws]
type = "station"
servers = 2
service = "entity.size * uniform(0.6, 1)"
to = "Choose"

[blocks.Choose]
type = "branch"
to = [
    { block = "Mills", when = "entity.size > 2.4 or (Lathes.queue > 3 and Mills.queue == 0)" },
    { block = "Lathes" },
]

[blocks.Mills]
type = "station"
servers = 2
service = "entity.size * exponential(0.8)"
to = "Inspect"

[blocks.Lathes]
type = "station"
servers = 2
service = "entity.size * triangular(0.8, 1.2, 2.2)"
discipline = "priority"
priority = "entity.due"
to = "Inspect"

[blocks.Inspect]
type = "station"
service = "uniform(0.4, 0.8)"
to = "Verdict"

[blocks.Verdict]
type = "branch"
to = [
    { block = "Mark", when = "entity.reworks < 2 and uniform(0, 1) < 0.1 * entity.size" },
    { block = "Late" },
]

[blocks.Mark]
type = "assign"
set = ["entity.reworks = entity.reworks + 1"]
to = "Grinder"

[blocks.Grinder]
type = "station"
service = "exponential(2)"
to = "Inspect"

[blocks.Late]
type = "record"
value = "now > entity.due"
to = "Exit"

[blocks.Exit]
type = "sink"
"""


def in_simpy(length):
    """A process for each job, whose attributes are its local variables."""
    random.seed(1)
    env = simpy.Environment()
    saws, mills = simpy.Resource(env, capacity=2), simpy.Resource(env, capacity=2)
    lathes = simpy.PriorityResource(env, capacity=2)
    inspector, grinder = simpy.Resource(env), simpy.Resource(env)
    times, late = [], []

    def job():
        arrived = env.now
        size = random.uniform(1, 3)
        due = arrived + 5 * size
        with saws.request() as request:
            yield request
            yield env.timeout(size * random.uniform(0.6, 1))
        if size > 2.4 or (len(lathes.queue) > 3 and not mills.queue):
            with mills.request() as request:
                yield request
                yield env.timeout(size * random.expovariate(1 / 0.8))
        else:
            with lathes.request(priority=due) as request:
                yield request
                yield env.timeout(size * random.triangular(0.8, 2.2, 1.2))
        reworks = 0
        while True:
            with inspector.request() as request:
                yield request
                yield env.timeout(random.uniform(0.4, 0.8))
            if reworks == 2 or random.random() >= 0.1 * size:
                break
            reworks += 1
            with grinder.request() as request:
                yield request
                yield env.timeout(random.expovariate(1 / 2))
        times.append(env.now - arrived)
        late.append(env.now > due)

    def source():
        while True:
            yield env.timeout(random.expovariate(1))
            env.process(job())

    env.process(source())
    env.run(until=length)
    return len(times), {"time in shop": fmean(times), "share late": fmean(late)}


def answers(results, _length):
    found = {"time in shop": results["Exit.time.mean"], "share late": results["Late.value.mean"]}
    return results["Exit.count"], found


JOB_SHOP = Case("Job shop", BLOCKS, 1, answers, {"SimPy": in_simpy}, 15)
