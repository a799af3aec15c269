"""Journeys through a run that may take long, as generators that yield every millisecond or so.

Each yields the share that is done, or None if that is unknown.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.controller import Controller
from queuewright.control.timeline import Moment, Placed

Work = Iterator[float | None]

_FEW_EVENTS = 5000  # that can be replayed without a break
_SOONEST_FRAME, _LATEST_FRAME = 0.1, 2.0  # seconds after the last, when flat out
_WORK_PER_DRAWING = 20


@dataclass
class Errand:
    label: str  # "Searching back"
    work: Work
    arrival: str = ""  # what to say if it ends without a hit
    goal: Breakpoint | None = None
    is_backward: bool = False
    share: float | None = None


class Stride:
    """Advances a run in batches of about a millisecond."""

    def __init__(self) -> None:
        self._batch = 1

    def advance(self, controller: Controller, until: float, goal: Breakpoint | None = None) -> bool:
        """As `Controller.advance`."""
        before = perf_counter()
        has_arrived = controller.advance(until, self._batch, goal)
        if not has_arrived and controller.hit is None:
            is_quick = perf_counter() - before < 0.001
            self._batch = self._batch * 2 if is_quick else max(self._batch // 2, 1)
        return has_arrived


class Ration:
    """Spaces the frames of a run that goes flat out, so that drawing takes little of its time."""

    def __init__(self) -> None:
        self._drawn = perf_counter()
        self._worked = 0.0

    def is_frame_due(self, started: float) -> bool:
        """To be asked at the end of each slice, with the time at which it started."""
        now = perf_counter()
        self._worked += now - started
        passed = now - self._drawn
        is_earned = self._worked > _WORK_PER_DRAWING * (passed - self._worked)
        if passed < _SOONEST_FRAME or not (is_earned or passed > _LATEST_FRAME):
            return False
        self._drawn, self._worked = now, 0.0
        return True


def run_to(controller: Controller, until: float, goal: Breakpoint | None = None) -> Work:
    """Forwards to `until`, or to the goal or a breakpoint on the way."""
    stride, start = Stride(), controller.now
    while not stride.advance(controller, until, goal) and controller.hit is None:
        yield (controller.now - start) / (until - start) if start < until < math.inf else None


def travel(controller: Controller, time: float) -> Work:
    """To any time. Breakpoints count their hits on new ground, but stop nothing."""
    known = min(time, controller.frontier.time)
    if not known <= controller.now < time:
        controller.seek(known)
    stride = Stride()
    while time > known and not stride.advance(controller, time):
        yield (controller.now - known) / (time - known)
    controller.hit = None


def take_back(controller: Controller, placed: Placed) -> Work:
    """Undo a change, and return to the present time."""
    now = controller.now
    if placed.events is None or controller.events - placed.events <= _FEW_EVENTS:
        controller.take_back(placed)
        return
    controller.go_to(Moment(placed.events, placed.time))
    controller.take_back(placed)
    yield from travel(controller, now)


def next_instant(controller: Controller) -> Work:
    """Through what is left of this instant, and all of the next at which anything happens."""
    yield from run_to(controller, controller.now)
    if controller.hit is None and not controller.finished:
        upcoming = controller.timeline.present.upcoming
        due = min(controller.next_time, upcoming.time if upcoming else math.inf)
        yield from run_to(controller, due)
