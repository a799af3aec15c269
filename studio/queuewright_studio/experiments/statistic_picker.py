"""Choosing one of a model's statistics from a list that narrows as one types."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QListWidget, QListWidgetItem, QMenu, QWidget

from queuewright.model.building import Builder
from queuewright.model.model import Model
from queuewright.model.statistics import describe
from queuewright_studio.document import Document
from queuewright_studio.experiments.starters import telling_statistics
from queuewright_studio.inspector.drafts import finish_drafts
from queuewright_studio.inspector.widgets import Choice, Label, column, tooltip


class StatisticList(QMenu):
    """Pops up under `anchor`. The likeliest statistics come first."""

    def __init__(self, anchor: QWidget, model: Model, chosen: Callable[[str], object]) -> None:
        super().__init__(anchor)
        self._chosen = chosen
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        helps = {
            f"{info.name}.{summary}" if summary else info.name: info.statistic.help
            for info in describe(Builder(model).run)
            for summary in info.summaries
        }
        self._helps = dict.fromkeys(telling_statistics(model), "") | helps
        self.search = QLineEdit(placeholderText="Search, as in “wait mean”")
        self.names = QListWidget()
        self.names.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._nothing = Label("No statistic has those words.", "muted")
        layout = column(self, margin=6)
        for widget in (self.search, self._nothing, self.names):
            layout.addWidget(widget)
        self.search.textChanged.connect(self._narrow)
        self.names.itemClicked.connect(self._choose)
        self._narrow("")
        self.setFixedSize(300, 340)
        self.popup(anchor.mapToGlobal(QPoint(0, anchor.height())))
        self.search.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self.names.count():
                self._choose(self.names.currentItem())
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.names.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _narrow(self, text: str) -> None:
        words = text.casefold().split()

        def has_words(within: str) -> bool:
            return all(word in within.casefold() for word in words)

        found = [name for name in self._helps if has_words(name)]
        found = found or [name for name, help in self._helps.items() if has_words(name + help)]
        self.names.clear()
        for name in found:
            QListWidgetItem(name, self.names).setToolTip(tooltip(self._helps[name]))
        self.names.setCurrentRow(0)
        self._nothing.setVisible(not found)

    def _choose(self, item: QListWidgetItem) -> None:
        name = item.text()
        self.close()
        self._chosen(name)


class StatisticChoice(Choice):
    def __init__(self, document: Document, chosen: Callable[[str], object]) -> None:
        super().__init__(chosen)
        self._document = document

    def show_name(self, name: str) -> None:
        self.offer([(name, name or "choose…")], name)
        self.setToolTip(tooltip(name))

    def showPopup(self) -> None:
        finish_drafts(self.window())
        QComboBox.hidePopup(self)
        StatisticList(self, self._document.model, self._chosen)
