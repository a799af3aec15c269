"""Runs the guided first model in the window, and finds the widget that each step points at."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QObject, QPoint, QRect, QSize, QTimer
from PySide6.QtWidgets import QWidget

from queuewright_studio.core.player import Player
from queuewright_studio.widgets.drawing import rect_of
from queuewright_studio.window.files import Files
from queuewright_studio.window.pages import Pages
from queuewright_studio.workspaces.help.card import GuideRing
from queuewright_studio.workspaces.help.lesson import Lesson, LessonStep

_AIM_MS = 100  # places move with every scroll, zoom and resize, and no one signal reports all


class Guide(QObject):
    """`tools` has the toolbar's widgets that a step can point at, by the name of their place."""

    def __init__(
        self, pages: Pages, files: Files, player: Player, tools: Mapping[str, QWidget]
    ) -> None:
        super().__init__(window := pages.window())
        self._window, self._pages, self._files, self._player = window, pages, files, player
        self._tools = tools
        self._editor = editor = pages.editor
        self._lesson: Lesson | None = None
        self.step: LessonStep | None = None
        self.card = editor.guide_card
        self.ring = GuideRing(window)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._aim)
        self.card.accepted.connect(self._do)
        self.card.left.connect(self.leave)
        player.document.replaced.connect(self.leave)
        player.document.problems_changed.connect(self._follow)
        player.state_changed.connect(self._follow)
        editor.tabs.currentChanged.connect(self._follow)
        editor.panels_changed.connect(self._follow)

    def start(self) -> None:
        if self._files.new():
            editor = self._editor
            for panel in editor.panels:
                editor.show_panel(panel)
            editor.show_tab(editor.charts)
            show_statistics = partial(editor.show_tab, editor.statistics)
            self._lesson = Lesson(self._player, editor.canvas, show_statistics)
            editor.show_guide(True)
            self._timer.start(_AIM_MS)

    def leave(self) -> None:
        if self._lesson:
            self._lesson = self.step = None
            self._timer.stop()
            self.ring.hide()
            self._editor.canvas.setFocus()
            self._editor.show_guide(False)

    def _follow(self) -> None:
        if self._lesson:
            self.step = self._lesson.due(self._editor.statistics.isVisibleTo(self._editor))
            self.card.show_step(self.step)
            QTimer.singleShot(0, self, self._aim)  # the canvas may not have heard of an edit yet

    def _do(self) -> None:
        self._pages.commit()
        if self.step and self.step.do:
            self.step.do()

    def _aim(self) -> None:
        widget, part = self._find(self.step.place if self.step else ())
        part &= widget.visibleRegion().boundingRect() if widget else QRect()
        if widget is None or part.isEmpty() or widget.window() is not self._window:
            self.ring.surround(None)
        else:
            self.ring.surround(part.translated(widget.mapTo(self._window, QPoint())))

    def _find(self, place: tuple[str, ...]) -> tuple[QWidget | None, QRect]:
        document, editor, canvas = self._player.document, self._editor, self._editor.canvas
        widget: QWidget | None = None
        match place:
            case ("palette", block_type):
                palette = editor.blocks
                return palette.viewport(), palette.visualItemRect(palette.entries[block_type])
            case ("field", name, key) if document.selection == (name,):
                fields = editor.inspector.findChildren(QWidget, f"field:{key}")
                widget = next((field for field in fields if field.isVisible()), None)
            case ("exit" | "field", name, *_) if name in document.model.blocks:
                item = canvas.diagram.item_for(name)
                box = canvas.mapFromScene(rect_of(item.box)).boundingRect()
                if place[0] == "exit" and (block := canvas.diagram.blocks.get(name)):
                    port = canvas.mapFromScene(*block.port_position("to"))
                    box = QRect(port - QPoint(12, 12), QSize(24, 24))
                return canvas.viewport(), box
            case ("statistics",):
                bar = editor.tabs.tabBar()
                return bar, bar.tabRect(editor.tabs.indexOf(editor.statistics))
            case (tool,):
                widget = self._tools[tool]
        return widget, widget.rect() if widget else QRect()
