# mypyc: compile
"""Set-up times between entities of different types."""

from typing import final

from mypy_extensions import mypyc_attr

from queuewright.blocks.parts.crew import Server
from queuewright.expressions.formula import Formula
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.keys import Keys


@final
@mypyc_attr(serializable=True)
class Setups:
    setup: Formula

    def __init__(self, station: Block) -> None:
        help = "The set-up times that were drawn."
        station.statistics.append(Statistic("setup", Measure.TALLY, help, is_time=True))
        self.times = station.tally("setup")
        self.previous = station.run.scope.declare_attribute("previous_type")

    def configure(self, keys: Keys) -> None:
        self.setup = keys.formula("setup")

    def time_for(self, server: Server, entity: Entity) -> float:
        """A server begins set up for whatever comes first."""
        previous, server.last_type = server.last_type, entity.type
        if previous is None or previous == entity.type:
            return 0.0
        entity.put(self.previous, previous)
        time = self.setup.duration(entity)
        self.times.observe(time)
        station = server.employer
        if station.run.observer is not None:
            station.run.observer.noted(station, entity, "set-up", time)
        return time

    def is_under_way(self, server: Server, entity: Entity, left: float) -> bool:
        return left > entity.left + 1e-12 * server.ending.time

    def abandon(self, server: Server, entity: Entity) -> None:
        """A set-up that is cut short leaves the server ready for no type."""
        if self.is_under_way(server, entity, server.left):
            server.last_type = ""
