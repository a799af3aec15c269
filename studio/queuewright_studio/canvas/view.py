"""The canvas widget. It hands the mouse to gestures and commands to the editor."""

from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from queuewright.control.controller import Controller, Move
from queuewright.errors import ModelError, Problem
from queuewright_studio.canvas import gestures
from queuewright_studio.canvas.animation import Animation
from queuewright_studio.canvas.block_item import BlockItem
from queuewright_studio.canvas.drawing import box_of, tooltip
from queuewright_studio.canvas.editing import Editor
from queuewright_studio.canvas.geometry import GRID, Point, snapped, union
from queuewright_studio.canvas.hints import paint_hint, paint_landing
from queuewright_studio.canvas.link_item import LinkItem
from queuewright_studio.canvas.menus import context_menu
from queuewright_studio.canvas.overlays import NameField, Notice
from queuewright_studio.canvas.palette import dragged_type
from queuewright_studio.canvas.scene import Diagram
from queuewright_studio.canvas.surface import Surface
from queuewright_studio.document import Document

_ARROWS: dict[int, Point] = {
    Qt.Key.Key_Left: (-GRID, 0),
    Qt.Key.Key_Right: (GRID, 0),
    Qt.Key.Key_Up: (0, -GRID),
    Qt.Key.Key_Down: (0, GRID),
}


class CanvasView(Surface):
    entity_clicked = Signal(int)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.diagram = Diagram(document, self)
        self.editor = Editor(self.diagram)
        self.animation = Animation(self.diagram, self)
        self.notice = Notice(self)
        self.name_field = NameField(self, self.notice)
        self._gesture: gestures.Gesture | None = None
        self._hovered: BlockItem | None = None
        self._landing: tuple[str, Point] | None = None
        self._stays_fitted = False
        self._edge_timer = QTimer(self, interval=30)
        self.setScene(self.diagram)
        self.setAcceptDrops(True)
        self.setAccessibleName("Canvas")
        self.viewport().setMouseTracking(True)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        self.animation.changed.connect(self.viewport().update)
        self.navigated.connect(self._leave_fit)
        document.changed.connect(self._follow_model)
        document.replaced.connect(self.fit_to_view)
        document.revealed.connect(self._reveal)
        self.fit_to_view()

    # Commands

    def add_block(self, type: str) -> None:
        """Add a block at a free place in view, and select it."""
        self.editor.add(type, self.editor.free_place(type, self.visible_box()))
        self._show_selection()

    def cut(self) -> None:
        self.editor.cut()

    def copy(self) -> None:
        self.editor.copy()

    def paste(self) -> None:
        self.paste_at(None)

    def paste_at(self, centre: Point | None) -> None:
        try:
            self.editor.paste(self.visible_box(), centre)
        except ModelError as error:
            self.notice.say(f"These blocks cannot be pasted. {error}")
        self._show_selection()

    def duplicate(self) -> None:
        try:
            self.editor.duplicate(self.visible_box())
        except ModelError as error:
            self.notice.say(f"These blocks cannot be duplicated. {error}")
        self._show_selection()

    def delete_selection(self) -> None:
        self.editor.delete()

    def select_all(self) -> None:
        self.document.select(self.document.model.blocks)

    def rename_selection(self) -> None:
        if len(self.document.selection) == 1:
            self._show_selection()
            item = self.diagram.blocks[self.document.selection[0]]
            place = self.mapFromScene(item.name_rect.translated(item.pos())).boundingRect()
            rename = partial(self.editor.rename, item.name)
            self.name_field.open(item.name, place, self.zoom, rename)

    def arrange(self) -> None:
        self.editor.arrange()
        self.fit_to_view()

    def fit_to_view(self) -> None:
        """Show the whole model, and keep to that as the window is resized, until the next edit."""
        if extent := self.diagram.extent():
            self.fit(extent)
        else:
            self.hold((0, 0), QPointF(6 * GRID, 6 * GRID), 1)
        self._stays_fitted = True

    def show_run(self, controller: Controller | None, moves: list[Move], animate: bool) -> None:
        """Show the state of a run, or none. With `animate`, tokens glide for the `moves`."""
        self.animation.show(controller, moves, animate)

    def highlight_entity(self, id: int | None) -> None:
        self.animation.highlighted = id
        self.viewport().update()

    def open_menu(self, pixel: QPointF) -> None:
        """Select what lies under `pixel`, unless it is selected, and show its menu."""
        point = self.to_scene(pixel)
        if block := self.diagram.block_at(point):
            if not block.is_chosen:
                self.document.select([block.name])
        else:
            self.document.select(())
            link = self._link_at(point)
            if not (link and link.is_chosen):
                self.diagram.choose_links([link.link] if link else [])
        context_menu(self, point).popup(self.viewport().mapToGlobal(pixel.toPoint()))

    # Following the document

    def _follow_model(self) -> None:
        # The diagram has been redrawn, so what a gesture holds may be gone.
        self._end_gesture()
        self.name_field.give_up()
        self._stays_fitted = False

    def _leave_fit(self) -> None:
        self._stays_fitted = False
        self.name_field.accept()

    def _reveal(self, problem: Problem) -> None:
        if item := self.diagram.blocks.get(problem.block):
            self.bring_into_view(item.box)

    def _show_selection(self) -> None:
        if names := self.document.selection:
            self.bring_into_view(union(self.diagram.blocks[name].box for name in names))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._stays_fitted:
            self.fit_to_view()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        self.animation.paint(painter, box_of(QRectF(rect)))
        if self._gesture:
            self._gesture.paint(painter)
        if self._landing:
            paint_landing(painter, *self._landing)
            return
        painter.save()
        painter.resetTransform()
        area = QRectF(self.viewport().rect())
        paint_hint(painter, area, self.document.model, bool(self.diagram.links))
        painter.restore()

    # The mouse and the keys

    def _port_at(self, point: Point) -> tuple[BlockItem, str] | None:
        return self.diagram.port_at(point, min(24, max(13, 11 / self.zoom)))

    def _link_at(self, point: Point) -> LinkItem | None:
        return self.diagram.link_at(point, 7 / self.zoom)

    def _entity_at(self, point: Point) -> int | None:
        return self.animation.entity_at(point, 3)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._gesture:
            return
        self.name_field.accept()
        point = self.to_scene(event.position())
        if event.button() != Qt.MouseButton.LeftButton:
            self._gesture = gestures.Pan(self, event)
        elif (entity := self._entity_at(point)) is not None:
            self.highlight_entity(entity)
            self.entity_clicked.emit(entity)
        elif port := self._port_at(point):
            self._gesture = gestures.DrawLink(self, event, *port)
        elif block := self.diagram.block_at(point):
            self._gesture = gestures.MoveBlocks(self, event, block)
        elif link := self._link_at(point):
            self._gesture = gestures.PickLink(self, event, link.link)
        else:
            self._gesture = gestures.RubberBand(self, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._gesture is None:
            self._hover(self.to_scene(event.position()))
            return
        self._gesture.move(event.position())
        if self._gesture.scrolls_at_edge and not self._edge_timer.isActive():
            self._edge_timer.start()
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        if gesture and event.button() == gesture.button:
            gesture.move(event.position())
            self._end_gesture()
            gesture.finish()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.to_scene(event.position())
        block = self.diagram.block_at(point)
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if block and is_plain and self._entity_at(point) is None and not self._port_at(point):
            self.document.select([block.name])
            self.rename_selection()
        else:
            self.mousePressEvent(event)

    def _end_gesture(self) -> None:
        self._gesture = None
        self._edge_timer.stop()
        self.viewport().unsetCursor()
        self.viewport().update()

    def _scroll_at_edge(self) -> None:
        """Dragging past the edge of the canvas brings what lies there into view."""
        if self._gesture:
            pixel, size = self._gesture.pixel, self.viewport().size()
            dx = min(max(0, pixel.x()), size.width()) - pixel.x()
            dy = min(max(0, pixel.y()), size.height()) - pixel.y()
            if dx or dy:
                self.pan(QPointF(max(-60, min(60, dx)), max(-60, min(60, dy))) / 2)
                self._gesture.move(pixel)

    def _hover(self, point: Point) -> None:
        port = self._port_at(point)
        self._set_hovered(port[0] if port else self.diagram.block_at(point))
        if self._entity_at(point) is not None:
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        elif port:
            self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        else:
            self.viewport().unsetCursor()

    def _set_hovered(self, block: BlockItem | None) -> None:
        if self._hovered and self._hovered is not block:
            self._hovered.mark(is_hovered=False)
        self._hovered = block
        if block:
            block.mark(is_hovered=True)

    def tip_at(self, point: Point) -> str:
        if (port := self._port_at(point)) and port[0].declaration:
            return tooltip(port[0].declaration.by_name[port[1]].label, "Drag to a block to link.")
        if block := self.diagram.block_at(point, 8):
            return self.animation.tip(block)
        item = self._link_at(point)
        return tooltip(f"{item.link.source} → {item.link.target}", item.link.label) if item else ""

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            tip = self.tip_at(self.to_scene(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), tip, self.viewport())
            return True
        if event.type() == QEvent.Type.Leave:
            self._set_hovered(None)
        return super().viewportEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # The right button's menu opens on release, from its gesture, since a drag with it pans.
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            names = self.document.selection
            centre = self.diagram.blocks[names[0]].centre if names else self.visible_box().centre
            self.open_menu(QPointF(self.mapFromScene(*centre)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self._gesture:
            self._gesture.cancel()
            self._end_gesture()
        elif event.key() == Qt.Key.Key_Escape:
            self.document.select(())
            self.diagram.choose_links(())
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete_selection()
        elif event.key() in _ARROWS and self.document.selection:
            self.editor.nudge(_ARROWS[event.key()])
        elif event.key() in _ARROWS:
            self.pan(QPointF(*_ARROWS[event.key()]) * -3)
        else:
            event.ignore()

    # Dropping from the palette

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self.dragMoveEvent(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        block_type = dragged_type(event.mimeData())
        event.setAccepted(block_type is not None)
        if block_type:
            self._landing = block_type, snapped(self.to_scene(event.position()))
            self.viewport().update()

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._landing = None
        self.viewport().update()

    def dropEvent(self, event: QDropEvent) -> None:
        self._landing = None
        if block_type := dragged_type(event.mimeData()):
            self.editor.add(block_type, self.to_scene(event.position()))
            self.setFocus()
            event.acceptProposedAction()
