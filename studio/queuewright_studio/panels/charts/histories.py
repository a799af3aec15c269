"""Charts of levels over time."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from queuewright.control.controller import Controller
from queuewright.formatting import format_number
from queuewright.model.statistics import StatisticInfo
from queuewright_studio.plots.chart import Chart, legend_entry, more
from queuewright_studio.plots.marks import line_width, theory_legend, theory_pen
from queuewright_studio.plots.symbols import SYMBOLS, symbol_places
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.style import blend

_MOST_LINES = 6
_AT_END = {"position": 0.98, "anchors": [(0.5, 0.5)] * 2}
_LARGEST = 1e150  # that an axis can bear
_MOST_BOLD_POINTS = 1200  # wide lines are slow to draw


class HistoryChart(Chart):
    is_whole = True  # it counts things, so its ticks are whole numbers

    def __init__(self, title: str, level: str, lines: int) -> None:
        super().__init__(title, level)
        self._warmup = pg.InfiniteLine()
        self.plot.addItem(self._warmup)
        self.plot.getAxis("bottom").setTickDensity(0.9)
        self.means = [pg.InfiniteLine(angle=0, label="", labelOpts=_AT_END) for _ in range(lines)]
        for line in self.means:
            line.setZValue(1)
            self.plot.addItem(line)
        self.symbols = [pg.ScatterPlotItem(size=10, symbol=name) for name, _ in SYMBOLS[:lines]]
        for symbols in self.symbols:
            symbols.setZValue(2)
            self.plot.addItem(symbols)

    def draw_symbols(self, lines: list[tuple[pg.PlotCurveItem, str]]) -> None:
        """Put a shape of its own on each (curve, colour), if there are several."""
        for turn, symbols in enumerate(self.symbols):
            symbols.setVisible(turn < len(lines) > 1)
            if turn < len(lines) > 1:
                curve, colour = lines[turn]
                times, values = curve.getData()
                xs, ys = symbol_places(times, values, turn, len(lines))
                symbols.setData(
                    xs, ys, symbol=SYMBOLS[turn][0], brush=colour, pen=theme.current().surface
                )

    def draw_means(self, levels: list[tuple[str, str]]) -> tuple[float, list[str]]:
        """Mark theory's mean for each (level, colour). Give the highest, and the legend."""
        ink = theme.current().text
        known = [
            (one, colour, sign if len(levels) > 1 else "")
            for (name, colour), (_, sign) in zip(levels, SYMBOLS, strict=False)
            if (one := self.theory.get(f"{name}.mean"))
        ]
        for index, line in enumerate(self.means):
            line.setVisible(index < len(known))
        for line, (one, colour, sign) in zip(self.means, known, strict=False):
            if (line.label.format, line.label.color.name()) != (sign, colour):
                line.label.setFormat(sign)
                line.label.setColor(colour)
            line.setPos(one.value)
            line.setPen(theory_pen(one, blend(colour, ink, 0.55)))
        values = [one for one, _, _ in known]
        return max((one.value for one in values), default=0.0), theory_legend(values, ink)

    def frame(self, controller: Controller, unit: str, low: float, high: float) -> None:
        """Fit the axes to the run so far, and mark the end of the warm-up."""
        warmed = 0 < controller.run.warmup <= controller.now
        self._warmup.setVisible(warmed)
        self._warmup.setPos(controller.run.warmup)
        self._warmup.setPen(
            pg.mkPen(theme.current().muted, width=line_width(1), style=Qt.PenStyle.DashLine)
        )
        self.label_bottom(f"Time ({unit}s){'; dashes end warm-up' if warmed else ''}")
        span = high - low
        self.plot.getAxis("left").setTickSpacing(*((1, 1) if span <= 4 and self.is_whole else ()))
        self.plot.setRange(
            xRange=(0, controller.now or 1.0),
            yRange=(low - 0.02 * span, high + 0.05 * span),
            padding=0,
        )


class LinesChart(HistoryChart):
    """One level, such as the queue, of each block that has it."""

    def __init__(self, title: str, level: str) -> None:
        super().__init__(title, level, _MOST_LINES)
        self.caption.setToolTip("Select blocks on the canvas to bring them into this chart")
        self.curves = [pg.PlotCurveItem() for _ in range(_MOST_LINES)]
        for curve in self.curves:
            self.plot.addItem(curve)

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        # The legend must fit in two lines.
        has_theory = any(f"{info.name}.mean" in self.theory for info in shown)
        room = min(max(self.caption.width() // 90 * 2 - has_theory, 2), _MOST_LINES)
        lines = shown
        if len(shown) > room:
            lines = sorted(shown, key=lambda info: info.group not in first)[: room - 1]
        extremes, legend = [0.0, float(self.is_whole)], []
        drawn = list(zip(self.curves, theme.current().series, strict=False))[: len(lines)]
        for (curve, colour), info, (_, sign) in zip(drawn, lines, SYMBOLS, strict=False):
            extremes += trace(curve, controller.series(info.name), colour)
            legend.append(legend_entry(info.group, colour, sign))
        self.draw_symbols(drawn)
        for index, curve in enumerate(self.curves):
            curve.setVisible(index < len(lines))
        names = [info.name for info in lines]
        highest, marks = self.draw_means(list(zip(names, theme.current().series, strict=False)))
        self.caption.setText(" &nbsp;".join([*legend, *more(len(shown) - len(lines)), *marks]))
        low, high = min(extremes), max(*extremes, highest)
        self.frame(controller, unit, low, high if high > low else 1.0)


class StockChart(HistoryChart):
    """One inventory: stock on hand, backorders below zero, position, and the policy's levels."""

    def __init__(self) -> None:
        super().__init__("Stock", "on_hand", 3)
        self.choice = self.add_choice("Inventory whose stock is shown")
        self.position, self.backorders, self.on_hand = (pg.PlotCurveItem() for _ in range(3))
        self.reorder_point, self.order_up_to = (pg.InfiniteLine(angle=0) for _ in range(2))
        for item in (self.position, self.backorders, self.on_hand):
            self.plot.addItem(item)
        for line in (self.reorder_point, self.order_up_to):
            self.plot.addItem(line)
        self.plot.getAxis("right").setStyle(tickLength=0, hideOverlappingLabels=False)

    def draw(
        self, controller: Controller, shown: list[StatisticInfo], unit: str, first: Sequence[str]
    ) -> None:
        chosen = shown[self.choice.offer([info.group for info in shown], first)]
        prefix, colours = chosen.name.partition(".")[0], theme.current()
        extremes, legend = [0.0, 1.0], []
        lines = (
            (self.on_hand, "on_hand", colours.series[2], 1),
            (self.backorders, "backorders", colours.series[4], -1),
            (self.position, "position", colours.series[0], 1),
        )
        for (curve, level, colour, sign), (_, mark) in zip(lines, SYMBOLS, strict=False):
            series = controller.series(f"{prefix}.{level}")
            extremes += trace(curve, series, colour, sign, is_bold=curve is not self.position)
            legend.append(legend_entry(level.replace("_", " "), colour, mark))
        self.draw_symbols([(curve, colour) for curve, _, colour, _ in lines])
        mean, marks = self.draw_means([(chosen.name, colours.series[2])])
        self.caption.setText(" &nbsp;".join([*legend, *marks]))
        extremes += [mean, *self._draw_policy(controller, chosen.group)]
        self.frame(controller, unit, min(extremes), max(extremes))

    def _draw_policy(self, controller: Controller, block: str) -> list[float]:
        stock, colours = controller.picture(block, 0).stock, theme.current()
        assert stock is not None
        ticks = []
        for line, level, word in (
            (self.reorder_point, stock.reorder_point, "reorder"),
            (self.order_up_to, stock.order_up_to, "up to"),
        ):
            line.setVisible(level is not None)
            if level is not None:
                line.setPos(level)
                line.setPen(pg.mkPen(colours.text, width=line_width(1), style=Qt.PenStyle.DotLine))
                ticks.append((level, f"{word} {format_number(level)}"))
        axis = self.plot.getAxis("right")
        self.plot.showAxis("right", bool(ticks))
        if ticks:
            axis.setPen(pg.mkPen(None))
            axis.setTextPen(colours.muted)
            axis.setTicks([ticks])
            axis.setWidth(max(self.fontMetrics().horizontalAdvance(text) for _, text in ticks) + 8)
        return [level for level, _ in ticks]


def trace(
    curve: pg.PlotCurveItem,
    series: tuple[list[float], list[float]],
    colour: str,
    sign: int = 1,
    is_bold: bool = True,
) -> tuple[float, float]:
    """Draw a series, upwards or downwards, and give the lowest and highest point drawn."""
    times, values = np.array(series[0]), sign * np.array(series[1])
    values = np.clip(np.nan_to_num(values), -_LARGEST, _LARGEST)
    width = line_width(2) if is_bold and len(times) < _MOST_BOLD_POINTS else 1
    curve.setData(times, values, pen=pg.mkPen(colour, width=width))
    return float(values.min()), float(values.max())
