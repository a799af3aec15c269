"""Editors that name other blocks without linking to them: amounts, and members."""

from collections.abc import Mapping

from PySide6.QtWidgets import QWidget

from queuewright.model.edits import add_block, connect, without_members
from queuewright.model.values import as_list, text_of
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.editors.simple import CellEditor, targets_of
from queuewright_studio.forms.field import Field
from queuewright_studio.widgets.controls import Choice, Label
from queuewright_studio.widgets.layouts import row

_ABOVE = 140  # how far above its first user a new resource is put


class PickedList(ListEditor):
    """A list that grows by a choice among the blocks that it lacks."""

    def build(self) -> None:
        super().build()
        self._picker = Choice(self._pick)
        self._picker.setObjectName(f"pick:{self.place.key}")
        self._picker.setAccessibleName(f"Add {self.noun}")
        self.body.insertWidget(1, self._picker)

    def candidates(self) -> list[str]:
        raise NotImplementedError

    def take(self, name: str) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        super().refresh()
        listed = self.row_keys()
        options = [(name, name) for name in self.candidates() if name not in listed]
        self._picker.offer([("", f"Add {self.noun}…"), *options], "")
        self._picker.setVisible(bool(options))

    def _pick(self, name: str) -> None:
        finish_drafts(self)
        if name:
            self.take(name)


class AmountsEditor(PickedList):
    noun = "a resource"

    def build(self) -> None:
        super().build()
        self.adder.setText(f"New {self.key.accepts[0]}")
        self._empty = Label(self.key.placeholder.capitalize(), "muted")
        self.body.insertWidget(0, self._empty)

    def refresh(self) -> None:
        super().refresh()
        self._empty.setVisible(not self.rows)

    def can_show(self, value: object) -> bool:
        return isinstance(value, Mapping) and bool(value)

    def row_keys(self) -> list[object]:
        return list(self.place.table)

    def candidates(self) -> list[str]:
        return targets_of(self)

    def make_row(self, index: int) -> ListRow:
        name = str(self.row_keys()[index])
        key = Key(name, Kind.COUNT, name, "How many units.")
        editor = CellEditor(key, self.place / name, self.make)
        field = Field(editor, beside=[self.remover(index)])
        return field, [field]

    def take(self, name: str) -> None:
        model = connect(self.place.model, self.place.block, self.key.name, name)
        self.place.document.edit(f"Add {name} to {self.place.block}", model)

    def add(self) -> None:
        finish_drafts(self)
        model, block = self.place.model, self.place.block
        spots = {
            name: spot
            for name, spot in model.section("layout").items()
            if isinstance(spot, list) and [type(n) in (int, float) for n in spot] == [True, True]
        }
        x, y = spots.get(block, (0, 0))
        y -= _ABOVE
        for other_x, other_y in sorted(spots.values()):
            if abs(other_x - x) < 180 and abs(other_y - y) < _ABOVE:
                x = other_x + 200
        model, name = add_block(model, self.key.accepts[0], (x, y))
        self.place.document.edit(f"Add {name}", connect(model, block, self.key.name, name))

    def remove(self, index: int) -> None:
        finish_drafts(self)
        name = self.row_keys()[index]
        rest = {other: units for other, units in self.place.value.items() if other != name}
        self.place.write(rest or None, label=f"Remove {name} from {self.place.block}")


class MembersEditor(PickedList):
    noun = "a block"

    def build(self) -> None:
        super().build()
        self.adder.hide()
        self.focus_target = self._picker

    def row_keys(self) -> list[object]:
        return as_list(self.place.value)

    def candidates(self) -> list[str]:
        """Any block but this one and those that hold it."""
        blocks, around = self.place.model.blocks, [self.place.block]
        for inner in around:
            around += [
                name
                for name, table in blocks.items()
                if name not in around and inner in as_list(table.get(self.key.name))
            ]
        return [name for name in blocks if name not in around]

    def make_row(self, index: int) -> ListRow:
        widget = QWidget()
        row(Label(text_of(self.row_keys()[index])), self.remover(index), owner=widget)
        return widget, []

    def take(self, name: str) -> None:
        model = without_members(self.place.model, [name])
        model = model.with_value(
            ("blocks", self.place.block, self.key.name), [*self.row_keys(), name]
        )
        self.place.document.edit(f"Add {name} to {self.place.block}", model)
