"""A plot that tells the values under the pointer, and opens their trial in the animation."""

from dataclasses import dataclass
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainterPath, QResizeEvent
from PySide6.QtWidgets import QGraphicsPathItem, QSizePolicy, QVBoxLayout

from queuewright.experiments.trials import Trial
from queuewright_studio.plots.plot_card import PlotCard, line_pen
from queuewright_studio.plots.ticks import Ticks
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.cards import label
from queuewright_studio.widgets.controls import Button, row, tooltip
from queuewright_studio.widgets.text_cards import button_text

HEIGHT = 300


@dataclass(frozen=True)
class Spot:
    """A point or cell, at `across` and `up` in the plot's own coordinates."""

    across: float
    up: float
    text: str
    trial: Trial | None = None
    is_cell: bool = False


class ProbedPlot(PlotCard):
    """Subclasses draw, find spots, and put their key in `key_row`."""

    watch_requested = Signal(object)

    def __init__(self, noun: str) -> None:
        super().__init__()
        self.setMinimumHeight(HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.heading.setWordWrap(True)
        # The card takes the mouse, so that the wheel scrolls the page.
        self._view.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setMouseTracking(True)
        self.plot.setContentsMargins(0, 6, 12, 0)
        self.plot.disableAutoRange()
        self.readout = label()
        self.readout.setParent(self)
        self.readout.setObjectName("readout")
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.readout.hide()
        self.hint = label(f"Click a {noun} to watch its run", "muted")
        self.watch_button = Button("play-circle-outline", "", self._watch, "link")
        self.watch_button.setMinimumWidth(60)
        self.hint.setMinimumHeight(26)
        self.watch_button.setFixedHeight(26)
        self.key_row = row()
        foot = row(self.hint, self.watch_button, stretch=-1)
        foot.setAlignment(Qt.AlignmentFlag.AlignRight)
        layout = self.layout()
        assert isinstance(layout, QVBoxLayout)
        layout.insertLayout(1, self.key_row)
        layout.addLayout(foot)
        self._rings = pg.ScatterPlotItem(size=15, brush=None)
        self._frames = QGraphicsPathItem()
        self._pointer: QPoint | None = None
        self._chosen: Spot | None = None
        self._has_trials = False
        self._labels = "", ""

    def spot_at(self, across: float, up: float) -> Spot | None:
        raise NotImplementedError

    def spot_of(self, trial: Trial, near: Spot) -> Spot | None:
        """Where a chosen trial is now, since points move as results arrive."""
        raise NotImplementedError

    def fit_labels(self) -> None:
        """Called when the room for words has changed."""
        bottom, left = self._labels
        sides = ("bottom", bottom, self.width() - 90), ("left", left, self._view.height() - 30)
        for side, text, room in sides:
            axis = self.plot.getAxis(side)
            words = escape(self.elided(text, room))
            if words != axis.labelText:
                axis.setLabel(words, color=theme.current().muted)
                axis.resizeEvent()  # centres the new text

    def set_ticks(self, side: str, ticks: Ticks) -> None:
        axis = self.plot.getAxis(side)
        axis.setTicks([ticks])
        if side == "left":
            # Left alone, the axis finds its width only while painting, a frame too late.
            metrics = self.fontMetrics()
            widest = max((metrics.horizontalAdvance(text) for _, text in ticks), default=0)
            axis.setWidth(widest + 14 + (metrics.height() + 4) * bool(self._labels[1]))

    def elided(self, text: str, room: float) -> str:
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, max(int(room), 30))

    def restart(self) -> None:
        self.start("", "", "")
        self.plot.getAxis("bottom").setStyle(hideOverlappingLabels=False)
        for item in (self._rings, self._frames):
            item.setZValue(50)
            self.plot.addItem(item, ignoreBounds=True)

    def finish(self, title: str, bottom: str, left: str, has_trials: bool) -> None:
        """Call after each drawing."""
        self.heading.setText(title)
        self.setAccessibleName(title)
        self._labels, self._has_trials = (bottom, left), has_trials
        self.fit_labels()
        if self._chosen and self._chosen.trial:
            self._chosen = self.spot_of(self._chosen.trial, self._chosen)
        self._probe()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_labels()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position().toPoint()
        self._probe()

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self._probe()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position().toPoint()
        spot = self._under_pointer()
        self._chosen = spot if spot and spot.trial else None
        self._probe()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            self._watch()

    def _watch(self) -> None:
        if self._chosen:
            self.watch_requested.emit(self._chosen.trial)

    def _under_pointer(self) -> Spot | None:
        if self._pointer is None:
            return None
        scene = self._view.mapToScene(self._view.mapFrom(self, self._pointer))
        if not self.plot.vb.sceneBoundingRect().contains(scene):
            return None
        point = self.plot.vb.mapSceneToView(scene)
        return self.spot_at(point.x(), point.y())

    def _probe(self) -> None:
        spot, chosen = self._under_pointer(), self._chosen
        self._outline([one for one in (spot, chosen) if one])
        shape = Qt.CursorShape
        self.setCursor(shape.PointingHandCursor if spot and spot.trial else shape.ArrowCursor)
        self.hint.setVisible(self._has_trials and not chosen)
        self.watch_button.setVisible(bool(chosen))
        if chosen and chosen.trial:
            words = f"Watch {chosen.trial.describe()}"
            self.watch_button.setText(button_text(words))
            self.watch_button.setToolTip(tooltip(f"{words} in the animation"))
        self.readout.setVisible(bool(spot))
        if spot and self._pointer is not None:
            self._tell(spot, self._pointer)

    def _outline(self, spots: list[Spot]) -> None:
        pen = line_pen(theme.current().text, 2)
        points = [(spot.across, spot.up) for spot in spots if not spot.is_cell]
        self._rings.setData([x for x, _ in points], [y for _, y in points], pen=pen, brush=None)
        path = QPainterPath()
        for spot in spots:
            if spot.is_cell:
                path.addRect(spot.across - 0.46, spot.up - 0.44, 0.92, 0.88)
        self._frames.setPen(line_pen(theme.DARK.series[4], 3))  # unlike any cell
        self._frames.setPath(path)

    def _tell(self, spot: Spot, pointer: QPoint) -> None:
        lines = spot.text.splitlines()
        if spot.trial:
            lines.append(f"Double-click to watch replication {spot.trial.replication}")
        self.readout.setText("\n".join(self.elided(line, self.width() - 30) for line in lines))
        self.readout.adjustSize()
        left = min(pointer.x() + 14, self.width() - self.readout.width() - 4)
        top = pointer.y() - self.readout.height() - 14
        self.readout.move(max(left, 4), top if top >= 4 else pointer.y() + 20)
        self.readout.raise_()
