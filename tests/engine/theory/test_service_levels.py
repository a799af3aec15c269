import math

import pytest

from queuewright.theory.solve import solve
from support.models import (
    agrees,
    assign,
    delay,
    line,
    network,
    release,
    resource,
    seize,
    source,
    station,
)

CALLS = source(interarrival="exponential(1)")
RUN = {"length": 4000, "warmup": 100, "replications": 10}
# Five agents and a load of 4 make 55.411% wait, and a wait is exponential with a mean of 4.
ERLANG_C = 1 - 0.55411 * math.exp(-0.5)


def agents(**keys):
    return station(**{"servers": 5, "service": "exponential(4)", "target": 2} | keys)


def exact(model):
    return {name: one.value for name, one in solve(model).statistics.items() if one.exact}


def test_the_share_within_target_is_erlangs():
    assert exact(line(CALLS, agents(), **RUN))["Station.within_target"] == pytest.approx(
        ERLANG_C, rel=1e-5
    )
    steps = seize(take={"Agent": 1}, target=2), delay(duration="exponential(4)"), release()
    model = network(line(CALLS, *steps).blocks | {"Agent": resource(capacity=5)}, **RUN)
    assert exact(model)["Seize.within_target"] == pytest.approx(ERLANG_C, rel=1e-5)


def test_each_type_of_a_mix_is_judged_by_its_own_target():
    desk = agents(target="0 if entity.type == 'Gold' else 2")
    found = exact(line(CALLS | {"mix": {"Gold": 1, "Plain": 3}}, desk, **RUN))
    gold = 1 - 0.55411
    assert found["Station.within_target.by.Gold"] == pytest.approx(gold, rel=1e-4)
    assert found["Station.within_target"] == pytest.approx((gold + 3 * ERLANG_C) / 4, rel=1e-4)
    assert found["Station.arrived.by.Gold"] == pytest.approx(3900 / 4)


def test_those_who_find_no_room_have_missed_it():
    # M/M/1/2 at a load of 1 is equally often empty, serving one, and full.
    desk = station(service="exponential(1)", queue_capacity=1, target=2)
    share = exact(line(CALLS, desk, **RUN))["Station.within_target"]
    assert share == pytest.approx(1 / 3 + (1 - math.exp(-2)) / 3)


def test_with_patience_it_agrees_with_a_run():
    model = line(CALLS, agents(servers=3, patience="exponential(5)"), **RUN)
    agrees(model, {"Station.within_target": exact(model)["Station.within_target"]})


@pytest.mark.parametrize(
    "keys",
    [
        {"discipline": "lifo"},
        {"discipline": "priority", "priority": "bernoulli(0.5)"},
        {"servers": 1, "service": "uniform(0, 1)"},
        {"target": "exponential(2)"},
        {"target": "Station.queue"},
    ],
)
def test_no_share_is_given_where_the_formula_does_not_hold_and_the_rest_stays_exact(keys):
    found = solve(line(CALLS, agents(**keys), **RUN)).statistics
    assert "Station.within_target" not in found and found["Station.wait.mean"].exact


def test_measures_and_a_mix_leave_the_other_values_as_they_were():
    plain = line(CALLS, station(servers=5, service="exponential(4)"), **RUN)
    statements = [f"entity.{name} = integer(1, 20)" for name in "abc"]
    calls = CALLS | {"mix": {"A": 1, "B": 2}, "set": statements}
    model = line(calls, agents(target="entity.a"), **RUN, periods={"every": "1 hour"})
    model = model.with_value(("blocks", "Exit"), {"type": "sink", "due": "entity.b + entity.c"})
    found, wanted = exact(model), exact(plain)
    assert {name: found[name] for name in wanted} == pytest.approx(wanted)


def test_a_mix_that_changes_gives_no_values():
    assert not exact(line(CALLS | {"mix": {"A": "now", "B": 1}}, agents(), **RUN))


def test_the_priorities_of_types_give_cobhams_waits():
    desk = station(service="exponential(0.5)", discipline="priority")
    model = line(CALLS | {"mix": {"A": 1, "B": 1}}, desk, **RUN)
    found = exact(model.with_value(("types", "B"), {"priority": 1}))
    assert found["Station.wait.by.B.mean"] == pytest.approx(0.25 / 0.75)
    assert found["Station.wait.by.A.mean"] == pytest.approx(0.25 / 0.75 / 0.5)


def staffed(*others, agent=None, **keys):
    desk = agents(servers=math.inf, needs={"Agent": 1}) | keys
    calls = CALLS | {"mix": {"A": 1, "B": 1}}
    blocks = line(calls, desk, *others).blocks | {"Agent": agent or resource(capacity=5)}
    return network(blocks, **RUN).with_value(("types", "A"), {"priority": 1})


def test_a_station_whose_only_limit_is_its_own_staff_is_a_queue_with_that_many_servers():
    found = exact(staffed(agent=resource(capacity=5, costs={"present": 1})))
    wanted = {"Station.within_target": ERLANG_C, "Agent.utilization": 0.8, "Station.busy.mean": 4}
    wanted |= {"Station.wait.mean": 0.55411 * 4, "Exit.time.mean": 4 + 0.55411 * 4}
    assert {name: found[name] for name in wanted} == pytest.approx(wanted, rel=1e-4)
    assert "Station.utilization" not in found


@pytest.mark.parametrize(
    "keys",
    [
        {"queue_capacity": 0},
        {"queue_capacity": 2, "patience": "exponential(3)"},
        {"discipline": "priority", "service": "exponential(3)"},
        {"discipline": "priority", "service": "exponential(3)", "preempt": "resume"},
    ],
)
def test_such_a_station_runs_as_theory_says(keys):
    model = staffed(**keys).with_value(("run", "length"), 2000)
    found = exact(model)
    names = {"Station.time.by.A.mean", "Station.time.by.B.mean", "Agent.utilization"}
    agrees(model, {name: found[name] for name in names | {"Station.within_target"} & set(found)})


@pytest.mark.parametrize(
    "model",
    [
        staffed(servers=5),
        staffed(needs={"Agent": 2}, service="exponential(1)"),
        staffed(agents(servers=math.inf, needs={"Agent": 1}, service="exponential(0.1)")),
        staffed(agent=resource(capacity=5, failures={"up": 100, "down": 1})),
        staffed(assign(set=["Agent.capacity = 6"])),
        line(CALLS, agents(), assign(set=["Station.servers = 6"]), **RUN),
        line(CALLS, agents(servers=math.inf), **RUN),
    ],
)
def test_other_ways_of_staffing_are_not_exact_and_say_why(model):
    solution = solve(model)
    assert "Station.wait.mean" not in solution.statistics
    assert solution.reasons["Station"] and "too large" not in solution.reasons["Station"]
