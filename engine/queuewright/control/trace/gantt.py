"""What each server did over a stretch of time, from a replay of only that stretch."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from queuewright.blocks.parts.servers import ServerOwner, pool_of
from queuewright.control.timeline import Timeline
from queuewright.control.trace.lanes import Lane, LaneKeeper
from queuewright.control.trace.replay import head_for, replay_before

MOST_LANES = 200
_GRAINS = 1000  # across a window
_MOST_WINDOWS = 6  # that one chart covers, which bounds its memory


class Bar(NamedTuple):
    start: float
    end: float
    state: str
    entity: int  # 0 for none, or MIXED


class Gantt:
    """The servers of one block, or of all, in and around the window from `start` to `end`."""

    def __init__(self, timeline: Timeline, start: float, end: float, block: str = "") -> None:
        self.timeline = timeline
        self.block = block
        self._revision = timeline.revision
        self._span = end - start
        self._start = max(0.0, start - self._span / 2)
        self._cursor = replay_before(timeline, lambda run: run.clock.now > self._start)
        self.lanes: list[Lane] = []
        self.omitted = 0  # servers for which there is no lane
        run = self._cursor.run
        by_block: dict[str, list[Lane]] = {}
        self._counts = self._count_servers()
        for name, count in self._counts.items():
            one = run.by_name[name]
            assert isinstance(one, ServerOwner)
            seats = one.picture(MOST_LANES - len(self.lanes)).seats
            count = max(count, len(one.pool.servers))
            lanes = by_block[name] = []
            for index in range(min(count, MOST_LANES - len(self.lanes))):
                own = one.server_name(index) if index < len(seats) else ""
                own = own or (f"{one.noun} {index + 1}" if count > 1 else "")
                label = ", ".join(filter(None, [name, own]))
                lanes.append(Lane(label, one, index, self._start, self._span / _GRAINS))
            for lane, seat in zip(lanes, seats, strict=False):
                lane.enter("busy" if seat.state == "setup" else seat.state)
            self.omitted += count - len(lanes)
            self.lanes += lanes
        run.observer = LaneKeeper(by_block)

    def _count_servers(self) -> dict[str, int]:
        """As the run stands now, since statements may have opened more.

        A block with no limit is left out: the lanes of its staff show its work.
        """
        blocks = [one for one in self.timeline.present.run.blocks if self.block in ("", one.name)]
        return {one.name: len(pool.servers) for one in blocks if (pool := pool_of(one))}

    def suits(self, start: float, end: float) -> bool:
        """Whether it can show that window, or a new chart is needed."""
        return (
            self._revision == self.timeline.revision
            and all(count <= self._counts[name] for name, count in self._count_servers().items())
            and self._start <= start
            and end <= self._start + _MOST_WINDOWS * self._span
            and end - start > self._span * 0.6
        )

    @property
    def reached(self) -> float:
        return self._cursor.run.clock.now

    def update(self, end: float, most_events: int) -> bool:
        """Replay some more events. True once it has reached `end`, or the frontier."""
        if not self.lanes or self.reached > end:
            return True
        return head_for(self._cursor, self.timeline.frontier, most_events, end)

    def has(self, state: str) -> bool:
        return any(lane.state == state or state in lane.states for lane in self.lanes)

    def bars(self, lane: Lane, start: float, end: float) -> Iterator[Bar]:
        """Those that overlap a window."""
        first = bisect_right(lane.ends, start)
        began = lane.ends[first - 1] if first else lane.start
        for index in range(first, len(lane.ends)):
            if began > end:
                return
            yield Bar(began, lane.ends[index], lane.states[index], lane.entities[index])
            began = lane.ends[index]
        ready = min(max(lane.set_up_until, began), self.reached)
        for bar in (
            Bar(began, ready, "setup", lane.entity),
            Bar(max(began, ready), self.reached, lane.state, lane.entity),
        ):
            if bar.start < bar.end and bar.start <= end and bar.end > start:
                yield bar
