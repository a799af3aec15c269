"""The part of a block's form that picks a timetable or makes one, and the model's list of them."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from queuewright.charts.surface import blend
from queuewright.kernel.calendar import HOUR, WEEKDAYS
from queuewright.model import edits
from queuewright.model.timetable_uses import is_rate_key, timetable_uses, timetables_for
from queuewright.runtime.declaration import Key
from queuewright_studio.core.timetables import readable_shifts
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editors.timetables import starters
from queuewright_studio.forms.editors.timetables.dialog import edit_timetable
from queuewright_studio.forms.editors.timetables.rates import cell_means
from queuewright_studio.forms.name_field import NameLine
from queuewright_studio.forms.named_list import Listing, NamedList, NamedRow
from queuewright_studio.forms.new_timetables import following, with_timetable
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Button, Choice
from queuewright_studio.widgets.drawing import LEFT, write
from queuewright_studio.widgets.layouts import SPACE, column, row

_CONSTANT, _STEPS = "", "[]"  # no timetable can have these names


class _Thumbnail(QAbstractButton):
    """The week in small, darker where the value is higher."""

    def __init__(self, colour: int) -> None:
        super().__init__()
        self.values, self._colour = np.zeros((7, 48)), colour
        self.setFixedHeight(7 * 11 + 14)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Edit the week")
        theme.changes.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, left, most = theme.current(), 30, float(self.values.max()) or 1.0
        edges = np.linspace(left, self.width(), 49).round().tolist()
        with QPainter(self) as painter:
            for day, values in enumerate(self.values.tolist()):
                write(
                    painter,
                    QRectF(0, 11 * day, left, 10),
                    WEEKDAYS[day],
                    colours.muted,
                    10,
                    align=LEFT,
                )
                for slot, value in enumerate(values):
                    share = 0.15 + 0.75 * value / most
                    fill = blend(colours.surface, colours.series[self._colour], share * (value > 0))
                    cell = QRectF(edges[slot], 11 * day, edges[slot + 1] - edges[slot], 10)
                    painter.fillRect(cell, QColor(fill))
            for hour in range(0, 24, 6):
                place = QRectF(edges[2 * hour], 78, 40, 12)
                write(painter, place, f"{hour:02}:00", colours.muted, 10, align=LEFT)


class TimetableChoice(QWidget):
    """`use_steps` gives the key a list of steps, or with False takes the key away."""

    def __init__(self, key: Key, place: Place, use_steps: Callable[[bool], None]) -> None:
        super().__init__()
        self._key, self._place, self._use_steps = key, place, use_steps
        self._name = ""  # of the timetable that is followed
        self.choice = Choice(self._choose)
        self.choice.setObjectName(f"timetable:{place.key}")
        self.choice.setAccessibleName(key.label)
        self._picture = _Thumbnail(int(is_rate_key(key)))
        self._picture.clicked.connect(self._edit)
        self._editor = Button("pencil-outline", "Edit the week…", self._edit, "link")
        self._editor.setObjectName(f"edit:{place.key}")
        maker = Button("plus", "New timetable…", self._make, "link")
        maker.setObjectName(f"new:{place.key}")
        links = row(self._editor, maker, SPACE, stretch=2)
        column(self, 4, parts=[self.choice, self._picture, links])

    def refresh(self) -> None:
        model, value, is_rate = self._place.model, self._place.value, is_rate_key(self._key)
        uses = (use for use in timetable_uses(model) if use.block == self._place.block)
        self._name = next((use.timetable for use in uses if use.timetable in model.timetables), "")
        # One that nobody follows may be of either kind, whatever its values suggest.
        taken = {use.timetable for use in timetable_uses(model)}
        names = timetables_for(model, is_rate)
        names += [name for name in model.timetables if name not in (*names, *taken)]
        options = [] if self._key.one_of else [(_CONSTANT, "The same number at all times")]
        options += [*((name, name) for name in names), (_STEPS, "A list of steps")]
        is_constant = value is None and not self._key.one_of
        self.choice.offer(
            options, value if isinstance(value, str) else _CONSTANT if is_constant else _STEPS
        )
        self._picture.setVisible(bool(self._name))
        self._editor.setVisible(bool(self._name))
        if self._name:
            shifts, _ = readable_shifts(model, self._name)
            self._picture.values = cell_means(shifts.values(), HOUR / 2)
            self._picture.update()

    def _choose(self, chosen: str) -> None:
        finish_drafts(self.window())
        place = self._place
        if chosen in (_CONSTANT, _STEPS):
            self._use_steps(chosen == _STEPS)
        else:
            model = following(place.model, place.block, self._key, chosen)
            place.document.edit(f"Give {place.block} the timetable {chosen}", model)

    def _make(self) -> None:
        finish_drafts(self.window())
        place = self._place
        rows = starters.first_rows(place.model, place.block, self._key)
        model, name = with_timetable(place.model, place.block, self._key, rows)
        place.document.edit(f"Add the timetable {name}", model)
        edit_timetable(self, place.document, name)

    def _edit(self) -> None:
        edit_timetable(self, self._place.document, self._name)


class _TimetableRow(NamedRow):
    name: NameLine

    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._place, self.name = place, NameLine(place)
        self._buttons = {
            "edit": Button("pencil-outline", "Edit…", self._edit, "link"),
            "duplicate": Button("content-copy", "Duplicate", partial(self._change, True)),
            "remove": Button("close", "Remove", partial(self._change, False)),
        }
        line = row(self.name, *self._buttons.values())
        column(self, 3, parts=[line, self.name.refusal, self.message])
        self.focus_target = self._buttons["edit"]

    def refresh(self, name: str) -> None:
        super().refresh(name)
        self.name.refresh()
        self.name.setObjectName(f"name:{name}")
        for verb, one in self._buttons.items():
            one.setObjectName(f"{verb}:{name}")
            one.setAccessibleName(f"{verb.title()} {name}")

    def _edit(self) -> None:
        finish_drafts(self)
        edit_timetable(self, self._place.document, str(self._place.step))

    def _change(self, is_copy: bool) -> None:
        finish_drafts(self)
        document, name = self._place.document, str(self._place.step)
        if is_copy:
            document.edit(f"Duplicate {name}", starters.duplicated(document.model, name)[0])
        else:
            document.edit(f"Remove {name}", edits.remove_timetable(document.model, name))


class TimetableList(NamedList):
    def __init__(self, root: Place) -> None:
        help = (
            "Weeks of shifts or of arrival rates. A block's form chooses the one that it follows."
        )
        super().__init__(root, Listing("timetables", "roster", help, {"rows": []}))

    def make_row(self, place: Place) -> NamedRow:
        return _TimetableRow(place)
