import pytest

import queuewright as qw
from queuewright.theory.solve import solve
from support.models import inventory, line, network, sink, source

COSTS = {"order": 100, "unit": 2, "holding": 20, "backorder": 150, "lost": 3, "salvage": 0.5}
POISSON = {"interarrival": "exponential(rate=1.5)"}
WEEKLY = {"interarrival": 1}
RQ = {"policy": "rQ", "reorder_point": 3, "order_quantity": 5, "lead_time": 2}
SS = {"policy": "sS", "reorder_point": 2, "order_up_to": 9}
BASE = {"policy": "base_stock", "order_up_to": 4}
FRESH = BASE | {"review": 2, "shortage": "lost", "shelf_life": 1.5, "lead_time": 0.25}
LUMPS = {"demand": "integer(0, 4)"}


def shop(arrivals, keys, **run):
    return line(source(**arrivals), inventory(**keys), **{"length": 1000} | run)


def exact(model):
    found = solve(model).statistics.items()
    return {n: one.value for n, one in found if one.exact and n.startswith("Inventory.")}


def test_lots_under_poisson_demand_match_hadley_and_whitin():
    costs = {"order": 100, "holding": 20, "backorder": 150}
    found = exact(shop(POISSON, RQ | {"costs": costs}))
    assert found["Inventory.on_hand.mean"] == pytest.approx(3.1054, abs=5e-5)
    assert found["Inventory.backorders.mean"] == pytest.approx(0.10543, abs=5e-6)
    assert found["Inventory.fill_rate"] == pytest.approx(0.86663, abs=5e-6)
    assert found["Inventory.cost.total"] / 1000 == pytest.approx(107.92, abs=5e-3)


def test_the_car_dealer_matches_leemis_and_park():
    keys = {"policy": "sS", "reorder_point": 19, "order_up_to": 80, "review": 1, "spread": 1}
    found = exact(shop(WEEKLY | {"first": 0}, keys | {"demand": "integer(10, 50)"}))
    assert found["Inventory.orders"] / 1000 == pytest.approx(0.38533, abs=5e-6)
    assert found["Inventory.on_hand.mean"] == pytest.approx(42.806, abs=5e-4)
    assert found["Inventory.backorders.mean"] == pytest.approx(0.2597, abs=5e-5)


@pytest.mark.parametrize(
    ("s", "top", "cost"), [(20, 40, 125.12), (20, 60, 118.94), (40, 60, 125.77)]
)
def test_law_and_keltons_product_costs_about_what_its_first_120_months_do(s, top, cost):
    keys = {"policy": "sS", "reorder_point": s - 1, "order_up_to": top, "review": 1}
    keys["demand"] = "discrete([1, 2, 3, 4], [0.167, 0.333, 0.333, 0.167])"
    keys["lead_time"] = "uniform(0.5, 1)"
    keys["costs"] = {"order": 32, "unit": 3, "holding": 1, "backorder": 5}
    found = exact(shop({"interarrival": "exponential(0.1)"}, keys))
    # Those months start with a full shelf for nothing, which saves up to 1.5%.
    assert cost < found["Inventory.cost.total"] / 1000 < 1.015 * cost


@pytest.mark.parametrize(("bought", "profit"), [(60, 6.8486), (70, 6.8355)])
def test_the_newspaper_seller_matches_banks(bought, profit):
    good, fair, poor = (
        f"discrete([40, 50, 60, 70, 80, 90, 100], {chances})"
        for chances in (
            [0.03, 0.05, 0.15, 0.2, 0.35, 0.15, 0.07],
            [0.1, 0.18, 0.4, 0.2, 0.08, 0.04, 0],
            [0.44, 0.22, 0.16, 0.12, 0.06, 0, 0],
        )
    )
    days = WEEKLY | {"first": 0.5, "set": ["entity.day = discrete([1, 2, 3], [0.35, 0.45, 0.2])"]}
    keys = FRESH | {"order_up_to": bought, "review": 1, "shelf_life": 0.5}
    keys["demand"] = f"{good} if entity.day == 1 else {fair} if entity.day == 2 else {poor}"
    keys["costs"] = {"unit": 0.33, "lost": 0.17, "salvage": 0.05}
    found = exact(shop(days, keys))
    earned = 0.5 * found["Inventory.filled"] - found["Inventory.cost.total"]
    assert earned / 1000 == pytest.approx(profit, abs=5e-5)


@pytest.mark.parametrize(
    ("arrivals", "keys"),
    [
        (POISSON, RQ),
        (POISSON, RQ | LUMPS),
        (POISSON, SS | LUMPS | {"lead_time": 1}),
        (POISSON, BASE | {"lead_time": "exponential(2.5)"}),
        (POISSON, BASE | {"lead_time": "uniform(0, 4)", "shortage": "lost"}),
        (POISSON, SS | {"review": 2, "lead_time": "uniform(1, 3)"}),
        (POISSON, RQ | LUMPS | {"review": 1}),
        (POISSON, FRESH),
        (WEEKLY, SS | LUMPS | {"review": 1, "lead_time": 2}),
        (WEEKLY | {"first": 0.25}, RQ | LUMPS | {"review": 1, "lead_time": 2.5}),
        (WEEKLY, SS | LUMPS | {"review": 1, "lead_time": 2.25, "spread": 1}),
        ({"interarrival": 2, "first": 1}, FRESH | {"demand": "poisson(4)"}),
    ],
)
def test_every_value_agrees_with_simulation(arrivals, keys):
    model = shop(arrivals, keys | {"costs": COSTS}, length=1020, warmup=20, replications=8)
    found = exact(model)
    assert len(found) >= 14
    results = qw.run(model, workers=1)
    for name, value in found.items():
        one = results[name]
        assert abs(one.estimate - value) <= 2 * one.half_width + 0.002 * abs(value) + 1e-9, name
        assert one.half_width <= 0.2 * abs(value) + 1e-9, name


@pytest.mark.parametrize(
    ("arrivals", "keys", "reason"),
    [
        (POISSON, RQ | {"shortage": "lost"}, "loses sales"),
        (POISSON, RQ | {"lead_time": "exponential(2)"}, "lead time"),
        (POISSON, RQ | {"lead_time": "uniform(0, 3)", "review": 1}, "overtake"),
        (POISSON, RQ | {"shelf_life": 3}, "shelf_life"),
        (POISSON, RQ | {"spread": 1}, "spread"),
        (POISSON, RQ | {"demand": 5}, "common factor"),
        (POISSON, RQ | {"demand": "uniform(1, 2)"}, "demand"),
        (POISSON, RQ | {"demand": "1 + (now > 5)"}, "demand"),
        (POISSON, RQ | {"order_quantity": 1e12}, "too large"),
        (POISSON, {"initial": 5}, "no policy"),
        (WEEKLY, SS | {"review": 3}, "one review for each"),
        ({"interarrival": "uniform(0, 1)"}, RQ, ""),
    ],
)
def test_a_feature_that_breaks_the_formula_is_named(arrivals, keys, reason):
    model = shop(arrivals, keys)
    assert not exact(model)
    assert reason in solve(model).reasons["Inventory"]


def test_neither_a_buyer_nor_its_supplier_is_exact():
    blocks = {
        "Door": source(**POISSON, to="Shop"),
        "Side": source(**POISSON, to="Depot"),
        "Shop": inventory(**RQ, supplier="Depot", to="Exit"),
        "Depot": inventory(**RQ, to="Exit"),
        "Exit": sink(),
    }
    reasons = solve(network(blocks, length=10)).reasons
    assert "supplier" in reasons["Shop"]
    assert "supplies Shop" in reasons["Depot"]
