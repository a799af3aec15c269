"""Data files dragged in from the desktop."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QDropEvent


def dragged_file(data: QMimeData) -> Path | None:
    """The one local file that is being dragged or pasted."""
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None


def accept_copy(event: QDropEvent) -> None:
    """Accept a drag, but never as a move, after which its source would delete the data."""
    event.setDropAction(Qt.DropAction.CopyAction)
    event.accept()
