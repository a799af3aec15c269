"""Editors of lists of tables: a level's thresholds, and the steps of an escalation."""

from collections.abc import Mapping

from queuewright.model.values import as_list
from queuewright.runtime.declaration import Kind
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.editors.simple import CellEditor
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.tab_order import tab_after
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.controls import Button
from queuewright_studio.widgets.layouts import card


class ThresholdsEditor(ListEditor):
    """A card for each, with a field for each of its parts."""

    noun = "a threshold"
    label_width = 44

    def can_show(self, value: object) -> bool:
        return isinstance(value, list) and all(isinstance(item, Mapping) for item in value)

    def row_keys(self) -> list[object]:
        return [None] * len(as_list(self.place.value)) if self.can_show(self.place.value) else []

    def make_row(self, index: int) -> ListRow:
        place, (first, *rest) = self.place / index, self.key.parts
        value = CellEditor(first, place / first.name, self.make)
        value.is_time = first.kind is Kind.DURATION
        buttons = self.buttons(index)
        parts: list[FormEntry] = [Field(value, self.label_width, buttons)]
        for key in rest:
            width = 104 if key.kind is Kind.FLAG else self.label_width
            parts.append(Field(self.make(key, place / key.name), width))
        tab_after(parts[-1], buttons)
        parts.append(UnknownKeys(place, [key.name for key in self.key.parts]))
        return card(parts), parts

    def add(self) -> None:
        items = self.items()
        label = f"Add {self.noun} to {self.place.block}"
        self.place.write([*items, self.following(items)], label=label)

    def following(self, items: list[object]) -> dict[str, object]:
        return {key.name: key.initial for key in self.key.parts if key.initial is not None}


class EscalationEditor(ThresholdsEditor):
    noun = "a step"
    label_width = 56

    def buttons(self, index: int) -> list[Button]:
        return [self.remover(index)]  # their order means nothing

    def following(self, items: list[object]) -> dict[str, object]:
        """Later and more urgent than the last, so that it has an effect."""
        match items[-1:]:
            case [{"after": int() | float() as after, "priority": int() | float() as priority}]:
                return {"after": 2 * after, "priority": priority - 1}
        return super().following(items)
