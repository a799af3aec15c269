"""The histogram of waits."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg

from queuewright.control.controller import Controller
from queuewright.model.overrides import overridden
from queuewright.model.statistics import StatisticInfo
from queuewright.theory.solve import Value
from queuewright_studio.core.theory_cache import solution_of
from queuewright_studio.plots.binning import bars
from queuewright_studio.plots.chart import Chart
from queuewright_studio.plots.marks import theory_legend, theory_pen
from queuewright_studio.widgets import theme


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
        right, mean = width * max(len(counts), 1), self._mean_if_waiting(controller, chosen.name)
        self.mean.setVisible(mean is not None)
        if mean:
            self.mean.setPos(mean.value)
            self.mean.setPen(theory_pen(mean, colours.text))
            caption += theory_legend([mean], colours.text)
            right = max(right, 1.05 * mean.value)
        self.caption.setText(" &nbsp;".join(caption))
        self.label_bottom(f"Wait of those who waited ({unit}s)")
        top = float(counts.max(initial=1.0))
        self.plot.getAxis("left").setTickSpacing(*((1, 1) if top <= 4 else ()))
        self.plot.setRange(xRange=(0, right), yRange=(0, 1.05 * top), padding=0)

    def _mean_if_waiting(self, controller: Controller, wait: str) -> Value | None:
        """Theory's mean for the bars, which needs the share who wait as well as the mean of all."""
        if (mean := self.theory.get(f"{wait}.mean")) is None:
            return None
        model, moved = controller.model, controller.run.scope.overrides
        known = solution_of(overridden(model, moved) if moved else model).statistics
        everyone = known.get(f"{wait}.count")
        waited = known.get(f"{wait.rpartition('.')[0]}.waited")
        if everyone is None or waited is None or not 0 < waited.value < math.inf:
            return None
        value = mean.value * everyone.value / waited.value
        return replace(mean, value=value, exact=mean.exact and waited.exact)
