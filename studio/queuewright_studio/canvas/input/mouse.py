"""What the mouse, the keys and drops do on the canvas, and what is drawn while they do it."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import (
    QDragMoveEvent,
    QDropEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
)

from queuewright.model.diagram.geometry import Point, snapped
from queuewright_studio.canvas.board.pictures import is_picture
from queuewright_studio.canvas.input import gestures
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.hints import paint_hint, paint_landing
from queuewright_studio.canvas.items.ports import paint_entry_names, paint_port_names
from queuewright_studio.canvas.palette import dragged_type
from queuewright_studio.widgets.drawing import DETAIL_ZOOM
from queuewright_studio.widgets.file_drops import accept_copy, dragged_file

if TYPE_CHECKING:
    from queuewright_studio.canvas.view import CanvasView


class Handling(QObject):
    def __init__(self, view: "CanvasView") -> None:
        super().__init__(view)
        self._view, self._under, self._document = view, view.under, view.document
        self._gesture: gestures.Gesture | None = None
        self._hovered: BlockItem | None = None
        self._landing: tuple[str, Point] | None = None
        self._edge_timer = QTimer(self, interval=30)
        self._edge_timer.timeout.connect(self._scroll_at_edge)

    def paint(self, painter: QPainter) -> None:
        """What is being dragged, pointed at or dropped, or else a hint on what to do next."""
        if self._gesture:
            self._gesture.paint(painter)
        if not (self._gesture and self._gesture.is_drag):
            self._paint_port_names(painter)
        if self._landing:
            paint_landing(painter, *self._landing)
            return
        painter.save()
        painter.resetTransform()
        area = QRectF(self._view.viewport().rect())
        paint_hint(painter, area, self._view.diagram)
        painter.restore()

    def _paint_port_names(self, painter: QPainter) -> None:
        names = self._document.selection
        chosen = self._view.diagram.blocks.get(names[0]) if len(names) == 1 else None
        for block in {chosen, self._hovered}:
            if block and block.scene() and self._view.zoom >= DETAIL_ZOOM:
                paint_port_names(painter, block)
                paint_entry_names(painter, block)

    def press(self, event: QMouseEvent) -> None:
        if self._gesture:
            return
        self._view.name_field.accept()
        self._gesture = self._under.press(event)

    def move(self, event: QMouseEvent) -> None:
        if self._gesture is None:
            self._hover(self._view.to_scene(event.position()))
            return
        self._gesture.move(event.position())
        if self._gesture.scrolls_at_edge and not self._edge_timer.isActive():
            self._edge_timer.start()
        self._view.viewport().update()

    def release(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        if gesture and event.button() == gesture.button:
            gesture.move(event.position())
            self._end_gesture()
            gesture.finish()

    def double_click(self, event: QMouseEvent) -> None:
        point = self._view.to_scene(event.position())
        if self._under.fold_button(point):
            return
        block = None if self._view.is_read_only else self._under.block(point)
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if block and is_plain and self._under.entity(point) is None and not self._under.port(point):
            self._document.select([block.name])
            self._view.rename_selection()
        else:
            self.press(event)

    def cancel_gesture(self) -> None:
        if self._gesture:
            self._gesture.abandon()
        self._end_gesture()

    def _end_gesture(self) -> None:
        self._gesture = None
        self._edge_timer.stop()
        self._view.viewport().unsetCursor()
        self._view.viewport().update()

    def _scroll_at_edge(self) -> None:
        """Dragging past the edge of the canvas brings what lies there into view."""
        if self._gesture:
            pixel, size = self._gesture.pixel, self._view.viewport().size()
            dx = min(max(0, pixel.x()), size.width()) - pixel.x()
            dy = min(max(0, pixel.y()), size.height()) - pixel.y()
            if dx or dy:
                self._view.pan(QPointF(max(-60, min(60, dx)), max(-60, min(60, dy))) / 2)
                self._gesture.move(pixel)

    def _hover(self, point: Point) -> None:
        port = self._under.port(point)
        if not self._view.is_read_only:
            block = port[0] if port else self._under.block(point)
            self.set_hovered(block if self._under.entity(point) is None else None)
        if cursor := self._under.cursor(point):
            self._view.viewport().setCursor(cursor)
        else:
            self._view.viewport().unsetCursor()

    def set_hovered(self, block: BlockItem | None) -> None:
        if self._hovered and self._hovered is not block:
            self._hovered.mark(is_hovered=False)
        if block is not self._hovered:
            self._view.viewport().update()
        self._hovered = block
        if block:
            block.mark(is_hovered=True)

    def press_key(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._gesture:
            self._gesture.cancel()
            self._end_gesture()
        else:
            event.setAccepted(self._view.keys.press(event))

    # Dropping from the palette or the desktop

    def drag_over(self, event: QDragMoveEvent) -> None:
        block_type = dragged_type(event.mimeData())
        event.setAccepted(block_type is not None)
        if dragged_file(event.mimeData()):
            self.set_hovered(self._view.diagram.block_at(self._view.to_scene(event.position()), 8))
            accept_copy(event)
        if block_type:
            self._landing = block_type, snapped(self._view.to_scene(event.position()))
            self._view.viewport().update()

    def drag_away(self) -> None:
        self._landing = None
        self._view.viewport().update()

    def drop(self, event: QDropEvent) -> None:
        self._landing = None
        if block_type := dragged_type(event.mimeData()):
            self._view.editor.add(block_type, self._view.to_scene(event.position()))
            self._view.setFocus()
            event.acceptProposedAction()
        elif file := dragged_file(event.mimeData()):
            point = self._view.to_scene(event.position())
            block = self._view.diagram.block_at(point, 8)
            accept_copy(event)
            if is_picture(file):
                self._view.board_editor.add_picture(file, self._view.visible_box(), point)
            else:
                self._view.file_dropped.emit(block.name if block else "", file)
