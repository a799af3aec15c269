"""The board's charts. One is redrawn only as often as its cost allows, and kept as a pixmap."""

import math
from contextlib import suppress
from itertools import cycle
from time import perf_counter

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from queuewright.control.controller import Controller
from queuewright.control.samples import Estimate, Pairs, Sampler
from queuewright.errors import ExpressionError
from queuewright.formatting import format_number
from queuewright.geometry import Point
from queuewright.kernel.collectors import Gauge, Level, Tally
from queuewright.model.model import Model
from queuewright.model.watching import watched
from queuewright.runtime.run import Run
from queuewright_studio.canvas.board.items import BoardItem, write_wrapped
from queuewright_studio.plots.binning import bars_of
from queuewright_studio.plots.plot import TYPE_SIZE, Plot, Span, paint_symbol, spans_of_pairs
from queuewright_studio.plots.symbols import SYMBOLS, symbol_places
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, text_width, write

_REST = 8  # times as long as a drawing took, before the next
_MOST_PIXELS = 6_000_000  # of the pixmap

Legend = list[tuple[str, str]]  # words, and the colour and shape of their swatch or ""


class ChartItem(BoardItem):
    least = (160, 120)

    def prepare(self, model: Model) -> None:
        self.controller: Controller | None = None
        self.sampler: Sampler | None = None
        self.is_stale = True
        self.unit = model.time_unit
        self._shown: object = None
        self._pixmap = QPixmap()
        self._look: object = None
        self._next_drawing = 0.0

    def natural_size(self) -> Point:
        return 320, 220

    def make_sampler(self, controller: Controller) -> Sampler | None:
        return None

    def follow(self, controller: Controller | None, run: Run) -> None:
        if controller is not self.controller:
            self.controller, self.sampler, self._look = controller, None, None
            with suppress(ExpressionError):  # the checker has told of it
                self.sampler = self.make_sampler(controller) if controller else None
        shown = controller and (controller.moment, controller.timeline.revision)
        self.is_stale |= shown != self._shown
        self._shown = shown

    def sample(self, most_events: int) -> bool:
        """As `Sampler.update`."""
        if self.sampler is None:
            return True
        count = len(self.sampler)
        try:
            is_done = self.sampler.update(most_events)
        except ExpressionError:
            self.sampler = None  # a slider has made a constant part of it meaningless
            return True
        self.is_stale |= count != len(self.sampler)
        return is_done

    def draw(self, painter: QPainter, is_on_screen: bool) -> None:
        scale = painter.worldTransform().m11() * painter.device().devicePixelRatioF()
        whole = self.rect()
        size = (whole.size() * scale).toSize()
        if not is_on_screen or not 0 < size.width() * size.height() < _MOST_PIXELS:
            self._draw_all(painter)
            self.is_stale &= not is_on_screen
            return
        look, started = (size, theme.current(), self.warnings), perf_counter()
        if look != self._look or (self.is_stale and started >= self._next_drawing):
            self._pixmap = QPixmap(size)
            self._pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(self._pixmap) as inner:
                inner.setRenderHints(painter.renderHints())
                inner.scale(scale, scale)
                inner.translate(-whole.topLeft())
                self._draw_all(inner)
            self._look, self.is_stale = look, False
            self._next_drawing = started + min(0.5, _REST * (perf_counter() - started))
        target = QRectF(whole.topLeft(), size.toSizeF() / scale)
        painter.drawPixmap(target, self._pixmap, QRectF(self._pixmap.rect()))

    def _draw_all(self, painter: QPainter) -> None:
        colours, room = theme.current(), self.card.adjusted(10, 6, -10, -4)
        self.draw_card(painter)
        line = QRectF(room.left(), room.top(), room.width(), 22)
        title = self.item.text("title") or ", ".join(self.item.texts("y")) or "Chart"
        write(painter, line, title, colours.text, 16, bold=True, align=LEFT)
        room.setTop(line.bottom() + 18)
        if self.warnings:
            write_wrapped(painter, room.adjusted(0, -18, 0, 0), self.warnings[0], colours.muted, 14)
        else:
            _draw_legend(painter, line.translated(0, 20), self.draw_plot(painter, room))

    def draw_plot(self, painter: QPainter, room: QRectF) -> Legend:
        return []

    def collector(self, name: str) -> object:
        return self.controller.run.collectors().get(name) if self.controller else None


def _draw_legend(painter: QPainter, line: QRectF, legend: Legend) -> None:
    colours = theme.current()
    widths = [text_width(words, TYPE_SIZE) + 10 + 15 * bool(swatch) for words, swatch in legend]
    squeeze, x = min(1, (line.width() + 8) / max(1, sum(widths))), line.left()
    for (words, swatch), width in zip(legend, widths, strict=True):
        cell = QRectF(x, line.top(), width * squeeze - 6, line.height())
        x += width * squeeze
        if swatch:
            colour, _, shape = swatch.partition(" ")
            centre = QPointF(cell.left() + 5, cell.center().y())
            paint_symbol(painter, centre, colour, shape or "o")
            cell.setLeft(cell.left() + 15)
        write(
            painter, cell, words, colours.text if swatch else colours.muted, TYPE_SIZE, align=LEFT
        )


class TimeChart(ChartItem):
    def draw_plot(self, painter: QPainter, room: QRectF) -> Legend:
        names, colours = self.item.texts("y"), theme.current().series
        levels = [name for name in names if isinstance(self.collector(name), Gauge)]
        gauges, controller = map(self.collector, levels), self.controller
        lines = [np.array(controller.series(name), dtype=float) for name in levels if controller]
        now = self.controller.now if self.controller else 0.0
        up = Span.of(0.0, *(line[1] for line in lines)).rounded()
        are_whole = all(isinstance(gauge, Level) for gauge in gauges) and not any(
            np.any(line[1] % 1) for line in lines
        )
        plot = Plot(painter, room, Span.of(0.0, now).rounded(), up, "y" * are_whole)
        looks = list(zip(cycle(colours), cycle(name for name, _ in SYMBOLS), names))
        drawn = [look for look in looks if look[2] in levels]
        for (times, values), (colour, _, _) in zip(lines, drawn, strict=True):
            plot.history(times, values, colour)
        for turn, (colour, symbol, _) in enumerate(drawn if len(drawn) > 1 else ()):
            times, values = lines[turn]
            plot.symbols(*symbol_places(times, values, turn, len(drawn)), colour, symbol)
        legend = [(name, f"{colour} {symbol}") for colour, symbol, name in looks]
        return [*legend, (f"time in {self.unit}s", "")] if len(names) < 3 else legend


class PairChart(ChartItem):
    def make_sampler(self, controller: Controller) -> Sampler:
        mark = self.item.text("mark") if self.item.kind == "points" else ""
        x, y, where = map(self.item.text, ("x", "y", "where"))
        return Pairs(controller.timeline, x, y, where, mark)

    def draw_plot(self, painter: QPainter, room: QRectF) -> Legend:
        colours, item = theme.current(), self.item
        pairs = self.sampler if isinstance(self.sampler, Pairs) else None
        xs, ys, marks = (pairs.points() if pairs else np.zeros((0, 3))).T
        if pairs and pairs.fault and not len(pairs):
            write_wrapped(painter, room, pairs.fault, colours.muted, 14)
            return []
        across, up = spans_of_pairs(xs, ys)
        is_square = across == up and (len(xs) > 1 or item.kind == "points")
        plot = Plot(painter, room, across, up, is_square=is_square)
        names = [item.text(key).replace("entity.", "") for key in ("y", "x")]
        legend = [(" against ".join(names), "")]
        if item.kind == "path":
            plot.line(xs, ys, colours.series[0])
        else:
            size = min(7, max(2.2, 110 / math.sqrt(len(xs) + 1)))
            is_first = marks != 0 if item.text("mark") else marks == 0
            plot.dots(xs[is_first], ys[is_first], colours.series[0], size, True)
            plot.dots(xs[~is_first], ys[~is_first], colours.series[1], size, False)
            if item.text("mark"):
                legend = [
                    (f"{is_first.sum():,} yes", colours.series[0]),
                    (f"{(~is_first).sum():,} no", f"{colours.series[1]} s"),
                ]
        plot.dots(xs[-1:], ys[-1:], colours.text, 9, True)
        if pairs and pairs.stride > 1:
            legend.append((f"1 in {pairs.stride:,} shown", ""))
        return legend


class EstimateChart(ChartItem):
    def make_sampler(self, controller: Controller) -> Sampler:
        return Estimate(controller.timeline, self.item.text("y"))

    def _exact(self) -> float:
        if self.controller and (text := self.item.text("exact")):
            with suppress(ExpressionError):
                return watched(self.controller.run, text).number(self.controller.run.nobody)
        return math.nan

    def draw_plot(self, painter: QPainter, room: QRectF) -> Legend:
        colours, exact = theme.current(), self._exact()
        rows = self.sampler.band() if isinstance(self.sampler, Estimate) else np.zeros((0, 3))
        counts, means, halves = rows[np.isfinite(rows[:, 1])].T
        known = np.isfinite(halves)
        lows, highs = means - halves, means + halves
        # The first few swing so widely that they would flatten the rest.
        settled = counts >= counts.max(initial=0) / 12
        banded = settled & (counts > 4)
        up = Span.of(means[settled], lows[banded], highs[banded], exact).rounded()
        plot = Plot(painter, room, Span.of(0.0, 10.0, counts).rounded(), up, "x")
        plot.band(counts[known], lows[known], highs[known], colours.series[0])
        legend = [("mean, with its 95% band", "")]
        if len(counts):
            half = f" ± {format_number(float(f'{halves[-1]:.2g}'))}" if known[-1] else ""
            legend = [(f"{format_number(float(means[-1]))}{half}", colours.series[0])]
        if math.isfinite(exact):
            plot.rule(exact, colours.series[4])
            legend.append((f"exact {format_number(exact)}", f"{colours.series[4]} s"))
        elif len(counts):
            legend.append((f"from {counts[-1]:,.0f}", ""))
        painter.save()
        painter.setClipRect(plot.area.adjusted(-2, 1.5, 2, -1.5), Qt.ClipOperation.IntersectClip)
        plot.line(counts, means, colours.series[0])
        painter.restore()
        return legend


class Histogram(ChartItem):
    def draw_plot(self, painter: QPainter, room: QRectF) -> Legend:
        tally = self.collector(self.item.text("y"))
        if not isinstance(tally, Tally) or not tally.count:
            Plot(painter, room, Span(0, 1), Span(0, 1), "y")
            return [("none yet", "")]
        edges, heights, are_whole = bars_of(tally)
        up = Span.of(0.0, heights).rounded()
        plot = Plot(painter, room, Span.of(edges), up, "xy" if are_whole else "y")
        plot.bars(edges, heights, theme.current().series[0])
        return [(f"mean {format_number(tally.read('mean'))} of {tally.count:,}", "")]


CHARTS: dict[str, type[ChartItem]] = {
    "time": TimeChart,
    "path": PairChart,
    "points": PairChart,
    "estimate": EstimateChart,
    "histogram": Histogram,
}
