"""What to offer in place of the best-ranked fit."""

from queuewright.fitting import verdict
from queuewright.fitting.dependence import autoregressive_expression
from queuewright.fitting.ranking import Fit, Ranking
from queuewright.fitting.rates import RateTable
from queuewright.tables.units import SECONDS, conversion
from queuewright_studio.fitting.analysis import Analysis
from queuewright_studio.fitting.candidates import title
from queuewright_studio.fitting.verdict_card import Offer


def stamp_factor(ranking: Ranking, unit: str) -> float:
    """Return what converts the sample's time stamps to `unit`, which may be a plural."""
    recorded, wanted = verdict.stamp_unit(ranking.sample), unit.removesuffix("s")
    return conversion(recorded, wanted) if recorded in SECONDS and wanted in SECONDS else 1.0


def rate_offer(table: RateTable, factor: float) -> Offer:
    keys: dict[str, object] = {"rate": table.rows(factor)}
    if table.period:
        keys["period"] = float(f"{table.period * factor:.10g}")
    return Offer("Use the rate table", "Random arrivals, at the rates in the chart", keys)


def advice_offers(analysis: Analysis, advice: verdict.FitVerdict, selected: Fit) -> list[Offer]:
    """Return the draw that the verdict advises, unless it is selected, then a correlated one."""
    offers = []
    if advice.fit is None:
        tip = "Draw from the recorded values themselves"
        offers.append(Offer("Use the empirical distribution", tip, analysis.empirical))
    elif advice.kind == "fits" and advice.fit.family != analysis.ranking.fits[0].family:
        fit = advice.fit
        offers.append(Offer(f"Use the {title(fit)} fit", fit.expression, fit.expression))
    if (rho := analysis.findings.rho) is not None:
        shape = None if advice.fit is None else selected
        source = f"the {title(selected)} fit" if shape else "the recorded values"
        tip = f"Draws from {source}, each with correlation {rho:.2f} to the one before"
        marginal = verdict.marginal_of(analysis.ranking, shape) if shape else analysis.empirical
        draw = autoregressive_expression(marginal, rho)
        offers.append(Offer("Use an autoregressive process", tip, draw))
    return offers
