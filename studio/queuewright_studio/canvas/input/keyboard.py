"""The keyboard on the canvas. It can make every edit that the mouse can."""

import math
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent

from queuewright.geometry import GRID, Point
from queuewright_studio.canvas.board.items import SliderItem
from queuewright_studio.canvas.input import menus
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.widgets import focus_ring

Key, Modifier = Qt.Key, Qt.KeyboardModifier
Target = tuple[bool, str]  # whether it is an item of the board, and its name

_ARROWS: dict[int, Point] = {
    Key.Key_Left: (-GRID, 0),
    Key.Key_Right: (GRID, 0),
    Key.Key_Up: (0, -GRID),
    Key.Key_Down: (0, GRID),
}
_PAGE_STEPS: dict[int, int] = {Key.Key_PageDown: 1, Key.Key_PageUp: -1}
_SLIDES: dict[int, int] = {Key.Key_Plus: 1, Key.Key_Equal: 1, Key.Key_Minus: -1}


def neighbour(places: Mapping[Target, Point], start: Point, heading: Point) -> Target | None:
    """The nearest that lies that way. One straight ahead beats a nearer one off to the side."""
    costs = {}
    for one, (x, y) in places.items():
        dx, dy = x - start[0], y - start[1]
        if (ahead := dx * heading[0] + dy * heading[1]) > 0:
            costs[one] = ahead + 3 * abs(dx * heading[1] - dy * heading[0])
    return min(costs, key=costs.__getitem__, default=None)


class KeyboardInput(QObject):
    """Filters the view's events. Escape tries `cancel_gesture` first."""

    def __init__(self, view: CanvasView, cancel_gesture: Callable[[], bool]) -> None:
        super().__init__(view)
        self._view, self._document, self._cancel_gesture = view, view.document, cancel_gesture
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            event.accept()
            return (event.key() == Key.Key_Escape and self._cancel_gesture()) or self._press(event)
        if isinstance(event, QContextMenuEvent) and event.reason() != event.Reason.Mouse:
            menus.open_for_selection(self._view)
            return True
        return False

    def _press(self, event: QKeyEvent) -> bool:
        """False for a key that means nothing here."""
        key, held = event.key(), event.modifiers() & ~Modifier.KeypadModifier
        is_shifted = bool(held & Modifier.ShiftModifier)
        held &= ~Modifier.ShiftModifier
        if key in _ARROWS and held == Modifier.ControlModifier:
            self._select_towards(_ARROWS[key], is_shifted)
        elif held:
            return False
        elif key in _SLIDES:
            return self._slide(_SLIDES[key])
        elif self._view.is_read_only:
            return False
        elif key in _PAGE_STEPS:
            self._select_next(_PAGE_STEPS[key])
        elif key in _ARROWS:
            self._nudge(_ARROWS[key], is_shifted)
        elif command := self._commands().get(key):
            command()
        else:
            return False
        return True

    def _commands(self) -> dict[int, Callable[[], object]]:
        return {
            Key.Key_A: partial(menus.choose_block, self._view),
            Key.Key_L: partial(menus.choose_target, self._view),
            Key.Key_N: partial(menus.choose_staff, self._view),
            Key.Key_U: partial(menus.choose_link, self._view),
            Key.Key_Return: self._view.form_wanted.emit,
            Key.Key_Enter: self._view.form_wanted.emit,
            Key.Key_Delete: self._view.delete_selection,
            Key.Key_Backspace: self._view.delete_selection,
            Key.Key_Escape: self._select_nothing,
        }

    # The selection

    def _places(self) -> dict[Target, Point]:
        """Of all that can be selected. In a presentation, that is the sliders."""
        view = self._view
        items = {(True, name): one for name, one in view.board.items.items()}
        if view.is_read_only:
            return {s: one.box.centre for s, one in items.items() if isinstance(one, SliderItem)}
        return {
            **{(False, name): (f.box.left, f.box.top) for name, f in view.diagram.frames.items()},
            **{(False, name): block.centre for name, block in view.diagram.blocks.items()},
            **{key: one.box.centre for key, one in items.items()},
        }

    def _selected(self) -> list[Target]:
        shown = map(self._view.diagram.groups.shown_as, self._document.selection)
        return [*((False, n) for n in shown), *((True, n) for n in self._document.selected_items)]

    def _select_towards(self, heading: Point, is_adding: bool) -> None:
        places = self._places()
        if selected := [one for one in self._selected() if one in places]:
            found = neighbour(places, places[selected[-1]], heading)
        else:
            view = self._view.visible_box()
            side = view.left, view.centre[1]
            found = min(places, key=lambda s: (s[0], math.dist(places[s], side)), default=None)
        if found:
            kept = [one for one in selected if is_adding and one[0] == found[0] and one != found]
            self._select([*kept, found])

    def _select_next(self, step: int) -> None:
        """Blocks and then the board, each from left to right, so that none is out of reach."""
        places = self._places()
        order = sorted(places, key=lambda one: (one[0], places[one]))
        if selected := [one for one in self._selected() if one in places]:
            self._select([order[(order.index(selected[-1]) + step) % len(order)]])
        elif order:
            self._select([order[min(step, 0)]])

    def _select(self, wanted: list[Target]) -> None:
        view, names = self._view, [name for _, name in wanted]
        view.diagram.select_links(())
        if wanted[-1][0]:
            self._document.select_items(names)
            view.bring_into_view(view.board.items[names[-1]].box)
        else:
            self._document.select(view.diagram.groups.outermost(names))
            view.bring_into_view(view.diagram.item_for(names[-1]).box)
        focus_ring.reveal(view)

    def _select_nothing(self) -> None:
        self._document.select(())
        self._view.diagram.select_links(())

    # Moving and sliding

    def _nudge(self, shift: Point, is_shifted: bool) -> None:
        view = self._view
        if is_shifted and self._document.selected_items:
            view.board_editor.stretch(shift)
        elif self._selected():
            view.selection_editor.nudge(shift)
        else:
            view.pan(QPointF(*shift) * -3)
        if len(self._selected()) == 1:
            view.show_selection()

    def _slide(self, steps: int) -> bool:
        match self._view.board.selected():
            case [SliderItem() as slider]:
                if (value := slider.stepped(steps)) is not None and value != slider.value:
                    self._view.tuner.set(slider.parameter, value, f"slide {slider.parameter}")
                    self._view.announcer.say_selection()
                return True
        return False
