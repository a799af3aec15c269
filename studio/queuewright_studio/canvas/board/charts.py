"""The board's charts. One is redrawn only as often as its cost allows, and kept as a pixmap."""

import math
from contextlib import suppress
from dataclasses import replace
from time import perf_counter

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap

from queuewright.charts.bins import tally_chart
from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.charts.plot import Plot
from queuewright.charts.ticks import Span, round_span, span_of, within_reach
from queuewright.charts.time_ticks import time_span
from queuewright.control.controller import Controller
from queuewright.control.samples import Estimate, Pairs, Sampler
from queuewright.errors import ExpressionError
from queuewright.formatting import format_number
from queuewright.geometry import Point
from queuewright.kernel.collectors import Gauge, Level, Tally
from queuewright.kernel.vectors import Floats
from queuewright.model.model import Model
from queuewright.model.watching import watched
from queuewright.runtime.run import Run
from queuewright_studio.canvas.board.items import BoardItem, write_wrapped
from queuewright_studio.plots.colours import ChartColours
from queuewright_studio.plots.surface import QtSurface, chart_style
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import LEFT, box_of, font, write

_REST = 8  # times as long as a drawing took, before the next
_MOST_PIXELS = 6_000_000  # of the pixmap
_TYPE_SIZE = 14


class ChartItem(BoardItem):
    least = (160, 120)

    def prepare(self, model: Model) -> None:
        self.controller: Controller | None = None
        self.sampler: Sampler | None = None
        self.colours = ChartColours()
        self.is_stale = True
        self.calendar = model.calendar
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
        look, started = (size, theme.current(), self.warnings, self.colours.places), perf_counter()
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
        room.setTop(line.bottom())
        if fault := self.fault():
            write_wrapped(painter, room, fault, colours.muted, _TYPE_SIZE)
        else:
            plot = Plot(self.describe(), chart_style(font(_TYPE_SIZE)), box_of(room), legend_rows=1)
            plot.draw(QtSurface(painter, font(_TYPE_SIZE)))

    def fault(self) -> str:
        """Why there is nothing to draw, if that is so."""
        return self.warnings[0] if self.warnings else ""

    def describe(self) -> Chart:
        return Chart("", "", "", [])

    def collector(self, name: str) -> object:
        return self.controller.run.collectors().get(name) if self.controller else None


def _chart(series: list[Series], across: Axis, up: Axis, caption: str) -> Chart:
    """The card has the title, and the legend takes the place of the axes' labels."""
    return Chart("", "", "", series, x_axis=across, y_axis=up, caption=caption)


class TimeChart(ChartItem):
    def describe(self) -> Chart:
        controller, lines, are_whole = self.controller, [], True
        names = self.item.texts("y")
        for name, colour in zip(names, self.colours.of_lines(names), strict=True):
            gauge = self.collector(name)
            times, values = (
                controller.series(name) if controller and isinstance(gauge, Gauge) else ([], [])
            )
            lines.append(Series(name, times, [*values], "path", colour=colour))
            are_whole &= isinstance(gauge, Level) and not np.any(np.mod(values, 1))
        calendar = self.calendar
        across = Axis.of_time(calendar, *time_span(calendar, controller.now if controller else 0))
        up = Axis(*round_span(0, *(np.array(line.y) for line in lines)), is_whole=are_whole)
        has_caption = len(lines) < 3 and not calendar.is_shown
        return _chart(lines, across, up, f"time in {calendar.unit_name}s" * has_caption)


def spans_of_pairs(xs: Floats, ys: Floats) -> tuple[Span, Span]:
    """Two ranges that are nearly the same become the same, so that a circle looks round."""
    (left, right), (bottom, top), (low, high) = span_of(xs), span_of(ys), span_of(xs, ys)
    if low >= 0 and high <= 1 and min(right, top) > 0.3:
        return (0, 1), (0, 1)
    if high - low <= 1.3 * min(right - left, top - bottom):
        return round_span(low, high), round_span(low, high)
    return round_span(xs), round_span(ys)


class PairChart(ChartItem):
    def make_sampler(self, controller: Controller) -> Sampler:
        mark = self.item.text("mark") if self.item.kind == "points" else ""
        x, y, where = map(self.item.text, ("x", "y", "where"))
        return Pairs(controller.timeline, x, y, where, mark)

    def fault(self) -> str:
        pairs = self.sampler
        return super().fault() or (
            pairs.fault if isinstance(pairs, Pairs) and not len(pairs) else ""
        )

    def describe(self) -> Chart:
        item, pairs = self.item, self.sampler if isinstance(self.sampler, Pairs) else None
        xs, ys, marks = (pairs.points() if pairs else np.zeros((0, 3))).T
        words = [" against ".join(item.text(key).replace("entity.", "") for key in ("y", "x"))]
        if item.kind == "points" and item.text("mark"):
            words, series = (
                [],
                [
                    Series(
                        f"{which.sum():,} {word}", xs[which].tolist(), ys[which].tolist(), "points"
                    )
                    for which, word in ((marks != 0, "yes"), (marks == 0, "no"))
                ],
            )
        else:
            series = [Series("", xs.tolist(), ys.tolist(), item.kind)]
        series.append(Series("", xs[-1:].tolist(), ys[-1:].tolist(), "points", colour="text"))
        if pairs and pairs.stride > 1:
            words.append(f"1 in {pairs.stride:,} shown")
        across, up = spans_of_pairs(xs, ys)
        x_axis = Axis.of_time(self.calendar, *across) if item.text("x") == "now" else Axis(*across)
        chart = _chart(series, x_axis, Axis(*up), ", ".join(words))
        return replace(chart, is_square=across == up and (len(xs) > 1 or item.kind == "points"))


class EstimateChart(ChartItem):
    def make_sampler(self, controller: Controller) -> Sampler:
        return Estimate(controller.timeline, self.item.text("y"))

    def _exact(self) -> float:
        if self.controller and (text := self.item.text("exact")):
            with suppress(ExpressionError):
                return watched(self.controller.run, text).number(self.controller.run.nobody)
        return math.nan

    def describe(self) -> Chart:
        rows = self.sampler.band() if isinstance(self.sampler, Estimate) else np.zeros((0, 3))
        counts, means, halves = rows[np.isfinite(rows[:, 1])].T
        lows, highs, exact = means - halves, means + halves, self._exact()
        label, caption, marks = "", "mean, with its 95% band", []
        if len(counts):
            label, caption = format_number(float(means[-1])), f"from {counts[-1]:,.0f}"
            if math.isfinite(halves[-1]):
                label += f" ± {format_number(float(f'{halves[-1]:.2g}'))}"
        if math.isfinite(exact):
            marks = [Mark("y", exact, f"exact {format_number(exact)}", "exact")]
            caption = "" if label else caption
        line = Series(label, counts.tolist(), means.tolist(), "path", lows.tolist(), highs.tolist())
        line = replace(line, colour=self.colours.of(self.item.text("y")))
        # The first few swing so widely that they would flatten the rest.
        settled = counts >= counts.max(initial=0) / 12
        banded = settled & (counts > 4)
        data = means[settled], lows[banded], highs[banded]
        up = Axis(*round_span(*data, within_reach([exact], *data)))
        across = Axis(*round_span(0, 10, counts), is_whole=True)
        return replace(_chart([line], across, up, caption), marks=marks)


class Histogram(ChartItem):
    def describe(self) -> Chart:
        tally = self.collector(self.item.text("y"))
        if not isinstance(tally, Tally):
            return _chart([], Axis(0, 1), Axis(0, 1, is_whole=True), "None yet")
        chart = tally_chart("", "", tally, self.colours.of(self.item.text("y")))
        up = Axis(*round_span(0, 1, np.array(chart.series[0].y)), is_whole=True)
        return replace(chart, y_axis=up)


CHARTS: dict[str, type[ChartItem]] = {
    "time": TimeChart,
    "path": PairChart,
    "points": PairChart,
    "estimate": EstimateChart,
    "histogram": Histogram,
}
