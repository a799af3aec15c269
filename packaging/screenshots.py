"""Retakes the manual's pictures and animation from the real window, into docs/images/.

    .venv/bin/python packaging/screenshots.py

Without a desktop, put `xvfb-run -s "-screen 0 1600x900x24"` in front. Your settings are left alone.
"""

import tempfile
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from animation import record
from queuewright.control.breakpoints import Breakpoint
from queuewright.control.changes import SetParameter
from queuewright.model.model import Model
from queuewright.model.reading import load, loads
from queuewright_studio.core import examples
from queuewright_studio.widgets import style, theme
from queuewright_studio.window.main_window import MainWindow
from queuewright_studio.workspaces.stage.presentation import Presentation

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"

# The model that docs/tutorial.md builds.
TUTORIAL = """
format = 1
title = "Shop"
time_unit = "minute"
run = { length = 480 }
layout = { Door = [0, 0], Till = [240, 0], Shelf = [500, 0], Exit = [740, 0] }

[blocks]
Door = { type = "source", interarrival = "exponential(3.2)", to = "Till" }
Till = { type = "station", service = "weibull(2.094, 2.915)", to = "Shelf" }

[blocks.Shelf]
type = "inventory"
initial = 20
policy = "sS"
reorder_point = 5
order_up_to = 20
lead_time = 20
to = "Exit"

[blocks.Exit]
type = "sink"
"""


def play(window: MainWindow, model: Model, until: float, queue: str) -> None:
    """Open a model and run it past `until`, to a moment when a few stand in `queue`."""
    window.document.open(model, None)
    window.player.step()
    controller = window.player.controller
    assert controller is not None
    controller.record_moves(False)
    controller.advance(until)
    while not controller.finished and (controller.read(f"{queue}.queue", "last") or 0) < 4:
        controller.step()
    window.player.step()


def seek(window: MainWindow, time: float) -> None:
    window.player.seek(time)
    while window.player.task:
        QTest.qWait(20)


def take(window: QWidget, name: str) -> None:
    QTest.qWait(1200)
    if not window.grab().save(str(IMAGES / f"{name}.png")):
        raise SystemExit(f"{name}.png cannot be written in {IMAGES}.")


def take_all(app: QApplication) -> None:
    style.apply(app, theme.LIGHT)
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    take(window, "start")

    play(window, loads(TUTORIAL), 240, "Till")
    window.document.select(["Till"])
    take(window, "studio")

    window.document.open(load(examples.folder() / "find-the-mistake.qwm"), None)
    window.player.breakpoints.add("condition", "Repair.queue > 10")
    seek(window, 900)
    window.player.search_back([Breakpoint("condition", "Repair.queue <= 10")])
    QTest.qWait(500)
    window.player.run_until(Breakpoint("time", 900))
    window.editor.follower.follow(5)
    take(window, "debugging")

    window.document.open(load(examples.folder() / "why-waits-explode.qwm"), None)
    seek(window, 1000)
    window.player.apply(SetParameter("load", "0.95"))
    seek(window, 4000)
    window.commands.present.trigger()
    for show in window.findChildren(Presentation):
        show.showNormal()
        show.resize(window.size())
        take(show, "lesson")
        show.close()

    record(window, IMAGES / "studio.gif")

    style.apply(app, theme.DARK)
    coffee = load(examples.folder() / "coffee-shop.qwm")
    stations = [name for name, block in coffee.blocks.items() if block["type"] == "station"]
    play(window, coffee, 120, stations[-1])
    window.editor.tabs.setCurrentWidget(window.editor.statistics)
    take(window, "statistics")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        take_all(QApplication([]))
