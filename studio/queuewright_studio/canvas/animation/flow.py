"""Moves that come too fast to follow, drawn as bands of arrows along the links in use."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QPaintDevice,
    QPaintEngine,
    QPainter,
    QPixmap,
    QPolygonF,
    QTransform,
)

from queuewright.charts.surface import blend
from queuewright.geometry import Box, Point
from queuewright.model.diagram.routing import Route
from queuewright.runtime.picture import Move
from queuewright_studio.canvas.animation.glides import Segment
from queuewright_studio.canvas.items.link_item import LinkItem
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import box_of, pen

# Counts of the entities that have moved in about the last second.
_TOO_MANY, _FEW_AGAIN, _MOST_COUNTED = 10, 6, 12
_MEMORY = 0.6  # seconds in which a link's traffic fades to 1/e
_FORGOTTEN = 0.2  # moves
_LONGEST_STEP = 0.1  # seconds that one frame counts for, since flat out they are far apart
_FADE = 0.25  # seconds
_NARROWEST, _WIDEST = 7, 13  # canvas units
_PITCH = 16  # of the arrows
_SPEED = (
    45  # canvas units a second; under half the pitch in a step, or arrows would seem to go back
)
_PORT, _ARROWHEAD = 5, 11
_LEAST_PITCH = 6  # pixels

_Heading = tuple[int, int]
_Band = tuple[int, int, int, int, QPixmap, int, int]  # its rectangle in pixels, arrow and heading


class Flow:
    """The recent traffic on each link. A band is the wider, the more its link has carried."""

    def __init__(self) -> None:
        self.is_on = False
        self.strength = 0.0  # it fades in and out
        self.traffic: dict[LinkItem, float] = {}
        self._movers = 0.0
        self._time: float | None = None
        self._travel = 0.0
        self._look: object = None
        self._bands: dict[tuple[Route, int], list[_Band]] = {}  # by route and half width

    def pass_time(self, time: float) -> None:
        passed = 0 if self._time is None else max(0, time - self._time)
        self._time, step = time, min(passed, _LONGEST_STEP)
        self._movers *= math.exp(-passed)
        self.is_on &= self._movers > _FEW_AGAIN
        self.strength = min(1, max(0, self.strength + (step if self.is_on else -passed) / _FADE))
        self._travel += step * _SPEED
        kept = math.exp(-(step if self.is_on else passed) / _MEMORY)
        self.traffic = {one: n * kept for one, n in self.traffic.items() if n * kept > _FORGOTTEN}

    def add(
        self, moves: Sequence[Move], is_sample: bool, link: Callable[[str, str], LinkItem | None]
    ) -> None:
        """`is_sample` says that these are only some of the moves."""
        movers = _MOST_COUNTED if is_sample else len({move.token.id for move in moves})
        self._movers = min(_MOST_COUNTED, self._movers + movers)
        if self._movers > _TOO_MANY:
            self.is_on, self.strength = True, 1 if is_sample else max(self.strength, 0.3)
        for ends, count in Counter((move.source, move.target) for move in moves).items():
            if item := link(*ends):
                self.traffic[item] = self.traffic.get(item, 0) + count

    def paint(self, painter: QPainter) -> None:
        """Only on a bitmap, since Qt garbles tiled pixmaps in an SVG."""
        is_bitmap = painter.paintEngine().type() == QPaintEngine.Type.Raster
        if not (self.strength and self.traffic and is_bitmap):
            return
        view, device = painter.worldTransform(), painter.device()
        look = view, device.width(), device.height(), device.devicePixelRatioF(), theme.current()
        if look != self._look:
            self._look, self._bands = look, {}
        zoom, most, opacity = view.m11(), max(self.traffic.values()), None
        pitch = max(_LEAST_PITCH, round(_PITCH * zoom))
        shift = round(self._travel * pitch / _PITCH)
        painter.save()
        painter.resetTransform()  # unscaled pixmaps are copied, which is far quicker
        for item, count in sorted(self.traffic.items(), key=itemgetter(1)):
            half = round((_NARROWEST + (_WIDEST - _NARROWEST) * count / most) * zoom / 2) or 1
            if (bands := self._bands.get(key := (item.points, half))) is None:
                bands = self._bands[key] = list(_bands_of(item, view, device, pitch, half))
            if opacity != (opacity := self.strength * min(1, count / (2 * _FORGOTTEN) - 0.4)):
                painter.setOpacity(opacity)
            for x, y, width, height, arrow, dx, dy in bands:
                # The arrows are placed by the view, so that those of links on one trunk coincide.
                across = (x - shift * dx) % pitch if dx else 0
                down = (y - shift * dy) % pitch if dy else 0
                painter.drawTiledPixmap(x, y, width, height, arrow, across, down)
        painter.restore()


def _bands_of(
    item: LinkItem, view: QTransform, device: QPaintDevice, pitch: int, half: int
) -> Iterator[_Band]:
    """Those that are in view."""
    label = box_of(item.label.rect()) if item.label else None
    for start, end, (dx, dy) in _runs(item.points, label, half / view.m11()):
        band = QRectF(view.map(QPointF(*start)), view.map(QPointF(*end))).normalized().toRect()
        band.adjust(-half * abs(dy), -half * abs(dx), half * abs(dy), half * abs(dx))
        if band.intersects(QRect(0, 0, device.width(), device.height())):
            arrow = _arrow((dx, dy), pitch, half, device.devicePixelRatioF(), theme.current().name)
            yield band.x(), band.y(), band.width(), band.height(), arrow, dx, dy


def paint_sign(painter: QPainter) -> None:
    """For the legend, round the origin."""
    arrow = _arrow((1, 0), 8, 5, painter.device().devicePixelRatioF(), theme.current().name)
    painter.drawTiledPixmap(QRectF(-8, -5, 16, 10), arrow)


def _runs(route: Route, label: Box | None, half: float) -> Iterator[tuple[Point, Point, _Heading]]:
    """The start, end and heading of each straight part, clear of the port, label and arrowhead."""
    for number, ((x0, y0), (x1, y1)) in enumerate(pairwise(route), 2):
        dx, dy = (x1 > x0) - (x1 < x0), (y1 > y0) - (y1 < y0)
        if abs(dx) + abs(dy) == 1:
            # It goes past a corner by half the band's width, to fill that.
            extra = -_ARROWHEAD if number == len(route) else half
            late = _PORT if number == 2 else 0
            whole = (x0 + late * dx, y0 + late * dy), (x1 + extra * dx, y1 + extra * dy)
            for (a, b), (c, d) in _clear_of(whole, label):
                if (c - a) * dx + (d - b) * dy > 0:
                    yield (a, b), (c, d), (dx, dy)


def _clear_of(run: Segment, label: Box | None) -> Iterator[Segment]:
    """A part that the label covers wholly comes out reversed."""
    (x0, y0), (x1, y1) = run
    if label is None or not label.meets(Box.around(run)):
        yield run
    elif y0 == y1:
        near, far = sorted((label.left, label.right), reverse=x1 < x0)
        yield from (((x0, y0), (near, y0)), ((far, y0), (x1, y0)))
    else:
        near, far = sorted((label.top, label.bottom), reverse=y1 < y0)
        yield from (((x0, y0), (x0, near)), ((x0, far), (x0, y1)))


@lru_cache(maxsize=128)
def _arrow(heading: _Heading, pitch: int, half: int, density: float, theme_name: str) -> QPixmap:
    """One length of a band, in pixels."""
    colours, (dx, dy) = theme.current(), heading
    width, height = (pitch, 2 * half) if dx else (2 * half, pitch)
    pixmap = QPixmap(round(width * density), round(height * density))
    pixmap.setDevicePixelRatio(density)
    pixmap.fill(QColor(blend(colours.canvas, colours.accent, 0.26)))
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(width / 2, height / 2)
        painter.rotate(math.degrees(math.atan2(dy, dx)))
        line, depth = pen(colours.accent, pitch / 8), min(half / 2, pitch / 5)
        line.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.setPen(line)
        corners = (-depth, -half), (depth, 0), (-depth, half)
        painter.drawPolyline(QPolygonF([QPointF(*corner) for corner in corners]))
    return pixmap
