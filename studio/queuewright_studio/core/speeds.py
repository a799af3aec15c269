"""The speeds on offer, the one that suits a model, and the one in use."""

import math
from dataclasses import dataclass
from statistics import median

from PySide6.QtCore import QObject, Signal

from queuewright.control.controller import Controller
from queuewright.errors import QueuewrightError
from queuewright.kernel.time_units import SECONDS
from queuewright.model.model import Model
from queuewright_studio.core.wording import amount

_STRETCH = 100  # events
_PILOT_STRETCHES = 15
_EVENTS_A_SECOND = 3.0  # about as many as the eye can follow
_SHORTEST_SHOW = 10.0  # seconds


@dataclass(frozen=True)
class Speed:
    seconds: float  # of simulated time, in a second of real time
    label: str


FLAT_OUT = Speed(math.inf, "Flat out")
_COUNTS = {
    "nanosecond": (1, 3, 10, 30, 100, 300),
    "microsecond": (1, 3, 10, 30, 100, 300),
    "second": (0.001, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 30),
    "minute": (1, 2, 3, 5, 10, 20, 30),
    "hour": (1, 2, 4, 8, 12),
    "day": (1, 2, 4),
    "week": (1, 2),
    "month": (1, 2, 6),
    "year": (1, 3, 10, 30, 100, 1000),
}
_SPEEDS = [
    Speed(
        count * SECONDS[unit],
        "Real time" if count * SECONDS[unit] == 1 else f"{amount(count, unit)} a second",
    )
    for unit, counts in _COUNTS.items()
    for count in counts
]


def nearest(seconds: float) -> Speed:
    seconds = min(max(seconds, _SPEEDS[0].seconds), _SPEEDS[-1].seconds)
    return min(_SPEEDS, key=lambda speed: abs(math.log(speed.seconds / seconds)))


def around(suited: Speed) -> list[Speed]:
    """The speeds worth offering around `suited`: from below real time, up to flat out."""
    low, high = min(0.25, suited.seconds / 10), suited.seconds * 500
    return [speed for speed in _SPEEDS if low <= speed.seconds <= high] + [FLAT_OUT]


def suited_to(model: Model) -> Speed:
    """A speed at which single events can be followed, judged by a short trial run."""
    unit = SECONDS[model.time_unit]
    try:
        pilot = Controller(model)
        # The wait for the first event says nothing about how busy the model is.
        pilot.advance(most_events=1)
        gaps = [gap for _ in range(_PILOT_STRETCHES) if (gap := _mean_gap(pilot))]
    except QueuewrightError:
        return nearest(unit)
    # The median is not skewed by an opening burst, a quiet night or a long breakdown.
    pace = _EVENTS_A_SECOND * median(gaps) if gaps else 1.0
    whole = pilot.now if pilot.finished else pilot.length
    if whole:
        pace = min(pace, whole / _SHORTEST_SHOW)
    return nearest(pace * unit)


def _mean_gap(pilot: Controller) -> float:
    """Run one stretch, and give the mean time between its events, or 0 if no time passed.

    Events at one instant are seen together, so they count for less than their number.
    """
    instants, before = {pilot.now}, pilot.events
    for _ in range(_STRETCH):
        pilot.advance(most_events=1)
        instants.add(pilot.now)
    seen = math.sqrt((len(instants) - 1) * (pilot.events - before))
    return (pilot.now - min(instants)) / max(1, seen)


class SpeedSetting(QObject):
    """The speed in use, which suits the model until the user chooses another."""

    changed = Signal()

    def __init__(self, suited: Speed, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.speed = self._suited = suited
        self._is_chosen = False

    @property
    def speeds(self) -> list[Speed]:
        return around(self._suited)

    @property
    def is_flat_out(self) -> bool:
        return self.speed is FLAT_OUT

    def choose(self, speed: Speed) -> None:
        self.speed, self._is_chosen = speed, True
        self.changed.emit()

    def suit(self, suited: Speed, keep_choice: bool = True) -> None:
        """Offer the speeds around this one. A choice can be kept only if it is among them."""
        self._suited = suited
        self._is_chosen &= keep_choice
        if not self._is_chosen or self.speed not in self.speeds:
            self.speed = suited
        self.changed.emit()
