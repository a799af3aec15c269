"""The face of a level: its value, over a bar on which its thresholds are marked."""

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter

from queuewright.model.model import Model, Table
from queuewright.model.values import as_list
from queuewright.runtime.picture import Dial, Picture
from queuewright_studio.canvas.items.faces.base import Face, constant, track_colour
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, write


def _short(number: float) -> str:
    return f"{number:,.0f}" if 1e3 <= abs(number) < 1e7 else f"{number + 0.0:.4g}"


class LevelFace(Face):
    width = 156.0
    height = 100.0
    _BAR = QRectF(-68, -15, 136, 30)

    def at_rest(self, table: Table, model: Model) -> Picture:
        start = constant(table.get("initial", 0), model)
        if start is None:
            return Picture()
        tables = [each for each in as_list(table.get("thresholds")) if isinstance(each, dict)]
        marks = [n for each in tables if (n := constant(each.get("value"), model)) is not None]
        low, high = (constant(table.get(key), model) for key in ("minimum", "maximum"))
        low = min(0, start, *marks) if low is None else low
        high = max(0, start, *marks) if high is None else high
        return Picture(dial=Dial(start, 0, low, high, marks))

    def paint(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        colours, bar, dial = theme.current(), self._BAR, picture.dial
        plate(painter, bar, 7, track_colour(), None)
        if dial:
            zero, end = self._x(0, dial), self._x(dial.value, dial)
            filled = QRectF(min(zero, end), bar.top(), abs(end - zero), bar.height())
            painter.save()
            painter.setClipRect(filled, Qt.ClipOperation.IntersectClip)
            plate(painter, bar, 7, faded(colours.accent, 0.36), None)
            painter.restore()
        plate(painter, bar, 7, None, pen(colours.muted, 1.5))
        if dial is None:
            return
        painter.setPen(pen(colours.warning, 2.4))
        for x in (self._x(mark, dial) for mark in dial.marks if dial.low <= mark <= dial.high):
            painter.drawLine(QLineF(x, bar.top() - 2, x, bar.top() + 4))
            painter.drawLine(QLineF(x, bar.bottom() - 4, x, bar.bottom() + 2))
        write(painter, bar, _short(dial.value), colours.text, 18, bold=True)

    def _x(self, value: float, dial: Dial) -> float:
        share = (value - dial.low) / (dial.high - dial.low) if dial.high > dial.low else 0
        return self._BAR.left() + min(1, max(0, share)) * self._BAR.width()

    def caption(self, picture: Picture) -> str:
        if picture.dial is None:
            return picture.caption
        rate = picture.dial.rate
        return f"{'rising' if rate > 0 else 'falling'} at {_short(abs(rate))}" if rate else "steady"

    def describe(self, picture: Picture) -> list[str]:
        dial = picture.dial
        if dial is None:
            return []
        return [f"Value {dial.value:,.6g}", *(f"Threshold at {n:,.6g}" for n in dial.marks[:5])]
