"""Two kinds of call, and three groups of agents on shifts, one of which has both skills."""

import random
from collections import deque
from statistics import fmean

import simpy
from cases.case import Case

RUN = 'periods = { every = "1 hour", cycle = "1 day" }'
BLOCKS = """
[timetables.Long]
rows = [{ value = 2 }, { from = "08:00", to = "20:00", value = 3, breaks = ["13:00-13:30"] }]

[timetables.Short]
rows = [{ value = 1 }, { from = "09:00", to = "17:00", value = 2 }]

[blocks]
Sellers = { type = "resource", schedule = "Long" }
Helpers = { type = "resource", schedule = "Long" }
Seniors = { type = "resource", schedule = "Short" }
Selling = { type = "team", members = ["Sellers", "Seniors"] }
Helping = { type = "team", members = ["Helpers", "Seniors"] }
Buyers = { type = "source", interarrival = "exponential(2)", to = "Sales" }
Owners = { type = "source", interarrival = "exponential(2)", to = "Help" }
Exit = { type = "sink" }

[blocks.Sales]
type = "station"
servers = inf
needs = { Selling = 1 }
service = "exponential(4)"
target = 1
to = "Exit"

[blocks.Help]
type = "station"
servers = inf
needs = { Helping = 1 }
service = "exponential(4)"
target = 1
to = "Exit"
"""
LONG = [(0, 2), (480, 5), (780, 2), (810, 5), (1200, 2)]
ROSTERS = {"Sellers": LONG, "Helpers": LONG, "Seniors": [(0, 1), (540, 3), (1020, 1)]}
TEAMS = {"Sales": ["Sellers", "Seniors"], "Help": ["Helpers", "Seniors"]}


def in_simpy(length):
    """A FilterStore of agents, as in the manual's machine shop. Those off shift stay in it."""
    random.seed(1)
    env = simpy.Environment()
    on_shift = dict.fromkeys(ROSTERS, 0)
    idle = simpy.FilterStore(env)
    idle.items = [(group, number) for group in ROSTERS for number in range(5)]
    order = {agent: place for place, agent in enumerate(idle.items)}
    waits = {kind: [[] for _ in range(24)] for kind in TEAMS}

    def caller(kind):
        arrived = env.now
        agent = yield idle.get(lambda one: one[0] in TEAMS[kind] and one[1] < on_shift[one[0]])
        waits[kind][int(arrived // 60 % 24)].append(env.now - arrived)
        yield env.timeout(random.expovariate(1 / 4))
        idle.put(agent)
        idle.items.sort(key=order.get)  # specialists first

    def on_change():
        idle.get(lambda _: False).cancel()  # a request makes the store look at all who wait

    return _run(env, length, caller, on_shift, on_change, waits)


def by_hand(length):
    """No SimPy resource: callers wait for events that a dispatcher of our own triggers."""
    random.seed(1)
    env = simpy.Environment()
    on_shift, busy = dict.fromkeys(ROSTERS, 0), {name: set() for name in ROSTERS}
    lines = {kind: deque() for kind in TEAMS}
    waits = {kind: [[] for _ in range(24)] for kind in TEAMS}

    def free_agent(kind):
        for group in TEAMS[kind]:
            for number in range(on_shift[group]):
                if number not in busy[group]:
                    return group, number
        return None

    def dispatch():
        while ready := [(lines[k][0][0], k) for k in TEAMS if lines[k] and free_agent(k)]:
            kind = min(ready)[1]
            group, number = free_agent(kind)
            busy[group].add(number)
            lines[kind].popleft()[1].succeed((group, number))

    def caller(kind):
        arrived, answered = env.now, env.event()
        lines[kind].append((arrived, answered))
        dispatch()
        group, number = yield answered
        waits[kind][int(arrived // 60 % 24)].append(env.now - arrived)
        yield env.timeout(random.expovariate(1 / 4))
        busy[group].remove(number)
        dispatch()

    return _run(env, length, caller, on_shift, dispatch, waits)


def _run(env, length, caller, on_shift, on_change, waits):
    def source(kind):
        while True:
            yield env.timeout(random.expovariate(1 / 2))
            env.process(caller(kind))

    def roster(group):
        steps = ROSTERS[group]
        while True:
            for (start, count), (end, _) in zip(steps, [*steps[1:], (1440, 0)], strict=True):
                on_shift[group] = count
                on_change()
                yield env.timeout(end - start)

    for group in ROSTERS:
        env.process(roster(group))
    for kind in TEAMS:
        env.process(source(kind))
    env.run(until=length)
    sales = [wait for hour in waits["Sales"] for wait in hour]
    count = sum(len(hour) for kind in TEAMS for hour in waits[kind])
    within = fmean(wait <= 1 for wait in sales)
    return count, {"wait": fmean(sales), "at 13:00": fmean(waits["Sales"][13]), "in target": within}


def answers(results, _length):
    names = "Sales.wait.mean", "Sales.wait.by.period_13.mean", "Sales.within_target"
    found = dict(zip(("wait", "at 13:00", "in target"), map(results.get, names), strict=True))
    return results["Exit.count"], found


TWINS = {"SimPy": in_simpy, "SimPy by hand": by_hand}
ROSTERED = Case("Rosters and teams", BLOCKS, 1.0, answers, TWINS, 25, run=RUN)
