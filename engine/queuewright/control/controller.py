"""One replication, advanced a little at a time and open to inspection. The studio draws this."""

import math
from dataclasses import dataclass

from queuewright.control.navigator import Navigator
from queuewright.control.timeline import Moment
from queuewright.errors import Problem
from queuewright.kernel.collectors import Gauge, Tally
from queuewright.kernel.entity import Entity
from queuewright.kernel.series import Series
from queuewright.model.building import build
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo, describe, read_statistics
from queuewright.model.watching import watched
from queuewright.runtime.block import token
from queuewright.runtime.picture import Move, Picture, Token

__all__ = ["Controller", "EntityView", "Move"]

_FEW_BLOCKS = 30
_SELDOM_CHARTED = (".busy", ".blocked", ".contents")


@dataclass(frozen=True)
class EntityView:
    token: Token
    block: str
    doing: str  # "waiting, number 3 in line"
    born: float
    entered: float
    attributes: dict[str, object]


class Controller(Navigator):
    """Raises ModelError if the model has mistakes."""

    def __init__(self, model: Model, replication: int = 0, antithetic: bool = False) -> None:
        require_sound(model)
        super().__init__(build(model, replication, antithetic))
        self.model = model
        self.replication = replication
        self._board = str(model.section("board"))
        self._series: dict[str, Series] = {}
        self._quantities: tuple[int, list[StatisticInfo]] = (-1, [])
        self._arrive()

    def _arrive(self) -> None:
        # The histories outlive the runs: a replay passes through what they already hold.
        super()._arrive()
        self._quantities = (-1, [])
        for name, collector in self.run.collectors().items():
            if isinstance(collector, Gauge) and (name in self._series or self._is_charted(name)):
                collector.series = self._series.setdefault(name, Series())

    def _is_charted(self, level: str) -> bool:
        """A large model would spend most of its time on histories that nobody looks at."""
        if len(self.model.blocks) <= _FEW_BLOCKS or level.startswith("model."):
            return True
        return not level.endswith(_SELDOM_CHARTED) or level in self._board

    def _forget_after(self, moment: Moment) -> None:
        super()._forget_after(moment)
        for series in self._series.values():
            series.cut(moment.time)

    @property
    def length(self) -> float | None:
        return None if math.isinf(self.run.length) else self.run.length

    @property
    def next_time(self) -> float:
        """When the next event is due, or infinity."""
        return self.run.next_time()

    def step(self) -> str:
        """Make one event happen, and say what it was."""
        sentence = "The run has ended."
        if not self.finished and self.next_time <= min(self.run.length, 1e308):
            event = self.run.clock.first()
            whose = f" of #{event.entity.id}" if event.entity else ""
            sentence = f"{event.handler.owner()}: {event.kind}{whose}."
        self.next_event()
        return sentence

    def watch(self, text: str) -> object:
        """The present value of an expression. Raises ExpressionError."""
        return watched(self.run, text).value(self.run.nobody)

    def peak_time(self, quantity: str) -> float | None:
        """When a tally or level such as "Till.queue" first had its maximum so far."""
        collector = self.run.collectors()[quantity]
        if not isinstance(collector, Tally | Gauge) or math.isnan(collector.read("max")):
            return None
        return collector.peak_time if isinstance(collector, Tally) else collector.peak()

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
        count = len(self.run.collectors())  # a user's change can add a server
        if count != self._quantities[0]:
            self._quantities = count, describe(self.run)
        return list(self._quantities[1])

    def series(self, level: str) -> tuple[list[float], list[float]]:
        """The history of a level such as "Till.queue", as points to join by straight lines.

        In a large model, one that is seldom charted is kept from when it is first asked for.
        """
        collector = self.run.collectors()[level]
        assert isinstance(collector, Gauge)
        collector.series = self._series.setdefault(level, Series())
        return collector.outline()

    def cells(self, tally: str) -> list[tuple[float, float, int]]:
        """A tally such as "Till.wait" as narrow (low, high, count) cells, for a histogram."""
        collector = self.run.collectors()[tally]
        assert isinstance(collector, Tally)
        return collector.cells()

    def warnings(self) -> list[Problem]:
        return self.run.warnings()
