"""What the mouse does between a press and its release: one class for each gesture."""

import math
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from queuewright.blocks.registry import DECLARATIONS
from queuewright.geometry import Box, Point, snapped, union
from queuewright.model.diagram.routing import route
from queuewright.model.edits import link_fault
from queuewright.model.links import Link
from queuewright.runtime.declaration import Kind
from queuewright_studio.canvas.editing import drop_target_at
from queuewright_studio.canvas.input import menus
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.hints import paint_drop_hint, paint_entry_names
from queuewright_studio.canvas.items.link_item import LinkItem, ends_of
from queuewright_studio.canvas.items.ports import way_in
from queuewright_studio.canvas.staff_editing import StaffDrop
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, rect_of

_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_TARGET_REACH = 14
_ENTRY_REACH = 22


class Gesture:
    """Begins with a press. It becomes a drag once the mouse has moved a few pixels."""

    cursor = Qt.CursorShape.ArrowCursor
    scrolls_at_edge = True

    def __init__(self, view: CanvasView, event: QMouseEvent) -> None:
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

    def abandon(self) -> None:
        """Drop the gesture without touching its items, which an edit may have removed."""

    def paint(self, painter: QPainter) -> None:
        pass


class Pan(Gesture):
    """A click of the right button, without a drag, opens the menu."""

    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls_at_edge = False

    def drag(self, point: Point) -> None:
        self.view.anchor(self.origin, self.pixel)

    def finish(self) -> None:
        if not self.is_drag and self.button == Qt.MouseButton.RightButton:
            menus.open_at(self.view, self.pixel)


class RubberBand(Gesture):
    def __init__(self, view: CanvasView, event: QMouseEvent) -> None:
        super().__init__(view, event)
        self._kept = self.document.selection if self.is_adding else ()
        self._band = Box.around([self.origin])
        self.diagram.select_links(())
        self.document.select(self._kept)

    def _enclosed(self) -> dict[str, None]:
        band, diagram = self._band, self.diagram
        frames = [
            name for name, frame in diagram.frames.items() if union([band, frame.box]) == band
        ]
        enclosed = [*self._kept, *frames, *(item.name for item in diagram.blocks_in(band))]
        return dict.fromkeys(diagram.groups.outermost(enclosed))

    def drag(self, point: Point) -> None:
        # The document's selection changes only at the end, so that the other panels don't flicker.
        self._band = Box.around([self.origin, point])
        self.diagram.mark_selected(self._enclosed())

    def finish(self) -> None:
        blocks, items = self._enclosed(), self.view.board.within(self._band)
        if items and self.is_drag and not blocks:
            self.document.select_items(items)
        else:
            self.document.select(blocks)

    def cancel(self) -> None:
        self.diagram.mark_selected(self.document.selection)

    def paint(self, painter: QPainter) -> None:
        if self.is_drag:
            accent = theme.current().accent
            edge = pen(accent, 1 / self.view.zoom)
            plate(painter, rect_of(self._band), 2, faded(accent, 0.1), edge)


class PickLink(Gesture):
    def __init__(self, view: CanvasView, event: QMouseEvent, link: Link) -> None:
        super().__init__(view, event)
        self.document.select(())
        kept = self.diagram.selected_links if self.is_adding else set()
        self.diagram.select_links(kept ^ {link})


class MoveBlocks(Gesture):
    """Selects the block under the mouse, and drags the selection from grid point to grid point.

    Dropped on a submodel, the selection joins it. Staff who are dropped on a station or a team
    are given to it, and go back to their places.
    """

    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, view: CanvasView, event: QMouseEvent, block: BlockItem) -> None:
        super().__init__(view, event)
        self._name = block.name
        self._was_selected = block.name in self.document.selection
        if not self._was_selected:
            self.document.select([*(self.document.selection if self.is_adding else ()), block.name])
        self._anchor = self.diagram.places[self.diagram.groups.leaves([block.name])[0]]
        self._shift: Point = (0, 0)
        self._submodels = self.diagram.drop_targets(self.document.selection)
        self._submodel: str | None = None
        self._drop: StaffDrop | None = None

    def drag(self, point: Point) -> None:
        x, y = self._anchor
        to_x, to_y = snapped((x + point[0] - self.origin[0], y + point[1] - self.origin[1]))
        under = drop_target_at(self._submodels, point)
        self._submodel = under if under != drop_target_at(self._submodels, self.origin) else None
        if (to_x - x, to_y - y) != self._shift:
            self._shift = to_x - x, to_y - y
            self.diagram.preview_move(self.document.selection, self._shift)
        # Staff who lie on top of a station already can still be moved off it.
        drop, start = (
            self.view.staff.drop_of(self.document.selection, p) for p in (point, self.origin)
        )
        self._aim(None if drop and start and drop.block == start.block else drop)

    def _aim(self, drop: StaffDrop | None) -> None:
        """The dragged blocks fade, so that the one under them can be read."""
        if bool(drop) != bool(self._drop):
            for name, item in self.diagram.blocks.items():
                item.setOpacity(0.25 if drop and name in self.document.selection else 1)
        self._drop = drop

    def paint(self, painter: QPainter) -> None:
        if self._drop:
            paint_drop_hint(painter, self._drop.box, self._drop.hint, self._drop.is_refused)
        elif self._submodel:
            _highlight(painter, self.diagram.item_for(self._submodel).box)

    def finish(self) -> None:
        if drop := self._drop:
            self.cancel()
            if drop.is_refused:
                self.view.notice.say(drop.hint)
            else:
                self.view.staff.assign(drop.block, self.document.selection)
                self.document.select([drop.block])
        elif self._shift != (0, 0):
            self.view.editor.move(self._shift, self._submodel)
        elif self._was_selected and not self.is_drag:
            others = [name for name in self.document.selection if name != self._name]
            self.document.select(others if self.is_adding else [self._name])

    def cancel(self) -> None:
        self._aim(None)
        self.diagram.preview_move(self.document.selection, (0, 0))

    def abandon(self) -> None:
        self._aim(None)


class DrawLink(Gesture):
    """From a port to anywhere on a block that can take the link, or to one of its entries."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, view: CanvasView, event: QMouseEvent, block: BlockItem, key: str) -> None:
        super().__init__(view, event)
        self._source = block
        owner = block.ports[key].block
        declared = DECLARATIONS[self.document.model.blocks[owner]["type"]].by_name[key]
        carries = "resources" if declared.kind is Kind.AMOUNTS else declared.carries
        self._link = Link(owner, key, None, "", carries=carries)
        self._target: BlockItem | None = None
        self._fault = ""
        self._has_left = False
        self._obstacles = self.diagram.obstacles()
        self._preview = LinkItem(self._link)
        self._preview.set_selected(True)

    def _aim(self, target: BlockItem, point: Point) -> Link:
        link, name = self._link, target.name
        if name in self.diagram.groups.members:
            name = way_in(self.diagram.groups, name, link.source, link.key)
        entries = target.entries.items() if link.carries in ("entities", "orders") else ()
        near = (port for port, place in entries if math.dist(place, point) <= _ENTRY_REACH)
        return replace(link, target=name, port=next(near, ""))

    @property
    def _address(self) -> str:
        return ".".join(filter(None, (self._link.target, self._link.port)))

    def drag(self, point: Point) -> None:
        start = self._source.port_position(self._link.key)
        target = self.diagram.block_at(point) or self.diagram.block_at(point, _TARGET_REACH)
        # A small move on the port must not link the block to itself.
        self._has_left |= math.dist(start, point) > 3 * _TARGET_REACH
        if target is self._source and not self._has_left:
            target = None
        self._fault = ""
        if target:
            link = self._link = self._aim(target, point)
            if fault := link_fault(self.document.model, link.source, link.key, self._address):
                self._fault = f"A link cannot lead to {target.name}: {fault}"
                self.view.viewport().setCursor(Qt.CursorShape.ForbiddenCursor)
                target = None
        self._target = target
        if target:
            self._preview.follow(route(ends_of(self._link, self._source, target), self._obstacles))
        else:
            self._preview.follow((start, point))

    def finish(self) -> None:
        if self._target:
            self.view.editor.connect(self._link.source, self._link.key, self._address)
        elif not self.is_drag:
            self.document.select([self._source.name])
        elif self._fault:
            self.view.notice.say(self._fault)

    def paint(self, painter: QPainter) -> None:
        if self._target:
            _highlight(painter, self._target.box)
        if self.is_drag:
            self._preview.draw(painter)
        if self._target and self._link.carries in ("entities", "orders"):
            paint_entry_names(painter, self._target, self._link.port)


def _highlight(painter: QPainter, box: Box) -> None:
    accent = theme.current().accent
    plate(painter, rect_of(box), 12, faded(accent, 0.1), pen(accent, 2.5))
