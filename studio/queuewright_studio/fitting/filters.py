"""Choosing which rows to keep, by the values in other columns."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QWidget

from queuewright_studio.fitting.source import LoadedTable
from queuewright_studio.widgets.controls import Button, Choice, dispose
from queuewright_studio.widgets.layouts import column, row

_SIGNS = {"=": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_ROWS_LOOKED_AT = 5000
_MOST_VALUES = 100


class Removers(QWidget):
    """A link for each item in force. A click on one removes it."""

    def __init__(self, changed: Callable[[tuple[Any, ...]], object], wording: str = "{}") -> None:
        super().__init__()
        self._changed, self._wording = changed, wording
        self.items: tuple[Any, ...] = ()
        self.buttons: list[Button] = []
        self._body = column(self, 2)
        self.hide()

    def show_items(self, items: tuple[Any, ...]) -> None:
        if items == self.items:
            return
        self.items = items
        for old in self.buttons:
            dispose(old)
        texts = [self._wording.format(str(item)[:40]).replace("&", "&&") for item in items]
        self.buttons = [
            Button("close", text, partial(self._remove, item), "link")
            for text, item in zip(texts, items, strict=True)
        ]
        for button in self.buttons:
            button.setToolTip("Take these rows in again")
            self._body.addWidget(button, 0, Qt.AlignmentFlag.AlignLeft)
        self.setVisible(bool(items))

    def _remove(self, item: object) -> None:
        self._changed(tuple(other for other in self.items if other != item))


class Filters(QWidget):
    """A line for making a condition, over those in force."""

    def __init__(self, changed: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__()
        self._changed = changed
        self._loaded: LoadedTable | None = None
        self.removers = Removers(changed)
        self.column = Choice(self._offer_values)
        self.column.setAccessibleName("Keep only rows where")
        self.sign = QComboBox()
        self.sign.setAccessibleName("Comparison")
        for sign, text in _SIGNS.items():
            self.sign.addItem(text, sign)
        self.value = Choice(str)
        self.value.setAccessibleName("Value")
        self.value.setEditable(True)
        self.value.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.value.setCompleter(None)  # type: ignore[arg-type]
        self.value.currentIndexChanged.disconnect()
        self.add = Button("filter-plus-outline", "Keep", self._add, "link")
        line = row(self.column, self.sign, self.value, self.add)
        line.setStretchFactor(self.value, 1)
        column(self, 2, parts=[line, self.removers])

    def show_conditions(self, conditions: tuple[str, ...], loaded: LoadedTable | None) -> None:
        if loaded and (self._loaded is None or loaded.table is not self._loaded.table):
            self._loaded = loaded
            columns = [(str(index), loaded.label(index)) for index in range(len(loaded.kinds))]
            self.column.offer([("", "Keep only rows where…"), *columns], "")
            self._offer_values("")
        self.removers.show_items(conditions)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Passed on, Enter would accept the whole dialog.
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._add()
        else:
            super().keyPressEvent(event)

    def _offer_values(self, index: str) -> None:
        self.value.clear()
        if self._loaded and index:
            cells = self._loaded.table.cells(int(index), _ROWS_LOOKED_AT)
            distinct = dict.fromkeys(filter(None, (cell.strip() for cell in cells)))
            self.value.addItems(sorted(list(distinct)[:_MOST_VALUES], key=lambda v: (len(v), v)))
        for widget in (self.sign, self.value, self.add):
            widget.setVisible(bool(index))

    def _add(self) -> None:
        if self._loaded and self.column.currentData():
            name = self._loaded.reference(int(self.column.currentData()))
            condition = f"{name}{self.sign.currentData()}{self.value.currentText().strip()}"
            self.column.setCurrentIndex(0)
            self._changed(tuple(dict.fromkeys((*self.removers.items, condition))))
