"""How an action is made, worded and given its icon."""

import html
from collections.abc import Callable

import qtawesome
from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from queuewright_studio.widgets import theme


class Actions(QObject):
    """A family of the window's actions, whose icons follow the theme."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._icons: dict[QAction, str] = {}
        self._primary: QAction | None = None  # whose button has the accent colour
        theme.changes.changed.connect(self._draw_icons)

    def _add(
        self,
        text: str,
        act: Callable[[], object],
        *keys: str | QKeySequence.StandardKey,
        icon: str = "",
        within: QWidget | None = None,
    ) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setIconVisibleInMenu(False)
        action.setMenuRole(QAction.MenuRole.NoRole)  # or macOS would guess one from the words
        action.triggered.connect(lambda _checked=False: act())
        if within:
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        (within or self._window).addAction(action)
        self._icons[action] = icon
        set_text(action, text)
        return action

    def _draw_icons(self) -> None:
        for action, name in self._icons.items():
            if name:
                self._draw_icon(action)

    def _draw_icon(self, action: QAction) -> None:
        colours = theme.current()
        colour = colours.on_accent if action is self._primary else colours.text
        name = f"mdi6.{self._icons[action]}"
        action.setIcon(qtawesome.icon(name, color=colour, color_disabled=colours.border))


def set_text(action: QAction, text: str) -> None:
    action.setText(text)
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    words = html.escape(action.iconText())
    action.setToolTip(f"<nobr>{words} ({keys})</nobr>" if keys else f"<nobr>{words}</nobr>")
