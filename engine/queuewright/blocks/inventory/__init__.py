"""The inventory: stock that entities draw on, and the orders that refill it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Final

from queuewright.blocks.inventory.store import Inventory
from queuewright.runtime import captions
from queuewright.runtime.declaration import (
    Attribute,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
    without,
)

_NO_POLICY = without("policy", "a policy, since nothing is ordered")


def _no_lead_time(table: Table) -> str:
    return _NO_POLICY(table) or (
        "where orders travel through blocks" if "orders_to" in table else ""
    )


def _loses_sales(table: Table) -> str:
    return "where sales are lost" if table.get("shortage") == "lost" else ""


def _backorders(table: Table) -> str:
    return "" if _loses_sales(table) else "where demand is backordered"


def _cost(name: str, label: str, help: str, unused: Callable[[Table], str] | None = None) -> Key:
    return Key(name, Kind.NUMBER, label, help, 0, fixed=True, unused=unused)


def _setting(name: str, label: str, help: str, initial: int, *policies: str) -> Key:
    return Key(
        name,
        Kind.NUMBER,
        label,
        help,
        initial=initial,
        required=True,
        common=True,
        fixed=True,
        needs=("policy", policies),
    )


_KEYS = (
    Key(
        "initial",
        Kind.NUMBER,
        "Opening stock",
        "Units on hand at time 0; negative for units owed.",
        0,
        initial=20,
        common=True,
        fixed=True,
        only_at_start=True,
    ),
    Key("demand", Kind.NUMBER, "Demand", "Units that each entity asks for.", 1, common=True),
    Key(
        "policy",
        Kind.CHOICE,
        "Policy",
        "How it orders. (s, S): at or below the reorder point, order up to a level. (r, Q): at or "
        "below the reorder point, order whole lots. Base stock: replace whatever has gone.",
        initial="sS",
        common=True,
        choices=("sS", "rQ", "base_stock"),
        labels=("(s, S)", "(r, Q)", "Base stock"),
        placeholder="never order",
    ),
    _setting(
        "reorder_point",
        "Reorder point",
        "An order goes out when the position is at or below this.",
        5,
        "sS",
        "rQ",
    ),
    _setting(
        "order_up_to", "Order up to", "The position just after an order.", 20, "sS", "base_stock"
    ),
    _setting(
        "order_quantity",
        "Lot size",
        "An order is as many lots as lift the position above the reorder point.",
        15,
        "rQ",
    ),
    Key(
        "lead_time",
        Kind.DURATION,
        "Lead time",
        "The time from an order, or its shipping by the supplier, to its delivery.",
        0,
        unused=_no_lead_time,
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
        "supplier",
        Kind.EXIT,
        "Supplier",
        "The inventory that gets each order as a demand, and ships it once it is whole.",
        group="Supply",
        accepts=("inventory",),
        carries="supplies",
        unused=_NO_POLICY,
        placeholder="outside the model",
    ),
    Key(
        "orders_to",
        Kind.EXIT,
        "Orders",
        "In place of a supplier: each order goes here as an entity with entity.quantity, and is "
        "delivered when it reaches this inventory's entry receive.",
        group="Supply",
        carries="orders",
        unused=_NO_POLICY,
        placeholder="they don't travel",
    ),
    Key(
        "on_order",
        Kind.ROWS,
        "Opening orders",
        "Orders under way at time 0.",
        group="Supply",
        fixed=True,
        only_at_start=True,
        parts=(
            Key("time", Kind.TIME, "Arrives at", "When it is delivered."),
            Key("quantity", Kind.NUMBER, "Units", "How many units it brings."),
        ),
    ),
    Key(
        "review",
        Kind.TIME,
        "Review every",
        "The time between reviews.",
        unused=_NO_POLICY,
        group="Review",
        fixed=True,
        is_span=True,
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
        only_at_start=True,
        needs=("review", ()),
    ),
    Key(
        "shortage",
        Kind.CHOICE,
        "When short",
        "An entity takes what there is. backorder: it waits for the rest. lost: it goes without.",
        "backorder",
        group="Sales",
        choices=("backorder", "lost"),
        labels=("Backorder", "Lose the sale"),
    ),
    Key(
        "on_shortage",
        Kind.EXIT,
        "Short",
        "Where entities go that did not get all their units.",
        group="Sales",
        needs=("shortage", ("lost",)),
        placeholder="the next block",
    ),
    Key(
        "spread",
        Kind.DURATION,
        "Spread over",
        "Each demand draws stock down evenly over this long.",
        group="Sales",
        placeholder="all at once",
    ),
    Key(
        "shelf_life",
        Kind.DURATION,
        "Shelf life",
        "Units expire this long after delivery. The oldest are sold first.",
        group="Sales",
        has_entity=False,
        is_limit=True,
        placeholder="they keep",
    ),
    Key(
        "costs",
        Kind.TABLE,
        "Costs",
        "What ordering, holding and running out cost.",
        group="Costs",
        parts=(
            _cost("order", "Per order", "Charged when an order is placed.", _NO_POLICY),
            _cost("unit", "Per unit ordered", "Charged when an order is placed.", _NO_POLICY),
            replace(
                _cost("holding", "Holding", "Per unit on hand and unit of time."), per_time=True
            ),
            replace(
                _cost("backorder", "Backorder", "Per unit owed and unit of time.", _loses_sales),
                per_time=True,
            ),
            _cost("lost", "Lost sale", "Per unit of demand that is lost.", _backorders),
            _cost(
                "salvage",
                "Salvage",
                "Earned for each unit that expires.",
                without("shelf_life", "a shelf life"),
            ),
        ),
    ),
)

_STATISTICS = (
    Statistic("on_hand", Measure.LEVEL, "Units in stock."),
    Statistic("backorders", Measure.LEVEL, "Units owed."),
    Statistic("position", Measure.LEVEL, "On hand, plus on order, less backorders."),
    Statistic(
        "wait", Measure.TALLY, "Time until a demand is met in full.", is_time=True, by_type=True
    ),
    Statistic("demanded", Measure.AMOUNT, "Units asked for."),
    Statistic("filled", Measure.AMOUNT, "Units handed over at once."),
    Statistic("lost", Measure.AMOUNT, "Units of demand that were lost."),
    Statistic("expired", Measure.AMOUNT, "Units that outlived their shelf life."),
    Statistic("ordered", Measure.AMOUNT, "Units ordered."),
    Statistic("orders", Measure.COUNT, "Orders placed."),
    Statistic("fill_rate", Measure.RATIO, "The share of demand met at once from stock."),
    Statistic("cost.order", Measure.AMOUNT, "The fixed and per-unit cost of orders."),
    Statistic("cost.holding", Measure.AMOUNT, "The cost of stock on hand."),
    Statistic("cost.backorder", Measure.AMOUNT, "The cost of units owed."),
    Statistic("cost.lost", Measure.AMOUNT, "The cost of lost sales."),
    Statistic("cost.total", Measure.AMOUNT, "All costs, less salvage."),
)

_HAPPENINGS = (
    Happening(
        "demanded", "demands", "asks {block} for {units}", "{block} gets an order for {units}."
    ),
    Happening(
        "backordered", "demands", "must wait for {units} of them", "{block} owes {units} of it."
    ),
    Happening(
        "lost",
        "losses demands",
        "goes without {units}",
        "{block} cannot supply {units} of it.",
        is_loss=True,
    ),
    Happening(
        "supplied",
        "demands",
        "has its {units} from {block}{waited}",
        "{block} has met a demand for {units}.",
    ),
    Happening("ordered", "orders", sentence="{block} orders {units}."),
    Happening("delivered", "orders", sentence="{block} takes delivery of {units}."),
    Happening("expired", "expiry", sentence="{block} throws out {units}, past the shelf life."),
)


def _summary(table: Table) -> str:
    words = {"order_quantity": "lots of", "order_up_to": "up to", "reorder_point": "at"}
    parts = [f"{word} {captions.short(table[key])}" for key, word in words.items() if key in table]
    return " ".join(parts) or "never reorders"


DECLARATION: Final = Declaration(
    "inventory",
    "Inventory",
    "Stock",
    "Keeps stock. An entity asks for some units, and goes on when it has them all.",
    Inventory,
    _KEYS,
    _STATISTICS,
    ports=("receive",),
    face=Face.TANK,
    summary=_summary,
    happenings=_HAPPENINGS,
    attributes=(Attribute("quantity", "The units that an order asks for.", "orders_to"),),
    synonyms="container, store, stock, warehouse",
)
