"""Charts of an experiment's statistics by period, with intervals over the replications."""

from collections.abc import Mapping, Sequence

import numpy as np

from queuewright.charts.description import Series
from queuewright.charts.periods import period_chart
from queuewright.charts.ticks import Span
from queuewright.experiments.findings import Action, Findings, Text
from queuewright.experiments.intervals import student_t
from queuewright.experiments.method import Method
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import MOST_PROFILED, Profiles, Trial
from queuewright.kernel.by_period import RatioByPeriod, ShareByPeriod
from queuewright.kernel.vectors import Floats
from queuewright.model.periods import USUAL_PERIODS
from queuewright.model.statistics import kept_by_period

_MOST_CHARTS = 4
_MOST_CASES = 7  # in one chart
_FEW_PERIODS = 12  # which get whiskers, where more get a band

# The runs that make one independent value: one, or an antithetic pair.
Unit = Sequence[Trial]


def first_profiles(method: Method) -> Profiles | None:
    """Those of an experiment's first statistics that are kept by period."""
    periods = method.run.periods
    names = [name for name in method.statistics if kept_by_period(method.run, name)]
    return Profiles(periods.cycle, tuple(names[:_MOST_CHARTS])) if periods and names else None


def period_findings(method: Method, cases: Mapping[str, Sequence[Unit]]) -> Findings:
    """A chart for each statistic, with a series for each case."""
    wanted = first_profiles(method)
    if wanted is None:
        return _offer(method)
    found: Findings = []
    style = "points" if wanted.cycle.count <= _FEW_PERIODS else "line"
    shown = list(cases.items())[:_MOST_CASES]
    for name in wanted.statistics:
        samples = {label: _sample(method, name, units) for label, units in shown}
        kept = kept_by_period(method.run, name)
        is_share = bool(kept and isinstance(kept[0], RatioByPeriod | ShareByPeriod))
        limits = (0, 1) if is_share else (0 if method.unit(name) else -np.inf, np.inf)
        series = [
            _series(label, sample, method.confidence, style, limits)
            for label, sample in samples.items()
            if len(sample)
        ]
        caption = f"{percent(method.confidence)} intervals"
        if series:
            found.append(
                period_chart(name, method.axis(name), wanted.cycle, series, is_share, caption)
            )
    cuts = [f"the first {_MOST_CASES} scenarios"] * (len(cases) > _MOST_CASES)
    if any(trial.replication > MOST_PROFILED for trial in method.outcomes):
        cuts.append(f"the first {MOST_PROFILED:,} replications")
    if cuts:
        found.append(Text(f"The charts by period show {' and '.join(cuts)}.", "note"))
    return found


def _offer(method: Method) -> Findings:
    """Only a model that speaks of days and hours is asked."""
    if "periods" in method.model.section("run") or not method.model.calendar.is_shown:
        return []
    noun, periods = next(iter(USUAL_PERIODS.items()))
    return [Action(f"Chart by {noun} in the next run", "run", {"periods": periods})]


def _sample(method: Method, name: str, units: Sequence[Unit]) -> Floats:
    """A row for each finished unit, and a column for each period."""
    rows = []
    for unit in units:
        outcomes = [method.outcomes.get(trial) for trial in unit]
        values = [one.profiles[name] for one in outcomes if one and name in one.profiles]
        if len(values) == len(unit):
            rows.append(values)
    return np.array(rows).mean(axis=1) if rows else np.empty(0)


def _series(label: str, sample: Floats, confidence: float, style: str, limits: Span) -> Series:
    """Each period's mean is over the replications that have a value in it.

    An interval is cut off at `limits`, beyond which the true value cannot lie.
    """
    is_known = np.isfinite(sample)
    counts = is_known.sum(axis=0)
    factors = [student_t(confidence, n - 1) if n > 1 else np.nan for n in counts.tolist()]
    with np.errstate(all="ignore"):
        means = np.where(is_known, sample, 0).sum(axis=0) / counts
        squares = (np.where(is_known, sample - means, 0) ** 2).sum(axis=0)
        half = np.sqrt(squares / counts / (counts - 1)) * factors
        y, low, high = map(_listed, np.clip((means, means - half, means + half), *limits))
    return Series(label, list(range(len(y))), y, style, low, high)


def _listed(values: Floats) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in values.tolist()]
