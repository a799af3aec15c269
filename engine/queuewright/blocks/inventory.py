# mypyc: compile
"""The inventory: stock that entities draw on, and the orders that refill it."""

import math
from collections import deque
from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.block import Block, token
from queuewright.blocks.declaration import Declaration, Key, Kind, Measure, Statistic
from queuewright.blocks.keys import Keys
from queuewright.blocks.picture import Picture, Stock
from queuewright.blocks.run import Run
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import CHECK, END, MOVE, Event
from queuewright.kernel.entity import Entity


@final
@mypyc_attr(serializable=True)
class Backorder:
    def __init__(self, entity: Entity, units: float) -> None:
        self.entity = entity
        self.units = units


@final
@mypyc_attr(serializable=True)
class Inventory(Block):
    demand: Formula
    lead_time: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.on_hand = self.level("on_hand")
        self.backorders = self.level("backorders")
        self.position = self.level("position")
        self.waits = self.tally("wait")
        self.demanded = self.counter("demanded")
        self.filled = self.counter("filled")
        self.ordered = self.counter("ordered")
        self.orders = self.counter("orders")
        for statistic in (
            "fill_rate",
            "cost.order",
            "cost.holding",
            "cost.backorder",
            "cost.total",
        ):
            self.derived(statistic)
        self.line: deque[Backorder] = deque()
        self.reviewing = Event(self, "review")
        self.has_policy = False
        self.reorder_point = self.order_up_to = self.period = self.first_review = 0.0
        self.reviews = 0.0
        self.prices: dict[str, float] = {}

    def configure(self, keys: Keys) -> None:
        self.to = keys.exit("to")
        self.demand = keys.formula("demand")
        self.lead_time = keys.formula("lead_time")
        if keys.number("initial") < 0.0:
            keys.refuse("initial", "cannot be negative.")
        self.on_hand.set(keys.number("initial"))
        self.position.set(self.on_hand.value)
        self.has_policy = keys.has("policy")
        self.reorder_point = keys.number("reorder_point")
        self.order_up_to = keys.number("order_up_to")
        if self.has_policy and self.order_up_to <= self.reorder_point:
            keys.refuse("order_up_to", f"must be above the reorder point, {self.reorder_point:g}.")
        self.period = keys.number("review")
        self.first_review = keys.number("first_review")
        if keys.has("review") and self.period == 0.0:
            keys.refuse("review", "must be more than 0. Leave it out to review after every demand.")
        costs = keys.part("costs")
        self.prices = {name: costs.number(name) for name in costs.declared}

    def start(self) -> None:
        if self.has_policy:
            self.clock.at(self.first_review, CHECK, self.reviewing)
            self.run.background += 1 if self.period > 0.0 else 0

    def enter(self, entity: Entity) -> Block | None:
        units = self.demand.number(entity)
        if units < 0.0:
            self.fail("demand", f"is {units:g}, and a demand cannot be negative.")
        taken = min(units, self.on_hand.value)
        self.demanded.value += units
        self.filled.value += taken
        self.on_hand.add(-taken)
        self.position.add(-units)
        if self.has_policy and self.period == 0.0 and not self.reviewing.is_scheduled():
            self.clock.after(0.0, CHECK, self.reviewing)
        if taken == units:
            self.waits.observe(0.0)
            if self.to is None:
                self.run.dispose(entity, self)
            return self.to
        entity.entered = self.clock.now
        self.backorders.add(units - taken)
        self.line.append(Backorder(entity, units - taken))
        return None

    def fire(self, event: Event) -> None:
        if event is self.reviewing:
            self._review()
        elif event.entity is None:
            self._receive(event)
        else:
            super().fire(event)

    def _review(self) -> None:
        if self.position.value <= self.reorder_point:
            delivery = Event(self, "delivery")
            delivery.amount = self.order_up_to - self.position.value
            self.orders.value += 1.0
            self.ordered.value += delivery.amount
            self.position.set(self.order_up_to)
            self.clock.after(self.lead_time.duration(self.run.nobody), END, delivery)
        if self.period > 0.0:
            self.reviews += 1.0
            self.clock.at(self.first_review + self.reviews * self.period, CHECK, self.reviewing)

    def _receive(self, delivery: Event) -> None:
        units = delivery.amount
        while self.line and units > 0.0:
            first = self.line[0]
            taken = min(units, first.units)
            units -= taken
            first.units -= taken
            self.backorders.add(-taken)
            if first.units == 0.0:
                self.line.popleft()
                self.waits.observe(self.clock.now - first.entity.entered)
                self.clock.after(0.0, MOVE, Event(self, "move", first.entity))
        self.on_hand.add(units)

    def derive(self, statistic: str) -> float:
        if statistic == "fill_rate":
            return self.filled.value / self.demanded.value if self.demanded.value else math.nan
        prices = self.prices
        costs = {
            "cost.order": prices["order"] * self.orders.value + prices["unit"] * self.ordered.value,
            "cost.holding": prices["holding"] * self.on_hand.area(),
            "cost.backorder": prices["backorder"] * self.backorders.area(),
        }
        return math.fsum(costs.values()) if statistic == "cost.total" else costs[statistic]

    def residents(self) -> list[tuple[Entity, str]]:
        return [(order.entity, f"waiting for {order.units:g} more units") for order in self.line]

    def picture(self, most: int) -> Picture:
        stock = Stock(
            self.on_hand.value,
            self.backorders.value,
            self.position.value,
            self.reorder_point if self.has_policy else None,
            self.order_up_to if self.has_policy else None,
            max(self.order_up_to, self.on_hand.most, self.on_hand.value, 1.0),
        )
        queue = [token(self.line[index].entity) for index in range(min(most, len(self.line)))]
        return Picture(f"{self.on_hand.value:,.6g} in stock", len(self.line), queue, stock=stock)


DECLARATION: Final = Declaration(
    "inventory",
    "Inventory",
    "Stock",
    "Keeps stock. An entity asks for some units, and goes on when it has them all.",
    Inventory,
    (
        Key(
            "initial",
            Kind.NUMBER,
            "Opening stock",
            "Units on hand at time 0.",
            0,
            initial=20,
            common=True,
            fixed=True,
        ),
        Key("demand", Kind.NUMBER, "Demand", "Units that each entity asks for.", 1, common=True),
        Key(
            "policy",
            Kind.CHOICE,
            "Policy",
            "How it orders. sS: at or below the reorder point, order up to a level.",
            initial="sS",
            common=True,
            choices=("sS",),
            placeholder="never order",
        ),
        Key(
            "reorder_point",
            Kind.NUMBER,
            "Reorder point",
            "An order goes out when the position is at or below this.",
            initial=5,
            required=True,
            common=True,
            fixed=True,
            needs=("policy", ("sS",)),
        ),
        Key(
            "order_up_to",
            Kind.NUMBER,
            "Order up to",
            "The position just after an order.",
            initial=20,
            required=True,
            common=True,
            fixed=True,
            needs=("policy", ("sS",)),
        ),
        Key(
            "lead_time",
            Kind.DURATION,
            "Lead time",
            "The time from an order to its delivery.",
            0,
            initial=20,
            common=True,
            has_entity=False,
        ),
        Key(
            "to",
            Kind.EXIT,
            "Next block",
            "Where entities go once they have their units.",
            common=True,
            placeholder="they leave",
        ),
        Key(
            "review",
            Kind.TIME,
            "Review every",
            "The time between reviews.",
            group="Review",
            fixed=True,
            placeholder="after every demand",
        ),
        Key(
            "first_review",
            Kind.TIME,
            "First review",
            "When the first review is.",
            0,
            group="Review",
            fixed=True,
            needs=("review", ()),
        ),
        Key(
            "costs",
            Kind.TABLE,
            "Costs",
            "What ordering, holding and running out cost.",
            group="Costs",
            parts=(
                Key(
                    "order",
                    Kind.NUMBER,
                    "Per order",
                    "Charged when an order is placed.",
                    0,
                    fixed=True,
                ),
                Key(
                    "unit",
                    Kind.NUMBER,
                    "Per unit ordered",
                    "Charged when an order is placed.",
                    0,
                    fixed=True,
                ),
                Key(
                    "holding",
                    Kind.NUMBER,
                    "Holding",
                    "Per unit on hand and unit of time.",
                    0,
                    fixed=True,
                ),
                Key(
                    "backorder",
                    Kind.NUMBER,
                    "Backorder",
                    "Per unit owed and unit of time.",
                    0,
                    fixed=True,
                ),
            ),
        ),
    ),
    (
        Statistic("on_hand", Measure.LEVEL, "Units in stock."),
        Statistic("backorders", Measure.LEVEL, "Units owed."),
        Statistic("position", Measure.LEVEL, "On hand, plus on order, less backorders."),
        Statistic("wait", Measure.TALLY, "Time until a demand is met in full.", is_time=True),
        Statistic("demanded", Measure.AMOUNT, "Units asked for."),
        Statistic("filled", Measure.AMOUNT, "Units handed over at once."),
        Statistic("ordered", Measure.AMOUNT, "Units ordered."),
        Statistic("orders", Measure.COUNT, "Orders placed."),
        Statistic("fill_rate", Measure.RATIO, "Filled over demanded."),
        Statistic("cost.order", Measure.AMOUNT, "The fixed and per-unit cost of orders."),
        Statistic("cost.holding", Measure.AMOUNT, "The cost of stock on hand."),
        Statistic("cost.backorder", Measure.AMOUNT, "The cost of units owed."),
        Statistic("cost.total", Measure.AMOUNT, "All costs."),
    ),
)
