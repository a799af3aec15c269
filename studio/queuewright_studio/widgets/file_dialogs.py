"""Asking for a file. A kind of file is written "Words (*.suffix)"."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget


def ask_open_path(parent: QWidget, title: str, folder: Path, kinds: Sequence[str]) -> Path | None:
    dialog = QFileDialog(parent.window(), title, str(folder), ";;".join(kinds))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _ask(dialog)


def ask_save_path(parent: QWidget, title: str, start: Path, kinds: Sequence[str]) -> Path | None:
    """A name without a suffix gets that of the chosen kind."""
    dialog = QFileDialog(parent.window(), title, str(start), ";;".join(kinds))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def follow(kind: str) -> None:
        if suffix := re.search(r"\*\.(\w+)", kind):
            dialog.setDefaultSuffix(suffix[1])

    follow(kinds[0])
    dialog.filterSelected.connect(follow)
    return _ask(dialog)


def _ask(dialog: QFileDialog) -> Path | None:
    paths = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(paths[0]) if paths else None
