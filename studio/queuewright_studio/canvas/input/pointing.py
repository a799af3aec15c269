"""What lies under the mouse, and what a press there begins."""

import math
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent

from queuewright.model.diagram.geometry import Point
from queuewright_studio.canvas.board.items import BoardItem, SliderItem
from queuewright_studio.canvas.board.layer import Corner
from queuewright_studio.canvas.input import board_gestures, gestures
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.link_item import LinkItem
from queuewright_studio.widgets.drawing import tooltip

if TYPE_CHECKING:
    from queuewright_studio.canvas.view import CanvasView


class Pointer:
    """A read-only canvas has no ports, buttons or handles to find."""

    def __init__(self, view: "CanvasView") -> None:
        self._view = view
        self._diagram = view.diagram

    def block(self, point: Point) -> BlockItem | None:
        """A block, or else a frame, unless a link crosses it just there."""
        block = self._diagram.block_at(point)
        return block or (None if self.link(point) else self._diagram.frame_at(point))

    def fold_button(self, point: Point) -> str | None:
        item = None if self._diagram.is_read_only else self.block(point)
        if item and (button := item.fold_button):
            centre = item.centre[0] + button[0], item.centre[1] + button[1]
            return item.name if math.dist(centre, point) <= 13 else None
        return None

    def port(self, point: Point) -> tuple[BlockItem, str] | None:
        reach = min(24, max(13, 11 / self._view.zoom))
        return None if self._diagram.is_read_only else self._diagram.port_at(point, reach)

    def link(self, point: Point) -> LinkItem | None:
        return self._diagram.link_at(point, 7 / self._view.zoom)

    def entity(self, point: Point) -> int | None:
        return self._view.animation.entity_at(point, 3)

    def board_item(self, point: Point) -> BoardItem | None:
        item = self._view.board.item_at(point)
        return None if item is None or self.block(point) or self.link(point) else item

    def slider(self, point: Point) -> SliderItem | None:
        return self._view.board.slider_at(point) if self.board_item(point) else None

    def corner(self, point: Point) -> Corner | None:
        reach = 8 / self._view.zoom
        return None if self._diagram.is_read_only else self._view.board.corner_at(point, reach)

    def press(self, event: QMouseEvent) -> gestures.Gesture | None:
        view = self._view
        point, is_left = (
            view.to_scene(event.position()),
            event.button() == Qt.MouseButton.LeftButton,
        )
        if is_left and (corner := self.corner(point)):
            return board_gestures.Resize(view, event, corner)
        if is_left and (slider := self.slider(point)):
            return board_gestures.Slide(view, event, slider)
        if not is_left or self._diagram.is_read_only:
            return gestures.Pan(view, event)
        if (entity := self.entity(point)) is not None:
            view.highlight_entity(entity)
            view.entity_clicked.emit(entity)
            return None
        if port := self.port(point):
            return gestures.DrawLink(view, event, *port)
        if group := self.fold_button(point):
            view.groups.fold_or_unfold([group])
            return None
        if block := self.block(point):
            return gestures.MoveBlocks(view, event, block)
        if link := self.link(point):
            return gestures.PickLink(view, event, link.link)
        if item := view.board.item_at(point):
            return board_gestures.press_on(view, event, item)
        return gestures.RubberBand(view, event)

    def cursor(self, point: Point) -> Qt.CursorShape | None:
        if corner := self.corner(point):
            return board_gestures.resize_cursor(corner)
        is_on_token = not self._diagram.is_read_only and self.entity(point) is not None
        if is_on_token or self.fold_button(point) or self.slider(point):
            return Qt.CursorShape.PointingHandCursor
        return Qt.CursorShape.CrossCursor if self.port(point) else None

    def tip(self, point: Point) -> str:
        if port := self.port(point):
            key = port[0].declaration.by_name.get(port[1]) if port[0].declaration else None
            heading, help = (key.label, key.help) if key else ("Next block", "")
            return tooltip(heading, help, "Drag to a block to link.")
        if group := self.fold_button(point):
            return tooltip("Unfold" if self._diagram.groups.is_folded(group) else "Fold")
        if block := self._diagram.block_at(point, 8):
            return self._view.animation.tip(block)
        if item := self.link(point):
            link = item.link
            return tooltip(f"{link.source} → {link.target}", link.label, item.style.meaning)
        behind = self._diagram.frame_at(point) or self._view.board.item_at(point)
        return behind.tip() if behind else ""
