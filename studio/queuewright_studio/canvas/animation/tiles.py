"""The states of a large model's blocks while it plays: a pixmap each, renewed when it changes."""

import math
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QPainter, QPixmap, QTransform

from queuewright.control.controller import Controller
from queuewright.geometry import Point
from queuewright.runtime.picture import Picture
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.faces.base import TokenSpot
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import DETAIL_ZOOM

_MARGIN = 30  # round a card, for the mark of entities held back
_UNSEEN = 0.5  # pixels by which a ring or a token may move before its block is redrawn

# Paints a block's state at a time in the scene's coordinates, and gives its tokens.
Draw = Callable[[QPainter, BlockItem, Picture, float], list[TokenSpot]]


class Stamp(NamedTuple):
    """Between two stamps with the same `history`, only the clock has moved."""

    history: tuple[int, int, int]
    now: float


def stamp_of(controller: Controller) -> Stamp:
    timeline = controller.timeline
    return Stamp((controller.events, timeline.revision, timeline.present.applied), controller.now)


@dataclass
class _Tile:
    centre: Point
    picture: Picture
    totals: Picture | None  # the picture without its tokens and seats, if those can be read
    drawn_at: float
    lasts_until: float  # unless something happens
    checked: Stamp
    pixmap: QPixmap | None = None
    corner: QPoint = field(default_factory=QPoint)  # in pixels from the scene's origin
    spots: list[TokenSpot] = field(default_factory=list)
    ids: Set[int] = frozenset()
    gliding: Set[int] = frozenset()  # those of them that were left out


class Tiles:
    def __init__(self) -> None:
        self._tiles: dict[str, _Tile] = {}
        self._view_state: object = None

    def clear(self) -> None:
        self._tiles = {}

    def can_show(self, painter: QPainter, blocks: Sequence[BlockItem], stamp: Stamp) -> bool:
        """Whether they can be painted as they were at `stamp`, without asking the run."""
        return _view_state(painter) == self._view_state and all(
            (tile := self._tiles.get(item.name))
            and (tile.checked, tile.centre) == (stamp, item.centre)
            for item in blocks
        )

    def renew(self, painter: QPainter, blocks: Sequence[BlockItem], controller: Controller) -> None:
        """Bring all of them up to the run's present, and forget any others."""
        if (view_state := _view_state(painter)) != self._view_state:
            self._view_state, self._tiles = view_state, {}
        stamp, zoom = stamp_of(controller), view_state[0]
        self._tiles = {item.name: self._renewed(item, controller, stamp, zoom) for item in blocks}

    def _renewed(self, item: BlockItem, controller: Controller, stamp: Stamp, zoom: float) -> _Tile:
        name, face, now, is_detailed = item.name, item.face, stamp.now, zoom >= DETAIL_ZOOM
        tile = self._tiles.get(name)
        if tile and not (tile.centre == item.centre and tile.drawn_at <= now <= tile.lasts_until):
            tile = None
        # Captions and continuous levels change with the clock alone, but are cheap to ask for.
        totals = controller.picture(name, 0) if is_detailed else None
        if tile and tile.checked.history == stamp.history and tile.totals == totals:
            tile.checked = stamp
            return tile
        picture = face.arranged(controller.picture(name, face.most_tokens))
        if not is_detailed:
            picture = replace(picture, caption="", stock=None, dial=None)
        if tile and tile.picture == picture:
            tile.checked, tile.totals = stamp, totals
            return tile
        lasts = face.time_to_move(picture, is_detailed) * _UNSEEN / zoom
        return _Tile(item.centre, picture, totals, now, now + lasts, stamp)

    def paint(
        self, painter: QPainter, blocks: Sequence[BlockItem], draw: Draw, gliding: Set[int]
    ) -> None:
        """Only after `renew`, or if `can_show`."""
        view, density = painter.worldTransform(), painter.device().devicePixelRatioF()
        painter.save()
        painter.setWorldTransform(QTransform.fromTranslate(round(view.dx()), round(view.dy())))
        for item in blocks:
            tile = self._tiles[item.name]
            if tile.pixmap is None or tile.gliding != gliding & tile.ids:
                tile.pixmap = _drawn(tile, item, draw, view.m11(), density)
                tile.gliding = gliding & tile.ids
            painter.drawPixmap(tile.corner, tile.pixmap)
        painter.restore()

    def has(self, item: BlockItem, id: int | None) -> bool:
        return id in self._tiles[item.name].ids

    def state_of(self, item: BlockItem) -> tuple[Picture, float]:
        """What its tile shows, and at which time."""
        tile = self._tiles[item.name]
        return tile.picture, tile.drawn_at


def _view_state(painter: QPainter) -> tuple[float, float, str]:
    zoom, density = painter.worldTransform().m11(), painter.device().devicePixelRatioF()
    return zoom, density, theme.current().name


def _drawn(tile: _Tile, item: BlockItem, draw: Draw, zoom: float, density: float) -> QPixmap:
    left, top, right, bottom = (math.floor(edge * zoom) for edge in item.box.grown(_MARGIN))
    pixmap = QPixmap(QSize(right - left + 2, bottom - top + 2) * density)
    pixmap.setDevicePixelRatio(density)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setWorldTransform(QTransform(zoom, 0, 0, zoom, -left, -top))
        tile.spots = draw(painter, item, tile.picture, tile.drawn_at)
    tile.corner, tile.ids = QPoint(left, top), {spot.token.id for spot in tile.spots}
    return pixmap
