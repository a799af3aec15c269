import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from queuewright.kernel.clock import Clock
from queuewright.kernel.collectors import Level, Tally
from queuewright.kernel.series import Series


def tally_of(values):
    tally = Tally(Clock())
    for value in values:
        tally.observe(float(value))
    return tally


@given(st.lists(st.floats(-1e12, 1e12, allow_subnormal=False), min_size=1, max_size=150))
def test_quantiles_are_within_one_per_cent(values):
    tally = tally_of(values)
    for percent in (50, 90, 95, 99):
        exact = sorted(values)[-(-percent * len(values) // 100) - 1]
        assert tally.read(f"p{percent}") == pytest.approx(exact, rel=0.01, abs=0)


def test_quantiles_of_small_whole_numbers_are_whole():
    tally = tally_of(range(1, 101))
    assert (tally.read("p50"), tally.read("p90")) == (50, 90)


def test_moments_stay_accurate_far_from_zero():
    values = 1e9 + np.random.default_rng(1).normal(size=500)
    tally = tally_of(values)
    assert tally.read("sd") == pytest.approx(values.std(ddof=1))
    assert tally.read("mean") == pytest.approx(values.mean())
    assert (tally.read("min"), tally.read("max")) == (values.min(), values.max())


def test_a_mean_of_nothing_is_missing():
    assert math.isnan(tally_of([]).read("mean"))
    assert math.isnan(tally_of([3]).read("sd"))
    assert math.isnan(Level(Clock()).read("mean"))


def test_a_level_ignores_values_that_last_no_time():
    clock = Clock()
    level = Level(clock)
    for time, value in [(0, 2), (1, 99), (1, 4), (4, 50)]:
        clock.now = float(time)
        level.set(float(value))
    assert [level.read(s) for s in ("mean", "min", "max", "last")] == [3.5, 2, 4, 50]


def test_a_long_series_is_thinned_but_keeps_its_peaks():
    series = Series()
    for time in range(50_000):
        series.add(float(time), {777: 100.0, 31_000: -5.0}.get(time, float(time % 7)))
    times, values = series.points()
    assert len(times) < 4100
    assert times == sorted(times)
    assert (times[values.index(100)], times[values.index(-5)]) == (777, 31_000)


def test_a_thinned_sawtooth_keeps_its_slopes_and_its_jumps():
    series = Series()
    for time in range(5000):
        series.add(time / 5000, float(time % 2))
    for start in range(1, 2000):
        series.add(start * 100.0, 9.0)
        series.add(start * 100.0 + 100, 2.0)
    series.add(200_000.0, 7.0)
    series.add(900_000.0, 0.0)
    assert np.interp(600_000, *series.points()) == pytest.approx(3)
