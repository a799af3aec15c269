"""Makes any chart exportable, by a right click on it and from the File menu."""

from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QRegion
from PySide6.QtWidgets import QComboBox, QGraphicsView, QLabel, QMenu, QWidget

from queuewright.experiments.findings import Chart, HeatMap
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.figures import Figure, export

_MARK = "exportable"


def offer_export(chart: QWidget) -> None:
    """Its accessible name is the picture's title."""
    chart.setProperty(_MARK, True)
    chart.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    chart.customContextMenuRequested.connect(partial(_open_menu, chart))


def charts_in(window: QWidget) -> list[QWidget]:
    """Those on the pages that are on show."""
    return [one for one in window.findChildren(QWidget) if one.property(_MARK) and one.isVisible()]


def chart_figure(chart: QWidget) -> Figure:
    part = getattr(chart, "chart", None) or getattr(chart, "map", None)
    markup = partial(_as_in_reports, part) if isinstance(part, Chart | HeatMap) else None
    title = chart.accessibleName() or "Chart"
    return Figure(title, chart.size(), theme.current().surface, partial(_paint, chart), markup)


def export_chart(chart: QWidget) -> None:
    export(chart, partial(chart_figure, chart))


def _as_in_reports(part: Chart | HeatMap) -> str:
    from queuewright.experiments.reports.charts import draw

    return draw(part).markup


def _open_menu(chart: QWidget, place: QPoint) -> None:
    menu = QMenu(chart)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction("Export as PNG or SVG…", partial(export_chart, chart))
    menu.addAction(
        "Copy as a picture",
        lambda: QGuiApplication.clipboard().setImage(chart_figure(chart).image(2)),
    )
    menu.popup(chart.mapToGlobal(place))


def _paint(chart: QWidget, painter: QPainter) -> None:
    """The plots and the words, without the buttons."""
    plots = [plot for plot in chart.findChildren(QGraphicsView) if plot.isVisibleTo(chart)]
    if not plots:
        chart.render(painter, QPoint())
        return
    for plot in plots:
        _paint_plot(painter, plot, QRectF(plot.mapTo(chart, QPoint()), plot.size()))
    for label in chart.findChildren(QLabel):
        if label.isVisibleTo(chart):
            painter.save()
            painter.translate(label.mapTo(chart, QPoint()))
            label.render(painter, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
            painter.restore()
    for choice in chart.findChildren(QComboBox):
        if choice.isVisibleTo(chart):
            painter.setFont(choice.font())
            painter.setPen(theme.current().text)
            place = QRectF(choice.mapTo(chart, QPoint()), choice.size())
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, choice.currentText())


def _paint_plot(painter: QPainter, plot: QGraphicsView, place: QRectF) -> None:
    # In this mode pyqtgraph draws its symbols as shapes, in place of cached bitmaps.
    items = [item for item in plot.scene().items() if isinstance(item, pg.GraphicsItem)]
    for item in items:
        item.setExportMode(True, {"antialias": True})
    try:
        plot.render(painter, place, plot.viewport().rect())
    finally:
        for item in items:
            item.setExportMode(False)
