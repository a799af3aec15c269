"""Fits the families to a sample and ranks them by Akaike's information criterion."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from queuewright.errors import DataError
from queuewright.fitting.families import FAMILIES, family_named
from queuewright.fitting.families.base import Distribution, NoFitError
from queuewright.fitting.goodness import Goodness, goodness
from queuewright.fitting.observations import Observations
from queuewright.fitting.reading.sample import Sample

FEW_VALUES = 30


@dataclass(frozen=True)
class Fit:
    """One candidate. `cautions` say how it could mislead a model, however well it fits."""

    distribution: Distribution
    expression: str
    loglik: float
    aic: float
    goodness: Goodness
    cautions: list[str]

    @property
    def family(self) -> str:
        return self.distribution.family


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

    def all_warnings(self) -> list[str]:
        """Return the warnings about the sample, then those about the best fit."""
        return self.warnings + self.fits[0].cautions

    def to_json(self) -> dict[str, Any]:
        """Return the form that `queuewright fit --json` prints."""
        return {
            "column": self.sample.column,
            "n": len(self.sample.values),
            "mean": self.mean,
            "sd": self.sd,
            "skipped": [{"row": skip.row, "reason": skip.reason} for skip in self.sample.skipped],
            "warnings": self.all_warnings(),
            "fits": [
                {
                    "family": fit.family,
                    "parameters": fit.distribution.parameters(),
                    "expression": fit.expression,
                    "loglik": fit.loglik,
                    "aic": fit.aic,
                    **asdict(fit.goodness),
                }
                for fit in self.fits
            ],
        }


def observe(sample: Sample) -> Observations:
    return Observations.of(
        sample.values, getattr(sample, "censored", None), getattr(sample, "step", 0.0)
    )


def rank(sample: Sample, families: Iterable[str] = ()) -> Ranking:
    """Fit the named families, or all that suit. Raises DataError if none can be fitted."""
    asked = list(dict.fromkeys(map(family_named, families)))
    data = Observations.of(sample.values)
    if data.n < 3:
        raise DataError(f"{sample.place}: a fit needs at least 3 values, and there are {data.n}.")
    if data.sd <= 1e-14 * abs(data.mean) or len(data.values) == 1:
        raise DataError(
            f"{sample.place}: every value is {data.mean:g}, so there is nothing to fit. "
            "Use that number itself."
        )
    fits, failures = [], []
    for family in asked or FAMILIES.values():
        try:
            fits.append(fit_family(family, data))
        except NoFitError as reason:
            failures.append(f"The {family.family} family was not fitted: {reason}.")
    if not fits:
        raise DataError(f"{sample.place}: {' '.join(failures)}")
    fits.sort(key=lambda fit: round(fit.aic, 6))
    warnings = sample.warnings + _sample_warnings(data) + (failures if asked else [])
    return Ranking(sample, data.mean, data.sd * math.sqrt(data.n / (data.n - 1)), fits, warnings)


def fit_family(family: type[Distribution], data: Observations) -> Fit:
    """Fit one family and judge it. Raises NoFitError with the reason if it does not suit."""
    size = len(fields(family))
    if family.positive and data.values[0] < 0:
        raise NoFitError("it has no negative values")
    if size > 2 and len(data.values) <= 2 * size:
        raise NoFitError(f"it needs more than {2 * size} different values")
    seen = data.off_zero if family.needs_off_zero else data
    try:
        with np.errstate(all="ignore"):
            distribution = family.fit(seen)
            loglik = _log_likelihood(distribution, seen, data.step)
            distances = goodness(data, distribution)
            expression = distribution.expression()
            cautions = _cautions(distribution, data)
    except (ArithmeticError, ValueError):
        raise NoFitError("the values span too wide a range") from None
    numbers = [loglik, *distribution.parameters().values()]
    numbers += [distance["statistic"] for distance in asdict(distances).values()]
    if not np.isfinite(numbers).all():
        raise NoFitError("the values span too wide a range")
    return Fit(distribution, expression, loglik, 2 * size - 2 * loglik, distances, cautions)


def _log_likelihood(distribution: Distribution, data: Observations, step: float) -> float:
    terms = distribution.log_density(data.values)
    if step:
        # A rounded value has probability 1 at most, so a spike on it earns no more than that.
        terms = np.where(data.counts > 1, np.minimum(terms, -math.log(step)), terms)
    return data.n * data.average(terms)


def _sample_warnings(data: Observations) -> list[str]:
    warnings = []
    if data.n < FEW_VALUES:
        warnings.append(f"With only {data.n} values, the ranking is largely chance.")
    elif len(data.values) < 8:
        warnings.append(
            f"There are only {len(data.values)} different values. "
            "The empirical distribution may serve better than any curve."
        )
    if data.values[0] < 0:
        warnings.append(
            f"Negative values ({data.counts[data.values < 0].sum():.0f} of {data.n}) "
            "rule out the families that start at zero."
        )
    elif data.values[0] == 0:
        warnings.append(
            f"Zeros ({data.counts[0]:.0f} of {data.n}) count as too small to record, "
            f"{data.off_zero.values[0]:.3g}, in the families whose fit an exact zero would break."
        )
    return warnings


def _cautions(distribution: Distribution, data: Observations) -> list[str]:
    cautions = []
    name = f"The {distribution.family} fit"
    negative = float(distribution.cdf(np.zeros(1))[0])
    if data.values[0] >= 0 and negative >= 0.001:
        cautions.append(f"{name} draws a negative value {negative:.1%} of the time.")
    mean = distribution.expectation()
    if math.isinf(mean):
        cautions.append(f"{name} has no finite mean, so a queue that it serves never settles.")
    elif abs(mean - data.mean) > 0.05 * max(abs(data.mean), data.sd):
        cautions.append(f"{name} has mean {mean:.4g}, and the data {data.mean:.4g}.")
    return cautions
