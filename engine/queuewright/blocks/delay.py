# mypyc: compile
"""The delay: time passes, and nobody queues."""

from typing import Final, final

from mypy_extensions import mypyc_attr

from queuewright.blocks.resource.holdings import all_holdings, pause_if_short
from queuewright.blocks.resource.needs import shortfall
from queuewright.expressions.formula import Formula
from queuewright.kernel.clock import END, Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block, token
from queuewright.runtime.declaration import (
    TO,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
)
from queuewright.runtime.keys import Keys
from queuewright.runtime.needs import Need, Outlook
from queuewright.runtime.picture import Picture, Seat
from queuewright.runtime.run import Run


@final
@mypyc_attr(serializable=True)
class Delay(Block):
    """Holds each entity for its duration; any number can be inside at once."""

    duration: Formula

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.time = self.tally("time")
        self.contents = self.level("contents")
        self.inside: list[Entity] = []

    def configure(self, keys: Keys) -> None:
        self.duration = keys.formula("duration")

    def enter(self, entity: Entity) -> Block | None:
        entity.work = self.duration.duration(entity)
        entity.entered = self.clock.now
        entity.slot = len(self.inside)
        self.inside.append(entity)
        self.contents.add_for(entity, 1.0)
        timer = Event(self, "end of delay", entity)
        entity.timer = timer
        self.note(entity, "delayed", entity.work)
        self.clock.after(entity.work, END, timer)
        if entity.attachments is not None:
            held = all_holdings(entity)
            if len(held) > 0:
                pause_if_short(entity)
                held[0].resource.allocator.serve_soon()  # it can now be preempted
            for holding in held:
                for unit in holding.units:
                    holding.resource.hand_over_if_due(unit)
        return None

    def can_pause(self) -> bool:
        return True

    def pause(self, entity: Entity, is_paused: bool) -> None:
        timer = entity.timer
        if not isinstance(timer, Event):
            return
        if not is_paused and not timer.is_scheduled():
            self.clock.after(entity.left, END, timer)
        elif is_paused and timer.is_scheduled() and timer.time > self.clock.now:
            entity.left = timer.time - self.clock.now
            self.clock.cancel(timer)

    def needs(self, entity: Entity) -> list[Need]:
        return [need for holding in all_holdings(entity) for need in shortfall(holding, self)]

    def will_send(self, target: Block | None, outlook: Outlook) -> bool:
        return any(outlook.moves(entity) for entity in self.inside) or outlook.reaches(self)

    def fire(self, event: Event) -> None:
        entity = event.entity
        assert entity is not None
        if entity.timer is event:
            self._let_go(entity)
            self.time.observe_for(entity, self.clock.now - entity.entered)
            if self.clock.is_tied():
                self.send_in_turn(entity, event)
                return
        self.run.send(entity, self, self.to)

    def evict(self, entity: Entity) -> None:
        timer = entity.timer
        assert isinstance(timer, Event)
        self.clock.cancel(timer)
        self._let_go(entity)

    def _let_go(self, entity: Entity) -> None:
        entity.timer = None
        last = self.inside.pop()
        if last is not entity:
            self.inside[entity.slot] = last
            last.slot = entity.slot
        self.contents.add_for(entity, -1.0)

    def passes_to(self) -> list[Block]:
        return []

    def occupancy(self) -> float:
        return self.contents.value

    def _seat(self, entity: Entity) -> Seat:
        timer = entity.timer
        assert isinstance(timer, Event)
        end = timer.time if timer.is_scheduled() else self.clock.now + entity.left
        state = "busy" if timer.is_scheduled() else "paused"
        return Seat("", state, token(entity), end - entity.work, end)

    def residents(self) -> list[tuple[Entity, str]]:
        found: list[tuple[Entity, str]] = []
        for entity in self.inside:
            seat = self._seat(entity)
            paused = f"paused, with {entity.left:.6g} to go"
            found.append(
                (
                    entity,
                    f"delayed until {self.clock.describe(seat.end)}"
                    if seat.state == "busy"
                    else paused,
                )
            )
        return found

    def picture(self, most: int) -> Picture:
        count = len(self.inside)
        seats = [self._seat(entity) for entity in self.inside[:most]]
        return Picture(f"{count:,} inside", seat_count=count, busy=count, seats=seats)


DECLARATION: Final = Declaration(
    "delay",
    "Delay",
    "Queues",
    "Holds each entity for a time, as a walk or a journey does. Any number can be inside.",
    Delay,
    (
        Key(
            "duration",
            Kind.DURATION,
            "Duration",
            "How long each entity stays.",
            initial="uniform(1, 3)",
            required=True,
            common=True,
        ),
        TO,
    ),
    (
        Statistic("time", Measure.TALLY, "Time spent inside.", is_time=True, by_type=True),
        Statistic("contents", Measure.LEVEL, "Entities inside.", by_type=True),
    ),
    face=Face.TRACK,
    happenings=(
        Happening("delayed", "service", "begins a delay of {span} at {block}", ends_wait=True),
    ),
    synonyms="timeout, hold, wait, travel",
)
