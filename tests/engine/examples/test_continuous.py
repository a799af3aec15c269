"""The continuous examples, against closed forms, scipy and what they conserve."""

import math

from pytest import approx
from scipy.integrate import solve_ivp

import queuewright as qw
from support.models import EXAMPLES, expect, once

ANGLE = math.radians(35)


def example(name):
    return qw.load(EXAMPLES / f"{name}.qwm")


def test_without_drag_the_baseball_flies_a_parabola():
    top = (45 * math.sin(ANGLE)) ** 2 / (2 * 9.81)
    expect(
        example("baseball").with_value(("parameters", "drag"), 0),
        {
            "carry": 45**2 * math.sin(2 * ANGLE) / 9.81,
            "Height.value.max": top,
            "Height.value.mean": 2 / 3 * top,
        },
    )


def test_with_drag_the_baseball_lands_where_scipy_says():
    def rates(t, y):
        drag = 0.0062 * math.hypot(y[2], y[3])
        return [y[2], y[3], -drag * y[2], -9.81 - drag * y[3]]

    start = [0, 0, 45 * math.cos(ANGLE), 45 * math.sin(ANGLE)]
    found = solve_ivp(rates, (0, 9), start, "DOP853", events=lambda t, y: y[1], rtol=1e-11)
    wanted = {"model.clock": found.t_events[0][-1], "carry": found.y_events[0][-1][0]}
    expect(example("baseball"), wanted)


def test_the_baseball_lands_alike_after_going_back_from_the_end():
    simulation = qw.Simulation(example("baseball"))
    simulation.run_until()
    landed = simulation.statistics()
    simulation.step_back()
    simulation.seek(1)
    simulation.run_until()
    assert simulation.statistics() == landed


def test_the_tank_conserves_oil():
    found = once(example("tank-and-trucks"))
    pumped = 60 * found["Bay.busy.mean"] * 168
    assert 40 + pumped == approx(found["Refined.value.last"] + found["Tank.value.last"], rel=1e-9)
    assert found["Gate.wait.max"] > 0 and found["Bay.queue.max"] == 0


def test_predator_and_prey_keep_their_invariant_and_their_means():
    def invariant(hares, lynxes):
        return 0.025 * hares - 0.8 * math.log(hares) + 0.02 * lynxes - 0.5 * math.log(lynxes)

    model = example("predator-and-prey")
    found = once(model)
    last = found["Hares.value.last"], found["Lynxes.value.last"]
    assert invariant(*last) == approx(invariant(30, 6), rel=1e-7)
    cycle = [{"value": 30, "direction": "rising", "stop": True}]
    expect(
        model.with_value(("blocks", "Hares", "thresholds"), cycle),
        {"Hares.value.mean": 32, "Lynxes.value.mean": 25, "Lynxes.value.last": 6},
    )
