"""Editors that name other blocks without linking to them, such as a submodel's members."""

from PySide6.QtWidgets import QWidget

from queuewright.model.edits import without_members
from queuewright.model.values import as_list, text_of
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.widgets.controls import Choice, Label
from queuewright_studio.widgets.layouts import row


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
