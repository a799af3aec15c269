from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QToolButton

from queuewright.control.controller import EntityView
from queuewright.errors import Problem
from queuewright.kernel.calendar import Calendar
from queuewright.runtime.picture import Token
from queuewright_studio.panels.entity.panel import EntityPanel
from queuewright_studio.panels.problems import ProblemList


def test_the_problem_list_puts_errors_first_and_a_click_reveals(user, qtbot):
    problems = ProblemList(user.document)
    qtbot.addWidget(problems)
    assert problems.item(0).text().startswith("No problems. Any mistake")
    user.set("blocks", "Till", "service", "1 +")
    user.document.set_run_problems([Problem("Odd.", "Door", is_error=False)])
    assert problems.item(0).text().startswith("Till, service: ")
    assert problems.item(1).text() == "Door: Odd."
    first = problems.visualItemRect(problems.item(0)).center()
    qtbot.mouseClick(problems.viewport(), Qt.MouseButton.LeftButton, pos=first)
    assert user.document.selection == ("Till",)
    assert user.window.focusWidget() is user.find("field:service")


def test_an_entity_is_followed_until_it_leaves(qtbot):
    def texts():
        return {label.text() for label in panel.findChildren(QLabel) if label.isVisible()}

    panel = EntityPanel()
    qtbot.addWidget(panel)
    panel.show()
    view = EntityView(Token(7, "Entity"), "Till", "waiting", 10.5, 13.0, {"bill": 3.0}, [])
    panel.show_entity(view, 7, 14.0, Calendar())
    assert {"Entity #7", "At Till: waiting.", "3.5 minutes", "1 minute", "bill", "3"} <= texts()
    panel.show_entity(None, 7, 20.0, Calendar())
    assert texts() - {""} == {"Entity #7", "It has left the model."}
    with qtbot.waitSignal(panel.closed):
        qtbot.mouseClick(panel.findChild(QToolButton, "close"), Qt.MouseButton.LeftButton)
