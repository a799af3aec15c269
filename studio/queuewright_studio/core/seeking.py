"""Moves to another moment of a run, as generators that yield about every millisecond.

Each yields the share that is done, or None if that is unknown.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.controller import Controller
from queuewright.control.timeline import Moment, Placed
from queuewright_studio.core.moves import FrameMoves

Work = Iterator[float | None]

_FEW_EVENTS = 5000  # that can be replayed without a break
_BATCH = 0.002  # seconds, after which a batch of events is halved


@dataclass
class SeekTask:
    """A move that the player carries out in slices, and that the user can cancel."""

    label: str  # "Searching back"
    work: Work
    miss_message: str = ""  # what to say if it ends without a hit
    goal: Breakpoint | None = None
    is_backward: bool = False
    share: float | None = None


class BatchStepper:
    """Advances a run in batches of a millisecond or two."""

    def __init__(self) -> None:
        self._batch = 1

    def advance(
        self,
        controller: Controller,
        until: float,
        goal: Breakpoint | None = None,
        moves: FrameMoves | None = None,
    ) -> bool:
        """As `Controller.advance`."""
        before = perf_counter()
        events = moves.allow(controller, self._batch) if moves else self._batch
        has_arrived = controller.advance(until, events, goal)
        if not has_arrived and controller.hit is None and events == self._batch:
            is_quick = perf_counter() - before < _BATCH
            self._batch = self._batch * 2 if is_quick else max(self._batch // 2, 1)
        return has_arrived


def to_goal(controller: Controller, goal: Breakpoint) -> SeekTask:
    what, work = goal.describe(), run_to(controller, goal.time, goal)
    return SeekTask(f"Running to: {what}", work, f"The run ended first: {what}.", goal)


def back_to(controller: Controller, breakpoints: list[Breakpoint]) -> SeekTask:
    what = breakpoints[0].describe() if len(breakpoints) == 1 else "any breakpoint"
    label, missed = f"Searching back for: {what}", f"Nothing earlier was found for: {what}."
    return SeekTask(label, controller.search_back(breakpoints), missed, is_backward=True)


def run_to(
    controller: Controller,
    until: float,
    goal: Breakpoint | None = None,
    moves: FrameMoves | None = None,
) -> Work:
    """Forwards to `until`, or to the goal or a breakpoint on the way."""
    stepper, start = BatchStepper(), controller.now
    while not stepper.advance(controller, until, goal, moves) and controller.hit is None:
        yield (controller.now - start) / (until - start) if start < until < math.inf else None


def to_time(controller: Controller, time: float) -> Work:
    """To any time. Beyond the furthest moment, breakpoints count hits but do not stop the run."""
    known = min(time, controller.frontier.time)
    if not known <= controller.now < time:
        controller.seek(known)
    stepper = BatchStepper()
    while time > known and not stepper.advance(controller, time):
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
    yield from to_time(controller, now)


def next_instant(controller: Controller) -> Work:
    """Through what is left of this instant, and all of the next at which anything happens."""
    yield from run_to(controller, controller.now)
    if controller.hit is None and not controller.finished:
        upcoming = controller.timeline.present.upcoming
        due = min(controller.next_time, upcoming.time if upcoming else math.inf)
        yield from run_to(controller, due)
