"""Working the experiment workspace as a user does."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from queuewright.experiments.findings import Action
from queuewright_studio.widgets import preferences
from support.studio import answering, click, press


def ask(window, model, type):
    preferences.set_workers(1, "")
    window.files.open_copy(model)
    press(window, window.commands.experiments_page)
    click(window.pages.workspace.questions.cards[type])
    return window.pages.workspace


def part(space, name):
    QApplication.processEvents()
    return space.form.findChild(QWidget, name)


def fill(line, text):
    click(line)
    line.selectAll()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def pick_statistic(choice, words):
    click(choice)
    popup = QApplication.activePopupWidget()
    QTest.keyClicks(popup.search, words)
    place = popup.names.visualItemRect(popup.names.item(0)).center()
    QTest.mouseClick(popup.names.viewport(), Qt.MouseButton.LeftButton, pos=place)


def pick_from_menu(button, text):
    click(button)
    menu = QApplication.activePopupWidget()
    action = next(one for one in menu.actions() if one.text() == text)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())


def run(qtbot, window):
    space = window.pages.workspace
    click(space.results.run)
    assert space.results.run.text() == "Cancel"
    qtbot.waitUntil(lambda: window.pages.runner.session is None, timeout=120_000)
    return window.document.records.get(space.current)


def advice(record):
    return next(one for one in record.findings if isinstance(one, Action))


def report(space, path):
    with answering(path):
        click(space.results.report)
    return path.read_text("utf-8")


def settings(window):
    return window.document.model.section("experiments")[window.pages.workspace.current]
