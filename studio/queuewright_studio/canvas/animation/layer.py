"""The layer that shows a run: every block's state, and all tokens, painted over the diagram."""

import math
import time
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter

from queuewright.blocks.registry import blocks_where
from queuewright.control.controller import Controller
from queuewright.geometry import Box, Point
from queuewright.model.diagram.routing import Route
from queuewright.runtime.picture import Move, Picture
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.animation.flow import Flow
from queuewright_studio.canvas.animation.glides import Glides
from queuewright_studio.canvas.animation.shipments import Crate, crates, paint_crate
from queuewright_studio.canvas.animation.tiles import Stamp, Tiles, stamp_of
from queuewright_studio.canvas.animation.tokens import (
    TokenLooks,
    paint_held_back,
    paint_highlight,
    paint_ring,
    paint_tokens,
)
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.canvas.items.faces.base import TokenSpot
from queuewright_studio.canvas.items.faces.tank import InventoryFace
from queuewright_studio.canvas.items.hints import needs_links
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.widgets.drawing import DETAIL_ZOOM, amount, tooltip
from queuewright_studio.widgets.icons import token_colour

_FRAME_MS = 16
_START = Stamp((0, 0, 0), 0.0)


class Animation(QObject):
    """Every token comes from a block's picture. A glide only draws it elsewhere for a moment."""

    changed = Signal()
    ran_ahead = Signal()  # it had to paint a later moment than the one it was last told to show

    def __init__(self, diagram: Diagram, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.diagram = diagram
        self.controller: Controller | None = None
        self.clock: Callable[[], float] = time.monotonic  # in seconds; a film has its own
        self.glides, self.flow = Glides(), Flow()
        self._tiles = Tiles()
        self._shown = _START
        self.highlighted: int | None = None
        self._time = 0.0  # of the frame on show, so that a click hits what is seen
        self._pictures: dict[str, Picture] = {}
        self.looks = TokenLooks(diagram.document.model)
        self.signs: set[str] = set()  # what this run has shown so far, for the legend
        self._suppliers: dict[str, str] = {}  # of each inventory in the run, or ""
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._next_frame)
        diagram.document.changed.connect(self._follow_model)

    def show(self, controller: Controller | None, moves: Sequence[Move], animate: bool) -> None:
        """With `animate`, `moves` are all since the last frame. Without, they are a sample of too
        many to follow, or there are none because the run has jumped.
        """
        self._pictures = {}
        if controller is not self.controller:
            self.controller = controller
            self.signs, self._shown = set(), _START
            self._follow_model()
        before = self._shown
        if controller is None:
            self.highlighted = None
        else:
            self._shown = stamp_of(controller)
        self._pass_time()
        if controller and (animate or moves) and self._shown >= before:
            self.flow.add(moves, not animate, self.diagram.link_between)
        else:
            self.glides, self.flow, moves = Glides(), Flow(), ()
        if self.flow.is_on:
            self.glides = Glides()
            self.signs.add(legend.FLOW)
        else:
            self.glides.add(moves, self._time, self._route)
            self.glides.find_spots(self._spot_in)
        # While a run plays, each of its frames restarts the timer, which so adds none.
        self._end_frame(2 * _FRAME_MS if animate else None)

    def _follow_model(self) -> None:
        self.glides, self.flow = Glides(), Flow()  # their links may have moved
        self._tiles.clear()
        running = self.controller.model.blocks if self.controller else {}
        self.looks = TokenLooks(self.diagram.document.model)
        self._suppliers = {
            name: str(running[name].get("supplier", ""))
            for name in blocks_where(running, lambda one: "supplier" in one.by_name)
        }
        for name, item in self.diagram.blocks.items():
            item.mark(is_live=name in running)

    def _pass_time(self) -> None:
        self._time = self.clock()
        self.glides.drop_finished(self._time)
        self.flow.pass_time(self._time)

    def _next_frame(self) -> None:
        self._pass_time()
        self._end_frame(_FRAME_MS)

    def _end_frame(self, wait: int | None) -> None:
        if wait and (self.glides.by_id or self.flow.strength):
            self._timer.start(wait)
        else:
            self._timer.stop()
        self.changed.emit()

    def _route(self, source: str, target: str) -> Route:
        item = self.diagram.link_between(source, target)
        return item.points if item else ()

    def _spot_in(self, block: str, id: int) -> TokenSpot | None:
        item = self.diagram.blocks.get(self.diagram.groups.shown_as(block))
        spots = self._standing(item) if item and item.is_live else []
        return next((spot for spot in spots if spot.token.id == id), None)

    def picture(self, block: str) -> Picture:
        """Asked of the engine once a frame, and only for the blocks in view."""
        assert self.controller is not None
        face, picture = face_of(self.controller.run.by_name[block].type), self._pictures.get(block)
        picture = picture or face.arranged(self.controller.picture(block, face.most_tokens))
        if block not in self._pictures and stamp_of(self.controller) == self._shown:
            self._pictures[block] = picture
        return picture

    def _standing(self, item: BlockItem) -> list[TokenSpot]:
        return _spots(item, self.picture(item.name), self._shown.now)

    def _live_blocks(self, region: Box) -> list[BlockItem]:
        return [item for item in self.diagram.blocks_in(region) if item.is_live]

    def standing(self, region: Box) -> list[TokenSpot]:
        """The places of the entities in these blocks, including any that still glide there."""
        return [spot for item in self._live_blocks(region) for spot in self._standing(item)]

    def entity_at(self, point: Point, slack: float) -> int | None:
        def gap(spot: TokenSpot) -> float:
            return math.dist((spot.x, spot.y), point) - spot.radius

        spots = self.glides.tokens(self._time)
        for item in self._live_blocks(Box.around([point])):
            spots += self._standing(item) + _in_scene(
                item, item.face.holders(self.picture(item.name))
            )
        # An order from a supplier has a negative id: it is no entity, and cannot be followed.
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
        if self.controller:
            item.face.calendar = self.controller.run.scope.calendar
        lines = item.face.describe(picture)
        if picture.held_back:
            lines.append(f"{picture.held_back:,} held back until there is room")
        return tooltip(item.name, *lines, str(item.table.get("note", ""))) if lines else item.tip()

    def paint(self, painter: QPainter, region: Box, use_tiles: bool = False) -> None:
        """With `use_tiles`, a block is redrawn only if it has changed."""
        if not use_tiles:
            self._tiles.clear()
        if self.controller is not None:
            self._paint_run(painter, region, self.controller, use_tiles)
        if not needs_links(self.diagram):  # until then, a hint has the foot of the canvas
            legend.paint_legend(painter, self.looks, self.signs)

    def _paint_run(
        self, painter: QPainter, region: Box, controller: Controller, use_tiles: bool
    ) -> None:
        blocks = self._live_blocks(region)
        if use_tiles and not self._tiles.can_show(painter, blocks, self._shown):
            self._catch_up(controller)
            self._tiles.renew(painter, blocks, controller)
        elif not use_tiles and any(item.name not in self._pictures for item in blocks):
            self._catch_up(controller)
        self.flow.paint(painter)
        for glide in self.glides.by_id.values():
            colour = token_colour(self.looks.of(glide.token.type).color)
            glide.paint_streak(painter, self._time, colour)
        gliding = self.glides.tokens(self._time)
        if use_tiles:
            self._tiles.paint(painter, blocks, self._paint_block, {one.token.id for one in gliding})
        else:
            for item in blocks:
                self._paint_block(painter, item, self.picture(item.name), self._shown.now)
        for crate in self.crates(region) if _is_detailed(painter) else ():
            self.signs.add(legend.SHIPMENT)
            paint_crate(painter, crate)
        paint_tokens(painter, gliding, self.looks)
        if self.highlighted is not None:
            self._paint_highlight(painter, blocks, gliding, use_tiles)

    def _catch_up(self, controller: Controller) -> None:
        """A run may go on between its frames, and can only be asked about its present."""
        if (stamp := stamp_of(controller)) != self._shown:
            self._shown, self._pictures = stamp, {}
            self.glides.find_spots(self._spot_in)
            self.ran_ahead.emit()

    def _paint_block(
        self, painter: QPainter, item: BlockItem, picture: Picture, now: float
    ) -> list[TokenSpot]:
        painter.translate(item.pos())
        item.paint_crowding(painter, picture)
        if _is_detailed(painter):
            self.signs.update(seat.state for seat in picture.seats)
            item.paint_state(painter, picture, now)
            if picture.held_back:
                self.signs.add(legend.HELD_BACK)
                below_entry = QPointF(-item.face.width / 2 - 6, 34)
                paint_held_back(painter, below_entry, f"+{amount(picture.held_back)}")
        else:
            item.face.paint_from_afar(painter, picture)
        painter.translate(-item.pos())
        if spots := _spots(item, picture, now):
            at_rest = [spot for spot in spots if not self.glides.carries(spot.token.id)]
            paint_tokens(painter, at_rest, self.looks)
        return spots

    def _paint_highlight(
        self, painter: QPainter, blocks: list[BlockItem], gliding: list[TokenSpot], use_tiles: bool
    ) -> None:
        """The followed entity gets a flag, and each unit that it holds a ring."""
        id = self.highlighted
        spots = [spot for spot in gliding if spot.token.id == id]
        for item in blocks:
            picture, now = (
                self._tiles.state_of(item)
                if use_tiles
                else (self.picture(item.name), self._shown.now)
            )
            for unit in _in_scene(item, item.face.holders(picture)):
                if unit.token.id == id:
                    paint_ring(painter, unit)
            if not spots and (not use_tiles or self._tiles.has(item, id)):
                spots = [spot for spot in _spots(item, picture, now) if spot.token.id == id]
        for spot in spots:
            block = self.diagram.block_at((spot.x, spot.y))
            paint_highlight(painter, spot, block.box if block else None)


def _spots(item: BlockItem, picture: Picture, now: float) -> list[TokenSpot]:
    return _in_scene(item, item.face.spots(picture, now))


def _in_scene(item: BlockItem, spots: list[TokenSpot]) -> list[TokenSpot]:
    x, y = item.centre
    return [TokenSpot(token, x + dx, y + dy, size, served) for token, dx, dy, size, served in spots]


def _is_detailed(painter: QPainter) -> bool:
    return painter.worldTransform().m11() >= DETAIL_ZOOM
