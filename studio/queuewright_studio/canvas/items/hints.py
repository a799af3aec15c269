"""What the canvas draws to guide the user: the next step, a drop's place, the names of ports."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from queuewright.blocks.registry import blocks_where
from queuewright.geometry import Box, Point
from queuewright.model.diagram.routing import DOWN
from queuewright.model.links import exit_name
from queuewright.runtime.declaration import Declaration
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.canvas.items.link_item import LinkLabel, rounded_path
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, rect_of, text_width, write
from queuewright_studio.widgets.icons import paint_icon

_TAG_SIZE = 13
_TAG_HEIGHT = 19


def needs_links(diagram: Diagram) -> bool:
    """Whether nothing is linked yet, though something could be. Levels, for one, never are."""
    blocks = diagram.blocks.values()
    if len(blocks) < 2 or any(link.carries != "staff" for link in diagram.links):
        return False
    return bool(blocks_where(diagram.document.model.blocks, _leads_on))


def _leads_on(declaration: Declaration) -> bool:
    return any(key.common for key in declaration.exits)


def paint_hint(painter: QPainter, area: QRectF, diagram: Diagram) -> None:
    """The next thing to do, until the first link is drawn. `area` is in pixels."""
    colours, middle, model = theme.current(), area.center(), diagram.document.model
    line = QRectF(area.left() + 12, middle.y() + 14, area.width() - 24, 26)
    painter.save()
    painter.resetTransform()
    if not (model.blocks or model.section("board")):
        for step, block_type in enumerate(("source", "station", "sink"), -1):
            x, y = middle.x() + 96 * step, middle.y() - 36
            tile = rect_of(Box.centred((x, y), 60, 56))
            plate(painter, tile, 12, colours.canvas, pen(colours.border, 1.5, dashed=True))
            paint_icon(painter, block_type, rect_of(Box.centred((x, y), 28, 28)), colours.muted)
            if step < 1:
                link = rounded_path(((x + 36, y), (x + 60, y)))
                painter.strokePath(link, pen(colours.border, 2))
        write(painter, line, "Drag blocks here from the palette", colours.text, 18, bold=True)
        advice = "A source, a station and a sink make a first queue."
        write(painter, line.translated(0, 28), advice, colours.muted, 14)
        write(painter, line.translated(0, 50), "Or press A to add one.", colours.muted, 14)
    elif needs_links(diagram):
        line.moveBottom(area.bottom() - 12)
        advice = "To link two blocks, drag from the ring on one to the other, or press L."
        write(painter, line, advice, colours.muted, 14)
    painter.restore()


def paint_drop_preview(painter: QPainter, block_type: str, centre: Point) -> None:
    """Where a block that is being dragged from the palette would land."""
    accent, face = theme.current().accent, face_of(block_type)
    card = rect_of(Box.centred(centre, face.width, face.height))
    plate(painter, card, 12, faded(accent, 0.1), pen(accent, 1.5, dashed=True))
    paint_icon(painter, block_type, rect_of(Box.centred(centre, 32, 32)), accent)


def paint_drop_hint(painter: QPainter, target: Box, text: str, is_refused: bool) -> None:
    """What a drop on a block would do, above that block and at one size for any zoom."""
    colours, view = theme.current(), painter.worldTransform()
    colour = colours.error if is_refused else colours.accent
    plate(painter, rect_of(target), 12, faded(colour, 0.1), pen(colour, 2.5, dashed=is_refused))
    top = view.map(QPointF(target.centre[0], target.top - 12))
    room = painter.device().width() - 8
    width = min(text_width(text, 14, bold=True) + 24, room)
    tag = QRectF(
        min(max(4, top.x() - width / 2), room + 4 - width), max(4, top.y() - 30), width, 26
    )
    painter.save()
    painter.resetTransform()
    plate(painter, tag, 8, colour, None)
    write(painter, tag, text, colours.on_accent, 14, bold=True)
    painter.restore()


def paint_port_names(painter: QPainter, block: BlockItem) -> None:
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


def room_for_names(block: BlockItem, width: float) -> tuple[QRectF, list[LinkLabel]]:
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


def paint_entry_names(painter: QPainter, block: BlockItem, lit: str = "") -> None:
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
