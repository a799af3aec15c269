"""A plain text box, for a model file that cannot be read as it stands."""

import re
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QColor, QFontDatabase, QTextCursor, QTextFormat
from PySide6.QtWidgets import QDialog, QLabel, QPlainTextEdit, QTextEdit, QWidget

from queuewright.errors import ModelError
from queuewright.model.model import Model
from queuewright.model.reading import RepairableError, parse
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import DialogButtons, Label, button
from queuewright_studio.widgets.layouts import column, row

_PAUSE_MS = 300
_GUESSED = (
    "The file is not UTF-8, so it is shown as Western European text. "
    "Check the accented letters before you open it. It will be saved as UTF-8."
)


class RepairDialog(QDialog):
    """Once accepted, `model` is the corrected one. The file is left as it is."""

    def __init__(self, path: Path, error: RepairableError, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Mend {path.name}")
        self._path = path
        self._line_end = "\r\n" if "\r\n" in error.text else "\n"
        self._fault: QTextCursor | None = None
        self.model: Model | None = None
        self.message = Label()
        self.text = QPlainTextEdit(error.text, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setTabChangesFocus(True)
        self.text.setAccessibleName("The text of the model file")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.place = QLabel()
        self.go = button("Go to the mistake", self._go_to_fault)
        buttons = DialogButtons(self, "Open")
        self.open_button = buttons.ok
        lead = QLabel("Correct the text here. The file changes only when you save.")
        foot = row(self.go, self.place, buttons, stretch=1, spacing=6)
        column(self, margin=11, parts=[lead, self.text, self.message, foot], stretch=1)
        self.resize(780, 540)

        self._timer = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._timer.timeout.connect(self._check)
        self.text.textChanged.connect(self._timer.start)
        self.text.cursorPositionChanged.connect(self._show_place)
        self._point_at(error)
        if "is not UTF-8" in str(error):
            self._say(_GUESSED, theme.current().warning)
        self._show_place()
        QTimer.singleShot(0, self, self._go_to_fault)  # once the box has its size

    def accept(self) -> None:
        self._check()
        if self.model:
            super().accept()
        else:
            self._go_to_fault()

    def _check(self) -> None:
        self._timer.stop()
        # toPlainText would turn no-break spaces into plain ones.
        text = self.text.document().toRawText().replace("\u2029", self._line_end)
        try:
            self.model = parse(text, self._path)
        except ModelError as error:
            self.model = None
            self._point_at(error)
        else:
            self._say("The text can be read now.", theme.current().good)
            self._mark(None)

    def _point_at(self, error: ModelError) -> None:
        self._say(str(error), theme.current().error)
        document = self.text.document()
        cursor = QTextCursor(document)
        if found := re.search(r"\bline (\d+)(?:, column (\d+)\)|:)", str(error)):
            line = document.findBlockByNumber(min(int(found[1]), document.blockCount()) - 1)
            cursor.setPosition(line.position() + min(int(found[2] or 1), line.length()) - 1)
        else:
            cursor.movePosition(QTextCursor.MoveOperation.End)
        self._mark(cursor if found or "end of document" in str(error) else None)

    def _say(self, text: str, colour: str) -> None:
        self.message.setText(text)
        self.message.setStyleSheet(f"color: {colour}")

    def _mark(self, cursor: QTextCursor | None) -> None:
        self._fault = cursor
        self.go.setEnabled(cursor is not None)
        marks = []
        if cursor is not None:
            tint = QColor(theme.current().error)
            tint.setAlpha(55)
            marks.append(mark := QTextEdit.ExtraSelection())
            mark.cursor = cursor
            mark.format.setBackground(tint)
            mark.format.setProperty(QTextFormat.Property.FullWidthSelection, True)
        self.text.setExtraSelections(marks)

    def _go_to_fault(self) -> None:
        if self._fault is not None:
            self.text.setTextCursor(self._fault)
            self.text.centerCursor()
        self.text.setFocus()

    def _show_place(self) -> None:
        cursor = self.text.textCursor()
        line, column = cursor.blockNumber() + 1, cursor.positionInBlock() + 1
        self.place.setText(f"Line {line}, column {column}")


def repair(parent: QWidget, path: Path, error: RepairableError) -> Model | None:
    dialog = RepairDialog(path, error, parent)
    model = dialog.model if dialog.exec() else None
    dialog.deleteLater()
    return model
