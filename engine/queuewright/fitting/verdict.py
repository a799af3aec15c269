"""What a ranking means, in plain words, and what to use where one distribution will not do."""

from dataclasses import dataclass
from typing import Literal

from queuewright.fitting.dependence import autoregressive_expression, serial_correlation
from queuewright.fitting.diagnostics import FEW_VALUES, diagnose, is_sorted
from queuewright.fitting.empirical import empirical_expression
from queuewright.fitting.ranking import Fit, Ranking
from queuewright.fitting.rates import RateTable, rate_table
from queuewright.tables.sample import Sample
from queuewright.tables.units import unit_in_name

LEVEL = 0.05
STRICT_LEVEL = 0.01


@dataclass(frozen=True)
class FitVerdict:
    """`fit` is the one to use, or None where the empirical distribution is advised."""

    kind: Literal["untested", "fits", "nothing fits"]
    text: str
    fit: Fit | None


@dataclass(frozen=True)
class Diagnosis:
    """What the sample shows, whatever is fitted to it.

    `rates` is set only if the arrival rate changes, and `rho` only if successive values are
    correlated and no changing rate explains that.
    """

    warnings: list[str]
    rates: RateTable | None
    rho: float | None


def deciding_p(fit: Fit) -> float | None:
    """Return the p-value of Anderson-Darling, or of Kolmogorov-Smirnov for censored data."""
    return (fit.goodness.ad or fit.goodness.ks).p


def is_rejected(fit: Fit) -> bool | None:
    """None until tested. Three tests at 5% each would reject too much, so two are held to 1%."""
    p = deciding_p(fit)
    if p is None:
        return None
    return p <= LEVEL or any((test.p or 1) <= STRICT_LEVEL for test in fit.goodness.tests())


def verdict(ranking: Ranking) -> FitVerdict:
    """Choose the best-ranked fit that the tests do not reject."""
    best = ranking.fits[0]
    chosen = next((fit for fit in ranking.fits if is_rejected(fit) is False), None)
    if is_rejected(best) is None:
        text = f"The {best.family} distribution ranks first, but has not been tested."
        return FitVerdict("untested", text, best)
    if chosen is None:
        return _nothing_fits(ranking)
    text = (
        f"The {chosen.family} distribution fits: the data differs from it no more than chance "
        f"explains (p = {deciding_p(chosen):.2f})."
    )
    if chosen is not best:
        text += f" The {best.family} ranks first, but {_rejecting_test(best)} rejects it."
    if ranking.data.n < FEW_VALUES:
        text += " With so few values, the tests would pass almost any shape."
    return FitVerdict(
        "fits", " ".join([text, *(chosen.cautions if chosen is not best else [])]), chosen
    )


def _rejecting_test(fit: Fit) -> str:
    names = ("Kolmogorov-Smirnov", "Anderson-Darling", "chi-square")
    p, name = min(zip((test.p or 1 for test in fit.goodness.tests()), names, strict=False))
    return f"the {name} test (p = {p:.2g})"


def _nothing_fits(ranking: Ranking) -> FitVerdict:
    best = ranking.fits[0]
    tested = sum(is_rejected(fit) is not None for fit in ranking.fits)
    if len(ranking.fits) == 1:
        text = f"The {best.family} distribution does not fit: {_rejecting_test(best)} rejects it."
    else:
        which = "every candidate" if tested == len(ranking.fits) else f"the best {tested}"
        text = f"No distribution fits: the tests reject {which}."
    if ranking.data.censored:
        text += (
            " The empirical distribution would take censored values as complete, "
            f"so use the {best.family} with care."
        )
        return FitVerdict("nothing fits", text, best)
    text += " Use the empirical distribution, which draws from the recorded values."
    gap = best.goodness.ks.statistic
    if gap < 0.05:
        text += f" Still, the {best.family} is within {gap:.1%} of the data, which may be enough."
    return FitVerdict("nothing fits", text, None)


def summary(judged: FitVerdict, findings: Diagnosis) -> str:
    """Return the verdict, led by the rate table where that matters more."""
    if findings.rates is None:
        return judged.text
    return f"The arrival rate changes, so use the rate table. For the gaps alone: {judged.text}"


def examine(sample: Sample) -> Diagnosis:
    is_censored = sample.censored is not None and bool(sample.censored.any())
    warnings = diagnose(sample.values, is_censored)
    rates = rate_table(sample.stamps, stamp_unit(sample)) if sample.stamps else None
    if rates and rates.varies:
        busy = rates.rates[rates.rates > 0]
        warning = (
            f"The arrival rate changes over time, by a factor of {busy.max() / busy.min():.1f} "
            "from the quietest step to the busiest. One distribution of gaps would hide the "
            "peaks, so give the source the rate table."
        )
        return Diagnosis([warning, *warnings], rates, None)
    is_ordered = not is_censored and not is_sorted(sample.values)
    return Diagnosis(warnings, None, serial_correlation(sample.values) if is_ordered else None)


def stamp_unit(sample: Sample) -> str | None:
    return sample.unit if sample.is_time else sample.unit or unit_in_name(sample.column)


def expression_of(ranking: Ranking, fit: Fit | None) -> str:
    """Return a fit's expression, or for None the empirical distribution's."""
    return fit.expression if fit else empirical_expression(ranking.sample.values)


def marginal_of(ranking: Ranking, fit: Fit | None) -> str:
    """Return a draw that `autoregressive` and `correlated` take. A mixture becomes a table."""
    return expression_of(ranking, fit if fit and fit.distribution.family.is_monotone else None)


def autoregressive(ranking: Ranking, fit: Fit | None, rho: float) -> str:
    return autoregressive_expression(marginal_of(ranking, fit), rho)
