"""The main window. It only wires its parts together."""

import gc
from functools import cache

from PySide6.QtCore import Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDialog, QMainWindow

from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player
from queuewright_studio.panels.playback.controls import (
    CancelButton,
    ClockDisplay,
    Narration,
    SpeedControl,
)
from queuewright_studio.window import focus_order, menus
from queuewright_studio.window.commands import Commands
from queuewright_studio.window.engine_note import EngineNote
from queuewright_studio.window.files import Files
from queuewright_studio.window.guide import Guide
from queuewright_studio.window.help_commands import HelpCommands
from queuewright_studio.window.layout import PanelLayout
from queuewright_studio.window.local_keys import LocalKeys
from queuewright_studio.window.pages import Pages
from queuewright_studio.window.toolbar import RunToolbar


@cache
def _freeze_loaded_objects() -> None:
    """Hide the modules from the garbage collector: scanning them adds 0.1 s to a collection."""
    gc.freeze()


class MainWindow(QMainWindow):
    closed = Signal()  # and its work was saved, or given up

    def __init__(self) -> None:
        _freeze_loaded_objects()
        super().__init__()
        self.document = Document(self)
        # The player comes first, so that an edit ends the run before any panel is told.
        self.player = Player(self.document, self)
        self.files = Files(self.document, self)
        self.pages = Pages(self.files, self.player)
        self.editor = self.pages.editor
        self.speed = SpeedControl(self.player.speed_setting)
        self.clock = ClockDisplay(self.player)
        self.narration = Narration(self.player)
        self.cancel = CancelButton(self.player)
        self.commands = Commands(self, self.pages, self.files, self.player, self.speed)
        self.arrangement = PanelLayout(self, self.pages)
        self.setCentralWidget(self.pages)
        steps = [self.commands.step_back, self.commands.step]
        self.toolbar = RunToolbar(self.commands.run, steps, self.speed, self.clock)
        self.addToolBar(self.toolbar)
        self.experiment_toolbar = self.addToolBar("Experiments")
        self.statusBar().addWidget(self.cancel)
        self.statusBar().addWidget(self.narration, 1)
        self.engine_note = EngineNote(self)
        self.statusBar().addPermanentWidget(self.engine_note)
        self.view_tools = menus.view_tools(self.commands)
        self.statusBar().addPermanentWidget(self.view_tools)
        self.cancel.hide()
        self.statusBar().setSizeGripEnabled(False)
        menus.fill_toolbar(self.toolbar, self.commands, self.speed, self.clock)
        menus.fill_experiment_toolbar(self.experiment_toolbar, self.commands)
        menus.fill_timeline_row(self.editor.timeline_row, self.commands)
        tools = {
            "run": self.toolbar.widgetForAction(self.commands.run),
            "experiments": self.toolbar.widgetForAction(self.commands.experiments_page),
            "speed": self.speed.slider,
        }
        guide = Guide(self.pages, self.files, self.player, tools)
        self.help = HelpCommands(self, self.pages, self.document, guide)
        menus.fill_menus(self.menuBar(), self.commands, self.arrangement, self.help, self.files)
        if self.menuBar().isNativeMenuBar():  # as on macOS, where it can hold only menus
            self.statusBar().addPermanentWidget(menus.help_buttons(self.help, self))
            LocalKeys(self.editor.canvas)
        else:
            self.menuBar().setCornerWidget(menus.help_buttons(self.help, self))
        self.engine_note.changed.connect(self._show_status_bar)

        self.pages.currentChanged.connect(self._follow_page)
        self.document.changed.connect(self._show_title)
        self.document.history.cleanChanged.connect(self._show_title)
        self.document.records_changed.connect(self._show_title)
        self.document.debug_changed.connect(self._show_title)
        self.pages.said.connect(self.narration.setText)
        self.files.saved.connect(self._show_saved)
        self._follow_page()
        self.arrangement.restore()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.player.pause()
        event.setAccepted(self.files.may_close())
        if event.isAccepted():
            self.pages.runner.abandon()
            for dialog in self.findChildren(QDialog):
                if dialog.isVisible():
                    dialog.close()  # which ends a fit or an export
            self.closed.emit()
            self.arrangement.remember()
            self.help.guide.leave()
            # The history clears itself as it is destroyed, and would tell panels that are gone.
            self.document.history.blockSignals(True)

    def focusNextPrevChild(self, is_forward: bool) -> bool:
        has_moved = focus_order.to_control(self.editor, is_forward)
        return has_moved or super().focusNextPrevChild(is_forward)

    def _follow_page(self) -> None:
        page = self.pages.currentWidget()
        self.experiment_toolbar.setFixedHeight(self.toolbar.sizeHint().height())
        self.toolbar.setVisible(page is self.editor)
        self.view_tools.setVisible(page is self.editor)
        self.experiment_toolbar.setVisible(self.pages.shows_experiments)
        self._show_status_bar()
        self._show_title()

    def _show_status_bar(self) -> None:
        is_editing = self.pages.currentWidget() is not self.pages.start
        has_more = bool(self.engine_note.text()) or self.menuBar().isNativeMenuBar()
        self.narration.setVisible(is_editing)
        self.engine_note.setVisible(bool(self.engine_note.text()))
        self.statusBar().setVisible(is_editing or has_more)

    def _show_title(self) -> None:
        editing = self.pages.currentWidget() is not self.pages.start
        # Qt puts the mark of unsaved work in place of [*], and shows a doubled one as it is.
        name = self.files.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Queuewright" if editing else "Queuewright[*]")
        self.setWindowModified(self.document.is_modified)

    def _show_saved(self) -> None:
        self._show_title()
        self.pages.say_saved(self.document.path)
