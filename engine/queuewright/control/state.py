"""The present state of a run as rows to show. Nothing here changes a run or draws."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from heapq import heappop, heappush
from itertools import islice

import numpy as np

from queuewright.blocks.inventory.store import Inventory
from queuewright.blocks.parts.crew import Employer
from queuewright.control.changes import SetParameter, SetStock, SetVariable, written
from queuewright.control.controller import Controller
from queuewright.control.timeline import Change
from queuewright.errors import QueuewrightError
from queuewright.formatting import format_number
from queuewright.kernel.clock import Event
from queuewright.runtime.block import Block, token
from queuewright.runtime.picture import Picture, Seat, Stock, Token
from queuewright.runtime.run import Run

MOST_ROWS = 500  # of one block's servers, entities or orders
_MOST_WALKED = 5000  # events found one by one from the top of the heap, before all are sorted
_STATES = {"off": "off shift", "setup": "setting up"}


@dataclass(frozen=True)
class Due:
    time: float
    block: str
    kind: str
    entity: Token | None
    units: float | None  # of a delivery or an expiry


class Agenda:
    """The future event list in the order of happening. It is valid until the run moves."""

    def __init__(self, run: Run) -> None:
        self._heap = run.clock.heap
        self._walk = _in_order(self._heap)
        self._slots: list[int] = []

    def __len__(self) -> int:
        return len(self._heap)

    def __getitem__(self, index: int) -> Due:
        heap, missing = self._heap, index + 1 - len(self._slots)
        if missing > 0 and index < _MOST_WALKED:
            self._slots += islice(self._walk, missing)
        elif missing > 0:
            times = np.fromiter((event.time for event in heap), float, len(heap))
            orders = np.fromiter((event.order for event in heap), np.int64, len(heap))
            self._slots = np.lexsort((orders, times)).tolist()
        event = heap[self._slots[index]]
        whose = token(event.entity) if event.entity else None
        units = event.amount if event.kind in ("delivery", "expiry", "demand") else None
        return Due(event.time, event.handler.owner(), event.kind, whose, units)


def _in_order(heap: list[Event]) -> Iterator[int]:
    frontier = [(0.0, 0, 0)] if heap else []
    while frontier:
        slot = heappop(frontier)[2]
        yield slot
        for child in range(2 * slot + 1, min(2 * slot + 3, len(heap))):
            heappush(frontier, (heap[child].time, heap[child].order, child))


@dataclass(frozen=True)
class Row:
    """If it can be changed, `change` turns an edit of `text` into the Change."""

    name: str
    value: str
    entity: int | None = None
    is_error: bool = False
    text: str = ""
    change: Callable[[str], Change] | None = field(default=None, compare=False)


def watch_row(controller: Controller, text: str) -> Row:
    try:
        return Row(text, shown(controller.watch(text)))
    except QueuewrightError as error:
        return Row(text, str(error), is_error=True)


def variable_rows(run: Run) -> list[Row]:
    return [
        _settable(name, variable.get(), partial(SetVariable, name))
        for name, variable in run.scope.variables.items()
    ]


def parameter_rows(run: Run) -> list[Row]:
    return [
        _settable(name, value, partial(SetParameter, name))
        for name, value in run.scope.parameters.items()
    ]


def block_rows(run: Run) -> list[Row]:
    """A summary of each block that can hold entities, servers or stock."""
    return [Row(block.name, _summary(block)) for block in run.blocks if _can_hold(block)]


def rows_inside(run: Run, name: str) -> list[Row]:
    """A block's stock and orders or its servers, and then its other entities."""
    block = run.by_name[name]
    picture = block.picture(MOST_ROWS)
    rows: list[Row] = []
    if isinstance(block, Inventory) and picture.stock:
        rows += _stock(block, picture.stock)
        orders = [one for one in picture.queue if one.id < 0]
        rows += [Row("Order", "from an inventory that it supplies") for _ in orders]
    # Describing everyone takes as long as the line is, so a long one gives only its front.
    if (crowd := int(block.crowd())) <= MOST_ROWS:
        inside = [(token(entity), doing) for entity, doing in block.residents()]
    else:
        inside = [(one, f"number {n} in line") for n, one in enumerate(picture.queue, 1)]
        inside += [(seat.token, _until(seat)) for seat in picture.seats if seat.token]
    if isinstance(block, Employer):
        doing = {one.id: text for one, text in inside}
        rows += [_server(block, n, seat, doing) for n, seat in enumerate(picture.seats, 1)]
        rows += _more(picture.seat_count - len(picture.seats), "servers")
    seated = {row.entity for row in rows}
    others = [(one, text) for one, text in inside if one.id not in seated and one.id > 0]
    rows += [Row(label(one), text, one.id) for one, text in others]
    return rows + _more(crowd - len(inside) if crowd > MOST_ROWS else 0, "entities")


def label(entity: Token) -> str:
    return f"{entity.type} #{entity.id}"


def shown(value: object) -> str:
    if isinstance(value, tuple):
        rest = f", and {len(value) - 20:,} more" if len(value) > 20 else ""
        return f"[{', '.join(map(shown, value[:20]))}{rest}]"
    return format_number(value) if isinstance(value, float) else written(value)


def _settable(name: str, value: object, change: Callable[[str], Change]) -> Row:
    return Row(name, shown(value), text=written(value), change=change)


def _can_hold(block: Block) -> bool:
    return isinstance(block, Employer) or type(block).residents is not Block.residents


def _summary(block: Block) -> str:
    picture: Picture = block.picture(0)
    parts = []
    if stock := picture.stock:
        parts.append(f"{shown(stock.on_hand)} on hand")
        parts += [f"{shown(stock.backorders)} owed"] if stock.backorders else []
    elif isinstance(block, Employer):
        parts.append(f"{picture.busy:,} of {picture.seat_count:,} busy")
    elif picture.is_open is not None:
        parts.append(picture.caption)
    elif picture.seat_count:
        parts.append(f"{picture.seat_count:,} inside")
    parts += [f"{picture.waiting:,} in line"] if picture.waiting else []
    parts += [f"{picture.held_back:,} held back"] if picture.held_back else []
    return ", ".join(parts) or "empty"


def _server(block: Block, number: int, seat: Seat, doing: dict[int, str]) -> Row:
    is_unit = not block.exits
    name = seat.name or f"{'Unit' if is_unit else 'Server'} {number}"
    state = _STATES.get(seat.state, seat.state)
    if seat.token is None:
        return Row(name, state)
    what = "holds it" if is_unit else doing.get(seat.token.id, "")
    return Row(name, f"{state}: {label(seat.token)} {what}", seat.token.id)


def _until(seat: Seat) -> str:
    return f"until {seat.end:.6g}" if seat.state == "busy" else seat.state


def _stock(store: Inventory, stock: Stock) -> list[Row]:
    supply = store.supply
    rows = [
        _settable("On hand", stock.on_hand, partial(SetStock, store.name)),
        Row("Backorders", shown(stock.backorders)),
        Row("On order", shown(supply.units)),
        Row("Position", shown(stock.position)),
    ]
    for one in sorted(stock.shipments, key=lambda one: one.end):
        rows.append(Row("Delivery", f"{shown(one.units)} due at {one.end:.6g}"))
    rows += _more(len(supply.shipments) - len(stock.shipments), "deliveries")
    if unshipped := supply.open_orders - len(supply.shipments):
        where = f"waiting at {supply.supplier.name}" if supply.supplier else "going through blocks"
        rows.append(Row("Open orders", f"{unshipped:,} {where}"))
    return rows


def _more(count: int, things: str) -> list[Row]:
    return [Row("…", f"{count:,} more {things}")] if count > 0 else []
