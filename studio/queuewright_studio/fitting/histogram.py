"""The histogram of a sample, with a slider for its number of bins."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from queuewright.fitting import charts, pictures
from queuewright.fitting.charts import Curve
from queuewright.fitting.pictures import Steps
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets.controls import Label


class HistogramCard(ChartCard):
    """Each sample starts with as many bins as suit it."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Steps, Sequence[Curve], str] | None = None
        self._asked = 0
        self.bins = QSlider(Qt.Orientation.Horizontal)
        self.bins.setAccessibleName("Number of bins")
        self.bins.setToolTip("Fewer or more bins. They change the picture, and not the fit.")
        self.bins.setFixedWidth(110)
        self.bins.valueChanged.connect(self._rebin)
        self._count = Label(role="muted", wrap=False)
        self.top.addWidget(self._count)
        self.top.addWidget(self.bins)

    def draw(self, steps: Steps, curves: Sequence[Curve], unit: str) -> None:
        if self._shown is None or self._shown[0] is not steps:
            self._asked = 0
        self._shown = steps, curves, unit
        bars = pictures.bin_steps(steps, self._asked, charts.are_counts(curves))
        self._show_bins(steps, len(bars.counts))
        self.show_chart(charts.histogram(steps, bars, curves, unit))

    def _show_bins(self, steps: Steps, count: int) -> None:
        self._count.setText(f"{count} bin{'s' * (count != 1)}")
        if not self._asked:
            low, high = steps.span()
            finest = round((high - low) / steps.step) if steps.step else pictures.MOST_BINS
            self.bins.blockSignals(True)
            self.bins.setRange(2, max(min(finest, 5 * count, pictures.MOST_BINS), count))
            self.bins.setValue(count)
            self.bins.blockSignals(False)

    def _rebin(self, bins: int) -> None:
        self._asked = bins
        if self._shown:
            self.draw(*self._shown)
