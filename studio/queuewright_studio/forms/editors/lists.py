"""Editors of lists: statements, and a block's several exits."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from PySide6.QtWidgets import QWidget

from queuewright.model.edits import connect
from queuewright.model.values import as_list, text_of
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.dependent_keys import beside, keys_beside, switch
from queuewright_studio.forms.drafts import Draft, finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.editors.simple import ConditionEditor, ExpressionEditor, targets_of
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.tab_order import tab_after
from queuewright_studio.forms.unknown_keys import FormEntry, UnknownKeys
from queuewright_studio.widgets.controls import Button, Choice, dispose
from queuewright_studio.widgets.layouts import card, column


class Refreshed(Protocol):
    def refresh(self) -> None: ...


ListRow = tuple[QWidget, Sequence[Refreshed]]  # its widget, and the entries to refresh in it


class ListEditor(Editor):
    """Rows that can be added, moved up and removed. Each row stays with its index."""

    is_wide = True
    noun = ""

    def build(self) -> None:
        self.rows: list[ListRow] = []
        self._row_keys: list[object] = []
        self._list = column(spacing=4)
        self.adder = Button("plus", f"Add {self.noun}", self.add, "link")
        self.adder.setObjectName(f"add:{self.place.key}")
        self.body = column(self, 4, parts=[self._list, self.adder])
        self.focus_target = self.adder

    def row_keys(self) -> list[object]:
        """One item for each row. A row is rebuilt only when its item changes."""
        raise NotImplementedError

    def make_row(self, index: int) -> ListRow:
        raise NotImplementedError

    def add(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        old, new, kept = self._row_keys, self.row_keys(), 0
        while kept < min(len(old), len(new)) and old[kept] == new[kept]:
            kept += 1
        self._row_keys = new
        while len(self.rows) > kept:
            dispose(self.rows.pop()[0])
        for index in range(kept, len(new)):
            self.rows.append(self.make_row(index))
            self._list.addWidget(self.rows[-1][0])
        for _, parts in self.rows:
            for part in parts:
                part.refresh()

    def buttons(self, index: int) -> list[Button]:
        up = Button("arrow-up", "Move up", lambda: self.move_up(index))
        up.setEnabled(index > 0)
        up.setObjectName(f"up:{(self.place / index).key}")
        return [up, self.remover(index)]

    def remover(self, index: int) -> Button:
        remove = Button("close", "Remove", lambda: self.remove(index))
        remove.setObjectName(f"remove:{(self.place / index).key}")
        return remove

    def items(self) -> list[object]:
        """The list as it stands once what is being typed has been written."""
        for draft in self.findChildren(Draft):
            draft.flush()
        return as_list(self.place.value)

    def move_up(self, index: int) -> None:
        items = self.items()
        if index < len(items):
            items.insert(index - 1, items.pop(index))
            self.place.write(items, label=f"Move {self.noun} of {self.place.block}")

    def remove(self, index: int) -> None:
        items = self.items()
        del items[index : index + 1]
        self.place.write(items or None, label=f"Remove {self.noun} of {self.place.block}")


class _Statement(ExpressionEditor):
    def build(self) -> None:
        super().build()
        self.line.draft.finishing.connect(self._drop_if_blank)

    def write(self, text: str, merge: str) -> None:
        # A blank holds the row's place until the typing ends, or the next rows would move up.
        if text.strip() or self.place.value is not None:
            self.place.write(text.strip(), merge)

    def _drop_if_blank(self, merge: str) -> None:
        if self.place.value == "":
            self.place.write(None, merge)


class StatementsEditor(ListEditor):
    noun = "a statement"
    _blank: int | None = None  # the index of a row that was added and is not yet in the model

    def row_keys(self) -> list[object]:
        count = len(as_list(self.place.value))
        if self._blank != count:
            self._blank = None
        return [None] * (count + (self._blank is not None))

    def make_row(self, index: int) -> ListRow:
        key = replace(self.key, placeholder=self.key.placeholder or "entity.size = 3", default=None)
        editor = _Statement(key, self.place / index, self.make)
        field = Field(editor, label_width=0, beside=self.buttons(index))
        return field, [field]

    def add(self) -> None:
        finish_drafts(self)
        self._blank = len(as_list(self.place.value))
        self.refresh()
        self.rows[-1][0].setFocus()

    def remove(self, index: int) -> None:
        super().remove(index)
        self._blank = None
        self.refresh()


class ExitsEditor(ListEditor):
    """Each exit is a block and at most one other part, the same for all: the way of choosing."""

    noun = "an exit"

    def build(self) -> None:
        super().build()
        self._ways = {part.name: part for part in self.key.parts if part.name != "block"}
        self._way = next(iter(self._ways), "")
        self._rule = next(
            (key for key in keys_beside(self.place) if key.shown_in == self.key.name), None
        )
        self._choice = Choice(self._choose_way)
        self._choice.setObjectName(f"way:{self.place.key}")
        self._choice.setAccessibleName("How an exit is chosen")
        self.body.insertWidget(0, self._choice)
        self._choice.setVisible(bool(self._ways))

    def refresh(self) -> None:
        entries = as_list(self.place.value)
        used = [way for entry in entries for way in self._ways_of(entry)]
        if used:
            self._way = used[0]
        options = [(name, f"By {_way_label(part)}") for name, part in self._ways.items()]
        if self._rule:
            options += zip(self._rule.choices, self._rule.labels, strict=True)
        if rule := self._present_rule():
            self._choice.offer(options, rule)
        elif self._has_only_names():
            self._choice.offer([("", "Listed by name"), *options], "")
        else:
            self._choice.offer(options, self._way)
        self.adder.setEnabled(bool(targets_of(self)))
        super().refresh()

    def row_keys(self) -> list[object]:
        return [
            self._shown_ways(entry) if isinstance(entry, Mapping) else None
            for entry in as_list(self.place.value)
        ]

    def make_row(self, index: int) -> ListRow:
        place = self.place / index
        is_table = isinstance(place.value, Mapping)
        key = Key("block", Kind.EXIT, "To", "The block to which this exit leads.")
        target = self.make(key, place / "block" if is_table else place)
        buttons = self.buttons(index)
        parts: list[FormEntry] = [Field(target, 24, buttons, also=place)]
        if not is_table:
            return parts[0], parts
        for way in self._shown_ways(place.value):
            part = replace(self._ways[way], placeholder="takes the rest")
            kind = ConditionEditor if part.kind is Kind.CONDITION else ExpressionEditor
            editor = kind(part, place / way, self.make)
            editor.is_wide = False
            parts.append(Field(editor, label_width=None))
        tab_after(parts[-1], buttons)
        parts.append(UnknownKeys(place, ["block", *self._ways]))
        return card(parts), parts

    def add(self) -> None:
        finish_drafts(self)
        entries, block = as_list(self.place.value), self.place.block
        used = [entry.get("block") if isinstance(entry, Mapping) else entry for entry in entries]
        target = min(targets_of(self), key=lambda name: (name == block, name in used))
        way = self._way
        merge = f"exit {self.place.document.history.index()}"
        model = connect(self.place.model, block, self.key.name, target)
        self.place.document.edit(f"Add an exit to {block}", model, merge)
        if self._way != way:
            self._choose_way(way, merge)

    def remove(self, index: int) -> None:
        items = self.items()
        del items[index]
        if index == len(items) and items and isinstance(last := items[-1], Mapping):
            items[-1] = self._bare(last)  # the last exit takes the rest, as on the canvas
        self.place.write(items or None, label=f"Remove an exit of {self.place.block}")

    def _ways_of(self, entry: object) -> list[str]:
        return [way for way in self._ways if isinstance(entry, Mapping) and way in entry]

    def _shown_ways(self, entry: object) -> list[str]:
        return self._ways_of(entry) or (
            [self._way] if self._way and not self._present_rule() else []
        )

    def _present_rule(self) -> str:
        return text_of(beside(self.place, self._rule.name).value) if self._rule else ""

    def _has_only_names(self) -> bool:
        entries = as_list(self.place.value)
        return bool(entries) and all(isinstance(entry, str) for entry in entries)

    def _bare(self, entry: object) -> dict[str, object]:
        if not isinstance(entry, Mapping):
            return {"block": entry}
        return {name: value for name, value in entry.items() if name not in self._ways}

    def _choose_way(self, way: str, merge: str = "") -> None:
        """Rewrite the exits so that they still run: equal shares, or conditions not yet met."""
        entries = [self._bare(entry) for entry in self.items()]
        is_rule = way not in self._ways
        self._way = self._way if is_rule else way
        for entry in [] if is_rule else entries[:-1]:
            is_condition = self._ways[way].kind is Kind.CONDITION
            entry[way] = "false" if is_condition else round(1 / len(entries), 4)
        changes: dict[str, object] = {self.key.name: entries or None}
        if is_rule:
            changes[self.key.name] = [
                e["block"] if set(e) == {"block"} else e for e in entries
            ] or None
        if self._rule:
            changes[self._rule.name] = way if is_rule and way else None
        switch(self.place, changes, merge)
        self.refresh()


def _way_label(part: Key) -> str:
    return "condition" if part.kind is Kind.CONDITION else part.label.lower()
