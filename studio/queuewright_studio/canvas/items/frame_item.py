"""The frame round the members of an unfolded submodel."""

from collections.abc import Iterable

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyleOptionGraphicsItem, QWidget

from queuewright.geometry import Box, Point, union
from queuewright.model.diagram.layout import FRAME_HEADING, FRAME_MARGIN
from queuewright.model.model import Model
from queuewright_studio.canvas.items.block_item import BlockItem, paint_fold_button
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, faded, pen, plate, rect_of, write
from queuewright_studio.widgets.icons import paint_icon

_RIM = 7


def framed(boxes: Iterable[Box]) -> Box:
    box = union(boxes).grown(FRAME_MARGIN)
    return box._replace(top=box.top - FRAME_HEADING)


class FrameItem(BlockItem):
    """It has no place of its own, but follows its members."""

    def __init__(self, name: str, model: Model) -> None:
        super().__init__(name, model)
        self.ports = {}
        self.setCacheMode(self.CacheMode.NoCache)  # it may be far larger than the screen

    def enclose(self, boxes: Iterable[Box]) -> None:
        self.box = framed(boxes)
        self.centre = self.box.centre
        self.card = rect_of(self.box.moved((-self.centre[0], -self.centre[1])))
        self.setRect(self.card.adjusted(-12, -12, 12, 12))
        self.setPos(*self.centre)

    @property
    def name_rect(self) -> QRectF:
        width = min(320, self.card.width() - 78)
        return QRectF(self.card.left() + 40, self.card.top() + 4, width, FRAME_HEADING - 6)

    @property
    def fold_button(self) -> Point | None:
        return self.card.right() - 22, self.card.top() + FRAME_HEADING / 2 + 1

    def is_hit_at(self, point: Point) -> bool:
        """By its heading or its rim. Inside, the mouse reaches the members and the background."""
        inside = self.box.grown(-_RIM)._replace(top=self.box.top + FRAME_HEADING)
        spot = Box.around([point])
        return self.box.grown(_RIM).meets(spot) and not inside.meets(spot)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        colours, card = theme.current(), self.card
        calm = pen(faded(colours.muted, 0.8 if self.is_hovered else 0.4), 1.2)
        edge = pen(colours.accent, 2.2) if self.is_selected else calm
        plate(painter, card, 16, faded(colours.accent, 0.05), edge)
        painter.setPen(pen(faded(colours.muted, 0.2), 1))
        y = card.top() + FRAME_HEADING
        painter.drawLine(QLineF(card.left() + 1, y, card.right() - 1, y))
        icon = QRectF(card.left() + 13, card.top() + 7, 20, 20)
        paint_icon(painter, "submodel", icon, colours.accent)
        write(painter, self.name_rect, self.name, colours.text, 16, bold=True, align=LEFT)
        if not self.is_read_only:
            paint_fold_button(painter, self.fold_button, is_folded=False)
        self.paint_badge(painter)
