"""The present state of a run as rows to show. Nothing here changes a run or draws."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from queuewright.blocks.parts.servers import ServerOwner
from queuewright.blocks.registry import DECLARATIONS
from queuewright.blocks.resource.teams import Team
from queuewright.control.changes import SetParameter, SetStock, SetVariable, written
from queuewright.control.controller import Controller
from queuewright.control.timeline import Change
from queuewright.errors import QueuewrightError
from queuewright.formatting import format_number
from queuewright.kernel.clock import Clock
from queuewright.runtime.block import Block, token
from queuewright.runtime.picture import STATE_WORDS, Picture, Seat, Token
from queuewright.runtime.run import Run

MOST_ROWS = 500  # of one block's servers, entities or orders
_MOST_COUNTED = 2000  # of one block's servers, whose states are counted for each frame
_HELD_UP = ("unstaffed", "paused", "break")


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
    """A block's stock and orders or its servers, and then its other entities. A team's members."""
    block = run.by_name[name]
    if isinstance(block, Team):
        return [Row(member.name, _summary(member)) for member in block.supply.members]
    picture = block.picture(MOST_ROWS)
    rows: list[Row] = []
    if stock := picture.stock:
        rows.append(_settable("On hand", stock.on_hand, partial(SetStock, name)))
    rows += [Row(*detail) for detail in block.details(MOST_ROWS)]
    # Describing everyone takes as long as the line is, so a long one gives only its front.
    if (count := int(block.occupancy())) <= MOST_ROWS:
        inside = [(token(entity), doing) for entity, doing in block.residents()]
    else:
        inside = [(one, f"number {n} in line") for n, one in enumerate(picture.queue, 1)]
        inside += [(seat.token, _until(seat, block.clock)) for seat in picture.seats if seat.token]
    if isinstance(block, ServerOwner):
        doing = {one.id: text for one, text in inside}
        rows += [_server(block, n, seat, doing) for n, seat in enumerate(picture.seats, 1)]
        rows += _more(picture.seat_count - len(picture.seats), "servers")
    seated = {row.entity for row in rows}
    others = [(one, text) for one, text in inside if one.id not in seated and one.id > 0]
    rows += [Row(label(one), text, one.id) for one, text in others]
    return rows + _more(count - len(inside) if count > MOST_ROWS else 0, "entities")


def label(entity: Token) -> str:
    return f"{entity.type} #{entity.id}"


def shown(value: object) -> str:
    if isinstance(value, tuple):
        rest = f", and {len(value) - 20:,} more" if len(value) > 20 else ""
        return f"[{', '.join(map(shown, value[:20]))}{rest}]"
    return format_number(value) if isinstance(value, float) else written(value)


def _settable(name: str, value: object, change: Callable[[str], Change]) -> Row:
    return Row(name, shown(value), text=written(value), change=change)


def held_up(block: Block) -> list[str]:
    """As in "2 waiting for staff": the servers whose work stands still, and those on a break."""
    owners = block.supply.members if isinstance(block, Team) else [block]
    pools = [one.pool for one in owners if isinstance(one, ServerOwner)]
    counts = Counter(server.state() for pool in pools for server in pool.shown(_MOST_COUNTED))
    least = "at least " * any(pool.shown_count() > _MOST_COUNTED for pool in pools)
    return [f"{least}{counts[one]:,} {STATE_WORDS[one]}" for one in _HELD_UP if counts[one]]


def _can_hold(block: Block) -> bool:
    return isinstance(block, ServerOwner | Team) or DECLARATIONS[block.type].holds_entities


def _summary(block: Block) -> str:
    picture: Picture = block.picture(0)
    parts = []
    if stock := picture.stock:
        parts.append(f"{shown(stock.on_hand)} on hand")
        parts += [f"{shown(stock.backorders)} owed"] if stock.backorders else []
    elif isinstance(block, ServerOwner) and block.pool.is_unlimited:
        parts += [f"{picture.busy:,} busy", *held_up(block)]
    elif isinstance(block, ServerOwner | Team):
        parts += [f"{picture.busy:,} of {picture.seat_count:,} busy", *held_up(block)]
    elif picture.is_open is not None:
        parts.append(picture.caption)
    elif picture.seat_count:
        parts.append(f"{picture.seat_count:,} inside")
    parts += [f"{picture.waiting:,} in line"] if picture.waiting else []
    parts += [f"{picture.held_back:,} held back"] if picture.held_back else []
    return ", ".join(parts) or "empty"


def _server(block: ServerOwner, number: int, seat: Seat, doing: dict[int, str]) -> Row:
    name = seat.name or f"{block.noun.title()} {number}"
    state = STATE_WORDS[seat.state]
    if seat.token is None:
        return Row(name, state)
    what = doing.get(seat.token.id, "") if block.exits else "holds it"
    return Row(name, f"{state}: {label(seat.token)} {what}", seat.token.id)


def _until(seat: Seat, clock: Clock) -> str:
    return f"until {clock.describe(seat.end)}" if seat.state == "busy" else seat.state


def _more(count: int, things: str) -> list[Row]:
    return [Row("…", f"{count:,} more {things}")] if count > 0 else []
