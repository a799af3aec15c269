"""Runs the bootstrap in worker processes, with a progress bar and Cancel."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from queuewright.fitting.bootstrap import Bootstrap
from queuewright.fitting.ranking import Ranking
from queuewright_studio.widgets.background import Background
from queuewright_studio.widgets.controls import Label, button
from queuewright_studio.widgets.layouts import row


class BootstrapRunner(QWidget):
    """Emits `changed` when `ranking` gains p-values, and when the work starts or ends."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.ranking: Ranking | None = None
        self._bootstrap: Bootstrap | None = None
        self._background = Background(self)
        self._background.failed.connect(self._fail)
        self._timer = QTimer(self, interval=20)
        self._timer.timeout.connect(self._poll)
        self.state = Label(role="muted", wrap=False)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the p-values")
        self.progress.setFixedSize(90, 6)
        self.button = button("", self._clicked, "link")
        row(self.state, self.progress, self.button, owner=self, stretch=-1, spacing=6)

    @property
    def busy(self) -> bool:
        return self._bootstrap is not None or self._background.busy

    def start(self, ranking: Ranking | None) -> None:
        """Cancel any work under way, and test this ranking."""
        self._end()
        self.ranking = ranking
        if ranking is not None:
            # For a long sample, this refits every family. No process starts until a poll.
            self._background.start(partial(Bootstrap, ranking), self._begin)
            self.progress.setValue(0)
        self._show("Cancel" if ranking else "")

    def stop(self) -> None:
        """End the workers, and keep the p-values that are complete."""
        if self.busy:
            self._end()
            self._show("Test again")

    def _begin(self, bootstrap: Bootstrap) -> None:
        self._bootstrap = bootstrap
        self._timer.start()

    def _fail(self, cause: str) -> None:
        if self.ranking is not None:
            self.ranking = replace(self.ranking, warnings=[*self.ranking.warnings, cause])
        self._show("Test again")

    def _end(self) -> None:
        self._background.abandon()
        self._timer.stop()
        bootstrap, self._bootstrap = self._bootstrap, None
        if bootstrap is not None:
            bootstrap.cancel()
            self.ranking = bootstrap.ranking

    def _clicked(self) -> None:
        if self.busy:
            self.stop()
        else:
            self.start(self.ranking)

    def _poll(self) -> None:
        if (bootstrap := self._bootstrap) is None:
            return
        try:
            has_news = bootstrap.poll()
        except Exception:
            self.stop()  # Or the timer would report the same fault for ever.
            raise
        self.ranking = bootstrap.ranking
        self.progress.setValue(round(100 * bootstrap.progress))
        if bootstrap.done:
            self._end()
            self._show("")
        elif has_news:
            self.changed.emit()

    def _show(self, action: str) -> None:
        self.state.setText("p-values" if self.busy else "Stopped" if action else "")
        self.progress.setVisible(self.busy)
        self.button.setText(action)
        self.button.setVisible(bool(action))
        self.changed.emit()
