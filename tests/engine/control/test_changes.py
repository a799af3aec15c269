"""Changes made by hand, against hand calculations."""

import pytest

from queuewright.control.changes import (
    Redirect,
    Remove,
    SetAttribute,
    SetParameter,
    SetStock,
    SetVariable,
)
from queuewright.control.controller import Controller
from queuewright.errors import QueuewrightError
from queuewright.runtime.checkpoint import freeze
from support.models import (
    assign,
    block,
    delay,
    inventory,
    line,
    network,
    record,
    sink,
    source,
    station,
)

gate, seize, release, resource = map(block, ["gate", "seize", "release", "resource"])
batch, fork, join = map(block, ["batch", "fork", "join"])
THREE = source(times=[0, 0, 0])


def changed(model, time, *changes):
    controller = Controller(model)
    controller.seek(time)
    for change in changes:
        controller.apply(change)
    return controller


def ends_with(controller, wanted):
    controller.advance()
    found = controller.statistics()
    assert {name: found[name] for name in wanted} == pytest.approx(wanted)


def nurses(capacity=1, take=1, **parameters):
    blocks = {
        "In": THREE | {"to": "Take"},
        "Nurse": resource(capacity=capacity),
        "Take": seize(take={"Nurse": take}, to="Care"),
        "Care": delay(duration=10, to="Give"),
        "Give": release(to="Exit"),
        "Exit": sink(),
    }
    return network(blocks, parameters=parameters)


def test_a_variable_opens_a_gate_at_once():
    model = line(THREE, gate(open="go"), variables={"go": 0}, length=10)
    controller = changed(model, 4, SetVariable("go", "go + 1"))
    assert controller.watch("Exit.count") == 3
    ends_with(controller, {"Gate.wait.mean": 4, "go.mean": 0.6})


def test_a_parameter_moves_the_moment_at_which_a_gate_opens():
    model = line(THREE, gate(open="now >= opens"), parameters={"opens": 8})
    ends_with(changed(model, 1, SetParameter("opens", "5")), {"Gate.wait.mean": 5})


def test_an_attribute_counts_from_then_on():
    model = line(
        source(times=[0], set="entity.size = 1"), delay(duration=2), record(value="entity.size")
    )
    ends_with(changed(model, 1, SetAttribute(1, "size", "7")), {"Record.value.mean": 7})


def test_a_parameter_reaches_derived_parameters_statements_and_outputs():
    model = line(
        source(times=[0, 2]),
        assign(set="takings += price"),
        parameters={"cost": 1, "price": "2 * cost"},
        variables={"takings": 0},
        outputs={"margin": "price - cost", "double": "2 * margin"},
    )
    ends_with(changed(model, 1, SetParameter("cost", "5")), {"takings.last": 12, "double": 10})
    pinned = changed(model, 1, SetParameter("price", "3"), SetParameter("cost", "5"))
    ends_with(pinned, {"takings.last": 5, "double": -4})


def test_streams_carry_on_through_a_change():
    model = line(source(times=[0, 2]), record(value="exponential(m)"), parameters={"m": 1})
    plain = changed(model, 1)
    first = plain.watch("Record.value.total")
    plain.advance()
    second = plain.watch("Record.value.total") - first
    ends_with(changed(model, 1, SetParameter("m", "3")), {"Record.value.total": first + 3 * second})


def test_new_servers_serve_at_once():
    model = line(THREE, station(servers="n", service=10), parameters={"n": 1})
    controller = changed(model, 4, SetParameter("n", "3"))
    assert controller.watch("Station.queue") == 0
    ends_with(controller, {"Station.wait.total": 8, "Station.utilization": 30 / (14 + 2 * 10)})


def test_a_server_that_is_stood_down_finishes_its_work():
    model = line(THREE, station(servers="n", service=10), parameters={"n": 2})
    controller = changed(model, 4, SetParameter("n", "1"))
    ends_with(controller, {"model.clock": 20, "Station.utilization": 1})


def test_new_servers_fail_like_the_others():
    till = station(servers="n", service=1, failures={"up": 3, "down": 1})
    model = line(THREE, till, parameters={"n": 1}, length=9.5)
    # The first fails at 3 and 7, and the second at 5 and 9.
    ends_with(changed(model, 2, SetParameter("n", "2")), {"Station.failures": 4})


def test_new_waiting_places_let_in_those_held_back():
    till = station(service=10, queue_capacity="room", when_full="block")
    controller = changed(line(THREE, till, parameters={"room": 0}), 1, SetParameter("room", "1"))
    assert controller.watch("[Station.queue, Station.held_back]") == (1, 1)


def test_new_units_of_a_resource_are_taken_at_once():
    ends_with(changed(nurses("n", n=1), 4, SetParameter("n", "2")), {"Take.wait.total": 4 + 10})


def test_a_higher_level_orders_at_once():
    store = inventory(initial="S", policy="base_stock", order_up_to="S", lead_time=2)
    controller = changed(line(THREE, store, parameters={"S": 5}), 1, SetParameter("S", "9"))
    assert controller.watch("[Inventory.on_hand, Inventory.position]") == (2, 9)


def test_a_rate_takes_effect_from_now():
    door = source(rate=[[0, "r"], [5, 0]], period=10)
    controller = changed(line(door, parameters={"r": 0}, length=20), 13, SetParameter("r", "500"))
    controller.advance()
    assert controller.watch("Source.count") == pytest.approx(1000, abs=4 * 1000**0.5)


def test_stock_goes_first_to_those_who_are_owed():
    controller = changed(line(THREE, inventory(demand=2), length=9), 3, SetStock("Inventory", "5"))
    assert controller.watch("[Exit.count, Inventory.backorders]") == (2, 1)


def test_stock_is_taken_from_the_oldest_lot():
    store = inventory(initial=4, on_order=[[2, 4]], shelf_life=5)
    controller = changed(line(source(times=[9]), store, length=6), 3, SetStock("Inventory", "5"))
    ends_with(controller, {"Inventory.expired": 1, "Inventory.on_hand.last": 4})


def test_a_removed_entity_has_arrived_and_is_never_served():
    controller = changed(line(THREE, station(service=10)), 4, Remove(1))
    assert controller.entity(1) is None and controller.entity(2).doing == "in service until 14"
    wanted = {"Station.arrived": 3, "Station.served": 2, "Station.time.total": 14 + 24}
    ends_with(controller, wanted | {"Station.utilization": 1, "model.contents.last": 0})


def test_a_redirected_entity_keeps_its_age():
    controller = changed(line(THREE, station(service=10)), 4, Redirect(3, "Exit"))
    ends_with(controller, {"Exit.time.total": 4 + 10 + 20})


def test_removing_a_blocked_entity_frees_its_server():
    model = line(THREE, station(service=1), station(service=9, queue_capacity=0, when_full="block"))
    controller = changed(model, 5, Remove(2))
    assert controller.entity(3).doing == "in service until 6"
    ends_with(controller, {"Station.served": 3, "Station2.arrived": 2})


def test_a_removed_entity_gives_back_its_resources():
    ends_with(changed(nurses(), 4, Remove(1)), {"Take.wait.total": 4 + 14})


def test_what_a_removed_entity_was_owed_is_lost():
    controller = changed(line(THREE, inventory(initial=1, demand=2), length=5), 1, Remove(1))
    ends_with(controller, {"Inventory.lost": 1, "Inventory.backorders.last": 4})


@pytest.mark.parametrize(("id", "through"), [(1, 0), (2, 1)])
def test_a_join_stops_waiting_for_a_removed_copy_and_copies_go_with_their_original(id, through):
    blocks = {
        "In": source(times=[0], to="Fork"),
        "Fork": fork(to=["Join", "Slow"]),
        "Slow": delay(duration=9, to="Join"),
        "Join": join(to="Exit"),
        "Exit": sink(),
    }
    controller = changed(network(blocks), 1, Remove(id))
    assert controller.watch("[Exit.count, model.contents]") == (through, 0)


SHOP = line(
    source(times=[0, 0], set="entity.size = 1", limit="most"),
    batch(size=2),
    station(servers="n", service=5),
    parameters={"n": 1, "most": 2, "span": 9, "opening": 1},
    variables={"cash": "opening"},
    length="span",
)


@pytest.mark.parametrize(
    ("model", "change", "words"),
    [
        (SHOP, SetVariable("csh", "1"), "Did you mean cash"),
        (SHOP, SetVariable("cash", "'a'"), "A number is needed"),
        (SHOP, SetVariable("cash", "uniform(0, 1)"), "cannot draw"),
        (SHOP, SetParameter("n", "0"), "Station, servers: comes to 0"),
        (SHOP, SetParameter("most", "5"), "Source's limit, which is fixed.*Edit the model"),
        (SHOP, SetParameter("span", "5"), "the run's length"),
        (SHOP, SetParameter("opening", "5"), "only sets how the run starts"),
        (SHOP, SetParameter("mots", "5"), "Did you mean most"),
        (SHOP, SetStock("Station", "5"), "no inventory"),
        (SHOP, SetAttribute(1, "type", "'B'"), "cannot be changed"),
        (SHOP, SetAttribute(1, "sise", "2"), "Did you mean size"),
        (SHOP, Remove(1), "inside the batch #3"),
        (SHOP, Remove(9), "not in the model"),
        (SHOP, Redirect(3, "Source"), "takes no entities"),
        (nurses(), Redirect(1, "Exit"), "still holds 1 of Nurse"),
        (nurses("n", "2 + 0 * now", n=2), SetParameter("n", "1"), "needs 2 at once"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(model, change, words):
    controller = changed(model, 1)
    before = freeze(controller.run)
    with pytest.raises(QueuewrightError, match=words):
        controller.apply(change)
    assert freeze(controller.run) == before and not controller.timeline.changes


def test_a_gate_asks_again_about_one_whose_attribute_is_changed():
    model = line(source(times=[0, 0], set="entity.due = 9"), gate(open="now >= entity.due"))
    controller = changed(model, 1, SetAttribute(2, "due", "4"))
    ends_with(controller, {"Gate.wait.min": 4, "Gate.wait.max": 9})
