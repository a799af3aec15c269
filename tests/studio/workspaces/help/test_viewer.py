from dataclasses import replace

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QToolButton

from queuewright.blocks.registry import DECLARATIONS
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright_studio.workspaces.help import topics
from support.studio import click, shop


def words(html):
    document = QTextDocument()
    document.setHtml(html)
    return document.toPlainText()


def test_f1_explains_whatever_is_selected_or_has_the_focus(qtbot, window):
    editor, viewer = window.editor, window.help.viewer

    def topic_from(widget):
        viewer.hide()
        window.activateWindow()
        widget.setFocus()
        qtbot.waitUntil(widget.hasFocus)
        QTest.keyClick(widget, Qt.Key.Key_F1)
        assert viewer.isVisible() and not viewer.isModal()
        return viewer.topic

    assert topic_from(window.pages.start.new_button) == "index"
    window.document.open(shop(), None)
    assert topic_from(editor.canvas) == "index"
    window.document.select(["Till"])
    assert topic_from(editor.canvas) == "block/station"
    assert topic_from(editor.inspector.findChild(QLineEdit, "field:service")) == "block/station"
    editor.blocks.setCurrentItem(editor.blocks.entries["gate"])
    assert topic_from(editor.blocks) == "block/gate"

    editor.canvas.setFocus()
    click(window.menuBar().cornerWidget().findChildren(QToolButton)[-1])
    assert viewer.page.toPlainText().startswith("Station\n")
    viewer.page.anchorClicked.emit(QUrl("shortcuts"))
    assert "Step back\nF4 or " in viewer.page.toPlainText()
    viewer.page.anchorClicked.emit(QUrl("example/0"))
    assert window.document.model.title == window.pages.start.gallery.cards[0].model.title


def test_the_help_has_every_block_key_statistic_and_function(qapp):
    index, functions = words(topics.index()), words(topics.functions())
    assert all(function.signature in functions for function in FUNCTIONS.values())
    for declaration in DECLARATIONS.values():
        page = words(topics.block(declaration, []))
        assert declaration.label in index
        for part in (declaration, *declaration.keys, *declaration.statistics):
            assert part.help.replace("`", "") in page


def test_a_page_quotes_an_example_and_keeps_text_as_text(qapp):
    station = replace(DECLARATIONS["station"], help="Serves if a <b> c.")
    page = words(topics.block(station, [shop(title="<i>Shop")]))
    assert "Serves if a <b> c." in page
    assert "Till, in “<i>Shop”. Service time: 2; Next block: Store." in page
