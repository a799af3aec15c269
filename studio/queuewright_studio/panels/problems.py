"""The list of everything that is wrong or doubtful in the open model."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QWidget

from queuewright.errors import Problem
from queuewright_studio.core.document import Document
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.icons import symbol_icon

_NONE = "No problems. Any mistake that you make is listed here, and a click goes to it."


class ProblemList(QListWidget):
    """Errors first, then warnings. A click brings the block and field into view."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._problems: list[Problem] = []
        self.setAccessibleName("Problems")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrap(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setIconSize(QSize(18, 18))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setStyleSheet("QListWidget::item { padding: 4px 6px; }")
        self.itemClicked.connect(self._reveal)
        self.itemActivated.connect(self._reveal)
        document.problems_changed.connect(self._follow)
        theme.changes.changed.connect(self._fill)
        self._fill()

    def _sorted(self) -> list[Problem]:
        return sorted(self._document.problems, key=lambda problem: not problem.is_error)

    def _follow(self) -> None:
        if self._sorted() != self._problems:
            self._fill()

    def _fill(self) -> None:
        colours = theme.current()
        self._problems = self._sorted()
        self.clear()
        error, warning = (
            symbol_icon("close-circle", colours.error),
            symbol_icon("alert", colours.warning),
        )
        for problem in self._problems:
            item = QListWidgetItem(error if problem.is_error else warning, str(problem), self)
            item.setToolTip("Error: stops a run" if problem.is_error else "Warning")
            spoken = f"{'Error' if problem.is_error else 'Warning'}: {problem}"
            item.setData(Qt.ItemDataRole.AccessibleTextRole, spoken)
        if not self._problems:
            item = QListWidgetItem(symbol_icon("check-circle", colours.good), _NONE, self)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)

    def _reveal(self, item: QListWidgetItem) -> None:
        if self._problems:
            self._document.reveal(self._problems[self.row(item)])
