"""Which few of many blocks a chart shows, and the menu in which the user chooses them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from time import monotonic

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QMenu

from queuewright.formatting import format_number

_REST = 3.0  # seconds between changes while a run plays


class Shortlist:
    """Those with the highest scores. It changes seldom, so that a chart does not flicker."""

    def __init__(self, margin: float) -> None:
        """A score must be `margin` times as high as another to take its place."""
        self.clock: Callable[[], float] = monotonic
        self._margin = margin
        self._kept: set[str] = set()
        self._changed = 0.0

    def clear(self) -> None:
        self._kept = set()

    def pick(
        self, scores: Mapping[str, float], room: int, wanted: Sequence[str], is_playing: bool
    ) -> list[str]:
        """In the order of `scores`. Those `wanted` are taken whatever their scores."""
        is_resting = is_playing and self.clock() - self._changed < _REST

        def standing(name: str) -> tuple[bool, float, bool]:
            is_kept = name in self._kept
            return is_kept and is_resting, scores[name] * (self._margin if is_kept else 1), is_kept

        ranked = sorted(scores, key=standing, reverse=True)
        if (kept := {name for name in ranked[:room] if scores[name]}) != self._kept:
            self._kept, self._changed = kept, self.clock()
        shown = set(sorted(ranked, key=lambda name: name not in wanted)[:room])
        return [name for name in scores if name in shown]


class LinesChoice(QComboBox):
    """Opens a menu with a tick for each block. Until one is clicked, the chart chooses."""

    changed = Signal()

    def __init__(self, purpose: str, automatic: str, most: int) -> None:
        super().__init__()
        self.setAccessibleName(purpose)
        self.setToolTip(purpose)
        self.addItem(automatic)
        self.setMinimumContentsLength(6)
        self.chosen: list[str] = []
        self._automatic, self._most = automatic, most
        self._scores: Mapping[str, float] = {}
        self._shown: Sequence[str] = ()
        self.options = QMenu(self)
        self.options.setStyleSheet("QMenu { menu-scrollable: 1; }")

    def offer(self, scores: Mapping[str, float], shown: Sequence[str]) -> None:
        self._scores, self._shown = scores, shown
        self.chosen = [name for name in self.chosen if name in scores]
        self.setItemText(0, "Chosen" if self.chosen else self._automatic)
        self.setVisible(len(scores) > 1)

    def showPopup(self) -> None:
        self.options.clear()
        self._add(self._automatic, not self.chosen, [])
        self.options.addSeparator()
        for name in sorted(self._scores, key=lambda name: -self._scores[name]):
            others = [one for one in self._shown if one != name]
            if name not in self._shown:  # if there is no room, the lowest makes way
                others = [name, *sorted(others, key=lambda one: -self._scores[one])][: self._most]
            mean = format_number(float(f"{self._scores[name]:.3g}"))
            self._add(f"{name.replace('&', '&&')}\tmean {mean}", name in self._shown, others)
        self.options.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _add(self, text: str, is_ticked: bool, outcome: list[str]) -> None:
        action = self.options.addAction(text)
        action.setCheckable(True)
        action.setChecked(is_ticked)
        action.triggered.connect(partial(self._choose, outcome))

    def _choose(self, names: list[str], _ticked: bool = False) -> None:
        self.chosen = names
        self.changed.emit()
