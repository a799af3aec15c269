"""Goods on their way to an inventory: crates that cover their route in the lead time."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from queuewright.model.diagram.routing import Route
from queuewright.runtime.picture import Shipment
from queuewright_studio.canvas.animation.glides import Polyline
from queuewright_studio.canvas.items.faces.base import progress
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import amount, pen, plate, text_width, write

_LEAST_GAP = 28
_WOOD, _EDGE = "#f1cf94", "#8a5a14"  # a crate looks the same in both themes


class Crate(NamedTuple):
    units: float
    x: float
    y: float


def crates(shipments: Iterable[Shipment], route: Route, now: float) -> list[Crate]:
    """Shipments so close together that they would hide each other share a crate."""
    path = Polyline(list(pairwise(route)))
    found: list[Crate] = []
    ahead = math.inf
    shares = ((progress(one.start, one.end, now), one.units) for one in shipments)
    for share, units in sorted(shares, reverse=True):
        if ahead - share * path.length < _LEAST_GAP:
            found[-1] = found[-1]._replace(units=found[-1].units + units)
        else:
            ahead = share * path.length
            found.append(Crate(units, *path.point_at(ahead)))
    return found


def paint_crate(painter: QPainter, crate: Crate) -> None:
    text = amount(crate.units) if crate.units else ""
    width = max(18, text_width(text, 13, bold=True) + 9)
    box = QRectF(crate.x - width / 2, crate.y - 8.5, width, 17)
    plate(painter, box, 2, _WOOD, pen(_EDGE, 1.4))
    write(painter, box, text, theme.LIGHT.text, 13, bold=True)
