"""Charts of named bars that lie side by side: utilization and costs."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from queuewright.control.controller import Controller
from queuewright.model.model import Model
from queuewright.model.statistics import StatisticInfo
from queuewright_studio.panels.statistics.table import is_split
from queuewright_studio.plots.chart import Chart, more
from queuewright_studio.plots.marks import theory_legend, theory_pen
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.style import blend

_MOST_BARS = 7
_ALL = "(all)"  # no block can have this name
_COSTS = {
    "order": "Ordering",
    "holding": "Holding",
    "backorder": "Backorders",
    "lost": "Lost sales",
}


class BarChart(Chart):
    """Each bar has its name on the left and its figure on the right."""

    def __init__(self, title: str, draws: str) -> None:
        super().__init__(title, draws)
        self.tracks = pg.BarGraphItem(x0=0, y=[], width=100, height=0.6)
        self.bars = pg.BarGraphItem(x0=0, y=[], width=[], height=0.6)
        self.plot.addItem(self.tracks)
        self.plot.addItem(self.bars)
        self.plot.invertY(True)
        self.plot.showAxis("right")
        self.plot.getPlotItem().setContentsMargins(0, 6, 0, 0)
        self.plot.getAxis("bottom").setStyle(showValues=False)
        self.plot.getAxis("bottom").setTicks([[]])
        for side in ("left", "right"):
            self.plot.getAxis(side).setStyle(tickLength=0, tickTextOffset=6)
        self.names: list[str] = []
        self.figures: list[str] = []

    def draw_bars(
        self, names: list[str], percents: list[float], figures: list[str], fills: list[str]
    ) -> None:
        self.names, self.figures = names, figures
        colours, places, none = theme.current(), np.arange(len(names)), pg.mkPen(None)
        self.tracks.setOpts(y=places, brush=blend(colours.surface, colours.border, 0.35), pen=none)
        self.bars.setOpts(y=places, width=np.array(percents), brushes=fills, pen=none)
        metrics, room = self.fontMetrics(), max(self.width() * 2 // 5, 70)
        names = [metrics.elidedText(name, Qt.TextElideMode.ElideRight, room) for name in names]
        for side, texts, ink in (("left", names, colours.muted), ("right", figures, colours.text)):
            axis = self.plot.getAxis(side)
            axis.setPen(none)
            axis.setTextPen(ink)
            axis.setTicks([list(enumerate(texts))])
            axis.setWidth(max(map(metrics.horizontalAdvance, texts)) + 12)
        spare = max(4 - len(names), 0) / 2
        self.plot.setRange(
            xRange=(0, 100), yRange=(-0.5 - spare, len(names) - 0.5 + spare), padding=0
        )


class UtilizationChart(BarChart):
    """Stations and resources, each followed by its named servers if there is room."""

    def __init__(self) -> None:
        super().__init__("Utilization", "utilization")
        self.marks = [pg.PlotCurveItem() for _ in range(_MOST_BARS)]
        for mark in self.marks:
            self.plot.addItem(mark)
        self.caption.setToolTip("Select blocks on the canvas to bring them into this chart")

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [
            info
            for info in quantities
            if info.name.split(".")[1:2] == [self.draws] and not is_split(info)
        ]

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        kept = sorted(shown, key=lambda info: (info.group not in first, bool(_server(info))))
        names = {info.name for info in kept[:_MOST_BARS]}
        rows = [info for info in shown if info.name in names]
        shares = [controller.read(info.name) for info in rows]
        colours = theme.current()
        pale = blend(colours.surface, colours.series[0], 0.55)
        self.draw_bars(
            [f"› {_server(info)}" if _server(info) else info.group for info in rows],
            [100 * (share or 0.0) for share in shares],
            ["–" if share is None else f"{share:.0%}" for share in shares],
            [pale if _server(info) else colours.series[0] for info in rows],
        )
        known = {n: one for n, info in enumerate(rows) if (one := self.theory.get(info.name))}
        for row, mark in enumerate(self.marks):
            mark.setVisible(row in known)
            if one := known.get(row):
                pen = theory_pen(one, colours.text)
                mark.setData([100 * one.value] * 2, [row - 0.45, row + 0.45], pen=pen)
        legend = theory_legend(list(known.values()), colours.text, "")
        self.caption.setText(" &nbsp;".join([*more(len(shown) - len(rows)), *legend]))
        self.label_bottom("Share of time busy")


class CostChart(BarChart):
    """The parts of the cost so far, for one inventory or for all."""

    def __init__(self) -> None:
        super().__init__("Costs", "cost.total")
        self.choice = self.add_choice("Inventory whose costs are shown")

    def applies(self, model: Model) -> bool:
        return any(table.get("costs") for table in model.blocks.values())

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        blocks = [info.group for info in shown]
        self.choice.offer([_ALL, *blocks] if len(blocks) > 1 else blocks, first)
        chosen = [info for info in shown if self.choice.currentText() in (_ALL, info.group)]

        def cost(part: str) -> float:
            stems = (info.name.removesuffix("total") for info in chosen)
            return sum(controller.read(stem + part) or 0.0 for stem in stems)

        parts = {label: cost(part) for part, label in _COSTS.items()}
        total, gross = cost("total"), sum(parts.values())
        if abs(total - gross) > 1e-9 * abs(gross):
            parts["Salvage"] = total - gross
        whole, series = max(sum(map(abs, parts.values())), 1e-300), theme.current().series
        self.draw_bars(
            list(parts),
            [100 * (abs(amount) / whole) for amount in parts.values()],
            [_money(amount) for amount in parts.values()],
            [series[index] for index in (0, 2, 4, 3, 6)][: len(parts)],
        )
        self.caption.setText(f"{_money(total)} in&nbsp;all")
        time = controller.read("model.time")
        self.label_bottom(f"{_money(total / time)} per {unit}" if time else "None yet")


def _server(info: StatisticInfo) -> str:
    return info.statistic.name.partition(".")[2].replace("_", " ")


def _money(amount: float) -> str:
    if abs(amount) >= 1e10 or 0 < abs(amount) < 1:
        return f"{amount:.3g}"
    return f"{amount:,.0f}" if abs(amount) >= 1000 or amount % 1 == 0 else f"{amount:,.2f}"
