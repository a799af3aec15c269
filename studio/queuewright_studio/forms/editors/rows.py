"""Editors of rows of numbers, and of timetables, which add a chart to their rows."""

from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from queuewright.expressions.scope import Scope
from queuewright.expressions.tools import sample
from queuewright.model.building import constants_of
from queuewright.model.values import as_list
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.values import value_of
from queuewright_studio.forms.dependent_keys import beside, keys_beside, starter_of, switch
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor, Make
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.editors.simple import CellEditor
from queuewright_studio.forms.editors.timetables.choosing import TimetableChoice
from queuewright_studio.forms.field import Field, Message
from queuewright_studio.forms.fit_field import OriginLine
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.step_chart import StepChart
from queuewright_studio.forms.unknown_keys import FormEntry
from queuewright_studio.widgets.controls import Button, Label, use_form_style
from queuewright_studio.widgets.layouts import SPACE, column, row, scroller

_PAGE = 48  # rows made at a time, so that a year of hourly rates opens at once
_HINT = "Drag a step or its left edge. Double-click to add one, and right-click to remove one."


def _number(value: object, scope: Scope) -> float | None:
    """A cell's value, if it can be drawn."""
    if isinstance(value, str):
        values = sample(value, scope.parameters, 1, scope.files, scope.calendar)
        value = None if values is None or not len(values) else float(values[0])
    return float(value) if isinstance(value, int | float) and 0 <= value < 1e100 else None


def _tidy(number: float) -> object:
    return value_of(f"{number:.12g}")


def _period_key(place: Place) -> Key:
    return next(key for key in keys_beside(place) if key.name == "period")


class RowsEditor(ListEditor):
    noun = "a row"

    def build(self) -> None:
        super().build()
        self._most = _PAGE
        self._heading = QWidget()
        line = row(owner=self._heading, stretch=-1)
        for part in self.key.parts:
            line.addWidget(Label(part.label, "muted"), 1)
        line.addSpacing(28)
        self.body.insertWidget(0, self._heading)
        self._more = Button("chevron-down", "Show more rows", self._show_more, "link")
        self.body.insertWidget(2, self._more)

    def refresh(self) -> None:
        super().refresh()
        self._heading.setVisible(bool(self.rows))
        self._more.setVisible(len(as_list(self.place.value)) > self._most)

    def row_keys(self) -> list[object]:
        return [None] * min(len(as_list(self.place.value)), self._most)

    def make_row(self, index: int) -> ListRow:
        widget, cells = QWidget(), list[FormEntry]()
        line = row(owner=widget)
        for position, part in enumerate(self.key.parts):
            editor = CellEditor(replace(part, fixed=True), self.place / index / position, self.make)
            cells.append(Field(editor, 0))
            line.addWidget(cells[-1], 1)
        line.addWidget(self.remover(index))
        return widget, cells

    def add(self) -> None:
        rows = self.items()
        self._most += 1
        self.place.write([*rows, self.next_row()], label=f"Add a row to {self.place.block}")

    def next_row(self) -> list[object]:
        return [1] * len(self.key.parts)

    def _show_more(self) -> None:
        self._most *= 2
        self.refresh()


class _StepRows(RowsEditor):
    """The rows of a timetable. It keeps `chart` in step, and the owner lays that out."""

    noun = "a step"

    def build(self) -> None:
        super().build()
        self.chart = StepChart(self.key.parts[1].kind is Kind.COUNT)
        self.chart.setObjectName(f"chart:{self.place.key}")
        self.chart.dragged.connect(self._set)
        self.chart.added.connect(self._insert)
        self.chart.removed.connect(self.remove)

    def refresh(self) -> None:
        super().refresh()
        self.chart.show_steps(*self._numbers(), self.place.model.time_unit)
        for widget, _ in self.rows[:1]:
            for button in widget.findChildren(Button):
                button.setEnabled(len(self.rows) > 1)

    def next_row(self) -> list[object]:
        rows, period = self._numbers()
        if not rows:
            return [0, 1]
        last = rows[-1][0]
        time = last + (last - rows[-2][0] if len(rows) > 1 else 60)
        if period and last < period <= time:
            time = (last + period) / 2
        return [_tidy(time), self.place.value[-1][1]]

    def _numbers(self) -> tuple[list[list[float]], float | None]:
        """The rows, or none if they cannot be drawn, and the period."""
        if self.place.value is None:
            return [], None
        known = constants_of(self.place.model)
        period, rows = _number(beside(self.place, "period").value, known), []
        for cells in map(as_list, as_list(self.place.value)):
            rows.append([n for cell in cells if (n := _number(cell, known)) is not None])
            if len(cells) != 2 or len(rows[-1]) != 2:
                return [], period
        return rows if all(a[0] < b[0] for a, b in pairwise(rows)) else [], period

    def _set(self, index: int, position: int, number: float) -> None:
        finish_drafts(self)
        (self.place / index / position).write(
            _tidy(number), label=f"Drag a step of {self.place.block}"
        )

    def _insert(self, index: int, time: float) -> None:
        rows = self.items()
        rows.insert(index, [_tidy(time), (self.place / (index - 1) / 1).value if index else 0])
        self.place.write(rows, label=f"Add a step to {self.place.block}")


class StepsEditor(Editor):
    is_wide = True

    def build(self) -> None:
        self._which = TimetableChoice(self.key, self.place, self._turn)
        self._rows = _StepRows(self.key, self.place, self.make)
        self._rows.setObjectName(f"rows:{self.place.key}")
        larger = Button("arrow-expand", "Larger…", self._enlarge, "link")
        larger.setObjectName(f"larger:{self.place.key}")
        self._content = QWidget()
        self._origin = OriginLine(self.place, is_time=True)
        advice = row(Label("Drag the steps.", "muted"), larger)
        column(self._content, 4, parts=[self._rows.chart, advice, self._rows])
        self._rows.chart.setToolTip(_HINT)
        column(self, parts=[self._which, self._origin, self._content])
        self.focus_target = self._which.choice

    def refresh(self) -> None:
        value = self.place.value
        is_list = not isinstance(value, str) and (value is not None or bool(self.key.one_of))
        self._content.setVisible(is_list)
        self._which.refresh()
        self._origin.refresh()
        if is_list:
            self._rows.refresh()

    def _turn(self, is_on: bool) -> None:
        finish_drafts(self.window())
        rows = as_list(self.key.starter)
        for name in self.key.starts_from:
            if count := beside(self.place, name).value:
                rows = [
                    [time, len(count) if isinstance(count, list) else count] for time, _ in rows
                ]
        changes: dict[str, object] = {self.key.name: rows if is_on else None}
        if is_on and isinstance(self.place.value, str):  # which had no period
            changes["period"] = starter_of(_period_key(self.place))
        switch(self.place, changes)

    def _enlarge(self) -> None:
        finish_drafts(self.window())
        StepsDialog(self.window(), self.key, self.place, self.make).open()


class StepsDialog(QDialog):
    """The chart beside its rows. It edits the model as the form does, so there is no Cancel."""

    def __init__(self, parent: QWidget, key: Key, place: Place, make: Make) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{place.block}: {key.label}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        use_form_style(self)
        self._place, self._rows, self._message = place, _StepRows(key, place, make), Message()
        self._period = Field(make(_period_key(place), beside(place, "period")), 90)
        area = scroller(column(spacing=8, margin=4, parts=[self._period, self._rows, SPACE]))
        area.setFixedWidth(260)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        top, foot = row(self._rows.chart, area), row(Label(_HINT, "muted"), buttons)
        column(self, 8, margin=12, parts=[top, self._message, foot], stretch=0)
        self.resize(920, 460)
        place.document.problems_changed.connect(self._refresh)
        self._refresh()

    def done(self, result: int) -> None:
        finish_drafts(self)
        super().done(result)

    def _refresh(self) -> None:
        place = self._place
        self._rows.refresh()
        self._period.refresh()
        ours = (p for p in place.document.known_problems if p.block == place.block)
        self._message.say(
            [f"{p.key}: {p.message}" for p in ours if p.key.startswith((place.key, "period"))]
        )
