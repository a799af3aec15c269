"""Editors of a station's servers and their times: one value for all, or a list."""

import math
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox

from queuewright.model.model import spelled
from queuewright.model.names import fresh_name
from queuewright.model.values import as_list, text_of
from queuewright.runtime.declaration import Kind
from queuewright.runtime.keys import is_infinite
from queuewright_studio.forms.dependent_keys import beside, keys_beside, switch
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.editors.numbers import DurationEditor
from queuewright_studio.forms.editors.simple import CellEditor, ExpressionEditor, TextEditor
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button
from queuewright_studio.widgets.layouts import column

_MOST_LISTED = 50


def _values(place: Place, kind: Kind) -> dict[str, object]:
    return {
        key.name: beside(place, key.name).value for key in keys_beside(place) if key.kind is kind
    }


def _server_names(place: Place) -> list[str]:
    """Their own names, or numbered ones if a number or the shifts say how many there are."""
    servers = next(iter(_values(place, Kind.SERVERS).values()), None)
    if isinstance(servers, list):
        return [text_of(name) for name in servers]
    shifts = [
        as_list(step) for rows in _values(place, Kind.STEPS).values() for step in as_list(rows)
    ]
    counts = [step[-1] for step in shifts if step] or [0 if is_infinite(servers) else servers]
    count = max((count for count in counts if isinstance(count, int)), default=1)
    return [f"Server {number + 1}" for number in range(count if count <= _MOST_LISTED else 0)]


class _NameEditor(TextEditor):
    placeholder = ""

    def parse(self, text: str) -> object:
        return text.strip()


class _NameList(ListEditor):
    """A server's own time stays with it as the list changes."""

    noun = "a server"

    def row_keys(self) -> list[object]:
        return [None] * len(self.place.value) if isinstance(self.place.value, list) else []

    def make_row(self, index: int) -> ListRow:
        field = Field(_NameEditor(self.key, self.place / index, self.make), 0, self.buttons(index))
        return field, [field]

    def add(self) -> None:
        names = self.items()
        name = fresh_name(f"Server {len(names) + 1}", {spelled(str(name)) for name in names})
        self._rearrange([*range(len(names)), len(names) - 1], [*names, name])

    def move_up(self, index: int) -> None:
        names = self.items()
        order = list(range(len(names)))
        order.insert(index - 1, order.pop(index))
        self._rearrange(order, [names[old] for old in order])

    def remove(self, index: int) -> None:
        names = self.items()
        order = [old for old in range(len(names)) if old != index]
        self._rearrange(order, [names[old] for old in order])

    def _rearrange(self, order: list[int], names: list[object]) -> None:
        changes: dict[str, object] = {self.key.name: names or None}
        for name, times in _values(self.place, Kind.DURATIONS).items():
            if times and isinstance(times, list) and len(times) == len(self.rows):
                changes[name] = [times[old] for old in order] or times[0]
        switch(self.place, changes)


class CountEditor(ExpressionEditor):
    """A number of servers or units, or a tick for no limit."""

    def build(self) -> None:
        super().build()
        self._tick = QCheckBox("No limit")
        self._tick.setObjectName(f"unlimited:{self.place.key}")
        self._tick.clicked.connect(self._turn)
        self.body.addWidget(self._tick)

    def refresh(self) -> None:
        super().refresh()
        value, table = self.place.value, self.place.model.blocks.get(self.place.block, {})
        self._tick.setChecked(is_infinite(value))
        # Until a station needs staff, one with no limit is only a delay.
        is_useful = all(key.name in table for key in keys_beside(self.place) if key.name == "needs")
        is_counted = not isinstance(value, list) and "schedule" not in table
        self._tick.setVisible(is_infinite(value) or (is_useful and is_counted))
        words = "as on shift" if "schedule" in table else "no limit" if value == math.inf else None
        self.line.setPlaceholderText(words or self.placeholder)

    def text(self) -> str:
        return "" if self.place.value == math.inf else super().text()

    def write(self, text: str, merge: str) -> None:
        if text.strip() or self.place.value != math.inf:
            super().write(text, merge)

    def _turn(self, is_unlimited: bool) -> None:
        finish_drafts(self)
        self.place.write(math.inf if is_unlimited else None)


class ServersEditor(CountEditor):
    def build(self) -> None:
        super().build()
        self._namer = self.line.add_button("format-list-bulleted", "Name the servers", self._name)
        self._namer.setObjectName(f"list:{self.place.key}")
        self._names = _NameList(self.key, self.place, self.make)
        self._names.setObjectName(f"rows:{self.place.key}")
        counter = Button("numeric", "Use a count in place of names", self._count, "link")
        counter.setObjectName(f"single:{self.place.key}")
        self._names.body.addWidget(counter, 0, Qt.AlignmentFlag.AlignLeft)
        self.body.addWidget(self._names)

    def refresh(self) -> None:
        super().refresh()
        self.is_wide = isinstance(self.place.value, list)
        self.line.setVisible(not self.is_wide)
        self._names.setVisible(self.is_wide)
        self._names.refresh()
        self._namer.setVisible(bool(_server_names(self.place)))

    def set_unused(self, is_unused: bool) -> None:
        """Servers on shifts can still be named."""
        self.line.setReadOnly(is_unused)

    def _name(self) -> None:
        finish_drafts(self)
        self.place.write(_server_names(self.place) or self.place.value)
        self._names.setFocus()

    def _count(self) -> None:
        self.place.write(len(self._names.items()) or None)


class _ServerTimeEditor(DurationEditor, CellEditor):
    pass


class _TimeList(ListEditor):
    noun = "a time"

    def row_keys(self) -> list[object]:
        count = len(self.place.value) if isinstance(self.place.value, list) else 0
        names = _server_names(self.place)
        return [names[n] if n < len(names) else f"Server {n + 1}" for n in range(count)]

    def refresh(self) -> None:
        super().refresh()
        count = len(_server_names(self.place))
        self.adder.setText(f"Match the {count} servers" if count > 1 else "Match the server")
        self.adder.setVisible(count not in (0, len(self.rows)))

    def make_row(self, index: int) -> ListRow:
        key = replace(self.key, kind=Kind.DURATION, label=str(self.row_keys()[index]))
        field = Field(_ServerTimeEditor(key, self.place / index, self.make))
        return field, [field]

    def add(self) -> None:
        times, count = self.items() or [self.key.initial], len(_server_names(self.place))
        self.place.write((times + times[-1:] * count)[:count])


class DurationsEditor(Editor):
    is_wide = True

    def build(self) -> None:
        self._one = DurationEditor(self.key, self.place, self.make)
        self._each = _TimeList(self.key, self.place, self.make)
        self._each.setObjectName(f"rows:{self.place.key}")
        self._toggle = Button("swap-horizontal", "", self._turn, "link")
        self._toggle.setObjectName(f"each:{self.place.key}")
        self.control = self._one.control
        column(self, 4, parts=[self._one, self._each, self._toggle])

    def refresh(self) -> None:
        is_list = isinstance(self.place.value, list)
        self._one.setVisible(not is_list)
        self._each.setVisible(is_list)
        self._one.refresh()
        self._each.refresh()
        self._toggle.setText("One time for all" if is_list else "One time for each server")
        self._toggle.setVisible(is_list or len(_server_names(self.place)) > 1)

    def _turn(self) -> None:
        finish_drafts(self)
        if isinstance(self.place.value, list):
            self.place.write((self.place / 0).value)
        else:
            self._each.add()
