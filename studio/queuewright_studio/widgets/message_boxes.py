"""The window's message boxes. Their text is always plain, since it quotes the user's words."""

import platform
from datetime import datetime
from importlib import metadata
from pathlib import Path

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from queuewright_studio.widgets import icons

Answer = QMessageBox.StandardButton


def _box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setStandardButtons(Answer.Ok)
    return box


def _ask(box: QMessageBox) -> Answer:
    answer = Answer(box.exec())
    box.deleteLater()
    return answer


def show_error(parent: QWidget, title: str, text: str) -> None:
    box = _box(parent, title, text)
    box.setIcon(QMessageBox.Icon.Warning)
    _ask(box)


def ask_to_save(parent: QWidget, name: str) -> Answer:
    """Save, Discard or Cancel."""
    box = _box(parent, "Unsaved changes", f"Save the changes to “{name}”?")
    box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
    box.button(Answer.Discard).setText("Don’t save")
    box.setDefaultButton(Answer.Save)
    return _ask(box)


def _choose(parent: QWidget, title: str, text: str, choices: dict[Answer, str]) -> Answer:
    """The first choice is the default, and Escape gives Cancel."""
    box = _box(parent, title, text)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setStandardButtons(Answer.NoButton)
    for button, words in choices.items():
        box.addButton(button).setText(words)
    box.setDefaultButton(next(iter(choices)))
    box.setEscapeButton(Answer.Cancel)
    return _ask(box)


def ask_to_save_elsewhere(parent: QWidget, title: str, text: str) -> bool:
    choices = {Answer.Save: "Save as…", Answer.Cancel: "Cancel"}
    return _choose(parent, title, text, choices) == Answer.Save


def ask_to_overwrite(parent: QWidget, name: str) -> Answer:
    """Save (under another name), Discard (the other program's changes) or Cancel."""
    text = (
        f"Another program has changed “{name}” since you opened or saved it.\n\n"
        "Overwriting it loses those changes. Save under another name to keep both."
    )
    choices = {Answer.Save: "Save as…", Answer.Discard: "Overwrite", Answer.Cancel: "Cancel"}
    return _choose(parent, "The file has changed", text, choices)


def ask_to_reload(parent: QWidget, name: str, has_unsaved_work: bool) -> bool:
    text = f"Another program has changed “{name}”. Reload it?"
    choices = {Answer.Open: "Reload", Answer.Cancel: "Keep mine"}
    if has_unsaved_work:
        text += "\n\nReloading loses the work that you have not saved here."
        choices = dict(reversed(choices.items()))
    return _choose(parent, "The file has changed", text, choices) == Answer.Open


def ask_to_lengthen(parent: QWidget, text: str) -> bool:
    choices = {Answer.Yes: "Lengthen the run", Answer.Cancel: "Keep the length"}
    return _choose(parent, "The run is too short", text, choices) == Answer.Yes


def ask_to_convert(parent: QWidget, old: str, new: str) -> Answer:
    """Yes, No (only the unit changes) or Cancel."""
    text = (
        f"Convert the model’s times and rates from {old}s to {new}s?\n\n"
        f"Converted, it describes the same system, and gives its results in {new}s. "
        f"If you keep the numbers, what took 5 {old}s takes 5 {new}s."
    )
    choices = {Answer.Yes: "Convert", Answer.No: "Keep the numbers", Answer.Cancel: "Cancel"}
    return _choose(parent, "Change the time unit", text, choices)


def ask_to_recover(
    parent: QWidget, name: str, path: Path | None, when: datetime, machine: str
) -> Answer:
    """Open, Discard or Cancel. `machine` is named if the studio there may still be running."""
    home = f"It belongs to {path}, which changes only when you save." if path else ""
    who = f"Queuewright on {machine:.80} has" if machine else "Queuewright ended with"
    text = (
        f"{who} unsaved work on “{name}”, from {when.day} {when:%B at %H:%M}."
        f"\n\n{home or 'It had not been saved to any file.'}"
    )
    if machine:
        text += (
            "\n\nThat computer is not answering. If it is only asleep, it keeps its own copy "
            "whatever you choose here."
        )
    choices = {Answer.Open: "Recover", Answer.Discard: "Discard", Answer.Cancel: "Not now"}
    return _choose(parent, "Recover unsaved work", text, choices)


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


def report_fault(details: str, is_work_kept: bool) -> None:
    kept = (
        "Any unsaved work is in a recovery file."
        if is_work_kept
        else "A recovery file could not be written."
    )
    box = _box(
        QApplication.activeWindow(),
        "Something went wrong",
        "Queuewright met a fault of its own and could not finish that.\n\n"
        f"{kept} Your model is still open: save it, then start Queuewright again. "
        "If you report the fault, please include the details.",
    )
    box.setIcon(QMessageBox.Icon.Critical)
    versions = f"Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
    report = f"Queuewright {_version()}, {versions}\n{details}"
    box.setDetailedText(report)
    copy = box.addButton("Copy details", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.disconnect()  # or it would close the box
    copy.clicked.connect(lambda: QApplication.clipboard().setText(report))
    box.setDefaultButton(Answer.Ok)
    box.setEscapeButton(Answer.Ok)
    _ask(box)


def _version() -> str:
    try:
        return metadata.version("queuewright")
    except metadata.PackageNotFoundError:
        return "(not installed)"
