"""Models whose cost could grow faster than their work, each by its size."""

import sys
from pathlib import Path

import queuewright as qw

sys.path.insert(0, str(Path(__file__).parents[1]))
from support.models import (
    assign,
    delay,
    gate,
    inventory,
    line,
    release,
    resource,
    seize,
    source,
    station,
)


def gate_on_age(size):
    return line(source(interarrival=1, limit=size), gate(open=f"entity.age >= {size}"))


def blocked_buffer(size):
    first = station(service=1, queue_capacity=size, when_full="block")
    second = station(service=2, queue_capacity=0, when_full="block")
    return line(source(times=[0], batch=2 * size), first, second)


def holding_and_waiting(size):
    """Each who waits with a unit in hand sets off a search for a deadlock."""
    work = delay(duration="exponential(1)")
    takes = seize(take={"Permit": 1}), seize(take={"Tool": 1}), work, seize(take={"Tool": 1}), work
    model = line(source(times=[0], batch=size), *takes, release())
    return qw.build(model, blocks={"Permit": resource(capacity=2), "Tool": resource(capacity=3)})


def failing_servers(size):
    failures = {"up": "exponential(100)", "down": "exponential(1)"}
    desk = station(service=1, servers=size, failures=failures)
    return line(source(interarrival=1), desk, length=10)


def growing_list(size):
    adding = source(interarrival=1, limit=size, set=["v = insert(v, len(v), now)"])
    return line(adding, variables={"v": []})


def large_shelf(size):
    keys = {"initial": size, "policy": "base_stock", "order_up_to": size, "lead_time": 1}
    shop = inventory(shelf_life=f"uniform(1, {size})", **keys)
    return line(source(interarrival=1), shop, length=200_000)


def many_attributes(size):
    """The same number of statements is run, whatever the size."""
    statements = [f"entity.a{number} = 1" for number in range(size)]
    return line(source(interarrival=1, limit=5_000_000 // size, set=statements))


def _with_list(size, *statements):
    door = source(interarrival=1, limit=300_000)
    return line(door, delay(duration=1), assign(set=list(statements)), variables={"v": [0] * size})


def list_item(size):
    return _with_list(size, "v[integer(0, 99)] += 1")


def list_as_queue(size):
    return _with_list(size, "v = insert(v, len(v), now)", "v = remove(v, 0)")


# What is measured, its model, the smaller size, and how much more work ten times the size is.
SIZES = [
    ("entities at a gate that reads their age", gate_on_age, 20_000, 10),
    ("entities in a blocked buffer", blocked_buffer, 10_000, 10),
    ("entities that hold and wait", holding_and_waiting, 5000, 10),
    ("servers that fail", failing_servers, 10_000, 10),
    ("inserts into a list", growing_list, 50_000, 10),
    ("lots on a shelf", large_shelf, 1000, 1),
    ("attributes", many_attributes, 100, 1),
    ("items in a list, one of which is set", list_item, 2000, 1),
    ("items in a list that is kept as a queue", list_as_queue, 2000, 1),
]
