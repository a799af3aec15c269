"""Charts for what is neither a queue nor a stock: levels, variables and recorded values."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from queuewright.control.controller import Controller
from queuewright.formatting import format_number
from queuewright.kernel.collectors import Tally
from queuewright.model.statistics import StatisticInfo
from queuewright.runtime.declaration import Measure
from queuewright_studio.panels.charts.histories import HistoryChart, LinesChart, trace
from queuewright_studio.plots.binning import bars_of
from queuewright_studio.plots.chart import Chart
from queuewright_studio.widgets import theme


class LevelChart(LinesChart):
    """The value of each level block."""

    is_whole = False

    def __init__(self) -> None:
        super().__init__("Levels", "value")

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [one for one in super().pick(quantities) if one.statistic.measure is Measure.LEVEL]


class VariableChart(HistoryChart):
    """One variable at a time, since they seldom share a scale."""

    is_whole = False

    def __init__(self) -> None:
        super().__init__("Variables", "", 0)
        self.choice = self.add_choice("Variable that is shown")
        self.curve = pg.PlotCurveItem()
        self.plot.addItem(self.curve)

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [one for one in quantities if one.group == "Variables" and "." not in one.name]

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        name = shown[self.choice.offer([info.name for info in shown], ())].name
        low, high = trace(self.curve, controller.series(name), theme.current().series[0])
        self.caption.setText(f"now {format_number(controller.read(name, 'last'))}")
        self.frame(controller, unit, min(0.0, low), max(0.0, high) or float(low >= 0))


class RecordChart(Chart):
    """A histogram of what one record block has noted."""

    def __init__(self) -> None:
        super().__init__("Records", "value")
        self.choice = self.add_choice("Block whose values are shown")
        self.bars = pg.BarGraphItem(x0=[], width=1, height=[])
        self.plot.addItem(self.bars)

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [one for one in super().pick(quantities) if one.statistic.measure is Measure.TALLY]

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        name = shown[self.choice.offer([info.group for info in shown], first)].name
        tally, colours = controller.run.collectors()[name], theme.current()
        assert isinstance(tally, Tally)
        edges, counts, caption = np.array([0.0, 1.0]), np.zeros(1), "None yet"
        if tally.count:
            edges, counts, _ = bars_of(tally)
            caption = f"mean {format_number(controller.read(name, 'mean'))} of {tally.count:,}"
        self.bars.setOpts(
            x0=edges[:-1],
            width=edges[1] - edges[0],
            height=counts,
            brush=colours.series[0],
            pen=colours.surface,
        )
        self.caption.setText(caption)
        self.label_bottom("Value")
        top = float(counts.max(initial=1.0))
        self.plot.getAxis("left").setTickSpacing(*((1, 1) if top <= 4 else ()))
        self.plot.setRange(xRange=(edges[0], edges[-1]), yRange=(0, 1.05 * top), padding=0)
