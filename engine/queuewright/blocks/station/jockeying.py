# mypyc: compile
"""Switching to a shorter line."""

from typing import TYPE_CHECKING, final

from mypy_extensions import mypyc_attr

from queuewright.runtime.keys import Keys

if TYPE_CHECKING:
    from queuewright.blocks.station.station import Station


@final
@mypyc_attr(serializable=True)
class Jockeying:
    def __init__(self, station: "Station") -> None:
        self.station = station
        self.others: list[Station] = []
        self.count = station.extra_counter("jockeyed", "Those who switched to another line.")

    def configure(self, keys: Keys) -> None:
        if keys.text("discipline") != "fifo" or self.station.batch_size > 1:
            keys.refuse("jockey", "works only first come, first served, and one at a time.")
        for entry in keys.parts("jockey"):
            self.others.append(entry.values["block"])

    def connect(self) -> None:
        for other in self.others:
            if other is self.station or other.sharing is not None or other.batch_size > 1:
                message = f"{other.name} is not another station that serves one at a time."
                self.station.fail("jockey", message)
            other.add_follower(self.station)

    def switch(self) -> None:
        """The last in line goes to a free server, or to where fewer would be ahead of it."""
        station = self.station
        line = station.waiting.line
        while line.size > 0:
            best: Station | None = None
            for other in self.others:
                if _is_open(other) and (best is None or other.vacancies() > best.vacancies()):
                    best = other
            if best is None or -best.vacancies() >= line.size - 1:
                return
            entity = line.last()
            deadline = station.waiting.remove(entity)
            station.contents.add_for(entity, -1.0)
            self.count.value += 1.0
            if station.run.observer is not None:
                station.run.observer.noted(station, entity, "switched")
                station.run.observer.moved(entity, station, best)
            best.waiting.greet(entity)
            best.admit(entity, entity.entered, deadline)


def _is_open(station: "Station") -> bool:
    door = station.door
    return station.crew.on_shift > 0 and (door is None or not (door.is_full() or door.is_crowded()))
