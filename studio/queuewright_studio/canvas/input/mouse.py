"""The mouse on the canvas: gestures, hovering, tooltips and drops."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragMoveEvent,
    QDropEvent,
    QHelpEvent,
    QMouseEvent,
    QPainter,
)
from PySide6.QtWidgets import QToolTip

from queuewright.geometry import Point, snapped
from queuewright_studio.canvas.board.pictures import is_picture
from queuewright_studio.canvas.input import board_gestures, gestures
from queuewright_studio.canvas.input.hit_test import Hit
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.hints import (
    paint_drop_hint,
    paint_drop_preview,
    paint_entry_names,
    paint_port_names,
)
from queuewright_studio.canvas.palette import dragged_type
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.widgets.drawing import DETAIL_ZOOM
from queuewright_studio.widgets.file_drops import accept_copy, dragged_file


class MouseInput(QObject):
    """Filters the viewport's events, and holds the gesture that is under way."""

    def __init__(self, view: CanvasView) -> None:
        super().__init__(view)
        self._view, self._document = view, view.document
        self._gesture: gestures.Gesture | None = None
        self._hovered: BlockItem | None = None
        self._drop_preview: tuple[str, Point] | None = None  # of a block dragged from the palette
        self._edge_timer = QTimer(self, interval=30)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        view.viewport().setMouseTracking(True)
        view.viewport().installEventFilter(self)
        view.paint_feedback = self._paint
        view.read_only_changed.connect(self._abandon_gesture)
        view.read_only_changed.connect(self._set_hovered)
        # An edit redraws the diagram, so the items that a gesture holds may be gone.
        view.document.changed.connect(self._abandon_gesture)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        match event, event.type():
            case QMouseEvent() as mouse, QEvent.Type.MouseButtonPress:
                self._press(mouse)
            case QMouseEvent() as mouse, QEvent.Type.MouseMove:
                self._move(mouse)
            case QMouseEvent() as mouse, QEvent.Type.MouseButtonRelease:
                self._release(mouse)
            case QMouseEvent() as mouse, QEvent.Type.MouseButtonDblClick:
                self._double_click(mouse)
            case QDragMoveEvent() as drag, _:  # entering too
                self._drag_over(drag)
            case QDropEvent() as drop, _:
                self._drop(drop)
            case _, QEvent.Type.DragLeave:
                self._drop_preview = None
                self._view.viewport().update()
            case QHelpEvent() as help, QEvent.Type.ToolTip:
                tip = self._hit(QPointF(help.pos())).tip()
                QToolTip.showText(help.globalPos(), tip, self._view.viewport())
            case QContextMenuEvent() as menu, _:
                # The right button's menu opens on release instead, since a drag with it pans.
                return menu.reason() == QContextMenuEvent.Reason.Mouse
            case _, QEvent.Type.Leave:
                self._set_hovered()
                return False
            case _:
                return False
        return True

    def _hit(self, pixel: QPointF) -> Hit:
        return Hit(self._view, self._view.to_scene(pixel))

    def _paint(self, painter: QPainter) -> bool:
        if self._gesture:
            self._gesture.paint(painter)
        if not (self._gesture and self._gesture.is_drag):
            names = self._document.selection
            selected = self._view.diagram.blocks.get(names[0]) if len(names) == 1 else None
            for block in {selected, self._hovered}:
                if block and block.scene() and self._view.zoom >= DETAIL_ZOOM:
                    paint_port_names(painter, block)
                    paint_entry_names(painter, block)
        if self._drop_preview:
            type, point = self._drop_preview
            if drop := self._view.staff.drop_of_new(type, point):
                paint_drop_hint(painter, drop.box, drop.hint, drop.is_refused)
            else:
                paint_drop_preview(painter, type, snapped(point))
        return self._drop_preview is not None

    # Gestures

    def _press(self, event: QMouseEvent) -> None:
        if self._gesture is None:
            self._view.name_field.accept()
            self._gesture = self._start_gesture(event)

    def _start_gesture(self, event: QMouseEvent) -> gestures.Gesture | None:
        view, hit = self._view, self._hit(event.position())
        is_left = event.button() == Qt.MouseButton.LeftButton
        if is_left and hit.corner:
            return board_gestures.Resize(view, event, hit.corner)
        if is_left and hit.slider:
            return board_gestures.Slide(view, event, hit.slider)
        if not is_left or view.is_read_only:
            return gestures.Pan(view, event)
        if hit.entity is not None:
            view.highlight_entity(hit.entity)
            view.entity_clicked.emit(hit.entity)
            return None
        if hit.port:
            return gestures.DrawLink(view, event, *hit.port)
        if hit.fold_button:
            view.groups.fold_or_unfold([hit.fold_button])
            return None
        if hit.block:
            return gestures.MoveBlocks(view, event, hit.block)
        if hit.link:
            return gestures.PickLink(view, event, hit.link.link)
        if hit.board_item:
            return board_gestures.press_on(view, event, hit.board_item)
        return gestures.RubberBand(view, event)

    def _move(self, event: QMouseEvent) -> None:
        if self._gesture is None:
            self._hover(self._hit(event.position()))
            return
        self._gesture.move(event.position())
        if self._gesture.scrolls_at_edge and not self._edge_timer.isActive():
            self._edge_timer.start()
        self._view.viewport().update()

    def _release(self, event: QMouseEvent) -> None:
        gesture = self._gesture
        if gesture and event.button() == gesture.button:
            gesture.move(event.position())
            self._end_gesture()
            gesture.finish()

    def _double_click(self, event: QMouseEvent) -> None:
        hit = self._hit(event.position())
        if hit.fold_button:
            return
        block = None if self._view.is_read_only else hit.block
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        if block and is_plain and hit.entity is None and not hit.port:
            self._document.select([block.name])
            self._view.rename_selection()
        else:
            self._press(event)

    def cancel_gesture(self) -> bool:
        """Put back what is being dragged. False if nothing is."""
        if gesture := self._gesture:
            gesture.cancel()
            self._end_gesture()
        return gesture is not None

    def _abandon_gesture(self) -> None:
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

    # Hovering

    def _hover(self, hit: Hit) -> None:
        if not self._view.is_read_only:
            block = hit.port[0] if hit.port else hit.block
            self._set_hovered(block if hit.entity is None else None)
        if cursor := hit.cursor():
            self._view.viewport().setCursor(cursor)
        else:
            self._view.viewport().unsetCursor()

    def _set_hovered(self, block: BlockItem | None = None) -> None:
        if self._hovered and self._hovered is not block:
            self._hovered.mark(is_hovered=False)
        if block is not self._hovered:
            self._view.viewport().update()
        self._hovered = block
        if block:
            block.mark(is_hovered=True)

    # Dropping from the palette or the desktop

    def _drag_over(self, event: QDragMoveEvent) -> None:
        block_type, point = dragged_type(event.mimeData()), self._view.to_scene(event.position())
        event.setAccepted(block_type is not None)
        if dragged_file(event.mimeData()):
            self._set_hovered(self._view.diagram.block_at(point, 8))
            accept_copy(event)
        if block_type:
            self._drop_preview = block_type, point
            self._view.viewport().update()

    def _drop(self, event: QDropEvent) -> None:
        view, point = self._view, self._view.to_scene(event.position())
        self._drop_preview = None
        if block_type := dragged_type(event.mimeData()):
            if drop := view.staff.drop_of_new(block_type, point):
                view.staff.assign_new(drop.block, block_type)
                view.show_selection()
            else:
                view.editor.add(block_type, point)
            view.setFocus()
            event.acceptProposedAction()
        elif file := dragged_file(event.mimeData()):
            block = view.diagram.block_at(point, 8)
            accept_copy(event)
            if is_picture(file):
                view.board_editor.add_picture(file, view.visible_box(), point)
            else:
                view.file_dropped.emit(block.name if block else "", file)
