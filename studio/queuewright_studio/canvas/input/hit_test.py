"""What lies at a point of the canvas."""

import math
from functools import cached_property

from PySide6.QtCore import Qt

from queuewright.geometry import Point
from queuewright_studio.canvas.board.items import BoardItem, SliderItem
from queuewright_studio.canvas.board.layer import Corner
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.link_item import LinkItem
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.widgets.drawing import tooltip


def resize_cursor(corner: Corner) -> Qt.CursorShape:
    shapes = Qt.CursorShape
    return shapes.SizeFDiagCursor if corner[0] == corner[1] else shapes.SizeBDiagCursor


class Hit:
    """Each thing is looked for when first asked. A read-only canvas has no ports or handles."""

    def __init__(self, view: CanvasView, point: Point) -> None:
        self._view, self._diagram, self.point = view, view.diagram, point

    @cached_property
    def block(self) -> BlockItem | None:
        """A block, or else a frame, unless a link crosses it just there."""
        block = self._diagram.block_at(self.point)
        return block or (None if self.link else self._diagram.frame_at(self.point))

    @cached_property
    def fold_button(self) -> str | None:
        """The name of the submodel whose button it is."""
        item = None if self._diagram.is_read_only else self.block
        if item and (button := item.fold_button):
            centre = item.centre[0] + button[0], item.centre[1] + button[1]
            return item.name if math.dist(centre, self.point) <= 13 else None
        return None

    @cached_property
    def port(self) -> tuple[BlockItem, str] | None:
        reach = min(24, max(13, 11 / self._view.zoom))
        return None if self._diagram.is_read_only else self._diagram.port_at(self.point, reach)

    @cached_property
    def link(self) -> LinkItem | None:
        return self._diagram.link_at(self.point, 7 / self._view.zoom)

    @cached_property
    def entity(self) -> int | None:
        return self._view.animation.entity_at(self.point, 3)

    @cached_property
    def board_item(self) -> BoardItem | None:
        item = self._view.board.item_at(self.point)
        return None if item is None or self.block or self.link else item

    @cached_property
    def slider(self) -> SliderItem | None:
        item = self.board_item
        return item if isinstance(item, SliderItem) and item.is_hit_at(self.point) else None

    @cached_property
    def corner(self) -> Corner | None:
        reach = 8 / self._view.zoom
        return None if self._diagram.is_read_only else self._view.board.corner_at(self.point, reach)

    def cursor(self) -> Qt.CursorShape | None:
        if self.corner:
            return resize_cursor(self.corner)
        is_on_token = not self._diagram.is_read_only and self.entity is not None
        if is_on_token or self.fold_button or self.slider:
            return Qt.CursorShape.PointingHandCursor
        return Qt.CursorShape.CrossCursor if self.port else None

    def tip(self) -> str:
        if port := self.port:
            key = port[0].declaration.by_name.get(port[1]) if port[0].declaration else None
            heading, help = (key.label, key.help) if key else ("Next block", "")
            return tooltip(heading, help, "Drag to a block to link.")
        if group := self.fold_button:
            return tooltip("Unfold" if self._diagram.groups.is_folded(group) else "Fold")
        if block := self._diagram.block_at(self.point, 8):
            return self._view.animation.tip(block)
        if item := self.link:
            link = item.link
            return tooltip(f"{link.source} → {link.target}", link.label, item.style.meaning)
        behind = self._diagram.frame_at(self.point) or self._view.board.item_at(self.point)
        return behind.tip() if behind else ""
