"""One link on the canvas: a rounded line with an arrowhead, and perhaps a label."""

import math
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPainterPath
from PySide6.QtWidgets import QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from queuewright.geometry import Box, Point
from queuewright.model.diagram.routing import DOWN, RIGHT, UP, Ends, Route
from queuewright.model.links import Link
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.link_styles import colour_of, line_pen, paint_end, style_of
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, rect_of, text_width, write

_CORNER = 12
_ARROW = 11
_SMALLEST_END = 1.5  # in pixels; smaller arrowheads cannot be seen, and are many
_LABEL_SIZE = 13
_LABEL_HEIGHT = 20
_ROOM = 30  # between two blocks, for a link to run straight from one to the other


def ends_of(link: Link, source: BlockItem, target: BlockItem, fans_out: bool = False) -> Ends:
    """Entities enter on the left. Other links run between the edges that face each other."""
    port = None if source.is_group else source.ports.get(link.key)
    # A supplier gets an order as it gets any demand, which keeps its bottom edge clear.
    is_demand = link.carries == "supplies" and target.box.left >= source.box.right
    if is_demand or link.carries in ("entities", "orders"):
        end = target.entries.get(link.port, target.entry)
        if port is None:
            return Ends((source.box.right, source.centre[1]), RIGHT, end, fans_out)
        return Ends(source.port_position(link.key), port.heading, end, fans_out)
    across = port.offset[0] if port else 0
    half = target.face.width / 2 - 16
    x0, x1 = source.centre[0] + across, target.centre[0] + max(-half, min(half, across))
    if target.box.bottom + _ROOM <= source.box.top:
        if link.carries == "switchers":  # clear of the one that comes the other way
            x0, x1 = x0 - 16, x1 - 16
        return Ends((x0, source.box.top), UP, (x1, target.box.bottom), arrives=UP)
    if target.box.top >= source.box.bottom + _ROOM:
        return Ends((x0, source.box.bottom), DOWN, (x1, target.box.top), arrives=DOWN)
    # Beside the target's own port, so that a chain doesn't look like one long link.
    x1 += 16 if source.centre[0] > target.centre[0] else -16
    return Ends((x0, source.box.bottom), DOWN, (x1, target.box.bottom), arrives=UP)


def rounded_path(points: Route) -> QPainterPath:
    path = QPainterPath(QPointF(*points[0]))
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        radius = min(_CORNER, math.dist(before, corner) / 2, math.dist(corner, after) / 2)
        path.lineTo(_towards(corner, before, radius))
        path.quadTo(QPointF(*corner), _towards(corner, after, radius))
    path.lineTo(*points[-1])
    return path


def _towards(start: Point, goal: Point, distance: float) -> QPointF:
    share = distance / (math.dist(start, goal) or 1)
    return QPointF(*start) + (QPointF(*goal) - QPointF(*start)) * share


class LinkItem(QGraphicsRectItem):
    """A link to a block that doesn't exist is a short stub. `label` is an item of its own."""

    def __init__(self, link: Link, is_dangling: bool = False) -> None:
        super().__init__()
        self.link = link
        self.is_dangling = is_dangling
        self.points: Route = ()
        self.is_selected = False
        text = f"{link.target}?" if is_dangling else link.label
        self.label = LinkLabel(text, is_dangling) if text else None
        self._line = QPainterPath()
        self.style = style_of(link)
        self.is_in_ring = False  # part of a ring that has stopped the run
        self.setZValue(-3)

    def follow(self, points: Route) -> None:
        if points == self.points:
            return
        self.points = points
        before, tip = points[-2 if len(points) > 1 else 0], points[-1]
        end = _towards(tip, before, 2 if self.style.head == "open" else _ARROW)
        start = _towards(points[0], points[:2][-1], _ARROW if self.style.tail else 0)
        self._line = rounded_path(((start.x(), start.y()), *points[1:-1], (end.x(), end.y())))
        self.setRect(rect_of(Box.around(points).grown(_ARROW)))
        self.update()
        if self.label:
            self.label.follow(points)

    @property
    def is_on_request(self) -> bool:
        """Whether it shows only while it or a block at its end is selected."""
        return self.link.carries == "staff" and not self.is_dangling

    def set_shown(self, is_shown: bool) -> None:
        self.setVisible(is_shown)
        if self.label:
            self.label.setVisible(is_shown)

    def set_selected(self, is_selected: bool) -> None:
        if is_selected != self.is_selected:
            self.is_selected = is_selected
            self.setZValue(-2 if is_selected else -3)
            self.update()

    def distance_to(self, point: Point) -> float:
        if self.label and self.label.rect().contains(*point):
            return -1
        x, y = point
        runs = (Box.around(run) for run in pairwise(self.points))
        return min(
            (
                math.hypot(max(run.left - x, 0, x - run.right), max(run.top - y, 0, y - run.bottom))
                for run in runs
            ),
            default=math.inf,
        )

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        self.draw(painter, _ARROW * painter.worldTransform().m11() >= _SMALLEST_END)

    def draw(self, painter: QPainter, with_ends: bool = True) -> None:
        colours = theme.current()
        colour = colours.error if self.is_dangling or self.is_in_ring else colour_of(self.style)
        if self.is_selected:
            colour = colours.accent
        if self.is_selected or self.is_in_ring:
            painter.strokePath(self._line, pen(faded(colour, 0.22), 9))
        line = pen(colour, 2, dashed=True) if self.is_dangling else line_pen(self.style, colour)
        painter.strokePath(self._line, line)
        for shape, points in ((self.style.head, self.points[::-1]), (self.style.tail, self.points)):
            if with_ends and shape and len(points) > 1:
                tip = QPointF(*points[0])
                paint_end(painter, shape, tip, _towards(points[0], points[1], 1) - tip, colour)


class LinkLabel(QGraphicsRectItem):
    def __init__(self, text: str, is_dangling: bool) -> None:
        super().__init__()
        self.text = text
        self.is_dangling = is_dangling
        self._leader = QLineF()  # points to the link, from a label that stands off it
        self.setZValue(-1)

    def follow(self, points: Route) -> None:
        """Sit near the link's end, since the exits of a branch share their beginning."""
        width = min(150, text_width(self.text[:200], _LABEL_SIZE) + 14)
        (x0, y0), (x1, y1) = points[-2 if len(points) > 1 else 0], points[-1]
        self._leader = QLineF()
        if self.is_dangling:
            centre = x1, y1 + math.copysign(_LABEL_HEIGHT / 2 + 2, y1 - y0)
        elif x0 == x1:  # it arrives from above or below
            a, b = max(pairwise(points), key=lambda run: math.dist(*run))
            aside = width / 2 + 10 if a[0] == b[0] else 0
            centre = (a[0] + b[0]) / 2 + aside, (a[1] + b[1]) / 2
        elif len(points) <= 2:
            # Clear of the trunk that other exits take; a long one goes above the blocks.
            room = x1 - x0 - 30
            is_short = width <= room + 12
            width = min(width, room) if is_short else width
            centre = (x1 - 3 - room / 2, y1 - 16) if is_short else (x1 - width / 2 - 4, y1 - 54)
            if not is_short:
                self._leader = QLineF(x1 - 22, y1 - 3, x1 - 22, centre[1])
        elif x1 - x0 >= width + 30:
            centre = (x0 + x1 - _ARROW) / 2, y1
        elif len(points) > 4:
            a, b = max(pairwise(points[2:-1]), key=lambda run: math.dist(*run))
            centre = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        else:
            rise = points[-3][1] - y0
            away = 26 if width / 2 < x1 - x0 - 3 else 76
            centre = x0, y0 + math.copysign(min(away, abs(rise) / 2), rise)
        self.setRect(rect_of(Box.centred(centre, width, _LABEL_HEIGHT)))

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        self.draw(painter)

    def draw(self, painter: QPainter) -> None:
        colours = theme.current()
        rect: QRectF = self.rect().adjusted(0.5, 0.5, -0.5, -0.5)
        colour = colours.error if self.is_dangling else colours.text
        if not self._leader.isNull():
            painter.setPen(pen(colours.border, 1.2))
            painter.drawLine(self._leader)
        plate(painter, rect, rect.height() / 2, colours.canvas, pen(colours.border, 1))
        write(painter, rect.adjusted(4, 0, -4, 0), self.text, colour, _LABEL_SIZE)
