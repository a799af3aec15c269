"""The View menu's commands for the panels, and the layout that is kept for the next start."""

from functools import partial

from PySide6.QtCore import QObject, QSize
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from queuewright_studio.widgets import preferences
from queuewright_studio.widgets.command import Command
from queuewright_studio.window import focus_order
from queuewright_studio.window.pages import Pages

_PANELS = {"palette": "&Palette", "form": "For&m", "bottom": "&Bottom panels"}


class PanelLayout(QObject):
    def __init__(self, window: QWidget, pages: Pages) -> None:
        super().__init__(window)
        self._editor = editor = pages.editor
        self._window, self._pages = window, pages
        self._sizes: dict[str, int] = {}  # of the panels that the user has resized
        add = partial(Command, window)
        self.switches = {
            name: add(text, partial(self._switch, name)) for name, text in _PANELS.items()
        }
        for action in self.switches.values():
            action.setCheckable(True)
        go = partial(focus_order.to_panel, editor)
        self.next_panel = add("&Next panel", partial(go, 1), "F6")
        self.previous_panel = add("Pre&vious panel", partial(go, -1), "Shift+F6")
        self.reset = add("&Reset layout", self._reset)
        editor.panels_changed.connect(self._update)
        pages.currentChanged.connect(self._update)
        for splitter in (editor, editor.top):
            splitter.splitterMoved.connect(self._note_sizes)
        self._update()

    def restore(self) -> None:
        """Whatever is missing or makes no sense in the settings gets its default."""
        if not self._window.restoreGeometry(preferences.geometry()):
            self._window.resize(self._default_size())
        stored, screen = preferences.layout(), self._window.screen().availableSize()
        most = {"palette": screen.width(), "form": screen.width(), "bottom": screen.height()}
        self._sizes = {
            name: size
            for name in _PANELS
            if isinstance(size := stored.get(name), int) and 40 <= size < most[name]
        }
        hidden = stored.get("hidden")
        self._apply(hidden if isinstance(hidden, list) else [], str(stored.get("tab")))

    def remember(self) -> None:
        editor = self._editor
        shown = editor.tabs.currentWidget()
        tab = next(name for name, panel in editor.tab_panels.items() if panel is shown)
        hidden = [name for name, panel in editor.panels.items() if panel.isHidden()]
        preferences.set_layout({**self._sizes, "hidden": hidden, "tab": tab})
        preferences.set_geometry(self._window.saveGeometry())

    def _reset(self) -> None:
        window, self._sizes = self._window, {}
        window.showNormal()
        window.resize(self._default_size())
        frame = window.frameGeometry()
        frame.moveCenter(window.screen().availableGeometry().center())
        window.move(frame.topLeft())
        self._apply([], "")

    def _apply(self, hidden: list[object], tab: str) -> None:
        editor = self._editor
        for name in _PANELS:
            editor.show_panel(name, name not in hidden)
        editor.resize_panels(**self._sizes)
        editor.tabs.setCurrentWidget(editor.tab_panels.get(tab, editor.charts))

    def _default_size(self) -> QSize:
        # Room for the title bar, and on Wayland for the desktop's panels, which it doesn't report.
        margin = QSize(8, 90 if QGuiApplication.platformName().startswith("wayland") else 40)
        return QSize(1440, 900).boundedTo(self._window.screen().availableSize() - margin)

    def _note_sizes(self) -> None:
        for name, panel in self._editor.panels.items():
            if panel.isVisible():
                self._sizes[name] = panel.height() if name == "bottom" else panel.width()

    def _switch(self, name: str) -> None:
        self._pages.commit()
        self._editor.show_panel(name, self.switches[name].isChecked())

    def _update(self) -> None:
        for name, action in self.switches.items():
            action.setChecked(not self._editor.panels[name].isHidden())
        for action in (*self.switches.values(), self.next_panel, self.previous_panel):
            action.setEnabled(self._pages.currentWidget() is self._editor)
