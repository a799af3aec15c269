import pickle
import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from queuewright.model.building import build
from support.models import (
    assign,
    delay,
    errors,
    expect,
    gate,
    inventory,
    line,
    network,
    once,
    sink,
    source,
    station,
)


def passing_time(condition, arrival, length=1000):
    found = once(line(source(times=[arrival]), gate(open=condition), length=length))
    return arrival + found["Gate.wait.total"] if found["Exit.count"] else None


@pytest.mark.parametrize(
    ("condition", "arrival", "passes"),
    [
        ("now >= 60", 1, 60),
        ("now > 60", 1, 60),
        ("now == 60", 1, 60),
        ("now < 60", 60, None),
        ("now <= 60", 60, 60),
        ("now % 60 < 30", 29, 29),
        ("now % 60 < 30", 30, 60),
        ("now % 60 >= 45", 61, 105),
        ("9 <= now / 60 % 24 < 17", 0, 540),
        ("floor(now / 49) == 3", 0, 147),
        ("ceil(now / 10) == 3", 0, 20),
        ("[0, 0, 1][now // 8 % 3]", 25, 40),
        ("now // 24 % 7 in [5, 6]", 0, 120),
        ("abs(now - 50) < 5", 0, 45),
        ("min(now, 100 - now) > 40", 0, 40),
        ("max(now, 3 * now - 20) > 40", 0, 20),
        ("(now if now < 10 else 2 * now) > 30", 0, 15),
        ("not now < 7 and now % 5 == 0", 0, 10),
        ("-now % 10 < 2", 1, 8),
        ("entity.age >= 10", 3, 13),
        ("now % 0.1 == 0 and now > 0.25", 0, 0.1 * 3),
    ],
)
def test_opens_at_the_exact_moment(condition, arrival, passes):
    assert passing_time(condition, arrival) == passes


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.sampled_from([-3, -1, 1, 2, 7]), st.integers(2, 9), st.integers(0, 8), st.integers(0, 50))
def test_cycles_agree_with_exact_fractions(speed, cycle, green, arrival):
    def is_open(time):
        return (speed * time + 1) % cycle < green

    ticks = (arrival + Fraction(n, 42) for n in range(42 * 10))
    exact = next((t for t in ticks if is_open(t) or is_open(t + Fraction(1, 999))), None)
    found = passing_time(f"({speed} * now + 1) % {cycle} < {green}", arrival, length=70)
    assert found == (None if exact is None else pytest.approx(float(exact), abs=1e-12))


@pytest.mark.parametrize(
    ("condition", "words"),
    [
        ("sin(now) > 0", "cannot be found exactly"),
        ("now * now > 9", "cannot be found exactly"),
        ("1 / now < 0.1", "cannot be found exactly"),
        ("total(2, now) >= 10", "cannot be found exactly"),
        ("truncated(now, 0, 99) >= 5", "cannot be found exactly"),
        ("Gate.queue.mean > 1", "Gate.queue.mean can drift"),
        ("bernoulli(0.5)", "cannot draw random numbers"),
        ("abs(" * 30 + "now" + ")" * 30, "simpler"),
    ],
)
def test_what_cannot_be_timed_is_refused(condition, words):
    assert words in errors(line(source(times=[0]), gate(open=condition)))


def test_variable_moves_the_opening_time():
    blocks = {
        "Door": source(times=[0], to="Gate"),
        "Gate": gate(open="now >= opens", to="Exit"),
        "News": source(times=[5], set="opens = 8", to="Gone"),
        "Exit": sink(),
        "Gone": sink(),
    }
    expect(network(blocks, variables={"opens": 50}), {"Exit.time.total": 8, "model.clock": 8})


def test_each_who_passes_can_shut_it():
    model = line(
        source(times=[0], batch=5),
        gate(open="now >= 3 and tickets > 0"),
        assign(set="tickets -= 1"),
        variables={"tickets": 2},
    )
    expect(model, {"Exit.count": 2, "Gate.queue.last": 3})


@pytest.mark.parametrize("work", ["Station.contents + Delay.contents", "Cell.contents"])
def test_limit_on_work_is_not_fooled_by_an_entity_between_two_blocks(work):
    model = line(
        source(times=[0], batch=6),
        gate(open=f"{work} < 2"),
        station(service=1, servers=2),
        delay(duration=2),
    ).with_value(("blocks", "Cell"), {"type": "submodel", "members": ["Station", "Delay"]})
    expect(model, {"Delay.contents.max": 2, "Exit.time.total": 2 * (3 + 6 + 9)})


def test_those_for_whom_it_is_open_overtake():
    arrivals = source(times=[0, 1, 2], set="entity.due = trace([9, 4, 2])")
    expect(line(arrivals, gate(open="now >= entity.due")), {"Gate.wait.total": 9 + 3 + 0})


def test_an_attribute_inside_a_total_is_asked_of_each_who_waits():
    arrivals = source(times=[0, 1], set="entity.n = trace([1, 2])")
    expect(line(arrivals, gate(open="total(entity.n, 1) >= 2")), {"Exit.count": 1})


@pytest.mark.parametrize("condition", ["Store.on_hand <= 4", "Store.demanded >= 6"])
def test_follows_stock_that_falls_steadily(condition):
    blocks = {
        "Buyer": source(times=[1], to="Store"),
        "Store": inventory(initial=10, demand=8, spread=4),
        "Door": source(times=[0], to="Gate"),
        "Gate": gate(open=condition, to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Exit.time.total": 4})


def test_crowd_is_let_through_without_recursion():
    expect(line(source(times=[0], batch=3000), gate(open="now >= 5")), {"Exit.time.total": 15000})


def test_costs_no_events_while_nobody_waits_and_pickles_while_somebody_does():
    run = build(line(source(times=[1.5]), gate(open="now % 2 < 1"), length=1e6))
    run.complete(1.75)
    assert run.by_name["Gate"].picture(5).is_open is False
    run = pickle.loads(pickle.dumps(run))
    run.complete(1e6)
    assert (run.events, run.pollers, run.contents.value) == (3, [], 0)


@pytest.mark.parametrize("seed", range(4))
def test_each_of_a_crowd_passes_at_its_own_first_chance(seed):
    """The limit rises by 1 every 10, and the light is green for the first 3 of every 5."""
    chance = random.Random(seed)
    crowd = [(n // 4, chance.randint(0, 60), chance.randint(0, 9)) for n in range(400)]
    times, holds, sizes = map(list, zip(*crowd, strict=True))
    passes = [max(time + hold, 10 * size) for time, hold, size in crowd]
    passes = [time if time % 5 < 3 else time + 5 - time % 5 for time in passes]
    given = {"hold": holds, "size": sizes, "due": passes}
    blocks = {
        "Door": source(times=times, set=[f"entity.{k} = trace({v})" for k, v in given.items()]),
        "Gate": gate(open="entity.age >= entity.hold and entity.size <= limit and now % 5 < 3"),
        "Check": assign(set=["wrong += now != entity.due"], to="Exit"),
        "Raise": source(interarrival=10, limit=9, set=["limit += 1"], to="Exit"),
        "Exit": sink(),
    }
    blocks["Door"]["to"], blocks["Gate"]["to"] = "Gate", "Check"
    model = network(blocks, variables={"limit": 0, "wrong": 0})
    expect(model, {"wrong.last": 0, "Gate.wait.count": 400})


def test_those_who_are_due_together_pass_in_their_order_of_arrival():
    door = source(times=[0, 1, 2, 3], set=["entity.due = trace([9, 5, 9, 5])"])
    order = assign(set=["order = 10 * order + entity.id"])
    model = line(door, gate(open="now >= entity.due"), order, variables={"order": 0})
    expect(model, {"order.last": 2413})
