"""What every live chart has: a heading beside its legend, and perhaps a choice of block."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from queuewright.charts.description import Chart, Mark
from queuewright.charts.plot import Plot
from queuewright.charts.surface import Style
from queuewright.control.controller import Controller
from queuewright.geometry import Box
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo
from queuewright.theory.solution import Value
from queuewright_studio.plots.colours import ChartColours
from queuewright_studio.plots.export import offer_export
from queuewright_studio.plots.view import ChartView
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.layouts import column, row

SELECT_TIP = "Select blocks on the canvas to bring them into this chart"


class Watched(NamedTuple):
    """What the live charts are drawn from."""

    controller: Controller
    theory: Mapping[str, Value]
    unit: str
    selected: Sequence[str]  # blocks, which come first if there is no room for all
    colours: ChartColours
    is_playing: bool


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

    def offer(self, blocks: list[str], selected: Sequence[str], first: str = "") -> int:
        """Give the place in `blocks` of the one to show: `first`, until another is chosen."""
        if blocks != self._blocks:
            self._blocks, kept = blocks, self.currentText()
            kept = kept if kept in blocks else first
            self.clear()
            self.addItems(blocks)
            self.setCurrentText(kept)
        if selected != self._selected:
            self._selected = selected
            if len(selected) == 1:
                self.setCurrentText(selected[0])
        return self.currentIndex()


class LiveChart(ChartView):
    """A chart of those quantities whose own name is `draws`. Subclasses fill in `describe`."""

    changed = Signal()  # the user has asked for something else, or it has another width

    def __init__(self, title: str, draws: str) -> None:
        super().__init__()
        self.title, self.draws = title, draws
        self.setAccessibleName(title)
        offer_export(self)
        self.legend_room = QWidget()
        self.legend_room.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._header = row(Label(title, "heading", wrap=False), self.legend_room, stretch=1)
        self._header.setSpacing(8)
        layout = column(self)
        layout.addLayout(self._header)
        layout.addStretch(1)

    def applies(self, model: Model) -> bool:
        return True

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        # A variable or an output may be called "queue" too, but only a block's names have a dot.
        return [info for info in quantities if info.name.partition(".")[2] == self.draws]

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        """`shown` is what `pick` gave, and is not empty."""
        raise NotImplementedError

    def rank_afresh(self) -> None:
        """Let the next `describe` choose its blocks without regard to those on show."""

    def add_control(self, control: QWidget) -> None:
        self._header.insertWidget(1, control)

    def add_choice(self, purpose: str) -> BlockChoice:
        choice = BlockChoice(purpose)
        choice.activated.connect(self.changed)
        self.add_control(choice)
        return choice

    def lay_out(self, style: Style, box: Box) -> Plot:
        assert isinstance(self.chart, Chart)
        legend = Box(self.legend_room.x(), 0, box.right, self.legend_room.height())
        below = box._replace(top=legend.bottom)
        plot = Plot(self.chart, style, below, 2, legend)
        return Plot(self.chart, style, below, 2) if plot.legend.is_cut_short else plot

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.legend_room.setMinimumHeight(2 * self.fontMetrics().height())
        if event.size().width() != event.oldSize().width():
            QTimer.singleShot(0, self, self.changed.emit)


def with_target(model: Model, blocks: Sequence[str]) -> str:
    """The first of the blocks that has a target, as its waits matter most, or ""."""
    return next((name for name in blocks if "target" in model.blocks.get(name, {})), "")


def theory_mark(axis: str, value: Value, noun: str = "mean", series: int | None = None) -> Mark:
    style, word = ("exact", "exact") if value.exact else ("approximate", "approx.")
    return Mark(axis, value.value, f"{word} {noun}".strip(), style, series)


def more(count: int) -> str:
    return f"+{count} more" if count else ""
