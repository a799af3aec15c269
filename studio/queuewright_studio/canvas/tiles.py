"""The states of a large model's blocks while it plays: a pixmap each, renewed as time allows."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from time import perf_counter

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QPainter, QPixmap, QTransform

from queuewright.model.diagram.geometry import Point
from queuewright_studio import theme
from queuewright_studio.canvas.block_item import BlockItem

_LEAST_ALLOWANCE = 0.004  # seconds of drawing in a frame
_SHARE = 0.08  # of the time since the last frame, if that is more
_HEAD_START = 30  # frames, for a block that an entity has entered or left
_MARGIN = 30  # round a card, for the mark of entities held back

# Paints a block's state in the scene's coordinates, and gives the entities that it drew pale.
Draw = Callable[[QPainter, BlockItem], set[int]]


@dataclass
class _Tile:
    pixmap: QPixmap
    corner: QPoint  # in pixels from the scene's origin
    centre: Point
    frame: int
    pale: set[int]
    is_touched: bool = False


class Tiles:
    """Those that entities have moved through are renewed first, and the others take turns."""

    def __init__(self) -> None:
        self._tiles: dict[str, _Tile] = {}
        self._setting: object = None
        self._frame = 0
        self._painted = 0.0

    def clear(self) -> None:
        self._tiles = {}

    def touch(self, names: Iterable[str]) -> None:
        for name in names:
            if tile := self._tiles.get(name):
                tile.is_touched = True

    def paint(
        self, painter: QPainter, blocks: Sequence[BlockItem], draw: Draw, gliding: Collection[int]
    ) -> None:
        view, density = painter.worldTransform(), painter.device().devicePixelRatioF()
        setting = view.m11(), density, theme.current().name
        if setting != self._setting:
            self._setting, self._tiles = setting, {}
        self._frame += 1
        started = perf_counter()
        deadline = started + max(_LEAST_ALLOWANCE, _SHARE * (started - self._painted))

        def turn(item: BlockItem) -> float:
            if (tile := self._tiles.get(item.name)) is None:
                return -math.inf
            is_urgent = tile.is_touched or any(id not in gliding for id in tile.pale)
            return tile.frame - _HEAD_START * is_urgent

        # One that has left the view would be out of date when it came back.
        tiles = self._tiles = {
            item.name: tile
            for item in blocks
            if (tile := self._tiles.get(item.name)) and tile.centre == item.centre
        }
        for item in sorted(blocks, key=turn):
            is_new = item.name not in tiles
            tiles[item.name] = self._drawn(item, draw, view.m11(), density)
            if not is_new and perf_counter() > deadline:
                break
        painter.save()
        painter.setWorldTransform(QTransform.fromTranslate(round(view.dx()), round(view.dy())))
        for tile in tiles.values():
            painter.drawPixmap(tile.corner, tile.pixmap)
        painter.restore()
        self._painted = perf_counter()

    def _drawn(self, item: BlockItem, draw: Draw, zoom: float, density: float) -> _Tile:
        box = item.box.grown(_MARGIN)
        left, top, right, bottom = (math.floor(edge * zoom) for edge in box)
        pixmap = QPixmap(QSize(right - left + 2, bottom - top + 2) * density)
        pixmap.setDevicePixelRatio(density)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setWorldTransform(QTransform(zoom, 0, 0, zoom, -left, -top))
            pale = draw(painter, item)
        return _Tile(pixmap, QPoint(left, top), item.centre, self._frame, pale)
