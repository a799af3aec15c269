"""A week of arrival rates as a grid, which is typed in or pasted into."""

import re
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from queuewright.charts.surface import blend
from queuewright.errors import DataError
from queuewright.kernel.calendar import DAY, HOUR, WEEKDAYS
from queuewright.kernel.week import Shift
from queuewright.kernel.week_text import DAY_NAMES, days_text, span_text, time_text
from queuewright.tables import cells as reading
from queuewright_studio.core.values import rounded
from queuewright_studio.forms.editors.timetables import rates
from queuewright_studio.forms.editors.timetables.pasting import read_paste
from queuewright_studio.forms.editors.timetables.rates import STEPS, Cell
from queuewright_studio.forms.editors.timetables.roster import Roster
from queuewright_studio.forms.editors.timetables.week_painting import DASH
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Button, Choice, Label, set_role, tooltip
from queuewright_studio.widgets.drawing import CENTRE
from queuewright_studio.widgets.layouts import SPACE, column, row
from queuewright_studio.widgets.tables import FlatTable, Index, Role

_UNITS = {1.0: "second", 60.0: "minute", HOUR / 4: "quarter hour", HOUR / 2: "half hour"}
_UNITS |= {HOUR: "hour", DAY: "day"}
_PLAIN = re.compile(r"[0-9.e+-]+( per [a-z]+)?")
_HINT = (
    "Type into the chosen cells, or paste from a spreadsheet: either way round, with or without "
    "the days and times."
)


class _Cells(FlatTable):
    def __init__(self, grid: "RateGrid") -> None:
        super().__init__(grid)
        self._grid = grid
        self.values = np.zeros((7, 24))  # in the unit that is shown

    def size(self) -> tuple[int, int]:
        return 7, self.values.shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, way: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        is_day = way == Qt.Orientation.Vertical
        return WEEKDAYS[section] if is_day else time_text(section * DAY / self.values.shape[1])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = index.row(), index.column()
        value, colours = float(self.values[cell]), theme.current()
        if role == Role.DisplayRole:
            return rounded(value) if value else ""
        if role == Role.EditRole:
            return self._grid.text_at(cell)
        if role == Role.BackgroundRole and value:
            share = 0.06 + 0.44 * value / float(self.values.max())
            return QColor(blend(colours.surface, colours.series[1], share))
        if role in (Role.ToolTipRole, Role.AccessibleTextRole):
            words = self._grid.words_at(cell)
            return tooltip(words) if role == Role.ToolTipRole else words
        return CENTRE if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self._grid.enter(str(value), (index.row(), index.column()))
        return True


class _Table(QTableView):
    def __init__(self, grid: "RateGrid") -> None:
        super().__init__()
        self._grid = grid

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._grid.paste()
        elif event.matches(QKeySequence.StandardKey.Copy):
            self._grid.copy()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._grid.enter("", self._grid.current)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()
        else:
            super().keyPressEvent(event)


class RateGrid(QWidget):
    def __init__(self, roster: Roster) -> None:
        super().__init__()
        self._roster = roster
        self._step = self._natural = rates.natural_step(roster.shifts.values())
        self._unit = HOUR
        self._cells = _Cells(self)
        self.table = _Table(self)
        self.table.setModel(self._cells)
        self.table.setObjectName("rates")
        self.table.setAccessibleName("Arrival rates")
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.setStyleSheet(
            "QHeaderView::section { padding: 3px 0; font-size: 11px; }"
            "QHeaderView::section:vertical { padding: 0 8px; font-size: 13px; }"
            "QLineEdit { padding: 0; border-radius: 0; }"
        )
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(35)
        self.table.horizontalHeader().setHighlightSections(False)
        self._units, self._steps = Choice(self._choose_unit), Choice(self._choose_step)
        for choice, name in ((self._units, "Unit"), (self._steps, "Length of a cell")):
            choice.setObjectName(name)
            choice.setAccessibleName(name)
            choice.setFixedWidth(124)
        paste = Button("table", "Paste", self.paste, "link")
        paste.setObjectName("Paste")
        self._total, self.status = Label(role="muted", wrap=False), Label(_HINT, "muted")
        self.status.setObjectName("status")
        words = Label("Arrivals per", "heading", False), Label("  with a cell for each", wrap=False)
        top = row(
            words[0],
            self._units,
            words[1],
            self._steps,
            paste,
            SPACE,
            self._total,
            spacing=6,
            stretch=5,
        )
        column(self, 6, parts=[top, self.table, self.status], stretch=1)
        theme.changes.changed.connect(self.table.viewport().update)

    @property
    def current(self) -> Cell:
        index = self.table.currentIndex()
        return max(index.row(), 0), max(index.column(), 0)

    @property
    def _sound(self) -> dict[int, Shift]:
        return {i: s for i, s in self._roster.shifts.items() if i not in self._roster.faulty}

    def refresh(self) -> None:
        shifts, second = self._sound.values(), self._roster.place.model.calendar.unit
        if (natural := rates.natural_step(shifts)) < min(self._natural, self._step):
            self._step = natural
        self._natural = natural
        values = rates.cell_means(shifts, self._step) * self._unit / second
        if values.shape == self._cells.values.shape:
            self._cells.values = values
            self.table.viewport().update()
        else:
            self._cells.beginResetModel()
            self._cells.values = values
            self._cells.endResetModel()
        self._units.offer([(str(size), name) for size, name in _UNITS.items()], str(self._unit))
        self._steps.offer([(str(size), name) for size, name in STEPS.items()], str(self._step))
        total = float(values.sum()) * self._step / self._unit
        self._total.setText(f"{total:,.0f} a week" if total >= 100 else f"{total:.3g} a week")

    def text_at(self, cell: Cell) -> str:
        """What editing starts from: the number, or the expression that gives it."""
        source = rates.source_at(self._roster.rows, self._sound, cell, self._step)
        if isinstance(source, str) and not _PLAIN.fullmatch(source):
            return source
        return f"{self._cells.values[cell]:.6g}"

    def words_at(self, cell: Cell) -> str:
        span = span_text(cell[1] * self._step, (cell[1] + 1) * self._step, DASH)
        return (
            f"{DAY_NAMES[cell[0]]} {span}: {self._cells.values[cell]:.6g} per {_UNITS[self._unit]}"
        )

    def enter(self, text: str, cell: Cell) -> None:
        """Into all the chosen cells. An expression with no unit gets the one that is shown."""
        chosen = [(one.row(), one.column()) for one in self.table.selectedIndexes()]
        chosen, text = chosen if cell in chosen else [cell], text.strip()
        if len(chosen) == 1 and text == self.text_at(cell):
            return
        number = reading.to_number(text or "0", ".")
        number = reading.to_number(text, ",") if number is None else number
        if number is None and not any(name in text for name in self._roster.place.model.parameters):
            self._say(f"{reading.quoted(text)} is neither a number nor a parameter.", "error")
        elif number is not None and not 0 <= number < 1e15:
            self._say(
                f"{reading.quoted(text)} is not a rate, which is a number from 0 up.", "error"
            )
        else:
            self._say(_HINT)
            value = self._with_unit(text) if number is None else self._written(number)
            self._write(dict.fromkeys(chosen, value), "Change rates")

    def _with_unit(self, expression: str) -> str:
        return expression if " per " in expression else f"({expression}) * {self._written(1)}"

    def _written(self, number: float) -> str | None:
        unit = HOUR if self._unit in STEPS else self._unit
        return f"{number * unit / self._unit:.10g} per {_UNITS[unit]}" if number else None

    def _write(self, cells: dict[Cell, Any], label: str) -> None:
        self._roster.write(
            rates.with_cells(self._roster.rows, self._sound, cells, self._step), label
        )

    def copy_day(self, day: int, targets: list[int]) -> None:
        rows = rates.with_day_copied(self._roster.rows, self._sound, day, targets)
        self._roster.write(rows, f"Copy {DAY_NAMES[day]}")

    def copy(self) -> None:
        chosen = [(one.row(), one.column()) for one in self.table.selectedIndexes()]
        days, slots = (sorted(set(side)) for side in zip(*chosen or [self.current], strict=True))
        lines = ("\t".join(f"{self._cells.values[d, s]:.10g}" for s in slots) for d in days)
        QGuiApplication.clipboard().setText("\n".join(lines) + "\n")

    def paste(self) -> None:
        chosen = [(one.row(), one.column()) for one in self.table.selectedIndexes()]
        corner, text = min(chosen, default=self.current), QGuiApplication.clipboard().text()
        try:
            pasted = read_paste(text, corner, self._step)
        except DataError as error:
            self._say(f"Nothing was pasted. {error}", "error")
            return
        values = pasted.values
        if len(values) == 1 and corner in values:
            values = dict.fromkeys(chosen or [corner], values[corner])
        elif {day for day, _ in values} == {corner[0]} and not re.search("[a-zA-Z]", text):
            days = {day for day, _ in chosen} | {corner[0]}  # one day's values go to all of these
            values = {(day, slot): value for (_, slot), value in values.items() for day in days}
        self._step = pasted.step
        self._write({cell: self._written(value) for cell, value in values.items()}, "Paste rates")
        self.refresh()
        self.table.setCurrentIndex(self._cells.index(*min(values)))
        self.table.setFocus()
        slots = [slot for _, slot in values]
        span = span_text(min(slots) * self._step, (max(slots) + 1) * self._step, DASH)
        where = f"{days_text({day for day, _ in values})}, {span}"
        words = f"Pasted into {where}, as arrivals per {_UNITS[self._unit]}."
        if is_doubtful := self._step != HOUR == self._unit:
            words += (
                f" If they are counts for each {STEPS[self._step]}, choose that and paste again."
            )
        self._say(words, "warning" if is_doubtful else "muted")

    def _say(self, text: str, role: str = "muted") -> None:
        self.status.setText(text)
        set_role(self.status, role)

    def _choose_unit(self, size: str) -> None:
        self._unit = float(size)
        self.refresh()

    def _choose_step(self, size: str) -> None:
        self._step = float(size)
        self.refresh()
