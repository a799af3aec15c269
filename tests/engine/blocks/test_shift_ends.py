"""Work at the end of a shift, kinds of stop, and costs. The numbers are worked out by hand."""

from datetime import datetime
from math import inf

import pytest

import queuewright as qw
from support.models import (
    delay,
    expect,
    inventory,
    line,
    network,
    release,
    resource,
    seize,
    sink,
    source,
    station,
)

BREAK = [[0, 1], [4, 0], [7, 1]]
PAUSE, HAND_OVER = ({"schedule": BREAK, "shift_end": end} for end in ("pause", "hand_over"))


def mill(times, length=20, door=None, **keys):
    return line(source(times=times, **door or {}), station(**keys), length=length)


@pytest.mark.parametrize("keys", [PAUSE, HAND_OVER])
def test_work_waits_for_the_next_shift_and_the_server_is_not_present(keys):
    wanted = {"Exit.time.mean": 9, "Station.service.mean": 6, "Station.utilization": 6 / 17}
    expect(mill([0], service=6, **keys), wanted | {"Station.wait.count": 1})


@pytest.mark.parametrize("keys", [PAUSE, HAND_OVER])
def test_work_that_ends_with_the_shift_is_complete(keys):
    expect(mill([1, 2], service=3, **keys), {"Exit.time.min": 3, "Exit.time.max": 8})


def test_a_paused_entity_keeps_its_server_and_one_handed_over_takes_the_next_that_is_free():
    keys = {"service": "trace([5, 10, 1])", "schedule": [[0, 2], [4, 1], [12, 2]]}
    expect(mill([0, 0, 1], shift_end="pause", **keys), {"Exit.time.max": 18, "Station.wait.max": 4})
    expect(
        mill([0, 0, 1], shift_end="hand_over", **keys),
        {"Exit.time.max": 11, "Station.wait.max": 10},
    )


@pytest.mark.parametrize("discipline", ["fifo", "lifo"])
def test_work_that_is_handed_over_goes_to_the_front_even_of_a_full_line(discipline):
    keys = {"service": 5, "queue_capacity": 1, "discipline": discipline, **HAND_OVER}
    expect(mill([0, 1], **keys), {"Exit.time.min": 8, "Station.rejected": 0})


def test_a_repair_goes_on_during_a_pause_and_the_work_waits_for_both():
    for down, done in (2, 10), (6, 12):
        failures = {"up": "trace([3, 99])", "down": down}
        expect(mill([0], service=6, failures=failures, **PAUSE), {"Exit.time.mean": done})


def test_time_at_work_stands_still_during_a_pause():
    failures = {"up": 5, "down": 1, "by": "busy"}
    expect(mill([0], service=6, failures=failures, **PAUSE), {"Exit.time.mean": 10})


def test_a_paused_entity_is_preempted_only_when_its_server_is_back():
    keys = {"discipline": "priority", "priority": "-entity.id", "preempt": "resume", **PAUSE}
    model = mill([0, 5], service="trace([6, 1])", **keys)
    expect(model, {"Station.wait.max": 2, "Exit.time.max": 10})


@pytest.mark.parametrize(("keys", "done"), [(PAUSE, 10), (HAND_OVER, 12)])
def test_a_set_up_is_paused_but_is_lost_in_a_hand_over(keys, done):
    """The second's set-up of 4 starts at 2."""
    door = {"set": ["entity.type = trace(['A', 'B'])"]}
    expect(
        mill([0, 0], door=door, service="trace([2, 1])", setup=4, **keys), {"Exit.time.max": done}
    )


def test_a_blocked_server_whose_shift_ends_is_not_present_and_its_entity_can_leave():
    first = station(service=1, schedule=[[0, 1], [4, 0]], shift_end="pause")
    second = station(service=8, queue_capacity=0, when_full="block")
    model = line(source(times=[0, 0]), first, second, length=20)
    expect(model, {"Station.present.mean": 4 / 20, "Exit.time.max": 17})


def held(keys, inside):
    blocks = {"Nurse": resource(**keys), "Door": source(times=[0], to="Ask")}
    blocks |= {"Ask": seize(take={"Nurse": 1}, to=next(iter(inside))), **inside}
    return network(blocks | {"Free": release(to="Exit"), "Exit": sink()}, length=20)


@pytest.mark.parametrize("keys", [PAUSE, HAND_OVER])
def test_a_holders_delay_stands_still_while_its_unit_is_away(keys):
    model = held(keys, {"Care": delay(duration=6, to="Free")})
    expect(model, {"Exit.time.mean": 9, "Nurse.utilization": 6 / 17})


def test_a_unit_stays_with_a_holder_until_its_work_can_be_handed_over():
    inside = {"Scan": station(service=5, to="Care"), "Care": delay(duration=1, to="Free")}
    expect(held(HAND_OVER, inside), {"Exit.time.mean": 8, "Nurse.present.mean": 18 / 20})


def test_work_that_is_paused_for_good_is_told():
    (warning,) = qw.run(mill([0], service=6, schedule=BREAK[:2], shift_end="pause")).warnings
    assert "waits at Station for the next shift of its server" in str(warning)


def test_a_stop_comes_after_so_many_services_and_before_the_next():
    model = mill([0] * 5, service=1, failures={"up": 2, "down": 3, "by": "count"})
    expect(model, {"Exit.time.total": 1 + 2 + 6 + 7 + 11, "Station.failures": 2})


def test_a_unit_stops_after_so_many_uses():
    keys = {"failures": {"up": 1, "down": 3, "by": "count"}}
    model = held(keys, {"Care": delay(duration=1, to="Free")})
    expect(model.with_value(("blocks", "Door", "times"), [0, 0]), {"Ask.wait.max": 4})


def test_a_stop_that_comes_during_another_follows_it():
    kinds = [{"up": "trace([2, 99])", "down": 4}, {"up": "trace([3, 99])", "down": 2}]
    wanted = {"Exit.time.mean": 11, "Station.failures": 2, "Station.down.mean": 6 / 20}
    expect(mill([0], service=5, failures=kinds), wanted)


def test_wear_stands_still_during_another_kind_of_stop():
    kinds = [{"up": "trace([2, 99])", "down": 4}, {"up": 3, "down": 2, "by": "busy"}]
    expect(mill([0], 8, service=5, failures=kinds), {"Station.down.mean": 5 / 8})


PRICES = {"present": 1, "overtime": 100, "busy": 10_000, "use": 1_000_000}


def test_each_cost_is_counted_apart_and_the_model_adds_up_all_blocks():
    """17 on shift, 2 of overtime, 12 at work, and 2 services. A unit in stock costs 20."""
    model = mill([0, 8], service=6, schedule=BREAK, costs=PRICES)
    model = model.with_value(("blocks", "Shelf"), inventory(initial=1, costs={"holding": 1}))
    wanted = {"Station.cost.present": 17, "Station.cost.overtime": 200}
    expect(model, wanted | {"Station.cost.total": 2_120_217, "model.cost": 2_120_237})


def test_costs_start_again_after_the_warm_up():
    model = mill([0, 8], service=6, schedule=BREAK, costs=PRICES).with_value(("run", "warmup"), 5)
    expect(model, {"Station.cost.total": 13 + 100 + 70_000 + 1_000_000})


def rostered(model, *rows, **more):
    model = model.with_value(("time_unit",), "hour")
    return model.with_value(("timetables", "Rota"), {"rows": list(rows), **more})


def test_breaks_are_paid_at_the_shifts_rate_and_work_in_one_is_not_overtime():
    row = {"from": "08:00", "to": "16:00", "value": 2, "pay": 1.5, "breaks": ["12:00-13:00"]}
    model = mill([11.5, 15], 24, service=2, schedule="Rota", costs={"present": 10, "overtime": 7})
    expect(rostered(model, row), {"Station.cost.present": 240, "Station.cost.overtime": 7})


def test_work_is_paused_over_a_weekend_and_a_holiday():
    """Ten hours' work from Friday at 10:00: five that day, and five on Tuesday until 14:00."""
    row = {"days": "Mon-Fri", "from": "08:00", "to": "16:00", "value": 1, "breaks": ["12:00-13:00"]}
    model = mill([10], 120, service=10, schedule="Rota", shift_end="pause", costs={"present": 20})
    model = rostered(model, row, closed=[datetime(2027, 3, 8).date()])
    model = model.with_value(("run", "start"), datetime(2027, 3, 5))
    expect(model, {"Exit.time.mean": 100, "Station.utilization": 10 / 14, "model.cost": 320})


@pytest.mark.parametrize("unit", ["second", "minute", "hour", "day", "week"])
@pytest.mark.parametrize("shift_end", ["pause", "hand_over"])
def test_a_days_work_ends_with_the_shift_in_any_unit(unit, shift_end):
    keys = {"service": "20 min", "schedule": "Rota", "shift_end": shift_end}
    model = mill([0] * 25, **keys)
    model = rostered(model, {"from": "08:00", "to": "16:00", "value": 1})
    model = model.with_value(("time_unit",), unit).with_value(("run", "length"), "24 hours")
    expect(model, {"Exit.count": 24, "Station.queue.last": 1, "Station.wait.count": 24})


def test_staff_with_no_limit_cost_only_their_work():
    blocks = {"Temps": resource(capacity=inf, costs={"busy": 2, "use": 5})}
    blocks |= {"Door": source(times=[0, 0, 1], to="Job"), "Exit": sink()}
    blocks["Job"] = station(servers=inf, needs={"Temps": 1}, service=4, to="Exit")
    expect(network(blocks), {"model.cost": 3 * (8 + 5)})
