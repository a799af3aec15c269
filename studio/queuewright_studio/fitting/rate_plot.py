"""The chart of a rate table."""

import pyqtgraph as pg

from queuewright.fitting.rates import RateTable
from queuewright_studio.plots.plot_card import PlotCard, dashes
from queuewright_studio.widgets import theme


class RatePlot(PlotCard):
    def __init__(self) -> None:
        super().__init__("The dashed line is the one rate that a distribution of gaps would give.")

    def draw(self, table: RateTable, mean_gap: float) -> None:
        """`mean_gap` is in the table's unit. Times of day are shown in hours."""
        colours = theme.current()
        if table.period:
            hour = table.period / 24
            self.start("Arrival rate over the day", "hour", "arrivals an hour")
        else:
            hour = 1.0
            self.start("Arrival rate over time", "time", "arrivals per unit of time")
        starts, width, rates = table.starts / hour, table.width / hour, table.rates * hour
        self.add_bars(starts, starts + width, rates, colours.series[0])
        if mean_gap > 0:
            self.plot.addLine(y=hour / mean_gap, pen=dashes())
        if len(rates) <= 24:
            for start, rate in zip(starts.tolist(), rates.tolist(), strict=True):
                words = f"{rate:.0f}" if rate >= 100 else f"{rate:.3g}"
                text = pg.TextItem(words if rate else "", colours.text, anchor=(0.5, 0.9))
                text.setPos(start + width / 2, rate)
                self.plot.addItem(text)
        span = float(starts[0]), float(starts[-1]) + width
        self.plot.setXRange(*span, padding=0.02)
        self.plot.setYRange(0, 1.18 * float(rates.max()), padding=0)
