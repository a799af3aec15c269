"""A model's experiments as slides: each one's verdict and first chart, in large type."""

from PySide6.QtWidgets import QWidget

from queuewright.charts.description import Chart, HeatMap
from queuewright.experiments.findings import Findings, Text
from queuewright_studio.core.document import Document
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import style_sheet
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.layouts import column
from queuewright_studio.workspaces.experiments.runner import ExperimentRunner

_TYPE_SIZE = 20  # pixels


class Slides(QWidget):
    """An experiment that has no results, or stale ones, is run when its turn comes."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names = list(document.model.section("experiments"))
        self.name = ""  # of the one on show
        self.runner = ExperimentRunner(document, self)
        self.words = Label()
        self.card = ChartCard()
        self.card.heading.setWordWrap(True)
        self.card.view.is_exported_as_printed = True
        self.setStyleSheet(
            f"{style_sheet(theme.current())} #card QWidget {{ font-size: {_TYPE_SIZE}px; }}"
        )
        layout = column(self, 10, margin=(24, 0, 24, 0), parts=[self.words])
        layout.addWidget(self.card, 100)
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
        self.card.setVisible(plot is not None)
        if plot:
            self.card.show_chart(plot)
