from datetime import datetime

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from queuewright_studio.widgets import message_boxes, style, theme


@pytest.mark.parametrize(
    "ask",
    [
        lambda parent: message_boxes.ask_to_save(parent, "a"),
        lambda parent: message_boxes.ask_to_overwrite(parent, "a"),
        lambda parent: message_boxes.ask_to_reload(parent, "a", True),
        lambda parent: message_boxes.ask_to_recover(parent, "a", None, datetime(2020, 1, 1), ""),
        lambda parent: message_boxes.ask_to_lengthen(parent, "a"),
    ],
)
def test_a_short_question_does_not_squeeze_its_buttons(qtbot, qapp, ask):
    if not qapp.styleSheet():
        style.apply(qapp, theme.LIGHT)
    parent, spare = QWidget(), []
    qtbot.addWidget(parent)

    def measure():
        box = QApplication.activeModalWidget()
        spare.extend(button.width() - button.sizeHint().width() for button in box.buttons())
        box.reject()

    QTimer.singleShot(0, measure)
    ask(parent)
    assert len(spare) > 1 and min(spare) >= 0
