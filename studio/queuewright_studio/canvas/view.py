"""The canvas widget. It shows the diagram, the board and a run, and has the editing commands."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPointF, QRect, QRectF, Signal
from PySide6.QtGui import (
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import QWidget

from queuewright.control.controller import Controller
from queuewright.errors import ModelError, Problem
from queuewright.geometry import GRID, Point, union
from queuewright.runtime.picture import Move
from queuewright_studio.canvas.accessibility import Announcer
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.animation.breakpoint_marks import BreakpointMarks
from queuewright_studio.canvas.animation.camera import Camera
from queuewright_studio.canvas.animation.layer import Animation
from queuewright_studio.canvas.backdrop import Backdrop
from queuewright_studio.canvas.board.editing import BoardEditor, choose_picture
from queuewright_studio.canvas.board.layer import Board
from queuewright_studio.canvas.board.tuning import Tuner
from queuewright_studio.canvas.editing import DiagramEditor
from queuewright_studio.canvas.group_editing import GroupEditor
from queuewright_studio.canvas.items.hints import paint_hint
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.canvas.overlays import NameField, Toast
from queuewright_studio.canvas.staff_editing import StaffEditor
from queuewright_studio.canvas.surface import Surface
from queuewright_studio.core.document import Document
from queuewright_studio.widgets.drawing import box_of, rect_of

_FEW_BLOCKS = 30  # up to which every frame is drawn afresh


class CanvasView(Surface):
    entity_clicked = Signal(int)
    read_only_changed = Signal()
    menu_opening = Signal(object)  # the context menu of what has just been chosen, to add to
    saving_wanted = Signal()  # of the selected submodel, as a building block
    insertion_wanted = Signal()
    skills_wanted = Signal()
    form_wanted = Signal()  # the keyboard is to go to the form of the selection
    file_dropped = Signal(str, object)  # the block under it, if any, and its Path

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.diagram = Diagram(document, self)
        self.editor = DiagramEditor(self.diagram)
        self.groups = GroupEditor(self.editor)
        self.animation = Animation(self.diagram, self)
        self.board = Board(self.diagram, self)
        self.board_editor = BoardEditor(self.board)
        self.tuner = Tuner(self.board)
        self.backdrop = Backdrop(self, self.board)
        self.camera = Camera(self, self.animation)
        self.breakpoint_marks = BreakpointMarks(self.animation)
        self.notice = Toast(self)
        self.staff = StaffEditor(self.editor, self.notice.say)
        self.name_field = NameField(self, self.notice)
        self.announcer = Announcer(self, self.board)
        # Draws what the mouse is doing, and says whether that takes the place of the hint.
        self.paint_feedback: Callable[[QPainter], bool] = lambda painter: False
        self._stays_fitted = False
        self.setScene(self.diagram)
        self.setAcceptDrops(True)
        self.setAccessibleName("Canvas")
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
        self.read_only_changed.emit()
        self.setAcceptDrops(not is_read_only)
        self.diagram.set_read_only(is_read_only)
        self.board.show_warnings()

    @property
    def selection_editor(self) -> DiagramEditor | BoardEditor:
        return self.board_editor if self.document.selected_items else self.editor

    def cut(self) -> None:
        if not self.is_read_only:
            self.selection_editor.cut()

    def copy(self) -> None:
        self.selection_editor.copy()

    def paste(self, centre: Point | None = None) -> None:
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
            self.selection_editor.duplicate(self.visible_box())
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
            self.selection_editor.delete()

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
            self.anchor((0, 0), QPointF(6 * GRID, 6 * GRID), 1)
        self._stays_fitted = True

    def show_run(self, controller: Controller | None, moves: list[Move], animate: bool) -> None:
        """Show the state of a run, or none. See `Animation.show` for the rest."""
        self.board.show_run(controller)
        self.animation.show(controller, moves, animate)

    def highlight_entity(self, id: int | None) -> None:
        self.animation.highlighted = id
        self.viewport().update()

    # Following the document

    def _follow_model(self) -> None:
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
        elif selected := self.board.selected():
            self.bring_into_view(union(item.box for item in selected))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._stays_fitted:
            self.fit_to_view()

    @property
    def _uses_cache(self) -> bool:
        is_large = len(self.diagram.blocks) > _FEW_BLOCKS
        return is_large and self.board.is_playing

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._uses_cache:
            self.backdrop.forget()
        elif self.backdrop.is_steady():
            with QPainter(self.viewport()) as painter:
                painter.setRenderHints(self.renderHints())
                self.backdrop.paint(painter)
                self.drawForeground(painter, rect_of(self.visible_box()))
            return
        super().paintEvent(event)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        region = box_of(QRectF(rect))
        self.animation.paint(painter, region, self._uses_cache)
        self.breakpoint_marks.paint(painter, region)
        self.board.painted(region)
        if not self.is_read_only:
            self.board.paint_selection(painter)
            if not self.paint_feedback(painter):
                paint_hint(painter, QRectF(self.viewport().rect()), self.diagram)
        elif self.hasFocus():  # the slider that the keys would move
            self.board.paint_selection(painter)
