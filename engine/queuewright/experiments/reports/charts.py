"""Charts and heat maps as SVG."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations, groupby, pairwise

from queuewright.experiments.findings import Chart, HeatMap, Mark, Series
from queuewright.experiments.reports.axes import (
    Frame,
    is_drawable,
    named_axis,
    number_axis,
    upright_text,
)
from queuewright.experiments.reports.svg import (
    GRID,
    INK,
    MUTED,
    PAPER,
    SERIES,
    WIDTH,
    Drawing,
    Sheet,
    elided,
    text_width,
)
from queuewright.experiments.reports.tables import shown
from queuewright.geometry import Box, Point

_FAINT = "#b4bcc7"
_MOST_POINTS = 2000  # on one line
# Dashes and shapes tell series apart without their colours. A shape is its corners; none is a dot.
_DASHES = ("none", "7 3", "2 3", "9 3 2 3", "13 4")
_SHAPES = (
    (),
    ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    ((0, -1.3), (1.2, 0.9), (-1.2, 0.9)),
    ((0, -1.3), (1.1, 0), (0, 1.3), (-1.1, 0)),
    ((0, 1.3), (1.2, -0.9), (-1.2, -0.9)),
)
_SHADES = ((68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37))  # viridis


def draw(chart: Chart | HeatMap) -> Drawing:
    return _heat_map(chart) if isinstance(chart, HeatMap) else _Plot(chart).drawing


def _rows(series: Series, *columns: Sequence[float | None]) -> Iterator[list[tuple[float, ...]]]:
    """The unbroken stretches in which x and all of the columns have values."""
    rows = zip(series.x, *columns, strict=False)
    for is_whole, stretch in groupby(rows, lambda row: all(map(is_drawable, row))):
        if is_whole:
            yield list(stretch)


def _spans(bars: Series) -> list[tuple[float, ...]]:
    """The place, lower end and upper end of each bar."""
    ends = (bars.low, bars.high) if bars.low else ([0] * len(bars.x), bars.y)
    return [(x, *sorted(span)) for rows in _rows(bars, *ends) for x, *span in rows]


def _collide(first: Series, second: Series) -> bool:
    """If not, they can share a slot, as the two halves of a tornado usually do."""
    others = {x: (low, high) for x, low, high in _spans(second)}
    return any(
        x in others and max(low, others[x][0]) < min(high, others[x][1])
        for x, low, high in _spans(first)
    )


def _thinned(rows: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """Fewer points of a long line, keeping its peaks and troughs."""
    if len(rows) <= _MOST_POINTS:
        return rows
    size, kept = 2 * len(rows) // _MOST_POINTS + 1, {0, len(rows) - 1}
    for start in range(0, len(rows), size):
        ranked = sorted(range(start, min(start + size, len(rows))), key=lambda i: rows[i][1])
        kept |= {ranked[0], ranked[-1]}
    return [rows[index] for index in sorted(kept)]


class _Plot:
    def __init__(self, chart: Chart) -> None:
        self._chart, self._sheet = chart, Sheet()
        strong = [series for series in chart.series if series.style != "faint"]
        self._looks = list(dict.fromkeys(series.label or id(series) for series in strong))
        whiskered = [one for one in strong if one.style == "points" and one.low]
        spots = [x for series in whiskered for x in set(series.x)]
        is_tied = chart.categories and len(set(spots)) < len(spots)
        self._dodging = list(map(id, whiskered)) if is_tied else []
        bars = [series for series in chart.series if series.style == "bars"]
        is_grouped = any(_collide(a, b) for a, b in combinations(bars, 2))
        self._abreast = list(map(id, bars)) if is_grouped else []
        places = sorted({x for series in bars for x in series.x if is_drawable(x)})
        self._slot = 1 if chart.categories else min((b - a for a, b in pairwise(places)), default=1)

        xs = [x for series in chart.series for x in series.x if is_drawable(x)]
        are_whole = all(x == round(x) for x in xs)
        xs += [x + side * self._slot / 2 for x in places for side in (-1, 1)]
        xs += [mark.value for mark in chart.marks if mark.axis == "x"]
        ys = [y for series in chart.series for y in (*series.y, *series.low, *series.high)]
        ys += [mark.value for mark in chart.marks if mark.axis == "y"]
        ys += [0 for series in bars if not series.low]
        x_axis = number_axis(chart.x_label, xs, are_whole)
        if chart.categories:
            x_axis = named_axis(chart.x_label, chart.categories)
        y_axis = number_axis(chart.y_label, ys)

        top = self._legend() + (22 if any(map(self._is_upright, chart.marks)) else 8)
        height = top + 290
        if chart.is_horizontal and chart.categories:
            height = top + 50 + min(760, 30 * max(2, len(chart.categories)))
        across, up = (y_axis, x_axis) if chart.is_horizontal else (x_axis, y_axis)
        outer = Box(0, top, WIDTH - 16, height)
        self._frame = Frame(self._sheet, outer, across, up, chart.is_horizontal)
        for series in sorted(chart.series, key=lambda one: one.style not in ("faint", "bars")):
            {"bars": self._bars, "points": self._points}.get(series.style, self._line)(series)
        self._labels: list[Box] = []
        for mark in chart.marks:
            if is_drawable(mark.value):
                self._mark(mark)
        self.drawing = self._sheet.finish(chart.title, Box(0, 0, WIDTH, height))

    def _at(self, x: float, y: float) -> Point:
        across, up = (y, x) if self._chart.is_horizontal else (x, y)
        return self._frame.x(across), self._frame.y(up)

    def _look(self, series: Series) -> tuple[str, str]:
        """Its colour and dashes."""
        if series.style == "faint":
            return _FAINT, "none"
        lines = self._alike(series, "line", "steps")
        return SERIES[self._turn(series) % len(SERIES)], _DASHES[lines % len(_DASHES)]

    def _turn(self, series: Series) -> int:
        return self._looks.index(series.label or id(series))

    def _alike(self, series: Series, *styles: str) -> int:
        """How many series of these styles have a look before this one's."""
        turns = {self._turn(one) for one in self._chart.series if one.style in styles}
        return sum(turn < self._turn(series) for turn in turns)

    def _dots(self, series: Series, spots: Iterable[Point], radius: float) -> None:
        colour = self._look(series)[0]
        corners = () if series.style == "faint" else _SHAPES[self._turn(series) % len(_SHAPES)]
        for x, y in spots:
            if corners:
                self._sheet.polygon([(x + a * radius, y + b * radius) for a, b in corners], colour)
            else:
                self._sheet.add("circle", cx=x, cy=y, r=radius, fill=colour)

    def _boxes(self, series: Series, boxes: Iterable[Box]) -> None:
        """Every other series of bars is hollow."""
        colour, is_hollow = self._look(series)[0], self._alike(series, "bars") % 2
        look = {"fill_opacity": 0.15, "stroke": colour} if is_hollow else {"fill_opacity": 0.85}
        for box in boxes:
            self._sheet.rect(box, colour, **look)

    def _legend(self) -> float:
        """Draws it along the top, and gives its height."""
        named = {series.label: series for series in self._chart.series if series.label}
        if not named or len(self._chart.series) < 2:
            return 0
        x, y = 8.0, 10.0
        for label, series in list(named.items())[:30]:
            label, (colour, dashes) = elided(label, 400), self._look(series)
            if x + 26 + text_width(label) > WIDTH:
                x, y = 8, y + 18
            if series.style == "points":
                self._dots(series, [(x + 12, y)], 4)
            elif series.style == "bars":
                self._boxes(series, [Box(x, y - 5, x + 20, y + 5)])
            else:
                self._sheet.line([(x, y), (x + 20, y)], colour, 2.5, stroke_dasharray=dashes)
            self._sheet.text((x + 26, y), label, "start")
            x += 42 + text_width(label)
        return y + 10

    def _line(self, series: Series) -> None:
        colour, dashes = self._look(series)
        for rows in map(_thinned, _rows(series, series.low, series.high)):
            lows = [self._at(x, low) for x, low, _ in rows]
            highs = [self._at(x, high) for x, _, high in reversed(rows)]
            self._sheet.polygon(lows + highs, colour, fill_opacity=0.18)
        for rows in map(_thinned, _rows(series, series.y)):
            corners = rows
            if series.style == "steps":
                corners = [*(p for a, b in pairwise(rows) for p in (a, (b[0], a[1]))), rows[-1]]
            width = 1 if series.style == "faint" else 2
            line = [self._at(*corner) for corner in corners]
            self._sheet.line(line, colour, width, stroke_dasharray=dashes)
            if len(rows) == 1 or (series.style == "line" and 2 < len(series.x) <= 25):
                self._dots(series, (self._at(*row) for row in rows), 3)

    def _points(self, series: Series) -> None:
        colour, is_crowded = self._look(series)[0], len(series.x) > 150
        if id(series) in self._dodging:
            shift = ((self._dodging.index(id(series)) + 0.5) / len(self._dodging) - 0.5) / 2
            series = replace(series, x=[x + shift for x in series.x])
        dx, dy = (0, 4) if self._chart.is_horizontal else (4, 0)
        for rows in _rows(series, series.low, series.high):
            for place, *ends in rows:
                tips = [self._at(place, end) for end in ends]
                self._sheet.line(tips, colour, 1.6)
                for x, y in tips:
                    self._sheet.line([(x - dx, y - dy), (x + dx, y + dy)], colour, 1.6)
        spots = (self._at(*row) for rows in _rows(series, series.y) for row in rows)
        grain = 0.5 if len(series.x) > _MOST_POINTS else 10  # spots on each other are drawn once
        apart = dict.fromkeys((round(x * grain), round(y * grain)) for x, y in spots)
        self._dots(series, ((x / grain, y / grain) for x, y in apart), 2 if is_crowded else 3.6)

    def _bars(self, series: Series) -> None:
        whole = self._slot * (0.66 if self._chart.categories else 0.94)
        start, width = -whole / 2, whole
        if id(series) in self._abreast:
            width /= len(self._abreast)
            start += width * self._abreast.index(id(series))
        corners = (
            [self._at(x + start, low), self._at(x + start + width, high)]
            for x, low, high in _spans(series)
        )
        self._boxes(series, map(Box.around, corners))

    def _is_upright(self, mark: Mark) -> bool:
        return (mark.axis == "x") != self._chart.is_horizontal

    def _mark(self, mark: Mark) -> None:
        area, label = self._frame.area, elided(mark.label, 300)
        width = text_width(label)
        if self._is_upright(mark):
            x = self._frame.x(mark.value)
            line = [(x, area.top - 3), (x, area.bottom)]
            centre = max(width / 2, min(x, WIDTH - width / 2)), area.top - 12
        else:
            y = self._frame.y(mark.value)
            line = [(area.left, y), (area.right, y)]
            centre = area.right - width / 2 - 2, max(y - 10, 8)
        self._sheet.line(line, INK, 1, stroke_dasharray="5 4")
        if label:
            box = Box.centred(centre, width, 16)
            while any(box.meets(other) for other in self._labels):
                box = box.moved((0, 20))
            self._labels.append(box)
            self._sheet.rect(box, PAPER, fill_opacity=0.8)
            self._sheet.text(box.centre, label)


def _shade(share: float) -> str:
    index = min(int(share * (len(_SHADES) - 1)), len(_SHADES) - 2)
    part = share * (len(_SHADES) - 1) - index
    mixed = (a + part * (b - a) for a, b in zip(*_SHADES[index : index + 2], strict=True))
    return "#" + "".join(f"{round(value):02x}" for value in mixed)


def _heat_map(chart: HeatMap) -> Drawing:
    sheet, height = Sheet(), max(240, min(480, 60 + 36 * len(chart.y)))
    across = named_axis(chart.x_label, [f"{x:.6g}" for x in chart.x])
    up = named_axis(chart.y_label, [f"{y:.6g}" for y in chart.y])
    frame = Frame(sheet, Box(0, 8, WIDTH - 116, height), across, up, False)
    values = [z for row in chart.z for z in row if z is not None and is_drawable(z)]
    low, high = min(values, default=0), max(values, default=0)
    widest = max((text_width(shown(z), 11) for z in values), default=0)
    for j, row in enumerate(chart.z):
        for i, z in enumerate(row):
            box = Box(frame.x(i - 0.5), frame.y(j + 0.5), frame.x(i + 0.5), frame.y(j - 0.5))
            fill, ink = GRID, MUTED
            if z is not None and is_drawable(z):
                share = (z - low) / (high - low) if high > low else 0.5
                fill, ink = _shade(share), PAPER if share < 0.55 else INK
            sheet.rect(box, fill, stroke=PAPER, stroke_width=0.6)
            if box.right - box.left > widest + 2 and box.bottom - box.top > 14:
                sheet.text(box.centre, shown(z), size=11, fill=ink)
    area, steps = frame.area, 48
    left, pitch = area.right + 14, (area.bottom - area.top) / steps
    for step in range(steps):
        box = Box(left, area.top + step * pitch, left + 14, area.top + (step + 1) * pitch + 0.6)
        sheet.rect(box, _shade(1 - step / (steps - 1)))
    key = (area.top + 6, high), (area.centre[1], (low + high) / 2), (area.bottom - 6, low)
    for y, value in key if values else ():
        sheet.text((left + 19, y), shown(value), "start", fill=MUTED)
    upright_text(sheet, WIDTH - 14, area, chart.z_label)
    return sheet.finish(chart.title, Box(0, 0, WIDTH, height))
