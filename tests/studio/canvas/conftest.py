import pytest

from queuewright.model.reading import loads
from queuewright_studio.canvas.input import add_input
from queuewright_studio.canvas.palette import Palette
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.document import Document
from queuewright_studio.widgets import theme

# Customers come at 1, 2, 3, ... and each takes 10.
SHOP = """
format = 1
[run]
length = 100
[blocks]
Door = { type = "source", interarrival = 1, to = "Till" }
Till = { type = "station", service = 10, to = "Note" }
Note = { type = "record", value = "Till.queue", to = "Exit" }
Exit = { type = "sink" }
[layout]
Door = [0, 0]
Till = [240, 0]
Note = [480, 0]
Exit = [720, 0]
"""


@pytest.fixture
def view(qtbot):
    view = CanvasView(Document())
    add_input(view)
    qtbot.addWidget(view)
    view.resize(1000, 600)
    view.show()
    yield view
    theme.use(theme.LIGHT)


@pytest.fixture
def shop(view):
    view.document.open(loads(SHOP), None)
    return view


@pytest.fixture
def palette(qtbot):
    palette = Palette()
    qtbot.addWidget(palette)
    palette.show()
    return palette
