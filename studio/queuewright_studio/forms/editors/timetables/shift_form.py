"""The fields of the chosen shift."""

import re
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QWidget

from queuewright.kernel import week_text
from queuewright.kernel.calendar import DAY, WEEKDAYS
from queuewright.model.timetables import ROW_KEYS
from queuewright.model.values import as_list, text_of
from queuewright.runtime.declaration import Key, Kind
from queuewright.tables.times import clock
from queuewright_studio.forms.drafts import DraftLine, finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors.simple import CellEditor, ExpressionEditor
from queuewright_studio.forms.editors.timetables import shifts
from queuewright_studio.forms.editors.timetables.roster import Roster
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.controls import Button, Label, button, dispose
from queuewright_studio.widgets.layouts import SPACE, column, row

_LABELS = 74
_DAYS = Key("days", Kind.TEXT, "Days", "The days on which it starts.")
_FROM = Key("from", Kind.TEXT, "From", "When it starts, such as 07:00 or 7 pm.", "00:00")
_TO = Key("to", Kind.TEXT, "To", "When it ends. An earlier time is on the next day.", "24:00")
_BREAK = Key("breaks", Kind.TEXT, "Break", "Nobody on the shift works then, but all are paid.")
_VALUE = Key("value", Kind.COUNT, "Head count", "A number, or a parameter.", fixed=True)
_PAY = Key(
    "pay", Kind.NUMBER, "Pay factor", "1.5 for time and a half. It multiplies costs.", 1, fixed=True
)


def typed_time(text: str) -> str:
    """07:30 for 7:30, 730, 7.30 or 7:30 am. Other text is left for the checker."""
    text = text.strip()
    digits = re.fullmatch(r"([0-9]{1,2}?)([0-9]{2})?h?", text)
    if digits and len(text) <= 2:
        found = clock(f"{text.rstrip('h')}:00")
    else:
        found = clock(f"{digits[1]}:{digits[2] or '00'}" if digits else text.lower())
    if found is None or found[0] > DAY:
        return text
    return week_text.time_text(found[0], is_end=found[0] == DAY)


class _TimesEditor(Editor):
    """A time of day, or a span of two. It is written once the typing ends."""

    def build(self) -> None:
        self.control = self._line = DraftLine(self.place.document, lambda text, merge: None)
        self._line.setPlaceholderText(self.placeholder)
        self._line.draft.finishing.connect(self._write)
        column(self, parts=[self._line])

    def refresh(self) -> None:
        self._line.show_text(text_of(self.place.value))

    def _write(self) -> None:
        ends = re.split(r"[-\N{EN DASH}]| to ", self._line.text())
        if text := "-".join(map(typed_time, ends)):
            self.place.write(text, label=f"Change {self.key.label.lower()} of a shift")
        self._line.revert()


class _DaysEditor(Editor):
    def build(self) -> None:
        self._chips = [button(name[:2], self._write, "chip") for name in WEEKDAYS]
        for chip, name in zip(self._chips, week_text.DAY_NAMES, strict=True):
            chip.setCheckable(True)
            chip.setObjectName(f"day:{name}")
            chip.setAccessibleName(name)
            chip.setStyleSheet("padding: 4px 0;")
        row(*self._chips, owner=self, stretch=-1, spacing=3)
        self.focus_target = self._chips[0]

    def refresh(self) -> None:
        days: tuple[int, ...] = ()
        with suppress(ValueError):
            days = week_text.read_days(self.place.value)
        for day, chip in enumerate(self._chips):
            chip.setChecked(day in days)

    def _write(self) -> None:
        if days := [day for day, chip in enumerate(self._chips) if chip.isChecked()]:
            text = None if len(days) == 7 else week_text.days_text(days)
            self.place.write(text, label="Change the days of a shift")
        self.refresh()


def _no_parts(key: Key, place: Place) -> Editor:
    raise NotImplementedError


class ShiftFields(QWidget):
    """Of one row. The owner makes another when a different row is chosen."""

    def __init__(self, roster: Roster, index: int) -> None:
        super().__init__()
        self._roster, self.index = roster, index
        place = self._place = roster.place / "rows" / index

        def field(kind: type[Editor], key: Key, width: int | None, *beside: QWidget) -> Field:
            return Field(kind(key, place / key.name, _no_parts), width, beside)

        fewer = Button("minus", "One fewer", partial(self._count, -1))
        more = Button("plus", "One more", partial(self._count, 1))
        self._count_field = field(CellEditor, _VALUE, _LABELS, fewer, more)
        self._fields: list[FormEntry] = [
            field(_DaysEditor, _DAYS, 0),
            field(_TimesEditor, _FROM, _LABELS),
            field(_TimesEditor, _TO, _LABELS),
            self._count_field,
            field(ExpressionEditor, _PAY, _LABELS),
            UnknownKeys(place, ROW_KEYS),
        ]
        self._breaks: list[Field] = []
        self._list = column()
        self._adder = Button("plus", "Add a break", self._add_break, "link")
        self._length = Label(role="muted", wrap=False)
        for one in (fewer, more, self._adder):
            one.setObjectName(one.text())
        foot = row(self._adder, SPACE, self._length, stretch=1)
        column(self, parts=[*self._fields, self._list, foot])

    def refresh(self) -> None:
        count = len(as_list((self._place / "breaks").value))
        while len(self._breaks) > count:
            dispose(self._breaks.pop())
        while len(self._breaks) < count:
            place = self._place / "breaks" / len(self._breaks)
            remover = Button("close", "Remove the break", partial(self._remove_break, place))
            remover.setObjectName(f"remove:{place.key}")
            also = None if self._breaks else self._place / "breaks"
            editor = _TimesEditor(_BREAK, place, _no_parts)
            self._breaks.append(Field(editor, _LABELS, [remover], also))
            self._list.addWidget(self._breaks[-1])
        for one in (*self._fields, *self._breaks):
            one.refresh()
        shift = self._roster.shifts.get(self.index)
        self._adder.setEnabled(shift is not None and self.index not in self._roster.faulty)
        hours = f"{(shift.end - shift.start) / 3600:.4g} h" if shift else ""
        self._length.setText(hours + ", overnight" * bool(shift and shift.end > DAY))

    def type_count(self, digit: str) -> None:
        line = self._count_field.editor.control
        assert isinstance(line, DraftLine)
        line.setFocus()
        line.selectAll()
        line.insert(digit)

    def _count(self, change: int) -> None:
        finish_drafts(self)
        if shift := self._roster.shifts.get(self.index):
            self._roster.set_count(self.index, int(shift.value) + change)

    def _add_break(self) -> None:
        finish_drafts(self)
        if shift := self._roster.shifts.get(self.index):
            self._roster.change(self.index, shifts.with_break(shift), "Add a break")

    def _remove_break(self, place: Place) -> None:
        finish_drafts(self)
        self._adder.setFocus()
        place.write(None, label="Remove a break")
