"""Where in the open model a field reads and writes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Model
from queuewright.model.values import as_list
from queuewright_studio.core.document import Document


@dataclass(eq=False)
class Place:
    """One step below `parent`: a key, or an index in a list. The root is the whole file.

    Renaming a block changes the `step` of its place, and every field below it follows.
    """

    document: Document
    parent: "Place | None" = None
    step: str | int = ""

    def __truediv__(self, step: str | int) -> "Place":
        return Place(self.document, self, step)

    @property
    def model(self) -> Model:
        return self.document.model

    @property
    def path(self) -> tuple[str | int, ...]:
        return (*self.parent.path, self.step) if self.parent else ()

    @property
    def block(self) -> str:
        path = self.path
        return str(path[1]) if len(path) > 1 and path[0] == "blocks" else ""

    @property
    def section(self) -> str:
        """As in a Problem."""
        path = self.path
        return str(path[0]) if len(path) > 1 else ""

    @property
    def key(self) -> str:
        """As in a Problem: "service", "costs.order", "to[2].when"."""
        steps = self.path[2 if self.block else 1 if self.section else 0 :]
        parts = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps)
        return "".join(parts).removeprefix(".")

    @property
    def label(self) -> str:
        """A block's key in its form's words: "Service time", "Costs, Holding". Else `key`."""
        declaration = declaration_of(self.model.blocks.get(self.block, {}))
        keys, labels = declaration.keys if declaration else (), []
        for step in self.path[2:]:
            if key := next((key for key in keys if key.name == step), None):
                keys = key.parts
                labels.append(key.label)
        return ", ".join(labels) or self.key

    @property
    def value(self) -> Any:
        if self.parent is None:
            return self.model.data
        if isinstance(self.step, int):
            items = as_list(self.parent.value)
            return items[self.step] if self.step < len(items) else None
        return self.parent.table.get(self.step)

    @property
    def table(self) -> Mapping[str, Any]:
        """The value if it is a table, and otherwise an empty one."""
        value = self.value
        return value if isinstance(value, Mapping) else {}

    def write(self, value: object, merge: str = "", label: str = "") -> None:
        """Set the value, undoably; None removes it. Does nothing if the block has gone."""
        if self.block and self.block not in self.model.blocks:
            return
        owner = self.block or self.section
        label = label or f"Change {self.label}" + (f" of {owner}" if owner else "")
        self.document.edit(label, self.model_with(value), merge)

    def model_with(self, value: object) -> Model:
        path = self.path
        if self.parent is None:
            assert isinstance(value, Mapping)
            return replace(self.model, data=value)
        if all(isinstance(step, str) for step in path):
            return self.model.with_value(path, value)
        if isinstance(self.step, int):
            items = as_list(self.parent.value)
            items[self.step : self.step + 1] = [] if value is None else [value]
            return self.parent.model_with(items or None)
        table = {**self.parent.table, self.step: value}
        return self.parent.model_with({k: v for k, v in table.items() if v is not None})
