"""Moments of expressions, against closed forms and against draws."""

import math

import numpy as np
import pytest

from queuewright.expressions.scope import Place
from queuewright.model.building import Builder
from queuewright.theory.moments import moments, pmf
from support.models import network

MODEL = network({}, parameters={"m": 2})
DRAWS = """uniform(1,3) exponential(rate=m) normal(1,2) lognormal(3,1) triangular(1,2,5) erlang(3,2)
gamma(2,rate=3) weibull(1.5,3) beta(2,5) pert(1,2,5) loglogistic(8,2) pearson5(9,6) pearson6(3,9,2)
pareto(9,1) johnson(1,1.5,0,10) johnson(-1,2,0,1,'SU') hyperexponential([1,5],[.8,.2]) integer(-1,6)
bernoulli(.3) binomial(10,.3) poisson(4) geometric(.3) negative_binomial(3,.4) empirical([1,1,4])
discrete([1,2],[.3,.7]) piecewise([1,2,5],[0,.6,1]) ERLA(.5,3) GAMM(1.5,2) 2+WEIB(3,1.5) POIS(2)
DISC(.5,1,1,3) CONT(0,1,.6,2,1,5) truncated(normal(2,1),1,5) truncated(1+poisson(3),2,4)
mixture([normal(3,1),8],[1,3]) total(poisson(2),uniform(0,1)) uniform(0,2)-exponential(1)
max(1,exponential(2)) exponential(integer(1,3)) uniform(0,1)*gamma(2,1)/m ceil(exponential(2))"""


@pytest.mark.parametrize("text", DRAWS.split())
def test_moments_of_a_duration_match_its_draws(text):
    run = Builder(MODEL).run
    formula = run.scope.formula(text, Place("Test", "time"))
    drawn = np.array([formula.duration(run.nobody) for _ in range(6000)])
    found = moments(MODEL, text, duration=True)
    for sample, value in ((drawn, found.mean), (drawn**2, found.second)):
        assert abs(sample.mean() - value) < 4 * sample.std() / math.sqrt(len(sample))


@pytest.mark.parametrize(
    ("text", "mean", "second"),
    [
        ("normal(0, 1)", 1 / math.sqrt(2 * math.pi), 0.5),
        ("truncated(exponential(1), 2)", 3, 10),
        ("truncated(1 + mixture([uniform(0, 2), uniform(5, 6)], [1, 1]), 0, 2)", 1.5, 7 / 3),
        ("exponential(1) - 1", 1 / math.e, 2 / math.e),
        ("pareto(1.5, 1)", 3, math.inf),
    ],
)
def test_closed_forms(text, mean, second):
    found = moments(MODEL, text, duration=True)
    assert (found.mean, found.second) == pytest.approx((mean, second), rel=1e-5)


def test_two_dice():
    dice = {total: (6 - abs(total - 7)) / 36 for total in range(2, 13)}
    assert pmf(MODEL, "total(2, integer(1, 6))") == pytest.approx(dice)
    assert pmf(MODEL, "uniform(1, 2)") is None


@pytest.mark.parametrize("text", ["now", "trace([1])", "entity.size", "1 +", "'a'", "1 / 0"])
def test_what_is_not_a_fresh_draw_has_no_moments(text):
    assert moments(MODEL, text) is None
