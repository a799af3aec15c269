"""Asking where a run should stop."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QLabel, QLineEdit, QWidget

from queuewright.blocks.registry import blocks_where
from queuewright.errors import QueuewrightError
from queuewright.kernel.calendar import DAY
from queuewright.model.model import Model, spelled
from queuewright_studio.widgets.controls import DialogButtons, Label
from queuewright_studio.widgets.layouts import column, row

_KINDS = {
    "condition": "A condition comes true",
    "change": "A value changes",
    "time": "The clock reaches",
    "block": "Anything happens at block",
    "entity": "Anything happens to entity",
}


def _example(model: Model, kind: str) -> str:
    block = next(iter(blocks_where(model.blocks, lambda one: one.measures("service"))), "Till")
    calendar, time = model.calendar, f"120 (in {model.time_unit}s) or 2 hours"
    if calendar.is_shown:
        time = f"{calendar.written(calendar.time_at(calendar.first_moment + DAY), None)} or 2 days"
    return {
        "condition": f"{spelled(block)}.queue > 10",
        "change": next(iter(model.variables), f"{spelled(block)}.busy"),
        "time": time,
        "block": block,
        "entity": "#12",
    }[kind]


class StopDialog(QDialog):
    """It stays open, saying why, for as long as `take(kind, subject)` raises QueuewrightError."""

    def __init__(
        self, parent: QWidget, model: Model, verb: str, take: Callable[[str, str], object]
    ) -> None:
        super().__init__(parent)
        self._model, self._take = model, take
        self.setWindowTitle(verb)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.kind = QComboBox()
        self.kind.setAccessibleName("Kind of stop")
        for kind, label in _KINDS.items():
            self.kind.addItem(label, kind)
        self.subject = QLineEdit()
        self.subject.setAccessibleName("Where to stop")
        self.subject.setMinimumWidth(280)
        self.error = Label(role="error")
        self.error.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        line = row(self.kind, self.subject, stretch=1, spacing=6)
        buttons = DialogButtons(self, verb.split()[0])
        column(self, margin=11, parts=[QLabel("Stop when"), line, self.error, buttons])
        self.kind.currentIndexChanged.connect(self._follow_kind)
        self.subject.textEdited.connect(self.error.clear)

    def ask(self, kind: str = "condition", subject: str = "") -> None:
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.subject.setText(subject)
        self.subject.selectAll()
        self._follow_kind()
        self.open()

    def _follow_kind(self) -> None:
        self.subject.setPlaceholderText(f"such as {_example(self._model, self.kind.currentData())}")
        self.subject.setFocus()
        self.error.clear()

    def accept(self) -> None:
        if not (subject := self.subject.text().strip()):
            self.error.setText(f"Say where to stop, {self.subject.placeholderText()}.")
            return
        try:
            self._take(self.kind.currentData(), subject)
        except QueuewrightError as error:
            self.error.setText(str(error))
        else:
            super().accept()
