"""Finding an entity, and sending it elsewhere or out of the model by hand.

Each refusal comes before anything is touched.
"""

from dataclasses import dataclass

from queuewright.blocks.inventory.orders import Docket
from queuewright.blocks.join import Family
from queuewright.blocks.parts.members import layers
from queuewright.blocks.resource import Claim, claims
from queuewright.blocks.station.departure import Departure
from queuewright.errors import QueuewrightError
from queuewright.kernel.clock import Event
from queuewright.kernel.entity import Entity
from queuewright.runtime.block import Block
from queuewright.runtime.run import Run

_MOVES = ("move", "lost sale")  # the events of entities that their last block has counted out


@dataclass(frozen=True)
class Spot:
    entity: Entity
    block: Block
    carrier: Entity  # the entity itself, or the outermost batch that it is in
    event: Event | None = None  # that it waits for, if the block does not hold it


def find(run: Run, id: int) -> Spot:
    """Raises QueuewrightError if the entity is not in the model."""
    between = [event for event in run.clock.heap if event.time == run.clock.now]
    # A blocked batch that has yet to try to leave has one event for all of it.
    undecided = {
        one.entity.id: event
        for event in between
        if isinstance(event.handler, Departure)
        for one in event.handler.server.departures
        if isinstance(one, Departure)
    }
    housed = [(entity, block) for block in run.blocks for entity, _ in block.residents()]
    for carrier, block in housed:
        for entity in layers(carrier):
            if entity.id == id:
                return Spot(entity, block, carrier, undecided.get(carrier.id))
    for event in between:
        for entity in layers(event.entity) if event.entity else ():
            if entity.id == id and event.entity:
                return Spot(entity, run.by_name[event.handler.owner()], event.entity, event)
    raise QueuewrightError(f"#{id} is not in the model at this moment.")


def redirect(run: Run, id: int, target: Block) -> None:
    """The entity goes with all that it holds."""
    spot = find(run, id)
    _require_reachable(spot)
    for claim in claims(spot.entity):
        if claim.lost:
            raise QueuewrightError(
                f"#{id} cannot be sent on while it waits to get {claim.resource.name} back."
            )
    _take_out(spot)
    spot.block.send_soon(spot.entity, target)


def remove(run: Run, id: int) -> None:
    """A batch takes its members with it, and an entity the copies that a fork made of it."""
    spots = [find(run, id)]
    doomed: dict[int, Entity] = {}
    for spot in spots:
        for entity in layers(spot.entity):
            doomed[entity.id] = entity
            for tie in entity.ties or ():
                if isinstance(tie, Family) and tie.entities[0] is entity:
                    spots += [find(run, copy.id) for copy in tie.entities[1:]]
    outermost = {
        spot.entity.id: spot
        for spot in spots
        if spot.carrier is spot.entity or spot.carrier.id not in doomed
    }
    for spot in outermost.values():
        _require_reachable(spot)
    for spot in outermost.values():
        _take_out(spot)
    bereft = [(family, one) for one in doomed.values() for family in _cut_ties(one)]
    for spot in outermost.values():
        run.dispose(spot.entity, spot.block)
    for family, copy in bereft:
        if family.entities[0].id not in doomed:
            family.join.give_up(family, copy)


def _require_reachable(spot: Spot) -> None:
    id, event = spot.entity.id, spot.event
    if spot.carrier is not spot.entity:
        raise QueuewrightError(
            f"#{id} travels inside the batch #{spot.carrier.id}, which can only go as a whole."
        )
    if event and (isinstance(event.handler, Departure) or event.kind not in _MOVES):
        raise QueuewrightError(
            f"{spot.block.name} is dealing with #{id} at this very instant. Step on, and try again."
        )


def _take_out(spot: Spot) -> None:
    if spot.event:
        spot.block.clock.cancel(spot.event)
    else:
        spot.block.evict(spot.entity)


def _cut_ties(entity: Entity) -> list[Family]:
    """Give back its resources, cancel it if it is an order, and say which forks it is part of."""
    families = []
    for tie in list(entity.ties or ()):
        if isinstance(tie, Claim):
            tie.resource.lender.forget(tie)
            tie.give(len(tie.units))
            tie.resource.lender.serve_soon()
        elif isinstance(tie, Docket):
            tie.store.receive(0.0, tie.units)
        elif isinstance(tie, Family):
            families.append(tie)
        else:
            continue
        entity.untie(tie)
    return families
