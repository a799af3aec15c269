"""The table of system snapshots, with the future event list at each reading of the clock."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

from queuewright.blocks.parts.servers import ServerOwner
from queuewright.classroom.hand.customers import add_utilizations
from queuewright.classroom.hand.log import Log, Snapshot
from queuewright.classroom.hand.table import Column, HandTable, filled
from queuewright.control.agenda import Due
from queuewright.formatting import format_number
from queuewright.runtime.block import Block

_MOST_VARIABLES = 4
_HELD = ("unstaffed", "paused")
_PLAIN = ("arrival", "end of service", "end of delay")  # the block's name says enough


def event_table(log: Log, most_rows: int, long_stay: float) -> HandTable:
    shots = log.snapshots[:most_rows]
    parts = [one for block in log.holders for one in _of_block(log, block, shots)]
    variables = list(shots[0].variables)[:_MOST_VARIABLES]
    columns = [
        Column("Clock", [shot.time for shot in shots]),
        *(column for place, column in parts if place == "state"),
        *(Column(name, [shot.variables[name] for shot in shots]) for name in variables),
        *(column for place, column in parts if place == "list"),
        Column("Future event list", [_agenda(shot, log.run.length) for shot in shots]),
        *(column for place, column in parts if place == "statistic"),
    ]
    stays = [(note.time, note.age) for note in log.of("left") if note.time <= shots[-1].time]
    key = (
        "A row shows the system after all that happens at its time. An event is (block, time, "
        "who). LQ is the number waiting, LS the number in service, B the busy time so far and MQ "
        "the longest line so far."
    )
    if any(column.heading.split()[-1] == "LH" for column in columns):
        key += " LH is the number who hold a server, but wait for staff or for a shift."
    if stays:
        ages = [[age for time, age in stays if time <= shot.time] for shot in shots]
        columns += [
            Column("S", [sum(some) for some in ages]),
            Column("ND", [len(some) for some in ages]),
            Column("F", [sum(round(age, 9) >= long_stay for age in some) for some in ages]),
        ]
        key += (
            " ND have left, S is the sum of their times in the system, and F of them stayed for "
            f"{format_number(long_stay)} or more."
        )
    moments = [shot.moment for shot in shots]
    table = HandTable("System snapshots", filled(columns), moments, moments[-1], key)
    add_utilizations(table, log)
    table.add_ratio("Mean time in system", sum(age for _, age in stays), len(stays))
    if stays:
        measure = f"Share who stay for {format_number(long_stay)} or more"
        table.add_ratio(measure, sum(round(age, 9) >= long_stay for _, age in stays), len(stays))
    return table


def _of_block(log: Log, block: Block, shots: list[Snapshot]) -> Iterator[tuple[str, Column]]:
    kind = log.script.model.blocks[block.name]["type"]
    pictures = [shot.pictures[block.name] for shot in shots]
    name = f"{block.name} " * (len(log.holders) > 1)
    if stocks := [picture.stock for picture in pictures if picture.stock]:
        yield "state", Column(f"{name}On hand", [stock.on_hand for stock in stocks])
        yield "state", Column(f"{name}Owed", [stock.backorders for stock in stocks])
        return
    if kind not in ("delay", "resource"):
        waiting = [picture.waiting for picture in pictures]
        lines = [
            _listed([f"#{token.id}" for token in picture.queue], picture.waiting)
            for picture in pictures
        ]
        yield "state", Column(f"{name}LQ", waiting)
        yield "list", Column(f"{name}queue".strip() if name else "Queue", lines)
    held = [
        sum(seat.state in _HELD for seat in picture.seats if seat.token) for picture in pictures
    ]
    if any(held) and kind == "station":
        yield "state", Column(f"{name}LH", held)
    if isinstance(block, ServerOwner):
        busy = [picture.busy for picture in pictures]
        spans = [later.time - shot.time for shot, later in pairwise(shots)]
        work = accumulate((n * span for n, span in zip(busy, spans, strict=False)), initial=0.0)
        yield "state", Column(f"{name}LS", busy)
        yield "statistic", Column(f"{name}B", list(work))
    if kind not in ("delay", "resource"):
        longest: list[int] = list(accumulate(waiting, max))
        yield "statistic", Column(f"{name}MQ", longest)


def _agenda(shot: Snapshot, length: float) -> str:
    notices = [(due.time, _notice(due)) for due in shot.agenda]
    is_complete = shot.due_count == len(notices)
    if shot.time < length < float("inf") and (is_complete or length < notices[-1][0]):
        notices.append((length, f"(End,\N{NO-BREAK SPACE}{format_number(length)})"))
    texts = [text for _, text in sorted(notices, key=lambda notice: notice[0])]
    return _listed(texts, len(texts) + shot.due_count - len(shot.agenda))


def _notice(due: Due) -> str:
    parts = [due.block if due.kind in _PLAIN else f"{due.block} {due.kind}"]
    parts += [format_number(due.time), *([f"#{due.entity.id}"] if due.entity else [])]
    return f"({', '.join(parts)})".replace(" ", "\N{NO-BREAK SPACE}")


def _listed(texts: list[str], count: int) -> str:
    return " ".join(texts + [f"and {count - len(texts):,} more"] * (count > len(texts)))
