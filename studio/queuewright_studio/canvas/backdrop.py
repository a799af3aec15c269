"""What does not change while a large model plays, cached as pixmaps that a frame copies."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem

from queuewright_studio.canvas.board.items import BoardItem, PictureItem, TextItem
from queuewright_studio.canvas.board.layer import Board
from queuewright_studio.canvas.surface import Surface
from queuewright_studio.widgets.drawing import rect_of


class Backdrop(QObject):
    """The background and the diagram are a layer each, with the board's live items between."""

    def __init__(self, surface: Surface, board: Board) -> None:
        super().__init__(surface)
        self._surface, self._board = surface, board
        self._view_state: object = None
        self._layers: tuple[QPixmap, QPixmap] | None = None
        self._dirty = QRectF()
        self._is_listening = False

    def forget(self) -> None:
        self._view_state = self._layers = None
        if self._is_listening:  # a scene with a listener is slower to edit
            self._is_listening = False
            self._board.diagram.changed.disconnect(self._invalidate)

    def is_steady(self) -> bool:
        """Whether the view is as at the last call. During a pan, new layers would be wasted."""
        surface = self._surface
        view_state = surface.viewportTransform(), surface.size(), surface.devicePixelRatioF()
        if view_state == self._view_state:
            return True
        self._view_state, self._layers = view_state, None
        return False

    def paint(self, painter: QPainter) -> None:
        """Leaves the painter in the scene's coordinates."""
        surface = self._surface
        region = rect_of(surface.visible_box())
        if not self._is_listening:
            self._is_listening = True
            self._board.diagram.changed.connect(self._invalidate)
        if self._layers is None:
            self._layers, self._dirty = (self._blank(), self._blank()), region
        if self._dirty.intersects(region):
            self._repaint(self._layers, self._dirty & region)
        self._dirty = QRectF()
        painter.drawPixmap(0, 0, self._layers[0])
        for item in self._board.items.values():
            if not _is_static(item) and item.sceneBoundingRect().intersects(region):
                self._draw(painter, item)
        painter.drawPixmap(0, 0, self._layers[1])
        painter.setTransform(surface.viewportTransform())

    def _invalidate(self, rects: Sequence[QRectF]) -> None:
        for rect in rects:
            self._dirty |= rect

    def _blank(self) -> QPixmap:
        density = self._surface.devicePixelRatioF()
        layer = QPixmap(self._surface.viewport().size() * density)
        layer.setDevicePixelRatio(density)
        layer.fill(Qt.GlobalColor.transparent)
        return layer

    def _repaint(self, layers: tuple[QPixmap, QPixmap], region: QRectF) -> None:
        surface, view = self._surface, self._surface.viewportTransform()
        pixels = view.mapRect(region).toAlignedRect().adjusted(-2, -2, 2, 2)
        region = view.inverted()[0].mapRect(QRectF(pixels))
        with QPainter(layers[0]) as background, QPainter(layers[1]) as diagram:
            for painter in (background, diagram):
                painter.setClipRect(pixels)
                painter.setRenderHints(surface.renderHints())
            diagram.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
            diagram.fillRect(pixels, Qt.GlobalColor.transparent)
            diagram.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            background.setTransform(view)
            surface.drawBackground(background, region)
            touching = Qt.ItemSelectionMode.IntersectsItemBoundingRect
            for item in self._board.diagram.items(region, touching, Qt.SortOrder.AscendingOrder):
                if not isinstance(item, BoardItem):
                    self._draw(diagram, item)
                elif _is_static(item):
                    self._draw(background, item)

    def _draw(self, painter: QPainter, item: QGraphicsItem) -> None:
        painter.save()
        painter.setTransform(item.deviceTransform(self._surface.viewportTransform()))
        item.paint(painter, QStyleOptionGraphicsItem(), self._surface.viewport())
        painter.restore()


def _is_static(item: BoardItem) -> bool:
    return isinstance(item, PictureItem | TextItem)
