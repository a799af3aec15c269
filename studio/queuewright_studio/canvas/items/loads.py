"""The offered load that each station shows before a run."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from queuewright.blocks.registry import blocks_where
from queuewright_studio.core.document import Document
from queuewright_studio.core.theory_cache import solution_of
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import faded, pen, plate, text_width, write

_SIZE = 13
_FULL = 1 - 1e-9


def loads_of(document: Document) -> dict[str, float]:
    stations = blocks_where(document.model.blocks, lambda one: one.measures("service"))
    if not stations or any(problem.is_error for problem in document.problems):
        return {}
    loads = solution_of(document.model).loads
    return {name: loads[name] for name in stations if name in loads}


def load_label(load: float) -> str:
    if load >= _FULL:
        return f"overloaded: {load:.2f}" if load < 100 else "overloaded"
    return f"load {min(load, 0.99):.2f}"


def load_tip(load: float | None) -> str:
    if load is None:
        return ""
    text = f"Offered load {load:.3g}: the work that arrives, over what its servers can do."
    return f"{text} Its queue will grow, unless some are turned away." if load >= _FULL else text


def paint_load(painter: QPainter, card: QRectF, load: float | None) -> None:
    """A small label across the top edge of the card."""
    if load is None:
        return
    colours, text, is_over = theme.current(), load_label(load), load >= _FULL
    width = text_width(text, _SIZE, is_over) + 18
    label = QRectF(card.center().x() - width / 2, card.top() - 11, width, 19)
    if is_over:
        plate(painter, label, 9.5, colours.warning, None)
    else:
        plate(painter, label, 9.5, colours.surface, pen(faded(colours.muted, 0.5), 1.2))
    write(painter, label, text, colours.surface if is_over else colours.muted, _SIZE, is_over)
