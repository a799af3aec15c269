"""A line for an expression, which offers to finish the name being typed."""

import re
import sys

from PySide6.QtCore import QEvent, QModelIndex, Qt
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QKeySequence,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import QCompleter

from queuewright.runtime.declaration import Key
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import DraftLine, Write
from queuewright_studio.forms.vocabulary import Word, completions, units
from queuewright_studio.widgets.controls import tooltip

_BEFORE_UNIT = re.compile(r"(?:[0-9)\]]\.?\s*|[0-9)\]]\s+(?P<per>per)\s+)$")
_ACCEPTING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
# On macOS, Qt's Ctrl is the Command key, and with Space opens Spotlight. Its Meta is Control.
_CONTROL = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
SUGGEST_KEYS = "Meta+Space" if sys.platform == "darwin" else "Ctrl+Space"


class ExpressionLine(DraftLine):
    def __init__(self, document: Document, key: Key, write: Write) -> None:
        self.suggestions: QCompleter | None = None  # made when first needed
        super().__init__(document, write)
        self._document, self._key = document, key
        self._words: list[Word] = []

    def suggest(self, *, always: bool = True) -> None:
        """List the words that could finish the one at the caret."""
        before, typed = self._split()
        unquoted = re.sub(r"""("[^"]*"|'[^']*')""", "", before)
        wanted = (always or typed) and not any(quote in unquoted for quote in "\"'")
        if not wanted:
            self._words = []
        elif last := _BEFORE_UNIT.search(before.removesuffix(typed)):
            self._words = units(typed, is_rate=bool(last["per"]))
        else:
            self._words = completions(self._document.model, self._key, typed)
        if not self._words or (not always and any(word.text == typed for word in self._words)):
            self._close()
            return
        completer = self.suggestions = self.suggestions or self._completer()
        items = completer.model()
        popup = completer.popup()
        assert isinstance(items, QStandardItemModel) and popup is not None
        items.clear()
        for word in self._words:
            item = QStandardItem(word.label)
            item.setToolTip(tooltip(word.help))
            items.appendRow(item)
        below = self.rect()
        below.setLeft(min(0, self.width() - min(380, popup.sizeHintForColumn(0) + 28)))
        completer.complete(below)
        popup.setCurrentIndex(completer.completionModel().index(0, 0))

    def event(self, event: QEvent) -> bool:
        # Tab never reaches keyPressEvent.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            popup = self.suggestions.popup() if self.suggestions else None
            if popup and popup.isVisible() and event.key() in (*_ACCEPTING, Qt.Key.Key_Escape):
                if event.key() in _ACCEPTING:
                    self._accept(popup.currentIndex())
                else:
                    self._close()
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        control = event.modifiers() & _CONTROL
        if control and event.key() == Qt.Key.Key_Space:
            self.suggest()
            return
        if event.text() == ")" and self._is_at_spare_bracket():
            self.cursorForward(False)
            self._close()
            return
        before = self.text(), self.cursorPosition()
        super().keyPressEvent(event)
        if self.text() != before[0] and not control:
            self.suggest(always=False)
        elif (self.text(), self.cursorPosition()) != before:
            self._close()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.createStandardContextMenu()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addSeparator()
        keys = QKeySequence(SUGGEST_KEYS).toString(QKeySequence.SequenceFormat.NativeText)
        menu.addAction(f"Insert a name or function…\t{keys}", self.suggest)
        menu.popup(event.globalPos())

    def _completer(self) -> QCompleter:
        completer = QCompleter(self)
        completer.setModel(QStandardItemModel(completer))
        completer.setWidget(self)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        completer.setMaxVisibleItems(9)
        completer.activated[QModelIndex].connect(self._accept)  # type: ignore[index]
        return completer

    def _split(self) -> tuple[str, str]:
        """The text before the caret, as what precedes the last name and that name."""
        # Qt counts in UTF-16 units.
        text = self.text().encode("utf-16-le")[: 2 * self.cursorPosition()].decode("utf-16-le")
        name = re.split(r"[^\w.]", text[-200:])[-1]
        return text[: len(text) - len(name)], name

    def _is_at_spare_bracket(self) -> bool:
        """Whether the next character already is the bracket that would be typed here."""
        text = self.text()
        after = text[len("".join(self._split())) :]
        balanced = text.count("(") == text.count(")")
        return balanced and after.startswith(")") and not self.hasSelectedText()

    def _close(self) -> None:
        if self.suggestions and (popup := self.suggestions.popup()):
            popup.hide()

    def _accept(self, index: QModelIndex) -> None:
        self._close()
        word = self._words[max(0, index.row())].text
        before, typed = self._split()
        after = self.text()[len(before) + len(typed) :]
        self.cursorBackward(True, len(typed))
        if word.endswith("(") and after.startswith("("):
            self.insert(word[:-1])
        elif word.endswith("("):
            self.insert(f"{word})")
            self.cursorBackward(False)
        else:
            self.insert(word)
        if word.endswith("."):
            self.suggest()
