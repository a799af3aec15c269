"""What a drag across the week makes of a shift."""

from PySide6.QtCore import QPointF

from queuewright.kernel.calendar import DAY, HOUR
from queuewright.kernel.week import Shift
from queuewright_studio.forms.editors.timetables import shifts
from queuewright_studio.forms.editors.timetables.shifts import snapped
from queuewright_studio.forms.editors.timetables.week_layout import Hit, WeekLayout

_EVENING = 16 * HOUR


class Drag:
    """It keeps the layout in which it began, whose hours and days stay where they are."""

    label = ""
    pause: int | None = None  # the break that it changes

    def __init__(self, layout: WeekLayout, pressed: QPointF, index: int) -> None:
        self.layout, self.pressed, self.index = layout, pressed, index
        self.day, self.seconds = layout.day_at(pressed), layout.seconds_at(pressed)

    def shift_at(self, point: QPointF) -> Shift | None:
        raise NotImplementedError


class DrawShift(Drag):
    """Over several days it makes one row for them all. Evening to morning makes nights."""

    def shift_at(self, point: QPointF) -> Shift | None:
        day = self.layout.day_at(point)
        here, there = (
            snapped(min(max(one, 0), DAY)) for one in (self.seconds, self.layout.seconds_at(point))
        )
        if day > self.day and there <= DAY / 2 and _EVENING <= here < DAY:
            return Shift(tuple(range(self.day, day)), here, there + DAY)
        days = tuple(range(min(day, self.day), max(day, self.day) + 1))
        return None if here == there else Shift(days, min(here, there), max(here, there))


class ChangeShift(Drag):
    def __init__(self, layout: WeekLayout, pressed: QPointF, hit: Hit) -> None:
        super().__init__(layout, pressed, hit.bar.index)
        self._hit, self._shift = hit, layout.shifts[hit.bar.index]
        self.pause = hit.pause
        verb = "Move" if hit.part == "body" else "Resize"
        self.label = f"{verb} a {'shift' if hit.pause is None else 'break'}"

    def shift_at(self, point: QPointF) -> Shift | None:
        hit, shift = self._hit, self._shift
        by = self.layout.seconds_at(point) - self.seconds
        days = self.layout.day_at(point) - self.day
        if hit.pause is not None:
            return shifts.with_break_dragged(shift, hit.pause, snapped(by), hit.part)
        if hit.part == "body":
            shift = shifts.with_day_moved(shift, hit.bar.day, (hit.bar.day + days) % 7)
            return shifts.moved(shift, snapped(by))
        # An edge follows the pointer into the next day's row, if the shift can be that long.
        edge = shift.end if hit.part == "end" else shift.start
        wrapped = snapped(edge + by) + days * DAY
        length = wrapped - shift.start if hit.part == "end" else shift.end - wrapped
        edge = wrapped if 0 < length <= DAY else snapped(edge + by)
        return shifts.with_end(shift, edge) if hit.part == "end" else shifts.with_start(shift, edge)
