"""The offered load that each station shows before a run."""

from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from queuewright.blocks.registry import blocks_where
from queuewright_studio.core.document import Document
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, text_width, write

_SIZE = 13


class Load(NamedTuple):
    mean: float
    peak: float
    is_overloaded: bool

    @property
    def label(self) -> str:
        if self.is_overloaded:
            return f"overloaded: {self.mean:.2f}" if self.mean < 100 else "overloaded"
        shown = min(self.mean, 0.99) if self.mean < 1 else self.mean
        return f"load {shown:.2f}" + f", peak {self.peak:.1f}" * (1 < self.peak > 1.05 * self.mean)

    @property
    def tip(self) -> str:
        text = f"Offered load {self.mean:.3g}: the work that arrives, over what its servers can do."
        return text + f" At the busiest time it is {self.peak:.3g}." * (
            self.peak > 1.05 * self.mean
        )


def loads_of(document: Document) -> dict[str, Load]:
    solution = document.solution
    peaks = {name: peak.load for name, peak in solution.peaks.items()}
    return {
        name: Load(solution.loads[name], peaks.get(name, 0.0), solution.is_overloaded(name))
        for name in blocks_where(document.model.blocks, lambda one: one.measures("service"))
        if name in solution.loads
    }


def paint_load(painter: QPainter, card: QRectF, load: Load | None) -> None:
    """A small label across the top edge of the card."""
    if load is None:
        return
    colours, text, is_over = theme.current(), load.label, load.is_overloaded
    width = text_width(text, _SIZE, is_over) + 18
    label = QRectF(card.center().x() - width / 2, card.top() - 11, width, 19)
    if is_over:
        plate(painter, label, 9.5, colours.warning, None)
    else:
        plate(painter, label, 9.5, colours.surface, pen(faded(colours.muted, 0.5), 1.2))
    write(painter, label, text, colours.surface if is_over else colours.muted, _SIZE, is_over)
