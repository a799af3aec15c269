import queuewright as qw
from support.models import EXAMPLES, agrees, expect, inventory, line, source


def test_reviews_go_by_position_so_one_order_is_enough():
    store = inventory(
        initial=10, policy="sS", reorder_point=20, order_up_to=40, review=1, lead_time=5
    )
    model = line(source(times=[100]), store, length=10)
    expect(model, {"Inventory.orders": 1, "Inventory.ordered": 30, "Inventory.on_hand.mean": 25})


def test_backorders_and_costs_by_hand():
    """5 on hand; 4 go at 1, which orders 5; 4 are asked at 2, which orders 4; both take 3."""
    costs = {"order": 10, "unit": 2, "holding": 1, "backorder": 7}
    store = inventory(
        initial=5, demand=4, policy="sS", reorder_point=2, order_up_to=6, lead_time=3, costs=costs
    )
    wanted = {
        "fill_rate": 5 / 8,
        "wait.total": 2,
        "cost.order": 38,
        "cost.holding": 5 + 1 + 2 + 6,
        "cost.backorder": 7 * 3 * 2,
        "cost.total": 94,
    }
    expect(
        line(source(times=[1, 2]), store, length=6),
        {f"Inventory.{k}": v for k, v in wanted.items()},
    )


def test_reviews_alone_do_not_keep_a_run_going():
    store = inventory(initial=1, policy="sS", reorder_point=0, order_up_to=1, review=4, lead_time=1)
    expect(line(source(times=[1, 2]), store), {"Exit.count": 2, "model.clock": 5})


def test_law_and_kelton_costs_what_the_markov_chain_says():
    agrees(qw.load(EXAMPLES / "reorder-point.qwm"), {"monthly_cost": 118.94})
