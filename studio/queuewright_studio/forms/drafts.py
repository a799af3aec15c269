"""Text that has been typed but not yet written into the model."""

from collections.abc import Callable
from itertools import count

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QPlainTextEdit, QToolTip, QWidget

from queuewright_studio.core.document import Document
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.command import Command
from queuewright_studio.widgets.controls import is_disposed, tooltip
from queuewright_studio.widgets.drawing import RIGHT

PAUSE_MS = 450
_MOST_TIP = 1000
_edits = count()
_TEMPORARY_FOCUS_LOSS = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)

Write = Callable[[str, str], object]  # takes the text, and the `merge` for Document.edit


class Draft(QObject):
    """Writes a field's text after a pause in typing. All writes up to `finish` undo as one."""

    finishing = Signal(str)  # the `merge` of the edit that is about to end

    def __init__(self, field: QWidget, document: Document, write: Callable[[str], object]) -> None:
        super().__init__(field)
        self.is_pending = False
        self._field, self._history, self._write = field, document.history, write
        self._merge = ""
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._after_pause)

    def touch(self) -> None:
        self.is_pending = True
        self._merge = self._merge or f"typing {next(_edits)}"
        self._pause.start()

    def flush(self) -> None:
        self._pause.stop()
        if is_disposed(self._field):  # it loses the focus as it goes, which must write nothing
            self.discard()
        elif self.is_pending:
            self.is_pending = False
            self._write(self._merge)

    def finish(self) -> None:
        self.flush()
        merge, self._merge = self._merge, ""
        if merge:
            self.finishing.emit(merge)

    def discard(self) -> None:
        self._pause.stop()
        self.is_pending, self._merge = False, ""

    def _after_pause(self) -> None:
        # While completions are on offer, a half-typed name is not yet a mistake.
        if QApplication.activePopupWidget():
            self._pause.start()
        else:
            self.flush()

    def takes_undo(self, event: QKeyEvent) -> bool:
        """Undo and redo act on the model even in a field, so that there is only one history."""
        undo = event.matches(QKeySequence.StandardKey.Undo)
        if not undo and not event.matches(QKeySequence.StandardKey.Redo):
            return False
        self.finish()
        if undo:
            self._history.undo()
        else:
            self._history.redo()
        return True


def finish_drafts(within: QWidget) -> None:
    for draft in within.findChildren(Draft):
        draft.finish()


class DraftLine(QLineEdit):
    """A line of text that follows the model without disturbing whoever is typing in it."""

    def __init__(self, document: Document, write: Write) -> None:
        super().__init__()
        self._write = write
        self._stored = ""
        self._is_writing = False
        self._unit = self._plural = ""
        self.setMaxLength(2**30)  # the default would cut a long empirical distribution short
        self.setMinimumWidth(36)
        self.draft = Draft(self, document, self._store)
        self.textEdited.connect(self.draft.touch)
        self.textChanged.connect(self._fit_unit)
        self.returnPressed.connect(self.draft.finish)

    def show_text(self, stored: str) -> None:
        """Follow the model. What was typed stays as typed, unless something else changed it."""
        changed, self._stored = stored != self._stored, stored
        if changed and not self._is_writing:
            self.revert()

    def revert(self) -> None:
        self.draft.discard()
        if self.text() != self._stored:
            caret = self.cursorPosition() if self.hasFocus() else 0
            self.setText(self._stored)
            self.setCursorPosition(min(caret, len(self._stored)))

    def refill_if_blank(self) -> None:
        if not self.text().strip():
            self.revert()

    def add_button(self, symbol: str, text: str, act: Callable[[], object]) -> Command:
        """A button inside the line. Tab passes it by, so it has a key."""
        inks = "muted", "faint"
        command = Command(self, text, act, "Alt+Down", icon=symbol, inks=inks, is_local=True)
        self.addAction(command, QLineEdit.ActionPosition.TrailingPosition)
        return command

    def set_unit(self, unit: str, plural: str) -> None:
        self._unit, self._plural = unit, plural
        self._fit_unit()

    @property
    def unit(self) -> str:
        """The unit as shown: none beside a placeholder in words, such as "never"."""
        shown = self.text() or self.placeholderText()
        if not self._unit or (not self.text() and shown[:1].isalpha()):
            return ""
        return self._unit if shown == "1" else self._plural

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = self.text()[:_MOST_TIP] + "…" * (len(self.text()) > _MOST_TIP)
            room = self.width() - self.textMargins().right() - self._inset - 8
            if self.fontMetrics().horizontalAdvance(text) > room:
                QToolTip.showText(event.globalPos(), tooltip(text), self)
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.text() != self._stored:
            self.revert()
        elif not self.draft.takes_undo(event):
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _TEMPORARY_FOCUS_LOSS:
            self.draft.finish()
            self.setCursorPosition(0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.unit:
            with QPainter(self) as painter:
                painter.setPen(theme.current().muted)
                painter.drawText(self.rect().adjusted(0, 0, -self._inset, 0), RIGHT, self.unit)

    @property
    def _inset(self) -> int:
        return 30 if any(action.isVisible() for action in self.actions()) else 8

    def _fit_unit(self) -> None:
        room = self.fontMetrics().horizontalAdvance(self.unit) + 6 if self.unit else 0
        self.setTextMargins(0, 0, room, 0)

    def _store(self, merge: str) -> None:
        self._is_writing = True
        try:
            self._write(self.text(), merge)
        finally:
            self._is_writing = False


class DraftParagraph(QPlainTextEdit):
    """A few lines of prose."""

    def __init__(self, document: Document, write: Write) -> None:
        super().__init__()
        self._stored = ""
        self.setTabChangesFocus(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(2)
        self.document().documentLayout().documentSizeChanged.connect(self._grow)
        self._grow()
        self.draft = Draft(self, document, lambda merge: write(self.toPlainText(), merge))
        self.textChanged.connect(self.draft.touch)

    def _grow(self) -> None:
        lines = round(self.document().size().height())  # plain text measures in lines
        self.setFixedHeight(min(max(lines, 4), 18) * self.fontMetrics().lineSpacing() + 14)

    def show_text(self, stored: str) -> None:
        changed, self._stored = stored != self._stored, stored
        if changed and stored != self.toPlainText():
            cursor = self.textCursor()
            caret = cursor.position()
            self.setPlainText(stored)
            cursor.setPosition(min(caret, self.document().characterCount() - 1))
            self.setTextCursor(cursor)
            self.draft.discard()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.draft.takes_undo(event):
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.draft.finish()
