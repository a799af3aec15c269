import numpy as np
import pytest
from scipy import stats

from queuewright.charts.description import Chart
from queuewright.classroom.intervals.coverage import CORRELATION, LAB, WARM_UP
from queuewright.classroom.intervals.queue import Queue
from queuewright.errors import ModelError


def waits(replication, count):
    totals, _ = Queue(0.5, 1).waits(replication, range(count + 1))
    return np.diff(list(totals.values()))


def t_interval(values):
    ends = stats.t.interval(0.95, len(values) - 1, np.mean(values), stats.sem(values))
    return pytest.approx((np.mean(values), *ends))


def misses(started):
    """Counted from the charts, one for each method."""
    charts = [one for one in started.findings(started.steps) if isinstance(one, Chart)]
    return [len(one.series[1].x) for one in charts if one.x_label == "Interval"]


def test_the_first_customers_wait_as_theory_says():
    # The second waits if the first is still there, with chance 0.8 / 1.8, and then for a minute.
    queue = Queue(0.8, 1)
    runs = [queue.waits(number, [1, 2])[0] for number in range(1500)]
    assert {run[1] for run in runs} == {0}
    assert np.mean([run[2] for run in runs]) == pytest.approx(0.8 / 1.8, abs=0.07)


def test_warm_up_deletes_customers_from_the_same_runs():
    started = LAB.start(study=WARM_UP, customers=40, warmup=15, replications=3)
    runs = np.array([waits(number, 55) for number in (3, 4, 5)])
    cold, warm = started.experiments(2)[1].intervals
    assert cold == t_interval(runs[:, :40].mean(axis=1))
    assert warm == t_interval(runs[:, 15:].mean(axis=1))


def test_both_intervals_of_one_run_are_those_of_scipy():
    run = waits(0, 220)[20:]
    naive, batched = (
        LAB.start(study=CORRELATION, customers=200, warmup=20).experiments(1)[0].intervals
    )
    assert naive == t_interval(run)
    assert batched == t_interval(run.reshape(10, 20).mean(axis=1))


def test_an_empty_start_misses_far_more_often():
    started = LAB.start(
        study=WARM_UP, load=0.7, customers=10, warmup=80, replications=20, intervals=25
    )
    assert started.truth == pytest.approx(0.7 / 0.3)
    cold, warm = misses(started)
    assert cold >= 20
    assert warm <= 6


def test_waits_taken_as_independent_miss_as_often_as_their_correlation_implies():
    # At a load r of 0.5 a wait has variance 3, and n times the variance of a mean tends to
    # r (2 + 5r - 4r^2 + r^3) / (1 - r)^4 = 29.
    # The naive interval so covers with chance 2 Phi(1.96 sqrt(3 / 29)) - 1 = 0.47.
    naive, batched = misses(LAB.start(study=CORRELATION, customers=1000, intervals=60))
    assert stats.binomtest(naive, 60, 0.53).pvalue > 0.001
    assert batched <= 12


def test_any_step_can_be_asked_for_first_and_misses_are_those_that_leave_out_the_truth():
    values = {"customers": 20, "confidence": 60, "intervals": 20}
    jumped, walked = LAB.start(**values), LAB.start(**values)
    pages = [walked.findings(step) for step in range(21)]
    assert [jumped.findings(step) for step in (20, 3, 0)] == [pages[20], pages[3], pages[0]]
    covers, missed, *_ = next(one for one in pages[20] if isinstance(one, Chart)).series
    assert {low <= 1 <= high for low, high in zip(covers.low, covers.high, strict=True)} == {True}
    assert {low <= 1 <= high for low, high in zip(missed.low, missed.high, strict=True)} == {False}
    assert sorted(covers.x + missed.x) == list(range(1, 21))


@pytest.mark.parametrize(
    "values", [*LAB.presets.values(), {"study": WARM_UP, "warmup": 0, "customers": 10}]
)
def test_every_preset_starts(values):
    started = LAB.start(**values)
    assert "true mean wait" in started.findings(0)[0].text
    assert " of 1 missed" in started.findings(1)[0].text


@pytest.mark.parametrize(
    ("values", "control"),
    [
        ({"load": 1}, "load"),
        ({"replications": 1}, "replications"),
        ({"customers": 100_000}, "intervals"),
        ({"study": CORRELATION, "customers": 10, "batches": 11}, "batches"),
    ],
)
def test_bad_input_names_its_control(values, control):
    with pytest.raises(ModelError) as caught:
        LAB.start(**values)
    assert caught.value.problems[0].key == control
