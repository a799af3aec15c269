"""Runs one experiment at a time in other processes, and keeps its results in the document."""

from dataclasses import replace
from time import perf_counter

from PySide6.QtCore import QObject, QTimer, Signal

from queuewright.errors import QueuewrightError
from queuewright.experiments.cluster import is_connected
from queuewright.experiments.findings import Findings
from queuewright.experiments.session import Session
from queuewright_studio.core.document import Document
from queuewright_studio.widgets import preferences
from queuewright_studio.widgets.background import collect_here_while

_POLL_MS = 8
_PROGRESS_SECONDS = 0.1
_REDRAW_SECONDS = 0.6
_REDRAW_SHARE = 0.1  # of the time, at most, so that large results leave the window answering


class ExperimentRunner(QObject):
    changed = Signal()  # it has started or ended, or has new findings
    progressed = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.session: Session | None = None
        self.name = ""  # of the experiment that is running, or that ran last
        self.findings: Findings = []
        self.error = ""
        self._has_news = False
        self._redraw_at = self._progress_at = 0.0
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        document.replaced.connect(self.abandon)
        document.experiment_renamed.connect(self._follow_rename)
        document.changed.connect(self._follow_edit)

    def start(self, name: str) -> None:
        self.cancel()
        self.name, self.findings, self.error = name, [], ""
        workers, cluster = preferences.workers() or None, preferences.cluster() or None
        try:
            self.session = session = Session(self._document.model, name, workers, cluster)
        except QueuewrightError as error:
            self.error = str(error)
        else:
            self._document.is_experimenting = True
            self._timer.start()
            if cluster:
                collect_here_while(lambda: not session.done or is_connected())
        self.changed.emit()

    def cancel(self) -> None:
        """Keep what is finished. If nothing is, or less than before, the earlier results stay."""
        if session := self._stop():
            try:
                if session.finished_trials:
                    self._document.keep(replace(session.record(), name=self.name))
            except QueuewrightError as error:
                self.error = str(error)
            finally:
                self.changed.emit()

    def abandon(self) -> None:
        self._stop()
        self.error = ""
        self.changed.emit()

    def _stop(self) -> Session | None:
        self._timer.stop()
        session, self.session = self.session, None
        self._document.is_experimenting = self._has_news = False
        if session:
            session.cancel()
        return session

    def _poll(self) -> None:
        assert self.session is not None
        try:
            self._has_news |= self.session.poll()
            if not self.session.done:
                self._tell(self.session)
                return
        except QueuewrightError as error:
            self.error = str(error)
        except Exception:
            self.cancel()  # or the timer would raise the same fault again and again
            raise
        self.cancel()

    def _tell(self, session: Session) -> None:
        now = perf_counter()
        if self._has_news and now >= self._redraw_at:
            self._has_news, self.findings = False, session.findings()
            self.changed.emit()
            self._redraw_at = now + max(_REDRAW_SECONDS, (perf_counter() - now) / _REDRAW_SHARE)
        elif now >= self._progress_at:
            self._progress_at = now + _PROGRESS_SECONDS
            self.progressed.emit()

    def _follow_rename(self, old: str, new: str) -> None:
        if self.name == old:
            self.name = new

    def _follow_edit(self) -> None:
        self.error = ""
        if self.name not in self._document.model.section("experiments"):
            self.cancel()
