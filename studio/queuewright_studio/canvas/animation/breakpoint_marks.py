"""Breakpoints on the canvas: a dot on a block, a diamond on one that a condition reads, and a
ring round an entity."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from queuewright.control.breakpoints import Breakpoint
from queuewright.expressions.tokens import tokenize
from queuewright.geometry import Box
from queuewright.model.model import spelled
from queuewright_studio.canvas.animation.layer import Animation
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, rect_of


class BreakpointMarks:
    def __init__(self, animation: Animation) -> None:
        self._animation = animation
        self.on_blocks: list[tuple[str, Breakpoint]] = []
        self._entities: set[str | float] = set()

    def show(self, breakpoints: Iterable[Breakpoint]) -> None:
        self.on_blocks, self._entities = [], set()
        for one in breakpoints:
            self.on_blocks += [(name, one) for name in self._blocks_of(one)]
            if one.kind == "entity" and one.is_enabled:
                self._entities.add(one.subject)
        self._animation.changed.emit()

    def _blocks_of(self, one: Breakpoint) -> list[str]:
        if one.kind not in ("condition", "change"):
            return [str(one.subject)] if one.kind == "block" else []
        tokens = tokenize(str(one.subject))
        read = {token.text.partition(".")[0] for token in tokens if token.kind == "name"}
        blocks = self._animation.diagram.document.model.blocks
        return [name for name in blocks if spelled(name) in read]

    def paint(self, painter: QPainter, region: Box) -> None:
        animation, colours = self._animation, theme.current()
        diagram, hit = animation.diagram, animation.controller and animation.controller.hit
        counts: dict[str, int] = {}
        for name, one in self.on_blocks:
            if name in diagram.document.model.blocks:
                item = diagram.item_for(name)
                if one is hit:
                    halo = rect_of(item.box.grown(4))
                    plate(painter, halo, 16, None, pen(faded(colours.error, 0.7), 3))
                before = counts[item.name] = counts.get(item.name, -1) + 1
                _paint_sign(painter, QPointF(item.box.left + 4 + 20 * before, item.box.top), one)
        if self._entities and animation.controller:
            for token, x, y, radius, _ in animation.standing(region):
                if token.id in self._entities:
                    ring = QRectF(x, y, 0, 0).adjusted(-radius, -radius, radius, radius)
                    plate(painter, ring.adjusted(-3, -3, 3, 3), 99, None, pen(colours.error, 2.5))


def _paint_sign(painter: QPainter, centre: QPointF, one: Breakpoint) -> None:
    colours, is_dot = theme.current(), one.kind == "block"
    half = 9 if is_dot else 7.5
    fill = colours.error if one.is_enabled else colours.surface
    edge = pen(colours.canvas if one.is_enabled else colours.muted, 2)
    painter.save()
    painter.translate(centre)
    painter.rotate(45)
    plate(painter, QRectF(-half, -half, 2 * half, 2 * half), half if is_dot else 2, fill, edge)
    painter.restore()
