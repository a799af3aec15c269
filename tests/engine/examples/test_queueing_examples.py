"""The queueing examples, against what theory says of them."""

import pytest

import queuewright as qw
from support.models import EXAMPLES, agrees, once


def example(name):
    return qw.load(EXAMPLES / f"{name}.qwm")


def test_the_call_centre_gets_the_calls_that_its_rates_promise():
    calls = {"Buyers.count": 4 * 30 + 4 * 60 + 2 * 30, "Owners.count": 4 * 54 + 6 * 24}
    agrees(example("call-centre"), calls)


def test_the_call_centre_accounts_for_every_call():
    found = once(example("call-centre"))
    calls = found["Buyers.count"] + found["Owners.count"]
    assert calls == found["Answered.count"] + found["Lost.count"] + found["model.contents.last"]


def test_callers_hang_up_at_the_rate_of_their_patience():
    # With exponential patience, each minute spent in line ends a call with the same chance.
    results = qw.run(example("call-centre"), replications=40)
    in_line = sum(results[f"{name}.queue.mean"].estimate for name in ("Sales", "Support"))
    assert results["Lost.count"].estimate == pytest.approx(600 * in_line / 4, rel=0.1)


def test_the_emergency_department_loses_no_work_and_pays_its_roster():
    week = 7 * (8 * 3 + 3 * 7 + 9 * 9 + 4 * 6) + 12
    busy = week * (15 + 0.3 * 10) / (7 * 24 * 60)
    model = example("emergency-department")
    agrees(model, {"Arrivals.count": 2 * week, "Clinicians.busy.mean": busy})
    assert once(model)["Doctors.cost.total"] == pytest.approx(14 * 2 * (16 + 8 * 1.5) * 80)


def test_a_twilight_doctor_costs_a_shift_a_day_and_shortens_the_wait():
    model = example("emergency-department")
    level, more = (qw.run(model, parameters={"Doctors.schedule": n}) for n in ("Level", "Twilight"))
    extra = more["Doctors.cost.total"].estimate - level["Doctors.cost.total"].estimate
    assert extra == pytest.approx(14 * 8 * 80)
    before, after = level["Assessment.within_target"], more["Assessment.within_target"]
    assert after.estimate - before.estimate > after.half_width + before.half_width


def test_the_production_line_lies_between_its_bounds():
    def output(buffer):
        model = example("production-line")
        return qw.run(model, parameters={"buffer": buffer})["parts_an_hour"].estimate

    rigid = 60 / (1 + 5 / 50 + 6 / 30 + 4 / 40)  # every stop halts the whole line
    bottleneck = 60 / (1 + 6 / 30)  # the lathe, never starved or blocked
    none, some, endless = output(0), output(4), output(10_000)
    assert none == pytest.approx(rigid, rel=0.03)
    assert endless == pytest.approx(bottleneck, rel=0.03)
    assert none < some < endless
