"""The Watch tab: expressions, variables, parameters, what each block holds, and changes made."""

import textwrap

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QSplitter, QTreeWidgetItem, QWidget

from queuewright.control import state
from queuewright.control.controller import Controller
from queuewright.control.state import Row
from queuewright.control.timeline import Change
from queuewright.errors import QueuewrightError
from queuewright.model.debugging import watches, with_watches
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.player import Player
from queuewright_studio.forms.completion import ExpressionLine
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.panels.state.change_list import ChangeList
from queuewright_studio.panels.state.tree import RowItem, RowTree
from queuewright_studio.widgets.controls import Button, Label, use_form_style
from queuewright_studio.widgets.layouts import column, row, split

_EXPRESSION = Key("watch", Kind.NUMBER, "Watch", "", has_entity=False)
_HINT = "Run or step the model to watch its queues, servers and values."
_SECTIONS = ("Watched", "Variables", "Parameters")


class WatchPanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, _HINT)
        self.line = ExpressionLine(player.document, _EXPRESSION, lambda text, merge: None)
        self.line.setPlaceholderText("Watch an expression: type it, and press Enter")
        self.line.returnPressed.connect(self._watch)
        self.drop = Button("close", "Stop watching the selected expression", self._unwatch)
        self.values = RowTree(("Name", "Value"), 170)
        self.blocks = RowTree(("Block", "State"), 170)
        self.line.setAccessibleName("Expression to watch")
        self.values.setAccessibleName("Values")
        self.blocks.setAccessibleName("What each block holds")
        self.changes = ChangeList(player)
        self.refusal = Label(role="error")
        self.refusal.setContentsMargins(6, 3, 6, 3)
        self._lay_out()
        for tree in (self.values, self.blocks):
            tree.editing.connect(player.pause)
            # Queued, so that the editor has closed before its row is redrawn.
            tree.edited.connect(self._apply, Qt.ConnectionType.QueuedConnection)
            tree.entity_chosen.connect(self.entity_chosen)
        self.blocks.itemExpanded.connect(self.refresh)
        self.values.itemSelectionChanged.connect(self._offer_drop)
        self.values.itemDoubleClicked.connect(self._reword)
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.values, self._unwatch)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        player.advanced.connect(self.refusal.hide)
        player.document.replaced.connect(self._start_afresh)
        player.document.changed.connect(self._show_hint)
        use_form_style(self)
        self._start_afresh()

    @property
    def watched(self) -> list[str]:
        return watches(self.player.document.model)

    def draw(self, controller: Controller) -> None:
        run = controller.run
        watched = [state.watch_row(controller, text) for text in self.watched]
        sections = watched, state.variable_rows(run), state.parameter_rows(run)
        for heading, rows in zip(self._headings, sections, strict=True):
            heading.setHidden(not rows)
            self.values.fill(heading, rows)
        for item in self.blocks.fill(self.blocks.invisibleRootItem(), state.block_rows(run)):
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
            if item.isExpanded():
                self.blocks.fill(item, state.rows_inside(run, item.row.name))
        self.changes.draw(controller)
        self._offer_drop()

    def _lay_out(self) -> None:
        left = QWidget()
        column(left, 2, parts=[self.values, row(self.line, self.drop, margin=(4, 0, 4, 4))])
        splitter = QSplitter()
        split(splitter, [left, self.blocks, self.changes], [480, 510, 370])
        column(self.body, 0, parts=[splitter, self.refusal], stretch=0)

    def _start_afresh(self) -> None:
        self._show_hint()
        self.refusal.hide()
        self.blocks.clear()
        self.values.clear()
        headings = [Row(name, "") for name in _SECTIONS]
        self._headings = self.values.fill(self.values.invisibleRootItem(), headings)
        for heading in self._headings:
            font = self.values.font()
            font.setBold(True)
            heading.setFont(0, font)
            heading.setExpanded(True)

    def _show_hint(self) -> None:
        listed = textwrap.shorten(";  ".join(self.watched), 200, placeholder=" …")
        self.hint.setText(f"{_HINT}\nWatched: {listed}" if listed else _HINT)

    def _set_watched(self, texts: list[str]) -> None:
        document = self.player.document
        document.set_debug(with_watches(document.model, texts))
        self._show_hint()
        self.refresh()

    def _apply(self, change: Change) -> None:
        try:
            self.player.apply(change)
        except QueuewrightError as error:
            self.refusal.show_text(f"Nothing was changed. {error}")

    def _watch(self) -> None:
        text = self.line.text().strip()
        self.line.clear()
        if text and text not in self.watched:
            self._set_watched([*self.watched, text])
        if text and (item := self._headings[0].child(self.watched.index(text))):
            self.values.scrollToItem(item)

    def _selected(self) -> str | None:
        items = self.values.selectedItems()
        is_watched = items and items[0].parent() is self._headings[0]
        return items[0].text(0) if is_watched else None

    def _offer_drop(self) -> None:
        self.drop.setEnabled(self._selected() is not None)

    def _unwatch(self) -> None:
        if (text := self._selected()) in self.watched:
            self._set_watched([one for one in self.watched if one != text])

    def _reword(self, item: RowItem) -> None:
        if text := self._selected():
            self._unwatch()
            self.line.setText(text)
            self.line.setFocus()
