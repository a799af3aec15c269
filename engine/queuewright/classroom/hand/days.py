"""The inventory table, with a row for each day, or whatever the model's unit of time is."""

import math
from collections.abc import Iterable, Iterator

from queuewright.blocks.inventory.store import Inventory
from queuewright.classroom.hand.log import Log
from queuewright.classroom.hand.table import Column, HandTable, filled
from queuewright.control.trace.notes import Note
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Cell


def day_table(log: Log, most_rows: int, block: str) -> HandTable:
    """Day d ends with time d. If there is demand at time 0, it ends just before that."""
    store, unit = log.run.by_name[block], log.script.model.time_unit
    assert isinstance(store, Inventory)
    demands = log.of("demanded", block)
    if not demands:
        raise QueuewrightError(log.stop or f"{block} has no demand in {most_rows} {unit}s.")
    is_early = demands[0].time == 0

    def day_of(time: float) -> int:
        time = round(time, 9)
        return math.floor(time) + 1 if is_early else max(1, math.ceil(time))

    def daily(notes: Iterable[Note]) -> list[float]:
        found = [(day_of(note.time), note.amount) for note in notes]
        return [sum(amount for when, amount in found if when == day) for day in days]

    def digits(key: str, heading: str) -> Iterator[Column]:
        for field in log.script.digits:
            if (field.block, field.key) == (block, key):
                found = [(day_of(note.time), text) for note, text in log.digits(field)]
                cells = [" ".join(text for when, text in found if when == day) for day in days]
                yield Column(heading, cells, is_given=True)

    last, is_endless = (
        log.snapshots[-1].time,
        any(d.kind == "arrival" for d in log.at(1e308).agenda),
    )
    count = math.floor(last) if is_endless or log.stop else 0
    count = count if is_endless else max(count, day_of(demands[-1].time))
    days = range(1, min(most_rows, count) + 1)
    if not days:
        raise QueuewrightError(
            log.stop or f"Too much happens in one {unit} to follow by hand. Try the event list."
        )
    day_ends = {day_of(shot.time): shot for shot in log.snapshots}
    shots = [day_ends[max(when for when in day_ends if when <= day)] for day in days]
    stocks = [stock for shot in shots if (stock := shot.pictures[block].stock)]
    received, ending = daily(log.of("delivered", block)), [stock.on_hand for stock in stocks]
    before = [max(store.initial, 0.0), *ending[:-1]]
    short = daily(log.of("lost", block)) if store.loses_sales else [s.backorders for s in stocks]
    waits: list[Cell] = [
        min((day_of(one.end) - day - 1 for one in stock.shipments), default=None)
        for day, stock in zip(days, stocks, strict=True)
    ]
    period = store.period if store.period > 1 else 0
    demand_digits = list(digits("demand", "Digits for demand"))
    demand = Column("Demand", daily(demands), True, not demand_digits)
    columns = [
        Column(unit.capitalize(), days, is_given=True),
        Column("Cycle", [math.ceil(day / period) if period else None for day in days], False, True),
        Column("Received", [units or None for units in received], True),
        Column("Beginning stock", [sum(pair) for pair in zip(before, received, strict=True)]),
        *demand_digits,
        demand,
        Column("Expired", [units or None for units in daily(log.of("expired", block))], True),
        Column("Ending stock", ending, True),
        Column("Lost" if store.loses_sales else "Shortage", short, store.loses_sales),
        Column(
            "Order quantity", [units or None for units in daily(log.of("ordered", block))], True
        ),
        *digits("lead_time", "Digits for lead time"),
        Column(f"{unit.capitalize()}s until order arrives", waits),
    ]
    key = (
        f"Beginning stock includes what is received that {unit}. An order with 0 {unit}s to go "
        f"arrives during the next."
    )
    moments = [shot.moment for shot in shots]
    table = HandTable(f"{block}, {unit} by {unit}", filled(columns), moments, moments[-1], key)
    table.add_ratio("Mean ending stock", sum(ending), len(days))
    table.add_ratio(f"Share of {unit}s with a shortage", sum(n > 0 for n in short), len(days))
    table.add_ratio("Mean demand", demand.total(), len(days))
    return table
