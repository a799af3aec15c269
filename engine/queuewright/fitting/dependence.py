"""Correlation along a sample and between two, and the expressions that reproduce it."""

import math
from dataclasses import dataclass

import numpy as np

from queuewright.errors import DataError
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special
from queuewright.tables.sample import Sample

_FEWEST = 10
_STRONGEST = 0.99


@dataclass(frozen=True)
class Pair:
    """Two draws for one entity. `is_clear` is whether chance can hardly explain `rho`."""

    rho: float
    is_clear: bool
    first: str
    second: str


def normal_scores(values: Floats) -> Floats:
    """Return the normal quantiles of the ranks, centred and scaled. Ties share their mean rank."""
    _, where, counts = np.unique(values, return_inverse=True, return_counts=True)
    scores: Floats = special.ndtri((np.cumsum(counts) - (counts - 1) / 2) / (len(values) + 1))
    scores = scores[where] - scores[where].mean()
    return np.asarray(scores / (float(scores.std()) or 1), np.float64)


def autocorrelation(values: Floats, lags: int) -> Floats:
    """Return the correlations at lags 1 to `lags`."""
    centred = values - values.mean()
    products = [centred[lag:] @ centred[:-lag] for lag in range(1, min(lags + 1, len(values)))]
    return np.asarray(np.array(products) / (float(centred @ centred) or 1), np.float64)


def serial_correlation(values: Floats) -> float | None:
    """Return the lag-1 correlation of the normal scores, if it is beyond chance and matters."""
    if len(values) < _FEWEST:
        return None
    rho = float(autocorrelation(normal_scores(values), 1)[0])
    return _written(rho) if _is_clear(rho, len(values)) else None


def autoregressive_expression(marginal: str, rho: float) -> str:
    return f"autoregressive({marginal}, {rho:g})"


def check_pairable(sample: Sample) -> None:
    if sample.stamps is not None:
        raise DataError("Gaps lie between rows, so they cannot be paired with a column.")
    if sample.censored is not None and sample.censored.any():
        raise DataError("Censored values are only lower limits, so they cannot be paired.")
    if not sample.provenance or not sample.is_ordered or sample.provenance.recipe.pool:
        raise DataError("A pair needs one value from each row, with no counts and no pooling.")


def paired_values(first: Sample, second: Sample) -> tuple[Floats, Floats]:
    """Return the values of the rows that have both."""
    check_pairable(first)
    assert first.provenance and second.provenance
    rows = first.provenance.rows, second.provenance.rows
    _, ours, theirs = np.intersect1d(*rows, return_indices=True)
    return first.values[ours], second.values[theirs]


def correlated_pair(first: Floats, second: Floats, marginals: tuple[str, str], name: str) -> Pair:
    """Return draws with these marginals, as correlated as the values, which pair up in order."""
    if len(first) != len(second) or len(first) < _FEWEST:
        raise DataError(f"A correlation needs at least {_FEWEST} rows that have both values.")
    rho = _written(float(np.mean(normal_scores(first) * normal_scores(second))))
    label = "".join(letter if letter.isalnum() else "_" for letter in name)
    one, other = (f"correlated({marginal}, {rho:g}, '{label}')" for marginal in marginals)
    return Pair(rho, _is_clear(rho, len(first)), one, other)


def _is_clear(rho: float, n: int) -> bool:
    # Chance passes 2.8 standard errors once in 200 samples.
    return abs(rho) > max(0.1, 2.8 / math.sqrt(n))


def _written(rho: float) -> float:
    return round(min(max(rho, -_STRONGEST), _STRONGEST), 3)
