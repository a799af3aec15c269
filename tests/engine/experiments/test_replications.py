import numpy as np
import pytest
from scipy import stats

import queuewright as qw
from queuewright.experiments.intervals import student_t
from support.models import EXAMPLES, line, source, station

SHOP = qw.load(EXAMPLES / "coffee-shop.qwm")


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 9, 30, 999, 1001, 50_000])
@pytest.mark.parametrize("confidence", [0.8, 0.95, 0.999])
def test_students_t_agrees_with_scipy(freedom, confidence):
    exact = stats.t.ppf((1 + confidence) / 2, freedom)
    assert student_t(confidence, freedom) == pytest.approx(exact, rel=1e-9)


def test_the_half_width_is_students():
    found = qw.run(SHOP, replications=5, parameters={"baristas": np.int64(3)})["profit"]
    low, high = stats.t.interval(0.95, 4, np.mean(found.values), stats.sem(found.values))
    assert (found.estimate, found.half_width) == pytest.approx(((low + high) / 2, (high - low) / 2))


def test_workers_change_no_number():
    assert dict(qw.run(SHOP, replications=3, workers=2)) == dict(qw.run(SHOP, replications=3))


def test_a_mean_of_nothing_is_missing():
    found = qw.run(line(source(times=[9]), station(service=1), length=5))["Station.wait.mean"]
    assert found == qw.Estimate(None, None, (None,))


def test_negative_durations_give_one_warning_for_all_replications():
    model = line(source(interarrival=1), station(service="normal(0, 0.1)"), length=50)
    (warning,) = qw.run(model, replications=3).warnings
    assert warning.startswith("Station, service:")
    assert "3 of 3" in warning
