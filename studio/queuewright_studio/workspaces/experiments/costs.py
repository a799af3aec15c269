"""What can be given a price in a model, and the output that adds the prices up."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from queuewright.model.building import Builder
from queuewright.model.model import TIME_UNITS, Model, spelled
from queuewright.model.statistics import statistic_names
from queuewright.tables.units import conversion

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
    statistic: str
    label: str

    @property
    def is_rate(self) -> bool:
        """Whether its price is for a span of time."""
        return self.statistic.endswith(".mean")

    @property
    def is_money(self) -> bool:
        """Whether it is a cost already, to be counted or not."""
        return self.statistic.endswith(".cost.total")


def charges(model: Model) -> Iterator[Charge]:
    known = set(statistic_names(Builder(model).run))
    for block, table in model.blocks.items():
        for ending, words, keys in _CHARGES:
            name = f"{spelled(block)}.{ending}"
            if name in known and (not keys or any(key in table for key in keys)):
                yield Charge(name, f"{block}: {words}")


def formula(model: Model, prices: Mapping[Charge, str], per: str) -> str:
    """The cost of a run after its warm-up. Rates are for each `per`, a unit of time."""
    return " + ".join(
        charge.statistic if charge.is_money else f"{price} * {_measure(model, charge, per)}"
        for charge, price in prices.items()
    )


def prices_in(model: Model, text: str) -> tuple[dict[Charge, str], str] | None:
    """Undo `formula`. None if the text was written in any other way."""
    offered = list(charges(model))
    for per in (usual_period(model), *TIME_UNITS):
        prices = {}
        for charge in offered:
            term = rf"(\S+) \* {re.escape(_measure(model, charge, per))}"
            term = f"({re.escape(charge.statistic)})" if charge.is_money else term
            if found := re.search(rf"(?:^| \+ ){term}(?= \+ |$)", text):
                prices[charge] = found[1]
        if prices and formula(model, prices, per) == text:
            return prices, per
    return None


def usual_period(model: Model) -> str:
    return "hour" if conversion(model.time_unit, "hour") < 1 else model.time_unit


def _measure(model: Model, charge: Charge, per: str) -> str:
    if not charge.is_rate:
        return charge.statistic
    ratio = conversion(per, model.time_unit)
    scale = f" / {ratio:.12g}" if ratio > 1 else f" * {1 / ratio:.12g}" if ratio < 1 else ""
    return f"{charge.statistic} * model.time{scale}"
