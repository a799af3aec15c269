"""One replication, advanced a little at a time and open to inspection. The studio draws this."""

import math
from dataclasses import dataclass

from queuewright.blocks.block import token
from queuewright.blocks.picture import Move, Picture, Token
from queuewright.blocks.run import Observer
from queuewright.errors import Problem
from queuewright.kernel.collectors import Gauge, Tally
from queuewright.kernel.entity import Entity
from queuewright.kernel.series import Series
from queuewright.model.building import build
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo, describe, read_statistics

__all__ = ["Controller", "EntityView", "Move"]


@dataclass(frozen=True)
class EntityView:
    token: Token
    block: str
    doing: str  # "waiting, number 3 in line"
    born: float
    entered: float
    attributes: dict[str, object]


class Controller:
    """Raises ModelError if the model has mistakes. Advancing raises RunError if the run fails."""

    def __init__(self, model: Model, replication: int = 0) -> None:
        self.model = model
        require_sound(model)
        self.run = build(model, replication)
        self._observer = Observer()
        for collector in self.run.scope.collectors.values():
            if isinstance(collector, Gauge):
                collector.series = Series()
        for variable in self.run.variable_levels.values():
            variable.series = Series()

    @property
    def now(self) -> float:
        return self.run.clock.now

    @property
    def length(self) -> float | None:
        return None if math.isinf(self.run.length) else self.run.length

    @property
    def finished(self) -> bool:
        return self.run.finished

    @property
    def events(self) -> int:
        """How many events have happened."""
        return int(self.run.events)

    @property
    def next_time(self) -> float:
        """When the next event is due, or infinity."""
        return self.run.next_time()

    def advance(self, until: float = math.inf, most_events: int = 2**62) -> bool:
        """Run up to `until`, but for no more than `most_events`. True if it got there or ended."""
        return self.run.advance(until, most_events)

    def step(self) -> str:
        """Make one event happen, and say what it was."""
        heap = self.run.clock.heap
        if self.finished or not heap or heap[0].time > self.run.length:
            self.run.step()
            return "The run has ended."
        event = heap[0]
        whose = f" of #{event.entity.id}" if event.entity else ""
        sentence = f"{event.handler.owner()}: {event.kind}{whose}."
        self.run.step()
        return sentence

    def record_moves(self, wanted: bool) -> None:
        self.run.observer = self._observer if wanted else None

    def take_moves(self) -> list[Move]:
        """The moves along links since the last call, in order."""
        moves, self._observer.moves = self._observer.moves, []
        return moves

    def picture(self, block: str, most: int = 24) -> Picture:
        return self.run.by_name[block].picture(most)

    def entity(self, id: int) -> EntityView | None:
        """Where an entity is and what it carries, or None once it has left."""
        for block in self.run.blocks:
            for entity, doing in block.residents():
                if entity.id == id:
                    return self._view(entity, block.name, doing)
        for event in self.run.clock.heap:
            if event.entity is not None and event.entity.id == id:
                return self._view(event.entity, event.handler.owner(), "about to move on")
        return None

    def _view(self, entity: Entity, block: str, doing: str) -> EntityView:
        values = {name: entity.get(slot) for name, slot in self.run.scope.attribute_slots.items()}
        attributes = {name: value for name, value in values.items() if value is not None}
        notes = [note for tie in entity.ties or () if (note := tie.describe())]
        doing = "; ".join([doing, *notes])
        return EntityView(token(entity), block, doing, entity.born, entity.entered, attributes)

    def statistics(self) -> dict[str, float | None]:
        return read_statistics(self.run)

    def read(self, quantity: str, summary: str = "") -> float | None:
        """One statistic, as in `read("Till.wait", "mean")` or `read("Till.utilization")`."""
        value = self.run.collectors()[quantity].read(summary)
        return value if math.isfinite(value) else None

    def quantities(self) -> list[StatisticInfo]:
        """What the run measures, in the order of the statistics table."""
        return describe(self.run)

    def series(self, level: str) -> tuple[list[float], list[float]]:
        """The history of a level such as "Till.queue", as points to join by straight lines."""
        collector = self.run.collectors()[level]
        assert isinstance(collector, Gauge)
        return collector.outline()

    def cells(self, tally: str) -> list[tuple[float, float, int]]:
        """A tally such as "Till.wait" as narrow (low, high, count) cells, for a histogram."""
        collector = self.run.collectors()[tally]
        assert isinstance(collector, Tally)
        return collector.cells()

    def warnings(self) -> list[Problem]:
        return self.run.warnings()
