"""A view with a dotted grid, which zooms and pans without limit. It knows nothing of models."""

import math

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QInputDevice,
    QKeyEvent,
    QPainter,
    QPolygonF,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QFrame, QGraphicsView, QWidget

from queuewright.geometry import GRID, Box, Point
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import box_of

LEAST_ZOOM, MOST_ZOOM = 0.02, 4.0
_MOST_FITTED_ZOOM = 1.3
_ZOOM_STEP = 1.25
_FIT_MARGIN = 20  # pixels
_LEAST_DOT_GAP = 14  # pixels


class Surface(QGraphicsView):
    navigated = Signal()  # zoomed or panned

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setCacheMode(QGraphicsView.CacheModeFlag.CacheBackground)
        theme.changes.changed.connect(self.resetCachedContent)

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def to_scene(self, pixel: QPointF) -> Point:
        point = self.viewportTransform().inverted()[0].map(pixel)
        return point.x(), point.y()

    def visible_box(self) -> Box:
        return box_of(self.mapToScene(self.viewport().rect()).boundingRect())

    def _middle(self) -> QPointF:
        return QRectF(self.viewport().rect()).center()

    def anchor(self, point: Point, pixel: QPointF, zoom: float | None = None) -> None:
        """Pan, and perhaps zoom, so that `point` of the scene lies under `pixel`."""
        if zoom is not None:
            zoom = min(MOST_ZOOM, max(LEAST_ZOOM, zoom))
            self.setTransform(QTransform.fromScale(zoom, zoom))
        self.horizontalScrollBar().setValue(round(point[0] * self.zoom - pixel.x()))
        self.verticalScrollBar().setValue(round(point[1] * self.zoom - pixel.y()))
        self.navigated.emit()

    def pan(self, pixels: QPointF) -> None:
        self.anchor(self.to_scene(QPointF()), pixels)

    def _zoom_about(self, pixel: QPointF, zoom: float) -> None:
        self.anchor(self.to_scene(pixel), pixel, zoom)

    def zoom_in(self) -> None:
        self._zoom_about(self._middle(), self.zoom * _ZOOM_STEP)

    def zoom_out(self) -> None:
        self._zoom_about(self._middle(), self.zoom / _ZOOM_STEP)

    def zoom_reset(self) -> None:
        self._zoom_about(self._middle(), 1)

    def fit(self, box: Box, foot: int = 0) -> None:
        """`foot` is how many pixels must stay free at the bottom."""
        extra = max(0, foot - _FIT_MARGIN)
        across = (self.viewport().width() - 2 * _FIT_MARGIN) / (box.right - box.left)
        down = (self.viewport().height() - 2 * _FIT_MARGIN - extra) / (box.bottom - box.top)
        middle = self._middle() - QPointF(0, extra / 2)
        self.anchor(box.centre, middle, min(across, down, _MOST_FITTED_ZOOM))

    def bring_into_view(self, box: Box) -> None:
        """Pan as little as it takes."""
        view, box = self.visible_box(), box.grown(GRID)
        dx = max(view.left - box.left, min(0, view.right - box.right))
        dy = max(view.top - box.top, min(0, view.bottom - box.bottom))
        if dx or dy:
            self.pan(QPointF(dx, dy) * self.zoom)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. Two fingers on a touchpad pan, and zoom with Ctrl."""
        turn, keys = event.angleDelta(), event.modifiers()
        is_touchpad = event.deviceType() == QInputDevice.DeviceType.TouchPad
        if keys & Qt.KeyboardModifier.ShiftModifier:
            self.pan(QPointF((turn.x() + turn.y()) / 2, 0))
        elif (is_touchpad or turn.x()) and not keys & Qt.KeyboardModifier.ControlModifier:
            pixels = event.pixelDelta()
            self.pan(QPointF(turn) / 2 if pixels.isNull() else QPointF(pixels))
        else:
            self._zoom_about(event.position(), self.zoom * 1.15 ** (turn.y() / 120))
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # or Qt would scroll, and keep the arrows from the window

    def drawBackground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        colours = theme.current()
        painter.fillRect(QRectF(rect).adjusted(-2, -2, 2, 2), QColor(colours.canvas))
        gap = GRID * 2 ** max(0, math.ceil(math.log2(_LEAST_DOT_GAP / (GRID * self.zoom))))
        xs = range(math.floor(rect.left() / gap) * gap, math.ceil(rect.right()) + gap, gap)
        ys = range(math.floor(rect.top() / gap) * gap, math.ceil(rect.bottom()) + gap, gap)
        dot = painter.pen()
        dot.setColor(QColor(colours.grid))
        dot.setWidth(round(2 * self.devicePixelRatioF()))
        dot.setCosmetic(True)
        painter.setPen(dot)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.drawPoints(QPolygonF([QPointF(x, y) for x in xs for y in ys]))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
