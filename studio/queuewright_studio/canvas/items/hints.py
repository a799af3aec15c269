"""What the canvas draws to guide a newcomer."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from queuewright.model.diagram.geometry import Box, Point
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.canvas.items.link_item import rounded_path
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, rect_of, write
from queuewright_studio.widgets.icons import paint_icon

_STANDING_ALONE = ("level", "resource")


def needs_links(diagram: Diagram) -> bool:
    """Whether nothing is linked yet, though something could be. Levels, for one, never are."""
    blocks = diagram.blocks.values()
    if diagram.links or len(blocks) < 2:
        return False
    return any(item.ports for item in blocks if item.block_type not in _STANDING_ALONE)


def paint_hint(painter: QPainter, area: QRectF, diagram: Diagram) -> None:
    """The next thing to do, until the first link is drawn. `area` is in pixels."""
    colours, middle, model = theme.current(), area.center(), diagram.document.model
    line = QRectF(area.left() + 12, middle.y() + 14, area.width() - 24, 26)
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


def paint_landing(painter: QPainter, block_type: str, centre: Point) -> None:
    """Where a block that is being dragged from the palette would land."""
    accent, face = theme.current().accent, face_of(block_type)
    card = rect_of(Box.centred(centre, face.width, face.height))
    plate(painter, card, 12, faded(accent, 0.1), pen(accent, 1.5, dashed=True))
    paint_icon(painter, block_type, rect_of(Box.centred(centre, 32, 32)), accent)
