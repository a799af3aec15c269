"""Drawing a week of shifts."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath

from queuewright.charts.surface import blend
from queuewright.kernel.calendar import DAY, HOUR, WEEKDAYS
from queuewright.kernel.week_text import span_text
from queuewright_studio.forms.editors.timetables.week_layout import HEADING, LABELS, Bar, WeekLayout
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, faded, pen, plate, text_width, write

DASH = "\N{EN DASH}"
_COLOURS = (0, 2, 3, 1, 5, 6)  # of the theme's series, without the one that looks like a gap


def paint_days(painter: QPainter, layout: WeekLayout, pointed: int | None) -> None:
    """`pointed` is the day whose name is under the pointer."""
    colours, area = theme.current(), layout.area
    for day in range(7):
        top = layout.top(day)
        if day > 4:
            band = QRectF(0, top, area.right(), layout.day_height)
            painter.fillRect(band, QColor(blend(colours.surface, colours.window, 0.6)))
        label = QRectF(4, top + 3, LABELS - 10, layout.day_height - 6)
        if day == pointed:
            plate(painter, label, 5, colours.selection, None)
        middle = label.center().y()
        write(painter, QRectF(12, middle - 15, 58, 16), WEEKDAYS[day], colours.text, 13, True, LEFT)
        hours = sum(s.value * (s.end - s.start) for s in layout.shifts.values() if day in s.days)
        words = f"{hours / HOUR:,.4g} h" if hours else ""
        write(painter, QRectF(12, middle + 1, 58, 14), words, colours.muted, 11, align=LEFT)
    every = 1 if area.width() > 1000 else 2 if area.width() > 520 else 6
    for hour in range(25):
        x = round(layout.x(hour * HOUR)) + 0.5
        painter.setPen(pen(colours.border if hour % 6 == 0 else faded(colours.grid, 0.7), 1))
        painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        if hour % every == 0:
            write(painter, QRectF(x - 20, 2, 40, HEADING - 4), f"{hour:02}:00", colours.muted, 11)
    painter.setPen(pen(colours.border, 1))
    for day in range(7):
        y = round(layout.top(day)) + 0.5
        painter.drawLine(QLineF(0, y, area.right(), y))


def paint_gaps(painter: QPainter, layout: WeekLayout, gaps: Sequence[tuple[float, float]]) -> None:
    """Spans of the week in which more work comes than there are staff."""
    colour = theme.current().error
    for start, end in gaps:
        for day in range(int(start // DAY), min(int(end // DAY), 6) + 1):
            left, right = (layout.x(min(max(at - day * DAY, 0), DAY)) for at in (start, end))
            band = QRectF(left, layout.top(day) + 1, right - left, layout.day_height - 1)
            painter.fillRect(band, faded(colour, 0.09))
            painter.fillRect(band.adjusted(0, band.height() - 3, 0, 0), faded(colour, 0.85))


def paint_bar(
    painter: QPainter, layout: WeekLayout, bar: Bar, count: str, is_chosen: bool, is_faulty: bool
) -> None:
    colours, shift, rect = theme.current(), layout.shifts[bar.index], bar.rect
    ink = colours.error if is_faulty else colours.series[_COLOURS[bar.index % len(_COLOURS)]]
    painter.save()
    # An end that goes on past midnight is cut off square.
    painter.setClipRect(rect.adjusted(-2 * bar.has_start, -2, 2 * bar.has_end, 2))
    whole = rect.adjusted(0.5 if bar.has_start else -8, 0, -0.5 if bar.has_end else 8, 0)
    outline = QPainterPath()
    outline.addRoundedRect(whole, 4, 4)
    painter.fillPath(outline, QColor(blend(colours.surface, ink, 0.42 if is_chosen else 0.24)))
    free = [rect.left(), rect.right()]
    for _, pause in layout.breaks(bar):
        painter.fillRect(pause, QColor(colours.surface))
        painter.fillRect(pause, QBrush(QColor(ink), Qt.BrushStyle.BDiagPattern))
        free[-1:-1] = [pause.left(), pause.right()]
    edge = pen(colours.text, 1.5) if is_chosen else pen(ink, 1, dashed=is_faulty)
    painter.strokePath(outline, edge)
    words = [span_text(shift.start, shift.end, DASH)]
    words += [f"pay \N{MULTIPLICATION SIGN} {shift.pay:g}"] * (shift.pay != 1)
    _label(painter, rect, list(zip(free[::2], free[1::2], strict=True)), count, words)
    painter.restore()


def _label(
    painter: QPainter, rect: QRectF, free: list[tuple[float, float]], count: str, words: list[str]
) -> None:
    """Each text goes in the next stretch between the breaks that has room for it."""
    colour, size, x = theme.current().text, 12 if rect.height() >= 19 else 11, rect.left()
    for number, text in enumerate([count, *words]):
        is_count = number == 0
        width = text_width(text, size + is_count, is_count)
        starts = (max(left, x) + 6 for left, right in free if max(left, x) + width + 9 <= right)
        if (start := next(starts, None)) is None:
            return
        place = QRectF(start, rect.top(), width + 1, rect.height())
        write(painter, place, text, colour, size + is_count, is_count, LEFT)
        x = start + width + 3
