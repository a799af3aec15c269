"""Choices that bring other keys of a block into use, or take them out of it."""

from collections.abc import Mapping
from copy import deepcopy

from PySide6.QtWidgets import QWidget

from queuewright.blocks.registry import declaration_of
from queuewright.runtime.declaration import Key
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Choice, Label, tooltip
from queuewright_studio.widgets.layouts import row


def beside(place: Place, name: str) -> Place:
    """Another key of the same table."""
    assert place.parent is not None
    return place.parent / name


def keys_beside(place: Place) -> tuple[Key, ...]:
    declaration = declaration_of(place.model.blocks.get(place.block, {}))
    return declaration.keys if declaration else ()


def starter_of(key: Key) -> object:
    return deepcopy(key.initial if key.starter is None else key.starter)


def switch(place: Place, changes: Mapping[str, object], merge: str = "") -> None:
    """Set keys of the block at `place` in one step."""
    table = switched(place.model.blocks.get(place.block, {}), changes)
    block = Place(place.document) / "blocks" / place.block
    block.write(table, merge, f"Change {place.label or 'keys'} of {place.block}")


def switched(before: Mapping[str, object], changes: Mapping[str, object]) -> dict[str, object]:
    """A block with keys set, and with the keys that need them filled or dropped."""
    table = {name: value for name, value in {**before, **changes}.items() if value is not None}
    if declaration := declaration_of(before):
        for key in declaration.keys:
            was, now = (key.applies(declaration.by_name, one) for one in (before, table))
            is_link = key in declaration.exits  # which is left for the user to remove
            falls_idle = key.why_unused(table) and not (key.why_unused(before) or is_link)
            if (was and not now) or (falls_idle and key.name not in changes):
                table.pop(key.name, None)
            elif now and not was and (key.required or key.starter is not None):
                if (starter := starter_of(key)) is not None:
                    table.setdefault(key.name, starter)
    return table


class OneOf(QWidget):
    """The choice among keys that exclude each other."""

    def __init__(self, block: Place, keys: list[Key]) -> None:
        super().__init__()
        self._block, self._keys = block, {key.name: key for key in keys}
        self.chosen = keys[0].name  # stays while its field is empty
        self._choice = Choice(self._choose)
        self._choice.setObjectName(f"way:{keys[0].one_of}")
        self._choice.setAccessibleName(keys[0].one_of)
        label = Label(keys[0].one_of, wrap=False)
        label.setMinimumWidth(label.sizeHint().width() + 8)
        row(label, self._choice, owner=self, stretch=1)

    def refresh(self) -> None:
        values = {name: (self._block / name).value for name in self._keys}
        used = (name for name, value in values.items() if value is not None and value is not False)
        self.chosen = next(used, self.chosen)
        self._choice.offer([(key.name, key.label) for key in self._keys.values()], self.chosen)
        self._choice.setToolTip(tooltip(self._keys[self.chosen].help))

    def _choose(self, name: str) -> None:
        finish_drafts(self.window())
        self._choice.setFocus()  # a field that has the focus would stay in view
        value = (self._block / name).value or starter_of(self._keys[name])
        switch(self._block / name, dict.fromkeys(self._keys) | {name: value})
