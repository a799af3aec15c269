"""Asks where to save a report or the results, and writes the file."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from queuewright.errors import QueuewrightError
from queuewright.experiments import reports
from queuewright.experiments.storage import Record
from queuewright.model.model import Model
from queuewright_studio.core.examples import is_example
from queuewright_studio.widgets.dialogs import complain

_TITLE = "Save a report"
_SUFFIXES = {
    "Report as a web page (*.html)": ".html",
    "Report as PDF (*.pdf)": ".pdf",
    "Results for Excel (*.xlsx)": ".xlsx",
    "Results as CSV (*.csv)": ".csv",
}


class _Chooser(QFileDialog):
    """A name without a suffix gets that of the chosen kind."""

    def __init__(self, parent: QWidget, start: Path) -> None:
        super().__init__(parent, _TITLE, str(start))
        self.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        self.setNameFilters(list(_SUFFIXES))
        self.setDefaultSuffix("html")
        self.filterSelected.connect(self._follow_kind)

    def _follow_kind(self, kind: str) -> None:
        self.setDefaultSuffix(_SUFFIXES.get(kind, ".html"))


def export_dialog(parent: QWidget, model: Model, records: list[Record]) -> Path | None:
    """The file that was written, or None if the user cancelled or was told why it failed."""
    # An example's folder is part of the installation, and no place for a user's files.
    folder = model.path.parent if model.path and not is_example(model.path) else Path()
    chooser = _Chooser(parent, folder / f"{model.path.stem if model.path else 'report'}.html")
    paths = chooser.selectedFiles() if chooser.exec() else []
    chooser.deleteLater()
    if not paths:
        return None
    try:
        _write(model, records, Path(paths[0]))
    except QueuewrightError as error:
        complain(parent, _TITLE, str(error))
        return None
    return Path(paths[0])


def _write(model: Model, records: list[Record], path: Path) -> None:
    if path.suffix.lower() not in (".htm", *_SUFFIXES.values()):
        raise QueuewrightError(f"{path.name} must end in .html, .pdf, .xlsx or .csv.")
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        if path.suffix.lower() == ".pdf":
            from queuewright_studio.workspaces.experiments.pdf import write_pdf

            write_pdf(model, records, path)
        else:
            reports.export(model, records, path)
    finally:
        QApplication.restoreOverrideCursor()
