"""A widget that shows a chart."""

from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.heat_map import HeatPlot
from queuewright.charts.layout import lay_out
from queuewright.charts.plot import Plot
from queuewright.charts.surface import Style
from queuewright.geometry import Box
from queuewright_studio.plots.surface import QtSurface, chart_style
from queuewright_studio.widgets import theme


class ChartView(QWidget):
    """Its type is the widget's font. It draws again only if that, its size or its chart changes."""

    is_exported_as_printed = False  # whether its SVG is that of a report

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | HeatMap = Chart("", "", "", [])
        self._laid_out: tuple[object, Plot | HeatPlot] | None = None
        self._picture: QPixmap | None = None
        theme.changes.changed.connect(self.update)

    def show_chart(self, chart: Chart | HeatMap) -> None:
        self.chart, self._laid_out = chart, None
        self.update()

    @property
    def plot(self) -> Plot | HeatPlot:
        """The chart as it is laid out now."""
        style, box = chart_style(self.font()), Box(0, 0, self.width(), self.height())
        key = style, box, self.devicePixelRatioF()
        if self._laid_out is None or self._laid_out[0] != key:
            self._laid_out, self._picture = (key, self.lay_out(style, box)), None
        return self._laid_out[1]

    def lay_out(self, style: Style, box: Box) -> Plot | HeatPlot:
        return lay_out(self.chart, style, box)

    def paintEvent(self, event: QPaintEvent) -> None:
        plot = self.plot
        if self._picture is None:
            self._picture = QPixmap(self.size() * self.devicePixelRatioF())
            self._picture.setDevicePixelRatio(self.devicePixelRatioF())
            self._picture.fill(QColor(plot.style.paper))
            with QPainter(self._picture) as painter:
                plot.draw(QtSurface(painter, self.font()))
            if isinstance(plot, Plot):
                self.setAccessibleDescription(", ".join(one.text for one in plot.legend.entries))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
