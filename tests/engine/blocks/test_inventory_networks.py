"""Random trees of inventories neither lose a unit nor make one twice."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from queuewright.control.controller import Controller
from queuewright.model.statistics import read_statistics
from queuewright.runtime.checkpoint import freeze, thaw
from support.models import inventory, network, sink, source, station

LENGTH = 25
TIMES = st.sampled_from([0.5, 1, 2, 0.3, "uniform(0.1, 4)"])
UNITS = st.sampled_from([1, 3, 0.1, "1 / 3", "integer(0, 4)", "exponential(2)"])
POLICIES = st.sampled_from(
    [
        {},
        {"policy": "base_stock", "order_up_to": 4},
        {"policy": "base_stock", "order_up_to": 0},
        {"policy": "sS", "reorder_point": 1.5, "order_up_to": 7},
        {"policy": "rQ", "reorder_point": 2, "order_quantity": 2.5},
        {"policy": "rQ", "reorder_point": -1, "order_quantity": 5},
    ]
)
EXTRAS = st.fixed_dictionaries(
    {"demand": UNITS, "initial": st.sampled_from([0, 5, 2.7, -2])},
    optional={
        "review": st.sampled_from([1, 2.5]),
        "lead_time": TIMES,
        "spread": TIMES,
        "shelf_life": TIMES,
        "shortage": st.just("lost"),
        "on_order": st.just([[0, 1], [3, 4.2]]),
    },
)


@st.composite
def networks(draw):
    blocks = {"Exit": sink()}
    for number in range(draw(st.integers(1, 4))):
        name, keys = f"S{number}", draw(POLICIES) | draw(EXTRAS)
        if "shortage" in keys:
            keys["initial"] = abs(keys["initial"])
        origin = draw(st.integers(-2, number - 1))
        if origin >= 0:
            keys["supplier"] = f"S{origin}"
        elif origin == -2:
            keys["orders_to"] = f"Line{number}"
            blocks[f"Line{number}"] = station(service=draw(TIMES), to=f"{name}.receive")
        blocks[name] = inventory(to="Exit", **keys)
        blocks[f"Door{number}"] = source(interarrival=draw(TIMES), to=name)
    return network(blocks, length=LENGTH, seed=draw(st.integers(1, 99)))


def near(value):
    return pytest.approx(value, abs=1e-6)


def travelling(run, store):
    """The units on order, counted where they are rather than from the inventory's books."""
    supply = store.supply
    units = sum(event.amount for event in run.clock.heap if event.handler is supply)
    if supply.supplier:
        units += sum(
            demand.units for demand in supply.supplier.backlog.line if demand.buyer is supply
        )
    if supply.workshop:
        units += sum(order.get(supply.quantity_slot) for order, _ in supply.workshop.residents())
    return units


@settings(max_examples=120, deadline=None, derandomize=True)
@given(networks())
def test_no_unit_or_entity_is_lost_or_made_twice(model):
    controller = Controller(model)
    controller.advance(LENGTH / 2.1)
    copy = thaw(freeze(controller.run))
    controller.advance()
    copy.complete(LENGTH)
    run, found = controller.run, controller.statistics()
    assert read_statistics(copy) == found
    stores = {name: keys for name, keys in model.blocks.items() if keys["type"] == "inventory"}
    for name, keys in stores.items():
        store = run.by_name[name]
        mine = {key.partition(".")[2]: found[key] for key in found if key.startswith(f"{name}.")}
        on_hand, owed = mine["on_hand.last"], mine["backorders.last"]
        assert mine["position.last"] == near(on_hand - owed + travelling(run, store))
        opening = keys["initial"] + sum(units for _, units in keys.get("on_order", ()))
        gone = mine["demanded"] - mine["lost"] + mine["expired"]
        refused = opening + mine["ordered"] - gone - mine["position.last"]
        if "supplier" in keys:
            assert -1e-6 <= refused <= found[f"{keys['supplier']}.lost"] + 1e-6
        else:
            assert refused == near(0)
        assert min(on_hand, owed) == near(0)
        assert min(mine["on_hand.min"], mine["backorders.min"]) >= 0
        assert all(c.is_spreading or c.short > 1e-10 for c in store.backlog.line)
        if "shortage" in keys:
            assert mine["demanded"] == near(mine["filled"] + mine["lost"])
        elif "spread" not in keys:
            assert owed == near(sum(demand.short for demand in store.backlog.line))
        if "shelf_life" in keys:
            assert store.shelf.units == near(sum(lot.amount for lot in store.shelf.lots))
    came = sum(found[f"Door{name[1:]}.count"] for name in stores)
    assert came == found["Exit.count"] + sum(len(run.by_name[name].residents()) for name in stores)
    assert found["model.contents.last"] == sum(len(block.residents()) for block in run.blocks)
