"""Finding an entity, and sending it elsewhere or out of the model by hand.

Each refusal comes before anything is touched.
"""

from dataclasses import dataclass

from queuewright.errors import QueuewrightError
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.handover import entrance_of
from queuewright.runtime.members import layers
from queuewright.runtime.run import Run

_MOVES = ("move", "lost sale")  # the events of entities that their last block has counted out


@dataclass(frozen=True)
class Location:
    entity: Entity
    block: Block
    carrier: Entity  # the entity itself, or the outermost batch that it is in
    event: Event | None = None  # that it waits for, if it is between blocks


def locate(run: Run, id: int) -> Location | None:
    events = {e.entity: e for e in run.clock.due_now() if e.entity and e.entity.place is None}
    housed = [(entity, block) for block in run.blocks for entity, _ in block.residents()]
    housed += [(entity, run.by_name[event.handler.owner()]) for entity, event in events.items()]
    for carrier, block in housed:
        for entity in layers(carrier):
            if entity.id == id:
                return Location(entity, block, carrier, events.get(carrier))
    return None


def find(run: Run, id: int) -> Location:
    """Raises QueuewrightError if the entity is not in the model."""
    if found := locate(run, id):
        return found
    raise QueuewrightError(f"#{id} is not in the model at this moment.")


def redirect(run: Run, id: int, target: Block) -> None:
    """The entity goes with all that it holds."""
    found = find(run, id)
    _require_reachable(found)
    for attachment in found.entity.attachments or ():
        if reason := attachment.why_not_moved():
            raise QueuewrightError(f"#{id} cannot be sent on {reason}.")
    _take_out(found)
    found.block.send_soon(found.entity, target)


def remove(run: Run, id: int) -> None:
    """A batch takes its members with it, and an entity the copies that a fork made of it."""
    locations = [find(run, id)]
    doomed: dict[int, Entity] = {}
    for location in locations:
        for entity in layers(location.entity):
            doomed[entity.id] = entity
            for attachment in entity.attachments or ():
                locations += [find(run, other.id) for other in attachment.dependants(entity)]
    outermost = {
        one.entity.id: one
        for one in locations
        if one.carrier is one.entity or one.carrier.id not in doomed
    }.values()
    for location in outermost:
        _require_reachable(location)
    for location in outermost:
        _take_out(location)
    for entity in doomed.values():
        for attachment in list(entity.attachments or ()):
            attachment.on_removal(entity)
    for location in outermost:
        run.dispose(location.entity, location.block)


def _require_reachable(found: Location) -> None:
    entity, event = found.entity, found.event
    if found.carrier is not entity:
        raise QueuewrightError(
            f"#{entity.id} travels inside the batch #{found.carrier.id}, which can only go as a "
            "whole."
        )
    is_being_offered = entity.place is None and entity.handover is not None
    if is_being_offered or (event and event.kind not in _MOVES):
        raise QueuewrightError(
            f"{found.block.name} is dealing with #{entity.id} at this very instant. Step on, and "
            "try again."
        )


def _take_out(found: Location) -> None:
    if found.event:
        found.block.clock.cancel(found.event)
    elif entrance := entrance_of(found.entity):
        entrance.withdraw(found.entity)
    else:
        found.block.evict(found.entity)
