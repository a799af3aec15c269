"""Where links leave a block and where they reach it."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from queuewright.blocks.registry import declaration_of
from queuewright.model import edits
from queuewright.model.diagram.geometry import Box, Point
from queuewright.model.diagram.routing import DOWN, RIGHT, UP, Ends
from queuewright.model.groups import Groups
from queuewright.model.links import Link, exit_name, links
from queuewright.model.model import Model
from queuewright.runtime.declaration import Kind
from queuewright_studio.canvas.items.link_item import LinkLabel
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import pen, plate, rect_of, text_width, write

if TYPE_CHECKING:
    from queuewright_studio.canvas.items.block_item import BlockItem

_TAG_SIZE = 13
_TAG_HEIGHT = 19
_ROOM = 30  # between two blocks, for a link to run straight from one to the other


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
    if declaration and declaration.type == "submodel":
        member = _way_out(Groups(model), name)
        if member is None:
            return {}
        is_linked = bool(model.blocks[member].get("to"))
        return {"to": Port("to", (card.right(), 0), RIGHT, member, is_linked, False)}
    kinds = (Kind.EXIT, Kind.EXITS, Kind.AMOUNTS)
    keys = [key for key in declaration.keys if key.kind in kinds] if declaration else []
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
    needy = [name for name in unlinked if exits[name].required]
    return next(iter([*needy, *leaving, *unlinked]), None)


def way_in(groups: Groups, group: str, source: str, key: str) -> str:
    """The member that takes a link dropped on a folded submodel, or the submodel if none can."""
    inside, model = groups.whole([group]), groups.model
    inward = [link for link in links(model) if link.target in inside]
    entered = {link.target for link in inward if link.source not in inside}
    fed = {link.target for link in inward if link.source in inside}
    able = [name for name in inside if edits.can_connect(model, source, key, name)]
    return min(able, key=lambda name: (name not in entered, name in fed), default=group)


def ends_of(link: Link, source: "BlockItem", target: "BlockItem", fans_out: bool = False) -> Ends:
    """Entities enter on the left. Other links run between the edges that face each other."""
    port = None if source.block_type == "submodel" else source.ports[link.key]
    # A supplier gets an order as it gets any demand, which keeps its bottom edge clear.
    is_demand = link.carries == "supplies" and target.box.left >= source.box.right
    if is_demand or link.carries in ("entities", "orders"):
        end = target.entries.get(link.port, target.entry)
        if port is None:
            return Ends((source.box.right, source.centre[1]), RIGHT, end, fans_out)
        return Ends(source.port_position(link.key), port.heading, end, fans_out)
    across = port.offset[0] if port else 0
    half = target.face.width / 2 - 16
    x0, x1 = source.centre[0] + across, target.centre[0] + max(-half, min(half, across))
    if target.box.bottom + _ROOM <= source.box.top:
        if link.carries == "switchers":  # clear of the one that comes the other way
            x0, x1 = x0 - 16, x1 - 16
        return Ends((x0, source.box.top), UP, (x1, target.box.bottom), arrives=UP)
    if target.box.top >= source.box.bottom + _ROOM:
        return Ends((x0, source.box.bottom), DOWN, (x1, target.box.top), arrives=DOWN)
    # Beside the target's own port, so that a chain doesn't look like one long link.
    x1 += 16 if source.centre[0] > target.centre[0] else -16
    return Ends((x0, source.box.bottom), DOWN, (x1, target.box.bottom), arrives=UP)


def paint_port_names(painter: QPainter, block: "BlockItem") -> None:
    """Name the ports along the bottom, each on a leader."""
    sides = [port.key for port in block.ports.values() if port.heading == DOWN]
    widths = [_tag_width(exit_name(key)) + 3 for key in sides]
    left = block.centre[0] - sum(widths) / 2
    row, passed = room_for_names(block, sum(widths))
    for key, width in zip(sides, widths, strict=True):
        x, y = block.port_position(key)
        painter.setPen(pen(theme.current().accent, 1))
        painter.drawLine(QLineF(x, y + 8, left + width / 2, row.top() + 1))
        _paint_tag(painter, (left + width / 2, row.center().y()), exit_name(key))
        left += width
    for label in passed:  # again, over the leaders
        label.draw(painter)


def room_for_names(block: "BlockItem", width: float) -> tuple[QRectF, list[LinkLabel]]:
    """A row under a block that covers no link's label, and the labels that it had to pass."""
    row = rect_of(Box.centred((block.centre[0], block.box.bottom + 29), width, _TAG_HEIGHT))
    near = block.scene().items(row.adjusted(0, 0, 0, 3 * _TAG_HEIGHT))
    labels = [item for item in near if isinstance(item, LinkLabel)]
    passed = []
    for label in sorted(labels, key=lambda label: label.rect().top()):
        if label.rect().intersects(row):
            row.moveTop(label.rect().bottom() + 3)
            passed.append(label)
    return row, passed


def paint_entry_names(painter: QPainter, block: "BlockItem", lit: str = "") -> None:
    colours = theme.current()
    for name, (x, y) in block.entries.items():
        fill = colours.accent if name == lit else colours.surface
        plate(painter, QRectF(x - 6, y - 6, 12, 12), 2, fill, pen(colours.accent, 2))
        _paint_tag(painter, (x - 11 - _tag_width(name) / 2, y + 14), name)


def _tag_width(text: str) -> float:
    return text_width(text, _TAG_SIZE) + 12


def _paint_tag(painter: QPainter, centre: Point, text: str) -> None:
    colours, rect = theme.current(), rect_of(Box.centred(centre, _tag_width(text), _TAG_HEIGHT))
    plate(painter, rect, 6, colours.selection, None)
    write(painter, rect, text, colours.text, _TAG_SIZE)
