"""The editor of failures: one kind of stop, or a card for each of several."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from queuewright.model.values import as_list
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Make
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.widgets.controls import Label, dispose
from queuewright_studio.widgets.layouts import card, column, row


class _Stop(QWidget):
    """The fields of one kind. Its time up is a number, and no time, if it is counted."""

    def __init__(self, key: Key, place: Place, make: Make) -> None:
        super().__init__()
        self._place, self._make = place, make
        self._keys = {part.name: part for part in key.parts}
        self._is_counted = place.table.get("by") == "count"
        self._fields = {name: self._field(name) for name in self._keys}
        self._unknown = UnknownKeys(place, list(self._keys))
        self._body = column(self, parts=[*self._fields.values(), self._unknown])

    def _field(self, name: str) -> Field:
        key = self._keys[name]
        if name == "up" and self._is_counted:
            key = replace(key, kind=Kind.NUMBER, label="Stops after so many")
        return Field(self._make(key, self._place / name))

    def refresh(self) -> None:
        table = self._place.table
        if self._is_counted != (table.get("by") == "count"):
            self._is_counted = not self._is_counted
            dispose(self._fields["up"])
            self._fields["up"] = self._field("up")
            self._body.insertWidget(0, self._fields["up"])
        for name, field in self._fields.items():
            field.refresh()
            field.setVisible(name in table or self._keys[name].applies(self._keys, table))
        self._unknown.refresh()


class StopsEditor(ListEditor):
    """A lone kind is written as a table, and several as a list."""

    noun = "a kind of stop"

    def build(self) -> None:
        super().build()
        self.adder.setText("Add another kind of stop")
        self.focus_target = self._switch = QCheckBox(f"Has {self.key.label.lower()}")
        self._switch.setObjectName(f"switch:{self.place.key}")
        self._switch.clicked.connect(self._turn)
        self.body.insertWidget(0, self._switch)

    def can_show(self, value: object) -> bool:
        return bool(as_list(value)) and all(isinstance(one, Mapping) for one in as_list(value))

    def row_keys(self) -> list[object]:
        value = self.place.value
        return [isinstance(value, list)] * len(as_list(value)) if self.can_show(value) else []

    def refresh(self) -> None:
        super().refresh()
        self._switch.setChecked(self.place.value is not None)
        self.adder.setVisible(bool(self.rows))

    def make_row(self, index: int) -> ListRow:
        if not isinstance(self.place.value, list):
            stop = _Stop(self.key, self.place, self.make)
            return stop, [stop]
        stop, heading = _Stop(self.key, self.place / index, self.make), QWidget()
        row(Label(f"Stop {index + 1}", "heading"), self.remover(index), owner=heading)
        return card([heading, stop]), [stop]

    def add(self) -> None:
        self._write([*self.items(), self._fresh()], f"Add {self.noun} to {self.place.block}")

    def remove(self, index: int) -> None:
        kinds = self.items()
        del kinds[index : index + 1]
        self._write(kinds, f"Remove {self.noun} of {self.place.block}")

    def _write(self, kinds: list[object], label: str = "") -> None:
        self.place.write(kinds[0] if len(kinds) == 1 else kinds or None, label=label)

    def _fresh(self) -> dict[str, object]:
        return {part.name: part.initial for part in self.key.parts if part.initial is not None}

    def _turn(self, is_on: bool) -> None:
        finish_drafts(self)
        self._write([self._fresh()] if is_on else [])
