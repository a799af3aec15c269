"""A block's ports, and the members through which links enter and leave a folded submodel."""

from typing import NamedTuple

from PySide6.QtCore import QRectF

from queuewright.blocks.registry import declaration_of
from queuewright.geometry import Point
from queuewright.model import edits
from queuewright.model.diagram.routing import DOWN, RIGHT
from queuewright.model.groups import Groups
from queuewright.model.links import links
from queuewright.model.model import Model
from queuewright.runtime.declaration import Key, Kind


class Port(NamedTuple):
    """Where the links of one key leave a block, measured from its centre."""

    key: str
    offset: Point
    heading: Point
    block: str  # whose key it is: a member, if this is a folded submodel
    is_linked: bool
    is_rare: bool  # while it has no link, it shows only on a block that is pointed at or selected


def ports_of(name: str, model: Model, card: QRectF) -> dict[str, Port]:
    """The main exit is on the right, and any others lie along the bottom."""
    table = model.blocks[name]
    declaration = declaration_of(table)
    if declaration and declaration.is_group:
        member = _way_out(Groups(model), name)
        if member is None:
            return {}
        is_linked = bool(model.blocks[member].get("to"))
        return {"to": Port("to", (card.right(), 0), RIGHT, member, is_linked, False)}
    keys = list(filter(_has_port, declaration.keys)) if declaration else []
    sides = [key.name for key in keys if key.name != "to"]
    ports = {}
    for key in keys:
        offset, heading = (card.right(), 0.0), RIGHT
        if key.name in sides:
            x = card.width() * ((sides.index(key.name) + 1) / (len(sides) + 1) - 0.5)
            offset, heading = (round(x), card.bottom()), DOWN
        is_rare = key.name in sides and not key.required
        ports[key.name] = Port(key.name, offset, heading, name, bool(table.get(key.name)), is_rare)
    return ports


def _has_port(key: Key) -> bool:
    """A station's staff have none, since they are dragged onto it."""
    return key.kind in (Kind.EXIT, Kind.EXITS) or (key.kind is Kind.AMOUNTS and key.common)


def _way_out(groups: Groups, group: str) -> str | None:
    """The member that lacks a next block, or else the first whose next block is outside."""
    inside, blocks = groups.whole([group]), groups.model.blocks
    exits = {
        name: found.by_name["to"]
        for name in inside
        if (found := declaration_of(blocks[name])) and "to" in found.by_name
    }
    unlinked = [name for name in exits if not blocks[name].get("to")]
    leaving = [
        link.source
        for link in links(groups.model)
        if link.source in exits and link.key == "to" and link.target not in inside
    ]
    required = [name for name in unlinked if exits[name].required]
    return next(iter([*required, *leaving, *unlinked]), None)


def way_in(groups: Groups, group: str, source: str, key: str) -> str:
    """The member that takes a link dropped on a folded submodel, or the submodel if none can."""
    inside, model = groups.whole([group]), groups.model
    inward = [link for link in links(model) if link.target in inside]
    entered = {link.target for link in inward if link.source not in inside}
    fed = {link.target for link in inward if link.source in inside}
    candidates = [name for name in inside if not edits.link_fault(model, source, key, name)]
    return min(candidates, key=lambda name: (name not in entered, name in fed), default=group)
