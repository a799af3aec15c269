"""Runs work, such as reading and fitting, off the window's thread."""

import gc
import logging
import sys
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from queuewright.errors import DataError, QueuewrightError

Result = TypeVar("Result")

# Python collects cycles on whichever thread is allocating, and a Qt object destroyed off the
# window's thread can crash the process. So collection is off until every job's thread has ended.
_threads: list[Thread] = []
_others: list[Callable[[], bool]] = []  # whether each of some other threads still runs
_MOST_UNCOLLECTED = 20_000
_POLL_MS = 15

# Qt releases Python's lock during most calls, and a busy thread then keeps it for a whole switch
# interval. At the usual 5 ms, the window would repaint ten times more slowly.
_USUAL_INTERVAL = sys.getswitchinterval()
_SHORT_INTERVAL = 0.0001


class Background(QObject):
    """Delivers the result of the latest job only.

    The window polls, so the thread never touches a Qt object and may outlive the dialog.
    Reading and fitting are interpreted Python and numpy, which both let the window run.
    """

    failed = Signal(str)
    refused = Signal(object)  # the same failure, as a QueuewrightError

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: tuple[Future[Any], Callable[[Any], None]] | None = None
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Callable[[], Result], then: Callable[[Result], None]) -> None:
        """Run `work`, which must hold no widget, and pass its result to `then` on this thread."""
        future: Future[Result] = Future()
        self._job = future, then
        gc.disable()
        sys.setswitchinterval(_SHORT_INTERVAL)
        _threads.append(Thread(target=_run, args=(work, future), daemon=True))
        _threads[-1].start()
        if len(_threads) + len(_others) == 1:
            _watch_threads()
        self._timer.start()

    def abandon(self) -> None:
        self._job = None
        self._timer.stop()

    def _poll(self) -> None:
        if self._job is None or not self._job[0].done():
            return
        future, then = self._job
        self.abandon()
        error = future.exception()
        if error is None:
            then(future.result())
            return
        if not isinstance(error, QueuewrightError):
            logging.getLogger(__name__).error("Work in the background failed", exc_info=error)
            error = DataError(f"Queuewright could not handle this file: {error!r}")
        self.failed.emit(str(error))
        self.refused.emit(error)


def _run(work: Callable[[], Result], future: Future[Result]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


def collect_here_while(is_running: Callable[[], bool]) -> None:
    """Keep collection on the window's thread while a library's thread runs, perhaps for hours."""
    gc.disable()
    _others.append(is_running)
    if len(_threads) + len(_others) == 1:
        _watch_threads()


def _watch_threads() -> None:
    _threads[:] = [thread for thread in _threads if thread.is_alive()]
    _others[:] = [is_running for is_running in _others if is_running()]
    if not _threads:
        sys.setswitchinterval(_USUAL_INTERVAL)
    if not (_threads or _others):
        gc.enable()
        return
    QTimer.singleShot(_POLL_MS, _watch_threads)
    if _others and gc.get_count()[0] > _MOST_UNCOLLECTED:
        gc.collect(1 if gc.get_count()[2] < 10 else 2)
