"""Where the features of an inventory meet. Every figure is worked out by hand or from theory."""

import math

import pytest

import queuewright as qw
from queuewright.control.controller import Controller
from queuewright.model.checks import check
from support.models import (
    EXAMPLES,
    agrees,
    assign,
    delay,
    errors,
    expect,
    failure,
    fork,
    inventory,
    join,
    network,
    once,
    sink,
    source,
    station,
)


def shop(times, length=10, warmup=0, others=None, outputs=None, **keys):
    blocks = {
        "Door": source(times=times, to="S"),
        "S": inventory(to="Exit", **keys),
        "Exit": sink(),
    }
    run = {"length": length, "warmup": warmup} if length else {}
    return network(blocks | (others or {}), outputs=outputs, **run)


def holds(model, wanted):
    expect(model, {name if name[0].isupper() else f"S.{name}": v for name, v in wanted.items()})


def base(level, **keys):
    return {"initial": level, "policy": "base_stock", "order_up_to": level, **keys}


def test_rq_orders_as_many_lots_as_it_takes_in_one_order():
    model = shop([1], initial=4, demand=11, policy="rQ", reorder_point=3, order_quantity=5)
    holds(model, {"orders": 1, "ordered": 15, "position.last": 8})


def test_the_opening_backlog_is_met_first_by_the_opening_orders():
    model = shop([1], initial=-3, on_order=[[2, 3], [4, 5]])
    holds(model, {"backorders.mean": 0.9, "wait.total": 3, "wait.count": 1, "position.min": 4})


def test_a_lost_sale_takes_what_there_is_and_leaves_by_its_own_exit():
    keys = {"shortage": "lost", "on_shortage": "Gone", "costs": {"lost": 4}}
    model = shop([1, 2, 3], others={"Gone": sink()}, initial=3, demand=2, **keys)
    holds(model, {"filled": 3, "lost": 3, "cost.total": 12, "Gone.count": 2, "Exit.count": 1})


def test_the_oldest_are_sold_first_and_the_rest_is_salvaged():
    model = shop([3], initial=5, on_order=[[2, 4]], demand=6, shelf_life=4, costs={"salvage": 2})
    holds(model, {"expired": 3, "on_hand.mean": (10 + 9 + 3 * 3) / 10, "cost.total": -6})


def test_deliveries_and_expiries_come_before_a_demand_at_that_instant():
    model = shop([2], initial=5, shelf_life=2, on_order=[[2, 1]], demand=3, shortage="lost")
    holds(model, {"expired": 5, "filled": 1, "lost": 2})


def test_expiry_lowers_the_position_and_is_replaced():
    model = shop([99], **base(2, shelf_life=3, lead_time=1))
    holds(model, {"expired": 4, "orders": 2, "on_hand.mean": 1.6})


def test_expiries_that_recur_do_not_keep_a_run_going():
    expect(shop([1], length=None, **base(1, shelf_life=3, lead_time=1)), {"model.clock": 2})


def test_spread_demand_runs_out_on_the_way():
    """2 a unit of time from 1 to 5; the 6 are gone at 4, and the delivery is at 7."""
    model = shop([1], initial=6, demand=8, spread=4, on_order=[[7, 2]])
    wanted = {"on_hand.mean": 1.5, "backorders.mean": 0.5, "filled": 6, "wait.total": 2}
    holds(model, wanted | {"Exit.time.max": 6, "on_hand.min": 0, "backorders.max": 2})


def test_spread_with_lost_sales_loses_only_while_the_shelf_is_empty():
    model = shop([0], initial=2, demand=8, spread=4, on_order=[[3, 9]], shortage="lost")
    holds(model, {"lost": 4, "filled": 4, "on_hand.last": 7, "Exit.time.max": 4})


@pytest.mark.parametrize(("initial", "expired", "owed"), [(10, 6, 4), (4, 0, 4)])
def test_spread_sells_until_the_moment_of_expiry(initial, expired, owed):
    model = shop([0], initial=initial, demand=8, spread=4, shelf_life=2)
    holds(model, {"expired": expired, "backorders.last": owed})


def test_overlapping_spreads_are_paid_in_order_of_arrival():
    model = shop([0, 1], demand=2, spread=2, on_order=[[4, 2], [6, 2]])
    holds(model, {"wait.min": 2, "wait.max": 3, "backorders.mean": (0.5 + 2 + 3.5 + 4 + 4) / 10})


@pytest.mark.parametrize(
    "policy", [{"policy": "rQ", "order_quantity": 70}, {"policy": "sS", "order_up_to": 76}]
)
def test_continuous_review_of_steady_demand_is_the_sawtooth_of_the_eoq(policy):
    model = shop(
        [0], length=700, initial=70, demand=2100, spread=700, reorder_point=6, lead_time=2, **policy
    )
    holds(model, {"orders": 30, "on_hand.mean": 35, "fill_rate": 1, "position.min": 6})


def test_base_stock_replaces_a_spread_demand_when_it_ends():
    holds(shop([1], **base(5, demand=4, spread=2)), {"orders": 1, "ordered": 4, "on_hand.min": 1})


def test_warm_up_and_the_end_cut_a_slope_and_expressions_read_it():
    seen = {"seen": "S.on_hand + S.demanded / 100"}
    model = shop([0], length=6, warmup=2, outputs=seen, initial=20, demand=20, spread=10)
    holds(model, {"demanded": 8, "on_hand.mean": 12, "on_hand.max": 16, "on_hand.min": 8})
    expect(model, {"seen": 8.08})


@pytest.mark.parametrize("share", ["0.1", "1 / 3", "2 / 7", "0.000003", "1e7 / 3"])
@pytest.mark.parametrize("keys", [{}, {"spread": 2.3}, {"shelf_life": 999}])
@pytest.mark.parametrize("is_late", [False, True])
def test_nobody_waits_for_rounding_dust(share, keys, is_late):
    stock = f"210 * ({share})"
    keys = keys | ({"on_order": [[300, stock]]} if is_late else {"initial": stock})
    found = once(shop(list(range(210)), length=400, demand=share, **keys))
    assert (found["Exit.count"], found["S.backorders.last"]) == (210, 0)


def test_fractions_reach_the_reorder_point_on_time():
    model = shop(
        list(range(7)), initial=1, demand=0.1, policy="sS", reorder_point=0.3, order_up_to=1
    )
    holds(model, {"orders": 1, "ordered": 0.7})


def test_a_supplier_ships_whole_orders_and_the_lead_time_starts_then():
    depot = inventory(initial=1, on_order=[[4, 1]])
    model = shop([1], others={"D": depot}, **base(0, demand=2, supplier="D", lead_time=2))
    holds(model, {"wait.total": 5, "D.wait.total": 3, "D.fill_rate": 0.5, "D.on_hand.mean": 0.1})


def test_what_a_supplier_loses_is_ordered_again_after_the_next_demand():
    depot = inventory(initial=1, shortage="lost", on_order=[[2, 9]])
    model = shop([1, 3], others={"D": depot}, **base(3, demand=3, supplier="D"))
    holds(model, {"D.lost": 2, "ordered": 3 + 5, "on_hand.last": 3, "D.on_hand.last": 4})


def test_an_empty_supplier_that_loses_sales_does_not_stop_the_clock():
    keys = {"policy": "sS", "reorder_point": 2, "order_up_to": 5, "supplier": "D"}
    model = shop(
        [0], others={"D": inventory(shortage="lost")}, initial=5, demand=5, spread=5, **keys
    )
    holds(model, {"orders": 2, "D.lost": 3 + 5})


def test_a_supplier_reviews_after_its_buyers_whatever_the_order_of_the_file():
    blocks = {
        "D": inventory(**base(5, review=2)),
        "S": inventory(**base(5, review=2, supplier="D")),
        "Door": source(times=[1], to="S"),
    }
    expect(network(blocks, length=3), {"D.ordered": 1})


def test_orders_and_shipments_are_reported_for_drawing():
    model = shop([1], others={"D": inventory(initial=5)}, **base(2, supplier="D", lead_time=3))
    controller = Controller(model)
    controller.record_moves(True)
    controller.advance(2)
    move = controller.take_moves()[-1]
    assert (move.source, move.target, move.token.type) == ("S", "D", "Order")
    (shipment,) = controller.picture("S").stock.shipments
    assert (shipment.units, shipment.start, shipment.end) == (1, 1, 4)


def made_by(others, times=(1,), **keys):
    return shop(list(times), others=others, **base(2, demand=2, orders_to="A", **keys))


def test_an_order_that_travels_is_in_time_for_a_demand_at_that_instant():
    others = {"A": delay(duration="entity.quantity", to="S.receive")}
    others["Early"] = source(times=[3], to="S")
    holds(made_by(others, shortage="lost"), {"lost": 0, "filled": 4, "A.time.max": 2})


def test_an_order_brings_the_quantity_that_it_has_on_arrival():
    scrap = assign(set=["entity.quantity = min(entity.quantity, 1.5)"], to="B")
    model = made_by({"A": scrap, "B": delay(duration=1, to="S.receive")})
    holds(model, {"ordered": 2.5, "on_hand.last": 2, "on_hand.mean": (2 + 1.5 + 14) / 10})


def test_an_assembly_waits_for_all_its_parts():
    parts = {
        "A": fork(to=["P", "Q"]),
        "P": inventory(initial=9, demand="entity.quantity", to="J"),
        "Q": inventory(on_order=[[5, 9]], demand="2 * entity.quantity", to="J"),
        "J": join(to="S.receive"),
    }
    holds(made_by(parts), {"on_hand.mean": 1.2, "P.on_hand.last": 7, "Q.on_hand.last": 5})


def test_make_to_stock_agrees_with_the_mm1_queue():
    blocks = {
        "Door": source(interarrival="exponential(2)", to="S"),
        "S": inventory(**base(2, orders_to="A")),
        "A": station(service="exponential(1)", to="S.receive"),
    }
    exact = {"S.fill_rate": 1 - 0.5**2, "S.on_hand.mean": 2 * 0.5 + 0.25}
    agrees(network(blocks, length=1500, replications=8), exact)


def test_lost_sales_under_base_stock_agree_with_erlang_b():
    store = inventory(**base(2, lead_time="uniform(0, 2)", shortage="lost"))
    blocks = {"Door": source(interarrival="exponential(1)", to="S"), "S": store}
    agrees(network(blocks, length=1000, replications=8), {"S.fill_rate": 1 - 0.5 / 2.5})


def test_the_example_agrees_with_hadley_and_whitin_when_the_depot_never_runs_out():
    """The position is uniform on 9 to 20, and the demand in a lead time is Poisson with mean 6."""
    model = qw.load(EXAMPLES / "supply-chain.qwm").with_value(("blocks", "Depot", "initial"), 1e6)
    mass = [math.exp(-6) * 6**k / math.factorial(k) for k in range(20)]
    on_hand = sum((y - k) * mass[k] for y in range(9, 21) for k in range(y)) / 12
    fill_rate = sum(sum(mass[:y]) for y in range(9, 21)) / 12
    agrees(model, {"Town_shop.on_hand.mean": on_hand, "Town_shop.fill_rate": fill_rate})


def test_in_the_example_each_level_is_asked_for_what_the_level_below_orders():
    found = once(qw.load(EXAMPLES / "supply-chain.qwm"))
    assert found["Depot.demanded"] == found["Town_shop.ordered"] + found["Airport_shop.ordered"]
    assert found["Factory.demanded"] == found["Depot.ordered"] == found["Factory.ordered"] > 0


def test_suppliers_in_a_circle_get_one_message():
    ring = {"A": inventory(**base(1, supplier="B")), "B": inventory(**base(1, supplier="A"))}
    (problem,) = check(shop([1], others=ring, **base(1, supplier="B")))
    assert "circle: A orders from B, which orders from A" in problem.message
    assert (problem.block, problem.others) == ("A", ("B",))


def test_an_order_that_leaves_undelivered_stops_the_run():
    line = station(service=5, queue_capacity=0, to="S.receive")
    problem = failure(made_by({"A": line}, times=(1, 2)))
    assert problem.block == "A" and "an order of S leaves the model here" in problem.message


def test_only_its_own_orders_may_be_received():
    problem = failure(shop([1], others={"In": source(times=[2], to="S.receive")}))
    assert "not one of its orders" in problem.message


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (base(1, supplier="S"), "circle"),
        (base(1, supplier="Exit"), "must be of type inventory"),
        (base(1, orders_to="Exit"), "would never be delivered"),
        (base(1, orders_to="Exit", supplier="S"), "not both"),
        ({"policy": "rQ", "reorder_point": 1, "order_quantity": 0}, "more than 0"),
        ({"initial": -1, "shortage": "lost"}, "cannot be negative"),
        ({"on_order": [[1, -2]]}, "cannot be under way"),
        ({"shelf_life": 0}, "more than 0"),
        ({"demand": -1}, "cannot be negative"),
    ],
)
def test_mistakes_are_found_before_the_run(keys, message):
    assert message in errors(shop([1], **keys))


def test_lots_that_expire_out_of_order_leave_the_oldest_to_be_sold_first():
    """Of 300 deliveries of one unit, every third keeps until its time + 1,000."""
    lives = [1000 if n % 3 == 0 else 5 for n in range(300)]
    deliveries = [[n + 1, 1] for n in range(300)]
    model = shop([400], on_order=deliveries, demand=90, shelf_life=f"trace({lives})")
    for length, left in (1270, 10), (1271, 9), (1298, 0):
        found = once(model.with_value(("run", "length"), length))
        assert found["S.on_hand.last"] == left
