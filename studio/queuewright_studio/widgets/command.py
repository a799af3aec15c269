"""An action with its keys, a tooltip that names them, and an icon that follows the theme."""

import html
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from queuewright_studio.widgets import theme
from queuewright_studio.widgets.icons import symbol_icon


class Command(QAction):
    """Its keys work anywhere in the window of `owner` or, if it is local, only in `owner`."""

    def __init__(
        self,
        owner: QWidget,
        text: str,
        act: Callable[[], object],
        *keys: str | QKeySequence.StandardKey,
        icon: str = "",
        inks: tuple[str, str] = ("text", "border"),  # the theme's colours: enabled, and disabled
        is_local: bool = False,
    ) -> None:
        super().__init__(owner)
        self._act, self._inks = act, inks
        self.keys = [QKeySequence(key) for key in keys]
        self.setShortcuts(self.keys)
        self.setIconVisibleInMenu(False)
        self.setMenuRole(QAction.MenuRole.NoRole)  # or macOS would guess one from the words
        self.triggered.connect(self._carry_out)
        if is_local:
            self.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        owner.addAction(self)
        self.set_text(text)
        self.set_icon(icon)
        theme.changes.changed.connect(self._paint)

    def set_text(self, text: str) -> None:
        self.setText(text)
        keys = self.keys[0].toString(QKeySequence.SequenceFormat.NativeText) if self.keys else ""
        words = html.escape(self.iconText())
        self.setToolTip(f"<nobr>{words} ({keys})</nobr>" if keys else f"<nobr>{words}</nobr>")

    def set_icon(self, symbol: str) -> None:
        self._symbol = symbol
        self._paint()

    def _carry_out(self) -> None:
        self._act()

    def _paint(self) -> None:
        if self._symbol:
            ink, pale = (getattr(theme.current(), name) for name in self._inks)
            self.setIcon(symbol_icon(self._symbol, ink, pale))
