"""The editable list of a model's entity types, with their colours and icons."""

from functools import partial

from queuewright.errors import ModelError
from queuewright.model.entity_types import COLORS, ICONS, PRIORITY, TYPE_KEYS, entity_types, look
from queuewright.model.model import Model, spelled
from queuewright.model.names import fresh_name
from queuewright.model.priorities import type_priorities
from queuewright.model.renaming import remove_type, rename_type
from queuewright.model.values import text_of
from queuewright_studio.core.values import literal_of
from queuewright_studio.forms.drafts import DraftLine, finish_drafts
from queuewright_studio.forms.field import Message
from queuewright_studio.forms.named_list import Listing, NamedList, NamedRow
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.tab_order import tab_after
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Button, Choice, tooltip
from queuewright_studio.widgets.icons import token_icon
from queuewright_studio.widgets.layouts import column, row


def with_new_type(model: Model) -> tuple[Model, str]:
    """Add a type with a look of its own, and give its name. The others keep theirs."""
    types = entity_types(model)
    name = fresh_name(f"Type {len(types) + 1}", {spelled(name) for name in types})
    return with_looks_fixed(model, name), name


def with_looks_fixed(model: Model, *added: str) -> Model:
    """List every type under `types`. Listing only some would change the order, and so the looks."""
    before = model
    for type in (*entity_types(model), *added):
        if type not in before.section("types"):
            color, icon = look(before, type)
            model = model.with_value(("types", type), {"color": color, "icon": icon})
    return model


class TypeList(NamedList):
    def __init__(self, root: Place) -> None:
        help = "Kinds of entity, each with its own look and statistics."
        super().__init__(root, Listing("types", "type", help, None))
        self._list.setSpacing(8)
        theme.changes.changed.connect(self.refresh)

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self._place.table, *entity_types(self._place.model)]))

    def make_row(self, place: Place) -> NamedRow:
        return _TypeRow(place)

    def add(self) -> None:
        model, name = with_new_type(self._place.model)
        self._place.document.edit(f"Add {name}", model)


class TypeNameLine(DraftLine):
    """Renames, wherever it is named, the type that is the step of its place."""

    def __init__(self, place: Place) -> None:
        super().__init__(place.document, lambda text, merge: None)
        self._place, self.refusal = place, Message()
        self.setAccessibleName("Name")
        self.draft.finishing.connect(self._rename)

    def refresh(self) -> None:
        self.show_text(str(self._place.step))
        self.setObjectName(f"type:{self._place.step}")

    def _rename(self) -> None:
        old, new = str(self._place.step), self.text().strip()
        try:
            model = rename_type(self._place.model, old, new)
        except ModelError as error:
            self.refusal.say([error.problems[0].message])
            self.revert()
        else:
            self.refusal.say([])
            self._place.document.edit(f"Rename {old} to {new}", model)


class PriorityChoice(Choice):
    """For the type at a place in `types`."""

    def __init__(self, place: Place) -> None:
        super().__init__(self._write)
        self._place = place
        self.setToolTip(tooltip(PRIORITY.help))

    def refresh(self) -> None:
        name, count = self._place.step, len(entity_types(self._place.model))
        ranks = [(str(rank), f"Priority {rank}") for rank in range(2, max(count, 5) + 1)]
        options = [("", "No priority"), ("1", "Priority 1 (first)"), *ranks]
        self.offer(options, text_of((self._place / PRIORITY.name).value))
        self.setObjectName(f"field:{name}.{PRIORITY.name}")
        self.setAccessibleName(f"Priority of {name}")

    def _write(self, rank: str) -> None:
        finish_drafts(self.window())
        name = str(self._place.step)
        model = with_looks_fixed(self._place.model)
        model = model.with_value(("types", name, PRIORITY.name), literal_of(rank))
        self._place.document.edit(f"Change the priority of {name}", model)


class _TypeRow(NamedRow):
    name: TypeNameLine

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._place = place
        self.name = TypeNameLine(place)
        self._priority = PriorityChoice(place)
        self._remover = Button("close", "Remove", self._remove)
        self._choices = {key.name: Choice(partial(self._choose, key.name)) for key in TYPE_KEYS}
        for key in TYPE_KEYS:
            self._choices[key.name].setAccessibleName(key.label)
            self._choices[key.name].setToolTip(key.help)
        tab_after(self._choices["icon"], [self._remover])
        self._unknown_keys = UnknownKeys(place, [*self._choices, PRIORITY.name])
        lines = row(self.name, self._remover), row(*self._choices.values(), stretch=-1)
        column(
            self,
            3,
            parts=[*lines, self._priority, self.name.refusal, self.message, self._unknown_keys],
        )
        self.outlined = self.name
        self.focus_target = self.name

    def refresh(self, name: str) -> None:
        super().refresh(name)
        self.name.refresh()
        self._priority.refresh()
        model = self._place.model
        self._priority.setVisible(
            PRIORITY.name in self._place.table or bool(type_priorities(model))
        )
        self._remover.setObjectName(f"remove:types.{name}")
        self._unknown_keys.refresh()
        color, icon = look(model, name)
        self._offer("color", color, {other: (other, icon) for other in COLORS})
        self._offer("icon", icon, {other: (color, other) for other in ICONS})

    def _offer(self, key: str, current: str, looks: dict[str, tuple[str, str]]) -> None:
        choice = self._choices[key]
        choice.setObjectName(f"field:{self._place.step}.{key}")
        choice.offer([(value, value.capitalize()) for value in looks], current)
        for index, token in enumerate(looks.values()):
            choice.setItemIcon(index, token_icon(*token))

    def _choose(self, key: str, value: str) -> None:
        self.name.draft.finish()
        (self._place / key).write(value)

    def _remove(self) -> None:
        name = str(self._place.step)
        self._place.document.edit(f"Remove {name}", remove_type(self._place.model, name))
