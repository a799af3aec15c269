"""Editors of an entity type, and of the steps that each type follows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QInputDialog

from queuewright.errors import ModelError
from queuewright.model.entity_types import entity_types, look
from queuewright.model.model import Model
from queuewright.model.renaming import rename_type
from queuewright.model.values import as_list, text_of
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.lists import ListEditor, ListRow
from queuewright_studio.forms.editors.numbers import NumberEditor
from queuewright_studio.forms.editors.simple import ChoiceEditor, targets_of
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.tab_order import tab_after
from queuewright_studio.forms.type_list import with_new_type
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.controls import Button, tooltip
from queuewright_studio.widgets.icons import token_icon
from queuewright_studio.widgets.layouts import card

_NEW = "\0new"


class TypeEditor(ChoiceEditor):
    def options(self) -> list[tuple[str, str]]:
        types = [(name, name) for name in entity_types(self.place.model)]
        return [("", self.key.placeholder), *types, (_NEW, "New type…")]

    def refresh(self) -> None:
        super().refresh()
        for index, (name, _) in enumerate(self.options()[1:-1], 1):
            self._choice.setItemIcon(index, token_icon(*look(self.place.model, name)))

    def places(self) -> list[Place]:
        """Where the choice is written."""
        return [self.place]

    def _choose(self, choice: str) -> None:
        finish_drafts(self.window())
        document = self.place.document
        merge = f"type {document.history.index()}"
        if choice == _NEW:
            if (answer := self._ask()) is None:
                self.refresh()
                return
            model, choice = answer
            document.edit(f"Add {choice}", model, merge)
        for place in self.places():
            place.write(choice or None, merge)

    def _ask(self) -> tuple[Model, str] | None:
        model, offered = with_new_type(self.place.model)
        name, prompt = offered, "Name"
        while True:
            name, is_given = QInputDialog.getText(self, "New type", tooltip(prompt), text=name)
            if not is_given:
                return None
            try:
                return rename_type(model, offered, name.strip()), name.strip()
            except ModelError as error:
                prompt = error.problems[0].message


def _groups(steps: Place) -> dict[str, list[int]]:
    """The indices of each type's steps."""
    groups: dict[str, list[int]] = {}
    for index, step in enumerate(as_list(steps.value)):
        type = text_of(step.get("type")) if isinstance(step, Mapping) else ""
        groups.setdefault(type, []).append(index)
    return groups


class _RouteType(TypeEditor):
    def places(self) -> list[Place]:
        step = self.place.parent
        assert step is not None and step.parent is not None
        indices = _groups(step.parent)[text_of(self.place.value)]
        return [step.parent / index / "type" for index in indices]


class _StepTime(NumberEditor):
    is_time = True
    opens_itself = False  # a route has too many times to show all their pickers


class RouteEditor(ListEditor):
    """A card for each type, with its steps in order."""

    noun = "a route"

    def refresh(self) -> None:
        super().refresh()
        self.adder.setEnabled(bool(targets_of(self)))

    def row_keys(self) -> list[object]:
        steps = as_list(self.place.value)
        return [
            [(index, isinstance(steps[index], Mapping)) for index in indices]
            for indices in _groups(self.place).values()
        ]

    def make_row(self, index: int) -> ListRow:
        indices = list(_groups(self.place).values())[index]
        keys = {part.name: part for part in self.key.parts}
        type = _RouteType(keys["type"], self.place / indices[0] / "type", self.make)
        parts: list[FormEntry] = [Field(type, 44)]
        for number, at in enumerate(indices):
            step = self.place / at
            up = Button("arrow-up", "Move up", partial(self._swap, at, indices[number - 1]))
            up.setEnabled(number > 0)
            up.setObjectName(f"up:{step.key}")
            is_table = isinstance(step.value, Mapping)
            key = replace(keys["block"], label=f"Step {number + 1}")
            target = self.make(key, step / "block" if is_table else step)
            buttons = [up, self.remover(at)]
            parts.append(Field(target, 44, buttons, also=step))
            if is_table:
                time = _StepTime(replace(keys["time"], label="   Time"), step / "time", self.make)
                parts.append(Field(time, 44))
                tab_after(parts[-1], buttons)
                parts.append(UnknownKeys(step, keys))
        adder = Button("plus", "Add a step", partial(self._add_step, indices[-1]), "link")
        adder.setObjectName(f"step:{index + 1}")
        return card([*parts, adder]), parts

    def add(self) -> None:
        """A route for the first type that has none, or for a new type."""
        steps, document = self.items(), self.place.document
        merge, routed = f"route {document.history.index()}", _groups(self.place)
        types = [*entity_types(self.place.model), ""]
        type = next((name for name in types if name not in routed), None)
        if type is None:
            model, type = with_new_type(self.place.model)
            document.edit(f"Add {type}", model, merge)
        self.place.write([*steps, self._step(type)], merge, f"Add a route to {self.place.block}")

    def _step(self, type: str) -> dict[str, object]:
        used = [(self.place / at / "block").value for at in _groups(self.place).get(type, [])]
        own = self.place.block
        target = min(targets_of(self), key=lambda name: (name == own, name in used), default=own)
        return {"type": type, "block": target} if type else {"block": target}

    def _add_step(self, after: int) -> None:
        steps = self.items()
        steps.insert(after + 1, self._step(text_of((self.place / after / "type").value)))
        self.place.write(steps, label=f"Add a step to {self.place.block}")

    def _swap(self, one: int, other: int) -> None:
        steps = self.items()
        steps[one], steps[other] = steps[other], steps[one]
        self.place.write(steps, label=f"Move a step of {self.place.block}")
