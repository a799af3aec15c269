"""The textbook queues, lines and inventories, against their formulas."""

from math import factorial, perm

import numpy as np
import pytest

import queuewright as qw
from support.models import EXAMPLES, agrees, once


def example(name, length=None, **parameters):
    model = qw.load(EXAMPLES / f"{name}.qwm")
    for parameter, value in parameters.items():
        model = model.with_value(("parameters", parameter), value)
    return model.with_value(("run", "length"), length) if length else model


def pollaczek_khinchine(rate, mean, variance):
    return rate * (mean**2 + variance) / (2 * (1 - rate * mean))


def erlang_wait(rate, mean, servers):
    work = rate * mean
    full = work**servers / factorial(servers) / (1 - work / servers)
    waits = full / (full + sum(work**k / factorial(k) for k in range(servers)))
    return waits * mean / (servers - work)


def dealer(s, lag):
    """Orders, cars held and cars owed in a mean week, from the chain of levels at reviews."""
    levels, demands = np.arange(s - 50, 71), np.arange(10, 51)
    topped = np.where(levels < s, 80, levels)
    moves = np.isin(topped[:, None] - levels, demands) / len(demands)
    law = np.linalg.matrix_power(moves, 256)[0]
    moments = (np.arange(200) + 0.5) / 200
    delivered = moments if lag else 1  # the chance that the order is in by then
    sold = demands[:, None] * moments

    def mean_part(sign):
        before, after = (np.maximum(sign * (x[:, None, None] - sold), 0) for x in (levels, topped))
        return law @ ((1 - delivered) * before + delivered * after).mean(axis=(1, 2))

    return law[levels < s].sum(), mean_part(1), mean_part(-1)


def test_the_tyre_machines_follow_the_machine_repair_formula():
    busy = 1 - 1 / sum(perm(5, k) * (3 / 20) ** k for k in range(6))
    agrees(example("tyre-curing"), {"Reload.utilization": busy, "tyres_an_hour": 20 * busy})


def test_every_count_of_cars_at_the_wash_is_equally_likely():
    agrees(example("car-wash", 50_000), {"share_lost": 1 / 12, "Wash.contents.mean": 5.5})


def test_the_warehouse_is_a_jackson_network():
    visit = 0.4 * 15 + 0.6 * (3 + erlang_wait(0.8, 3, 3)) + 0.625 + erlang_wait(4 / 3, 0.625, 1)
    exact = {"Exit.time.mean": visit, "Clerks.utilization": 0.8, "Cashier.utilization": 5 / 6}
    agrees(example("discount-warehouse"), exact)


@pytest.mark.parametrize("buffer", [1000, 5])
def test_the_packer_sets_the_pace_of_the_candy_line(buffer):
    found = once(example("candy-line", buffer=buffer))
    assert found["boxes_an_hour"] == pytest.approx(3600 / 12, rel=0.01)
    assert found["Pack.queue.max"] == buffer
    assert found["Make.blocked.mean"] > 0


@pytest.mark.parametrize(("papers", "profit"), [(70, 6.8355), (60, 6.8486)])
def test_the_newspaper_sellers_profit(papers, profit):
    model = example("newspaper-seller", papers=papers)
    agrees(model, {"daily_profit": profit})
    found = once(model)
    assert found["Profit.value.mean"] == pytest.approx(found["daily_profit"])


def test_the_slow_queue_settles_at_pollaczek_and_khinchines_length():
    model = example("slow-warm-up", 300_000).with_value(("run", "warmup"), 10_000)
    found = qw.run(model)["Desk.queue.mean"]
    exact = 0.1 * pollaczek_khinchine(0.1, 9.5, 1.75**2)
    assert abs(found.estimate - exact) < 2 * found.half_width < exact / 2


def test_a_short_run_of_the_slow_queue_is_biased_low():
    found = qw.run(example("slow-warm-up", 1000))["Desk.queue.mean"]
    assert found.estimate + found.half_width < 9.33


def test_the_gas_station_lies_among_the_published_runs():
    results = qw.run(example("gas-station"))
    assert 62 < results["Pumps.wait.mean"].estimate < 76
    assert 2800 < results["profit"].estimate < 2870


@pytest.mark.parametrize(
    ("composite", "variance"), [(1, 10 * 0.1**2 / 12 + 90 * 0.15**2), (0, 1 / 12)]
)
def test_the_wait_at_the_node_follows_the_variance_of_service(composite, variance):
    exact = {"Node.wait.mean": pollaczek_khinchine(0.5, 1.5, variance), "Node.utilization": 0.75}
    agrees(example("composite-service", 15_000, composite=composite), exact)


@pytest.mark.parametrize("lag", [0, 1])
def test_the_car_dealer_agrees_with_its_markov_chain(lag):
    orders, held, owed = dealer(20, lag)
    exact = {
        "Lot.on_hand.mean": held,
        "Lot.backorders.mean": owed,
        "weekly_cost": 1000 * orders + 25 * held + 700 * owed,
    }
    agrees(example("car-dealer", longest_lag=lag), exact)


@pytest.mark.parametrize("load", [0.5, 0.8])
def test_the_single_queues_wait_grows_with_the_load(load):
    agrees(example("single-queue", 40_000, load=load), {"Desk.wait.mean": load / (1 - load)})


def test_the_coffee_shops_till_is_an_m_g_1_queue():
    variance = (0.4**2 + 0.8**2 + 1.8**2 - 0.4 * 0.8 - 0.4 * 1.8 - 0.8 * 1.8) / 18
    exact = {
        "Till.wait.mean": pollaczek_khinchine(1 / 1.5, 1, variance),
        "Bar.utilization": 2.6 / 1.5 / 2,
    }
    agrees(example("coffee-shop", 6000), exact)


def test_the_shop_with_a_mistake_keeps_up_once_it_is_mended():
    broken = example("find-the-mistake", 10_000)
    assert once(broken)["Repair.queue.last"] > 50
    mended = broken.with_value(("blocks", "Test", "set"), ["entity.faulty = bernoulli(0.1)"])
    agrees(mended, {"Repair.utilization": 0.7 / 0.9})


def test_the_workshop_is_a_jackson_network():
    visit = 0.5 + erlang_wait(1.25, 0.5, 1) + 1 + erlang_wait(1.25, 1, 2)
    agrees(example("workshop-with-rework"), {"Shipped.time.mean": 1.25 * visit})


def test_the_town_shops_position_is_even_over_a_lot():
    exact = {"Town_shop.position.mean": 14.5, "Town_shop.demanded": 4 * 335}
    agrees(example("supply-chain"), exact)
