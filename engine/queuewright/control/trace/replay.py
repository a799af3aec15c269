"""Finding where to start a replay, and keeping one in step with a timeline."""

import math
from bisect import bisect_left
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
