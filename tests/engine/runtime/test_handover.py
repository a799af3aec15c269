"""A full station blocks the one before it, across every block that doesn't hold an entity."""

import pytest

from queuewright.control import changes
from queuewright.control.controller import Controller
from support.models import (
    assign,
    batch,
    branch,
    delay,
    expect,
    failure,
    fork,
    gate,
    inventory,
    join,
    line,
    network,
    record,
    release,
    resource,
    seize,
    sink,
    source,
    station,
    unbatch,
)


def tight(**keys):
    return station(queue_capacity=0, when_full="block", **keys)


def forked(exits):
    blocks = {
        "Blanks": source(saturated=True, to="Cut"),
        "Cut": station(service=1, to="Both"),
        "Both": fork(to=exits),
        "Papers": delay(duration=1, to="Ready"),
        "Paint": tight(service=4, to="Ready"),
        "Ready": join(to="Exit"),
        "Exit": sink(),
    }
    return network(blocks, length=100)


@pytest.mark.parametrize("exits", [["Papers", "Paint"], ["Paint", "Papers"]])
def test_across_either_exit_of_a_fork(exits):
    """Paint takes one at 1, 5, ... 97. Cut waits for 3 before each but the first, and from 98."""
    expect(forked(exits), {"Cut.served": 25, "Cut.blocked.mean": (24 * 3 + 2) / 100})


def test_the_copy_that_is_held_back_is_the_one_shown_on_the_server():
    controller = Controller(forked(["Papers", "Paint"]))
    controller.advance(4)
    copy = controller.picture("Cut").seats[0].token.id
    assert (copy, controller.entity(copy).block) == (4, "Cut")
    assert controller.entity(copy).doing.startswith("blocked until Paint has room")
    controller.apply(changes.Remove(copy))
    assert controller.read("Cut.served") == 2


def test_a_server_is_kept_until_the_last_member_of_its_batch_is_taken():
    """The oven is done at 1, and the three are taken at 1, 3 and 5."""
    model = line(
        source(times=[0], batch=3), batch(size=3), station(service=1), unbatch(), tight(service=2)
    )
    expect(model, {"Station.time.mean": 5, "Station.blocked.mean": 4 / 7, "Station.served": 1})


@pytest.mark.parametrize(
    "between", [assign(set=[]), record(value=1), gate(open=True), join(), unbatch(), release()]
)
def test_across_any_block_that_passes_it_on(between):
    """The second is done at 2, and taken at 6."""
    model = line(source(times=[0, 0]), station(service=1), between, tight(service=5))
    expect(model, {"Station.time.total": 1 + 6})


def test_never_across_an_inventory_even_if_another_way_leads_round_it():
    blocks = {
        "Door": source(times=[0, 0], to="Make"),
        "Make": station(service=1, to="Which"),
        "Which": branch(to=[{"block": "Parts", "when": True}, {"block": "Fit"}]),
        "Parts": inventory(initial=9, to="Fit"),
        "Fit": tight(service=5, to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Make.time.total": 1 + 2, "Fit.held_back.max": 1})


def test_a_visit_counts_under_the_type_that_it_had():
    retype = assign(set=['entity.type = "Done"'])
    door = source(times=[0, 0], entity_type="Raw")
    model = line(door, station(service=1), retype, tight(service=5))
    expect(model, {"Station.served.by.Raw": 2, "Station.contents.by.Raw.last": 0})


def test_a_ring_that_closes_through_a_copy_is_a_deadlock():
    blocks = {
        "Door": source(times=[0], to="Cut"),
        "Cut": tight(service=1, to="Both"),
        "Both": fork(to=["Exit", "Cut"]),
        "Exit": sink(),
    }
    assert "deadlock at time 1" in failure(network(blocks, length=9)).message


def clamped(*between, failures=None):
    steps = [source(times=[0, 0]), seize(take={"Jig": 1}), *between, release()]
    jig = resource(capacity=2, failures=failures or {"up": "trace([2, 50, 999, 999])", "down": 10})
    return line(*steps, length=100).with_value(("blocks", "Jig"), jig)


@pytest.mark.parametrize("depth", [1, 2])
def test_the_failure_of_a_members_resource_stops_its_batchs_delay(depth):
    packing = [batch(size=2), batch(size=1)][:depth]
    model = clamped(*packing, delay(duration=3), *[unbatch()] * depth)
    expect(model, {"Delay.time.mean": 13})


def test_a_batch_that_comes_to_a_delay_with_a_unit_down_waits_for_the_repair():
    model = clamped(batch(size=2), station(service=5), delay(duration=3), unbatch())
    expect(model, {"Delay.time.mean": 12 - 5 + 3})


def doctors(ann, bob, times=(0, 1), **more):
    blocks = {
        "Ann": resource(),
        "Bob": resource(),
        "Rooms": resource(capacity=9),
        "Door": source(times=list(times), to="Pick"),
        "Pick": branch(rule="shortest_queue", to=["SeeAnn", "SeeBob"]),
        "SeeAnn": seize(take=ann, to="Visit"),
        "SeeBob": seize(take=bob, to="Visit"),
        "Visit": delay(duration=10, to="Free"),
        "Free": release(to="Exit"),
        "Exit": sink(),
    }
    return network(blocks | more)


@pytest.mark.parametrize("shared", [{}, {"Rooms": 1}])
def test_the_shortest_queue_counts_those_who_hold_a_doctor(shared):
    model = doctors({"Ann": 1} | shared, {"Bob": 1} | shared, times=(0, 1, 2, 3, 25))
    expect(model, {"Pick.to.SeeAnn": 3, "Pick.to.SeeBob": 2, "Exit.time.max": 18})


def test_it_counts_one_who_took_the_doctor_elsewhere():
    more = {"Side": source(times=[0], to="Call"), "Call": seize(take={"Ann": 1}, to="Visit")}
    expect(doctors({"Ann": 1}, {"Bob": 1}, times=[1], **more), {"Pick.to.SeeBob": 1})
