"""One block on the canvas: its card, ports and problem badge."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from queuewright.blocks.registry import declaration_of
from queuewright.errors import Problem
from queuewright.geometry import Box, Point
from queuewright.model.diagram.summary import staff_needed, summary
from queuewright.model.model import Model
from queuewright.runtime.picture import Picture
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.canvas.items.faces.lane import paint_crowding
from queuewright_studio.canvas.items.loads import Load, paint_load
from queuewright_studio.canvas.items.ports import ports_of
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import (
    DETAIL_ZOOM,
    LEFT,
    faded,
    pen,
    plate,
    rect_of,
    text_width,
    tooltip,
    write,
)
from queuewright_studio.widgets.icons import paint_icon

_CORNER = 12
_ICON = 22
_NAME_SIZE = 17
_STAFF_SIZE = 14


def paint_fold_button(painter: QPainter, centre: Point | None, is_folded: bool) -> None:
    if centre is not None:
        colours, (x, y) = theme.current(), centre
        plate(painter, QRectF(x - 9, y - 9, 18, 18), 5, colours.surface, pen(colours.muted, 1.2))
        painter.setPen(pen(colours.text, 1.6))
        painter.drawLine(QLineF(x - 4, y, x + 4, y))
        if is_folded:
            painter.drawLine(QLineF(x, y - 4, x, y + 4))


class BlockItem(QGraphicsRectItem):
    """The card is cached as a pixmap. What changes during a run is painted over it."""

    def __init__(self, name: str, model: Model) -> None:
        super().__init__()
        self.name = name
        self.table = model.blocks[name]
        self.declaration = declaration_of(self.table)
        self.block_type = self.declaration.type if self.declaration else "unknown"
        self.face = face_of(self.block_type, self.table)
        self.centre: Point = (0, 0)
        self.box = Box.centred(self.centre, self.face.width, self.face.height)
        self.card = rect_of(self.box)
        self.ports = ports_of(name, model, self.card)
        self.problems: Sequence[Problem] = ()
        self.is_selected = False
        self.is_hovered = False
        self.is_live = False
        self.is_read_only = False
        self.load: Load | None = None
        self.staff = staff_needed(self.table)
        self._at_rest = self.face.at_rest(self.table, model)
        self._lift = 22 if self.staff else 0  # of its load, to clear the tag of its staff
        self.setRect(self.card.adjusted(-12, -12 - self._lift, 12, 12))
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def place(self, centre: Point) -> None:
        if centre != self.centre:
            self.centre = centre
            self.box = Box.centred(centre, self.face.width, self.face.height)
            self.setPos(*centre)

    @property
    def entry(self) -> Point:
        return self.box.left, self.centre[1]

    @property
    def entries(self) -> dict[str, Point]:
        """The further entries, such as "receive", low on the left edge."""
        names = self.declaration.ports if self.declaration else ()
        return {name: (self.box.left, self.box.bottom - 20 * n) for n, name in enumerate(names, 1)}

    @property
    def is_group(self) -> bool:
        return self.declaration is not None and self.declaration.is_group

    @property
    def fold_button(self) -> Point | None:
        """Measured from the centre. Only a submodel with members has one."""
        has_one = self.is_group and self.table.get("members")
        return (self.card.right() - 16, self.card.bottom() - 16) if has_one else None

    def port_position(self, key: str) -> Point:
        x, y = self.ports[key].offset
        return self.centre[0] + x, self.centre[1] + y

    @property
    def name_rect(self) -> QRectF:
        return QRectF(self.card.left() + 10, self.card.top() + 8, self.card.width() - 20, 26)

    def mark(self, **state: object) -> None:
        """Set attributes such as `is_selected` or `problems`, and repaint if any has changed."""
        for name, value in state.items():
            if getattr(self, name) != value:
                setattr(self, name, value)
                self.update()

    def tip(self) -> str:
        kind = f" ({self.declaration.label.lower()})" if self.declaration else ""
        details = [
            summary(self.table),
            self.staff and f"Needs {self.staff}",
            self.load.tip if self.load else "",
            str(self.table.get("note", "")),
        ]
        return tooltip(self.name + kind, *(map(str, self.problems) if self.problems else details))

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        colours = theme.current()
        is_wrong = any(problem.is_error for problem in self.problems)
        alarm = colours.error if is_wrong else colours.warning
        is_in_ring = any(problem.is_error and problem.others for problem in self.problems)
        if is_in_ring:
            plate(painter, self.card.adjusted(-7, -7, 7, 7), _CORNER + 7, faded(alarm, 0.25), None)
        if self.is_selected:
            halo = self.card.adjusted(-5, -5, 5, 5)
            plate(painter, halo, _CORNER + 5, faded(colours.accent, 0.22), None)
            edge = pen(colours.accent, 2.2)
        else:
            for spread in (3, 2, 1):
                shadow = self.card.adjusted(-spread, 2 - spread, spread, 2 + spread)
                plate(painter, shadow, _CORNER + spread, faded("#000000", 0.03), None)
            calm = faded(colours.muted, 0.9 if self.is_hovered else 0.5)
            edge = pen(alarm if self.problems else calm, 1.5)
        plate(painter, self.card, _CORNER, colours.surface, edge)
        if option.levelOfDetailFromTransform(painter.worldTransform()) < DETAIL_ZOOM:
            paint_icon(painter, self.block_type, QRectF(-26, -26, 52, 52), colours.accent)
        else:
            self._paint_heading(painter)
            self._paint_staff(painter)
            if not self.is_read_only:
                self._paint_ports(painter)
                paint_fold_button(painter, self.fold_button, is_folded=True)
            if not self.is_live:
                self.paint_state(painter, self._at_rest, None)
                paint_load(painter, self.card.translated(0, -self._lift), self.load)
        self.paint_badge(painter)

    def paint_badge(self, painter: QPainter) -> None:
        if self.problems:
            colours, is_wrong = theme.current(), any(problem.is_error for problem in self.problems)
            alarm = colours.error if is_wrong else colours.warning
            badge = QRectF(self.card.right() - 14, self.card.top() - 8, 22, 22)
            plate(painter, badge, 11 if is_wrong else 5, alarm, pen(colours.canvas, 2))
            write(painter, badge, "!", colours.surface, 15, bold=True)

    def _paint_heading(self, painter: QPainter) -> None:
        colours, row = theme.current(), self.name_rect
        width = min(row.width(), _ICON + 8 + text_width(self.name, _NAME_SIZE, bold=True))
        icon = QRectF(-width / 2, row.center().y() - _ICON / 2, _ICON, _ICON)
        paint_icon(painter, self.block_type, icon, colours.accent)
        label = QRectF(icon.right() + 7, row.top(), width - _ICON - 7, row.height())
        write(painter, label, self.name, colours.text, _NAME_SIZE, bold=True, align=LEFT)

    def _paint_staff(self, painter: QPainter) -> None:
        """A tag on the top edge, in place of lines that would cross the whole diagram."""
        if self.staff:
            colours = theme.current()
            width = min(self.card.width() - 30, text_width(self.staff, _STAFF_SIZE) + 34)
            tag = QRectF(-width / 2, self.card.top() - 11, width, 20)
            plate(painter, tag, 10, colours.selection, pen(colours.accent, 1))
            icon = QRectF(tag.left() + 7, tag.top() + 3, 14, 14)
            paint_icon(painter, "resource", icon, colours.accent)
            write(painter, tag.adjusted(24, 0, -6, 0), self.staff, colours.text, _STAFF_SIZE)

    def _paint_ports(self, painter: QPainter) -> None:
        colours = theme.current()
        is_active = self.is_hovered or self.is_selected
        for port in self.ports.values():
            is_linked = port.is_linked
            if port.is_rare and not is_active:
                continue
            colour = colours.muted if is_linked and not is_active else colours.accent
            radius = 6.5 if is_active or not is_linked else 3.5
            painter.setPen(pen(colour, 2))
            painter.setBrush(QColor(colour if is_linked else colours.surface))
            painter.drawEllipse(QPointF(*port.offset), radius, radius)

    def paint_crowding(self, painter: QPainter, picture: Picture) -> None:
        """Round the origin, over the card and under its state."""
        if paint_crowding(painter, self.card, _CORNER, self.face.kept_waiting(picture)):
            self._paint_staff(painter)
            self.paint_badge(painter)

    def paint_state(self, painter: QPainter, picture: Picture, now: float | None) -> None:
        """The face and caption, round the origin. `now` is None when no run is on."""
        colours = theme.current()
        self.face.paint(painter, picture, now)
        row = QRectF(self.card.left() + 8, self.card.bottom() - 30, self.card.width() - 16, 22)
        if now is not None and (caption := self.face.caption(picture)):
            write(painter, row, caption, colours.text, 15)
        else:
            plain = self.declaration.label.lower() if self.declaration else ""
            write(painter, row, summary(self.table) or plain, colours.muted, 14)
