"""Lays out a chart of either kind."""

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.heat_map import HeatPlot
from queuewright.charts.plot import Plot
from queuewright.charts.surface import Style
from queuewright.geometry import Box


def lay_out(chart: Chart | HeatMap, style: Style, box: Box) -> Plot | HeatPlot:
    return HeatPlot(chart, style, box) if isinstance(chart, HeatMap) else Plot(chart, style, box)


def natural_height(chart: Chart | HeatMap, usual: int) -> int:
    """In pixels of ordinary type. A chart with rows grows with their number."""
    if isinstance(chart, HeatMap):
        return min(max(usual, 70 + 26 * len(chart.y)), 480)
    if chart.is_horizontal and chart.categories:
        return min(max(150, 80 + 26 * len(chart.categories)), 760)
    return usual
