"""Fits the families to a sample and ranks them by Akaike's information criterion."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import NoFitError, Observations
from queuewright.errors import DataError
from queuewright.fitting.cautions import fit_cautions, sample_warnings
from queuewright.fitting.families import FAMILIES, family_named, group_named
from queuewright.fitting.goodness import Goodness, goodness
from queuewright.tables.sample import Sample

_SMALL_COUNT = 12
_CLEAR = 6  # A difference in AIC that chance seldom gives.


@dataclass(frozen=True)
class Fit:
    """One candidate. `cautions` say how it could mislead a model, however well it fits.

    `flaw` is one of those that rules it out, worded to follow "it", or nothing.
    """

    distribution: Fitted
    expression: str
    loglik: float
    aic: float
    goodness: Goodness
    cautions: list[str]
    flaw: str = ""

    @property
    def family(self) -> str:
        return self.distribution.name


@dataclass(frozen=True)
class Ranking:
    """At least one fit, best first. `sd` has divisor n - 1.

    `fits` are all continuous or all discrete. For whole numbers, `others` holds the fits of the
    other kind, best first. The AICs of the two lists cannot be compared.
    """

    sample: Sample
    mean: float
    sd: float
    fits: list[Fit]
    warnings: list[str]
    others: list[Fit] = field(default_factory=list)

    @cached_property
    def data(self) -> Observations:
        """The sample as it was fitted."""
        return observe(self.sample)


def observe(sample: Sample) -> Observations:
    return Observations.of(sample.values, sample.censored, sample.step)


def rank(sample: Sample, families: Iterable[str] = ()) -> Ranking:
    """Fit the named families or groups, or all that suit. Raises DataError if none can be."""
    names = list(families)
    named = [family_named(name) for name in names if not group_named(name)]
    asked = dict.fromkeys([*named, *(member for name in names for member in group_named(name))])
    data = observe(sample)
    _refuse_if_too_little(sample, data)
    fits, failures, notes = [], [], []
    is_time = sample.known_unit is not None
    for family in asked or _offered(sample, data):
        try:
            fits.append(fit_family(family, data, insist=family in named, is_time=is_time))
        except NoFitError as reason:
            failures.append(f"The {family.name} family was not fitted: {reason}.")
            if family in named:
                notes.append(failures[-1])
    if not fits:
        raise DataError(f"{sample.place}: {' '.join(failures[:3])}")
    fits.sort(key=lambda fit: round(fit.aic, 6))
    if not asked:
        fits = _without_second_mixture(fits)
    curves = [fit for fit in fits if not fit.distribution.is_discrete]
    counts = [fit for fit in fits if fit.distribution.is_discrete]
    if not curves or (counts and _are_counts(sample, data, counts[0], curves)):
        fits, others = counts, curves
    else:
        fits, others = curves, counts
    warnings = sample.warnings + sample_warnings(data, fits[0].distribution.is_discrete) + notes
    mean, sd = float(sample.values.mean()), float(sample.values.std(ddof=1))
    return Ranking(sample, mean, sd, fits, warnings, others)


def fit_family(
    family: type[Fitted], data: Observations, *, insist: bool = True, is_time: bool = False
) -> Fit:
    """Fit one family and judge it. Raises NoFitError with the reason if it does not suit.

    With `insist`, a doubtful fit is returned with a caution instead.
    """
    size = family.size()
    needed = size if family.is_discrete or size <= 2 else 2 * size + 1
    if len(data.values) < needed:
        raise NoFitError(f"it needs at least {needed} different values")
    distribution = family.estimate(data)
    try:
        with np.errstate(all="ignore"):
            objection = distribution.objection(data)
            if objection and not insist:
                raise NoFitError(objection)
            loglik = distribution.log_likelihood(data)
            distances = goodness(data, distribution)
            expression = distribution.expression()
            cautions, flaw = fit_cautions(distribution, data, is_time)
    except (ArithmeticError, ValueError):
        raise NoFitError("the values span too wide a range") from None
    if not np.isfinite([loglik, *(test.statistic for test in distances.tests())]).all():
        raise NoFitError("the values span too wide a range")
    if objection:
        cautions.append(f"The {family.name} fit is doubtful: {objection}.")
    return Fit(distribution, expression, loglik, 2 * size - 2 * loglik, distances, cautions, flaw)


def _refuse_if_too_little(sample: Sample, data: Observations) -> None:
    kind = "values that are not censored" if data.censored else "values"
    if data.n < 3:
        raise DataError(f"{sample.place}: a fit needs at least 3 {kind}, and there are {data.n}.")
    if len(data.values) == 1 or data.sd <= 1e-14 * abs(data.mean):
        which = "uncensored value" if data.censored else "value"
        raise DataError(
            f"{sample.place}: every {which} is {data.mean:g}, so there is nothing to fit. "
            "Use that number itself."
        )


def _offered(sample: Sample, data: Observations) -> list[type[Fitted]]:
    may_count = data.is_whole and not sample.is_time
    return [family for family in FAMILIES.values() if may_count or not family.is_discrete]


def _without_second_mixture(fits: list[Fit]) -> list[Fit]:
    """Two lognormals are harder to read than two normals, so they must do clearly better."""
    plain = next((fit for fit in fits if fit.family == "normal mixture"), None)
    if plain is None or plain.cautions:
        return fits
    return [
        fit for fit in fits if fit.family != "lognormal mixture" or fit.aic < plain.aic - _CLEAR
    ]


def _are_counts(sample: Sample, data: Observations, best: Fit, curves: list[Fit]) -> bool:
    """Whether whole numbers look like counts, and not like rounded measurements."""
    if sample.is_time or sample.named_unit:
        return False
    if np.abs(data.values).max() <= _SMALL_COUNT:
        return True
    is_like_poisson = 0.75 * data.mean < data.sd**2 < 1.33 * data.mean
    if data.censored or not (is_like_poisson or abs(data.quantile(0.5)) <= _SMALL_COUNT):
        return False
    return best.aic <= min(_rounded_aic(fit.distribution, data) for fit in curves) + _CLEAR


def _rounded_aic(curve: Fitted, data: Observations) -> float:
    """Return the AIC of the curve's draws rounded to whole numbers, which is one of masses."""
    masses = curve.cdf(data.values + 0.5) - curve.cdf(data.values - 0.5)
    return 2 * curve.size() - 2 * data.n * data.average(np.log(np.maximum(masses, 1e-300)))
