"""The rate table, on generated logs."""

import re

import numpy as np
import pytest
from scipy import stats

import queuewright as qw
from queuewright.fitting.rates import rate_table, share_after
from queuewright.fitting.steadiness import LEVEL
from support.arrival_logs import (
    CONSTANT,
    DAY,
    HOUR,
    PEAKED,
    bunched,
    clocks,
    joined,
    poisson,
    saved,
    weekdays,
)
from support.fuzzing import SCALE


def with_ends(times, days):
    """Nobody can know of empty days before a log's first arrival, or after its last."""
    return joined(times, [12 * HOUR, (days - 1) * DAY + 12 * HOUR])


# Each log, and the days on which it was open.
LOGS = {
    "peaked": (lambda r: poisson(r, 10, 60, shape=PEAKED), 10),
    "two evening visitors": (
        lambda r: joined(poisson(r, 10, 60, shape=PEAKED), 3 * DAY + 21 * HOUR + np.array([5, 25])),
        10,
    ),
    "strays all night": (
        lambda r: joined(poisson(r, 20, 40, shape=PEAKED), poisson(r, 20, 1, (0, 24))),
        20,
    ),
    "three a day": (lambda r: with_ends(poisson(r, 100, 3), 100), 100),
    "one a day": (lambda r: with_ends(poisson(r, 300, 1), 300), 300),
    "bursts": (lambda r: with_ends(bunched(r, poisson(r, 30, 4), 15, 400), 30), 30),
    "a rush now and then": (lambda r: with_ends(bunched(r, poisson(r, 60, 1), 30, 1800), 60), 60),
    "closed at weekends": (lambda r: poisson(r, weekdays(3), 50, shape=PEAKED), 15),
    "sparse, closed at weekends": (lambda r: with_ends(poisson(r, weekdays(20), 3), 138), 100),
    "a holiday": (lambda r: poisson(r, [*range(10), *range(20, 40)], 12, shape=PEAKED), 30),
    "strays on closed days": (
        lambda r: joined(poisson(r, weekdays(3), 60, shape=PEAKED), poisson(r, [5, 6, 12, 13], 1)),
        15,
    ),
    "nights": (lambda r: poisson(r, weekdays(2), 60, (22, 30), PEAKED), 10),
    "a mistyped year": (lambda r: joined(poisson(r, 10, 60, shape=PEAKED), [3650.5 * DAY]), 10),
}


def a_day(rows, period):
    starts, rates = np.array(rows).T
    return rates @ np.diff(starts, append=period)


@pytest.mark.parametrize("name", LOGS)
def test_the_table_gives_back_the_arrivals_of_an_open_day(name):
    make, days = LOGS[name]
    for seed in range(20):
        times = make(np.random.default_rng(seed))
        table = rate_table(clocks(times), "second")
        assert a_day(table.rows(), table.period) == pytest.approx(len(times) / days, rel=0.03)


@pytest.mark.parametrize("name", LOGS)
def test_a_model_with_the_advised_table_has_the_datas_arrivals(name, tmp_path):
    make, days = LOGS[name]
    times = make(np.random.default_rng(1))
    result = qw.fit(saved(tmp_path, times), gaps=True, families="exponential", bootstrap=0)
    assert result.recommendation == "rate table"
    figures = re.search(r"gives ([\d.]+) arrivals a day, and the data has ([\d.]+)", result.verdict)
    assert list(map(float, figures.groups())) == pytest.approx([len(times) / days] * 2, rel=0.01)
    table = result.to_json()["rate_table"]
    # For 40,000 arrivals, whose standard error is 0.5%.
    simulated = round(40_000 * days / len(times))
    model = qw.loads(
        f'format = 1\n[run]\nlength = {1440 * simulated}\n[blocks.Out]\ntype = "sink"\n'
        f'[blocks.In]\ntype = "source"\nto = "Out"\n'
        f"rate = {table['rate']}\nperiod = {table['period']}"
    )
    assert qw.run(model)["In.count"].estimate / simulated == pytest.approx(
        len(times) / days, rel=0.03
    )


@pytest.mark.parametrize(("rush", "days"), [(300, 10), (1500, 30), (150, 5)])
def test_one_huge_day_does_not_close_the_others(rush, days):
    for seed in range(20):
        random = np.random.default_rng(seed)
        times = joined(poisson(random, days, 10), poisson(random, [2], rush))
        table = rate_table(clocks(times), "second")
        assert a_day(table.rows(), table.period) == pytest.approx(len(times) / days, rel=0.03)


def test_the_strays_of_closed_days_are_counted_out_loud(tmp_path):
    open_days = poisson(np.random.default_rng(1), weekdays(3), 60, shape=PEAKED)
    times = joined(open_days, np.array([5.5, 6.5, 12.5]) * DAY)
    result = qw.fit(saved(tmp_path, times), gaps=True, families="exponential", bootstrap=0)
    (said,) = (warning for warning in result.warnings if "closed" in warning)
    assert said.startswith("4 days were taken as closed.")
    assert said.endswith("It includes 3 arrivals on closed days.")


@pytest.mark.parametrize("name", CONSTANT)
def test_a_constant_rate_is_called_changing_no_more_often_than_the_level(name):
    logs = 400 * SCALE
    tables = (
        rate_table(clocks(CONSTANT[name](np.random.default_rng(s))), "second") for s in range(logs)
    )
    chances = np.array([table.p for table in tables])
    assert np.sum(chances < LEVEL) <= stats.binom.ppf(0.99, logs, LEVEL)
    assert np.mean(chances < 0.1) <= 0.1


@pytest.mark.parametrize(("days", "each"), [(1, 400), (10, 60), (100, 3)])
def test_a_changing_rate_is_noticed(days, each):
    logs = (poisson(np.random.default_rng(seed), days, each, shape=PEAKED) for seed in range(50))
    assert sum(rate_table(clocks(times), "second").varies for times in logs) >= 48


def evenly(counts, start=9, day=0):
    hours = [start + hour + (np.arange(count) + 0.5) / count for hour, count in enumerate(counts)]
    return 60 * np.concatenate(hours) + 1440 * day + 0.001


def test_rates_are_averaged_over_days_and_zero_when_closed():
    days = [evenly([30, 60, 120, 60, 30, 6]), evenly([30, 60, 240, 60, 30, 6], day=1)]
    table = rate_table([days], "minute")
    assert (table.varies, table.period) == (True, 1440)
    expected = [[0, 0], [540, 0.5], [600, 1], [660, 3], [720, 1], [780, 0.5], [840, 0.1], [900, 0]]
    assert table.rows() == expected


def test_a_short_sitting_counts_only_the_time_watched():
    table = rate_table([[np.arange(603.25, 688, 0.5)]], "minute")
    assert table.rows() == [[0, 0], [603, 2], [688, 0]]
    assert not table.varies


def test_visits_at_different_hours_are_not_averaged_with_the_unwatched(tmp_path):
    visits = [evenly([60], 7), evenly([240], 16, 1), evenly([60], 7, 8), evenly([240], 16, 30)]
    assert rate_table([visits], "minute").rows() == [
        [0, 0],
        [420, 1],
        [480, 0],
        [960, 4],
        [1020, 0],
    ]
    path = saved(tmp_path, 60 * np.concatenate(visits))
    result = qw.fit(path, gaps=True, bootstrap=0)
    assert (
        "In the time watched the table gives 600 arrivals, and the data has 600." in result.verdict
    )
    assert "use watched='days'" in result.warnings[0]
    whole = qw.fit(path, gaps=True, bootstrap=0, watched="days").to_json()["rate_table"]
    assert a_day(whole["rate"], 1440) == pytest.approx(150, rel=1e-3)


def test_days_that_a_log_starts_and_ends_in_count_in_part():
    days = [evenly([60, 120], 11), evenly([30, 30, 60, 120], day=1), evenly([30, 30], day=2)]
    rows = rate_table([days], "minute").rows()
    assert np.array(rows) == pytest.approx(
        np.array([[0, 0], [540, 0.5], [660, 1], [720, 2], [780, 0]]), 0.02
    )


def test_a_constant_rate_keeps_its_opening_hours(tmp_path):
    times = with_ends(poisson(np.random.default_rng(4), 100, 3), 100)
    result = qw.fit(saved(tmp_path, times), gaps=True, bootstrap=0)
    assert "the rate is constant from 09:00 to 17:00" in result.verdict
    table = result.to_json()["rate_table"]
    assert table["rate"] == [[0, 0], [540, pytest.approx(len(times) / 48_000, 1e-5)], [1020, 0]]
    assert not table["changes"]


@pytest.mark.parametrize("tick", [60, 900, 3600])
def test_a_coarse_clock_makes_no_peaks(tick):
    logs = (
        poisson(np.random.default_rng(seed), 5, 200, (9, 12)) // tick * tick for seed in range(50)
    )
    tables = [rate_table(clocks(times), "second") for times in logs]
    assert sum(table.varies for table in tables) <= 1
    assert tables[0].hours.tolist() == [[9 * HOUR, 12 * HOUR]]


def test_stopwatches_that_ran_for_different_times_have_one_rate():
    random = np.random.default_rng(5)
    runs = [[np.sort(random.uniform(0, length, 2 * length))] for length in (30, 45, 60, 120)]
    table = rate_table(runs)
    assert (table.varies, table.period) == (False, None)
    assert table.rows()[0][1] == pytest.approx(2, rel=0.03)


def test_a_trend_over_months_has_no_period():
    days = np.sort(np.floor(360 * np.sqrt(np.random.default_rng(6).random(300))))
    table = rate_table([[days]], "day")
    assert (table.varies, table.period) == (True, None)
    assert a_day(table.rows(), table.rows()[-1][0]) == pytest.approx(300, rel=0.01)


def test_the_share_of_arrivals_after_a_time():
    rows = [[0, 0], [540, 1], [600, 3], [660, 0]]
    assert [share_after(rows, 1440, time) for time in (480, 600, 630, 1440)] == [1, 0.75, 0.375, 0]


def test_whole_numbers_in_a_source_s_keys_have_no_decimal_point():
    table = rate_table(clocks(poisson(np.random.default_rng(1), 10, 60, shape=PEAKED)), "second")
    assert str(table.keys()["rate"]).startswith("[[0, 0], [32400, ")
