"""How each kind of link looks. Kinds differ by dash and ends, and never by colour alone."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from queuewright.model.links import Link
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import pen


class LinkStyle(NamedTuple):
    meaning: str
    width: float
    dashes: tuple[float, ...]  # in line widths
    head: str
    tail: str = ""
    series: int | None = None  # its colour among the theme's


_STYLES = {
    "entities": LinkStyle("", 2, (), "arrow"),
    "supplies": LinkStyle(
        "Orders go to the supplier, and goods come back.", 2.4, (4, 3), "hollow", "double", 2
    ),
    "orders": LinkStyle("Orders leave as entities.", 2.2, (4, 2.5, 0.1, 2.5), "hollow", "", 4),
    "deliveries": LinkStyle("Orders arrive as goods.", 2.4, (4, 3), "double", "", 2),
    "switchers": LinkStyle("Those who wait may switch to this line.", 1.4, (3, 3), "open"),
    "resources": LinkStyle("Uses this resource.", 1.8, (0.1, 3), "diamond"),
    "staff": LinkStyle(
        "Needs this staff, or has it as a member.", 2.2, (0.1, 2.6), "diamond", "", 0
    ),
}
# Outlines, as (back along the link, across it) from the tip.
_SHAPES = {
    "arrow": ((0, 0), (11, 5.5), (11, -5.5)),
    "hollow": ((1, 0), (12, 6), (12, -6)),
    "double": ((0, 0), (9, 7), (9, 1), (17, 7), (17, -7), (9, -1), (9, -7)),
    "open": ((9, 5), (1, 0), (9, -5)),
    "diamond": ((0, 0), (5, 4), (10, 0), (5, -4)),
}


def style_of(link: Link) -> LinkStyle:
    return _STYLES.get("deliveries" if link.port else link.carries, _STYLES["entities"])


def colour_of(style: LinkStyle) -> str:
    colours = theme.current()
    return colours.muted if style.series is None else colours.series[style.series]


def line_pen(style: LinkStyle, colour: str) -> QPen:
    line = pen(colour, style.width)
    if style.dashes:
        line.setDashPattern(style.dashes)
    return line


def paint_end(painter: QPainter, shape: str, tip: QPointF, back: QPointF, colour: str) -> None:
    """`back` is one unit long, and points from the tip along the link."""
    across = QPointF(back.y(), -back.x())
    outline = QPolygonF([tip + back * a + across * b for a, b in _SHAPES[shape]])
    is_solid = shape not in ("hollow", "open")
    painter.setPen(Qt.PenStyle.NoPen if is_solid else pen(colour, 1.8))
    painter.setBrush(QColor(colour if is_solid else theme.current().canvas))
    if shape == "open":
        painter.drawPolyline(outline)
    else:
        painter.drawPolygon(outline)
