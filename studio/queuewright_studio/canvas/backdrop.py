"""What stands still while a large model plays, kept as pixmaps so that a frame only copies it."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem

from queuewright_studio.canvas.board.items import BoardItem, PictureItem, TextItem
from queuewright_studio.canvas.board.layer import Board
from queuewright_studio.canvas.surface import Surface
from queuewright_studio.widgets.drawing import rect_of


class Backdrop(QObject):
    """The paper and the diagram are a sheet each, as the board's live items lie between them."""

    def __init__(self, surface: Surface, board: Board) -> None:
        super().__init__(surface)
        self._surface, self._board = surface, board
        self._setting: object = None
        self._sheets: tuple[QPixmap, QPixmap] | None = None
        self._spoilt = QRectF()
        self._is_listening = False

    def forget(self) -> None:
        self._setting = self._sheets = None
        if self._is_listening:  # a scene with a listener is slower to edit
            self._is_listening = False
            self._board.diagram.changed.disconnect(self._spoil)

    def is_steady(self) -> bool:
        """Whether the view is as at the last call. In mid-pan, new sheets would be wasted."""
        surface = self._surface
        setting = surface.viewportTransform(), surface.size(), surface.devicePixelRatioF()
        if setting == self._setting:
            return True
        self._setting, self._sheets = setting, None
        return False

    def paint(self, painter: QPainter) -> None:
        """Leaves the painter in the scene's coordinates."""
        surface = self._surface
        region = rect_of(surface.visible_box())
        if not self._is_listening:
            self._is_listening = True
            self._board.diagram.changed.connect(self._spoil)
        if self._sheets is None:
            self._sheets, self._spoilt = (self._blank(), self._blank()), region
        if self._spoilt.intersects(region):
            self._mend(self._sheets, self._spoilt & region)
        self._spoilt = QRectF()
        painter.drawPixmap(0, 0, self._sheets[0])
        for item in self._board.items.values():
            if not _is_still(item) and item.sceneBoundingRect().intersects(region):
                self._draw(painter, item)
        painter.drawPixmap(0, 0, self._sheets[1])
        painter.setTransform(surface.viewportTransform())

    def _spoil(self, rects: Sequence[QRectF]) -> None:
        for rect in rects:
            self._spoilt |= rect

    def _blank(self) -> QPixmap:
        density = self._surface.devicePixelRatioF()
        sheet = QPixmap(self._surface.viewport().size() * density)
        sheet.setDevicePixelRatio(density)
        sheet.fill(Qt.GlobalColor.transparent)
        return sheet

    def _mend(self, sheets: tuple[QPixmap, QPixmap], region: QRectF) -> None:
        surface, view = self._surface, self._surface.viewportTransform()
        pixels = view.mapRect(region).toAlignedRect().adjusted(-2, -2, 2, 2)
        region = view.inverted()[0].mapRect(QRectF(pixels))
        with QPainter(sheets[0]) as paper, QPainter(sheets[1]) as diagram:
            for painter in (paper, diagram):
                painter.setClipRect(pixels)
                painter.setRenderHints(surface.renderHints())
            diagram.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
            diagram.fillRect(pixels, Qt.GlobalColor.transparent)
            diagram.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceOver)
            paper.setTransform(view)
            surface.drawBackground(paper, region)
            touching = Qt.ItemSelectionMode.IntersectsItemBoundingRect
            for item in self._board.diagram.items(region, touching, Qt.SortOrder.AscendingOrder):
                if not isinstance(item, BoardItem):
                    self._draw(diagram, item)
                elif _is_still(item):
                    self._draw(paper, item)

    def _draw(self, painter: QPainter, item: QGraphicsItem) -> None:
        painter.save()
        painter.setTransform(item.deviceTransform(self._surface.viewportTransform()))
        item.paint(painter, QStyleOptionGraphicsItem(), self._surface.viewport())
        painter.restore()


def _is_still(item: BoardItem) -> bool:
    return isinstance(item, PictureItem | TextItem)
