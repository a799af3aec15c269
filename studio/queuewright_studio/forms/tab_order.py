"""The order in which Tab goes through a form."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from queuewright_studio.widgets.controls import Button


def order_tabs(owner: QWidget, *after: QWidget) -> None:
    """Make Tab go in reading order. Left alone, it goes in the order of making."""
    for first, second in pairwise([*after, *tab_stops(owner)]):
        QWidget.setTabOrder(first, second)


def tab_stops(owner: QWidget) -> list[QWidget]:
    """In reading order."""

    def position(widget: QWidget) -> tuple[int, int]:
        centre = widget.mapTo(owner, widget.rect().center())
        if isinstance(widget, Button) and widget.follows:
            return widget.follows.mapTo(owner, widget.follows.rect().bottomLeft()).y(), centre.x()
        return centre.y(), centre.x()

    stops = [
        widget
        for widget in owner.findChildren(QWidget)
        if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        and widget.isEnabled()
        and widget.isVisibleTo(owner)
        and owner.isAncestorOf(widget)
    ]
    lines: list[list[QWidget]] = []
    for widget in sorted(stops, key=position):
        if not lines or position(widget)[0] - position(lines[-1][0])[0] > 8:
            lines.append([])
        lines[-1].append(widget)
    return [widget for line in lines for widget in sorted(line, key=lambda w: position(w)[1])]


def tab_after(last: QWidget, buttons: list[Button]) -> None:
    """Keep a row's buttons out from between its fields, where a typed space would press one."""
    for button in buttons:
        button.follows = last
