"""The buttons for what the verdict advises, and for what else may be used."""

from dataclasses import dataclass

from queuewright.fitting import verdict
from queuewright.fitting.dependence import autoregressive_expression
from queuewright.fitting.ranking import Fit
from queuewright.fitting.rates import RateTable
from queuewright_studio.fitting.analysis import Analysis
from queuewright_studio.fitting.candidates import title


@dataclass(frozen=True)
class Use:
    """`value` is an expression, a dict of keys for the block, or the `rows` of a timetable."""

    text: str
    tip: str
    value: str | dict[str, object]


def use_of(analysis: Analysis, fit: Fit | None) -> Use:
    """None stands for the empirical distribution."""
    if fit:
        return Use(f"Use the {title(fit)} fit", fit.expression, fit.expression)
    tip = "Draw at random from the recorded values"
    return Use("Use the empirical distribution", tip, analysis.empirical)


def _keys(table: RateTable) -> dict[str, object]:
    rows = table.timetable()
    return {"rows": rows} if rows else table.keys()


def advised(analysis: Analysis, advice: verdict.FitVerdict) -> Use:
    if advice.rates:
        tip = "Random arrivals, at the rates in the chart"
        return Use("Use the rate table", tip, _keys(advice.rates))
    return use_of(analysis, advice.fit)


def alternatives(analysis: Analysis, shape: Fit | None, takes_rates: bool) -> list[Use]:
    """Return a table of opening hours, and a correlated draw from `shape`, where these apply."""
    findings, found = analysis.findings, []
    if takes_rates and findings.rates and findings.hours:
        tip = "A rate table with one rate while open, and no arrivals at other times"
        found.append(Use("Keep to the opening hours", tip, _keys(findings.rates)))
    if (rho := findings.rho) is not None:
        source = f"the {title(shape)} fit" if shape else "the recorded values"
        tip = f"Draws from {source}, each with correlation {rho:.2f} to the one before"
        marginal = verdict.marginal_of(analysis.ranking, shape) if shape else analysis.empirical
        draw = autoregressive_expression(marginal, rho)
        found.append(Use("Use an autoregressive process", tip, draw))
    return found
