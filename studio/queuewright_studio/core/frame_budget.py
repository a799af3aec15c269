"""When a frame is due. Costly frames come less often, so that each can be drawn in full."""

from collections.abc import Callable
from time import perf_counter

_SOONEST, _LATEST = 0.1, 2.0  # seconds after the last frame, when flat out
_WORK_PER_DRAWING = 20
_COSTLY = 0.04  # seconds for a frame at a set speed
_LONGEST_REST = 0.5


class FrameBudget:
    """Counts all time between two slices of the run as time spent on drawing."""

    def __init__(self, clock: Callable[[], float] = perf_counter) -> None:
        self._clock = clock
        self._drawn = clock()
        self._worked = 0.0  # since then
        self._cost: float | None = 0.0  # of that frame, once it is known
        self._is_wanted = False

    def force_frame(self) -> None:
        """Make a frame due after the next slice."""
        self._is_wanted = True

    def is_frame_due(self, started: float, is_flat_out: bool = True) -> bool:
        """To be asked at the end of each slice, with the time at which it started.

        Flat out, drawing gets a twentieth of the time. At a set speed it gets up to half.
        """
        now = self._clock()
        self._worked += now - started
        passed = now - self._drawn
        if self._cost is None:
            self._cost = started - self._drawn
        if is_flat_out:
            is_within_budget = self._worked > _WORK_PER_DRAWING * (passed - self._worked)
            is_due = passed >= _SOONEST and (is_within_budget or passed > _LATEST)
        else:
            is_due = self._cost < _COSTLY or passed > self._cost + min(self._cost, _LONGEST_REST)
        if not (is_due or self._is_wanted):
            return False
        self._drawn, self._worked, self._cost, self._is_wanted = now, 0.0, None, False
        return True
