"""Makes any chart exportable, by a right click on it and from the File menu."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from queuewright.charts import svg
from queuewright.charts.layout import lay_out
from queuewright.charts.surface import Surface
from queuewright.geometry import Box
from queuewright_studio.plots.surface import QtSurface, chart_style
from queuewright_studio.plots.view import ChartView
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
    """Without its controls."""
    title, paper = chart.accessibleName() or "Chart", theme.current().surface
    view = chart if isinstance(chart, ChartView) else chart.findChild(ChartView)
    if view is None:
        return Figure(title, chart.size(), paper, lambda painter: chart.render(painter, QPoint()))
    style, box = chart_style(view.font()), Box(0, 0, chart.width(), chart.height())

    def draw(surface: Surface) -> None:
        inner, line = box.grown(-8), style.line_height
        surface.boxes([box], paper)
        heading = style.elided(view.chart.title, inner.width / 1.15)  # bold type is wider
        surface.text((inner.left, inner.top + line / 2), heading, style.text, "start", style="bold")
        lay_out(view.chart, style, inner._replace(top=inner.top + line + 4)).draw(surface)

    def markup() -> str:
        if view.is_exported_as_printed:
            return svg.draw(view.chart).markup
        draw(page := svg.SvgSurface(style.size))
        return page.sheet.finish(title, box).markup

    font = view.font()
    return Figure(
        title, chart.size(), paper, lambda painter: draw(QtSurface(painter, font)), markup
    )


def export_chart(chart: QWidget) -> None:
    export(chart, partial(chart_figure, chart))


def _open_menu(chart: QWidget, place: QPoint) -> None:
    menu = QMenu(chart)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction("Export as PNG or SVG…", partial(export_chart, chart))
    menu.addAction(
        "Copy as a picture",
        lambda: QGuiApplication.clipboard().setImage(chart_figure(chart).image(2)),
    )
    menu.popup(chart.mapToGlobal(place))
