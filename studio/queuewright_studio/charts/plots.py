"""The live charts. Each one picks the quantities that it can draw."""

import html
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from queuewright.control.controller import Controller
from queuewright.model.statistics import StatisticInfo
from queuewright_studio import theme
from queuewright_studio.charts.binning import bars
from queuewright_studio.style import blend

_MOST_LINES = 6
_MOST_BARS = 7
_LONGEST_NAME = 18
_MOST_BOLD_POINTS = 600  # wide lines are slow to draw


class Chart(QWidget):
    """A heading, a caption and a plot of those quantities whose own name is `draws`."""

    changed = Signal()  # the user has asked for something else

    def __init__(self, title: str, draws: str) -> None:
        super().__init__()
        self.draws = draws
        self.setAccessibleName(title)
        heading = QLabel(title)
        heading.setProperty("role", "heading")
        heading.setMinimumHeight(28)
        self.caption = QLabel()
        self.caption.setProperty("role", "muted")
        self.caption.setTextFormat(Qt.TextFormat.RichText)
        self.caption.setWordWrap(True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.getPlotItem().setContentsMargins(0, 6, 12, 0)
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickLength=3, hideOverlappingLabels=False)
        self.plot.getAxis("bottom").setTickDensity(1.3)
        self.header = QHBoxLayout()
        self.header.setSpacing(8)
        self.header.addWidget(heading)
        self.header.addWidget(self.caption, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(self.header)
        column.addWidget(self.plot, 1)
        self._bottom_label = ""
        theme.changes.changed.connect(self._restyle)
        self._restyle()

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        # A variable or an output may be called "queue" too, but only a block's names have a dot.
        return [info for info in quantities if info.name.partition(".")[2] == self.draws]

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        """Draw `shown`. If there is no room for all, the blocks named in `first` come first."""
        raise NotImplementedError

    def label_bottom(self, text: str) -> None:
        if text != self._bottom_label:
            self._bottom_label = text
            self.plot.setLabel("bottom", text, color=theme.current().muted)
            self.plot.getAxis("bottom").resizeEvent()  # centres the new text

    def _restyle(self) -> None:
        colours = theme.current()
        self.plot.setBackground(colours.surface)
        self._bottom_label = ""
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setPen(colours.border)
            self.plot.getAxis(side).setTextPen(colours.muted)


class LevelChart(Chart):
    """A level of each block over time, as steps. The block's level `owed` is drawn below zero."""

    def __init__(self, title: str, level: str, owed: str = "", first_colour: int = 0) -> None:
        super().__init__(title, level)
        self._owed = owed
        self._first_colour = first_colour
        self.curves = [pg.PlotCurveItem() for _ in range(_MOST_LINES)]
        self.owed_curves = [pg.PlotCurveItem() for _ in range(_MOST_LINES if owed else 0)]
        self._warmup = pg.InfiniteLine()
        for item in (self._warmup, *self.owed_curves, *self.curves):
            self.plot.addItem(item)

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        lines, colours = _foremost(shown, first, _MOST_LINES), theme.current()
        top, depth, legend = 1.0, 0.0, []
        for index, info in enumerate(lines):
            colour = colours.series[(self._first_colour + index) % len(colours.series)]
            top = max(top, _trace(self.curves[index], controller.series(info.name), colour, 1))
            if self._owed:
                owed = controller.series(f"{info.name.partition('.')[0]}.{self._owed}")
                depth = max(depth, _trace(self.owed_curves[index], owed, colour, -1))
            name = html.escape(_short(info.group)).replace(" ", "&nbsp;")
            legend.append(f'<span style="color: {colour}">■</span>&nbsp;{name}')
        for index, curve in enumerate(self.curves):
            curve.setVisible(index < len(lines))
        for index, curve in enumerate(self.owed_curves):
            curve.setVisible(index < len(lines) and depth > 0)
        if depth:
            legend.append(f"({self._owed}&nbsp;below&nbsp;0)")
        self.caption.setText(" &nbsp;".join([*legend, *_more(len(shown) - len(lines))]))
        warmed = 0 < controller.run.warmup <= controller.now
        self._warmup.setVisible(warmed)
        self._warmup.setPos(controller.run.warmup)
        self._warmup.setPen(pg.mkPen(colours.muted, style=Qt.PenStyle.DashLine))
        self.label_bottom(f"Time ({unit}s){'; warm-up ends at the dashes' if warmed else ''}")
        span = top + depth
        self.plot.getAxis("left").setTickSpacing(*((1, 1) if span <= 4 else ()))
        self.plot.setRange(
            xRange=(0, controller.now or 1.0),
            yRange=(-depth - 0.02 * span, top + 0.05 * span),
            padding=0,
        )


class WaitChart(Chart):
    """A histogram of the waits at one block. Those who didn't wait would dwarf it, so are told."""

    def __init__(self) -> None:
        super().__init__("Waits", "wait")
        self.choice = QComboBox()
        self.choice.setAccessibleName("Block whose waits are shown")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.choice.setMaximumWidth(130)
        self.choice.activated.connect(self.changed)
        self.header.insertWidget(1, self.choice)
        self.bars = pg.BarGraphItem(x0=[], width=1, height=[])
        self.plot.addItem(self.bars)
        self._blocks: list[str] = []
        self._first: Sequence[str] = ()

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        self._offer([info.group for info in shown], first)
        cells = controller.cells(shown[self.choice.currentIndex()].name)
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
        self.caption.setText(f"{at_once / everyone:.0%} did not wait" if everyone else "None yet")
        self.label_bottom(f"Wait of those who waited ({unit}s)")
        top = float(counts.max(initial=1.0))
        self.plot.getAxis("left").setTickSpacing(*((1, 1) if top <= 4 else ()))
        self.plot.setRange(
            xRange=(0, width * max(len(counts), 1)), yRange=(0, 1.05 * top), padding=0
        )

    def _offer(self, blocks: list[str], first: Sequence[str]) -> None:
        if blocks != self._blocks:
            self._blocks, kept = blocks, self.choice.currentText()
            self.choice.clear()
            self.choice.addItems(blocks)
            self.choice.setCurrentText(kept)
        if first != self._first:
            self._first = first
            if len(first) == 1:
                self.choice.setCurrentText(first[0])


class UtilizationChart(Chart):
    def __init__(self) -> None:
        super().__init__("Utilization", "utilization")
        self.tracks = pg.BarGraphItem(x0=0, y=[], width=100, height=0.6)
        self.bars = pg.BarGraphItem(x0=0, y=[], width=[], height=0.6)
        self.figures = [pg.TextItem(anchor=(0, 0.5)) for _ in range(_MOST_BARS)]
        for item in (self.tracks, self.bars, *self.figures):
            self.plot.addItem(item)
        self.plot.invertY(True)
        self.plot.getAxis("left").setStyle(tickLength=0, tickTextOffset=6)
        self.plot.getAxis("bottom").setTicks([[(x, f"{x}%") for x in (0, 50, 100)]])

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        rows = _foremost(shown, first, _MOST_BARS)
        shares = [controller.read(info.name) for info in rows]
        colours, places = theme.current(), np.arange(len(rows))
        none = pg.mkPen(None)
        self.tracks.setOpts(y=places, brush=blend(colours.surface, colours.border, 0.35), pen=none)
        widths = np.array([100 * (share or 0.0) for share in shares])
        self.bars.setOpts(y=places, width=widths, brush=colours.series[0], pen=none)
        for place, figure in enumerate(self.figures):
            figure.setVisible(place < len(rows))
        for place, (figure, share) in enumerate(zip(self.figures, shares, strict=False)):
            figure.setText("–" if share is None else f"{share:.0%}", color=colours.text)
            figure.setPos(100, place)
        names = [_short(info.group) for info in rows]
        axis = self.plot.getAxis("left")
        axis.setTicks([list(enumerate(names))])
        axis.setWidth(max(map(self.fontMetrics().horizontalAdvance, names)) + 14)
        self.caption.setText("".join(_more(len(shown) - len(rows))))
        self.label_bottom("Share of time spent serving")
        spare = max(3 - len(rows), 0) / 2
        self.plot.setRange(
            xRange=(0, 122), yRange=(-0.5 - spare, len(rows) - 0.5 + spare), padding=0
        )


def _trace(
    curve: pg.PlotCurveItem, series: tuple[list[float], list[float]], colour: str, sign: int
) -> float:
    """Draw a series as steps, upwards or downwards, and return its greatest value."""
    times, values = series
    pen = pg.mkPen(colour, width=2 if len(times) < _MOST_BOLD_POINTS else 1)
    curve.setData(np.array(times), sign * np.array(values), pen=pen)
    return max(values)


def _foremost(shown: list[StatisticInfo], first: Sequence[str], most: int) -> list[StatisticInfo]:
    if len(shown) <= most:
        return shown
    return sorted(shown, key=lambda info: info.group not in first)[:most]


def _more(count: int) -> list[str]:
    return [f"+{count}&nbsp;more:&nbsp;select&nbsp;to&nbsp;see"] if count else []


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
