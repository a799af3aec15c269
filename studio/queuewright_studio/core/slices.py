"""Replaying in slices short enough for the window to keep answering."""

from collections.abc import Callable
from time import perf_counter

from PySide6.QtCore import QObject, QTimer

_SLICE = 0.015  # seconds
_EVENTS = 250  # between looks at the wall clock


class TimeSlicer(QObject):
    """Calls `again` soon whenever a slice was not enough."""

    def __init__(self, parent: QObject, again: Callable[[], object]) -> None:
        super().__init__(parent)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(again)

    def work(self, update: Callable[[int], bool]) -> bool:
        """Call `update` with a number of events until it says that it is done, or time is up."""
        self._timer.stop()
        deadline = perf_counter() + _SLICE
        while not update(_EVENTS):
            if perf_counter() > deadline:
                self._timer.start(0)
                return False
        return True
