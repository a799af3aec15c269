"""The right-hand side of the fitting dialog: the plots, the candidates and the warnings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from queuewright.fitting.empirical import empirical_expression
from queuewright.fitting.observations import Floats
from queuewright.fitting.pictures import Histogram, histogram
from queuewright.fitting.ranking import Ranking, rank
from queuewright.fitting.reading.sample import Sample, take_column
from queuewright.fitting.reading.table import Table
from queuewright_studio.fitting.candidates import Candidates
from queuewright_studio.fitting.look import label
from queuewright_studio.fitting.plots import HistogramPlot, QuantilePlot


@dataclass(frozen=True)
class Analysis:
    """Everything slow about one column, worked out away from the window."""

    ranking: Ranking
    bars: Histogram
    ordered: Floats
    empirical: str


def analyse(table: Table, index: int, factor: float) -> Analysis:
    return analyse_sample(take_column(table, index + 1).scaled(factor))


def analyse_sample(sample: Sample) -> Analysis:
    """Fit and judge a sample. Touches no widget, so it can run on any thread."""
    values = sample.values
    return Analysis(rank(sample), histogram(values), np.sort(values), empirical_expression(values))


class Results(QWidget):
    """`offered` carries an expression for the field, or a dict of keys for the block."""

    offered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.analysis: Analysis | None = None
        self._unit = ""
        self.histogram = HistogramPlot()
        self.quantiles = QuantilePlot()
        self.candidates = Candidates()
        self.warnings = label(role="warning", wrap=True)
        self.candidates.changed.connect(self._draw)

        plots = QHBoxLayout()
        plots.addWidget(self.histogram, 3)
        plots.addWidget(self.quantiles, 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(10)
        layout.addLayout(plots, 5)
        layout.addWidget(self.candidates, 4)
        layout.addWidget(self.warnings)

    def show_analysis(self, analysis: Analysis | None, unit: str = "") -> None:
        self.analysis, self._unit = analysis, unit
        self.candidates.show_fits(analysis.ranking.fits if analysis else [])

    def set_partners(self, names: Sequence[str], getter: Callable[[str], Sample]) -> None:
        """Name the columns to pair with. `getter` runs off this thread, so holds no widget."""
        self._partners = list(names), getter

    def stop(self) -> None:
        """End all work in the background. Call it before the dialog closes."""

    def _draw(self) -> None:
        fit = self.candidates.selected()
        if self.analysis is None or fit is None:
            return
        compared = self.candidates.compared()
        colour = next(colour for other, colour in compared if other is fit)
        self.histogram.draw(self.analysis.bars, compared, fit, self._unit)
        self.quantiles.draw(self.analysis.ordered, fit, colour, self._unit)
        warnings = self.analysis.ranking.warnings + fit.cautions
        self.warnings.setText("\n".join(warnings))
        self.warnings.setVisible(bool(warnings))
