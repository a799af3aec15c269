"""How each state of a server looks: a pattern as well as a colour."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from queuewright.charts.surface import blend
from queuewright_studio.widgets import theme

NAMES = {
    "busy": "Busy",
    "idle": "Idle",
    "setup": "Set-up",
    "blocked": "Blocked",
    "down": "Down",
    "off": "Off shift",
}
_PATTERNS = {
    "setup": (2, Qt.BrushStyle.VerPattern),
    "blocked": (1, Qt.BrushStyle.BDiagPattern),
    "down": (4, Qt.BrushStyle.DiagCrossPattern),
    "off": (6, Qt.BrushStyle.Dense6Pattern),
}


def paint_bar(painter: QPainter, box: QRectF, state: str) -> None:
    colours = theme.current()
    if state == "busy":
        painter.fillRect(box, QColor(colours.series[0]))
    elif state == "idle":
        painter.fillRect(QRectF(box.x(), box.center().y(), box.width(), 1), QColor(colours.muted))
    else:
        series, pattern = _PATTERNS[state]
        colour = colours.series[series]
        paleness = 0.88 if state == "off" else 0.45
        painter.fillRect(box, QColor(blend(colour, colours.surface, paleness)))
        painter.fillRect(box, QBrush(QColor(colour if state == "off" else colours.text), pattern))
