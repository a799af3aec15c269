"""How one server looks. Each state has a shape of its own, so colour is never the only clue."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF

from queuewright.runtime.picture import STATE_WORDS
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate

STATES = {
    "idle": STATE_WORDS["idle"],
    "busy": STATE_WORDS["busy"],
    "ready": "about to start",
    "gathering": "waiting for a batch",
    **STATE_WORDS,
}


def paint_seat(painter: QPainter, state: str, centre: QPointF, radius: float, done: float) -> None:
    """`done` is the share of a busy server's ring to fill."""
    colours = theme.current()
    ring = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    thick = max(1.6, radius / 4)
    if state == "setup":
        turns = [corner * math.pi / 3 for corner in range(6)]
        nut = [centre + QPointF(math.cos(t), math.sin(t)) * 1.08 * radius for t in turns]
        painter.setPen(pen(colours.accent, thick))
        painter.setBrush(faded(colours.accent, 0.15))
        painter.drawPolygon(QPolygonF(nut))
    elif state == "blocked":
        inset = 0.08 * radius
        square = ring.adjusted(inset, inset, -inset, -inset)
        plate(painter, square, 1, faded(colours.warning, 0.2), pen(colours.warning, thick))
    elif state == "down":
        plate(painter, ring, radius, faded(colours.error, 0.18), None)
        painter.setPen(pen(colours.error, 1.3 * thick))
        for arm in (QPointF(0.8, 0.8) * radius, QPointF(0.8, -0.8) * radius):
            painter.drawLine(QLineF(centre - arm, centre + arm))
    elif state == "off":
        disc, bite = QPainterPath(), QPainterPath()
        disc.addEllipse(centre, 0.8 * radius, 0.8 * radius)
        bite.addEllipse(centre + QPointF(0.42, -0.32) * radius, 0.68 * radius, 0.68 * radius)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(colours.muted, 0.55))
        painter.drawPath(disc.subtracted(bite))
    elif state == "unstaffed":
        _paint_unstaffed(painter, ring, thick)
    elif state == "paused":
        plate(painter, ring, radius, faded(colours.accent, 0.12), pen(colours.accent, 0.5 * thick))
        for side in (-1, 1):  # far enough apart for a token between them
            bar = QRectF(0, 0, 0.3 * radius, 1.05 * radius)
            bar.moveCenter(centre + QPointF(0.52 * side * radius, 0))
            plate(painter, bar, 0.12 * radius, colours.accent, None)
    elif state == "break":
        _paint_cup(painter, centre, radius, thick)
    elif state == "ready":
        corners = (-0.55, -0.8), (0.9, 0), (-0.55, 0.8)
        painter.setPen(pen(colours.good, 0.8 * thick))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolygon(QPolygonF([centre + QPointF(*corner) * radius for corner in corners]))
    elif state == "gathering":
        painter.setPen(pen(colours.muted, 0.8 * thick))
        for y in (-0.8 * radius, 0.8 * radius):  # an hourglass
            arm = QPointF(0.6 * radius, 0)
            painter.setBrush(faded(colours.muted, 0.4 if y > 0 else 0))
            end = centre + QPointF(0, y)
            painter.drawPolygon(QPolygonF([centre, end - arm, end + arm]))
    else:
        # The tint tells a busy server from an idle one even if no token sits in it.
        tint = faded(colours.good, 0.3) if state == "busy" else None
        plate(painter, ring, radius, tint, pen(faded(colours.muted, 0.45), radius / 5))
        if state == "busy":
            painter.setPen(pen(colours.good, radius / 4))
            painter.drawArc(ring, 90 * 16, -round(360 * 16 * done))


def _paint_unstaffed(painter: QPainter, ring: QRectF, thick: float) -> None:
    """A broken ring, with the head and shoulders of the one who is missing."""
    colours, radius = theme.current(), ring.width() / 2
    broken = pen(colours.warning, 0.8 * thick)
    broken.setDashPattern([0.8, 1.9])
    plate(painter, ring, radius, faded(colours.warning, 0.12), broken)
    head, size = ring.center() + QPointF(0.88, -0.88) * radius, 0.26 * radius
    person = QPainterPath()
    person.addEllipse(head, size, size)
    shoulders = QRectF(head.x() - 1.7 * size, head.y() + 1.2 * size, 3.4 * size, 3 * size)
    person.moveTo(shoulders.center())
    person.arcTo(shoulders, 0, 180)
    painter.strokePath(person, pen(colours.surface, 0.8 * thick))
    painter.fillPath(person, QColor(colours.warning))


def _paint_cup(painter: QPainter, centre: QPointF, radius: float, thick: float) -> None:
    colours, (x, y) = theme.current(), (centre.x(), centre.y())
    edge = pen(colours.muted, 0.7 * thick)
    handle = QRectF(x + 0.25 * radius, y - 0.42 * radius, 0.65 * radius, 0.6 * radius)
    plate(painter, handle, 0.3 * radius, None, edge)
    cup = QRectF(x - 0.75 * radius, y - 0.62 * radius, 1.2 * radius, 1.1 * radius)
    plate(painter, cup, 0.25 * radius, colours.muted, None)
    painter.setPen(edge)
    painter.drawLine(
        QLineF(x - 0.85 * radius, y + 0.78 * radius, x + 0.6 * radius, y + 0.78 * radius)
    )
