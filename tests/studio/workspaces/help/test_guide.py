from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

import queuewright as qw
from queuewright_studio.core.player import State
from support.studio import click, finish, open_tab, shop
from support.window_rounds import settle


def is_ringed(window, widget, point):
    settle()
    ring = window.help.guide.ring
    return ring.isVisible() and ring.geometry().contains(widget.mapTo(window, QPoint(point)))


def test_the_guide_can_do_every_step_itself(qtbot, window):
    click(window.pages.start.guide_button)
    guide, palette, seen = window.help.guide, window.editor.blocks, []
    source = palette.visualItemRect(palette.entries["source"]).center()
    assert is_ringed(window, palette.viewport(), source)
    while guide.step.do and len(seen) < 20:
        seen.append(guide.step.number)
        assert ("Theory is for the long run" in guide.card.text.text()) == (seen[-1] == 8)
        click(guide.card.do_button)
        qtbot.waitUntil(lambda: window.player.task is None)
    assert seen == [1, 2, 3, 4, 4, 5, 6, 6, 7, 8, 9, 9]

    two = window.document.model
    one = two.with_value(("blocks", "Station", "servers"), 1)
    before, after = (qw.run(model)["Station.wait.mean"].estimate for model in (one, two))
    told = f"{before:.3g} minutes with 1 server, and {after:.3g} minutes with 2"
    assert after < before and told in guide.card.text.text()
    click(guide.card.leave_button)
    assert not (guide.card.isVisible() or guide.ring.isVisible()) and window.document.model is two


def test_the_guide_follows_the_user_in_any_order_and_through_undo(qtbot, window):
    window.help.start_guide.trigger()
    guide, document, canvas = window.help.guide, window.document, window.editor.canvas
    for block_type, due in (("sink", 1), ("source", 2), ("station", 4)):
        document.select(())
        canvas.add_block(block_type)
        assert guide.step.number == due
    canvas.editor.rename("Station", "Desk")
    canvas.editor.connect("Desk", "to", "Sink")
    assert "Source to Desk" in guide.card.text.text()
    canvas.editor.connect("Source", "to", "Desk")
    canvas.editor.rename("Desk", "Till")
    document.select(["Till"])
    settle()
    field = window.editor.inspector.findChild(QLineEdit, "field:service")
    assert is_ringed(window, field, field.rect().center())
    for typed, due in (("exponentail(4)", 5), ("4.5", 6)):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, typed)
        QTest.keyClick(field, Qt.Key.Key_Return)
        assert guide.step.number == due

    canvas.editor.add("delay", (0, 400))
    assert "cannot run yet. Delay" in guide.card.text.text()
    document.history.undo()
    finish(qtbot, window.player)
    assert guide.step.number == 7
    open_tab(window, window.editor.statistics)
    assert guide.step.number == 8
    document.edit("Servers", document.model.with_value(("blocks", "Till", "servers"), 3))
    assert guide.step.number == 9 and window.player.state is State.READY
    numbers = []
    while document.history.canUndo():
        document.history.undo()
        numbers.append(guide.step.number)
    assert list(dict.fromkeys(numbers)) == [8, 5, 4, 2, 1]
    document.history.setIndex(document.history.count())
    assert guide.step.number == 9

    document.open(shop(), None)
    assert not guide.card.isVisible()
