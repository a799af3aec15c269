"""Named timetables: weeks of shifts and of rates. Times are in hours unless a test says not."""

import math
import pickle
from datetime import date, datetime, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuewright as qw
from queuewright.blocks.timetabled import timetable_of
from queuewright.control.retuning import set_parameter
from queuewright.model.building import Replicator, build
from queuewright.model.checks import check
from queuewright.theory.solve import solve
from support.models import agrees, errors, expect, line, once, source, station


def row(start, end, value=1, **keys):
    return {"from": start, "to": end, "value": value, **keys}


def weekly(model, unit="hour", start=None, **tables):
    tables = {n: {"rows": t} if isinstance(t, list) else t for n, t in tables.items()}
    model = model.with_value(("timetables",), tables).with_value(("time_unit",), unit)
    return model.with_value(("run", "start"), start)


def staffed(table, schedule="Week", times=(0,), length=168, parameters=None, **rest):
    blocks = source(times=list(times)), station(service=1, schedule=schedule)
    return weekly(line(*blocks, length=length, parameters=parameters), Week=table, **rest)


def cursor(model, block="Station"):
    return timetable_of(build(model).by_name[block])


def steps(table, count):
    found = []
    for _ in range(count):
        found.append((table.value(), table.paid(), table.on_break(), table.end()))
        if table.end() < math.inf:
            table.advance()
    return found


def test_rows_add_up_and_a_break_is_paid():
    rows = [row("07:00", "15:00", 3, breaks=["11:00-11:30"]), row("14:00", "22:00", 2, pay=1.5)]
    assert steps(cursor(staffed(rows)), 7) == [
        (0, 0, 0, 7),
        (3, 3, 0, 11),
        (0, 3, 3, 11.5),
        (3, 3, 0, 14),
        (5, 6, 0, 15),
        (2, 3, 0, 22),
        (0, 0, 0, 31),
    ]


def test_a_step_ends_where_only_the_pay_changes_and_not_where_nothing_does():
    rows = [row("06:00", "14:00"), row("14:00", "22:00"), row("22:00", "06:00", pay=2)]
    assert steps(cursor(staffed(rows)), 3) == [(1, 2, 0, 6), (1, 1, 0, 22), (1, 2, 0, 30)]


def test_a_night_belongs_to_the_day_on_which_it_starts_even_before_the_run():
    table = cursor(staffed([row("22:00", "07:00", days="Sun", breaks=["02:00-03:00"])]))
    assert [(value, end) for value, _, _, end in steps(table, 5)] == [
        (1, 2),
        (0, 3),
        (1, 7),
        (0, 166),
        (1, 170),
    ]


@pytest.mark.parametrize(
    ("days", "hours"),
    [("Mon-Fri", 5), ("sat, Sunday", 2), ("Fri-Mon", 4), (["Tue", "Thu-Sat"], 4), ("Wed", 1)],
)
def test_days(days, hours):
    model = staffed([row(time(9), "10:00", days=days)], times=[500])
    expect(model, {"Station.present.mean": hours / 168})


def test_one_that_never_changes_has_no_end():
    assert steps(cursor(staffed([{"value": 2}])), 1) == [(2, 2, 0, math.inf)]


def test_no_row_starts_on_a_closed_date_but_the_night_before_runs_into_it():
    table = {"rows": [row("22:00", "06:00")], "closed": [date(2027, 3, 7), "2027-03-09"]}
    model = staffed(table, start=datetime(2027, 3, 6, 12))  # a Saturday
    assert [(value, end) for value, _, _, end in steps(cursor(model), 5)] == [
        (0, 10),
        (1, 18),
        (0, 58),
        (1, 66),
        (0, 106),
    ]


def test_a_closed_date_years_ahead_is_the_next_change():
    table = {"rows": [{"value": 1}], "closed": [date(2030, 1, 1)]}
    hours = 24 * (date(2030, 1, 1) - date(2027, 3, 1)).days
    found = steps(cursor(staffed(table, start=datetime(2027, 3, 1))), 3)
    assert [(value, end) for value, _, _, end in found] == [
        (1, hours),
        (0, hours + 24),
        (1, math.inf),
    ]


def test_times_are_exact_after_years_in_an_awkward_unit():
    table = cursor(staffed([row("08:20", "16:00")], unit="day"))
    for _ in range(2 * 7000):
        table.advance()
    assert table.end() == (7000 * 86400 + 30000) / 86400


quarters = st.integers(0, 95)
some_rows = st.tuples(st.sets(st.integers(0, 6), min_size=1), quarters, quarters, st.integers(1, 3))


@settings(max_examples=60, deadline=None)
@given(
    st.lists(some_rows, min_size=1, max_size=4), st.sets(st.integers(-2, 22)), st.integers(0, 167)
)
def test_the_cursor_agrees_with_counting_each_quarter_of_an_hour(rows, closed, hour):
    counts = [0] * (96 * 31)
    for days, first, last, value in rows:
        for day in (day for day in range(-1, 29) if day % 7 in days and day not in closed):
            for quarter in range(first, last if last > first else last + 96):
                if day * 96 + quarter >= 0:
                    counts[day * 96 + quarter] += value
    counts = counts[4 * hour :][: 96 * 21]
    names, monday = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"], date(2027, 3, 1).toordinal()
    table = {
        "rows": [
            row(*(time(q // 4, q % 4 * 15) for q in ends), value, days=[names[d] for d in days])
            for days, *ends, value in rows
        ],
        "closed": [date.fromordinal(monday + day) for day in closed],
    }
    model = staffed(table, start=datetime(2027, 3, 1 + hour // 24, hour % 24))
    walker = cursor(model)
    for quarter, count in enumerate(counts):
        while walker.end() <= quarter / 4:
            walker.advance()
        assert walker.value() == count == walker.value_at(quarter / 4 + 0.1)
    assert walker.mean(len(counts) / 4) == pytest.approx(sum(counts) / len(counts))
    for quarter in [q for q, count in enumerate(counts) if count][-1:]:
        area = (sum(counts[:quarter]) + counts[quarter] / 2) / 4
        assert cursor(model).reach(0.0, area) == pytest.approx((quarter + 0.5) / 4)
        sought = cursor(model)
        sought.seek(quarter / 4)
        assert sought.value() == counts[quarter]


def test_work_that_comes_at_night_waits_for_the_morning():
    model = staffed([row("08:00", "16:00", days="Mon-Fri")], times=[2, 4 * 24 + 17], length=200)
    expect(model, {"Station.wait.min": 6, "Station.wait.max": 7 + 48 + 8})


def arrivals(rows, **run):
    return weekly(line(source(rate="Week"), **run), Week=rows)


def test_a_source_brings_the_area_under_its_timetable():
    rows = [row("08:00", "18:00", 3, days="Mon-Fri"), row("12:00", "13:00", 6)]
    agrees(arrivals(rows, length=336, replications=30), {"Source.count": 2 * (150 + 42)})


def test_a_rate_so_low_that_weeks_pass_is_drawn_at_once():
    model = arrivals([row("08:00", "09:00", 1e-9, days="Mon")], length=168e11, replications=30)
    agrees(model, {"Source.count": 100})


def test_a_rate_that_is_0_through_the_run_is_pointed_out():
    (problem,) = check(arrivals([row("08:00", "09:00", days="Tue")], length=24))
    assert str(problem) == "Source, rate: Week is 0 all through the run."


@pytest.mark.parametrize("written", ["Other", "'Other'", "'Other' if 2 > 1 else 'Week'"])
def test_a_parameter_can_hold_the_name(written):
    model = staffed([{"value": 1}], "roster", parameters={"roster": "Week"}, Other=[{"value": 4}])
    assert qw.run(model)["Station.present.mean"].estimate == 1
    assert qw.run(model, parameters={"roster": written})["Station.present.mean"].estimate == 4


def test_parameters_reach_a_timetable_in_mid_run():
    parameters = {"roster": "Week", "few": 1, "many": 4}
    model = staffed([{"value": "few"}], "roster", parameters=parameters, Other=[{"value": "many"}])
    run = build(model)
    for hour, (name, value) in enumerate([("few", 2), ("roster", "Other"), ("many", 7)], 1):
        run.complete(10 * hour)
        set_parameter(run, name, value)
    run.complete(40)
    assert run.by_name["Station"].pool.present.read("mean") == pytest.approx((1 + 2 + 4 + 7) / 4)


def test_it_is_rewound_and_reset_with_the_run():
    table = {"rows": [row("08:00", "16:00")], "closed": [date(2027, 3, 9)]}
    model = staffed(table, times=[190], length=400, start=datetime(2027, 3, 1))
    assert once(model)["Station.wait.mean"] == 34
    replicator = Replicator(model)
    for replication in range(2):
        table = timetable_of(replicator.start(replication).by_name["Station"])
        assert steps(pickle.loads(pickle.dumps(table)), 30) == steps(cursor(model), 30)
        steps(table, 30)


def test_theory_gives_the_load_on_average_and_at_the_peak():
    model = line(source(rate="Calls"), station(service=0.5, schedule="Staff"), length=168)
    calls = [row("08:00", "16:00", 2), row("12:00", "13:00", 4, days="Wed")]
    model = weekly(model, Calls=calls, Staff=[row("08:00", "16:00", 2)])
    solution = solve(model)
    peak = solution.peaks["Station"]
    assert solution.loads["Station"] == pytest.approx(0.5 * (112 + 4) / 112)
    assert (peak.load, peak.time, peak.queue) == pytest.approx((1.5, 60, 2))
    assert not any(value.exact for name, value in solution.statistics.items() if "wait" in name)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"to": "25:00"}, 'rows[2].to: "25:00" is not a time of day.'),
        ({"from": "7"}, 'rows[2].from: "7" is not a time of day.'),
        ({"from": 7}, "rows[2].from: must be a time of day in quotes"),
        ({"from": "24:00"}, "rows[2].from: nothing can start at 24:00."),
        ({"days": "Mon-Fry"}, 'rows[2].days: "Fry" is not a day. Did you mean Friday?'),
        ({"days": []}, "rows[2].days: must name days"),
        ({"breaks": ["15:45-16:15"]}, "rows[2].breaks: the break 15:45-16:15 is outside its shift"),
        ({"breaks": ["12:00-11:00"]}, "rows[2].breaks: the break 12:00-11:00 is outside its shift"),
        ({"breaks": ["12:00-12:00"]}, "rows[2].breaks: the break 12:00-12:00 has no length."),
        ({"breaks": ["9:00-11:00", "10:00-12:00"]}, "rows[2].breaks: the breaks 09:00-11:00 and"),
        ({"breaks": ["noon"]}, "rows[2].breaks: must be a list of spans"),
        ({"value": 1.5}, "rows[2].value: is 1.5, and a head count must be a whole number."),
        ({"value": -1}, "rows[2].value: is -1, and cannot be negative."),
        ({"value": "uniform(1, 2)"}, "rows[2].value: must be known before the run"),
        ({"value": "erly"}, "rows[2].value: Nothing is called erly."),
        ({"pay": True}, "rows[2].pay: must be a number"),
        ({"brakes": []}, "rows[2].brakes: there is no such key. Did you mean breaks?"),
    ],
)
def test_a_mistake_in_a_row_is_told_once_with_its_place(keys, message):
    found = errors(staffed([row("08:00", "16:00"), row("08:00", "16:00") | keys]))
    assert found.startswith(f"timetables, Week.{message}") and "\n" not in found


@pytest.mark.parametrize(
    ("table", "schedule", "message"),
    [
        ({"rows": [], "closed": [date(2027, 3, 8)]}, "Week", "Week.closed: the run has no dates"),
        ({"rows": [], "closed": ["8 March"]}, "Week", 'Week.closed: "8 March" is not a date.'),
        ({"rows": [{}]}, "Week", "Week.rows[1].value: this is missing."),
        ({"rows": [3]}, "Week", "Week.rows[1]: must be a table"),
        ({"rows": 3}, "Week", "Week.rows: must be a list of rows"),
        (3, "Week", "timetables, Week: must be a table"),
        ([], "Week", "Station, schedule: nobody is ever on shift in Week."),
        ([], "Weak", "Station, schedule: there is no timetable named Weak. Did you mean Week?"),
        ([], "n", "Station, schedule: must name a timetable, and n does not."),
        ([], "text", "Station, schedule: text is Summer, and no timetable has that name."),
    ],
)
def test_other_mistakes(table, schedule, message):
    assert message in errors(staffed(table, schedule, parameters={"n": 2, "text": "'Summer'"}))


def test_a_period_has_no_effect_on_a_weekly_timetable():
    model = staffed([{"value": 1}]).with_value(("blocks", "Station", "period"), 8)
    assert list(map(str, check(model))) == [
        "Station, period: has no effect with a weekly timetable."
    ]
