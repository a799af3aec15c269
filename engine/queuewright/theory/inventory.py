"""Recognises the inventories that theory can solve, and gives their statistics."""

import math
from dataclasses import dataclass

import numpy as np

from queuewright.blocks.inventory.store import Inventory
from queuewright.blocks.source import Source
from queuewright.expressions.formula import Formula
from queuewright.model.building import Builder
from queuewright.model.links import links
from queuewright.model.model import NOT_KEYS, Model
from queuewright.theory import stock
from queuewright.theory.formulas import erlang_b
from queuewright.theory.solution import Arrivals, Solution, Value
from queuewright.theory.stock import Pmf, Positions, UnsolvedError
from queuewright.theory.stock_inputs import demand_of, lead_times, mean_lead_time

# Any other key makes an inventory inexact.
_ALLOWED = frozenset(
    {*NOT_KEYS, "note", "stream", "to", "on_shortage", "costs", "initial", "on_order", "demand"}
    | {"policy", "reorder_point", "order_up_to", "order_quantity", "review", "first_review"}
    | {"lead_time", "shortage", "spread", "shelf_life"}
)
_PRICES = frozenset({"order", "unit", "holding", "backorder", "lost", "salvage"})
_TIE = 1e-9


@dataclass
class _Rates:
    """Mean levels, and flows for each unit of time."""

    method: str
    on_hand: float
    backorders: float
    demanded: float
    filled: float
    orders: float
    position: float | None = None
    wait: float | None = None
    lost: float = 0.0
    expired: float = 0.0


def solve_inventory(model: Model, name: str, arrivals: Arrivals) -> Solution:
    """The exact values for one inventory of a sound model, or else the reason for none."""
    try:
        _check_features(model, name, arrivals)
        store = Builder(model).run.by_name[name]
        assert isinstance(store, Inventory)
        rates = _Case(model, store, arrivals).solve()
    except UnsolvedError as error:
        return Solution(reasons={name: str(error)})
    values = _statistics(rates, store).items()
    return Solution({f"{store.prefix}.{key}": Value(v, True, rates.method) for key, v in values})


def _check_features(model: Model, name: str, arrivals: Arrivals) -> None:
    table = model.blocks[name]
    for key in [*table.keys() - _ALLOWED, *table.get("costs", {}).keys() - _PRICES]:
        raise UnsolvedError(f"it has {key}")
    if "policy" not in table:
        raise UnsolvedError("it has no policy, so it never reorders")
    for buyer, other in model.blocks.items():
        if other.get("supplier") == name:
            raise UnsolvedError(f"it also supplies {buyer}")
    if not (arrivals.gap or (arrivals.is_poisson and arrivals.rate)):
        raise UnsolvedError(arrivals.reason or "its demands are neither Poisson nor evenly spaced")


class _Case:
    def __init__(self, model: Model, store: Inventory, arrivals: Arrivals) -> None:
        assert store.policy is not None
        self.store, self.policy, self.period = store, store.policy, store.period
        self.model, self.gap = model, arrivals.gap
        self.rate = 1 / arrivals.gap if arrivals.gap else arrivals.rate or 0.0
        feeders = {link.source for link in links(model) if link.target == store.name}
        feeder = store.run.by_name[feeders.pop()] if len(feeders) == 1 else None
        self.source = feeder if isinstance(feeder, Source) else None
        self.demand = demand_of(model, store, self.source)
        self.is_unit = self.demand.tolist() == [0.0, 1.0]
        self.demanded = self.rate * stock.mean(self.demand)
        if not self.demanded > 0:
            raise UnsolvedError("nothing is demanded")
        if self.policy.top % 1 or self.policy.point % 1:
            raise UnsolvedError("its policy is not in whole units")
        opening = [store.initial, *(row[1] for row in store.supply.opening)]
        if self.policy.has_lots and sum(opening) % 1:
            raise UnsolvedError("its opening stock is not in whole units")

    def solve(self) -> _Rates:
        if self.store.shelf.life is not None:
            return self._newsvendor()
        if self.gap and not self.store.loses_sales:
            return self._evenly_spaced()
        if self.store.spread is not None:
            raise UnsolvedError("it has spread")
        return self._lost_sales() if self.store.loses_sales else self._poisson()

    def _constant(self, formula: Formula, what: str) -> float:
        if not formula.is_constant:
            raise UnsolvedError(f"its {what} varies")
        return formula.duration(self.store.run.nobody)

    def _positions(self, demand: Pmf) -> Positions:
        policy, top = self.policy, int(self.policy.top)
        if policy.has_lots:
            return stock.in_lots(int(policy.point), int(policy.lot), demand)
        return stock.up_to(int(policy.point) if policy.has_point else top - 1, top, demand)

    def _method(self) -> str:
        if self.policy.has_point and not self.policy.has_lots:
            return f"{'periodic ' if self.period else ''}(s, S) Markov chain"
        rule = "(r, Q)" if self.policy.has_lots else "base stock"
        return f"periodic {rule}" if self.period else f"{rule} under Poisson demand"

    def _is_one_for_one(self) -> bool:
        policy = self.policy
        is_base_stock = not policy.has_point or policy.top - policy.point == 1
        return is_base_stock and self.is_unit and not self.period and not self.gap

    def _poisson(self) -> _Rates:
        lead, rate = self.store.supply.lead_time, self.rate
        if self.period:
            starts, weights = lead_times(self.model, self.store)
            counts = stock.poisson_between(rate * starts, weights, rate * self.period)
            positions = self._positions(self._demand_in(self.period))
            # The position falls through the period, by half its demand on average.
            position = positions.mean - self.demanded * self.period / 2
        else:
            # By Palm's theorem, one-for-one ordering depends only on the mean of the lead time.
            if self._is_one_for_one():
                time = mean_lead_time(self.model, self.store)
            else:
                time = self._constant(lead, "lead time")
            counts, positions = stock.poisson(rate * time), self._positions(self.demand)
            position = positions.mean
        since = stock.compound(counts, self.demand)
        on_hand = positions.left_after(since)
        backorders = max(0.0, on_hand - positions.mean + stock.mean(since))
        filled = rate * (on_hand - positions.left_after(stock.add(since, self.demand)))
        orders = positions.orders * (1 / self.period if self.period else rate)
        wait = backorders / rate if self.is_unit else None
        method = self._method()
        return _Rates(method, on_hand, backorders, self.demanded, filled, orders, position, wait)

    def _demand_in(self, time: float) -> Pmf:
        return stock.compound(stock.poisson(self.rate * time), self.demand)

    def _lost_sales(self) -> _Rates:
        """The units on order are the busy servers of Erlang's loss system."""
        top = int(self.policy.top)
        if not self._is_one_for_one() or not 1 <= top <= 100_000:
            raise UnsolvedError("it loses sales")
        load = self.rate * mean_lead_time(self.model, self.store)
        loss = erlang_b(top, load)
        sold, on_hand = self.rate * (1 - loss), top - load * (1 - loss)
        method = "base stock with lost sales (Erlang B)"
        return _Rates(method, on_hand, 0.0, self.rate, sold, sold, top, 0.0, self.rate * loss)

    def _offset(self, *ties: float) -> float:
        """How long after a review the demand comes. At one instant, it is before the review."""
        if self.gap != self.period:
            raise UnsolvedError("it does not have one review for each of its evenly spaced demands")
        if self.source is None:
            raise UnsolvedError("its evenly spaced demands don't come straight from one source")
        first = self._constant(self.source.first, "first demand") if self.source.first else 0.0
        times = (first, self.store.first_review, self.period, *ties)
        offset = (first - self.store.first_review) % self.period or self.period
        is_tied = any(
            abs(math.remainder(offset - tie, self.period)) < _TIE * self.period
            for tie in (0.0, *ties)
        )
        if is_tied and any(time * 1024 % 1 for time in times):
            raise UnsolvedError("rounding decides whether a demand or a delivery comes first")
        return offset

    def _evenly_spaced(self) -> _Rates:
        """One demand in each period, all at once or spread over the whole of it."""
        store, demand, period = self.store, self.demand, self.period
        lead = self._constant(store.supply.lead_time, "lead time")
        offset, positions = self._offset(lead), self._positions(demand)
        if store.spread is None:
            earlier = max(0, math.ceil((lead - offset) / period))
            before = stock.repeated(demand, earlier)
            share = (offset + earlier * period - lead) / period
            high, low = (
                positions.left_after(before),
                positions.left_after(stock.add(before, demand)),
            )
            on_hand, sold = share * high + (1 - share) * low, high - low
            periods_since, periods_unordered = earlier + 1 - share, 1 - offset / period
        elif self._constant(store.spread, "spread") == period == offset:
            whole, share = divmod(lead / period, 1)
            before = stock.repeated(demand, int(whole))
            parts = [(before, demand, share, 1.0), (stock.add(before, demand), demand, 0.0, share)]
            on_hand = sum(positions.left_during(*part) for part in parts)
            sold = sum(positions.sold_during(*part) for part in parts)
            periods_since, periods_unordered = lead / period + 0.5, 0.5
        else:
            raise UnsolvedError("its spread does not run from one review to the next")
        each = stock.mean(demand)
        backorders = max(0.0, on_hand - positions.mean + each * periods_since)
        flows = (self.demanded, sold / period, positions.orders / period)
        position = positions.mean - each * periods_unordered
        return _Rates(self._method(), on_hand, backorders, *flows, position)

    def _newsvendor(self) -> _Rates:
        """Each period starts afresh, because what is not sold expires before the next review."""
        store, top, period = self.store, self.policy.top, self.period
        assert store.shelf.life is not None
        life = self._constant(store.shelf.life, "shelf life")
        lead = self._constant(store.supply.lead_time, "lead time")
        if not store.loses_sales or store.spread is not None:
            raise UnsolvedError("it has shelf_life, with backorders or spread")
        if lead + life > period or top <= 0:
            raise UnsolvedError("its shelf_life lets stock outlast a review")
        if lead + life > period * (1 - _TIE) and any(
            time * 1024 % 1 for time in (lead, life, period, store.first_review)
        ):
            raise UnsolvedError("rounding decides whether an expiry or a review comes first")
        if self.policy.has_point:
            raise UnsolvedError("it has shelf_life, with a policy other than base stock")
        bought = Positions(np.array([top]), stock.NOTHING, 1.0)
        if self.gap:
            wait = self._offset(lead, lead + life) - lead
            if not 0 <= wait < life:
                raise UnsolvedError("its demands come while the shelf is empty")
            left = bought.left_after(self.demand)
            area = top * wait + left * (life - wait)
        else:
            left = bought.left_after(self._demand_in(life))
            counts = stock.poisson_between(np.zeros(1), stock.NOTHING, self.rate * life)
            area = life * bought.left_after(stock.compound(counts, self.demand))
        sold = (top - left) / period
        rates = _Rates("newsvendor", area / period, 0.0, self.demanded, sold, 1 / period)
        rates.lost, rates.expired = max(0.0, self.demanded - sold), left / period
        return rates


def _statistics(rates: _Rates, store: Inventory) -> dict[str, float]:
    prices, time = store.ledger.prices, store.run.length - store.run.warmup
    ordered = rates.demanded - rates.lost + rates.expired
    costs = {
        "cost.order": prices["order"] * rates.orders + prices["unit"] * ordered,
        "cost.holding": prices["holding"] * rates.on_hand,
        "cost.backorder": prices["backorder"] * rates.backorders,
        "cost.lost": prices["lost"] * rates.lost,
    }
    flows = costs | {
        "cost.total": sum(costs.values()) - prices["salvage"] * rates.expired,
        "demanded": rates.demanded,
        "filled": rates.filled,
        "lost": rates.lost,
        "expired": rates.expired,
        "ordered": ordered,
        "orders": rates.orders,
    }
    means = {
        "on_hand.mean": rates.on_hand,
        "backorders.mean": rates.backorders,
        "position.mean": rates.position,
        "wait.mean": rates.wait,
        "fill_rate": min(1.0, max(0.0, rates.filled / rates.demanded)),
    }
    totals = {name: rate * time for name, rate in flows.items() if math.isfinite(time)}
    return {name: float(value) for name, value in (means | totals).items() if value is not None}
