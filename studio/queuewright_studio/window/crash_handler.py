"""What happens when an exception escapes, or the process is told to end."""

import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from queuewright_studio.widgets import message_boxes

_MOST_DIALOGS = 5  # until the studio is restarted
_WAKE_MS = 200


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
    """On Ctrl-C, a closed terminal or `kill`, call `keep` and end. Workers die with the process."""

    def end(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        try:
            keep()
        finally:
            signal.raise_signal(number)

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name == "SIGINT" or signal.getsignal(number) is not signal.SIG_IGN):
            signal.signal(number, end)
    # Python handles a signal only when Qt next calls it.
    timer = QTimer(parent, interval=_WAKE_MS)
    timer.timeout.connect(lambda: None)
    timer.start()
