"""The window's message boxes. Their text is always plain, since it quotes the user's words."""

import platform
import traceback
from importlib import metadata
from types import TracebackType

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from queuewright_studio import icons

Button = QMessageBox.StandardButton
_reporting = False


def _box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setStandardButtons(Button.Ok)
    return box


def _ask(box: QMessageBox) -> Button:
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def complain(parent: QWidget, title: str, text: str) -> None:
    box = _box(parent, title, text)
    box.setIcon(QMessageBox.Icon.Warning)
    _ask(box)


def ask_to_save(parent: QWidget, name: str) -> Button:
    """Save, Discard or Cancel."""
    box = _box(parent, "Unsaved changes", f"Save the changes to “{name}”?")
    box.setStandardButtons(Button.Save | Button.Discard | Button.Cancel)
    box.button(Button.Discard).setText("Don’t save")
    box.setDefaultButton(Button.Save)
    return _ask(box)


def about(parent: QWidget) -> None:
    box = _box(
        parent,
        "About Queuewright",
        f"Queuewright {_version()}\n\n"
        "A studio for discrete-event simulation of queues and inventories. "
        "Free software under the MIT licence.\n\n"
        f"Python {platform.python_version()}, Qt {qVersion()} (through PySide6, under the LGPL)",
    )
    box.setIconPixmap(icons.app_icon().pixmap(56))
    _ask(box)


def report_fault(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """An exception hook. A fault that recurs while its dialog is open is not shown again."""
    global _reporting
    if _reporting:
        return
    _reporting = True
    try:
        box = _box(
            QApplication.activeWindow(),
            "Something went wrong",
            "Queuewright met a fault of its own and could not finish that.\n\n"
            "Your model is still open: save it, then start Queuewright again. "
            "If you report the fault, please include the details.",
        )
        box.setIcon(QMessageBox.Icon.Critical)
        lines = traceback.format_exception(kind, error, trace)
        box.setDetailedText(f"Queuewright {_version()}\n{''.join(lines)}")
        _ask(box)
    finally:
        _reporting = False


def _version() -> str:
    try:
        return metadata.version("queuewright")
    except metadata.PackageNotFoundError:
        return "(not installed)"
