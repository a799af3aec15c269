"""Who needs which resources and teams, and who is in which team: questions and edits."""

from collections.abc import Iterator, Sequence
from itertools import chain, count

from queuewright.blocks.registry import declaration_of
from queuewright.geometry import Box, BoxIndex, Point
from queuewright.graphs import reachable
from queuewright.model import edits
from queuewright.model.diagram.layout import COLUMN, ROW, positions
from queuewright.model.links import Link, staff_links_from
from queuewright.model.model import Model, Table
from queuewright.model.values import as_list
from queuewright.runtime.declaration import STAFF, Key, Kind
from queuewright.runtime.keys import is_infinite

_ROOM = 2 * 190, 2 * 130  # round a block's centre, in which another's would make them overlap


def staff_of(model: Model) -> list[str]:
    """The resources and teams."""
    return [name for name, table in model.blocks.items() if table.get("type") in STAFF]


def has_no_limit(table: Table) -> bool:
    """On its servers or units."""
    return "schedule" not in table and is_infinite(table.get("servers", table.get("capacity")))


def staff_key(table: Table) -> Key | None:
    """The key that takes a resource which is dropped on a block, if it has one."""
    declaration = declaration_of(table)
    keys = declaration.keys if declaration else ()
    return next((key for key in keys if key.accepts == STAFF), None)


def assignments(model: Model, block: str) -> dict[str, Link]:
    """Those that a block's `staff_key` names."""
    table = model.blocks[block]
    key = staff_key(table)
    return {
        one.target: one for one in staff_links_from(block, table) if key and one.key == key.name
    }


def members_of(model: Model, team: str) -> list[str]:
    """As listed. Anything but a team has none."""
    table = model.blocks.get(team, {})
    listed = as_list(table.get("members")) if table.get("type") == "team" else []
    return [name for name in listed if isinstance(name, str)]


def within(model: Model, name: str) -> list[str]:
    """A resource or team, and all that are in it, at any depth."""
    return list(dict.fromkeys([name, *reachable([name], lambda one: members_of(model, one))]))


def resources_in(model: Model, name: str) -> list[str]:
    """Those of a team, at any depth; or else the block itself."""
    found = [one for one in within(model, name) if one in model.blocks]
    return [one for one in found if model.blocks[one].get("type") != "team"]


def refusal(model: Model, block: str, staff: str) -> str:
    """Why a block that has a `staff_key` cannot take that resource or team, or "" if it can."""
    is_team = model.blocks[block].get("type") == "team"
    if staff in assignments(model, block):
        return f"{staff} is already in {block}." if is_team else f"{block} already has {staff}."
    if is_team and block in within(model, staff):
        return f"{block} cannot be inside itself."
    return ""


def assign(model: Model, block: str, staff: str) -> Model:
    """Make a resource or team needed at a block, or a member of it if that is a team."""
    key = staff_key(model.blocks[block])
    assert key is not None
    if key.kind is Kind.MEMBERS:
        listed = as_list(model.blocks[block].get(key.name))
        return model.with_value(("blocks", block, key.name), [*listed, staff])
    return edits.connect(model, block, key.name, staff)


def unassign(model: Model, block: str, staff: str) -> Model:
    while link := assignments(model, block).get(staff):  # a file may list a member twice
        model = edits.disconnect(model, [link])
    return model


def add_staff(model: Model, type: str, user: str = "", name: str = "") -> tuple[Model, str]:
    """Add a resource or team where there is room: near its user, or else near the last staff."""
    places = positions(model)
    model = edits.move(model, {n: place for n, place in places.items() if not model.position(n)})
    if user in places:
        start, rows = places[user], [1, -1]
    elif staff := staff_of(model):
        start, rows = places[staff[-1]], [0]
    else:
        start, rows = max(places.values(), key=lambda place: place[1], default=(0, 0)), [1]
    taken = BoxIndex(Box.centred(place, *_ROOM) for place in places.values())
    place = next(one for one in _places_round(start, rows) if not taken.meeting(Box.around([one])))
    return edits.add_block(model, type, place, name)


def _places_round(start: Point, rows: Sequence[int]) -> Iterator[Point]:
    for row in chain(rows, count(max(rows) + 1)):
        for column in (0, 1, -1, 2, -2):
            yield start[0] + column * COLUMN, start[1] + row * ROW
