"""The layer that shows a run: every block's state, and all tokens, painted over the diagram."""

import math
import time
from collections.abc import Sequence

from PySide6.QtCore import QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter

from queuewright.blocks.registry import blocks_where
from queuewright.control.controller import Controller
from queuewright.geometry import Box, Point
from queuewright.model.diagram.routing import Route
from queuewright.runtime.picture import Move, Picture
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.animation.glides import Glides
from queuewright_studio.canvas.animation.shipments import Crate, crates, paint_crate
from queuewright_studio.canvas.animation.tiles import Stamp, Tiles, stamp_of
from queuewright_studio.canvas.animation.tokens import (
    TokenLooks,
    paint_held_back,
    paint_highlight,
    paint_tokens,
)
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.faces.base import TokenSpot
from queuewright_studio.canvas.items.faces.tank import InventoryFace
from queuewright_studio.canvas.items.hints import needs_links
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.widgets.drawing import DETAIL_ZOOM, amount, tooltip

_FRAME_MS = 16
_MOST_TOKENS = 60  # in one block


class Animation(QObject):
    """A token that is still gliding already holds its place in the block, drawn pale."""

    changed = Signal()
    ran_ahead = Signal()  # it had to paint a later moment than the one it was last told to show

    def __init__(self, diagram: Diagram, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.diagram = diagram
        self.controller: Controller | None = None
        self.glides = Glides()
        self._tiles = Tiles()
        self._shown = Stamp((0, 0, 0), 0.0)
        self.highlighted: int | None = None
        self._time = time.monotonic()  # of the frame on show, so that a click hits what is seen
        self._pictures: dict[str, Picture] = {}
        self.looks = TokenLooks(diagram.document.model)
        self.signs: set[str] = set()  # what this run has shown so far, for the legend
        self._suppliers: dict[str, str] = {}  # of each inventory in the run, or ""
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._next_frame)
        diagram.document.changed.connect(self._follow_model)

    def show(self, controller: Controller | None, moves: Sequence[Move], animate: bool) -> None:
        self._pictures = {}
        if controller is not self.controller:
            self.controller = controller
            self.signs = set()
            self._follow_model()
        if controller is None:
            self.highlighted = None
        else:
            self._shown = stamp_of(controller)
        if controller and animate:
            self.glides.add(moves, time.monotonic(), self._route, self._resting_place)
        else:
            self.glides = Glides()
        # While a run plays, each of its frames restarts the timer, which so adds none.
        self._next_frame(2 * _FRAME_MS)

    def _follow_model(self) -> None:
        self.glides = Glides()  # their links may have moved
        self._tiles.clear()
        running = self.controller.model.blocks if self.controller else {}
        self.looks = TokenLooks(self.diagram.document.model)
        self._suppliers = {
            name: str(running[name].get("supplier", ""))
            for name in blocks_where(running, lambda one: "supplier" in one.by_name)
        }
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
        picture = self._pictures.get(block) or self.controller.picture(block, _MOST_TOKENS)
        if block not in self._pictures and stamp_of(self.controller) == self._shown:
            self._pictures[block] = picture
        return picture

    def _standing(self, item: BlockItem) -> list[TokenSpot]:
        return _spots(item, self.picture(item.name), self._shown.now)

    def _live_blocks(self, region: Box) -> list[BlockItem]:
        return [item for item in self.diagram.blocks_in(region) if item.is_live]

    def standing(self, region: Box) -> list[TokenSpot]:
        return [spot for item in self._live_blocks(region) for spot in self._standing(item)]

    def gliding(self) -> list[TokenSpot]:
        return [TokenSpot(token, x, y) for token, (x, y) in self.glides.positions(self._time)]

    def entity_at(self, point: Point, slack: float) -> int | None:
        def gap(spot: TokenSpot) -> float:
            return math.dist((spot.x, spot.y), point) - spot.radius

        spots = self.gliding() + self.standing(Box.around([point]))
        # An order on a supplier link has a negative id: it is no entity, and cannot be followed.
        nearest = min((spot for spot in spots if spot.token.id >= 0), key=gap, default=None)
        return nearest.token.id if nearest and gap(nearest) <= slack else None

    def crates(self, region: Box) -> list[Crate]:
        """The shipments on supplier links, and those that come to an inventory from outside."""
        found: list[Crate] = []
        for name, supplier in self._suppliers.items():
            route, item = self._route(name, supplier)[::-1], self.diagram.blocks.get(name)
            if not route and item:
                x, y = item.centre
                route = tuple((x + dx, y + dy) for dx, dy in InventoryFace.INBOUND_ROUTE)
            if self.controller and route and Box.around(route).grown(20).meets(region):
                stock = self.picture(name).stock
                found += crates(stock.shipments if stock else (), route, self._shown.now)
        return found

    def tip(self, item: BlockItem) -> str:
        """A block's tooltip: its state in words during a run, unless it has problems to tell."""
        if not item.is_live or item.problems:
            return item.tip()
        picture = self.picture(item.name)
        lines = item.face.describe(picture)
        if picture.held_back:
            lines.append(f"{picture.held_back:,} held back until there is room")
        return tooltip(item.name, *lines, str(item.table.get("note", ""))) if lines else item.tip()

    def paint(self, painter: QPainter, region: Box, use_tiles: bool = False) -> None:
        """With `use_tiles`, a block is redrawn only if it has changed."""
        if not use_tiles:
            self._tiles.clear()
        if self.controller is not None:
            blocks, is_detailed = self._live_blocks(region), _is_detailed(painter)
            standing: list[TokenSpot] = []
            if use_tiles:
                if not self._tiles.can_show(painter, blocks, self._shown):
                    self._catch_up(self.controller)
                    self._tiles.renew(painter, blocks, self.controller)
                self._tiles.paint(painter, blocks, self._paint_tile, self.glides.by_id.keys())
                if self.highlighted is not None:
                    standing = list(self._tiles.spots_of(self.highlighted))
            else:
                if any(item.name not in self._pictures for item in blocks):
                    self._catch_up(self.controller)
                for item in blocks if is_detailed else ():
                    self._paint_state(painter, item, self.picture(item.name), self._shown.now)
                standing = self.standing(region)
            for crate in self.crates(region) if is_detailed else ():
                self.signs.add(legend.SHIPMENT)
                paint_crate(painter, crate)
            gliding = self.gliding()
            if not use_tiles:
                paint_tokens(painter, standing, self.looks, pale=self.glides.by_id)
            paint_tokens(painter, gliding, self.looks)
            # At rest, an entity also shows in every resource that it holds.
            for spot in gliding if self.highlighted in self.glides.by_id else standing:
                if spot.token.id == self.highlighted:
                    block = self.diagram.block_at((spot.x, spot.y))
                    paint_highlight(painter, spot, block.box if block else None)
        if not needs_links(self.diagram):  # until then, a hint has the foot of the canvas
            legend.paint_legend(painter, self.looks, self.signs)

    def _catch_up(self, controller: Controller) -> None:
        """A run may go on between its frames, and can only be asked about its present."""
        if (stamp := stamp_of(controller)) != self._shown:
            self._shown, self._pictures = stamp, {}
            self.ran_ahead.emit()

    def _paint_tile(
        self, painter: QPainter, item: BlockItem, picture: Picture, now: float
    ) -> list[TokenSpot]:
        if _is_detailed(painter):
            self._paint_state(painter, item, picture, now)
        spots = _spots(item, picture, now)
        paint_tokens(painter, spots, self.looks, pale=self.glides.by_id)
        return spots

    def _paint_state(
        self, painter: QPainter, item: BlockItem, picture: Picture, now: float
    ) -> None:
        self.signs.update(seat.state for seat in picture.seats)
        painter.translate(item.pos())
        item.paint_state(painter, picture, now)
        if picture.held_back:
            self.signs.add(legend.HELD_BACK)
            below_entry = QPointF(-item.face.width / 2, 24)
            paint_held_back(painter, below_entry, f"+{amount(picture.held_back)}")
        painter.translate(-item.pos())


def _spots(item: BlockItem, picture: Picture, now: float) -> list[TokenSpot]:
    x, y = item.centre
    spots = item.face.spots(picture, now)
    return [TokenSpot(token, x + dx, y + dy, radius) for token, dx, dy, radius in spots]


def _is_detailed(painter: QPainter) -> bool:
    return painter.worldTransform().m11() >= DETAIL_ZOOM
