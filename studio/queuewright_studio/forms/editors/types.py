"""Editors with a row for each of several entity types: a source's mix, and priorities."""

import math
from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from queuewright.errors import ExpressionError
from queuewright.model.building import number_of
from queuewright.model.entity_types import entity_types, look
from queuewright.model.model import Model
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.blocks import PickedList
from queuewright_studio.forms.editors.lists import ListRow
from queuewright_studio.forms.editors.numbers import NumberEditor
from queuewright_studio.forms.editors.simple import CellEditor
from queuewright_studio.forms.field import LABEL_WIDTH, ProblemHolder
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.type_list import PriorityChoice, TypeNameLine, with_new_type
from queuewright_studio.widgets.controls import Label, dispose
from queuewright_studio.widgets.icons import token_icon
from queuewright_studio.widgets.layouts import column, row

_SHARE = Key("share", Kind.NUMBER, "Share", "Only the proportions matter.", has_entity=False)


def percentages(model: Model, shares: Mapping[str, object]) -> dict[str, str]:
    """Empty unless all the shares are known before the run, and make a mix."""
    try:
        numbers = {
            name: float(share) if isinstance(share, int | float) else number_of(model, share)
            for name, share in shares.items()
        }
    except (ExpressionError, OverflowError):
        return {}
    total = sum(numbers.values())
    if not 0 < total < 1e300 or min(numbers.values()) < 0:
        return {}
    return {name: f"{100 * number / total:.3g}%" for name, number in numbers.items()}


class _ShareEditor(CellEditor):
    def from_percentage(self, percentage: float) -> float:
        """Out of 100, unless the other shares are fractions of 1."""
        mix = self.place.model.blocks[self.place.block]["mix"]
        others = [share for name, share in mix.items() if name != self.place.step]
        rest = sum(share for share in others if isinstance(share, int | float))
        are_fractions = 0 < rest < 1 and not math.isclose(rest + percentage, 100)
        return super().from_percentage(percentage) if are_fractions else percentage


class _MixRow(ProblemHolder):
    """It stays with its index when its type is renamed, and so keeps the focus."""

    def __init__(self, mix: "MixEditor", index: int) -> None:
        super().__init__(mix.place / list(mix.place.table)[index])
        self._mix, self._index, place = mix, index, self.places[0]
        self._icon = QLabel()
        self.name = TypeNameLine(place)
        self._share = _ShareEditor(_SHARE, place, mix.make)
        self._share.setFixedWidth(58)
        self._percent = Label(role="muted", wrap=False)
        self._percent.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._percent.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000%"))
        line = row(self._icon, self.name, self._share, self._percent, mix.remover(index), stretch=1)
        column(self, 3, parts=[line, self.name.refusal, self.message])
        self.outlined = self.focus_target = self._share.control

    def refresh(self) -> None:
        place = self.places[0]
        name = place.step = list(self._mix.place.table)[self._index]
        self._icon.setPixmap(token_icon(*look(place.model, name)).pixmap(16, 16))
        self.name.refresh()
        self._share.refresh()
        self._share.control.setObjectName(f"field:{place.key}")
        self._share.control.setAccessibleName(f"Share of {name}")
        self._percent.setText(self._mix.percentages.get(name, ""))
        self._percent.setObjectName(f"percent:{place.key}")


class MixEditor(PickedList):
    noun = "a type"

    def build(self) -> None:
        super().build()
        self.adder.setText("New type")
        self.percentages: dict[str, str] = {}

    def refresh(self) -> None:
        self.percentages = percentages(self.place.model, self.place.table)
        super().refresh()

    def can_show(self, value: object) -> bool:
        return isinstance(value, Mapping) and bool(value)

    def row_keys(self) -> list[object]:
        return [None] * len(self.place.table)

    def candidates(self) -> list[str]:
        return [name for name in entity_types(self.place.model) if name not in self.place.table]

    def make_row(self, index: int) -> ListRow:
        entry = _MixRow(self, index)
        return entry, [entry]

    def take(self, name: str) -> None:
        self._put(self.place.model, name)

    def add(self) -> None:
        finish_drafts(self)
        self._put(*with_new_type(self.place.model))
        if self.rows and isinstance(last := self.rows[-1][0], _MixRow):
            last.name.setFocus()
            last.name.selectAll()

    def _put(self, model: Model, name: str) -> None:
        """The source's one type, if it had one, becomes the first in the mix."""
        block = "blocks", self.place.block
        only = model.blocks[self.place.block].get("entity_type")
        mix = dict(self.place.table) or ({only: 1} if isinstance(only, str) else {})
        model = model.with_value((*block, "entity_type"), None)
        model = model.with_value((*block, self.key.name), mix | {name: 1})
        self.place.document.edit(f"Add {name} to {self.place.block}", model)

    def remove(self, index: int) -> None:
        finish_drafts(self)
        name = list(self.place.table)[index]
        (self.place / name).write(None, label=f"Remove {name} from {self.place.block}")


class PriorityEditor(NumberEditor):
    """While it has no expression, it shows the types' priorities, which then hold."""

    def build(self) -> None:
        super().build()
        self._types: list[str] = []
        self._choices: list[PriorityChoice] = []
        self._rows: QWidget | None = None

    def refresh(self) -> None:
        super().refresh()
        types = entity_types(self.place.model)
        types = types if len(types) > 1 and self.place.value is None else []
        if types != self._types:
            self._types = types
            self._make_rows()
        for choice in self._choices:
            choice.refresh()
        self.is_wide |= bool(types)
        self.reshaped.emit()

    def _make_rows(self) -> None:
        if self._rows:
            dispose(self._rows)
        section = Place(self.place.document) / "types"
        self._choices = [PriorityChoice(section / name) for name in self._types]
        self._rows = QWidget() if self._types else None
        if self._rows:
            lines = column(self._rows, 4)
            for name, choice in zip(self._types, self._choices, strict=True):
                label = Label(name)
                label.setFixedWidth(LABEL_WIDTH)
                lines.addLayout(row(label, choice, stretch=1))
            lines.addWidget(Label("A type has the same priority everywhere.", "muted"))
            self.body.addWidget(self._rows)
