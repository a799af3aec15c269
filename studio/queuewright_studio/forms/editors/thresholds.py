"""The editor of a level's thresholds."""

from collections.abc import Mapping

from queuewright.model.values import as_list
from queuewright.runtime.declaration import Kind
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.editors.simple import CellEditor
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.tab_order import tab_after
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.layouts import card


class ThresholdsEditor(ListEditor):
    """A card for each, with a field for each of its parts."""

    noun = "a threshold"

    def can_show(self, value: object) -> bool:
        return isinstance(value, list) and all(isinstance(item, Mapping) for item in value)

    def row_keys(self) -> list[object]:
        return [None] * len(as_list(self.place.value)) if self.can_show(self.place.value) else []

    def make_row(self, index: int) -> ListRow:
        place, (first, *rest) = self.place / index, self.key.parts
        value = CellEditor(first, place / first.name, self.make)
        buttons = self.buttons(index)
        parts: list[FormEntry] = [Field(value, 44, buttons)]
        for key in rest:
            width = 104 if key.kind is Kind.FLAG else 44
            parts.append(Field(self.make(key, place / key.name), width))
        tab_after(parts[-1], buttons)
        parts.append(UnknownKeys(place, [key.name for key in self.key.parts]))
        return card(parts), parts

    def add(self) -> None:
        new = {key.name: key.initial for key in self.key.parts if key.initial is not None}
        self.place.write([*self.items(), new], label=f"Add {self.noun} to {self.place.block}")
