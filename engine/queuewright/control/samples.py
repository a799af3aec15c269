"""The samples behind the board's charts. They come from a replay, so the run is not touched."""

import math
from array import array
from bisect import bisect_right
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from queuewright.control.timeline import Cursor, Timeline
from queuewright.control.trace.replay import head_for
from queuewright.errors import ExpressionError, RunError
from queuewright.expressions.nodes import Node
from queuewright.kernel.collectors import Gauge, Level, Tally
from queuewright.kernel.entity import Entity
from queuewright.model.watching import watched
from queuewright.runtime.block import Block
from queuewright.runtime.observer import Observer
from queuewright.runtime.run import Run

Rows = NDArray[np.float64]

MOST_SAMPLES = 10_000
_ESTIMATES_PER_FOLD = 150  # that are kept while the count grows by a factor of e
_PIECES = 400  # of a run's length, into which the path of a continuous quantity is cut
_MOST_PIECES = 24  # between two events


class Sampler(Observer):
    """Keeps rows of four numbers, each at its moment. `update` brings them up to the present."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self._revision = timeline.revision
        self._searched = 0  # events
        self._cursor: Cursor | None = None
        self._events = array("d")  # with a half for a sample between two events
        self._times = array("d")
        self._rows = array("d")

    def __len__(self) -> int:
        return len(self._events)

    def update(self, most_events: int) -> bool:
        """Replay some more events. True once it has reached the present."""
        timeline = self.timeline
        if self._revision != timeline.revision:
            self._searched = min(self._searched, timeline.rewritten_from(self._revision))
            self._revision, self._cursor = timeline.revision, None
            kept = bisect_right(self._events, self._searched)
            del self._events[kept:], self._times[kept:], self._rows[4 * kept :]
        if self._cursor is None:
            self._cursor = timeline.replay(self._searched)
            self._begin(self._cursor.run)
            self._cursor.run.observer = self
        is_done = self._advance(self._cursor, most_events)
        self._searched = int(self._cursor.run.events)
        return is_done

    def _begin(self, run: Run) -> None:
        """A replay starts, just after the last row that is kept."""
        raise NotImplementedError

    def _advance(self, cursor: Cursor, most_events: int) -> bool:
        return head_for(cursor, self.timeline.present.moment, most_events)

    def _keep(self, events: float, time: float, *row: float) -> None:
        self._events.append(events)
        self._times.append(time)
        self._rows.extend(row)

    def _so_far(self) -> Rows:
        events, time = self.timeline.present.moment
        count = min(bisect_right(self._events, events + 0.5), bisect_right(self._times, time))
        return np.array(self._rows[: 4 * count]).reshape(-1, 4)


class Pairs(Sampler):
    """Two expressions, after every event that changes them or as entities enter `where`.

    Past MOST_SAMPLES, one in every `stride` is kept. `update` raises ExpressionError if an
    expression is wrong. A sample that has no value is left out, and `fault` says why.
    """

    def __init__(self, timeline: Timeline, x: str, y: str, where: str = "", mark: str = "") -> None:
        super().__init__(timeline)
        self.stride = 1
        self.fault = ""
        self._texts, self._where = (x, y, mark or "0"), where
        self._run = timeline.present.run
        self._overrides: object = None
        self._nodes: list[Node] = []
        self._seen = 0
        self._last: tuple[float, ...] = ()
        self._filled = -1  # the event after which a continuous path was last filled in
        gauges = [one for one in self._run.collectors().values() if isinstance(one, Gauge)]
        self._is_continuous = not where and not all(isinstance(one, Level) for one in gauges)
        self._build()

    def points(self) -> Rows:
        """Rows of x, y and mark, up to the present moment."""
        rows, run = self._so_far()[:, :3], self.timeline.present.run
        if self._is_continuous and self._searched >= run.events:
            with suppress(ExpressionError):
                return np.vstack([rows, [watched(run, t).number(run.nobody) for t in self._texts]])
        return rows

    def _build(self) -> None:
        self._nodes = [watched(self._run, text, bool(self._where)) for text in self._texts]
        self._overrides = self._run.scope.overrides

    def _begin(self, run: Run) -> None:
        self._run, self._filled = run, -1
        self._build()
        self._last = tuple(self._rows[-4:-1])
        self._seen = int(self._rows[-1]) + 1 if self._rows else 0
        if run.events == 0:
            self.fired()

    def _advance(self, cursor: Cursor, most_events: int) -> bool:
        if not self._is_continuous:
            return super()._advance(cursor, most_events)
        for _ in range(max(1, most_events // _MOST_PIECES)):
            self._fill_gap(cursor)
            if super()._advance(cursor, 1):
                self._fill_gap(cursor)
                return True
        return False

    def _fill_gap(self, cursor: Cursor) -> None:
        """A continuous quantity curves between events."""
        run = cursor.run
        start, end = run.clock.now, min(run.next_time(), run.length)
        if self._filled == run.events or not start < end < math.inf or run.failure:
            return
        self._filled = int(run.events)
        wanted = _PIECES * (end - start) / run.length or _MOST_PIECES
        pieces = min(_MOST_PIECES, math.ceil(wanted))
        with suppress(RunError):
            for piece in range(1, pieces):
                cursor.catch_up(start + (end - start) * piece / pieces)
                self._sample(run.nobody, int(run.events) + 0.5)

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        if target.name == self._where:
            self._sample(entity, int(self._run.events) + 1)

    def fired(self) -> bool:
        if not self._where:
            self._sample(self._run.nobody, int(self._run.events))
        return False

    def _sample(self, entity: Entity, events: float) -> None:
        try:
            if self._run.scope.overrides is not self._overrides:
                self._build()  # parameters are constants in the nodes
            row = tuple(node.number(entity) for node in self._nodes)
        except ExpressionError as error:
            self.fault = str(error)
            return
        if row == self._last and not self._where:
            return
        self._last = row
        if self._seen % self.stride == 0:
            self._keep(events, self._run.clock.now, *row, self._seen)
            if len(self) > MOST_SAMPLES:
                self._thin()
        self._seen += 1

    def _thin(self) -> None:
        self.stride *= 2
        self._events, self._times = self._events[::2], self._times[::2]
        self._rows = array("d", np.array(self._rows).reshape(-1, 4)[::2].tobytes())


class Estimate(Sampler):
    """The mean of a tally as its observations come in. Raises ExpressionError if there is none.

    Rows are kept ever further apart, so that their number grows with the logarithm of the count.
    """

    def __init__(self, timeline: Timeline, tally: str) -> None:
        super().__init__(timeline)
        self._name = tally
        self._begin(timeline.present.run)

    def band(self) -> Rows:
        """Rows of count, mean and half-width up to the present, since the warm-up ended.

        The half-width is Student's at 95%, as for independent observations, and nan for one.
        """
        from scipy.special import stdtrit

        run = self.timeline.present.run
        rows, tally = self._so_far(), self._find(run)
        rows = rows[(rows[:, 3] == run.counted.start) & (rows[:, 0] < int(tally.count)), :3]
        if tally.count:
            rows = np.vstack([rows, [tally.count, tally.read("mean"), tally.read("sd")]])
        rows[:, 2] *= stdtrit(np.maximum(rows[:, 0] - 1, 1), 0.975) / np.sqrt(rows[:, 0])
        return rows

    def _find(self, run: Run) -> Tally:
        tally = run.scope.collectors.get(self._name)
        if not isinstance(tally, Tally):
            raise ExpressionError(f"There is no tally named {self._name}.")
        return tally

    def _begin(self, run: Run) -> None:
        self._run, self._tally = run, self._find(run)
        self._start, self._due = run.counted.start, self._tally.count + 1

    def moved(self, entity: Entity, origin: Block, target: Block) -> None:
        self._sample(self._run.events + 1)  # one event can make many observations

    def fired(self) -> bool:
        if self._run.counted.start != self._start:
            self._start, self._due = self._run.counted.start, 1
        self._sample(self._run.events)
        return False

    def _sample(self, events: int) -> None:
        tally = self._tally
        if tally.count >= self._due:
            self._due = tally.count + 1 + tally.count // _ESTIMATES_PER_FOLD
            row = int(tally.count), tally.read("mean"), tally.read("sd"), self._start
            self._keep(events, self._run.clock.now, *row)
