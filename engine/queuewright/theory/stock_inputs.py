"""An inventory's demand and lead time, as the formulas need them."""

import re

import numpy as np

from queuewright.blocks.inventory.store import Inventory
from queuewright.blocks.source import Source
from queuewright.distributions.distribution import Distribution
from queuewright.expressions.draws import Draw
from queuewright.model.model import Model
from queuewright.theory.moments import moments, pmf
from queuewright.theory.stock import Pmf, UnsolvedError

_LARGEST_DEMAND = 100_000
_MOST_CASES = 100
_NODES = 100
_SETTING = re.compile(r"\s*entity\.(\w+)\s*=(?!=)(.+)", re.DOTALL)


def demand_of(model: Model, store: Inventory, source: Source | None) -> Pmf:
    """`source` feeds it directly, and may draw attributes on which the demand depends."""
    cases = {str(model.blocks[store.name].get("demand", 1)): 1.0}
    statements = model.blocks[source.name].get("set", []) if source else []
    for statement in reversed([statements] if isinstance(statements, str) else statements):
        if not (setting := _SETTING.fullmatch(statement)):
            break  # it may change an attribute in a way that is not followed
        name = re.compile(rf"\bentity\.{setting[1]}\b")
        if any(map(name.search, cases)):
            values = _whole(model, setting[2].strip())
            if all(name.fullmatch(text.strip()) for text in cases):
                cases = {setting[2].strip(): 1.0}
                continue
            if len(cases) * len(values) > _MOST_CASES:
                raise UnsolvedError("its demand depends on attributes with too many values")
            cases = {
                name.sub(f"({value})", text): share * chance
                for text, share in cases.items()
                for value, chance in values.items()
            }
    parts = [(share, _whole(model, text)) for text, share in cases.items()]
    units = [value for _, part in parts for value in part]
    if min(units) < 0 or max(units) > _LARGEST_DEMAND:
        raise UnsolvedError("its demand can be negative, or too large to work through")
    demand = np.zeros(max(units) + 1)
    for share, part in parts:
        demand[list(part)] += share * np.array(list(part.values()))
    return np.asarray(demand / demand.sum())


def _whole(model: Model, text: str) -> dict[int, float]:
    if not (chances := pmf(model, text)):
        raise UnsolvedError("its demand is not an independent draw of whole units")
    return chances


def mean_lead_time(model: Model, store: Inventory) -> float:
    found = moments(model, model.blocks[store.name].get("lead_time", 0), duration=True)
    if found is None or not found.is_precise or not np.isfinite(found.mean):
        raise UnsolvedError("its lead time is not an independent draw with a known mean")
    return float(found.mean)


def lead_times(model: Model, store: Inventory) -> tuple[Pmf, Pmf]:
    """Values and their weights, for a lead time that keeps periodic orders in sequence."""
    lead = store.supply.lead_time
    distribution = lead.root.distribution if isinstance(lead.root, Draw) else None
    if lead.is_constant:
        return np.array([lead.duration(store.run.nobody)]), np.ones(1)
    if isinstance(distribution, Distribution) and distribution.family.name == "uniform":
        low, high = distribution.quantiles(np.array([0.0, 1.0]))
        nodes, weights = np.polynomial.legendre.leggauss(_NODES)
        values, weights = low + (high - low) * (nodes + 1) / 2, weights / 2
    elif chances := pmf(model, model.blocks[store.name]["lead_time"]):
        values, weights = np.array(list(chances), float), np.array(list(chances.values()))
        low, high = values.min(), values.max()
    else:
        raise UnsolvedError("its lead time is not constant, uniform or in whole numbers")
    if low < 0:
        raise UnsolvedError("its lead time can be negative")
    if high - low > store.period:
        raise UnsolvedError("its lead time lets orders overtake each other")
    return values, weights
