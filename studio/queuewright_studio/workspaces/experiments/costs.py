"""What can be given a price in a model, and the output that adds the prices up.

A wage is kept among its block's costs, and so counts in `model.cost`. The prices of waiting and of
lost customers belong to no block, and stand in the output.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from queuewright.blocks.registry import blocks_where
from queuewright.model.building import Builder
from queuewright.model.model import TIME_UNITS, Model, spelled
from queuewright.model.prices import rate_of, split_rate, usual_period
from queuewright.model.staffing import has_no_limit
from queuewright.model.statistics import statistic_names
from queuewright.tables.units import conversion
from queuewright_studio.core.values import value_of

WHOLE = "model.cost"
# A statistic, its words, and the keys of which the block needs one for it to be of interest.
_CHARGES = (
    ("present.mean", "each server on shift", ()),
    ("queue.mean", "each one waiting", ()),
    ("rejected", "each one turned away", ("queue_capacity",)),
    ("balked", "each one that does not join", ("balk",)),
    ("reneged", "each one that gives up", ("patience",)),
    ("cost.total", "the costs in its form", ()),
)


@dataclass(frozen=True)
class Charge:
    block: str
    statistic: str
    label: str

    @property
    def is_rate(self) -> bool:
        """Whether its price is for a span of time."""
        return self.statistic.endswith(".mean")

    @property
    def is_wage(self) -> bool:
        return self.statistic.endswith(".present.mean")

    @property
    def is_money(self) -> bool:
        """Whether it is a cost already, to be counted or not."""
        return self.statistic.endswith(".cost.total")


def charges(model: Model) -> Iterator[Charge]:
    known, employers = set(statistic_names(Builder(model).run)), _employers(model)
    for block, table in model.blocks.items():
        for ending, words, keys in _CHARGES:
            charge = Charge(block, f"{spelled(block)}.{ending}", f"{block}: {words}")
            if charge.is_wage and (block not in employers or has_no_limit(table)):
                continue
            if charge.is_money and block in employers:  # always counted, with its wage
                continue
            if charge.statistic in known and (not keys or any(key in table for key in keys)):
                yield charge


def _employers(model: Model) -> list[str]:
    return list(blocks_where(model.blocks, lambda one: {"costs", "schedule"} <= one.by_name.keys()))


def _wage(model: Model, charge: Charge) -> tuple[str, str]:
    costs = model.blocks[charge.block].get("costs")
    return split_rate(model, costs.get("present") if isinstance(costs, Mapping) else None)


def wage_in(model: Model, charge: Charge, per: str) -> str | None:
    """A block's wage for each `per`, or "" for none. None if no number or name can say it."""
    amount, period = _wage(model, charge)
    if isinstance(number := value_of(amount), int | float):
        return amount if period == per else f"{number * conversion(per, period):.12g}"
    return amount if not amount or (period == per and amount in model.parameters) else None


def with_wages(model: Model, prices: Mapping[Charge, str], per: str) -> Model:
    """An empty price removes a wage. One that is not among the prices stays."""
    for charge, price in prices.items():
        if charge.is_wage and price != wage_in(model, charge, per):
            wage = rate_of(model, value_of(price), per)
            model = model.with_value(("blocks", charge.block, "costs", "present"), wage)
    return model


def formula(model: Model, prices: Mapping[Charge, str], per: str) -> str:
    """The cost of a run after its warm-up, for a model `with_wages`. Rates are for each `per`."""
    stores = [charge for charge in charges(model) if charge.is_money]
    terms = [f"{spelled(n)}.cost.total" for n in _employers(model) if "costs" in model.blocks[n]]
    terms += [store.statistic for store in stores if store in prices]
    has_costs = any("costs" in table for table in model.blocks.values())
    if has_costs and all(store in prices for store in stores):
        terms = [WHOLE]
    terms += [
        f"{price} * {_measure(model, charge, per)}"
        for charge, price in prices.items()
        if not (charge.is_wage or charge.is_money)
    ]
    return " + ".join(terms)


def first_prices(model: Model) -> tuple[dict[Charge, str], str]:
    """For a new sum: every block's own costs, in the period of the first wage."""
    offered = list(charges(model))
    wages = (_wage(model, charge) for charge in offered if charge.is_wage)
    per = next((period for amount, period in wages if amount), usual_period(model))
    return {one: "1" for one in offered if one.is_money} | _wages(model, offered, per), per


def _wages(model: Model, offered: list[Charge], per: str) -> dict[Charge, str]:
    return {one: wage for one in offered if one.is_wage and (wage := wage_in(model, one, per))}


def prices_in(model: Model, text: str) -> tuple[dict[Charge, str], str] | None:
    """Undo `formula`, whose wages may also stand in the text. None for any other text."""
    offered, terms = list(charges(model)), text.split(" + ")
    own = {WHOLE, *(f"{spelled(name)}.cost.total" for name in model.blocks)}
    ticked = {one: "1" for one in offered if one.is_money and {one.statistic, WHOLE} & {*terms}}
    terms = [term for term in terms if term not in own]
    for per in (first_prices(model)[1], *TIME_UNITS):
        prices = {
            charge: found[1]
            for charge in offered
            for term in terms
            if (found := re.fullmatch(rf"(\S+) \* {re.escape(_measure(model, charge, per))}", term))
        }
        if len(prices) == len(terms):
            return ticked | _wages(model, offered, per) | prices, per
    return None


def _measure(model: Model, charge: Charge, per: str) -> str:
    if not charge.is_rate:
        return charge.statistic
    ratio = conversion(per, model.time_unit)
    scale = f" / {ratio:.12g}" if ratio > 1 else f" * {1 / ratio:.12g}" if ratio < 1 else ""
    return f"{charge.statistic} * model.time{scale}"
