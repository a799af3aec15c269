"""A chart of findings, whose points and cells open their trials in the animation."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.layout import natural_height
from queuewright.charts.spots import Spot, spot_of
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.widgets.controls import Button, Label, button_text, tooltip
from queuewright_studio.widgets.layouts import row


class FindingCard(ChartCard):
    watch_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.heading.setWordWrap(True)
        self.view.is_exported_as_printed = True
        self.hint = Label(role="muted", wrap=False)
        self.hint.setMinimumHeight(26)
        self.watch_button = Button("play-circle-outline", "", self._watch, "link")
        self.watch_button.setMinimumWidth(60)
        self.watch_button.setFixedHeight(26)
        foot = row(self.hint, self.watch_button, stretch=-1)
        foot.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.body.addLayout(foot)
        self._chosen: Spot | None = None
        self._has_trials = False

    def show_part(self, chart: Chart | HeatMap) -> None:
        trials = chart.trials if isinstance(chart, HeatMap) else [s.trials for s in chart.series]
        self._has_trials = any(map(any, trials))
        noun = "cell" if isinstance(chart, HeatMap) else "point"
        self.hint.setText(f"Click a {noun} to watch its run")
        self.setMinimumHeight(natural_height(chart, 230) + 70)
        self.show_chart(chart)

    def show_spot(self, spot: Spot | None, text: str, chosen: Spot | None = None) -> None:
        chosen = self._chosen = self._chosen and spot_of(self.view.plot, self._chosen)
        shape = Qt.CursorShape.ArrowCursor
        if spot and spot.trial:
            shape = Qt.CursorShape.PointingHandCursor
            text += f"\nDouble-click to watch replication {spot.trial.replication}"
        self.setCursor(shape)
        self.hint.setVisible(self._has_trials and not chosen)
        self.watch_button.setVisible(bool(chosen))
        if chosen:
            words = f"Watch {chosen.trial.describe()}"
            self.watch_button.setText(button_text(words))
            self.watch_button.setToolTip(tooltip(f"{words} in the animation"))
        super().show_spot(spot, text, chosen)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.follow_pointer()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointer = event.position().toPoint()
        spot = self.spot_under_pointer()
        self._chosen = spot if spot and spot.trial else None
        self.follow_pointer()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._watch()

    def _watch(self) -> None:
        if self._chosen:
            self.watch_requested.emit(self._chosen.trial)
