"""Rates by weekday, from generated logs whose first day is a Monday unless a test says not."""

import numpy as np
import pytest

import queuewright as qw
from queuewright.blocks.timetabled import timetable_of
from queuewright.fitting.rates import rate_table
from queuewright.kernel.week_text import read_days
from queuewright.model.building import build
from support.arrival_logs import CONSTANT, DAY, PEAKED, clocks, joined, poisson, saved, weekdays
from support.models import line, source


def every(weekday, weeks):
    return range(weekday, 7 * weeks, 7)


def table_of(times):
    return rate_table(clocks(times), "second", None, int(times[0] // DAY) % 7)


def by_day(rows):
    """The arrivals that a source with this timetable expects on each weekday."""
    model = qw.build(line(source(rate="T"), length=1), timetables={"T": {"rows": rows}})
    table = timetable_of(build(model).by_name["Source"])
    return np.diff([0, *(table.mean(1440 * day) * 1440 * day for day in range(1, 8))])


def busy_mondays(random, weeks=6):
    others = [day for day in weekdays(weeks) if day % 7]
    return joined(
        poisson(random, every(0, weeks), 160, shape=PEAKED),
        poisson(random, others, 100, shape=PEAKED),
        poisson(random, every(5, weeks), 50, (9, 12)),
    )


@pytest.mark.parametrize("skipped", [0, 3])
def test_a_log_gives_back_its_arrivals_for_each_kind_of_day(tmp_path, skipped):
    times = busy_mondays(np.random.default_rng(2))
    times = times[times >= skipped * DAY]
    result = qw.fit(saved(tmp_path, times), gaps=True, bootstrap=0)
    rows = result.to_json()["rate_table"]["timetable"]
    assert {row["days"] for row in rows} == {"Mon", "Tue-Fri", "Sat"}
    assert max(row["to"] for row in rows if row["days"] == "Sat") == "12:00"
    counts = np.bincount((times // DAY).astype(int))[skipped:]
    weekday = np.arange(skipped, skipped + len(counts)) % 7
    for days in ("Mon", "Tue-Fri", "Sat", "Sun"):
        wanted = counts[np.isin(weekday, read_days(days))].mean()
        assert by_day(rows)[read_days(days)[0]] == pytest.approx(wanted, rel=1e-5)
    assert f"gives {len(times):,} arrivals, and the data has {len(times):,}" in result.verdict
    assert not any("bunches" in warning for warning in result.warnings)


def test_a_steady_rate_that_differs_by_weekday_needs_the_table(tmp_path):
    random = np.random.default_rng(2)
    times = joined(poisson(random, 28, 100, (0, 24)), poisson(random, every(4, 4), 80, (0, 24)))
    assert "the weekdays differ" in qw.fit(saved(tmp_path, times), gaps=True, bootstrap=0).verdict


def test_the_small_hours_follow_their_evenings():
    nights = [day for day in range(35) if day % 7 in (4, 5)]
    times = poisson(np.random.default_rng(3), nights, 200, (22, 28))
    arrivals = by_day(table_of(times).timetable())
    assert arrivals == pytest.approx([0, 0, 0, 0, 200 / 3, 200, 400 / 3], rel=0.1)


@pytest.mark.parametrize(
    "name", ["two weeks", "three a day", "groups", "bursts", "closed at weekends"]
)
def test_days_that_are_alike_are_seldom_told_apart(name):
    tables = [table_of(CONSTANT[name](np.random.default_rng(seed))) for seed in range(40)]
    assert sum(table.weekdays_differ for table in tables) <= 1


def test_days_that_differ_at_random_are_not_taken_for_weekdays():
    def log(random):
        return joined(*(poisson(random, [day], random.uniform(40, 160)) for day in range(42)))

    assert (
        sum(table_of(log(np.random.default_rng(seed))).weekdays_differ for seed in range(40)) <= 1
    )


def test_the_report_prints_a_timetable_that_a_model_takes():
    table = table_of(busy_mondays(np.random.default_rng(4)))
    head = 'format = 1\n[run]\nlength = "1 week"\n[blocks.Exit]\ntype = "sink"\n'
    door = '[blocks.Door]\ntype = "source"\nto = "Exit"\n'
    model = qw.loads(head + door + "\n".join(table.source_lines()))
    assert qw.run(model)["Door.count"].estimate == pytest.approx(610, abs=4 * 610**0.5)
