"""A chart of findings, with its legend, marks and categories."""

import math
from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from queuewright.experiments.findings import Chart
from queuewright.experiments.reports.tables import shown
from queuewright.experiments.trials import Trial
from queuewright_studio.plots.chart import more
from queuewright_studio.plots.plot_card import dashes, faded
from queuewright_studio.plots.probe import HEIGHT, ProbedPlot, Spot
from queuewright_studio.plots.series_items import MOST_DOTS, Look, SeriesItems
from queuewright_studio.plots.shapes import Shape, ranges, shapes_of
from queuewright_studio.plots.ticks import named_ticks, number_ticks
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.controls import Label

_REACH = 24  # pixels from the pointer
_MOST_IN_LEGEND = 12
_TALLEST = 720


class ChartCard(ProbedPlot):
    def __init__(self) -> None:
        super().__init__("point")
        self.chart = Chart("", "", "", [])
        self.items: list[SeriesItems] = []
        self.marks: list[tuple[pg.InfiniteLine, pg.TextItem]] = []
        self.legend = Label(role="muted")
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.key_row.addWidget(self.legend)
        self._shapes: list[Shape] = []
        self._form: object = None
        self._is_whole = False

    def show_part(self, chart: Chart) -> None:
        self.chart, self._shapes = chart, shapes_of(chart)
        looks = _looks(chart)
        form = theme.current(), looks, chart.is_horizontal, [mark.axis for mark in chart.marks]
        if form != self._form:
            self._form = form
            self._build(looks)
        for items, shape in zip(self.items, self._shapes, strict=True):
            items.draw(shape)
        self._is_whole = not any((shape.x % 1 > 0).any() for shape in self._shapes)
        self._write_legend(looks)
        x, y = ranges(chart, self._shapes)
        labels = chart.x_label, chart.y_label
        if chart.is_horizontal:
            x, y, labels = y, x, labels[::-1]
        self.plot.setRange(xRange=x, yRange=y, padding=0)
        rows = len(chart.categories) if chart.is_horizontal else 0
        self.setMinimumHeight(min(max(220 if rows else HEIGHT, 130 + 22 * rows), _TALLEST))
        self.finish(chart.title, *labels, any(any(one.trials) for one in chart.series))

    def fit_labels(self) -> None:
        super().fit_labels()
        chart, metrics = self.chart, self.fontMetrics()
        spans = self.plot.viewRange()
        rooms = self.width() - 90, self._view.height() - 50
        for is_up, side in enumerate(("bottom", "left")):
            is_x = is_up == chart.is_horizontal
            if is_x and chart.categories:
                longest = self.width() * 0.36 if is_up else None
                ticks = named_ticks(chart.categories, rooms[is_up], metrics, longest)
            else:
                (low, high), count = spans[is_up], rooms[is_up] / (36 if is_up else 68)
                ticks = number_ticks(low, high, count, is_x and self._is_whole)
            self.set_ticks(side, ticks)
        self._place_marks()

    def spot_at(self, across: float, up: float) -> Spot | None:
        x, y = self._turned(across, up)
        wide, tall = self._turned(*self.plot.vb.viewPixelSize())
        nearest, found = float(_REACH), None
        for shape in self._shapes:
            aside, above = np.abs(shape.x + shape.shift - x), np.abs(shape.y - y)
            if shape.series.style == "bars":
                low, high = shape.bar_ends()
                aside = np.maximum(aside - shape.width / 2, 0)
                above = np.abs(np.clip(y, low, high) - y)
            elif shape.series.style != "faint":
                within = (shape.low <= y) & (y <= shape.high)
                above = np.where(within, np.minimum(above, tall * _REACH / 2), above)
            away = np.nan_to_num(np.hypot(aside / wide, above / tall), nan=np.inf)
            away += {"faint": _REACH / 2, "bars": 4}.get(shape.series.style, 0)
            if len(away) and away.min() < nearest:
                nearest, found = away.min(), (shape, int(away.argmin()))
        return self._spot(*found) if found else None

    def spot_of(self, trial: Trial, near: Spot) -> Spot | None:
        spots = [
            self._spot(shape, shape.series.trials.index(trial))
            for shape in self._shapes
            if trial in shape.series.trials[: len(shape.x)]
        ]
        return min(
            (spot for spot in spots if math.isfinite(spot.across + spot.up)),
            key=lambda spot: math.hypot(spot.across - near.across, spot.up - near.up),
            default=None,
        )

    def _turned(self, first: float, second: float) -> tuple[float, float]:
        return (second, first) if self.chart.is_horizontal else (first, second)

    def _spot(self, shape: Shape, at: int) -> Spot:
        chart, series = self.chart, shape.series
        x, y, low, high = (float(v[at]) for v in (shape.x, shape.y, shape.low, shape.high))
        is_named = x.is_integer() and 0 <= x < len(chart.categories)
        value = "" if math.isnan(y) else shown(y)
        if not math.isnan(low + high):
            ends = f"{shown(low)} to {shown(high)}"
            value = f"{value} ({ends})" if value and series.style != "bars" else ends
        lines = (
            ("", series.label if len(chart.series) > 1 else ""),
            (chart.x_label, chart.categories[int(x)] if is_named else shown(x)),
            (chart.y_label, value),
        )
        text = "\n".join(f"{name}: {words}" if name else words for name, words in lines if words)
        trial = series.trials[at] if at < len(series.trials) else None
        height = (low + high) / 2 if math.isnan(y) else y
        return Spot(*self._turned(x + shape.shift, height), text, trial)

    def _build(self, looks: list[Look]) -> None:
        chart, colours = self.chart, theme.current()
        self.restart()
        self.plot.invertY(chart.is_horizontal)
        self.items = [SeriesItems(self.plot, look, chart.is_horizontal) for look in looks]
        self.marks = []
        for mark in chart.marks:
            is_upright = (mark.axis == "x") != chart.is_horizontal
            line = pg.InfiniteLine(angle=90 * is_upright, pen=dashes())
            words = pg.TextItem(color=colours.text, fill=faded(colours.surface, 200))
            words.textItem.document().setDocumentMargin(1)
            for item, height in ((line, 4), (words, 4.5)):
                item.setZValue(height)
                self.plot.addItem(item, ignoreBounds=True)
            self.marks.append((line, words))

    def _place_marks(self) -> None:
        (left, right), (low, high) = self.plot.viewRange()
        top = low if self.chart.is_horizontal else high
        uprights = levels = 0
        for mark, (line, words) in zip(self.chart.marks, self.marks, strict=True):
            is_known = math.isfinite(mark.value)
            line.setVisible(is_known)
            words.setVisible(is_known and bool(mark.label))
            if not is_known:
                continue
            line.setValue(mark.value)
            words.setText(self.elided(mark.label, self.width() * 0.42))
            # Labels take turns in where they stand, so that close marks can both be read.
            if line.angle:
                words.setAnchor((1.03 if mark.value > (left + right) / 2 else -0.03, -uprights))
                words.setPos(mark.value, top)
                uprights += 1
            else:
                is_near_top = abs(mark.value - top) < (high - low) * 0.12
                words.setAnchor((1 - levels % 2, -0.1 if is_near_top else 1.1))
                words.setPos(left if levels % 2 else right, mark.value)
                levels += 1

    def _write_legend(self, looks: list[Look]) -> None:
        entries: dict[str, str] = {}
        for series, look in zip(self.chart.series, looks, strict=True):
            style, colour, symbol = look.style, look.colour, look.symbol[1]
            bar = "□" if look.is_hollow else "■"
            sign = {"points": symbol, "bars": bar, "faint": "─"}.get(style, "━")
            is_dotted = style == "line" and len(series.x) <= MOST_DOTS
            if is_dotted or (style in ("line", "steps") and look.rivals > 1):
                sign = f"─{symbol}─"
            name = escape(self.elided(series.label, 260)).replace(" ", "&nbsp;")
            if name:
                entries.setdefault(name, f'<span style="color: {colour}">{sign}</span>&nbsp;{name}')
        listed = list(entries.values())
        self.legend.setText(
            "&nbsp;&nbsp; ".join(listed[:_MOST_IN_LEGEND] + more(len(listed[_MOST_IN_LEGEND:])))
        )
        self.legend.setVisible(len(self.chart.series) > 1 and bool(listed))


def _looks(chart: Chart) -> list[Look]:
    """Series with the same label look alike."""
    colours = theme.current()
    names = [series.label or place for place, series in enumerate(chart.series)]
    kinds = ["line" if series.style == "steps" else series.style for series in chart.series]

    def among(*wanted: str) -> list[str | int]:
        return list({n: None for n, kind in zip(names, kinds, strict=True) if kind in wanted})

    strong = among(*{*kinds} - {"faint"})
    alike = {kind: among(kind) for kind in {*kinds}}
    looks = []
    for series, name, kind in zip(chart.series, names, kinds, strict=True):
        if kind == "faint":
            looks.append(Look(kind, colours.muted, 0, 0, 0))
        else:
            turn, rivals = strong.index(name), alike[kind]
            colour = colours.series[turn % len(colours.series)]
            looks.append(Look(series.style, colour, turn, rivals.index(name), len(rivals)))
    return looks
