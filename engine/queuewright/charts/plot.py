"""A chart laid out in a box, which can then be drawn on any surface."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from queuewright.charts.axes import Axes, Scale
from queuewright.charts.description import Chart, Mark
from queuewright.charts.edge_notes import EdgeNote, draw_edge_notes, edge_note
from queuewright.charts.legend import Legend, entries_of
from queuewright.charts.looks import MOST_DOTS, Look, looks_of, mark_look
from queuewright.charts.shapes import Shape, clipped, shapes_of, thin_line, thin_points, unbroken
from queuewright.charts.surface import Style, Surface
from queuewright.charts.ticks import within_reach
from queuewright.formatting import format_number
from queuewright.geometry import Box, Point
from queuewright.kernel.vectors import Floats

_LAYERS = {"track": 0, "faint": 0, "bars": 1, "points": 2, "curve": 3}  # other lines are 4
_SYMBOLS_ALONG = 4  # a long line
_DENSE = 14  # lines that between them rise and fall by so many widths of the plot are drawn thin


class Plot:
    """The legend is along the top of `box`, unless it has a `legend_box` of its own."""

    def __init__(
        self,
        chart: Chart,
        style: Style,
        box: Box,
        legend_rows: int = 4,
        legend_box: Box | None = None,
    ) -> None:
        self.chart, self.style, self._box = chart, style, box
        self.shapes, self.looks = shapes_of(chart), looks_of(chart, style)
        self._marks = [mark for mark in chart.marks if math.isfinite(mark.value)]
        entries = entries_of(chart, self.looks, style)
        self.legend = Legend(entries, style, (legend_box or box).width, legend_rows)
        self._has_legend_box = legend_box is not None
        self._legend_box = legend_box or box._replace(bottom=box.top + self.legend.height)
        top = box.top if legend_box else self._legend_box.bottom + 3
        if any(self._is_upright(mark) and mark.label for mark in self._plain_marks()):
            top += style.line_height * (1.1 if chart.is_horizontal else 0.7)
        self._side_labels = self._find_side_labels()
        margin = max((style.measure(text) + 8 for _, text, _ in self._side_labels), default=0)
        x, y = self._scales()
        across, up = (y, x) if chart.is_horizontal else (x, y)
        options = across, up, margin, chart.is_horizontal, chart.is_square
        self.axes = Axes(style, box._replace(top=top), *options)
        if any(note.is_above for note in self.edge_notes()):
            self.axes = Axes(style, box._replace(top=top + 0.7 * style.line_height), *options)

    def points(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """Where these values are drawn, with a row for each pair."""
        return self.axes.points(y, x) if self.chart.is_horizontal else self.axes.points(x, y)

    def point(self, x: float, y: float) -> Point:
        across, down = self.points(x, y)[0].tolist()
        return across, down

    def draw(self, surface: Surface) -> None:
        self.axes.draw(surface)
        self.legend.draw(surface, self._legend_box, is_flush_right=self._has_legend_box)
        draw = {"bars": self._draw_bars, "points": self._draw_points, "line": self._draw_line}
        for shape, look in sorted(zip(self.shapes, self.looks, strict=True), key=_layer):
            draw[look.kind](surface, shape, look)
        for mark in self._marks:
            self._draw_mark(surface, mark)
        self._draw_labels(surface)
        draw_edge_notes(surface, self.edge_notes(), self.axes.area, self.style)

    # The layout

    def _scales(self) -> tuple[Scale, Scale]:
        chart, shapes = self.chart, self.shapes
        plain = [mark for mark in self._marks if not mark.is_theory]
        xs: list[ArrayLike] = [[mark.value for mark in plain if mark.axis == "x"]]
        ys: list[ArrayLike] = [[mark.value for mark in plain if mark.axis == "y"]]
        has_floor = False
        for shape in shapes:
            xs += [shape.x + shape.shift + side * shape.width / 2 for side in (-1, 1)]
            ys += [] if shape.series.is_theory else [shape.y, shape.low, shape.high]
            if shape.series.style == "bars" and not shape.has_ends.any():
                ys.append(0)
                has_floor = True
        for axis, values, given in (("x", xs, chart.x_axis), ("y", ys, chart.y_axis)):
            theory = [mark.value for mark in self._marks if mark.is_theory and mark.axis == axis]
            theory += [y for one in shapes if one.series.is_theory and axis == "y" for y in one.y]
            if theory:
                ends = [end for end in (given.low, given.high) if end is not None]
                values.append(within_reach(theory, *values, given.includes, ends))
        y = Scale.of(chart.y_label, chart.y_axis, ys, 0.05, has_floor)
        if chart.categories:
            return Scale.named(chart.x_label, chart.x_axis, chart.categories), y
        x_axis = chart.x_axis
        if shapes and not any((shape.x % 1 > 0).any() for shape in shapes):
            x_axis = replace(x_axis, is_whole=True)
        return Scale.of(chart.x_label, x_axis, xs, 0.03), y

    def _is_upright(self, mark: Mark) -> bool:
        return (mark.axis == "x") != self.chart.is_horizontal

    def _plain_marks(self) -> list[Mark]:
        return [mark for mark in self._marks if mark.style == "plain"]

    def _find_side_labels(self) -> list[tuple[float, str, str]]:
        """The height, text and colour of what is written in the right margin."""
        style = self.style
        found = [(m.value, m.label, style.muted) for m in self._marks if m.style == "limit"]
        for shape in self.shapes if self.chart.is_horizontal else ():
            pairs = zip(shape.x.tolist(), shape.series.texts, strict=False)
            found += [(x, text, style.text) for x, text in pairs if not math.isnan(x)]
        return [(at, style.elided(text, self._box.width / 3), ink) for at, text, ink in found]

    # The series

    def _along(self, shape: Shape) -> Floats:
        """Where each x is, in pixels along its own axis."""
        return self.points(shape.x, 0)[:, int(self.chart.is_horizontal)]

    def bar_boxes(self, shape: Shape, places: ArrayLike) -> Floats:
        """A row of left, top, right and bottom for each of these bars."""
        places = np.asarray(places)
        x, (low, high) = shape.x[places] + shape.shift, shape.bar_ends()
        one = self.points(x - shape.width / 2, low[places])
        other = self.points(x + shape.width / 2, high[places])
        return np.hstack((np.minimum(one, other), np.maximum(one, other)))

    def _draw_bars(self, surface: Surface, shape: Shape, look: Look) -> None:
        boxes = self.bar_boxes(shape, thin_line(self._along(shape), *shape.bar_ends()))
        # Their sides lie on whole pixels, and wide bars have one pixel between them.
        side, area = int(self.chart.is_horizontal), np.reshape(self.axes.area, (2, 2))
        start, end = boxes[:, side].round(), boxes[:, side + 2].round()
        boxes[:, side], boxes[:, side + 2] = start, np.maximum(end - (end - start > 3), start + 1)
        boxes = boxes.clip(np.tile(area[0], 2), np.tile(area[1], 2))
        shown = [Box(*box) for box in boxes.tolist() if box[0] < box[2] and box[1] < box[3]]
        surface.boxes(shown, look.colour, look.opacity, look.is_hollow)

    def _draw_points(self, surface: Surface, shape: Shape, look: Look) -> None:
        x, ended = shape.x + shape.shift, np.flatnonzero(shape.has_ends)
        area = self.axes.area
        lows, highs = (
            self.points(x[ended], ends[ended]).clip(area[:2], area[2:])
            for ends in (shape.low, shape.high)
        )
        are_few = len(ended) <= 40
        cap = np.outer((-4, 4), (0, 1) if self.chart.is_horizontal else (1, 0))
        for low, high in zip(lows, highs, strict=True):
            for line in (np.array((low, high)), *((low + cap, high + cap) if are_few else ())):
                surface.line(line, look.colour, 1.6 * self.style.zoom if are_few else 1)
        dots = thin_points(self.points(x, shape.y), area)
        surface.dots(dots, look.symbol, look.size, look.colour, look.opacity)

    def _draw_line(self, surface: Surface, shape: Shape, look: Look) -> None:
        area, along, style = self.axes.area, self._along(shape), shape.series.style

        def corners(y: Floats, kept: ArrayLike) -> Floats:
            x, y = shape.x[np.asarray(kept)], y[np.asarray(kept)]
            if style == "steps":
                x, y = x.repeat(2)[1:], y.repeat(2)[:-1]
            return self.points(x, y)

        if shape.series.low:
            kept = thin_line(along, shape.low, shape.high)
            for run in unbroken(np.hstack((corners(shape.low, kept), corners(shape.high, kept)))):
                outline = np.vstack((run[:, :2], run[::-1, 2:])).clip(area[:2], area[2:])
                surface.polygon(outline, look.colour, 0.2)
        line = corners(shape.y, thin_line(along, shape.y))
        pieces = [piece for run in unbroken(line) for piece in clipped(run, area.grown(1))]
        travel = sum(np.abs(np.diff(piece[:, 1])).sum() for piece in pieces)
        is_dense = len(line) > 100 and travel * len(self.shapes) > _DENSE * area.width
        width = min(look.size, self.style.zoom) if is_dense else look.size
        for piece in pieces:
            surface.line(piece, look.colour, width, look.dashes)
        if style not in ("faint", "curve"):
            self._draw_symbols(surface, shape, look, line)

    def _draw_symbols(self, surface: Surface, shape: Shape, look: Look, line: Floats) -> None:
        area, size = self.axes.area, 6.5 * self.style.zoom
        if shape.series.style == "line" and len(shape.x) <= MOST_DOTS:
            surface.dots(thin_points(line, area), look.symbol, size, look.colour)
            return
        # A value between two gaps has no line to show it.
        is_known = np.concatenate(([False], ~np.isnan(shape.x + shape.y), [False]))
        if (is_alone := is_known[1:-1] & ~is_known[:-2] & ~is_known[2:]).any():
            dots = thin_points(self.points(shape.x[is_alone], shape.y[is_alone]), area)
            surface.dots(dots, look.symbol or "circle", 4, look.colour)
        if look.symbol and len(line):
            # A few, evenly along x if the line never turns back, tell it from the other lines.
            along = line[:, int(self.chart.is_horizontal)]
            along = along if (np.diff(along) >= 0).all() else np.arange(float(len(line)))
            shares = (np.arange(_SYMBOLS_ALONG) + look.phase) / _SYMBOLS_ALONG
            places = along[0] + shares * (along[-1] - along[0])
            dots = np.column_stack([np.interp(places, along, values) for values in line.T])
            self._draw_outlined(surface, thin_points(dots, area), look)

    def _draw_outlined(self, surface: Surface, dots: Floats, look: Look) -> None:
        size = 8.5 * self.style.zoom
        surface.dots(dots, look.symbol, size + 2.5, self.style.paper)
        surface.dots(dots, look.symbol, size, look.colour)

    # The marks and labels

    def _mark_ends(self, mark: Mark) -> Floats:
        area, is_upright = self.axes.area, self._is_upright(mark)
        if mark.series is not None and self.looks[mark.series].kind == "bars":
            shape = self.shapes[mark.series]
            return self.points(shape.x[0] + shape.width * np.array([-0.72, 0.72]), mark.value)
        x, y = self.axes.points(mark.value, mark.value)[0] // 1 + 0.5
        if is_upright:
            return np.array([(x, area.top), (x, area.bottom)])
        return np.array([(area.left, y), (area.right, y)])

    def _draw_mark(self, surface: Surface, mark: Mark) -> None:
        look = mark_look(mark, self.style, None if mark.series is None else self.looks[mark.series])
        for ends in clipped(self._mark_ends(mark), self.axes.area.grown(2)):
            surface.line(ends, look.colour, look.size, look.dashes)
            if look.symbol:
                self._draw_outlined(surface, ends[1:] - (5, 0), look)

    def edge_notes(self) -> list[EdgeNote]:
        """The values from theory that lie outside the area."""
        area, series, notes = self.axes.area, self.chart.series, []
        for mark in (mark for mark in self._marks if mark.is_theory):
            words = mark.label.removesuffix(format_number(mark.value))
            look = mark_look(mark, self.style)
            if mark.series is not None and len(series) > 1:
                words = series[mark.series].label
                look = replace(look, colour=self.looks[mark.series].colour)
            notes.append(edge_note(words, mark.value, self._mark_ends(mark)[0], area, look))
        for shape, look in zip(self.shapes, self.looks, strict=True):
            if shape.series.is_theory:
                points = zip(shape.y.tolist(), self.points(shape.x, shape.y), strict=True)
                notes += [edge_note("", y, at, area, look) for y, at in points]
        return [note for note in notes if note]

    def _draw_labels(self, surface: Surface) -> None:
        style, area, line = self.style, self.axes.area, self.style.line_height
        floor = -math.inf
        heights = self.axes.points(0, [at for at, _, _ in self._side_labels])[:, 1].tolist()
        for y, (_, text, colour) in sorted(zip(heights, self._side_labels, strict=True)):
            floor = y if self.chart.is_horizontal else max(y, floor + style.size)
            surface.text((area.right + 6, floor), text, colour, "start")
        taken: list[Box] = []
        for mark in self._plain_marks():
            text = style.elided(mark.label, 0.6 * self._box.width)
            (x, top), (right, y) = self._mark_ends(mark).tolist()
            width = style.measure(text) + 4
            centre = right - width / 2, y + (-0.6 if y - line > area.top else 0.6) * line
            if self._is_upright(mark):
                x = min(max(x, area.left + width / 2), self._box.right - width / 2)
                centre = x, top - line / 2 - 1
            box = Box.centred(centre, width, line)
            while any(box.meets(other) for other in taken):
                box = box.moved((0, 1.2 * line))
            if text:
                taken.append(box)
                self._write_on_paper(surface, box, text)
        for shape in () if self.chart.is_horizontal else self.shapes:
            texts = shape.series.texts[: len(shape.x)]
            bars = self.bar_boxes(shape, np.arange(len(texts))).tolist() if texts else []
            for text, bar in zip(texts, map(Box._make, bars), strict=True):
                if 0 < (width := style.measure(text)) < bar.width and math.isfinite(bar.top):
                    centre = bar.centre[0], bar.top - line / 2 - 1
                    self._write_on_paper(surface, Box.centred(centre, width, line), text)

    def _write_on_paper(self, surface: Surface, box: Box, text: str) -> None:
        surface.boxes([box], self.style.paper, 0.65)
        surface.text(box.centre, text, self.style.text, "middle")


def _layer(drawn: tuple[Shape, Look]) -> tuple[int, float]:
    """Heavier series lie above lighter, and a lone point, such as a path's latest, above all."""
    series, look = drawn[0].series, drawn[1]
    is_lone = look.kind == "points" and len(series.x) == 1
    return 5 if is_lone else _LAYERS.get(series.style, 4), series.weight
