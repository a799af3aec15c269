"""An (s, S) inventory with monthly reviews and backorders, with Law and Kelton's figures.

Ciw has no stock, so it cannot express this.
"""

import random
from statistics import fmean

import simpy
from cases.case import Case

BLOCKS = """
[blocks.Customers]
type = "source"
interarrival = "exponential(0.1)"
to = "Stock"

[blocks.Stock]
type = "inventory"
initial = 60
demand = "discrete([1, 2, 3, 4], [1 / 6, 1 / 3, 1 / 3, 1 / 6])"
policy = "sS"
reorder_point = 20
order_up_to = 60
review = 1
lead_time = "uniform(0.5, 1)"
costs = { order = 32, unit = 3, holding = 1, backorder = 5 }
to = "Exit"

[blocks.Exit]
type = "sink"
"""


def in_simpy(length):
    """A Container, a process for each customer and a controller, as in the manual's gas station."""
    random.seed(1)
    env = simpy.Environment()
    stock = simpy.Container(env, init=60)
    net = position = 60  # net is on hand less owed
    cost = changed = 0.0
    waits = []

    def change(units):
        nonlocal net, cost, changed
        cost += (net if net > 0 else -5 * net) * (env.now - changed)
        net += units
        changed = env.now

    def customer():
        nonlocal position
        arrived = env.now
        units = random.choices((1, 2, 3, 4), cum_weights=(1, 3, 5, 6))[0]
        position -= units
        change(-units)
        yield stock.get(units)
        waits.append(env.now - arrived)

    def delivery(units):
        yield env.timeout(random.uniform(0.5, 1))
        change(units)
        yield stock.put(units)

    def review():
        nonlocal position, cost
        while True:
            if position <= 20:
                cost += 32 + 3 * (60 - position)
                env.process(delivery(60 - position))
                position = 60
            yield env.timeout(1)

    def source():
        while True:
            yield env.timeout(random.expovariate(10))
            env.process(customer())

    env.process(source())
    env.process(review())
    env.run(until=length)
    change(0)
    return len(waits), {"cost a month": cost / length, "wait": fmean(waits)}


def answers(results, length):
    cost = results["Stock.cost.total"] / length
    return results["Exit.count"], {"cost a month": cost, "wait": results["Stock.wait.mean"]}


INVENTORY = Case("(s, S) inventory", BLOCKS, 10, answers, {"SimPy": in_simpy}, 15)
