"""A hand table as a worksheet: what a student needs to be given, and the file to hand out."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from queuewright.classroom.hand.log import Log
from queuewright.classroom.lab import Animated
from queuewright.experiments.findings import Cell, Table
from queuewright.experiments.reports.tables import shown


def numbers_to_use(log: Log, end: float) -> list[Table]:
    """The digits that were used up to a time, and for the other blocks what they drew."""
    used = log.at(end).used
    rows: list[list[Cell]] = [
        [f"{field.label} (random digits)", "  ".join(digits.written(used[field]))]
        for field, digits in log.script.digits.items()
    ]
    lists: dict[str, list[str]] = defaultdict(list)
    dealt = {(field.block, field.key) for field in log.script.digits}
    for block, key, what, value in _drawn(log, end):
        if (block, key) not in dealt:
            lists[f"{block}: {what}"].append(shown(value))
    rows += [[name, ";  ".join(values)] for name, values in lists.items()]
    return [Table("Numbers to use, in order", ["For", "Numbers"], rows)] if rows else []


def _drawn(log: Log, end: float) -> Iterator[tuple[str, str, str, Cell]]:
    """Each value with its block, its key and what it is."""
    blocks, places = log.script.model.blocks, dict[int, str]()
    # In reverse, so that of several visits which start at one instant the first is kept.
    visits = {(one.entity, one.block, one.started): one for one in reversed(log.visits)}
    for note in log.notes:
        name, entity = note.block.name, int(note.entity)
        if note.time > end:
            break
        if note.what == "created" and blocks[name]["type"] == "source":
            yield name, "interarrival", "arrival times", note.time
        elif note.what == "demanded":
            yield name, "demand", "demands", note.amount
        elif note.what == "delivered":
            yield name, "lead_time", "times of delivery", note.time
        elif note.what in ("started", "delayed"):
            visit = visits.get((entity, name, note.time))
            if visit and note.what == "started":
                yield name, "service", "service times", visit.service
            elif visit:
                yield name, "duration", "durations", visit.service
        elif note.what == "moved":
            if (origin := places.get(entity)) and blocks[origin]["type"] == "branch":
                yield origin, "to", "ways out", name
            places[entity] = name


def export_worksheet(shown: Animated, with_answers: bool, path: Path) -> None:
    """Write the kind of file that the suffix names. Raises QueuewrightError."""
    from queuewright.experiments.reports.worksheet import export

    assert shown.model is not None
    export(shown.model, shown.worksheet(with_answers), with_answers, path)
