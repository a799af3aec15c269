"""The Events and Watch tabs and the buttons of an entity, worked by mouse and keys."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player
from queuewright_studio.panels.entity.actions import EntityActions
from queuewright_studio.panels.state.events_panel import EventsPanel
from queuewright_studio.panels.state.watch_panel import WatchPanel
from support.studio import click, shop

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def show(qtbot):
    """Shows a panel at 4.5, when #2 is in service until 5, and #3 and #4 wait."""
    model = shop(parameters__tills=1, Till__servers="tills", Door__set="entity.size = 1")
    document = Document()
    document.open(model, None)
    player = Player(document)
    player.seek(4.5)

    def show(kind):
        panel = kind(player)
        qtbot.addWidget(panel)
        panel.resize(1300, 300)
        panel.show()
        return panel, player

    return show


def item(tree, name):
    return tree.findItems(name, Qt.MatchFlag.MatchRecursive)[0]


def enter(line, text):
    line.setText(text)
    QTest.keyClick(line, Qt.Key.Key_Return)


def edit(tree, name, text):
    place = tree.visualItemRect(item(tree, name)).center()
    QTest.mouseClick(tree.viewport(), LEFT, pos=place)
    QTest.mouseDClick(tree.viewport(), LEFT, pos=place)
    QTest.mouseRelease(tree.viewport(), LEFT, pos=place)
    enter(tree.viewport().findChild(QLineEdit), text)


def test_events_are_listed_and_lead_to_their_entity(qtbot, show):
    panel, player = show(EventsPanel)
    cells = [panel.table.index(0, column).data() for column in range(5)]
    assert cells == ["5.0000", "0.5000", "Till", "end of service", "Entity #2"]
    place = panel.view.visualRect(panel.table.index(0, 0)).center()
    with qtbot.waitSignal(panel.entity_chosen, check_params_cb=lambda id: id == 2):
        QTest.mouseClick(panel.view.viewport(), LEFT, pos=place)
    player.seek(9.5)
    assert panel.table.rowCount() == 0


def test_watched_expressions_follow_the_run_and_show_their_errors(show):
    panel, player = show(WatchPanel)
    enter(panel.line, "Till.queue * 10")
    enter(panel.line, "Till.qeue")
    assert item(panel.values, "Till.queue * 10").text(1) == "20"
    assert "Did you mean Till.queue?" in item(panel.values, "Till.qeue").text(1)
    player.seek(5)
    assert item(panel.values, "Till.queue * 10").text(1) == "10"
    panel.values.setCurrentItem(item(panel.values, "Till.qeue"))
    click(panel.drop)
    assert panel.watched == ["Till.queue * 10"]


def test_a_parameter_is_changed_and_taken_back(qtbot, show):
    panel, _ = show(WatchPanel)
    edit(panel.values, "tills", "3")
    qtbot.waitUntil(lambda: item(panel.blocks, "Till").text(1) == "3 of 3 busy")
    (button,) = panel.changes.buttons
    qtbot.waitUntil(button.isVisible)
    click(button)
    qtbot.waitUntil(lambda: item(panel.blocks, "Till").text(1) == "1 of 1 busy, 2 in line")
    assert not panel.changes.buttons


def test_a_refusal_is_shown_in_place(qtbot, show):
    panel, player = show(WatchPanel)
    item(panel.blocks, "Store").setExpanded(True)
    edit(panel.blocks, "On hand", "-1")
    qtbot.waitUntil(panel.refusal.isVisible)
    assert "cannot have -1 units" in panel.refusal.text()
    assert player.controller.watch("Store.on_hand") == 8


def test_an_entity_is_set_sent_and_removed(show):
    actions, player = show(EntityActions)
    actions.show_entity(3)
    click(actions.set_button)
    enter(actions.value, "2 +")
    assert actions.refusal.isVisible()
    enter(actions.value, "2 + 3")
    assert player.controller.entity(3).attributes == {"size": 5}
    click(actions.send_button)
    actions.choice.setCurrentText("Exit")
    click(actions.confirm)
    actions.show_entity(4)
    click(actions.remove_button)
    assert player.controller.watch("[Till.queue, Exit.count, model.contents]") == (0, 2, 1)
