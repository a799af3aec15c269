"""Checks that a sample looks like independent draws from one distribution, as a fit assumes."""

import math

import numpy as np

from queuewright.fitting.cautions import are_slips
from queuewright.fitting.dependence import autocorrelation, normal_scores, serial_correlation
from queuewright.formatting import listed
from queuewright.kernel.vectors import Floats
from queuewright.lazy_scipy import special
from queuewright.tables.notes import Note
from queuewright.tables.sample import Sample

_FEWEST = 10
_FALSE_ALARMS = 0.002
_MOST_NAMED = 5


def value_warnings(sample: Sample) -> list[str]:
    """Point at the values that may be mistakes, and offer to leave them out."""
    values, is_time = sample.values, sample.known_unit is not None
    negative = np.unique(values[values < 0])
    if not are_slips(int(np.sum(values < 0)), len(values), is_time):
        negative = negative[:0]
    far = np.array([*dict.fromkeys(outliers(values).tolist())])
    far = far[~np.isin(far, negative)]
    middle = f"far from the median of {np.median(values):.4g}"
    found = [(negative, "negative, which no duration is"), (far, middle)]
    return [_pointing_at(sample, odd.tolist(), why) for odd, why in found if len(odd)]


def _pointing_at(sample: Sample, odd: list[float], why: str) -> str:
    source, names = sample.provenance, []
    for value in odd[:_MOST_NAMED]:
        at = int(np.argmax(sample.values == value))
        name, place = f"{value:.6g}", f"in row {source.rows[at]}" if source else f"at index {at}"
        if source and (source.is_timed or source.scale != 1):
            place = f"{source.written(value)} {place}"
        names.append(f"{name} ({place})")
    names += [f"{len(odd) - _MOST_NAMED:,} more"] * (len(odd) > _MOST_NAMED)
    verb, pronoun = ("is", "it") if len(odd) == 1 else ("are", "them")
    text = f"{listed(names)} {verb} {why}. The fit includes {pronoun}, so check for a mistake."
    if source is None or len(odd) > _MOST_NAMED:
        return text
    which = source.written(odd[0]) if len(odd) == 1 else f"these {len(odd)}"
    return Note(text, offers=[source.leaving_out(odd, f"Leave out {which}")])


def order_warnings(values: Floats) -> list[str]:
    """Return warnings about drift and correlation, for values in the order of recording."""
    if len(values) < _FEWEST:
        return []
    if is_sorted(values):
        return ["The values are sorted, so drift and correlation cannot be checked."]
    return list(filter(None, (_drift_warning(values), _correlation_warning(values))))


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
    if low == high or n < _FEWEST:
        return _lone(values)
    reach = math.log(0.1 * n / _FALSE_ALARMS) / math.log(5)
    least = (high - low) / 2
    floor = low - reach * max(middle - low, least)
    ceiling = high + reach * max(high - middle, least)
    if middle > 0:
        power = float(special.ndtri(_FALSE_ALARMS / n) / special.ndtri(0.1))
        ceiling = max(ceiling, middle * math.exp(min(power * math.log(high / middle), 200)))
    far = values[(values < floor) | (values > ceiling)]
    far = far if len(far) else _lone(values)
    return np.asarray(far[np.argsort(-np.abs(far - middle))], np.float64)


def _lone(values: Floats) -> Floats:
    """Return the greatest value if it is many times the next, as after a slipped decimal point."""
    if len(values) < 5:
        return np.empty(0)
    *_, second, greatest = rest = np.sort(values)[len(values) // 2 :].tolist()
    # In a long tail the values are far apart anyway.
    ratio = max(10 if len(values) < 20 else 5, second / rest[0] if rest[0] > 0 else 0)
    is_lone = greatest > ratio * second > 0
    return np.array([greatest] if is_lone else [], np.float64)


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
        "One distribution hides that."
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
