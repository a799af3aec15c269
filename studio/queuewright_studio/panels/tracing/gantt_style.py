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
    "unstaffed": "Waiting for staff",
    "paused": "Paused",
    "break": "On a break",
}
RARE = ("unstaffed", "paused", "break")  # in the legend only once a chart has had them
_PATTERNS = {
    "setup": (2, Qt.BrushStyle.VerPattern),
    "blocked": (1, Qt.BrushStyle.BDiagPattern),
    "down": (4, Qt.BrushStyle.DiagCrossPattern),
    "off": (6, Qt.BrushStyle.Dense6Pattern),
    "unstaffed": (3, Qt.BrushStyle.FDiagPattern),
    "paused": (5, Qt.BrushStyle.HorPattern),
    "break": (6, Qt.BrushStyle.CrossPattern),
}


def paint_bar(painter: QPainter, box: QRectF, state: str) -> None:
    colours = theme.current()
    if state == "busy":
        painter.fillRect(box, QColor(colours.series[0]))
    elif state == "idle":
        painter.fillRect(QRectF(box.x(), box.center().y(), box.width(), 1), QColor(colours.muted))
    else:
        series, pattern = _PATTERNS[state]
        colour, is_away = colours.series[series], state in ("off", "break")
        paleness = 0.88 if is_away else 0.45
        painter.fillRect(box, QColor(blend(colour, colours.surface, paleness)))
        painter.fillRect(box, QBrush(QColor(colour if is_away else colours.text), pattern))
