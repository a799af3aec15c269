"""The moves that a frame is told of: all of them, or a sample if they are too many to record."""

from queuewright.control.controller import Controller
from queuewright.runtime.picture import Move

_MOST_EVENTS = 200  # in a frame, whose moves are all recorded
_EVENTS_PER_BLOCK = 4  # more in a large model, so that most links in use are seen


class FrameMoves:
    """Call `allow` before each stretch of a run, and `take` for each frame."""

    def __init__(self) -> None:
        self._last: int | None = None  # the count of events at which recording stops
        self._sample: list[Move] | None = None

    def allow(self, controller: Controller, events: int) -> int:
        """Switch recording on or off, and say how many of so many events may happen now."""
        if self._last is None:
            most = max(_MOST_EVENTS, _EVENTS_PER_BLOCK * len(controller.model.blocks))
            self._last = controller.events + most
        left = self._last - controller.events
        if left <= 0 and self._sample is None:
            self._sample = controller.take_moves()
        controller.record_moves(left > 0)
        return min(events, left) if left > 0 else events

    def take(self, controller: Controller) -> tuple[list[Move], bool]:
        """The moves since the last frame, and whether those are all."""
        sample, self._sample, self._last = self._sample, None, None
        return (controller.take_moves(), True) if sample is None else (sample, False)
