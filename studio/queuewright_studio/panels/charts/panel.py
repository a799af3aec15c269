"""The row of live charts."""

from weakref import ref

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel

from queuewright.control.controller import Controller
from queuewright.control.timeline import Timeline
from queuewright.model.statistics import StatisticInfo
from queuewright_studio.core.player import Player, State
from queuewright_studio.core.theory_cache import expected
from queuewright_studio.panels.charts.base import LiveChart, Watched
from queuewright_studio.panels.charts.histograms import RecordChart, WaitChart
from queuewright_studio.panels.charts.histories import (
    LevelChart,
    LinesChart,
    StockChart,
    VariableChart,
)
from queuewright_studio.panels.charts.rankings import CostChart, UtilizationChart
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.plots.colours import ChartColours

_FULL_ROW = 3


class ChartsPanel(LivePanel):
    """Shows the charts for which the model has something to draw."""

    def __init__(self, player: Player) -> None:
        super().__init__(player, "Press Run to chart queues, stock, costs, waits and utilization.")
        self.queues = LinesChart("Queues", "queue", "Worst")
        self.stock = StockChart()
        self.costs = CostChart()
        self.waits = WaitChart()
        self.utilization = UtilizationChart()
        self.levels = LevelChart()
        self.variables = VariableChart()
        self.records = RecordChart()
        self.nothing = QLabel("Add a station, an inventory, a level or a record to have a chart.")
        self.nothing.setProperty("role", "muted")
        self.nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._spares = (self.variables, self.records)  # for the room that the others leave
        main = (self.levels, self.queues, self.stock, self.costs, self.waits, self.utilization)
        self._charts = (*main, *self._spares)
        self._timeline: ref[Timeline] | None = None  # of the run that was last drawn
        self._colours = ChartColours()
        self._quantities: list[StatisticInfo] = []
        self._picked: dict[LiveChart, list[StatisticInfo]] = {}
        row = QHBoxLayout(self.body)
        row.setContentsMargins(14, 6, 14, 2)
        row.setSpacing(18)
        for chart, share in zip(self._charts, (9, 9, 13, 9, 9, 8, 9, 9), strict=True):
            row.addWidget(chart, share)
            chart.changed.connect(self.refresh)
        row.addWidget(self.nothing)
        player.document.selection_changed.connect(self.refresh)

    def draw(self, controller: Controller) -> None:
        quantities, document = controller.quantities(), self.player.document
        is_new = self._timeline is None or self._timeline() is not controller.timeline
        if is_new:
            self._timeline, self._colours = ref(controller.timeline), ChartColours(controller.model)
        for chart in self._charts if is_new or controller.finished else ():
            chart.rank_afresh()
        theory, is_playing = expected(controller), self.player.state is State.RUNNING
        unit, selected = document.model.time_unit, document.selection
        run = Watched(controller, theory, unit, selected, self._colours, is_playing)
        count = 0
        if quantities != self._quantities:
            self._quantities = quantities
            self._picked = {chart: chart.pick(quantities) for chart in self._charts}
        for chart in self._charts:
            shown = self._picked[chart] if chart.applies(document.model) else []
            if chart in self._spares and count >= _FULL_ROW:
                shown = []
            count += bool(shown)
            chart.setVisible(bool(shown))
            if shown:
                chart.show_chart(chart.describe(shown, run))
        self.nothing.setVisible(all(chart.isHidden() for chart in self._charts))
