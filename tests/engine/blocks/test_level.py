"""Continuous levels, against closed forms and scipy."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import queuewright as qw
from queuewright.control.changes import SetParameter
from queuewright.control.controller import Controller
from queuewright.model.building import build
from queuewright.model.renaming import remove_type, rename
from queuewright.model.statistics import read_statistics
from queuewright.runtime.checkpoint import freeze, thaw
from support.models import (
    assign,
    errors,
    expect,
    failure,
    gate,
    inventory,
    level,
    network,
    once,
    record,
    sink,
    source,
    station,
)


def tank(length=10, variables=None, **keys):
    run = {"length": length} if length else {}
    return network({"Tank": level(**keys)}, variables=variables or {"hits": 0, "at": 0}, **run)


def noting(value, direction="either"):
    return {"value": value, "direction": direction, "set": ["hits += 1", "at = now"]}


def ball(bounce, **run):
    floor = {"value": 0, "direction": "falling"} | bounce
    blocks = {"Ball": level(initial=5, rate="Speed.value", thresholds=[floor])}
    return network(blocks | {"Speed": level(rate=-10)}, **run)


def test_decay_has_its_exact_value_mean_and_extremes_after_a_warm_up():
    model = network({"Tank": level(initial=8, rate="-Tank.value / 2")}, length=5, warmup=1.234)
    first, last = 8 * math.exp(-0.617), 8 * math.exp(-2.5)
    wanted = {"last": last, "min": last, "max": first, "mean": 2 * (first - last) / 3.766}
    expect(model, {f"Tank.value.{name}": value for name, value in wanted.items()})


def test_extremes_are_found_inside_a_step():
    expect(tank(rate="cos(now)"), {"Tank.value.max": 1, "Tank.value.min": -1})


def test_coupled_levels_agree_with_scipy():
    blocks = {
        "X": level(initial=2, rate="V.value"),
        "V": level(rate="3 * (1 - X.value ** 2) * V.value - X.value + sin(now)"),
    }

    def rates(t, y):
        return [y[1], 3 * (1 - y[0] ** 2) * y[1] - y[0] + math.sin(t), y[0]]

    x, v, area = solve_ivp(rates, (0, 12), [2, 0, 0], "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    wanted = {"X.value.last": x, "V.value.last": v, "X.value.mean": area / 12}
    expect(network(blocks, length=12), wanted)


@pytest.mark.parametrize(
    "direction, hits, at", [("rising", 2, 13 / 6), ("falling", 2, 17 / 6), ("either", 4, 17 / 6)]
)
def test_a_threshold_acts_in_its_direction(direction, hits, at):
    model = tank(rate="cos(now)", thresholds=[noting(0.5, direction)])
    expect(model, {"hits.last": hits, "at.last": at * math.pi})


def test_a_crossing_that_comes_and_goes_within_a_step_is_seen():
    # The steps are 100 long, and 6t - t² is above 9 - 1e-6 only within 0.001 of 3.
    model = tank(10_000, rate="6 - 2 * now", thresholds=[noting(9 - 1e-6)])
    expect(model, {"hits.last": 2, "at.last": 3.001})


def test_a_threshold_may_move():
    expect(tank(rate=2, thresholds=[noting("9 - now")]), {"hits.last": 1, "at.last": 3})


def test_starting_on_a_threshold_is_no_crossing():
    expect(tank(rate=1, thresholds=[noting(0)]), {"hits.last": 0})


def test_a_level_rests_at_its_limits_until_the_rate_turns():
    # It reaches 1 at π/3, falls from π until cos = 0 at 3π/2, and rests again until 2π.
    model = tank(2 * math.pi + 0.5, rate="2 * sin(now)", minimum=-1, maximum=1)
    last = -1 + 2 * (1 - math.cos(0.5))
    expect(model, {"Tank.value.max": 1, "Tank.value.min": -1, "Tank.value.last": last})


@pytest.mark.parametrize(
    "keys",
    [
        {"rate": "-sqrt(Tank.value)", "minimum": 0},
        {"rate": "-sqrt(Tank.value) if Tank.value > 0 else 0"},
    ],
)
def test_torricellis_tank_empties_and_stays_empty(keys):
    found = once(tank(initial=4, **keys))  # (2 - t/2)² until 4
    assert found["Tank.value.mean"] == approx(16 / 3 / 10)
    assert found["Tank.value.last"] == approx(0, abs=1e-8)


@pytest.mark.parametrize(
    "rate, total",
    [
        ("1 if 50 < now < 50.01 else 0", 0.01),
        ("now % 25 < 0.5", 20),
        ("floor(now / 400)", 800),
        ("ceil(now / 400)", 1800),
        ("[1, 0, 3][now // 400]", 1000),
        ("2 if Tank.value < 7 else 0", 7),
    ],
)
def test_a_rate_that_jumps_is_followed_exactly(rate, total):
    assert once(tank(1000, rate=rate))["Tank.value.last"] == approx(total, rel=1e-10)


def test_a_rate_follows_the_state_of_blocks():
    blocks = {
        "In": source(interarrival="exponential(1)", limit=40, to="Till"),
        "Till": station(service="exponential(0.8)", to="Out"),
        "Out": sink(),
        "Work": level(rate="Till.busy"),
    }
    found = once(network(blocks))
    assert found["Work.value.last"] == approx(found["Till.service.total"], rel=1e-12)


def test_a_rate_follows_stock_that_slopes():
    blocks = {
        "In": source(times=[1], to="Store"),
        "Store": inventory(initial=10, demand=6, spread=3, to="Out"),
        "Out": sink(),
        "Area": level(rate="Store.on_hand"),
    }
    expect(network(blocks, length=5), {"Area.value.last": 10 + 21 + 4})


def test_a_statement_sets_a_level_within_its_limits_and_a_jump_crosses_thresholds():
    blocks = {
        "In": source(times=[2], to="Pour"),
        "Pour": assign(set="Tank.value += 50", to="Out"),
        "Out": sink(),
        "Tank": level(initial=4, rate=-1, maximum=9, thresholds=[noting(8, "rising")]),
    }
    model = network(blocks, variables={"hits": 0, "at": 0}, length=4)
    expect(model, {"Tank.value.max": 9, "Tank.value.mean": 5.5, "hits.last": 1, "at.last": 2})


def test_a_threshold_sends_entities():
    full = {"value": 3, "set": ["entity.litres = Tank.value", "Tank.value = 0"], "send": True}
    blocks = {
        "Tank": level(rate=2, thresholds=[full], to="Note"),
        "Note": record(value="entity.litres", to="Out"),
        "Out": sink(),
    }
    expect(network(blocks, length=10), {"Out.count": 6, "Note.value.total": 18})


def test_a_type_that_a_threshold_gives_has_statistics_and_can_be_removed():
    full = {"value": 3, "set": ["entity.type = 'Drum'", "Tank.value = 0"], "send": True}
    model = network({"Tank": level(rate=2, thresholds=[full], to="Out"), "Out": sink()}, length=4)
    expect(model, {"Out.count.by.Drum": 2})
    assert remove_type(model, "Drum").blocks["Tank"]["thresholds"] == [
        full | {"set": ["Tank.value = 0"]}
    ]


@pytest.mark.parametrize("run", [{}, {"length": 50}, {"length": 50, "warmup": 0.5}])
def test_a_threshold_ends_the_run(run):
    model = ball({"stop": True}, **run)
    model = model.with_value(("blocks", "In"), source(times=[3], to="Out"))
    found = once(model.with_value(("blocks", "Out"), sink()))
    assert (found["model.clock"], found["Speed.value.last"]) == approx((1, -10))
    assert found["Ball.value.last"] == found["Ball.value.min"] == found["Out.count"] == 0


def test_a_ball_bounces():
    model = ball({"set": "Speed.value *= -0.5"}, length=2.25)  # it lands at 1 and 2
    expect(model, {"Ball.value.last": 5 / 16, "Ball.value.min": 0})


@pytest.mark.parametrize(
    "test, wait",
    [
        ("Tank.value <= 2", math.log(4)),
        ("Tank.value + entity.load < 4", math.log(8)),
        ("not Tank.value ** 2 > 16", math.log(2)),
        ("Tank.value < 4 and now >= 3", 3),
        ("1.999 < Tank.value < 2", math.log(4)),
        ("abs(Tank.value - 2) < 0.001", math.log(8 / 2.001)),
    ],
)
def test_a_gate_opens_at_the_moment_of_crossing(test, wait):
    blocks = {
        "In": source(times=[0], set="entity.load = 3", to="Gate"),
        "Gate": gate(open=test, to="Out"),
        "Out": sink(),
        "Tank": level(initial=8, rate="-Tank.value"),
    }
    expect(network(blocks, length=10), {"Gate.wait.mean": wait})


def test_slicing_watching_and_pickling_change_no_number():
    model = ball({"set": "Speed.value *= -0.9"}, length=8, warmup=1.5)
    run = build(model)
    for time in np.linspace(0, 8, 38):
        run.advance(float(time), 10**6)
        read_statistics(run)
        run.by_name["Ball"].picture(1)
        run = thaw(freeze(run))
    assert read_statistics(run) == once(model)


def test_going_back_changes_no_number():
    model = ball({"set": "Speed.value *= -0.9"}, length=8)
    simulation = qw.Simulation(model)
    simulation.run_until(6.1)
    simulation.seek(0.77)
    assert simulation.statistics()["Ball.value.last"] == approx(5 - 5 * 0.77**2)
    simulation.run_until()
    assert simulation.statistics() == once(model)


def test_a_parameter_changes_a_rate_in_mid_run():
    blocks = {"Tank": level(rate="flow if now < 8 else 0", thresholds=[{"value": "now % 3"}])}
    controller = Controller(network(blocks, parameters={"flow": 1}, length=10))
    controller.advance(4.05)
    controller.timeline.place(SetParameter("flow", "3"))
    controller.advance(10)
    assert controller.watch("Tank.value") == approx(4.05 + 3 * 3.95)


def test_a_chart_gets_a_smooth_curve():
    controller = Controller(tank(30, rate="cos(now)"))
    controller.advance(20.01)
    grid = np.linspace(0, 20.01, 3000)
    assert np.interp(grid, *controller.series("Tank.value")) == approx(np.sin(grid), abs=5e-4)


def test_renaming_follows_into_rates_and_thresholds():
    model = rename(ball({"set": ["Speed.value *= -0.5"]}, length=2.25), "blocks", "Speed", "V")
    expect(model, {"Ball.value.last": 5 / 16})


@pytest.mark.parametrize(
    "model, words",
    [
        (tank(initial=1, rate="Tank.value ** 2"), "blows up at time 1,"),
        (tank(1000, initial=1, rate="Tank.value"), "blows up at time 345"),
        (tank(rate="1 / (3 - now)"), "at time 3"),
        (tank(rate="sqrt(3 - now)"), "at time 3 it cannot be worked out. sqrt("),
        (tank(rate="1e7 * (cos(now) - Tank.value)"), "it is stiff"),
        (tank(rate="1 if Tank.value < 5 else -1"), "chatters at time 5,"),
        (tank(None, rate=1), "the run does not end"),
    ],
)
def test_a_run_that_cannot_go_on_names_the_level(model, words):
    problem = failure(model)
    assert (problem.block, problem.key) == ("Tank", "rate")
    assert words in problem.message


@pytest.mark.parametrize("kept", [0.1, 0.5, 0.9])
def test_a_ball_that_bounces_ever_sooner_does_not_fall_through_the_floor(kept):
    problem = failure(ball({"set": f"Speed.value *= -{kept}"}, length=30))
    assert problem.block == "Ball"
    assert f"chatters at time {1 + 2 * kept / (1 - kept):.6g}" in problem.message


def test_a_run_with_no_length_ends_when_its_levels_rest():
    expect(tank(None, initial=6, rate=-2, minimum=0), {"model.clock": 3, "Tank.value.mean": 3})


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"rate": "uniform(0, 1)"}, "cannot draw random numbers"),
        ({"rate": "Tank.value.mean"}, "Use Tank.value itself"),
        ({"minimum": 1}, "below the minimum"),
        ({"initial": 2, "maximum": 1}, "above the maximum"),
        ({"minimum": 0, "maximum": 0}, "must be above the minimum"),
        ({"thresholds": [3]}, "must be a list of tables"),
        ({"thresholds": [{}]}, "this is missing"),
        ({"thresholds": [{"value": 1, "send": True}]}, "no link to a next block"),
        ({"thresholds": [{"value": 1, "set": "entity.a = 1"}]}, "no entity here"),
        ({"thresholds": [{"value": 1, "set": "Tank = 1"}]}, "write Tank.value"),
    ],
)
def test_mistakes_are_found_before_the_run(keys, words):
    assert words in errors(tank(**keys))
