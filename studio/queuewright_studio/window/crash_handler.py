"""What happens when an exception escapes, or the process is told to end."""

import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from queuewright.stop_signals import REPEAT_SECONDS, stop_signals
from queuewright_studio.widgets import message_boxes

_MOST_DIALOGS = 5  # until the studio is restarted
_WAKE_MS = 200
_STUCK_SECONDS = 3


class CrashHandler(QObject):
    """Keeps the work, then shows each fault once. `keep` returns whether the work is safe."""

    said = Signal(str)
    crashed = Signal()  # whatever is playing should stop
    _caught = Signal(str)

    def __init__(self, keep: Callable[[], bool], parent: QObject) -> None:
        super().__init__(parent)
        self._keep = keep
        self._seen: set[object] = set()
        self._shown = 0
        self._is_showing = False
        # Queued, since a dialog can't open in the middle of painting, or on another thread.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.catch
        threading.excepthook = self._catch_in_thread

    def catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        place = kind, *((frame.f_code, line) for frame, line in traceback.walk_tb(trace))
        details = ""
        if place not in self._seen:
            self._seen.add(place)
            details = "".join(traceback.format_exception(kind, error, trace))
            with suppress(OSError, AttributeError):  # there may be no terminal
                sys.stderr.write(details)
        if threading.current_thread() is threading.main_thread():
            # A painter that the traceback kept alive would crash Qt once the painting ends.
            traceback.clear_frames(trace)
            if details:
                self._try_to_keep()  # now, in case Qt doesn't live to show the dialog
        with suppress(RuntimeError):  # the window may be gone
            self._caught.emit(details)

    def _catch_in_thread(self, fault: threading.ExceptHookArgs) -> None:
        if fault.exc_type is not SystemExit:
            self.catch(fault.exc_type, fault.exc_value, fault.exc_traceback)

    def _try_to_keep(self) -> bool:
        with suppress(Exception):
            return self._keep()
        return False

    def _show(self, details: str) -> None:
        if self._is_showing:
            return
        if not details or self._shown >= _MOST_DIALOGS:
            self.said.emit("Something went wrong again. Save your work, and restart Queuewright.")
            return
        self._is_showing, self._shown = True, self._shown + 1
        try:
            self.crashed.emit()
            message_boxes.report_fault(details, self._try_to_keep())
        finally:
            self._is_showing = False


def save_on_signal(keep: Callable[[], object], parent: QObject) -> None:
    """On Ctrl-C, a closed terminal or `kill`, call `keep` and end. Workers die with the process.

    A signal may come in the middle of an edit or a save, so `keep` waits for the event loop. Only
    if that is stuck is it called wherever the program then is.
    """
    heard: list[tuple[int, float]] = []  # each signal, and when it came
    is_ending = False

    def end(*_: object) -> None:
        nonlocal is_ending
        if heard and not is_ending:
            is_ending = True
            try:
                keep()
            finally:
                signal.signal(heard[0][0], signal.SIG_DFL)
                signal.raise_signal(heard[0][0])

    def hear(number: int, _: object) -> None:
        heard.append((number, monotonic()))
        if len(heard) == 1:
            if sys.platform != "win32":
                signal.signal(signal.SIGALRM, end)
                signal.alarm(_STUCK_SECONDS)
        elif heard[-1][1] - heard[0][1] > REPEAT_SECONDS:
            end()

    # A script turns Ctrl-C off for all that it starts with `&`, which is no wish of the user's.
    for number in {signal.SIGINT, *stop_signals()}:
        signal.signal(number, hear)
    # This also lets Python handle a signal, which it does only when Qt next calls it.
    timer = QTimer(parent, interval=_WAKE_MS)
    timer.timeout.connect(end)
    timer.start()
