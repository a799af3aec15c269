"""A timetable as it is drawn, whatever mistakes it or the model may hold."""

from collections.abc import Mapping
from contextlib import suppress

from queuewright.errors import ModelError
from queuewright.kernel.week import Shift, week_steps
from queuewright.model.building import constants_of
from queuewright.model.model import Model
from queuewright.model.timetable_uses import named_by
from queuewright.model.timetables import TimetableReader, rows_of

_WHEN = ("days", "from", "to")


def readable_shifts(model: Model, name: str) -> tuple[dict[int, Shift], set[int]]:
    """By row, those that can be drawn, and the rows with a mistake.

    One whose days and hours are sound is drawn, with nobody on it, so that it can be put right.
    """
    scope, shifts, faulty = constants_of(model), dict[int, Shift](), set[int]()
    rows = rows_of(model.timetables.get(name))
    for index, row in enumerate(rows):
        try:
            shifts[index] = TimetableReader(scope, name, {"rows": rows}).shift(index)
        except ModelError:
            faulty.add(index)
            if isinstance(row, Mapping):
                bare = {key: row[key] for key in _WHEN if key in row} | {"value": 0}
                with suppress(ModelError):
                    shifts[index] = TimetableReader(scope, name, {"rows": [bare]}).shift(0)
    return shifts, faulty


def highest_value(model: Model, source: str) -> float:
    """Of the timetable that a key's value names."""
    shifts, _ = readable_shifts(model, named_by(model, source))
    return max(step[1] for step in week_steps(shifts.values()))
