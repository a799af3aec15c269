"""Entities that can never move again are told, with the blocks and resources to blame."""

import pytest

import queuewright as qw
from queuewright.control.controller import Controller
from support.models import (
    assign,
    batch,
    delay,
    failure,
    fork,
    gate,
    inventory,
    join,
    level,
    line,
    network,
    release,
    resource,
    seize,
    sink,
    source,
    station,
    unbatch,
)

with_or_without_length = pytest.mark.parametrize("run", [{}, {"length": 1000}])


def told(model):
    return qw.run(model).warnings


def adding(model, **blocks):
    return qw.build(model, blocks=blocks)


def tight(**keys):
    return station(**{"queue_capacity": 0, "when_full": "block"} | keys)


@with_or_without_length
@pytest.mark.parametrize(("discipline", "left"), [("fifo", 6), ("sharing", 8)])
def test_those_left_by_the_last_shift(run, discipline, left):
    desk = station(service=2, schedule=[[0, 1], [6, 0]], discipline=discipline)
    assert told(line(source(interarrival=1, limit=9), desk, **run)) == [
        f"Station: {left} entities at Station can never move again: an entity waits at Station for "
        "a server. Station has no shift to come. Add one, or repeat its schedule."
    ]


def test_a_shift_that_comes_after_the_end_of_the_run_strands_nobody():
    desk = station(service=2, schedule=[[0, 1], [6, 0], [500, 1]])
    assert told(line(source(interarrival=1, limit=9), desk, length=100)) == []


def test_one_warning_covers_all_who_are_held_up_by_one_cause():
    closed = tight(service=1, schedule=[[0, 1], [3, 0]])
    (warning,) = told(line(source(interarrival=1), station(service=1), closed, length=100))
    assert warning.startswith("Station: 99 entities at Station can never")
    assert "room in Station2. Station2 has no shift to come" in warning


def test_a_run_that_failures_would_keep_going_for_ever_stops_with_the_cause():
    desk = station(service=2, schedule=[[0, 1], [6, 0]], failures={"up": 100, "down": 1})
    model = line(source(interarrival=1, limit=9), desk)
    if qw.engine_kind() == "compiled":  # it takes two million events
        assert "Station has no shift to come" in failure(model).message
    assert "Station has no shift to come" in told(model.with_value(("run", "length"), 999))[0]


def jigs(door, capacity=2, load=None, **run):
    steps = [seize(take={"Jigs": 1}), *(load or [batch(size=3), unbatch()]), release()]
    return adding(line(door, *steps, **run), Jigs=resource(capacity=capacity))


@pytest.mark.parametrize(
    ("door", "run"),
    [
        (source(interarrival=1, limit=8), {}),
        (source(interarrival=1, limit=8), {"length": 1000}),
        (source(interarrival=1), {"length": 1000}),
    ],
)
@pytest.mark.parametrize("load", [None, [station(service=1, batch_size=3, batch_min=3)]])
def test_two_jigs_never_make_a_load_of_three(door, run, load):
    (warning,) = told(jigs(door, load=load, **run))
    name = "Station" if load else "Batch"
    assert warning.startswith(f"{name}: ")
    assert f"a holder of Jigs waits at {name} for a batch of 3" in warning
    assert f"the next for {name} waits at Seize for 1 of Jigs" in warning


def test_three_jigs_do():
    assert told(jigs(source(interarrival=1), capacity=3, length=1000)) == []


@with_or_without_length
def test_the_last_batch_that_cannot_fill(run):
    (warning,) = told(line(source(interarrival=1, limit=10), batch(size=4), **run))
    assert "2 entities at Batch" in warning
    assert "No more can come" in warning


@with_or_without_length
@pytest.mark.parametrize(
    "condition", ["now < 3", "now < 3 and now % 2 < 1", "open > 0", "Crew.present > 0"]
)
def test_a_gate_that_never_opens_again(run, condition):
    steps = source(times=[0, 5, 6]), gate(open=condition), assign(set=["open = 0"])
    model = line(*steps, variables={"open": 1}, **run)
    if "Crew" in condition:
        model = adding(model, Crew=resource(schedule=[[0, 1], [3, 0]]))
    (warning,) = told(model)
    assert warning.startswith("Gate: 2 entities at Gate can never move again")
    assert warning.endswith(condition)


@pytest.mark.parametrize(
    "condition", ["now > 5000", "now % 700 > 600", "entity.age > 900", "n > 9"]
)
def test_a_gate_that_may_yet_open(condition):
    model = line(source(times=[0]), gate(open=condition), variables={"n": 0}, length=100)
    counting = {"Clock": source(interarrival=50, set=["n += 1"], to="Exit")}
    assert told(adding(model, **counting)) == []


@pytest.mark.parametrize(("rate", "is_told"), [(-1, True), (0.001, False)])
def test_a_gate_that_waits_on_a_level(rate, is_told):
    model = line(source(times=[9]), gate(open="Tank.value > 4"), length=100)
    assert len(told(adding(model, Tank=level(initial=3, rate=rate, minimum=0)))) == is_told


@with_or_without_length
def test_a_ring_through_a_gate(run):
    oven = station(service=1, batch_size=4, batch_min=4)
    model = line(source(interarrival=1, limit=9), gate(open="Station.contents < 3"), oven, **run)
    (warning,) = told(model)
    assert "9 entities at Gate and Station" in warning
    assert "opens only if Station.contents < 3" in warning


@with_or_without_length
def test_a_ring_through_an_empty_inventory(run):
    """The customer keeps the fitter whom the order needs."""
    blocks = {
        "Fitter": resource(),
        "Door": source(times=[0], to="Take"),
        "Take": seize(take={"Fitter": 1}, to="Parts"),
        "Parts": inventory(policy="base_stock", order_up_to=0, orders_to="Make", to="Free"),
        "Make": seize(take={"Fitter": 1}, to="Made"),
        "Made": release(to="Parts.receive"),
        "Free": release(to="Exit"),
        "Exit": sink(),
    }
    (warning,) = told(network(blocks, **run))
    assert "an order of Parts waits at Make for 1 of Fitter" in warning
    assert "a holder of Fitter waits at Parts for stock" in warning


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "Inventory never orders"),
        ({"policy": "sS", "reorder_point": -5, "order_up_to": 5}, "will not order again"),
        ({"policy": "base_stock", "order_up_to": 1, "supplier": "Depot"}, "Depot never orders"),
    ],
)
def test_backorders_that_will_never_be_met(keys, cause):
    model = line(source(times=[1, 2, 3]), inventory(initial=1, **keys), length=50)
    assert cause in told(adding(model, Depot=inventory()))[-1]


def test_a_copy_that_is_stuck_holds_up_its_join():
    blocks = {
        "Door": source(times=[5], to="Both"),
        "Both": fork(to=["Meet", "Desk"]),
        "Desk": station(service=1, schedule=[[0, 1], [3, 0]], to="Meet"),
        "Meet": join(to="Exit"),
        "Exit": sink(),
    }
    (warning,) = told(network(blocks))
    assert warning.startswith("Desk: 2 entities at Desk and Meet can never")


@pytest.mark.parametrize(("night", "is_told"), [(12, True), (11, False)])
def test_two_resources_that_are_never_on_shift_together(night, is_told):
    steps = source(times=[0]), seize(take={"Day": 1, "Night": 1}), release()
    day = resource(schedule=[[0, 1], [12, 0]], period=24)
    model = adding(
        line(*steps, length=5), Day=day, Night=resource(schedule=[[night, 1]], period=24)
    )
    before_and_after = ["never bring them together", "never again on shift together"] * is_told
    assert all(words in text for words, text in zip(before_and_after, told(model), strict=True))


def test_a_ring_after_a_preemption_stops_the_run():
    """The first loses the doctor, then the bed, and gets the doctor back. The third has the bed."""
    blocks = {
        "Bed": resource(),
        "Doctor": resource(),
        "First": source(times=[0], to="Both"),
        "Both": seize(take={"Bed": 1, "Doctor": 1}, priority=2, to="Long"),
        "Long": delay(duration=10, to="Free"),
        "Second": source(times=[1], to="Call"),
        "Call": seize(take={"Doctor": 1}, priority=1, preempt="resume", to="Short"),
        "Short": delay(duration=2, to="Free"),
        "Third": source(times=[2], to="Admit"),
        "Admit": seize(take={"Bed": 1}, priority=1, preempt="resume", to="Settle"),
        "Settle": delay(duration=3, to="Ask"),
        "Ask": seize(take={"Doctor": 1}, priority=3, to="Short"),
        "Free": release(to="Exit"),
        "Exit": sink(),
    }
    problem = failure(network(blocks, length=1000))
    assert {problem.block, *problem.others} == {"Ask", "Long", "Bed", "Doctor"}
    assert "deadlock at time 5:" in problem.message

    # If the third outranks the first, it gets the doctor from whoever next preempts.
    blocks["Ask"]["priority"], blocks["Second"]["times"] = 1, [1, 20]
    assert qw.run(network(blocks))["Exit.count"].estimate == 4


def jockeying(spare):
    blocks = {
        "Parts": source(times=[0, 0], to="Press"),
        "More": source(times=[0], to="Paint"),
        "Press": tight(service=1, queue_capacity=1, jockey=["Spare"], to="Paint"),
        "Paint": tight(service=2, to="Press"),
        "Jobs": source(times=[0], to="Spare"),
        "Spare": spare,
        "Exit": sink(),
    }
    return network(blocks, length=100)


def test_a_jockey_link_that_cannot_break_a_ring_does_not_hide_it():
    problem = failure(jockeying(tight(service=1, to="Paint")))
    assert "deadlock at time 2:" in problem.message


def test_one_that_can_break_it_does():
    model = jockeying(tight(service=50, to="Exit"))
    controller = Controller(model)
    controller.advance(49)
    assert controller.read("Press.blocked", "last") == 1
    controller.advance(50)
    assert controller.read("Press.jockeyed") == 1


@pytest.mark.parametrize(
    ("steps", "name"),
    [
        ([gate(open="Station.contents < 3"), station(service=2)], "Gate"),
        (
            [inventory(demand=5, policy="sS", reorder_point=0, order_up_to=5, orders_to="Make")],
            "Inventory",
        ),
    ],
)
def test_gates_and_backorders_that_keep_growing(steps, name):
    model = line(source(interarrival=1), *steps, length=500)
    if name == "Inventory":
        model = adding(model, Make=station(service="entity.quantity / 2", to="Inventory.receive"))
    assert any(text.startswith(f"{name}: its queue keeps growing") for text in told(model))


def test_a_long_chain_of_blocked_stations_needs_no_deep_stack():
    closed = tight(service=1, schedule=[[0, 0], [1, 1], [2, 0]])
    model = line(source(times=[5], batch=250), *[tight(service=1) for _ in range(200)], closed)
    (warning,) = told(model)
    assert "250 entities" in warning
    assert len(warning) < 700


def test_an_entitys_why_says_that_it_is_stuck():
    controller = Controller(jigs(source(interarrival=1), length=100))
    controller.advance(9.5)
    needs, stuck = controller.entity(3).reasons
    assert needs == "It needs 1 of Jigs. Jigs has 2 busy (with #1 and #2)."
    assert stuck.startswith("It can never move again: an entity waits at Seize for 1 of Jigs")
