"""Using the studio over and over, and counting what it holds on to."""

import gc
import multiprocessing
import threading
from collections import Counter

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

from queuewright_studio.core.document import new_model


def settle():
    """Let the window paint, and delete what it has put off deleting."""
    for _ in range(2):
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def one_round(window, model, until):
    """Open, run, look at every tab, rewind, and close by going on to an empty model."""
    player, tabs = window.player, window.editor.tabs
    window.document.open(model, None)
    window.pages.setCurrentWidget(window.editor)
    window.document.select(list(model.blocks)[1:2])
    player.run()
    player.seek(until)
    while player.task:
        settle()
    for index in reversed(range(tabs.count())):
        tabs.setCurrentIndex(index)
        settle()
    player.seek(until / 2)
    player.step_back()
    player.step()
    settle()
    window.document.open(new_model(), None)
    settle()


def census(window):
    gc.collect()
    settle()
    gc.collect()
    kinds = Counter(type(one).__name__ for one in gc.get_objects())
    return {
        "widgets": len(QApplication.allWidgets()),
        "Qt objects": len(window.findChildren(QObject)),
        "running timers": sum(
            timer.isActive() and not timer.isSingleShot() for timer in window.findChildren(QTimer)
        ),
        "canvas items": len(window.editor.canvas.diagram.items()),
        "runs": kinds["Run"],
        "controllers": kinds["Controller"],
        "cards": kinds["BlockItem"],
        "threads": threading.active_count(),
        "processes": len(multiprocessing.active_children()),
    }
