"""Editors of a single line, choice or tick."""

from PySide6.QtWidgets import QCheckBox

from queuewright.errors import ExpressionError
from queuewright.expressions.tokens import has_units
from queuewright.formatting import format_number
from queuewright.kernel.time_units import SHORT
from queuewright.model.building import number_of
from queuewright.model.edits import link_targets
from queuewright.model.values import text_of
from queuewright.runtime.declaration import Kind
from queuewright_studio.core.values import fraction_of, literal_of, percentage_of, times_of
from queuewright_studio.forms.completion import ExpressionLine
from queuewright_studio.forms.dependent_keys import switch
from queuewright_studio.forms.drafts import DraftLine, DraftParagraph, finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.widgets.controls import Choice
from queuewright_studio.widgets.layouts import column


class TextEditor(Editor):
    """Words, kept as typed. A note has room for several lines."""

    def build(self) -> None:
        self.is_wide |= self.key.name == "note"
        kind = DraftParagraph if self.is_wide else DraftLine
        self._text = kind(self.place.document, self._write)
        self._text.setPlaceholderText(self.placeholder)
        self.control = self._text
        self.body = column(self, parts=[self._text])

    def refresh(self) -> None:
        self._text.show_text(text_of(self.place.value))

    def _write(self, text: str, merge: str) -> None:
        self.place.write(self.parse(text), merge)

    def parse(self, text: str) -> object:
        return text if text.strip() else None


class ExpressionEditor(Editor):
    """A number or an expression. The other one-line editors change how it reads and writes."""

    is_time = False

    def build(self) -> None:
        self.control = self.line = ExpressionLine(self.place.document, self.key, self.write)
        self.line.setPlaceholderText(self.placeholder)
        self.body = column(self, 4, parts=[self.line])

    def refresh(self) -> None:
        self.line.show_text(self.text())
        unit = self.place.model.time_unit
        if (self.is_time or self.key.per_time) and has_units(self.text()):
            self.line.set_unit(*[self.worth()] * 2)
        elif self.is_time:
            self.line.set_unit(unit, f"{unit}s")
        elif self.key.per_time and self.place.key.startswith("costs."):
            self.line.set_unit(f"/ unit / {unit}", f"/ unit / {unit}")

    def worth(self) -> str:
        """What a constant with units of its own comes to in the model's: "= 1.5 min"."""
        model = self.place.model
        try:
            number = format_number(number_of(model, self.place.value))
        except ExpressionError:
            return ""
        unit = SHORT[model.time_unit][0]
        words = f"{number} {unit}" if self.is_time else f"{number} per {unit}"
        return "" if words == self.text() else f"= {words}"

    def text(self) -> str:
        return text_of(self.place.value)

    def write(self, text: str, merge: str) -> None:
        percentage = None if self.is_time else percentage_of(text)
        value = literal_of(text) if percentage is None else self.from_percentage(percentage)
        self.place.write(value, merge)

    def from_percentage(self, percentage: float) -> float:
        return fraction_of(percentage)


class CellEditor(ExpressionEditor):
    """An item of a list or table, which only its button removes. Left blank, it reverts."""

    def build(self) -> None:
        super().build()
        self.line.draft.finishing.connect(self.line.refill_if_blank)

    def write(self, text: str, merge: str) -> None:
        if text.strip():
            super().write(text, merge)


class ConditionEditor(ExpressionEditor):
    is_wide = True

    def write(self, text: str, merge: str) -> None:
        self.place.write(text.strip() or None, merge)


class TimesEditor(ExpressionEditor):
    is_wide = True
    is_time = True

    def text(self) -> str:
        value = self.place.value
        if value and isinstance(value, list) and times_of(text_of(value)[1:-1]) == value:
            return ", ".join(map(text_of, value))
        return text_of(value)

    def write(self, text: str, merge: str) -> None:
        self.place.write(times_of(text), merge)


class ChoiceEditor(Editor):
    def build(self) -> None:
        self.control = self._choice = Choice(self._choose)
        column(self).addWidget(self._choice)

    def options(self) -> list[tuple[str, str]]:
        options = list(zip(self.key.choices, self.key.labels or self.key.choices, strict=True))
        if self.key.default is None:
            options.insert(0, ("", self.key.placeholder or "none"))
        return options

    def refresh(self) -> None:
        self._choice.offer(self.options(), text_of(self.place.value) or text_of(self.key.default))

    def _choose(self, choice: str) -> None:
        finish_drafts(self.window())
        if self.key.kind is Kind.CHOICE and self.place.block and len(self.place.path) == 3:
            switch(self.place, {self.key.name: choice or None})
        else:
            self.place.write(choice or None)


class ExitEditor(ChoiceEditor):
    def options(self) -> list[tuple[str, str]]:
        targets = [(name, name) for name in targets_of(self)]
        return [("", self.key.placeholder or "not linked"), *targets]


def targets_of(editor: Editor) -> list[str]:
    """The blocks to which an editor's exit may lead."""
    model, source = editor.place.model, editor.place.block
    key = str(editor.place.path[2])
    return link_targets(model, source, key)


class FlagEditor(Editor):
    def build(self) -> None:
        self.control = self._box = QCheckBox()
        self._box.clicked.connect(self._tick)
        column(self).addWidget(self._box)

    def refresh(self) -> None:
        value = self.place.value
        self._box.setChecked(bool(self.key.default) if value is None else value is True)

    def can_show(self, value: object) -> bool:
        return isinstance(value, bool)

    def _tick(self, ticked: bool) -> None:
        self.place.write(None if ticked == bool(self.key.default) else ticked)
