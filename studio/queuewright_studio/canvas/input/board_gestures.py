"""The mouse on the board: moving, resizing and sliding."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent

from queuewright.geometry import Box, Point
from queuewright.model.board import MOST_SIZE
from queuewright_studio.canvas.board.items import BoardItem, PictureItem, SliderItem
from queuewright_studio.canvas.board.layer import Corner
from queuewright_studio.canvas.input.gestures import Gesture, RubberBand
from queuewright_studio.canvas.input.hit_test import resize_cursor
from queuewright_studio.canvas.view import CanvasView

DWELL_MS = 350
_FINE_GRID = 10


def press_on(view: CanvasView, event: QMouseEvent, item: BoardItem) -> Gesture:
    if isinstance(item, PictureItem) and item.item.name not in view.document.selected_items:
        return OverPicture(view, event, item)
    return MoveItems(view, event, item)


def _snap(value: float) -> float:
    return round(value / _FINE_GRID) * _FINE_GRID


class OverPicture(RubberBand):
    """A floor plan is background until it is clicked, so a drag over it selects blocks."""

    def __init__(self, view: CanvasView, event: QMouseEvent, picture: PictureItem) -> None:
        kept = view.document.selected_items
        super().__init__(view, event)
        self._clicked = [*(kept if self.is_adding else ()), picture.item.name]

    def finish(self) -> None:
        if self.is_drag:
            super().finish()
        else:
            self.document.select_items(self._clicked)


class MoveItems(Gesture):
    cursor = Qt.CursorShape.ClosedHandCursor

    def __init__(self, view: CanvasView, event: QMouseEvent, item: BoardItem) -> None:
        super().__init__(view, event)
        self._name, selected = item.item.name, self.document.selected_items
        self._was_selected = self._name in selected
        self.diagram.select_links(())
        if not self._was_selected:
            self.document.select_items([*(selected if self.is_adding else ()), self._name])
        self._anchor = item.box.centre
        self._boxes = {one: one.box for one in view.board.selected()}

    def drag(self, point: Point) -> None:
        (x, y), (from_x, from_y) = self._anchor, self.origin
        shift = _snap(x + point[0] - from_x) - x, _snap(y + point[1] - from_y) - y
        for one, box in self._boxes.items():
            one.place(box.moved(shift))

    def finish(self) -> None:
        if self.is_drag:
            self.view.board_editor.place("Move", {one.item.name: one.box for one in self._boxes})
        elif self._was_selected:
            others = [name for name in self.document.selected_items if name != self._name]
            self.document.select_items(others if self.is_adding else [self._name])

    def cancel(self) -> None:
        self.view.board.place_all()


class Resize(Gesture):
    """The opposite corner stays where it is. A picture keeps its proportions."""

    def __init__(self, view: CanvasView, event: QMouseEvent, corner: Corner) -> None:
        super().__init__(view, event)
        self.cursor = resize_cursor(corner)
        (self._item,) = view.board.selected()
        box = self._item.box
        self._fixed = box[2 - 2 * corner[0]], box[3 - 2 * corner[1]]
        self._signs = 2 * corner[0] - 1, 2 * corner[1] - 1

    def drag(self, point: Point) -> None:
        item, (x, y), (across, down) = self._item, self._fixed, self._signs
        width = max(item.least[0], _snap((point[0] - x) * across))
        height = max(item.least[1], _snap((point[1] - y) * down))
        if isinstance(item, PictureItem) and item.image:
            shape = item.image.height() / item.image.width()
            width = max(width, height / shape)
            height = width * shape
        width, height = min(width, MOST_SIZE), min(height, MOST_SIZE)
        item.place(Box.around([(x, y), (x + width * across, y + height * down)]))

    def finish(self) -> None:
        if self.is_drag:
            self.view.board_editor.place("Resize", {self._item.item.name: self._item.box})

    def cancel(self) -> None:
        self.view.board.place_all()


class Slide(Gesture):
    """A run gets the value when the mouse pauses or is released, so a drag makes few changes."""

    scrolls_at_edge = False

    def __init__(self, view: CanvasView, event: QMouseEvent, slider: SliderItem) -> None:
        super().__init__(view, event)
        self._slider = slider
        self._tried: float | None = None
        self._dwell = QTimer(singleShot=True, interval=DWELL_MS)
        self._dwell.timeout.connect(self._apply_while_held)
        self.drag(self.origin)
        view.viewport().update()

    def drag(self, point: Point) -> None:
        if (value := self._slider.value_at(point)) != self._slider.held:
            self._slider.held = value
            self._dwell.start()

    def _apply_while_held(self) -> None:
        if self.view.tuner.is_live:
            self._set(self._slider.held)

    def _set(self, value: float | None) -> None:
        if value is not None and value not in (self._tried, self._slider.value):
            self._tried = value
            self.view.tuner.set(self._slider.parameter, value)

    def finish(self) -> None:
        value = self._slider.held
        self.cancel()
        self._set(value)

    def cancel(self) -> None:
        self._dwell.stop()
        self._slider.held = None

    def abandon(self) -> None:
        self.cancel()
