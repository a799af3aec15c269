"""A model's experiments as slides: each one's verdict and first chart, in large type."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from queuewright.experiments.findings import Chart, Findings, HeatMap, Text
from queuewright_studio.core.document import Document
from queuewright_studio.plots.chart_card import ChartCard
from queuewright_studio.plots.heat_card import HeatCard
from queuewright_studio.plots.ticks import Ticks, number_ticks
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import style_sheet
from queuewright_studio.widgets.controls import Label, column
from queuewright_studio.widgets.drawing import font
from queuewright_studio.workspaces.experiments.runner import ExperimentRunner

_TYPE_SIZE = 20  # pixels


class _LargeChart(ChartCard):
    def set_ticks(self, side: str, ticks: Ticks) -> None:
        """Numbers in large type need twice the room."""
        if not self.chart.categories and len(ticks) >= 9:
            ticks = thinned(ticks)
        super().set_ticks(side, ticks)


def thinned(ticks: Ticks) -> Ticks:
    """Fewer of these evenly spaced numbers: the round ones, and so 0 if it is among them."""
    step = ticks[1][0] - ticks[0][0]
    if f"{step:.0e}".startswith("2"):
        return number_ticks(ticks[0][0] - step / 2, ticks[-1][0] + step / 2, len(ticks) / 3)
    return [tick for tick in ticks if round(tick[0] / step) % 2 == 0]


class Slides(QWidget):
    """An experiment that has no results, or stale ones, is run when its turn comes."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names = list(document.model.section("experiments"))
        self.name = ""  # of the one on show
        self.runner = ExperimentRunner(document, self)
        self.words = Label()
        self.chart, self.heat_map = _LargeChart(), HeatCard()
        self.setStyleSheet(
            f"{style_sheet(theme.current())} #card, #card QLabel {{ font-size: {_TYPE_SIZE}px; }}"
        )
        layout = column(self, 10)
        layout.setContentsMargins(24, 0, 24, 0)
        layout.addWidget(self.words)
        for card in (self.chart, self.heat_map):
            layout.addWidget(card, 100)
            for side in ("left", "bottom"):
                card.plot.getAxis(side).setTickFont(font(_TYPE_SIZE))
                card.plot.getAxis(side).label.setFont(font(_TYPE_SIZE))
        layout.addStretch(1)
        self.runner.changed.connect(self._draw)
        self.runner.progressed.connect(self._show_progress)
        document.records_changed.connect(self._draw)

    @property
    def is_last(self) -> bool:
        return self.name == self.names[-1]

    def turn(self) -> None:
        name = self.names[self.names.index(self.name) + 1 if self.name else 0]
        self.stop()
        self.name = name
        if self._results() is None and not self._document.is_experimenting:
            self.runner.start(name)
        self._draw()

    def stop(self) -> None:
        self.name = ""
        if self.runner.session:
            self.runner.abandon()

    def _results(self) -> Findings | None:
        record = self._document.records.get(self.name)
        return record.findings if record and not record.is_stale(self._document.model) else None

    def _show_progress(self) -> None:
        if session := self.runner.session:
            done, expected = session.finished_trials, session.expected_trials
            self.words.setText(f"{done:,} of {expected:,} runs" if done else "Starting…")

    def _draw(self) -> None:
        runner = self.runner
        findings = runner.findings if runner.session else self._results() or []
        texts = [one.text for one in findings if isinstance(one, Text) and one.tone == "verdict"]
        if not findings:
            error = runner.error if runner.name == self.name else ""
            texts = [error or "Another experiment is running. Come back when it has finished."]
        self.words.setText(" ".join(texts)[:600])
        self._show_progress()
        plot = next((one for one in findings if isinstance(one, Chart | HeatMap)), None)
        self.chart.setVisible(isinstance(plot, Chart))
        self.heat_map.setVisible(isinstance(plot, HeatMap))
        # Without their trials, the points don't offer to open a run in the editor.
        if isinstance(plot, Chart):
            series = [replace(one, trials=[]) for one in plot.series]
            self.chart.show_part(replace(plot, series=series))
        elif plot:
            self.heat_map.show_part(replace(plot, trials=[]))
