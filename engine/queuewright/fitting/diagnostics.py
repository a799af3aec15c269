"""Checks that a sample looks like independent draws from one distribution, as a fit assumes."""

import math

import numpy as np

from queuewright.fitting.dependence import autocorrelation, normal_scores, serial_correlation
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special

FEW_VALUES = 30
_FEWEST = 10
_FALSE_ALARMS = 0.002


def diagnose(values: Floats, is_censored: bool = False) -> list[str]:
    """Return warnings about outliers and order, for values in the order of recording."""
    if len(values) < _FEWEST:
        return []
    warnings = [_outlier_warning(values)]
    if not is_censored and is_sorted(values):
        warnings.append("The values are sorted, so drift and correlation cannot be checked.")
    elif not is_censored:
        warnings += [_drift_warning(values), _correlation_warning(values)]
    return [warning for warning in warnings if warning]


def is_sorted(values: Floats) -> bool:
    changes = np.diff(values)
    return bool((changes >= 0).all() or (changes <= 0).all())


def outliers(values: Floats) -> Floats:
    """Return the values, farthest first, that even a long tail would hardly reach.

    Durations are skewed, so the usual fences of a box plot would flag most sound samples. The
    tails are continued from the deciles instead: as exponential, and upwards as lognormal too.
    """
    n = len(values)
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9], method="nearest").tolist()
    if low == high:
        return np.empty(0)
    reach = math.log(0.1 * n / _FALSE_ALARMS) / math.log(5)
    least = (high - low) / 2
    floor = low - reach * max(middle - low, least)
    ceiling = high + reach * max(high - middle, least)
    if middle > 0:
        power = float(special.ndtri(_FALSE_ALARMS / n) / special.ndtri(0.1))
        ceiling = max(ceiling, middle * math.exp(min(power * math.log(high / middle), 200)))
    far = values[(values < floor) | (values > ceiling)]
    return np.asarray(far[np.argsort(-np.abs(far - middle))], np.float64)


def _outlier_warning(values: Floats) -> str:
    far = outliers(values)
    if not len(far):
        return ""
    listed = ", ".join(f"{value:.6g}" for value in far[:5])
    more = f" and {len(far) - 5:,} more" if len(far) > 5 else ""
    return (
        f"Possible outliers, far from the median of {np.median(values):.4g}: {listed}{more}. "
        "They are kept in the fit, so check that they are real."
    )


def _drift_warning(values: Floats) -> str:
    """Compare the mean normal scores of successive stretches, and look for a steady trend."""
    n = len(values)
    scores = normal_scores(values)
    parts = np.array_split(scores, min(max(n // 20, 2), 8))
    rest = np.concatenate([part - part.mean() for part in parts])
    between = 1 - float(rest @ rest) / n
    # Correlated values wander without drifting, which lowers the effective sample size.
    rho = min(max(float(autocorrelation(rest, 1)[0]) + 2 * len(parts) / n, 0.0), 0.98)
    n_eff = n * (1 - rho) / (1 + rho) / max(1 - between, 1e-9)
    trend = float(np.corrcoef(scores, np.arange(n))[0, 1])
    p = min(special.chdtrc(len(parts) - 1, n_eff * between), special.chdtrc(1, n_eff * trend**2))
    if p > _FALSE_ALARMS or between < 0.01:
        return ""
    means = [float(part.mean()) for part in np.array_split(values, len(parts))]
    first, last = sorted((int(np.argmin(means)), int(np.argmax(means))))
    return (
        f"The values drift: cut into {len(parts)} stretches in order, their mean goes from "
        f"{means[first]:.4g} in stretch {first + 1} to {means[last]:.4g} in stretch {last + 1}. "
        "One distribution hides that, so consider fitting the periods apart."
    )


def _correlation_warning(values: Floats) -> str:
    rho = serial_correlation(values)
    if rho is None:
        return ""
    effect = "understate" if rho > 0 else "overstate"
    return (
        f"Successive values are correlated (lag-1 autocorrelation {rho:.2f}). Independent draws "
        f"tend to {effect} queues then, and the p-values are only a guide."
    )
