"""The window in which a timetable is edited."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QWidget

from queuewright.errors import ExpressionError, Problem
from queuewright.formatting import listed
from queuewright.kernel.calendar import WEEK
from queuewright.kernel.week_text import DAY_NAMES
from queuewright.model.building import number_of
from queuewright.model.model import Model
from queuewright.model.timetable_uses import rate_timetables, timetable_uses
from queuewright.model.timetables import KEYS
from queuewright_studio.core.document import Document
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.timetables import starters, week_view
from queuewright_studio.forms.editors.timetables.holidays import Holidays
from queuewright_studio.forms.editors.timetables.rate_grid import RateGrid
from queuewright_studio.forms.editors.timetables.roster import Roster
from queuewright_studio.forms.editors.timetables.shift_form import ShiftFields
from queuewright_studio.forms.editors.timetables.week_view import WeekView, offer_days, popup_menu
from queuewright_studio.forms.editors.timetables.workload_card import WorkloadCard
from queuewright_studio.forms.fit_field import fit_field
from queuewright_studio.forms.form import Form
from queuewright_studio.forms.name_field import NameLine
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.tab_order import order_tabs
from queuewright_studio.forms.unknown_keys import UnknownKeys
from queuewright_studio.widgets.command import Command
from queuewright_studio.widgets.controls import (
    Button,
    Label,
    button,
    dispose,
    tooltip,
    use_form_style,
)
from queuewright_studio.widgets.layouts import SPACE, Part, column, frame, row, rule, scroller

_HINT = (
    "Drag across empty hours to make a shift, and down over more days to repeat it. Drag a shift "
    "or its ends to change it. Double-click it to add a break.\n\n"
    "Red hours have more work than staff."
)


def edit_timetable(parent: QWidget, document: Document, name: str) -> "TimetableDialog":
    finish_drafts(parent.window())
    dialog = TimetableDialog(parent.window(), document, name)
    dialog.open()
    return dialog


class _Side(Form):
    """The chosen shift, the holidays, and the timetable's problems."""

    def __init__(self, roster: Roster, week: WeekView | None) -> None:
        super().__init__(roster.place.document)
        self._roster, self._week = roster, week
        self._fields: ShiftFields | None = None
        self._holder = column()
        self._hint = Label(_HINT, "muted")
        self._hint.setToolTip(tooltip(week_view.KEYS))
        self._remover = Button("trash-can-outline", "Delete the shift", self._remove)
        self._finder = Button("arrow-right", "Show it", self._find, "link")
        self._finder.setObjectName("Show it")
        self._remover.setObjectName("Delete the shift")
        self.body.setContentsMargins(12, 2, 4, 4)
        self.body.addWidget(self.banner)
        self.body.addLayout(row(self._finder, SPACE, stretch=1))
        self.add(UnknownKeys(roster.place, KEYS))
        if week:
            heading = Label("Shift", "heading")
            heading.setMinimumHeight(24)
            self.body.addLayout(row(heading, self._remover))
            self.body.addWidget(self._hint)
            self.body.addLayout(self._holder)
            self.body.addWidget(rule())
        self._holidays = Holidays(roster.place / "closed")
        self.body.addWidget(self._holidays)
        self.body.addStretch(1)

    def owns(self, problem: Problem) -> bool:
        return (
            problem.section == "timetables" and problem.key.partition(".")[0] == self._roster.name
        )

    def refresh(self) -> None:
        super().refresh()
        self._holidays.refresh()
        index = self._week.chosen if self._week else None
        if self._fields and self._fields.index != index:
            dispose(self._fields)
            self._fields = None
        if index is not None and not self._fields:
            self._fields = ShiftFields(self._roster, index)
            self._holder.addWidget(self._fields)
        if self._fields:
            self._fields.refresh()
        if self._week:
            self._hint.setVisible(index is None)
            self._remover.setVisible(index is not None)
        self._finder.setText("Show it" if self._week else "Remove the row")
        self._finder.setVisible(bool(self._roster.faulty - {index}))
        self.show_problems()

    def type_count(self, digit: str) -> None:
        if self._fields:
            self._fields.type_count(digit)

    def focusNextPrevChild(self, next: bool) -> bool:
        return QWidget.focusNextPrevChild(self, next)  # the dialog puts all its fields in order

    def _find(self) -> None:
        if self._week:
            self._week.choose(min(row for row in self._roster.faulty if row != self._week.chosen))
        else:
            self._roster.remove(min(self._roster.faulty))

    def _remove(self) -> None:
        if self._week:
            self._week.remove_chosen()


class TimetableDialog(QDialog):
    """It edits the model as a form does, with the same undo history, so there is no Cancel."""

    def __init__(self, parent: QWidget, document: Document, name: str) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setObjectName("timetable")
        use_form_style(self)
        self._document = document
        self._names = [name]  # those that it has shown, to fall back on when a copy is undone
        self.roster = Roster(Place(document) / "timetables" / name)
        self.roster.refresh()
        is_rate = name in rate_timetables(document.model)
        self.week = None if is_rate else WeekView(self.roster)
        self.grid = RateGrid(self.roster) if is_rate else None
        self.card = WorkloadCard(self.roster, is_rate)
        self._side = _Side(self.roster, self.week)
        self._lay_out()
        for text, act, keys in (
            ("Undo", document.history.undo, [QKeySequence.StandardKey.Undo]),
            ("Redo", document.history.redo, ["Ctrl+Shift+Z", "Ctrl+Y"]),
        ):
            Command(self, text, act, *keys)
        if self.week:
            self.week.chosen_changed.connect(self._side.refresh)
            self.week.count_typed.connect(self._side.type_count)
            self.week.previewed.connect(self._preview)
            self.card.changed.connect(self._show_gaps)
        document.changed.connect(self._follow)
        document.replaced.connect(self.reject)
        document.problems_changed.connect(self._side.show_problems)
        self._undo.setEnabled(document.history.canUndo())
        self._redo.setEnabled(document.history.canRedo())
        document.history.canUndoChanged.connect(self._undo.setEnabled)
        document.history.canRedoChanged.connect(self._redo.setEnabled)
        self._refresh()
        room = self.screen().availableGeometry()
        self.resize(min(1240, room.width() - 40), min(640 if is_rate else 780, room.height() - 60))
        (self.grid.table if self.grid else self.week or self).setFocus()

    def _lay_out(self) -> None:
        self._name = NameLine(self.roster.place)
        self._name.setObjectName("field:name")
        self._name.setProperty("role", "title")
        self._name.setFixedWidth(220)
        self._users, self._length = Label(role="muted", wrap=False), Label(role="warning")
        self._users.setMinimumWidth(1)
        history = self._document.history
        self._undo = Button("undo", "Undo", partial(self._after_drafts, history.undo))
        self._redo = Button("redo", "Redo", partial(self._after_drafts, history.redo))
        self._copier = Button("content-copy", "Copy a day", self._ask_days, "link")
        self._fitter = Button("chart-bell-curve", "Fit from data…", self._fit, "link")
        twin = Button("swap-horizontal", "Make an alternative", self._duplicate, "link")
        twin.setToolTip(tooltip("A copy to change, which a scenario can compare with this one."))
        first = (
            Button("plus", "Add a shift", self.week.add_shift, "link")
            if self.week
            else self._fitter
        )
        self._lengthen = Button("clock", "Run for a week", self._run_for_a_week, "link")
        for one in (first, self._copier, twin, self._undo, self._redo, self._lengthen):
            one.setObjectName(one.text())
        top = row(
            self._name,
            self._users,
            first,
            self._copier,
            twin,
            self._undo,
            self._redo,
            stretch=1,
            spacing=8,
        )
        editor: QWidget | None = self.grid
        if self.week:
            editor = frame("card")
            column(editor, margin=2, parts=[scroller(column(parts=[self.week]))])
        side = scroller(column(parts=[self._side]))
        side.setFixedWidth(268 if self.week else 200)
        self._length.setWordWrap(False)
        close = button("Close", self.reject)
        self.card.view.setFixedHeight(132 if self.week else 170)
        left = column(spacing=8, parts=[editor, self.card], stretch=0)
        foot = column(parts=[side, row(SPACE, close, margin=(12, 0, 0, 0))], stretch=0)
        self._notice = QWidget()
        row(self._length, self._lengthen, SPACE, owner=self._notice, stretch=2)
        parts: list[Part] = [top, self._name.refusal, self._notice, row(left, foot, spacing=0)]
        column(self, 6, margin=(12, 8, 12, 12), parts=parts, stretch=3)

    def focusNextPrevChild(self, next: bool) -> bool:
        """The chosen shift's fields, which come and go, follow the week."""
        if self.week and (focus := self.focusWidget()) and focus.isVisible():
            order_tabs(self._side, self.week)
        return super().focusNextPrevChild(next)

    def done(self, result: int) -> None:
        finish_drafts(self)
        super().done(result)

    def _after_drafts(self, act: Callable[[], object]) -> None:
        finish_drafts(self)
        act()

    def _follow(self, before: Model) -> None:
        names = self._document.model.timetables
        if self.roster.name not in names:
            renamed = [name for name in names if name not in before.timetables]
            found = renamed or [name for name in reversed(self._names) if name in names]
            if not found:
                self.close()
                return
            self.roster.place.step = found[0]
        self._refresh()

    def _refresh(self) -> None:
        model, name = self._document.model, self.roster.name
        self.setWindowTitle(f"Timetable: {name}")
        self.roster.refresh()
        self._name.refresh()
        users = [use.block for use in timetable_uses(model) if use.timetable == name]
        words = f"Followed by {listed(users)}" if users else "No block follows it"
        if self.week:
            hours = sum(
                s.value * (s.end - s.start) * len(s.days) for s in self.roster.shifts.values()
            )
            words += f". {hours / 3600:,.6g} paid hours a week."
            self.week.refresh()
        self._users.setText(words)
        if self.grid:
            self.grid.refresh()
            self._fitter.setVisible(bool(users))
        self._side.refresh()
        self.card.refresh()
        self._show_length(model)

    def _show_length(self, model: Model) -> None:
        """A new model's run is a few hours from midnight, which most timetables have nothing in."""
        try:
            length = number_of(model, model.section("run").get("length", "1 week"))
        except ExpressionError:
            length = WEEK
        calendar = model.calendar
        self._notice.setVisible(length * calendar.unit < WEEK / 7)
        self._length.setText(
            f"The run lasts only from {calendar.describe(0)} to {calendar.describe(length)}."
        )

    def _run_for_a_week(self) -> None:
        (Place(self._document) / "run" / "length").write("1 week")

    def _preview(self) -> None:
        if self.week:
            self.card.preview(list(self.week.shown.values()))

    def _show_gaps(self) -> None:
        if self.week:
            self.week.show_gaps(self.card.load.gaps() if self.card.load else ())

    def _ask_days(self) -> None:
        finish_drafts(self)
        menu = popup_menu(self)
        for day, name in enumerate(DAY_NAMES):
            offer_days(menu.addMenu(f"{name} to"), day, self._copy_day)
        menu.popup(self._copier.mapToGlobal(QPoint(0, self._copier.height())))

    def _copy_day(self, day: int, targets: list[int]) -> None:
        if self.week:
            self.week.choose(None)
        (self.grid or self.roster).copy_day(day, targets)

    def _duplicate(self) -> None:
        finish_drafts(self)
        old = self.roster.name
        model, name = starters.duplicated(self._document.model, old)
        self._document.edit(f"Duplicate {old}", model)
        self._names.append(old)
        self.roster.place.step = name
        self._refresh()
        self._name.setFocus()
        self._name.selectAll()

    def _fit(self) -> None:
        model = self._document.model
        if uses := [use for use in timetable_uses(model) if use.timetable == self.roster.name]:
            fit_field(self, Place(self._document) / "blocks" / uses[0].block / uses[0].key, True)
