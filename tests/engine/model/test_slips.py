"""Things that run, but seldom do what was meant, are named by the checker."""

import pytest

import queuewright as qw
from queuewright.model.checks import check
from support.models import (
    assign,
    batch,
    branch,
    delay,
    gate,
    inventory,
    level,
    line,
    network,
    once,
    record,
    release,
    resource,
    route,
    seize,
    sink,
    source,
    station,
    unbatch,
)

DOOR = source(interarrival=9, set=["entity.rank = integer(1, 3)"])


def warnings(model):
    problems = check(model)
    assert [one for one in problems if one.is_error] == []
    return {(one.block, one.key): one.message for one in problems}


def only(model):
    (place,) = found = warnings(model)
    return place[1], found[place]


def after_door(*tables, more=None, **run):
    return qw.build(line(DOOR, *tables, **{"length": 100} | run), blocks=more or {})


def desk(**keys):
    return station(**{"service": 1} | keys)


@pytest.mark.parametrize(
    ("table", "key", "reason"),
    [
        (desk(on_renege="Exit"), "on_renege", "without patience"),
        (desk(on_balk="Exit"), "on_balk", "without a condition"),
        (desk(on_reject="Exit"), "on_reject", "without a limit"),
        (desk(on_reject="Exit", queue_capacity=1, when_full="block"), "on_reject", "are blocked"),
        (desk(patience=1, queue_capacity=0), "patience", "no waiting places"),
        (desk(servers=3, schedule=[[0, 2]]), "servers", "with shifts"),
        (desk(setup=1), "setup", "of one type"),
        (batch(size=1, timeout=3), "timeout", "a batch of 1"),
        (inventory(lead_time=2), "lead_time", "without a policy"),
        (inventory(review=2), "review", "without a policy"),
        (inventory(costs={"order": 2}), "costs.order", "without a policy"),
        (inventory(costs={"lost": 2}), "costs.lost", "backordered"),
        (inventory(shortage="lost", costs={"backorder": 2}), "costs.backorder", "are lost"),
        (inventory(costs={"salvage": 2}), "costs.salvage", "shelf life"),
    ],
)
def test_a_key_that_can_have_no_effect(table, key, reason):
    found, message = only(after_door(table))
    assert found == key
    assert message.startswith("has no effect")
    assert reason in message


@pytest.mark.parametrize(
    "table",
    [
        desk(patience=1, on_renege="Exit"),
        desk(servers=["Ann", "Bo"], schedule=[[0, 2]]),
        desk(servers=1, schedule=[[0, 2]]),
        inventory(lead_time=0, costs={"lost": 0}),
    ],
)
def test_keys_that_have_an_effect_or_their_default(table):
    assert warnings(after_door(table)) == {}


def test_a_set_up_has_an_effect_once_a_statement_sets_types():
    typed = assign(set=["entity.type = kinds[integer(0, 1)]"])
    assert warnings(after_door(typed, desk(setup=1), variables={"kinds": "['A', 'B']"})) == {}


def test_other_things_with_no_effect():
    assert "nothing needs it" in only(after_door(more={"Nurse": resource()}))[1]
    assert only(after_door(more={"Tank": level(entity_type="Drop")}))[0] == "entity_type"
    blocks = {
        "Door": DOOR | {"to": "Next"},
        "Next": route(to=[{"block": "Saw", "time": 3}], on_done="Exit"),
        "Saw": desk(to="Next"),
        "Exit": sink(),
    }
    assert "entity.step_time" in only(network(blocks, length=9))[1]
    blocks["Saw"]["service"] = "entity.step_time"
    assert warnings(network(blocks, length=9)) == {}


@pytest.mark.parametrize(
    ("priority", "is_slip"),
    [
        ("1 if entity.age >= 5 else 3", True),
        ("entity.rank - now", True),
        ("-entity.age", True),
        ("entity.age", True),
        ("entity.rank / (1 + now)", True),
        ("now + 5 * entity.rank", False),
        ("now - entity.age + entity.rank", False),
        ("entity.rank", False),
    ],
)
def test_a_priority_that_reads_the_clock(priority, is_slip):
    steps = [seize(take={"Nurse": 1}, priority=priority), release()]
    for model in (
        after_door(desk(discipline="priority", priority=priority)),
        after_door(*steps, more={"Nurse": resource()}),
    ):
        assert ["only once" in text for text in warnings(model).values()] == [True] * is_slip


def test_a_priority_that_is_the_same_for_everyone():
    assert "nobody goes first" in only(after_door(desk(discipline="priority", priority=2)))[1]


@pytest.mark.parametrize(
    ("work", "is_slip"),
    [
        ([delay(duration=1)], False),
        ([desk(), delay(duration=1)], False),
        ([batch(size=2), unbatch(), delay(duration=1)], False),
        ([desk()], True),
        ([batch(size=2), delay(duration=1), unbatch()], True),
    ],
)
def test_preemption_that_cannot_reach_the_holders(work, is_slip):
    take = seize(take={"Nurse": 1}, priority="entity.rank", preempt="resume")
    model = after_door(take, *work, release(), delay(duration=1), more={"Nurse": resource()})
    assert list(warnings(model)) == [("Seize", "preempt")] * is_slip


def test_preemption_by_the_least_urgent():
    work = [delay(duration=1), release()]
    takes = [
        seize(take={"Nurse": 1}, priority=1),
        seize(take={"Nurse": 1}, priority=2, preempt="resume"),
    ]
    model = after_door(takes[0], *work, takes[1], *work, more={"Nurse": resource()})
    assert "no holder is less urgent" in only(model)[1]


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ({"servers": 2}, {"servers": 2}, ""),
        ({"schedule": [[0, 1], [5, 2]]}, {"schedule": [[0, 1], [5, 2]]}, ""),
        ({"servers": 3}, {}, "differ in number"),
        ({"schedule": [[0, 1], [5, 0]]}, {}, "differ in their shifts"),
    ],
)
def test_the_shortest_queue_among_unlike_stations(first, second, words):
    more = {"A": desk(to="Exit", **first), "B": desk(to="Exit", **second)}
    found = warnings(after_door(branch(rule="shortest_queue", to=["A", "B"]), more=more))
    assert [words in text for text in found.values()] == [True] * bool(words)


@pytest.mark.parametrize(
    "table",
    [
        gate(open="Station.arrived - Station.served < 3"),
        desk(balk="Exit.time.count > 5"),
        branch(to=[{"block": "Exit", "when": "Source.count % 2"}, {"block": "Station"}]),
        assign(set=["entity.rank = 1 if Exit.count > 5 else 2"]),
    ],
)
def test_a_condition_on_a_count_that_the_warm_up_restarts(table):
    def model(**run):
        return after_door(desk(), table, **run)

    assert "back to 0 when the warm-up ends" in only(model(warmup=10))[1]
    assert warnings(model()) == {}


def test_levels_and_plain_readings_are_safe_across_the_warm_up():
    steps = gate(open="Station.contents < 3"), desk(), record(value="Exit.count")
    assert warnings(after_door(*steps, warmup=10)) == {}


@pytest.mark.parametrize("service", [1e-7, "exponential(1e-7)"])
def test_a_duration_that_the_clock_would_round(service):
    """Near 1.7e9, which is 2023 in seconds from 1970, floats are 2.4e-7 apart."""
    model = line(source(times=[1.7e9]), desk(service=service))
    assert "steps of 2.4e-07" in only(model)[1]
    assert warnings(line(source(times=[1.7e3]), desk(service=service))) == {}


def test_a_run_that_ends_before_the_busy_hours():
    door = source(rate=[[0, 0], [540, 0.5], [720, 2], [1020, 0]], period=1440)
    assert "before the rate is highest, from 720" in only(line(door, length=480))[1]
    assert warnings(line(door, length=1440)) == {}


@pytest.mark.parametrize(
    ("long", "short"),
    [
        ("WEIBULL(3, 1.5)", "WEIB(3, 1.5)"),
        ("GAMMA(1.5, 2)", "gamma(2, 1.5)"),
        ("ERLANG(0.5, 3)", "ERLA(0.5, 3)"),
        ("EXPONENTIAL(2, 7)", "exponential(2)"),
        ("DISCRETE(0.5, 1, 1, 3)", "DISC(0.5, 1, 1, 3)"),
        ("CONTINUOUS(0, 1, 1, 5)", "CONT(0, 1, 1, 5)"),
    ],
)
def test_arenas_long_names_keep_arenas_order(long, short):
    means = [once(line(DOOR, delay(duration=one), length=99)) for one in (long, short)]
    assert means[0]["Delay.time.mean"] == means[1]["Delay.time.mean"]


@pytest.mark.parametrize("name", ["Weibull", "WEIBUL"])
def test_a_misspelt_weibull_is_offered_both_orders(name):
    (problem,) = check(after_door(delay(duration=f"{name}(3, 1.5)")))
    assert "weibull(shape, scale), or Arena's WEIB(scale, shape)" in problem.message
