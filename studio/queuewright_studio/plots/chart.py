"""What every live chart has: a heading, a caption and a plot, and perhaps a choice of block."""

import html
from collections.abc import Mapping, Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from queuewright.control.controller import Controller
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo
from queuewright.theory.solve import Value
from queuewright_studio.plots.chart_export import offer_export
from queuewright_studio.widgets import theme

_LONGEST_NAME = 18


class BlockChoice(QComboBox):
    """Which block a chart shows. It follows the selection, until the user chooses another."""

    def __init__(self, purpose: str) -> None:
        super().__init__()
        self.setAccessibleName(purpose)
        self.setToolTip(purpose)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaximumWidth(130)
        self._blocks: list[str] = []
        self._selected: Sequence[str] = ()

    def offer(self, blocks: list[str], selected: Sequence[str]) -> int:
        """Give the place in `blocks` of the one to show."""
        if blocks != self._blocks:
            self._blocks, kept = blocks, self.currentText()
            self.clear()
            self.addItems(blocks)
            self.setCurrentText(kept)
        if selected != self._selected:
            self._selected = selected
            if len(selected) == 1:
                self.setCurrentText(selected[0])
        return self.currentIndex()


class Chart(QWidget):
    """A heading, a caption and a plot of those quantities whose own name is `draws`."""

    changed = Signal()  # the user has asked for something else, or it has another width

    def __init__(self, title: str, draws: str) -> None:
        super().__init__()
        self.draws = draws
        self.theory: Mapping[str, Value] = {}
        self.setAccessibleName(title)
        offer_export(self)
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            QTimer.singleShot(0, self, self.changed.emit)

    def applies(self, model: Model) -> bool:
        return True

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        # A variable or an output may be called "queue" too, but only a block's names have a dot.
        return [info for info in quantities if info.name.partition(".")[2] == self.draws]

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        """Draw `shown`. If there is no room for all, the blocks named in `first` come first."""
        raise NotImplementedError

    def add_choice(self, purpose: str) -> BlockChoice:
        choice = BlockChoice(purpose)
        choice.activated.connect(self.changed)
        self.header.insertWidget(1, choice)
        return choice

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


def legend_entry(name: str, colour: str, mark: str = "■") -> str:
    text = html.escape(short(name)).replace(" ", "&nbsp;")
    return f'<span style="color: {colour}">{mark}</span>&nbsp;{text}'


def more(count: int) -> list[str]:
    return [f"+{count}&nbsp;more"] if count else []


def short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
