"""Finding where to start a replay, and keeping one in step with a timeline."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from contextlib import suppress

from queuewright.control.timeline import Cursor, Moment, Timeline
from queuewright.errors import RunError
from queuewright.runtime.run import Run


def replay_before(timeline: Timeline, is_too_late: Callable[[Run], bool]) -> Cursor:
    """A replay from the last checkpoint that is not too late, or else from the beginning."""
    starts = timeline.stretches()
    index = bisect_left(starts, True, key=lambda start: is_too_late(timeline.replay(start).run))
    return timeline.replay(starts[max(0, index - 1)])


def moved_to(timeline: Timeline, cursor: Cursor | None, events: int) -> Cursor:
    """A replay just after so many events: `cursor`, unless it is past or a checkpoint is nearer."""
    starts = timeline.stretches()
    nearest = starts[bisect_right(starts, events) - 1]
    if cursor is None or not nearest <= cursor.run.events <= events:
        return timeline.replay(events)
    cursor.run.observer = None
    if cursor.run.events < events:
        cursor.advance(math.inf, events - cursor.run.events)
    return cursor


def head_for(cursor: Cursor, goal: Moment, most_events: int, until: float = math.inf) -> bool:
    """Replay some events towards `goal`, but not past `until`. True once there is no more to do."""
    run = cursor.run
    with suppress(RunError):
        left = goal.events - run.events
        if left > 0 and cursor.advance(until, min(left, most_events)):
            return True
        if run.events < goal.events:
            return False
        if run.events == goal.events:
            cursor.catch_up(min(goal.time, until))
    return True
