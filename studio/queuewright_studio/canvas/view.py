"""The canvas widget. It puts the parts together, and hands commands to the editors."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Signal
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
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from queuewright.control.controller import Controller, Move
from queuewright.errors import ModelError, Problem
from queuewright.model.diagram.geometry import GRID, Point, union
from queuewright_studio.canvas.accessibility import Speech
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.animation.breakpoint_marks import Stops
from queuewright_studio.canvas.animation.camera import Camera
from queuewright_studio.canvas.animation.layer import Animation
from queuewright_studio.canvas.backdrop import Backdrop
from queuewright_studio.canvas.board.editing import BoardEditor, choose_picture
from queuewright_studio.canvas.board.items import PictureItem
from queuewright_studio.canvas.board.layer import Board
from queuewright_studio.canvas.board.tuning import Tuner
from queuewright_studio.canvas.editing import Editor
from queuewright_studio.canvas.group_editing import GroupEditor
from queuewright_studio.canvas.input.keyboard import Keys
from queuewright_studio.canvas.input.menus import context_menu, empty_menu
from queuewright_studio.canvas.input.mouse import Handling
from queuewright_studio.canvas.input.pointing import Pointer
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.canvas.overlays import NameField, Notice
from queuewright_studio.canvas.surface import Surface
from queuewright_studio.core.document import Document
from queuewright_studio.widgets.drawing import box_of, rect_of

_FEW_BLOCKS = 30  # up to which every frame is drawn afresh


class CanvasView(Surface):
    entity_clicked = Signal(int)
    menu_opening = Signal(object)  # the context menu of what has just been chosen, to add to
    saving_wanted = Signal()  # of the selected submodel, as a building block
    insertion_wanted = Signal()
    form_wanted = Signal()  # the keyboard is to go to the form of the selection
    file_dropped = Signal(str, object)  # the block under it, if any, and its Path

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.diagram = Diagram(document, self)
        self.editor = Editor(self.diagram)
        self.groups = GroupEditor(self.editor)
        self.animation = Animation(self.diagram, self)
        self.board = Board(self.diagram, self)
        self.board_editor = BoardEditor(self.board)
        self.tuner = Tuner(self.board)
        self.backdrop = Backdrop(self, self.board)
        self.under = Pointer(self)
        self.camera = Camera(self, self.animation)
        self.stops = Stops(self.animation)
        self.notice = Notice(self)
        self.name_field = NameField(self, self.notice)
        self.speech = Speech(self, self.board)
        self.keys = Keys(self)
        self._handling = Handling(self)
        self._stays_fitted = False
        self.setScene(self.diagram)
        self.setAcceptDrops(True)
        self.setAccessibleName("Canvas")
        self.viewport().setMouseTracking(True)
        self.animation.changed.connect(self.viewport().update)
        self.board.changed.connect(self.viewport().update)
        self.tuner.refused.connect(self.notice.say)
        self.navigated.connect(self._leave_fit)
        document.changed.connect(self._follow_model)
        document.replaced.connect(self.fit_to_view)
        document.revealed.connect(self._reveal)
        self.fit_to_view()

    # Commands

    def add_block(self, type: str) -> None:
        """Add a block at a free place in view, and select it."""
        self.editor.add(type, self.editor.free_place(type, self.visible_box()))
        self.show_selection()

    def add_item(self, type: str, centre: Point | None = None) -> None:
        """Add an item to the board, and select it. A picture's file is asked for."""
        if type != "picture":
            self.board_editor.add(type, self.visible_box(), centre)
        elif file := choose_picture(self, self.document.model):
            self.board_editor.add_picture(file, self.visible_box(), centre)
        self.show_selection()

    @property
    def is_read_only(self) -> bool:
        return self.diagram.is_read_only

    def set_read_only(self, is_read_only: bool) -> None:
        """With no ports, handles, menus or edits. Zooming, panning and sliders still work."""
        self.name_field.accept()
        self._handling.cancel_gesture()
        self._handling.set_hovered(None)
        self.setAcceptDrops(not is_read_only)
        self.diagram.set_read_only(is_read_only)
        self.board.show_warnings()

    @property
    def chosen_editor(self) -> Editor | BoardEditor:
        return self.board_editor if self.document.chosen_items else self.editor

    def cut(self) -> None:
        if not self.is_read_only:
            self.chosen_editor.cut()

    def copy(self) -> None:
        self.chosen_editor.copy()

    def paste(self) -> None:
        self.paste_at(None)

    def paste_at(self, centre: Point | None) -> None:
        if self.is_read_only:
            return
        try:
            if not self.board_editor.paste(self.visible_box(), centre):
                self.editor.paste(self.visible_box(), centre)
        except ModelError as error:
            self.notice.say(f"These blocks cannot be pasted. {error}")
        self.show_selection()

    def duplicate(self) -> None:
        if self.is_read_only:
            return
        try:
            self.chosen_editor.duplicate(self.visible_box())
        except ModelError as error:
            self.notice.say(f"These blocks cannot be duplicated. {error}")
        self.show_selection()

    def attempt(self, edit: Callable[[], object]) -> None:
        """Make an edit, or say why it cannot be made."""
        try:
            edit()
        except ModelError as error:
            self.notice.say(error.problems[0].message)

    def delete_selection(self) -> None:
        if not self.is_read_only:
            self.chosen_editor.delete()

    def select_all(self) -> None:
        self.document.select(self.diagram.groups.outermost(self.document.model.blocks))

    def rename_selection(self) -> None:
        if len(self.document.selection) == 1 and not self.is_read_only:
            self.show_selection()
            item = self.diagram.item_for(self.document.selection[0])
            place = self.mapFromScene(item.name_rect.translated(item.pos())).boundingRect()
            rename = partial(self.editor.rename, item.name)
            self.name_field.open(item.name, place, self.zoom, rename)

    def arrange(self) -> None:
        self.editor.arrange()
        self.fit_to_view()

    def fit_to_view(self) -> None:
        """Show the whole model, and keep to that as the window is resized, until the next edit."""
        if extent := self.diagram.extent():
            self.fit(
                extent, legend.height(self.animation.looks, self.animation.signs, self.width())
            )
        else:
            self.hold((0, 0), QPointF(6 * GRID, 6 * GRID), 1)
        self._stays_fitted = True

    def show_run(self, controller: Controller | None, moves: list[Move], animate: bool) -> None:
        """Show the state of a run, or none. With `animate`, tokens glide for the `moves`."""
        self.board.show_run(controller)
        self.animation.show(controller, moves, animate)

    def highlight_entity(self, id: int | None) -> None:
        self.animation.highlighted = id
        self.viewport().update()

    def follow_entity(self, id: int | None) -> None:
        """Scroll to keep an entity in view as the run goes on, or stop doing so."""
        self.camera.follow(id)

    def open_menu(self, pixel: QPointF) -> None:
        """Select what lies under `pixel`, unless it is selected, and show its menu."""
        if self.is_read_only:
            return
        point = self.to_scene(pixel)
        entity, item = self.under.entity(point), self.under.board_item(point)
        if entity is not None:
            self.entity_clicked.emit(entity)
        elif block := self.under.block(point):
            if not block.is_chosen:
                self.document.select([block.name])
        elif item and item in self.board.chosen():
            pass
        elif item and not isinstance(item, PictureItem):  # which is background until it is clicked
            self.diagram.choose_links(())
            self.document.select_items([item.item.name])
        else:
            self.document.select(())
            link = self.under.link(point)
            if not (link and link.is_chosen):
                self.diagram.choose_links([link.link] if link else [])
        menu = context_menu(self, point) if entity is None else empty_menu(self)
        self.menu_opening.emit(menu)
        menu.popup(self.viewport().mapToGlobal(pixel.toPoint()))

    # Following the document

    def _follow_model(self) -> None:
        # The diagram has been redrawn, so what a gesture holds may be gone.
        self._handling.cancel_gesture()
        self.name_field.give_up()
        self._stays_fitted &= self.is_read_only

    def _leave_fit(self) -> None:
        self._stays_fitted = False
        self.name_field.accept()

    def _reveal(self, problem: Problem) -> None:
        if problem.block in self.document.model.blocks:
            self.bring_into_view(self.diagram.item_for(problem.block).box)
        elif problem.section == "board":
            self.show_selection()

    def show_selection(self) -> None:
        if names := self.document.selection:
            self.bring_into_view(union(self.diagram.item_for(name).box for name in names))
        elif chosen := self.board.chosen():
            self.bring_into_view(union(item.box for item in chosen))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._stays_fitted:
            self.fit_to_view()

    @property
    def _is_hurried(self) -> bool:
        is_large = len(self.diagram.blocks) > _FEW_BLOCKS
        return is_large and self.board.is_hurried

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._is_hurried:
            self.backdrop.forget()
        elif self.backdrop.is_steady():
            with QPainter(self.viewport()) as painter:
                painter.setRenderHints(self.renderHints())
                self.backdrop.paint(painter)
                self.drawForeground(painter, rect_of(self.visible_box()))
            return
        super().paintEvent(event)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        self.animation.paint(painter, box_of(QRectF(rect)), self._is_hurried)
        self.stops.paint(painter, box_of(QRectF(rect)))
        self.board.painted(box_of(QRectF(rect)))
        if not self.is_read_only:
            self.board.paint_selection(painter)
            self._handling.paint(painter)
        elif self.hasFocus():  # the slider that the keys would move
            self.board.paint_selection(painter)

    # The mouse, the keys and drops

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._handling.press(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._handling.move(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._handling.release(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._handling.double_click(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._handling.press_key(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        self._handling.drag_over(event)

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        self._handling.drag_over(event)

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._handling.drag_away()

    def dropEvent(self, event: QDropEvent) -> None:
        self._handling.drop(event)

    def tip_at(self, point: Point) -> str:
        return self.under.tip(point)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            tip = self.tip_at(self.to_scene(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), tip, self.viewport())
            return True
        if event.type() == QEvent.Type.Leave:
            self._handling.set_hovered(None)
        return super().viewportEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # The right button's menu opens on release, from its gesture, since a drag with it pans.
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            self.keys.open_menu()
