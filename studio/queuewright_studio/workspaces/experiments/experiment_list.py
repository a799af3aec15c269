"""The list of a model's experiments, with the commands that add and remove them."""

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QMenu, QWidget

from queuewright.experiments.method import MethodSpec
from queuewright.model.model import Model
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Button, Label, tooltip
from queuewright_studio.widgets.icons import symbol_icon
from queuewright_studio.widgets.layouts import column, row
from queuewright_studio.workspaces.experiments import edits
from queuewright_studio.workspaces.experiments.starters import starter

_STATES = {
    "running": ("progress-clock", "accent", "Running"),
    "none": ("circle-outline", "muted", "Not run yet"),
    "stale": ("alert-outline", "warning", "Stale: the model or the settings have changed"),
    "stopped": ("circle-half-full", "muted", "Stopped early"),
    "done": ("check-circle-outline", "good", "Up to date"),
}


class ExperimentList(QWidget):
    chosen = Signal(object)  # a name, or None for a new experiment
    rename_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._current: str | None = None
        self.names = QListWidget()
        self.names.setAccessibleName("Experiments")
        self.names.setFrameShape(QFrame.Shape.NoFrame)
        self.names.setStyleSheet(
            "QListWidget { background: transparent; } QListWidget::item { padding: 6px 4px; }"
        )
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.names.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.names.customContextMenuRequested.connect(self._open_menu)
        self.names.itemSelectionChanged.connect(self._follow_selection)
        self.names.itemDoubleClicked.connect(self.rename_wanted)
        self.new = Button("plus", "New experiment", lambda: self.chosen.emit(None), "link")
        self.rename = Button("pencil-outline", "Rename", self.rename_wanted.emit)
        self.duplicate = Button("content-copy", "Duplicate", self._duplicate)
        self.delete = Button("trash-can-outline", "Delete", self._delete)
        self._tools = (self.rename, self.duplicate, self.delete)
        heading = row(Label("Experiments", "heading"), *self._tools)
        column(self, margin=10, parts=[heading, self.new, self.names], stretch=2)
        self.setMinimumWidth(190)

    def refresh(self, current: str | None, running: str | None) -> None:
        self._current, names = current, list(self._document.model.section(edits.SECTION))
        self.names.blockSignals(True)
        while self.names.count() > len(names):
            self.names.takeItem(0)
        for index, name in enumerate(names):
            item = self.names.item(index) or QListWidgetItem(self.names)
            symbol, colour, words = _STATES["running" if name == running else self._state(name)]
            item.setText(name)
            item.setIcon(symbol_icon(symbol, getattr(theme.current(), colour)))
            item.setToolTip(tooltip(f"{name}\n{words}"))
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, words)
        self.names.setCurrentRow(names.index(current) if current in names else -1)
        self.names.blockSignals(False)
        for button in self._tools:
            button.setEnabled(current is not None)

    def add(self, declaration: MethodSpec) -> None:
        model = self._document.model
        self._insert(model, declaration.label, starter(model, declaration))

    def _follow_selection(self) -> None:
        for item in self.names.selectedItems():
            self.chosen.emit(item.text())

    def _state(self, name: str) -> str:
        record = self._document.records.get(name)
        if record is None:
            return "none"
        if record.is_stale(self._document.model):
            return "stale"
        return "done" if record.is_complete else "stopped"

    def _insert(self, model: Model, wanted: str, table: object) -> None:
        document = self._document
        # The results of a deleted experiment wait under its name, in case of an undo.
        name = edits.free_name(wanted, {*model.section(edits.SECTION), *document.records})
        document.edit(f"Add {name}", model.with_value((edits.SECTION, name), table))
        self.chosen.emit(name)

    def _duplicate(self) -> None:
        finish_drafts(self.window())
        if self._current is not None:
            model = self._document.model
            self._insert(model, self._current, model.section(edits.SECTION)[self._current])

    def _delete(self) -> None:
        finish_drafts(self.window())
        if (name := self._current) is not None:
            model = self._document.model.with_value((edits.SECTION, name), None)
            self._document.edit(f"Delete {name}", model)

    def _open_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for button in (*self._tools, self.new):
            menu.addAction(button.text(), button.click).setEnabled(button.isEnabled())
        menu.popup(self.names.mapToGlobal(point))
