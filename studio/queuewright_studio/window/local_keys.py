"""Keeps a widget's own keys to itself under a native menu bar, such as macOS has."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from queuewright_studio.widgets.command import Command


class LocalKeys(QObject):
    """Takes the keys from the commands of `owner` while the focus is elsewhere.

    Such a bar knows nothing of a shortcut's context. It fires a menu item's keys unless the focused
    widget accepts ShortcutOverride, which tables and buttons don't. To accept that for them would
    block their own shortcuts too.
    """

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self._owner = owner
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow)
        self._follow(None, app.focusWidget())

    def _follow(self, _left: QWidget | None, focused: QWidget | None) -> None:
        for action in self._owner.actions():
            if isinstance(action, Command):
                action.setShortcuts(action.keys if focused is self._owner else [])
