# mypyc: compile
"""Recording the states of servers as bars, no finer than can be seen."""

from typing import Final, final

from mypy_extensions import i64

from queuewright.blocks.parts.servers import ServerOwner
from queuewright.runtime.block import Block
from queuewright.runtime.observer import Observer

STATES: Final = ["busy", "idle", "setup", "blocked", "down", "off", "unstaffed", "paused", "break"]
MIXED: Final = -1  # the entity of a bar that stands for several that are too short to see


@final
class Lane:
    """One server from `start` on. Bar n ends at `ends[n]`, and begins where the last ended.

    States shorter than `grain` are pooled, and each gets its true share of the pooled bars.
    """

    def __init__(
        self, label: str, block: ServerOwner, index: int, start: float, grain: float
    ) -> None:
        self.label = label
        self.block = block
        self.index = index  # of a server that may not have been opened yet
        self.start = start
        self.grain = grain
        self.ends: list[float] = []
        self.states: list[str] = []
        self.entities: list[int] = []  # 0 for none
        self.drawn = start
        self.owed = [0.0] * len(STATES)
        self.since = start
        self.state = "off"
        self.entity: i64 = 0
        self.set_up_until = 0.0

    def enter(self, state: str) -> None:
        server = self.block.pool.servers[self.index]
        entity, now = server.entity, self.block.clock.now
        number: i64 = 0 if entity is None else entity.id
        if state != self.state or number != self.entity:
            self._close(now)
            self.state = state
            self.entity = number
            self.set_up_until = 0.0
        set_up_end = server.set_up_end() if state == "busy" else 0.0
        if set_up_end > 0.0:  # no event marks it
            self._close(now)
            self.set_up_until = set_up_end

    def _close(self, now: float) -> None:
        self._add("setup", min(now, self.set_up_until))
        self._add(self.state, now)

    def _add(self, state: str, end: float) -> None:
        if end <= self.since:
            return
        if end - self.since >= self.grain:
            if self.since > self.drawn:
                self._pool(self.since)
            self._draw(end, state, self.entity)
        else:
            self.owed[STATES.index(state)] += end - self.since
            if end - self.drawn >= self.grain:
                self._pool(end)
        self.since = end

    def _pool(self, end: float) -> None:
        most = self.owed.index(max(self.owed))
        self.owed[most] -= end - self.drawn
        self._draw(end, STATES[most], MIXED)

    def _draw(self, end: float, state: str, entity: int) -> None:
        if len(self.ends) > 0 and self.states[-1] == state and self.entities[-1] == entity:
            self.ends[-1] = end
        else:
            self.ends.append(end)
            self.states.append(state)
            self.entities.append(entity)
        self.drawn = end


@final
class LaneKeeper(Observer):
    def __init__(self, lanes: dict[str, list[Lane]]) -> None:
        self.lanes = lanes

    def changed(self, block: Block, index: int, state: str) -> None:
        lanes = self.lanes.get(block.name)
        if lanes is not None and index < len(lanes):
            lanes[index].enter(state)
