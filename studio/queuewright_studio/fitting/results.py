"""The results side of the fitting dialog: the verdict, the plots and the candidates."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from queuewright.fitting import charts
from queuewright.fitting.goodness import chi_square_table
from queuewright.fitting.verdict import all_warnings, contenders, marginal_of, verdict
from queuewright.tables.notes import note_of
from queuewright_studio.fitting import offers
from queuewright_studio.fitting.analysis import Analysis
from queuewright_studio.fitting.bootstrap import BootstrapRunner
from queuewright_studio.fitting.candidates import Candidates, with_names
from queuewright_studio.fitting.cells import CellTable
from queuewright_studio.fitting.histogram import HistogramCard
from queuewright_studio.fitting.options import with_controls
from queuewright_studio.fitting.pairing import CorrelationPage, Getter
from queuewright_studio.fitting.verdict_card import Action, VerdictCard
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets.layouts import row

_HISTOGRAM, _CUMULATIVE, _ORDER, _CELLS, _RATES, _PAIR = range(6)
_TESTING = "The tests are running, and the verdict will follow…"
_CLOSER = "The closer the points lie to the line, the better the fit."


class FitResults(QWidget):
    """`offered` carries an expression for the field, or a dict of keys for the block.

    `corrected` carries new options for reading the data. `advice` is what the verdict names,
    once the tests have settled that.
    """

    offered = Signal(object)
    corrected = Signal(object)
    changed = Signal()

    def __init__(self, takes_rates: bool = True) -> None:
        super().__init__()
        self.advice: offers.Use | None = None
        self._takes_rates = takes_rates
        self.analysis: Analysis | None = None
        self._unit = ""
        self.card = VerdictCard()
        self.warnings = self.card.warnings
        self.histogram = HistogramCard()
        self.quantiles = ChartCard(f"{_CLOSER} This plot shows up faults in the tails.")
        self.cumulative = ChartCard("The share of values at or below each size.")
        self.probabilities = ChartCard(f"{_CLOSER} This plot shows up faults in the middle.")
        self.order = ChartCard(
            "The line is the mean of each stretch. If it climbs, falls or swings, "
            "one distribution does not describe the whole time."
        )
        self.correlations = ChartCard(
            "How much each value resembles the one so many places later. "
            "For independent values, 19 bars in 20 stay between the dashed lines."
        )
        self.cells = CellTable()
        self.pairing = CorrelationPage()
        self.bootstrap = BootstrapRunner()
        self.rates = ChartCard(
            "The dashed line is the one rate that a distribution of gaps would give."
        )
        self.candidates = Candidates()
        self.tabs = QTabBar(expanding=False)
        self._pages = QStackedWidget()
        self._lay_out()
        self.tabs.currentChanged.connect(self._draw)
        self.candidates.changed.connect(self._draw)
        self.candidates.changed.connect(self._show_verdict)
        self.bootstrap.changed.connect(self._tested)
        self.pairing.offered.connect(self.offered)

    def show_analysis(self, analysis: Analysis | None, unit: str = "") -> None:
        """Show the analysis and start on its p-values. `unit` is a plural, such as "minutes"."""
        self.analysis = self.advice = None
        self.pairing.stop()
        self.bootstrap.start(analysis.ranking if analysis else None)
        if analysis is None:
            self.candidates.show_fits([])
            self.changed.emit()
            return
        self._show_tab(_CELLS, not analysis.steps.is_censored)
        self._show_tab(_RATES, analysis.findings.rates is not None)
        if self.tabs.currentIndex() in (_HISTOGRAM, _RATES):
            self.tabs.setCurrentIndex(_RATES if analysis.findings.needs_rates else _HISTOGRAM)
        self.analysis, self._unit = analysis, unit
        self.candidates.show_fits(analysis.ranking.fits, analysis.ranking.others)
        self._show_pair_tab()

    def set_partners(self, names: Sequence[str], getter: Getter) -> None:
        """Name the columns to pair with. `getter` runs off this thread, so holds no widget."""
        self.pairing.set_partners(names, getter)
        self._show_pair_tab()

    def stop(self) -> None:
        """End all work in the background, and every worker process."""
        self.bootstrap.stop()
        self.pairing.stop()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and not self.window().isVisible():
            self.stop()

    def _lay_out(self) -> None:
        for name, page in (
            ("Histogram", _side_by_side(self.histogram, self.quantiles)),
            ("Distribution", _side_by_side(self.cumulative, self.probabilities)),
            ("Time order", _side_by_side(self.order, self.correlations)),
            ("Chi-square", self.cells),
            ("Arrival rate", self.rates),
            ("Pair", self.pairing),
        ):
            self.tabs.addTab(name)
            self._pages.addWidget(page)
        self.tabs.setTabToolTip(_PAIR, "Is this column correlated with another?")
        self._show_tab(_PAIR, False)
        strip = QHBoxLayout()
        strip.addWidget(self.tabs, 1)
        strip.addWidget(self.bootstrap)
        self.candidates.setMinimumHeight(110)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.card)
        layout.addSpacing(2)
        layout.addLayout(strip)
        layout.addSpacing(6)
        layout.addWidget(self._pages, 3)
        layout.addSpacing(8)
        layout.addWidget(self.candidates, 2)

    def _show_tab(self, index: int, is_shown: bool) -> None:
        if not is_shown and self.tabs.currentIndex() == index:
            self.tabs.setCurrentIndex(_HISTOGRAM)
        if self.tabs.isTabVisible(index) != is_shown:
            self.tabs.setTabVisible(index, is_shown)

    def _show_pair_tab(self) -> None:
        is_gaps = self.analysis is not None and self.analysis.ranking.sample.stamps is not None
        self._show_tab(_PAIR, self.pairing.column.count() > 0 and not is_gaps)

    def _tested(self) -> None:
        if self.analysis and (ranking := self.bootstrap.ranking):
            self.candidates.renew(ranking.fits + ranking.others)
            self._show_verdict()

    def _show_verdict(self) -> None:
        analysis, ranking, fit = self.analysis, self.bootstrap.ranking, self.candidates.selected()
        if analysis is None or ranking is None or fit is None:
            return
        advice = verdict(ranking, analysis.findings)
        nearest = advice.fit or [*contenders(ranking), ranking.fits[0]][0]
        if not self.candidates.is_picked and nearest.family != fit.family:
            self.candidates.suggest(nearest)  # which calls this again
            return
        is_open = self.bootstrap.busy and advice.kind == "untested" and not advice.rates
        self.advice = None if is_open else offers.advised(analysis, advice)
        shape = fit if self.candidates.is_picked else None if advice.rates else advice.fit
        notes = list(map(note_of, all_warnings(ranking, analysis.findings, shape)))
        actions: list[Action] = [
            (offer.label, str(note), partial(self.corrected.emit, offer.changes))
            for note in notes
            for offer in note.offers
        ]
        for use in offers.alternatives(analysis, shape, self._takes_rates):
            actions.append((use.text, use.tip, partial(self.offered.emit, use.value)))
        cautions = shape.cautions if shape else []
        warnings = [with_names(n) if n in cautions else with_controls(n) for n in notes]
        self.card.say(_TESTING if is_open else with_names(advice.text), warnings, actions)
        self.changed.emit()

    def _draw(self) -> None:
        """Draw the page that is on show, and only that."""
        page = self.tabs.currentIndex()
        self._pages.setCurrentIndex(page)
        analysis, fit, unit = self.analysis, self.candidates.selected(), self._unit
        if analysis is None or fit is None:
            return
        ranking, steps, curves = analysis.ranking, analysis.steps, self.candidates.compared()
        selected = next(curve for curve in curves if curve.is_selected)
        if page == _HISTOGRAM:
            self.histogram.draw(steps, curves, unit)
            self.quantiles.show_chart(charts.quantile_plot(steps, selected, unit))
        elif page == _CUMULATIVE:
            self.cumulative.show_chart(charts.distribution_function(steps, curves, unit))
            self.probabilities.show_chart(charts.probability_plot(steps, selected))
        elif page == _ORDER:
            censored = ranking.sample.censored if steps.is_censored else None
            self.order.show_chart(charts.time_order(analysis.course, censored, unit))
            self.correlations.show_chart(charts.correlogram(analysis.correlations, steps.n))
        elif page == _CELLS:
            with np.errstate(all="ignore"):
                self.cells.show_cells(chi_square_table(ranking.data, fit.distribution), fit, unit)
        elif page == _RATES and analysis.findings.rates:
            self.rates.show_chart(charts.arrival_rates(analysis.findings.rates, ranking.mean))
        elif page == _PAIR:
            self.pairing.draw(ranking.sample, marginal_of(ranking, fit))


def _side_by_side(wide: QWidget, narrow: QWidget) -> QWidget:
    page = QWidget()
    layout = row(owner=page, spacing=8)
    layout.addWidget(wide, 3)
    layout.addWidget(narrow, 2)
    return page
