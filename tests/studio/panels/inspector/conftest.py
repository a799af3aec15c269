import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from queuewright.model.reading import loads
from queuewright_studio.core.document import Document
from queuewright_studio.panels.inspector.panel import Inspector
from queuewright_studio.widgets.controls import Fold

SHOP = """
format = 1
[parameters]
baristas = 2
pace = "baristas * 3"
[variables]
revenue = 0
[run]
length = 480
[blocks.Door]
type = "source"
interarrival = "exponential(4)"
to = "Till"
[blocks.Till]
type = "station"
servers = "baristas"
service = "triangular(1, 2, 6)"
to = "Pay"
[blocks.Pay]
type = "assign"
set = ["entity.bill = 3", "revenue += entity.bill"]
to = "Split"
[blocks.Split]
type = "branch"
to = [{ block = "Store", probability = 0.3 }, { block = "Exit" }]
[blocks.Store]
type = "inventory"
policy = "sS"
reorder_point = 5
order_up_to = 20
[blocks.Exit]
type = "sink"
[outputs]
profit = "revenue - 120 * baristas"
"""


class User:
    """Someone at the inspector, with the shop open."""

    def __init__(self, qtbot):
        self.bot = qtbot
        self.window = QWidget()
        self.document = Document(self.window)
        self.document.open(loads(SHOP), None)
        self.panel = Inspector(self.document)
        self.elsewhere = QPushButton()
        layout = QVBoxLayout(self.window)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.elsewhere)
        layout.addWidget(self.panel)
        qtbot.addWidget(self.window)
        self.window.resize(300, 440)
        with qtbot.waitActive(self.window):
            self.window.show()
            self.window.activateWindow()

    def select(self, *names):
        self.document.select(names)

    def set(self, *path_and_value):
        *path, value = path_and_value
        self.document.edit("Set", self.document.model.with_value(tuple(path), value))

    def block(self, name):
        return self.document.model.blocks[name]

    def find(self, name):
        if self.panel.findChild(QWidget, name) is None:
            self.look_into_folds()
        return self.panel.findChild(QWidget, name)

    def look_into_folds(self):
        """A fold's fields are made when it first opens."""
        for fold in self.panel.findChildren(Fold):
            if not fold.is_open:
                fold.button.click()
                fold.button.click()

    def click(self, name):
        self.bot.wait(5)  # a button that has just appeared has no size yet
        widget = self.find(name)
        self.bot.mouseClick(getattr(widget, "button", widget), Qt.MouseButton.LeftButton)

    def type(self, name, text, enter=True):
        field = self.find(name)
        field.setFocus()
        field.selectAll()
        self.bot.keyClick(field, Qt.Key.Key_Delete)
        self.bot.keyClicks(field, text)
        if enter:
            if getattr(field, "suggestions", None):
                field.suggestions.popup().hide()
            # Offscreen, a popup takes the activation from the window and never gives it back.
            self.bot.wait(1)
            with self.bot.waitActive(self.window):
                self.window.activateWindow()
            if enter == "leave":
                self.elsewhere.setFocus()
            else:
                self.panel.commit()
        return field

    def choose(self, name, label):
        box = self.find(name)
        assert box.findText(label) >= 0
        box.setCurrentIndex(box.findText(label))

    def problem(self, key):
        return self.find(f"problem:{key}").text()


@pytest.fixture
def user(qtbot):
    return User(qtbot)
