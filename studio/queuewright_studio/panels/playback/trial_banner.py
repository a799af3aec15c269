"""Says which run of an experiment the animation is playing, and leads back."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from queuewright_studio.core.player import Player
from queuewright_studio.widgets.controls import Label, button
from queuewright_studio.widgets.layouts import row


class TrialBanner(QFrame):
    results_wanted = Signal()

    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self.setProperty("role", "banner")
        self.label = Label()
        self.results = button("Results", self.results_wanted.emit)
        self.leave = button("Back to the plain model", partial(player.watch, None))
        row(self.label, self.results, self.leave, owner=self).setContentsMargins(14, 5, 8, 5)
        player.trial_changed.connect(self._follow)
        self.hide()

    def introduce(self, experiment: str, is_stale: bool) -> None:
        if trial := self._player.trial:
            note = "The model itself is unchanged."
            if is_stale:
                note = "Its results are stale, so the numbers may differ from them."
            self.label.setText(f"Watching “{experiment}”, {trial.describe()}. {note}")

    def _follow(self) -> None:
        self.setVisible(self._player.trial is not None)
