"""Mouse gestures on the canvas, sent as the events that a user's hand would cause."""

import warnings

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def pixel(view, point):
    """Where a point of the model's layout is in the view."""
    return view.viewportTransform().map(QPointF(*point))


def send(view, kind, at, button=LEFT, keys=NO_KEYS):
    """One mouse event at a pixel of the view."""
    none = Qt.MouseButton.NoButton
    cause = none if kind == QEvent.Type.MouseMove else button
    held = none if kind == QEvent.Type.MouseButtonRelease else button
    event = QMouseEvent(kind, at, view.viewport().mapToGlobal(at), cause, held, keys)
    QApplication.sendEvent(view.viewport(), event)


def drag(view, start, end, button=LEFT, keys=NO_KEYS, release=True):
    """Drag between two points of the layout."""
    first, last = pixel(view, start), pixel(view, end)
    send(view, QEvent.Type.MouseButtonPress, first, button, keys)
    for share in (0.25, 0.5, 0.75, 1):
        send(view, QEvent.Type.MouseMove, first + (last - first) * share, button, keys)
    if release:
        send(view, QEvent.Type.MouseButtonRelease, last, button, keys)


def click(view, point, button=LEFT, keys=NO_KEYS):
    drag(view, point, point, button, keys)


def drop_block(palette, view, block_type, point):
    """Drag a block from the palette to a point of the layout, and give its name.

    Qt cannot start a real drag in a test, so this sends the events that one would.
    """
    before = set(view.document.model.blocks)
    data = palette.mimeData([palette.entries[block_type]])
    drop(view, data, pixel(view, point))
    (name,) = set(view.document.model.blocks) - before
    return name


def drop(view, data, at):
    rest = Qt.DropAction.CopyAction, data, LEFT, NO_KEYS
    # The newest Qt deprecates whole-pixel positions here, but they suit every supported version.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        approach = [kind(at.toPoint(), *rest) for kind in (QDragEnterEvent, QDragMoveEvent)]
    for event in (*approach, QDropEvent(at, *rest)):
        QApplication.sendEvent(view.viewport(), event)


def handle(view, name):
    """A point on a block's name, where no token or port is in the way."""
    item = view.diagram.blocks[name]
    return item.centre[0], item.centre[1] + item.name_rect.center().y()


def click_block(view, name, button=LEFT, keys=NO_KEYS):
    click(view, handle(view, name), button, keys)


def double_click_block(view, name):
    click_block(view, name)
    for kind in (QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease):
        send(view, kind, pixel(view, handle(view, name)))


def drag_block(view, name, by, release=True):
    x, y = handle(view, name)
    drag(view, (x, y), (x + by[0], y + by[1]), release=release)


def drag_link(view, source, target, key="to"):
    drag(view, view.diagram.blocks[source].port_position(key), handle(view, target))


def click_link(view, source, target, button=LEFT):
    x, y = view.diagram.link_between(source, target).points[-1]
    click(view, (x - 14, y), button)


def click_token(view, block, place=0):
    """Click a token that stands in a block (its queue first, then its servers); give its id."""
    spot = view.animation.standing(view.diagram.blocks[block].box)[place]
    click(view, (spot.x, spot.y))
    return spot.token.id
