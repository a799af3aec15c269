"""How a value from theory is worded and drawn."""

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPen

from queuewright.theory.solve import Value
from queuewright_studio.plots.chart import legend_entry


def line_width(width: float) -> float:
    """pyqtgraph's pens count the screen's own pixels, which may be half the size."""
    screens = QGuiApplication.screens()
    return width * max((screen.devicePixelRatio() for screen in screens), default=1)


def theory_pen(value: Value, colour: str) -> QPen:
    style = Qt.PenStyle.DashLine if value.exact else Qt.PenStyle.DotLine
    pen: QPen = pg.mkPen(colour, width=line_width(2), style=style)
    return pen


def theory_legend(values: list[Value], colour: str, noun: str = "mean") -> list[str]:
    return [
        legend_entry(f"{word} {noun}".strip(), colour, mark)
        for is_exact, word, mark in ((True, "exact", "╍"), (False, "approx.", "┈"))
        if any(value.exact == is_exact for value in values)
    ]
