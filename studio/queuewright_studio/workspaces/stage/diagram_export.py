"""The whole diagram as a figure, with the state of the run that it shows."""

import math
from functools import partial

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsItem

from queuewright.errors import QueuewrightError
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import box_of, rect_of
from queuewright_studio.widgets.figures import Figure

_MARGINS = (-24, -24, 24, 44)  # the foot has room for the legend
_LONGEST_SIDE = 8000


def region_of(canvas: CanvasView) -> QRectF:
    """Raises QueuewrightError if nothing is drawn."""
    extent = canvas.diagram.extent()
    if extent is None:
        raise QueuewrightError("The diagram is empty. Add a block first.")
    return rect_of(extent).adjusted(*_MARGINS)


def diagram_figure(canvas: CanvasView) -> Figure:
    region = region_of(canvas)
    zoom = min(1.0, _LONGEST_SIDE / max(region.width(), region.height()))
    size = QSize(math.ceil(region.width() * zoom), math.ceil(region.height() * zoom))
    title = canvas.document.model.title or "Diagram"
    return Figure(title, size, theme.current().canvas, partial(paint_diagram, canvas, region, zoom))


def paint_diagram(canvas: CanvasView, region: QRectF, zoom: float, painter: QPainter) -> None:
    """Without the grid and the selection."""
    diagram, links = canvas.diagram, canvas.diagram.selected_links
    chosen = {diagram.groups.shown_as(name) for name in canvas.document.selection}
    canvas.board.catch_up()
    caches = {item: item.cacheMode() for item in diagram.items()}
    painter.save()
    try:
        diagram.mark_selected(())
        diagram.select_links(())
        for item in caches:
            item.setCacheMode(QGraphicsItem.CacheMode.NoCache)  # or it is drawn as a bitmap
        painter.scale(zoom, zoom)
        painter.translate(-region.topLeft())
        diagram.render(painter, region, region)
        canvas.animation.paint(painter, box_of(region))
    finally:
        painter.restore()
        for item, mode in caches.items():
            item.setCacheMode(mode)
        diagram.mark_selected(chosen)
        diagram.select_links(links)
