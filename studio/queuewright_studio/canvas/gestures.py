"""What the mouse does between a press and its release: one class for each gesture."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from queuewright.model.edits import can_connect
from queuewright.model.links import Link
from queuewright_studio import theme
from queuewright_studio.canvas.block_item import BlockItem
from queuewright_studio.canvas.drawing import faded, pen, plate, rect_of
from queuewright_studio.canvas.geometry import Box, Point, snapped
from queuewright_studio.canvas.link_item import LinkItem
from queuewright_studio.canvas.routing import Ends, route

if TYPE_CHECKING:
    from queuewright_studio.canvas.view import CanvasView

_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_TARGET_REACH = 14


class Gesture:
    """Begins with a press. It becomes a drag once the mouse has moved far enough to mean it."""

    cursor = Qt.CursorShape.ArrowCursor
    scrolls_at_edge = True

    def __init__(self, view: "CanvasView", event: QMouseEvent) -> None:
        self.view = view
        self.diagram = view.diagram
        self.document = view.document
        self.button = event.button()
        self.is_adding = bool(event.modifiers() & _ADDING)
        self.is_drag = False
        self.pixel = self._pressed = event.position()
        self.origin = view.to_scene(self.pixel)

    def move(self, pixel: QPointF) -> None:
        if (pixel - self._pressed).manhattanLength() >= QApplication.startDragDistance() / 2:
            self.is_drag = True
        self.pixel = pixel
        if self.is_drag:
            self.view.viewport().setCursor(self.cursor)
            self.drag(self.view.to_scene(pixel))

    def drag(self, point: Point) -> None:
        pass

    def finish(self) -> None:
        pass

    def cancel(self) -> None:
        pass

    def paint(self, painter: QPainter) -> None:
        pass


class Pan(Gesture):
    """A click of the right button, without a drag, opens the menu."""

    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls_at_edge = False

    def drag(self, point: Point) -> None:
        self.view.hold(self.origin, self.pixel)

    def finish(self) -> None:
        if not self.is_drag and self.button == Qt.MouseButton.RightButton:
            self.view.open_menu(self.pixel)


class RubberBand(Gesture):
    def __init__(self, view: "CanvasView", event: QMouseEvent) -> None:
        super().__init__(view, event)
        self._kept = self.document.selection if self.is_adding else ()
        self._band = Box.around([self.origin])
        self.diagram.choose_links(())
        self.document.select(self._kept)

    def _caught(self) -> dict[str, None]:
        return dict.fromkeys([*self._kept, *(i.name for i in self.diagram.blocks_in(self._band))])

    def drag(self, point: Point) -> None:
        # The document hears only at the end, so that the other panels don't flicker.
        self._band = Box.around([self.origin, point])
        caught = self._caught()
        for name, item in self.diagram.blocks.items():
            item.mark(is_chosen=name in caught)

    def finish(self) -> None:
        self.document.select(self._caught())

    def cancel(self) -> None:
        for name, item in self.diagram.blocks.items():
            item.mark(is_chosen=name in self.document.selection)

    def paint(self, painter: QPainter) -> None:
        if self.is_drag:
            accent = theme.current().accent
            edge = pen(accent, 1 / self.view.zoom)
            plate(painter, rect_of(self._band), 2, faded(accent, 0.1), edge)


class PickLink(Gesture):
    def __init__(self, view: "CanvasView", event: QMouseEvent, link: Link) -> None:
        super().__init__(view, event)
        self.document.select(())
        self.diagram.choose_links(self.diagram.chosen_links ^ {link} if self.is_adding else {link})


class MoveBlocks(Gesture):
    """Selects the block under the mouse, and drags the selection from grid point to grid point."""

    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, view: "CanvasView", event: QMouseEvent, block: BlockItem) -> None:
        super().__init__(view, event)
        self._name = block.name
        self._was_chosen = block.name in self.document.selection
        if not self._was_chosen:
            self.document.select([*(self.document.selection if self.is_adding else ()), block.name])
        self._origins = {name: self.diagram.blocks[name].centre for name in self.document.selection}
        self._shift: Point = (0, 0)

    def drag(self, point: Point) -> None:
        x, y = self._origins[self._name]
        to_x, to_y = snapped((x + point[0] - self.origin[0], y + point[1] - self.origin[1]))
        if (to_x - x, to_y - y) != self._shift:
            self._shift = to_x - x, to_y - y
            self.diagram.preview_move(self._origins, self._shift)

    def finish(self) -> None:
        if self._shift != (0, 0):
            self.view.editor.move({n: self.diagram.blocks[n].centre for n in self._origins})
        elif self._was_chosen and not self.is_drag:
            others = [name for name in self.document.selection if name != self._name]
            self.document.select(others if self.is_adding else [self._name])

    def cancel(self) -> None:
        self.diagram.preview_move(self._origins, (0, 0))


class DrawLink(Gesture):
    """From a port to anywhere on a block that entities can enter."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, view: "CanvasView", event: QMouseEvent, block: BlockItem, key: str) -> None:
        super().__init__(view, event)
        self._source = block
        self._key = key
        self._target: BlockItem | None = None
        self._has_left = False
        self._obstacles = self.diagram.obstacles()
        self._preview = LinkItem(Link(block.name, key, None, ""))
        self._preview.choose(True)

    def drag(self, point: Point) -> None:
        start = self._source.port_position(self._key)
        target = self.diagram.block_at(point) or self.diagram.block_at(point, _TARGET_REACH)
        # A slip of the hand on the port must not link the block to itself.
        self._has_left |= math.dist(start, point) > 3 * _TARGET_REACH
        if target is self._source and not self._has_left:
            target = None
        model = self.document.model
        if target and not can_connect(model, self._source.name, self._key, target.name):
            self.view.viewport().setCursor(Qt.CursorShape.ForbiddenCursor)
            target = None
        self._target = target
        if target:
            ends = Ends(start, self._source.ports[self._key].heading, target.entry)
            self._preview.follow(route(ends, self._obstacles))
        else:
            self._preview.follow((start, point))

    def finish(self) -> None:
        if self._target:
            self.view.editor.connect(self._source.name, self._key, self._target.name)
        elif not self.is_drag:
            self.document.select([self._source.name])
        elif self._has_left and (refusing := self.diagram.block_at(self.view.to_scene(self.pixel))):
            self.view.notice.say(f"A link cannot lead to {refusing.name}: nothing can enter it.")

    def paint(self, painter: QPainter) -> None:
        if self._target:
            accent = theme.current().accent
            plate(painter, rect_of(self._target.box), 12, faded(accent, 0.1), pen(accent, 2.5))
        if self.is_drag:
            self._preview.draw(painter)
