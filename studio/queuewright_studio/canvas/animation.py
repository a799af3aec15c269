"""The layer that shows a run: every block's state, and all tokens, painted over the diagram."""

import math
import time
from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap

from queuewright.blocks.picture import Picture
from queuewright.control.controller import Controller, Move
from queuewright_studio import theme
from queuewright_studio.canvas.block_item import BlockItem
from queuewright_studio.canvas.drawing import DETAIL_ZOOM, pen, plate, text_width, write
from queuewright_studio.canvas.faces import TOKEN_RADIUS, Spot
from queuewright_studio.canvas.geometry import Box, Point
from queuewright_studio.canvas.glides import Glides
from queuewright_studio.canvas.routing import Route
from queuewright_studio.canvas.scene import Diagram

_FRAME_MS = 16
_MOST_TOKENS = 60  # in one block


class Animation(QObject):
    """A token that is still gliding already holds its place in the block, drawn pale."""

    changed = Signal()

    def __init__(self, diagram: Diagram, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.diagram = diagram
        self.controller: Controller | None = None
        self.glides = Glides()
        self.highlighted: int | None = None
        self._time = time.monotonic()  # of the frame on show, so that a click hits what is seen
        self._pictures: dict[str, Picture] = {}
        self._type_numbers: dict[str, int] = {}
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._next_frame)
        diagram.document.changed.connect(self._follow_model)

    def show(self, controller: Controller | None, moves: Sequence[Move], animate: bool) -> None:
        self._pictures = {}
        if controller is not self.controller:
            self.controller = controller
            self._type_numbers = {}
            self._follow_model()
        if controller is None:
            self.highlighted = None
        if controller and animate:
            self.glides.add(moves, time.monotonic(), self._route, self._resting_place)
        else:
            self.glides = Glides()
        # While a run plays, its frames come first and keep putting off those of the timer.
        self._next_frame(2 * _FRAME_MS)

    def _follow_model(self) -> None:
        self.glides = Glides()  # their links may have moved
        running = self.controller.model.blocks if self.controller else {}
        for name, item in self.diagram.blocks.items():
            item.mark(is_live=name in running)

    def _next_frame(self, wait: int = _FRAME_MS) -> None:
        self._time = time.monotonic()
        self.glides.drop_finished(self._time)
        if self.glides.by_id:
            self._timer.start(wait)
        else:
            self._timer.stop()
        self.changed.emit()

    def _route(self, source: str, target: str) -> Route:
        item = self.diagram.link_between(source, target)
        return item.points if item else ()

    def _resting_place(self, block: str, id: int) -> Point | None:
        item = self.diagram.blocks.get(block)
        spots = self._standing(item) if item and item.is_live else []
        return next(((spot.x, spot.y) for spot in spots if spot.token.id == id), None)

    def picture(self, block: str) -> Picture:
        """Asked of the engine once a frame, and only for the blocks in view."""
        assert self.controller is not None
        if block not in self._pictures:
            self._pictures[block] = self.controller.picture(block, _MOST_TOKENS)
        return self._pictures[block]

    def _standing(self, item: BlockItem) -> list[Spot]:
        assert self.controller is not None
        x, y = item.centre
        spots = item.face.spots(self.picture(item.name), self.controller.now)
        return [Spot(token, x + dx, y + dy, radius) for token, dx, dy, radius in spots]

    def _live_blocks(self, region: Box) -> list[BlockItem]:
        return [item for item in self.diagram.blocks_in(region) if item.is_live]

    def standing(self, region: Box) -> list[Spot]:
        return [spot for item in self._live_blocks(region) for spot in self._standing(item)]

    def gliding(self) -> list[Spot]:
        return [Spot(token, x, y) for token, (x, y) in self.glides.positions(self._time)]

    def entity_at(self, point: Point, slack: float) -> int | None:
        def gap(spot: Spot) -> float:
            return math.dist((spot.x, spot.y), point) - spot.radius

        nearest = min(self.gliding() + self.standing(Box.around([point])), key=gap, default=None)
        return nearest.token.id if nearest and gap(nearest) <= slack else None

    def paint(self, painter: QPainter, region: Box) -> None:
        if self.controller is None:
            return
        if painter.worldTransform().m11() >= DETAIL_ZOOM:
            for item in self._live_blocks(region):
                painter.translate(item.pos())
                item.paint_state(painter, self.picture(item.name), self.controller.now)
                painter.translate(-item.pos())
        standing, gliding = self.standing(region), self.gliding()
        self._paint_tokens(painter, standing, gliding)
        picked = next((s for s in gliding + standing if s.token.id == self.highlighted), None)
        if picked:
            _paint_highlight(painter, picked)

    def _paint_tokens(self, painter: QPainter, standing: list[Spot], gliding: list[Spot]) -> None:
        colours, view = theme.current(), painter.worldTransform()
        zoom, left, top = view.m11(), view.dx(), view.dy()
        density = painter.device().devicePixelRatioF()
        painter.save()
        painter.resetTransform()  # unscaled pixmaps are copied, which is far quicker
        for spots, awaited in ((standing, self.glides.by_id), (gliding, {})):
            for token, x, y, radius in spots:
                number = self._type_numbers.setdefault(token.type, len(self._type_numbers))
                colour = colours.series[number % len(colours.series)]
                size = max(3, round(2 * radius * zoom))
                sprite = _sprite(colour, colours.surface, size, density, token.id in awaited)
                corner = QPointF(x * zoom + left - size / 2, y * zoom + top - size / 2)
                painter.drawPixmap(corner, sprite)
        painter.restore()


@lru_cache(maxsize=256)
def _sprite(colour: str, rim: str, size: int, density: float, is_pale: bool) -> QPixmap:
    pixels = math.ceil(size * density)
    pixmap = QPixmap(pixels, pixels)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(0.35 if is_pale else 1)
        width = pixels / (2 * TOKEN_RADIUS)
        painter.setPen(pen(rim, width))
        painter.setBrush(QColor(colour))
        painter.drawEllipse(QRectF(width / 2, width / 2, pixels - width, pixels - width))
    pixmap.setDevicePixelRatio(density)
    return pixmap


def _paint_highlight(painter: QPainter, spot: Spot) -> None:
    colours, radius = theme.current(), spot.radius + 2
    ring = QRectF(spot.x - radius, spot.y - radius, 2 * radius, 2 * radius)
    plate(painter, ring, radius, None, pen(colours.series[1], 3.5))
    text = f"#{spot.token.id}"
    width = text_width(text, 13, bold=True) + 12
    flag = QRectF(spot.x - width / 2, ring.top() - 23, width, 19)
    plate(painter, flag, 6, colours.series[1], None)
    write(painter, flag, text, theme.LIGHT.text, 13, bold=True)
