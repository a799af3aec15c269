"""A user who does things at random in the real window. The same seed makes the same choices."""

import random
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QWidget,
)

from queuewright.experiments.methods import declarations
from support import gestures
from support.studio import open_tab

TYPED = ["", "0", "1", "2", "3", "0.5", "-1", "1e308", "1/0", "x", "(", "<b>&", "a b", "now > 1"]
TYPED += ["exponential(2)", "uniform(1, 3)", "entity.a", "entity.a = 1", "[1, 2]", "'a'", "nan"]
# These leave the model, or open windows that have tests of their own.
LEFT_ALONE = ["new", "open", "home", "quit", "dark", "about", "workers", "save_as", "present"]
LEFT_ALONE += ["compare", "compare_lines", "export_animation", "fit_data"]
KEYS = [Qt.Key.Key_Left, Qt.Key.Key_Down, Qt.Key.Key_Delete, Qt.Key.Key_Escape, Qt.Key.Key_Return]


def settle():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@contextmanager
def cancelling_dialogs():
    def cancel():
        if shown := QApplication.activePopupWidget() or QApplication.activeModalWidget():
            shown.close()

    timer = QTimer(interval=5, timeout=cancel)
    timer.start()
    try:
        yield
    finally:
        timer.stop()


class Monkey:
    def __init__(self, window, seed):
        self.window, self.document, self.commands = window, window.document, window.commands
        self.canvas = window.editor.canvas
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def act(self):
        anywhere = [self.command, self.undo, self.form, self.form, self.form, self.save]
        if self.window.pages.shows_experiments:
            moves = [self.add_experiment, self.form, self.leave_experiments]
        else:
            moves = [self.drop, self.choose, self.choose, self.link, self.drag, self.key]
            moves += [self.board, self.group, self.play, self.play, self.rewind, self.tab]
            moves += [self.command, self.add_experiment]
        self.pick(anywhere + moves)()
        settle()

    def spot(self):
        box = self.canvas.viewport().rect()
        x, y = self.random.randrange(box.width()), self.random.randrange(box.height())
        return self.canvas.mapToScene(x, y).toTuple()

    def block(self):
        names = list(self.canvas.diagram.blocks)
        return gestures.handle(self.canvas, self.pick(names)) if names else self.spot()

    def command(self):
        named = vars(self.commands).items()
        actions = [
            one for name, one in named if isinstance(one, QAction) and name not in LEFT_ALONE
        ]
        self.pick([one for one in actions + self.commands.sections if one.isEnabled()]).trigger()

    def undo(self):
        self.pick([self.commands.undo, self.commands.undo, self.commands.redo]).trigger()

    def save(self):
        self.commands.save.trigger()

    def drop(self):
        palette = self.window.editor.blocks
        gestures.drop_block(palette, self.canvas, self.pick(list(palette.entries)), self.spot())

    def choose(self):
        keys = self.pick([gestures.NO_KEYS, gestures.NO_KEYS, Qt.KeyboardModifier.ShiftModifier])
        gestures.click(self.canvas, self.block(), keys=keys)

    def link(self):
        if blocks := list(self.canvas.diagram.blocks.values()):
            if ports := list((item := self.pick(blocks)).ports):
                gestures.drag(self.canvas, item.port_position(self.pick(ports)), self.block())

    def drag(self):
        gestures.drag(self.canvas, self.pick([self.block, self.spot])(), self.spot())

    def key(self):
        QTest.keyClick(self.canvas, self.pick(KEYS))

    def board(self):
        if (names := list(self.document.model.section("board"))) and self.random.random() < 0.5:
            self.document.select_items([self.pick(names)])
        else:
            self.pick(self.commands.inserts).trigger()

    def group(self):
        self.choose()
        commands = self.commands
        self.pick([commands.group, commands.fold, commands.ungroup, commands.take_out]).trigger()

    def play(self):
        while self.document.mistakes and self.document.history.canUndo():
            self.commands.undo.trigger()
        for _ in range(self.random.randrange(12)):
            self.commands.step.trigger()
        self.commands.run.trigger()

    def rewind(self):
        if self.random.random() < 0.5:
            self.commands.step_back.trigger()
        else:
            self.click_within(self.window.editor.timeline)

    def tab(self):
        tabs = self.window.editor.tabs
        shown = [index for index in range(tabs.count()) if tabs.isTabVisible(index)]
        open_tab(self.window, tabs.widget(self.random.choice(shown)))
        settle()
        self.work_a_control(tabs.currentWidget())

    def add_experiment(self):
        self.commands.new_experiment.trigger()
        self.window.pages.workspace.questions.chosen.emit(self.pick(list(declarations().values())))

    def leave_experiments(self):
        self.commands.model_page.trigger()

    def form(self):
        pages = self.window.pages
        self.work_a_control(pages.workspace if pages.shows_experiments else pages.editor.inspector)

    def click_within(self, widget):
        x, y = (self.random.randrange(max(side, 1)) for side in widget.size().toTuple())
        QTest.mouseClick(widget, gestures.LEFT, pos=QPoint(x, y))

    def work_a_control(self, panel):
        kinds = (
            QLineEdit | QPlainTextEdit | QComboBox | QAbstractButton | QAbstractItemView | QSlider
        )
        found = [one for one in panel.findChildren(QWidget) if isinstance(one, kinds)]
        match self.pick([one for one in found if one.isVisible() and one.isEnabled()] or [panel]):
            case QLineEdit() | QPlainTextEdit() as field:
                field.setFocus()
                field.selectAll()
                QTest.keyClick(field, Qt.Key.Key_Backspace)
                QTest.keyClicks(field, self.pick(TYPED + list(self.document.model.blocks)[:3]))
                if self.random.random() < 0.7:  # or it is left half typed
                    QTest.keyClick(field, Qt.Key.Key_Return)
            case QComboBox() as box:
                QTest.keyClick(box, self.pick([Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_End]))
            case QAbstractButton() as button:
                button.click()
            case QAbstractItemView() as view:
                self.click_within(view.viewport())
            case other:
                self.click_within(other)
