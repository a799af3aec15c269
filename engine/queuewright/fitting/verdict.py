"""What a ranking means, in plain words, and the one thing to use.

The window, the command and Python all say what `verdict` gives, and no warning advises another.
"""

from dataclasses import dataclass, replace
from typing import Literal

from queuewright.fitting import rate_advice
from queuewright.fitting.cautions import FEW_VALUES
from queuewright.fitting.dependence import autoregressive_expression, serial_correlation
from queuewright.fitting.diagnostics import is_sorted, order_warnings, value_warnings
from queuewright.fitting.empirical import empirical_expression
from queuewright.fitting.ranking import Fit, Ranking
from queuewright.fitting.rates import RateTable, rate_table
from queuewright.tables.notes import note_of
from queuewright.tables.sample import Sample

LEVEL = 0.05
STRICT_LEVEL = 0.01
_CONTENDERS = 5


@dataclass(frozen=True)
class FitVerdict:
    """Use `rates` if it is set, or else `fit`, or if that is None the empirical distribution.

    Beside `rates`, `kind` and `fit` are for the gaps alone.
    """

    kind: Literal["untested", "fits", "nothing fits"]
    text: str
    fit: Fit | None
    rates: RateTable | None = None

    @property
    def name(self) -> str:
        """What to use: "rate table", "empirical" or a family."""
        return "rate table" if self.rates else self.fit.family if self.fit else "empirical"


@dataclass(frozen=True)
class Diagnosis:
    """What the sample shows, whatever is fitted to it.

    `rates` is set for time stamps, and `needs_rates` if their gaps alone would mislead. `rho` is
    set only if successive values are correlated and no changing rate explains that. `hours` is a
    sentence, if the gaps are sound but hold only in opening hours.
    """

    warnings: list[str]
    rates: RateTable | None
    needs_rates: bool
    rho: float | None
    hours: str = ""


def deciding_p(fit: Fit) -> float | None:
    """Return the p-value of Anderson-Darling, or of Kolmogorov-Smirnov for censored data."""
    return (fit.goodness.ad or fit.goodness.ks).p


def is_rejected(fit: Fit) -> bool | None:
    """None until tested. Three tests at 5% each would reject too much, so two are held to 1%."""
    p = deciding_p(fit)
    if p is None:
        return None
    return p <= LEVEL or any((test.p or 1) <= STRICT_LEVEL for test in fit.goodness.tests())


def contenders(ranking: Ranking) -> list[Fit]:
    """Return the fits that may be advised. Among many, some poor one would pass by luck."""
    return [fit for fit in ranking.fits if not fit.flaw][:_CONTENDERS]


def verdict(ranking: Ranking, findings: Diagnosis | None = None) -> FitVerdict:
    """Choose the rate table if it is needed, or else the first contender that is not rejected."""
    judged = _of_the_fits(ranking)
    if findings is None:
        return judged
    if findings.rates and findings.needs_rates:
        text = rate_advice.headline(findings.rates, ranking.sample)
        return replace(judged, text=text, rates=findings.rates)
    return replace(judged, text=judged.text + findings.hours)


def _of_the_fits(ranking: Ranking) -> FitVerdict:
    best = ranking.fits[0]
    chosen = next((fit for fit in contenders(ranking) if not is_rejected(fit)), None)
    if chosen is None:
        return _nothing_fits(ranking)
    passed_over = "" if chosen is best else f" The {best.family} ranks first, but {_why_not(best)}."
    if is_rejected(chosen) is None:
        rank = "ranks first" if chosen is best else "is the best candidate"
        text = f"The {chosen.family} distribution {rank}, but has not been tested."
        return FitVerdict("untested", text + passed_over, chosen)
    text = (
        f"The {chosen.family} distribution fits: the data differs from it no more than chance "
        f"explains (p = {deciding_p(chosen):.2f}).{passed_over}"
    )
    if ranking.data.n < FEW_VALUES:
        text += " With so few values, the tests would pass almost any shape."
    return FitVerdict("fits", text, chosen)


def _why_not(fit: Fit) -> str:
    if fit.flaw:
        return f"it {fit.flaw}"
    names = ("Kolmogorov-Smirnov", "Anderson-Darling", "chi-square")
    p, name = min(zip((test.p or 1 for test in fit.goodness.tests()), names, strict=False))
    return f"the {name} test (p = {p:.2g}) rejects it"


def _nothing_fits(ranking: Ranking) -> FitVerdict:
    best, tested = ranking.fits[0], contenders(ranking)
    if len(ranking.fits) == 1:
        text = f"The {best.family} distribution does not fit: {_why_not(best)}."
    elif not tested:
        text = f"No distribution will do. The {best.family} ranks first, but {_why_not(best)}."
    else:
        usable = "usable " * any(fit.flaw for fit in ranking.fits[:_CONTENDERS])
        is_all = len(tested) == sum(not fit.flaw for fit in ranking.fits)
        which = (
            f"every {usable}candidate" if is_all else f"the best {len(tested)} {usable}candidates"
        )
        text = f"No distribution fits: the tests reject {which}."
    if ranking.data.censored:
        nearest = [*tested, best][0]
        text += (
            " The empirical distribution would take censored values as complete, "
            f"so use the {nearest.family} with care."
        )
        return FitVerdict("nothing fits", text, nearest)
    text += " Use the empirical distribution, which draws from the recorded values."
    return FitVerdict("nothing fits", text, None)


def examine(sample: Sample, takes_rates: bool = True) -> Diagnosis:
    """`takes_rates` is whether the result is for something that can have a rate table."""
    watched = sample.provenance.recipe.watched if sample.provenance else None
    stamps, unit = sample.stamps, sample.known_unit
    rates = rate_table(stamps, unit, watched, sample.first_weekday) if stamps else None
    if rates and rate_advice.is_needed(rates, sample):
        if takes_rates:
            return Diagnosis(rate_advice.warnings(rates), rates, True, None)
        caution = f"Take care: {rate_advice.reason(rates, sample)}."
        return Diagnosis([caution, *value_warnings(sample)], rates, False, None)
    warnings = value_warnings(sample)
    if not sample.is_ordered or (sample.censored is not None and sample.censored.any()):
        return Diagnosis(warnings, rates, False, None)
    rho = None if is_sorted(sample.values) else serial_correlation(sample.values)
    hours = rate_advice.hours_of_gaps(rates) if rates else ""
    return Diagnosis(warnings + order_warnings(sample.values), rates, False, rho, hours)


def all_warnings(ranking: Ranking, findings: Diagnosis, fit: Fit | None) -> list[str]:
    """Return those about the sample and about `fit`, led by those that doubt the data."""
    found = [*findings.warnings, *(fit.cautions if fit else ()), *ranking.warnings]
    hints = [text for text in (*ranking.warnings, *found) if note_of(text).is_urgent]
    return list(dict.fromkeys([*hints, *found]))


def expression_of(ranking: Ranking, fit: Fit | None) -> str:
    """Return a fit's expression, or for None the empirical distribution's."""
    return fit.expression if fit else empirical_expression(ranking.sample.values)


def marginal_of(ranking: Ranking, fit: Fit | None) -> str:
    """Return a draw that `autoregressive` and `correlated` take. A mixture becomes a table."""
    return expression_of(ranking, fit if fit and fit.distribution.family.is_monotone else None)


def autoregressive(ranking: Ranking, fit: Fit | None, rho: float) -> str:
    return autoregressive_expression(marginal_of(ranking, fit), rho)
