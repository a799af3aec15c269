"""Asks which stretch of the run to film, and shows the progress."""

import math
from pathlib import Path

from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLineEdit,
    QProgressBar,
    QWidget,
)

from queuewright.control.timeline import Placed
from queuewright.errors import ExpressionError, QueuewrightError
from queuewright.experiments.trials import Trial
from queuewright.kernel.time_units import SECONDS
from queuewright.model.building import Builder, number_of
from queuewright.model.model import Model
from queuewright.output_files import require_writable
from queuewright_studio.core.player import Player
from queuewright_studio.core.wording import moment
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.figures import ask_where
from queuewright_studio.workspaces.stage.film import Film, Shot

_KINDS = ("Animated GIF (*.gif)", "Animated WebP (*.webp)")
_SECONDS = 10


class TimeField(QLineEdit):
    """Takes a time as 120, 2 hours or Tue 14:35."""

    def __init__(self, model: Model, label: str) -> None:
        super().__init__()
        self._model, self._label = model, label
        self._given = ("", 0.0)  # its text has fewer places than the time itself

    def setValue(self, time: float) -> None:
        self.setText(moment(time, self._model.calendar).replace(",", ""))
        self._given = self.text(), time

    def value(self) -> float:
        """Raises QueuewrightError."""
        if self.text() == self._given[0]:
            return self._given[1]
        try:
            return number_of(self._model, self.text())
        except ExpressionError as error:
            raise QueuewrightError(f"{self._label}: {error}") from None


class FilmDialog(QDialog):
    """Films what the player shows: the same trial, with the user's changes."""

    def __init__(self, player: Player, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export an animation")
        self.saved: Path | None = None
        self._player = player
        self._is_cancelled = False
        self._trial = player.trial or Trial(1)
        self._model = model = self._trial.model(player.document.model)
        run = player.controller
        length = Builder(model).run.length
        span = _SECONDS * player.speed_setting.speed.seconds / SECONDS[model.time_unit]
        start = run.now if run and not run.finished else 0.0
        end = min(start + span, length)
        self._form = QFormLayout(self)
        self._form.addRow(Label("From a run of its own, with the same random numbers.", "muted"))
        self.start = self._time_field("&From", start)
        self.end = self._time_field("&To", end if end < math.inf else start + 100)
        self.seconds = self._field("&Plays for", _SECONDS, 1, 600, " seconds")
        self.pixels = self._field("&Width", 900, 200, 4000, " pixels")
        self.rate = self._field("Frame &rate", 20, 1, 50, " a second")
        self.fault = Label(role="error")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(6)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        buttons.accepted.connect(self._export)
        buttons.rejected.connect(self.reject)
        for widget in (self.fault, self.progress, buttons):
            self._form.addRow(widget)
        self.progress.hide()
        self.setMinimumWidth(400)

    def reject(self) -> None:
        self._is_cancelled = True
        super().reject()

    def _time_field(self, label: str, time: float) -> TimeField:
        field = TimeField(self._model, label.replace("&", ""))
        field.setValue(time)
        self._form.addRow(label, field)
        return field

    def _field(
        self, label: str, value: float, low: float, high: float, suffix: str
    ) -> QDoubleSpinBox:
        field = QDoubleSpinBox(decimals=0, minimum=low, maximum=high, suffix=suffix)
        field.setValue(value)
        self._form.addRow(label, field)
        return field

    def _film(self) -> Film:
        width, rate = round(self.pixels.value()), round(self.rate.value())
        shot = Shot(self.start.value(), self.end.value(), self.seconds.value(), width, rate)
        film = Film(self._model, shot, self._trial.replication - 1, self._trial.antithetic)
        if run := self._player.controller:
            changes = run.timeline.changes
            film.run.timeline.changes += [Placed(one.change, one.time, None) for one in changes]
        return film

    def _export(self) -> None:
        self.fault.clear()
        try:
            film = self._film()
            if path := ask_where(self, self.windowTitle(), self._model.title, _KINDS):
                require_writable(path)
                self._set_busy(True)
                if film.save(path, self._on_progress):
                    self.saved = path
                    self.accept()
        except QueuewrightError as error:
            self.fault.setText(str(error))
        finally:
            self._set_busy(False)

    def _set_busy(self, is_busy: bool) -> None:
        self.progress.setVisible(is_busy)
        for widget in (self.go, self.start, self.end, *self.findChildren(QDoubleSpinBox)):
            widget.setEnabled(not is_busy)

    def _on_progress(self, share: float) -> bool:
        self.progress.setValue(round(100 * share))
        QApplication.processEvents()
        return not self._is_cancelled
