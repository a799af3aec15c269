"""One entity's story: the steps that it has taken, and why it waits where it is."""

from collections import deque
from typing import NamedTuple

from queuewright.blocks import removal
from queuewright.blocks.assign import Assign
from queuewright.blocks.batch import Batch
from queuewright.blocks.gate import Gate
from queuewright.blocks.inventory.store import Inventory
from queuewright.blocks.join import Join, family_of
from queuewright.blocks.parts.crew import Crew
from queuewright.blocks.removal import Spot
from queuewright.blocks.resource import claims
from queuewright.blocks.seize.seize import Seize
from queuewright.blocks.station.departure import departure_of
from queuewright.blocks.station.station import Station
from queuewright.control.timeline import Moment, Timeline
from queuewright.control.trace.assignments import Assignments
from queuewright.control.trace.notes import Recorder
from queuewright.control.trace.replay import head_for, replay_before
from queuewright.control.trace.wording import clauses
from queuewright.errors import QueuewrightError
from queuewright.formatting import format_number
from queuewright.kernel.entity import Entity
from queuewright.model.model import Model
from queuewright.runtime.run import Run

MOST_STEPS = 500
_MOST_NAMED = 5


class Step(NamedTuple):
    moment: Moment
    text: str


class Journey:
    """An entity's latest steps up to the present. `update` brings it up to date."""

    def __init__(self, timeline: Timeline, entity: int) -> None:
        self.timeline = timeline
        self.entity = entity
        self._restart()

    def _restart(self) -> None:
        self._revision = self.timeline.revision
        self._cursor = replay_before(self.timeline, lambda run: run.created >= self.entity)
        self._recorder = self._cursor.run.observer = Recorder(self._cursor.run, self.entity)
        self._assignments = Assignments(self.timeline, self.entity)
        self._steps: deque[Step] = deque(maxlen=MOST_STEPS)
        self._has_left = False
        self.omitted = 0  # steps before those that are kept

    def update(self, most_events: int) -> bool:
        """Replay some more events. True once it has reached the present."""
        now = self.timeline.present.moment
        is_behind = self.omitted > 0 and now < self._steps[-1].moment
        if is_behind or self._revision != self.timeline.revision:
            self._restart()
        if self._has_left:
            return True
        is_done = head_for(self._cursor, now, most_events)
        for note, clause in clauses(self._recorder.take()):
            self.omitted += len(self._steps) == MOST_STEPS
            moment = Moment(int(note.events), note.time)
            if note.what == "moved" and isinstance(note.block, Assign):
                clause += self._assignments.next_in(moment)
            self._steps.append(Step(moment, clause[0].upper() + clause[1:]))
            self._has_left = note.what == "left"
        return is_done

    def steps(self) -> list[Step]:
        """In order. After a rewind this includes steps that are yet to come, if they are known."""
        return list(self._steps)


def find(run: Run, id: int) -> Spot | None:
    try:
        return removal.find(run, id)
    except QueuewrightError:
        return None


def reasons(spot: Spot, model: Model) -> list[str]:
    """Why an entity cannot go on. Empty if nothing is in its way."""
    entity = spot.carrier
    is_between = spot.event and all(one is not entity for one, _ in spot.block.residents())
    block = None if is_between else spot.block
    if isinstance(block, Station):
        return _at_station(entity, block)
    if isinstance(block, Seize):
        return _at_seize(entity, block)
    if isinstance(block, Gate):
        return [f"{block.name} is shut until this holds: {model.blocks[block.name]['open']}"]
    if isinstance(block, Batch):
        until = f" It goes anyway at {block.timer.time:.6g}." if block.timer.is_scheduled() else ""
        return [f"The batch has {len(block.line):,} of the {block.wanted:,} that it needs.{until}"]
    if isinstance(block, Join) and (family := family_of(entity)):
        missing = [one for one in family.entities if not block.has(one)]
        return [f"{block.name} still waits for {_named(missing)}."]
    if isinstance(block, Inventory):
        return _at_inventory(entity, block)
    return [
        f"It lost {claim.resource.name} to a more urgent entity. {_use(claim.resource.crew)}"
        if claim.lost
        else f"A unit of {claim.resource.name} that it holds is down."
        for claim in claims(entity)
        if claim.is_short()
    ]


def _named(entities: list[Entity]) -> str:
    ids = list(dict.fromkeys(entity.id for entity in entities))
    more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(f"#{id}" for id in ids[:_MOST_NAMED]) + more


def _use(crew: Crew) -> str:
    """As in "Till has 2 busy (with #3, #4) and 1 down."."""
    parts = []
    for state, words in (("busy", "busy"), ("blocked", "blocked"), ("down", "down")):
        if servers := [server for server in crew.servers if server.state() == state]:
            holders = [server.entity for server in servers if server.entity is not None]
            whose = f" (with {_named(holders)})" if holders else ""
            parts.append(f"{len(servers):,} {words}{whose}")
    if off := sum(server.state() == "off" for server in crew.servers):
        change = f" (next change at {crew.shift.time:.6g})" if crew.shift.is_scheduled() else ""
        parts.append(f"{off:,} off shift{change}")
    if crew.free:
        parts.append(f"{crew.free:,} free")
    return f"{crew.employer.name} has {', '.join(parts)}."


def _at_station(entity: Entity, station: Station) -> list[str]:
    departure = departure_of(entity)
    is_outside = station.door is not None and entity in station.door.held
    full = departure.waits_at if departure else station if is_outside else None
    if full:
        return [f"{full.name} is full, with {full.waiting.line.size:,} waiting.", _use(full.crew)]
    if station.sharing:
        return [] if station.sharing.speed > 0 else [_use(station.crew)]
    for server in station.crew.servers:
        if server.entity is entity or entity in (server.companions or ()):
            if server.is_down and server.breakdown:
                return [f"Its server is down until {server.breakdown.event.time:.6g}."]
            return []
    size = station.waiting.line.size
    if station.crew.free == 0:
        return [f"No server is free. {_use(station.crew)}"]
    if size < station.batch_min:
        return [f"Service starts with a batch of {station.batch_min:,}, and {size:,} are here."]
    return ["A server has come free at this instant."]


def _at_seize(entity: Entity, seize: Seize) -> list[str]:
    lacking = [
        f"It needs {count:,} of {resource.name}. {_use(resource.crew)}"
        for resource, count in zip(seize.resources, seize.wants[entity.id], strict=True)
        if resource.crew.free < count
    ]
    first = seize.waiting.line.first()
    return lacking or ([] if first is entity else [f"#{first.id} is ahead of it, and goes first."])


def _at_inventory(entity: Entity, store: Inventory) -> list[str]:
    if not any(claim.entity is entity and claim.short > 0 for claim in store.claims.line):
        return []
    supply, owed = store.supply, format_number(store.ledger.backorders.present())
    due = min((delivery.time for delivery in supply.shipments), default=None)
    coming = (
        f"It has {format_number(supply.units)} on order" if supply.units else "None is on order"
    )
    when = "" if due is None else f", and the next delivery is at {due:.6g}"
    return [f"{store.name} is out of stock, and owes {owed}. {coming}{when}."]
