"""The tab that charts one statistic by period as the run goes, and turns periods on."""

import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from queuewright.charts.description import Series
from queuewright.charts.periods import period_chart
from queuewright.control.controller import Controller
from queuewright.kernel.periods import Periods
from queuewright.model.model import Model
from queuewright.model.periods import USUAL_PERIODS
from queuewright.model.statistics import StatisticInfo
from queuewright.runtime.declaration import Measure
from queuewright_studio.core.player import Player, State
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.panels.charts.base import BlockChoice, with_target
from queuewright_studio.panels.live import LivePanel
from queuewright_studio.plots.card import ChartCard
from queuewright_studio.plots.colours import ChartColours
from queuewright_studio.widgets.controls import Choice, Label
from queuewright_studio.widgets.layouts import column, row

_FIRST = ("wait", "within_target", "queue", "utilization")  # the likeliest quantities
_SUMMARIES = {
    Measure.TALLY: {"mean": "mean", "p90": "90th percentile", "max": "most"},
    Measure.LEVEL: {"mean": "mean", "max": "most"},
    Measure.COUNT: {"": "total"},
    Measure.AMOUNT: {"": "total"},
    Measure.RATIO: {"": ""},
}
_OTHER = "other"
_CONTROLS_WIDTH = 190

Measured = tuple[StatisticInfo, str]  # a quantity and a summary


class PeriodsPanel(LivePanel):
    def __init__(self, player: Player) -> None:
        super().__init__(player, "")
        self.cycle = Choice(self._set_periods)
        self.cycle.setAccessibleName("Periods")
        self.block = BlockChoice("Block to chart by period")
        self.block.setMaximumWidth(_CONTROLS_WIDTH)
        self.block.activated.connect(self.refresh)
        self.measure = Choice(self._choose)
        self.measure.setAccessibleName("Statistic to chart by period")
        self._chosen = ""
        self._remark = Label("This is one run. For intervals, go to Experiments.", "muted")
        self.card = ChartCard()
        column(self.body, parts=[self.card])
        controls = QWidget()
        controls.setFixedWidth(_CONTROLS_WIDTH)
        column(controls, 6, parts=[self.cycle, self.block, self.measure, self._remark]).addStretch()
        layout = self.layout()
        assert isinstance(layout, QVBoxLayout)
        beside = row(controls, column(parts=[self.hint, self.body]), stretch=1, spacing=12)
        beside.setContentsMargins(10, 8, 10, 6)
        layout.addLayout(beside)
        player.document.selection_changed.connect(self.refresh)

    @staticmethod
    def suits(model: Model) -> bool:
        """Whether the model has periods, or speaks of days and hours and so may want them."""
        return "periods" in model.section("run") or model.calendar.is_shown

    def _redraw(self) -> None:
        value = self.player.document.model.section("run").get("periods")
        usual = "".join(noun for noun, table in USUAL_PERIODS.items() if table == value)
        options = [("", "No periods"), *((noun, f"By {noun}") for noun in USUAL_PERIODS)]
        is_other = value is not None and not usual
        self.cycle.offer(
            options + [(_OTHER, "As in the model's form")] * is_other, _OTHER if is_other else usual
        )
        self.hint.setText(
            "Choose periods on the left, to chart waits, queues and utilization by hour or by day."
            if value is None
            else "Press Run to chart waits, queues and utilization by period."
        )
        super()._redraw()
        for control in (self.block, self.measure, self._remark):
            control.setVisible(not self.body.isHidden())

    def can_draw(self, controller: Controller) -> bool:
        return controller.run.periods is not None

    def draw(self, controller: Controller) -> None:
        periods = controller.run.periods
        assert periods is not None
        kept = [info for info in controller.quantities() if info.name in periods.kept]
        blocks = list(dict.fromkeys(info.group for info in sorted(kept, key=_rank)))
        first = with_target(controller.model, blocks)
        block = blocks[self.block.offer(blocks, self.player.document.selection, first)]
        measures = _measures([info for info in kept if info.group == block])
        label = self._chosen if self._chosen in measures else next(iter(measures))
        self.measure.offer([(one, one) for one in measures], label)
        self._show(controller, periods, *measures[label])

    def _show(
        self, controller: Controller, periods: Periods, info: StatisticInfo, summary: str
    ) -> None:
        places = list(range(periods.count))
        values = [periods.kept[info.name].read(place, summary) for place in places]
        bars = Series(
            "",
            [*places],
            [value if math.isfinite(value) else None for value in values],
            "bars",
            colour=ChartColours(controller.model).of(info.name),
            width=0.8,
        )
        name = f"{info.name}.{summary}" if summary else info.name
        unit = f"{controller.model.time_unit}s".capitalize() if info.statistic.is_time else ""
        is_share = info.statistic.measure is Measure.RATIO
        chart = period_chart(name, unit, periods.cycle, [bars], is_share)
        self.card.show_chart(replace(chart, x_label=""))  # the title says it, and room is short
        self.measure.setToolTip(info.statistic.help)

    def _choose(self, label: str) -> None:
        self._chosen = label
        self.refresh()

    def _set_periods(self, noun: str) -> None:
        """A run that this resets is made again up to the same time."""
        if noun == _OTHER:
            return
        finish_drafts(self.window())
        player, document = self.player, self.player.document
        had_a_run = player.controller is not None
        model = document.model.with_value(("run", "periods"), USUAL_PERIODS.get(noun))
        document.edit("Change the periods", model)
        if had_a_run and player.state is State.READY:
            player.rerun()
        self.refresh()


def _rank(info: StatisticInfo) -> int:
    quantity = info.name.partition(".")[2]
    return _FIRST.index(quantity) if quantity in _FIRST else len(_FIRST)


def _measures(quantities: Sequence[StatisticInfo]) -> dict[str, Measured]:
    """By their labels, as in "Wait, mean", with the likeliest first."""
    found = {}
    for info in sorted(quantities, key=_rank):
        words = info.statistic.name.replace("_", " ").replace(".", " ")
        for summary, said in _SUMMARIES[info.statistic.measure].items():
            ending = f", {said}" if said and not words.endswith(said) else ""
            found[words[0].upper() + words[1:] + ending] = info, summary
    return found
