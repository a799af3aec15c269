"""The rows of one timetable in the open model, read as shifts and edited undoably."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from queuewright.kernel import week_text
from queuewright.kernel.week import Shift
from queuewright.model.timetables import ROW_KEYS, rows_of
from queuewright.model.values import text_of
from queuewright_studio.core.timetables import readable_shifts
from queuewright_studio.forms.place import Place

Row = dict[str, Any]


def _tidy(row: Row) -> Row:
    return {key: row[key] for key in (*ROW_KEYS, *row) if row.get(key) is not None}


class Roster:
    """`place` is the timetable's. `refresh` must be called when the model has changed."""

    def __init__(self, place: Place) -> None:
        self.place = place
        self.shifts: dict[int, Shift] = {}
        self.faulty: set[int] = set()

    @property
    def name(self) -> str:
        return str(self.place.step)

    @property
    def rows(self) -> list[Any]:
        return rows_of(self.place.value)

    def refresh(self) -> None:
        self.shifts, self.faulty = readable_shifts(self.place.model, self.name)

    def count_text(self, index: int) -> str:
        """The head count, with the expression that gives it."""
        source = self.rows[index].get("value")
        if index in self.faulty:
            return text_of(source)
        return f"{self.shifts[index].value:g}" + f" ({source})" * isinstance(source, str)

    def write(self, rows: list[Any], label: str, merge: str = "") -> None:
        (self.place / "rows").write(rows, merge, f"{label} in {self.name}")

    def add(self, shift: Shift) -> int:
        """Gives the new row's index."""
        rows = self.rows
        self.write([*rows, week_text.row_of(shift, int(shift.value))], "Add a shift")
        return len(rows)

    def change(self, index: int, shift: Shift, label: str, merge: str = "") -> None:
        rows = self.rows
        rows[index] = self._changed(index, shift)
        self.write(rows, label, merge)

    def _changed(self, index: int, shift: Shift) -> Row:
        """Keys that mean the same stay as they were written."""
        old, new = week_text.when(self.shifts[index]), week_text.when(shift)
        return _tidy(self.rows[index] | {key: new[key] for key in new if new[key] != old[key]})

    def set_count(self, index: int, count: int) -> None:
        """If a parameter gives it, that is what changes, so that scenarios still reach the row."""
        place = self.place / "rows" / index / "value"
        if type(self.place.model.parameters.get(str(place.value))) is int:
            place = Place(place.document) / "parameters" / place.value
        place.write(max(count, 0), f"count {place.key}", f"Change a head count in {self.name}")

    def remove(self, index: int, day: int | None = None) -> None:
        """The whole row, or its shift on one day."""
        rows = self.rows
        rows[index : index + 1] = [] if day is None else self._on_days(index, without=[day])
        self.write(rows, "Delete a shift")

    def detach(self, index: int, day: int) -> int:
        """Give one day a row of its own, and give that row's index."""
        rows, alone = self.rows, self._changed(index, replace(self.shifts[index], days=(day,)))
        others = self._on_days(index, without=[day])
        rows[index : index + 1] = [*others, alone]
        self.write(rows, f"Separate {week_text.DAY_NAMES[day]}'s shift")
        return index + len(others)

    def duplicate(self, index: int) -> int:
        rows = self.rows
        self.write([*rows, rows[index]], "Duplicate a shift")
        return len(rows)

    def copy_day(self, day: int, targets: Collection[int]) -> None:
        """The targets get the shifts that start on that day, in place of their own."""
        self._set_days(targets, day, f"Copy {week_text.DAY_NAMES[day]}")

    def clear_day(self, day: int) -> None:
        self._set_days([day], None, f"Clear {week_text.DAY_NAMES[day]}")

    def _set_days(self, targets: Collection[int], model_day: int | None, label: str) -> None:
        rows = []
        for index, row in enumerate(self.rows):
            if index not in self.shifts:
                rows.append(row)
            else:
                added = targets if model_day in self.shifts[index].days else ()
                rows += self._on_days(index, targets, added)
        self.write(rows, label)

    def _on_days(
        self, index: int, without: Collection[int], added: Collection[int] = ()
    ) -> list[Row]:
        """The row with other days, or nothing if none is left."""
        shift = self.shifts[index]
        days = tuple(sorted({*shift.days}.difference(without).union(added)))
        return [self._changed(index, replace(shift, days=days))] if days else []
