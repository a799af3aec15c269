"""The work of each hour against the staff. Times are in hours."""

from datetime import datetime

import pytest

import queuewright as qw
from queuewright.theory.workload import workloads
from support.models import branch, delay, line, release, resource, seize, source, station

HOUR = 3600
DAY_SHIFT = [{"from": "08:00", "to": "16:00", "value": 2, "breaks": ["12:00-12:30"]}]


def loads(model, **rows):
    weeks = {name: {"rows": one} for name, one in rows.items()}
    return {one.name: one for one in workloads(qw.build(model, time_unit="hour", timetables=weeks))}


def test_a_break_and_an_early_start_are_gaps():
    model = line(source(rate="Calls"), station(service="exponential(0.25)", schedule="Days"))
    calls = [{"days": "Tue", "from": "07:30", "to": "14:00", "value": 6}]
    load = loads(model, Calls=calls, Days=DAY_SHIFT)["Station"]
    assert load.work[24 + 6 : 24 + 9] == pytest.approx([0, 0.75, 1.5])
    assert load.gaps() == [(31 * HOUR, 32 * HOUR), (36 * HOUR, 36.5 * HOUR)]
    assert not load.is_partial


def test_work_comes_late_behind_a_delay_and_again_after_rework():
    again = branch(to=[{"block": "Station", "probability": 0.5}, {"block": "Exit"}])
    model = line(source(rate="Calls"), delay(duration=3), station(service=0.001), again)
    calls = [{"days": "Sun", "from": "22:00", "to": "24:00", "value": 1000}]
    load = loads(model, Calls=calls)["Station"]
    assert load.work[:4] == pytest.approx([0, 2, 2, 0], abs=0.01)


def test_a_resource_has_the_work_of_all_who_hold_it_whatever_is_wrong_with_its_roster():
    steps = seize(take={"Nurses": 2}), delay(duration=0.5), station(service=0.25), release()
    model = line(source(interarrival=1, batch=3), *steps)
    model = qw.build(model, blocks={"Nurses": resource(schedule="Days")})
    found = loads(model, Days=[])
    assert found["Nurses"].work == pytest.approx([3 * 2 * 0.75] * 168)
    assert found["Nurses"].gaps() == [(0, 168 * HOUR)] and found["Station"].gaps() == []


def test_lists_of_steps_are_laid_on_the_week_from_the_start():
    desk = station(service=1, schedule=[[0, 1], [2, 0]], period=24)
    model = line(source(rate=[[0, 1], [3, 0]], period=24), desk, start=datetime(2027, 3, 3, 23))
    assert loads(model)["Station"].gaps() == [
        ((24 * d + 1) * HOUR, (24 * d + 2) * HOUR) for d in range(7)
    ]


def test_arrivals_with_no_rate_are_said_to_be_missing():
    model = line(source(interarrival=2), station(service=1))
    model = qw.build(model, blocks={"Extra": source(times=[1, 2], to="Station")})
    assert loads(model)["Station"].is_partial


def test_a_team_has_the_work_that_only_its_members_can_do():
    def task(time, **needs):
        return station(servers="inf", service=time, needs=needs)

    tasks = task(0.5, Sales=1), task(0.25, Support=2), task(0.125, Ann=1)
    staff = {
        "Ann": resource(schedule="Days"),
        "Bob": resource(),
        "Cat": resource(capacity=3),
        "Sales": {"type": "team", "members": ["Ann", "Bob"]},
        "Support": {"type": "team", "members": ["Bob", "Cat"]},
    }
    found = loads(qw.build(line(source(interarrival=0.5), *tasks), blocks=staff), Days=DAY_SHIFT)
    everyone = next(name for name in found if "+" in name)
    wanted = {"Ann": 0.25, "Sales": 1.25, "Support": 1, everyone: 2.25}
    assert {name: load.work[50] for name, load in found.items()} == pytest.approx(wanted)
    assert found["Sales"].gaps()[:2] == [(0, 8 * HOUR), (12 * HOUR, 12.5 * HOUR)]
    assert found[everyone].on_shift()[1].max() == 6
