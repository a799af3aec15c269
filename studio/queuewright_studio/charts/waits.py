"""The histogram of waits."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from queuewright.control.controller import Controller
from queuewright.model.statistics import StatisticInfo
from queuewright_studio import theme
from queuewright_studio.charts.binning import bars
from queuewright_studio.charts.chart import Chart
from queuewright_studio.charts.marks import theory_legend, theory_pen


class WaitChart(Chart):
    """A histogram of the waits at one block. Those who didn't wait would dwarf it, so are told."""

    def __init__(self) -> None:
        super().__init__("Waits", "wait")
        self.choice = self.add_choice("Block whose waits are shown")
        self.bars = pg.BarGraphItem(x0=[], width=1, height=[])
        self.plot.addItem(self.bars)
        self.mean = pg.InfiniteLine()
        self.plot.addItem(self.mean)

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        chosen = shown[self.choice.offer([info.group for info in shown], first)]
        cells = controller.cells(chosen.name)
        width, counts = bars(cells)
        colours = theme.current()
        self.bars.setOpts(
            x0=width * np.arange(len(counts)),
            width=width,
            height=counts,
            brush=colours.series[0],
            pen=colours.surface,
        )
        everyone = sum(count for _, _, count in cells)
        at_once = sum(count for _, high, count in cells if high <= 0)
        caption = [f"{at_once / everyone:.0%} did not wait" if everyone else "None yet"]
        right, mean = width * max(len(counts), 1), self.theory.get(f"{chosen.name}.mean")
        self.mean.setVisible(mean is not None)
        if mean:
            self.mean.setPos(mean.value)
            self.mean.setPen(theory_pen(mean, colours.text))
            caption += theory_legend([mean], colours.text, "mean, all")
            right = max(right, 1.05 * mean.value)
        self.caption.setText(" &nbsp;".join(caption))
        self.label_bottom(f"Wait of those who waited ({unit}s)")
        top = float(counts.max(initial=1.0))
        self.plot.getAxis("left").setTickSpacing(*((1, 1) if top <= 4 else ()))
        self.plot.setRange(xRange=(0, right), yRange=(0, 1.05 * top), padding=0)
