"""The grid of people by teams, in which a tick is a skill."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPolygonF, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from queuewright.model import staffing
from queuewright.model.names import name_fault, taken_names
from queuewright_studio.core.document import Document
from queuewright_studio.forms.field import Message
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label, button, tooltip, use_form_style
from queuewright_studio.widgets.drawing import faded, pen, plate
from queuewright_studio.widgets.layouts import column, row

_LEAD = (
    "Each row is a person, or a group of people who are alike. Each column is a team that can do "
    "one kind of work. Tick who is in which. A team prefers its members in the order of ticking."
)
_STATE = Qt.ItemDataRole.UserRole
LISTED, INDIRECT, ABSENT = "member", "member through another team", "not a member"


class _Tick(QStyledItemDelegate):
    """A box in the middle of the cell. A tick with no box comes through a team inside this one."""

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        colours, state, cell = theme.current(), index.data(_STATE), QRectF(option.rect)
        box = QRectF(0, 0, 18, 18)
        box.moveCenter(cell.center())
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_HasFocus:
            plate(
                painter, cell.adjusted(2, 2, -2, -2), 4, colours.selection, pen(colours.accent, 1)
            )
        if state == LISTED:
            plate(painter, box, 4, colours.accent, None)
        elif state == ABSENT:
            plate(painter, box, 4, colours.surface, pen(faded(colours.muted, 0.8), 1.2))
        if state != ABSENT:
            painter.setPen(pen(colours.on_accent if state == LISTED else colours.muted, 2))
            corners = (4.5, 9.5), (8, 13), (13.5, 5.5)
            painter.drawPolyline(QPolygonF([box.translated(*by).topLeft() for by in corners]))
        painter.restore()


class _Grid(QTableWidget):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentItem():
            self.cellClicked.emit(self.currentRow(), self.currentColumn())
        else:
            super().keyPressEvent(event)


class SkillsDialog(QDialog):
    """It edits the model as a form does, so there is no Cancel."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle("Skills")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        use_form_style(self)
        self._document = document
        self.people: list[str] = []
        self.teams: list[str] = []
        self.grid = self._make_grid()
        self.name_line = QLineEdit(placeholderText="Name of a new person or team")
        self.name_line.setAccessibleName("Name of a new person or team")
        self.add_person = button("Add a person", lambda: self._add("resource"))
        self.add_team = button("Add a team", lambda: self._add("team"))
        self.message = Message()
        closer = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        closer.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
        closer.rejected.connect(self.reject)
        foot = row(self.name_line, self.add_person, self.add_team, closer, spacing=8)
        parts = Label(_LEAD, "muted"), self.grid, self.message, foot
        column(self, 10, margin=14, parts=parts, stretch=1)
        QShortcut(QKeySequence.StandardKey.Undo, self, document.history.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, document.history.redo)
        document.changed.connect(self._refresh)
        self._refresh()
        self.resize(680, 440)

    def _make_grid(self) -> _Grid:
        grid = _Grid()
        grid.setAccessibleName("People by teams")
        grid.setItemDelegate(_Tick(grid))
        grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        grid.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        grid.setTabKeyNavigation(False)
        grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        grid.horizontalHeader().setMinimumSectionSize(84)
        grid.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        grid.verticalHeader().setMaximumWidth(220)
        grid.cellClicked.connect(self._toggle)
        return grid

    def _refresh(self) -> None:
        model, grid = self._document.model, self.grid
        self.people, self.teams = list(model.blocks_of("resource")), list(model.blocks_of("team"))
        grid.setRowCount(len(self.people))
        grid.setColumnCount(len(self.teams))
        grid.setVerticalHeaderLabels(self.people)
        grid.setHorizontalHeaderLabels(self.teams)
        for across, team in enumerate(self.teams):
            listed, reached = staffing.members_of(model, team), staffing.within(model, team)
            for down, person in enumerate(self.people):
                state = LISTED if person in listed else INDIRECT if person in reached else ABSENT
                item, words = QTableWidgetItem(), f"{person}, {team}: {state}"
                item.setData(_STATE, state)
                item.setData(Qt.ItemDataRole.AccessibleTextRole, words)
                item.setToolTip(tooltip(words))
                grid.setItem(down, across, item)
        empty = [team for team in self.teams if not staffing.members_of(model, team)]
        self.message.say([f"Nobody is in {', '.join(empty)} yet."] if empty else [], False)

    def _toggle(self, down: int, across: int) -> None:
        model, person, team = self._document.model, self.people[down], self.teams[across]
        if person in staffing.members_of(model, team):
            label, model = f"Remove {person} from {team}", staffing.unassign(model, team, person)
        else:
            label, model = f"Add {person} to {team}", staffing.assign(model, team, person)
        self._document.edit(label, model)

    def _add(self, type: str) -> None:
        model, wanted = self._document.model, self.name_line.text().strip()
        if wanted and (fault := name_fault(wanted, "blocks", taken_names(model))):
            self.message.say([fault])
            return
        model, name = staffing.add_staff(model, type, name=wanted)
        self._document.edit(f"Add {name}", model)
        self.name_line.clear()
        self.name_line.setFocus()
