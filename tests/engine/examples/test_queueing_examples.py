"""The queueing examples, against what theory says of them."""

import pytest

import queuewright as qw
from support.models import EXAMPLES, agrees, once


def example(name):
    return qw.load(EXAMPLES / f"{name}.qwm")


def test_the_call_centre_gets_the_calls_that_its_rates_promise():
    customers = 60 * 0.7 + 120 * 1.2 + 180 * 0.9 + 120 * 1.1 + 120 * 0.5
    members = 60 * 0.2 + 120 * 0.4 + 300 * 0.3 + 120 * 0.2
    agrees(example("call-centre"), {"Customers.count": customers, "Members.count": members})


def test_the_call_centre_accounts_for_every_call():
    found = once(example("call-centre"))
    calls = found["Customers.count"] + found["Members.count"]
    assert calls == found["Answered.count"] + found["Lost.count"] + found["model.contents.last"]
    retries = found["Ring_later.time.count"]
    assert found["Agents.arrived"] == calls + retries > calls
    assert found["Agents.wait.by.Member.mean"] < found["Agents.wait.by.Customer.mean"]


def test_callers_hang_up_at_the_rate_of_their_patience():
    # With exponential patience, each minute spent in line ends a call with the same chance.
    results = qw.run(example("call-centre"))
    minutes_in_line = 600 * results["Agents.queue.mean"].estimate
    assert results["Agents.reneged"].estimate == pytest.approx(minutes_in_line / 4, rel=0.1)


def test_the_emergency_department_loses_no_work_to_interruptions():
    treatment = 0.15 * 38 + 0.35 * 28 + 0.5 * 18
    # Pollaczek and Khinchine. The order of triage does not depend on its length, so it holds.
    triage_wait = 0.1 * (5**2 + 1.5) / (2 * (1 - 0.5))
    exact = {"Doctors.utilization": 0.1 * treatment / 3, "Triage.wait.mean": triage_wait}
    agrees(example("emergency-department"), exact)


def test_critical_cases_wait_least_for_a_doctor():
    found = once(example("emergency-department"))
    assert found["Get_doctor.wait.by.Critical.mean"] < found["Get_doctor.wait.by.Minor.mean"] / 10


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
