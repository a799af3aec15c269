"""The two axes of a chart: their ranges, labels and grid, and the area that they leave."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from queuewright.charts.description import Axis
from queuewright.charts.surface import Style, Surface
from queuewright.charts.ticks import Ticks, exact_labels, number_ticks, span_of
from queuewright.charts.time_ticks import time_ticks
from queuewright.geometry import Box, Point
from queuewright.kernel.vectors import Floats

_FAR = 1e9  # pixels
_GAP = 6  # between an axis and its labels


@dataclass(frozen=True)
class Scale:
    """An axis whose range is settled. With `names`, its ticks are those, at 0, 1, 2 and so on."""

    label: str
    low: float
    high: float
    axis: Axis
    names: Sequence[str] = ()

    @classmethod
    def of(
        cls, label: str, axis: Axis, values: list[ArrayLike], margin: float, has_floor: bool = False
    ) -> "Scale":
        """`margin` is a share of the range. With `has_floor`, there is none below 0."""
        ends = [end for end in (axis.low, axis.high) if end is not None]
        least, most = span_of(*values, axis.includes, ends)
        room = (most - least) * margin
        low = 0 if has_floor and least == 0 else least - room
        low = low if axis.low is None else axis.low
        return cls(label, *span_of(low, most + room if axis.high is None else axis.high), axis)

    @classmethod
    def named(cls, label: str, axis: Axis, names: Sequence[str]) -> "Scale":
        ends = span_of(-0.5, max(len(names), 1) - 0.5, axis.includes)
        return cls(label, *ends, axis, names)

    def ticks_across(self, length: float, style: Style) -> Ticks:
        """As many as can stand side by side."""
        if self.names:
            slot, gap = length / (self.high - self.low), 0.8 * style.size
            longest = (8 if self.axis.strides else 5) * style.size
            every = math.ceil((min(max(map(style.measure, self.names)), longest) + gap) / slot)
            every = next((stride for stride in self.axis.strides if stride >= every), every)
            return self._name_ticks(every, slot * every - gap, style)
        if self.axis.ticks:
            return self._given_ticks(length, style)
        most = min(length / (3.2 * style.size), 14)
        while len(ticks := self._number_ticks(most)) > 1 and most > 1:
            pitch = length * (ticks[1][0] - ticks[0][0]) / (self.high - self.low)
            if max(style.measure(text) for _, text in ticks) + 1.5 * style.size <= pitch:
                break
            most *= 0.75
        return ticks

    def ticks_up(self, length: float, longest: float, style: Style) -> Ticks:
        """As many as can be stacked. Names are cut to `longest` pixels."""
        if self.names:
            every = math.ceil(1.1 * style.size * (self.high - self.low) / length)
            return self._name_ticks(every, longest, style)
        return self._number_ticks(min(max(length / (1.8 * style.size), 2), 10))

    def _number_ticks(self, most: float) -> Ticks:
        if self.axis.is_hidden:
            return []
        if calendar := self.axis.calendar:
            return time_ticks(calendar, self.low, self.high, most)
        return number_ticks(self.low, self.high, most, self.axis.is_whole)

    def _given_ticks(self, length: float, style: Style) -> Ticks:
        """Those whose labels would touch the one before are left out."""
        ticks: Ticks = []
        taken = -math.inf
        for value, text in zip(self.axis.ticks, exact_labels(self.axis.ticks), strict=True):
            place = length * (value - self.low) / (self.high - self.low)
            half = style.measure(text) / 2
            if 0 <= place <= length and place - half >= taken:
                ticks.append((value, text))
                taken = place + half + 0.5 * style.size
        return ticks

    def _name_ticks(self, every: int, room: float, style: Style) -> Ticks:
        places = range(0, len(self.names), every)
        return [(at, style.elided(self.names[at], room, keeps_end=True)) for at in places]


class Axes:
    """Lays two scales out in `box`, and maps values to the `area` between them."""

    def __init__(
        self,
        style: Style,
        box: Box,
        across: Scale,
        up: Scale,
        right_margin: float = 0,
        runs_down: bool = False,
        is_square: bool = False,
    ) -> None:
        self._style, self._box = style, box
        self.across, self.up = across, up
        line = style.line_height
        self._numbers_height = 0 if across.axis.is_hidden else line + 4
        top = box.top + (0 if up.axis.is_hidden or up.names else line / 2)
        bottom = box.bottom - self._numbers_height - (line + 3 if across.label else 1)
        height = max(bottom - top, 1)
        self.up_ticks = up.ticks_up(height, max(0.38 * box.width, 6 * style.size), style)
        widest = max((style.measure(text) + _GAP + 1 for _, text in self.up_ticks), default=0)
        self._left_margin = widest + (line + 6 if up.label else 0)
        left = box.left + min(self._left_margin, 0.6 * box.width)
        right = box.right - (right_margin or (0 if across.axis.is_hidden else 0.8 * style.size))
        width = max(right - left, 1)
        if is_square:
            side = min(width, height)
            left, top = left + (width - side) / 2, top + (height - side) / 2
            width = height = side
            self.up_ticks = up.ticks_across(side, style)
        left, top = round(left), round(top)
        self.area = area = Box(left, top, left + round(width), top + round(height))
        start, end = (area.top, area.bottom) if runs_down else (area.bottom, area.top)
        self._mappings = (  # the lowest value, the pixels to a unit, and the lowest value's place
            (across.low, area.width / (across.high - across.low), area.left),
            (up.low, (end - start) / (up.high - up.low), start),
        )
        self.across_ticks = across.ticks_across(width, style)

    def points(self, across: ArrayLike, up: ArrayLike) -> Floats:
        """Where these values are drawn, with a row for each pair."""
        found = np.empty((np.broadcast(across, up).size, 2))
        found[:, 0], found[:, 1] = across, up
        with np.errstate(over="ignore"):
            for values, (low, pixels, start) in zip(found.T, self._mappings, strict=True):
                values[:] = (values - low) * pixels + start
        return found.clip(-_FAR, _FAR)

    def values_at(self, point: Point) -> Point:
        pairs = zip(point, self._mappings, strict=True)
        across, up = (low + (place - start) / pixels for place, (low, pixels, start) in pairs)
        return across, up

    def draw(self, surface: Surface) -> None:
        style, area, line = self._style, self.area, self._style.line_height
        # A thin line is sharp only along the middle of a row of pixels.
        left, bottom = area.left - 0.5, area.bottom + 0.5
        rows = self.points(0, [value for value, _ in self.up_ticks])[:, 1].tolist()
        for y, (_, text) in zip(rows, self.up_ticks, strict=True):
            if not self.up.names:
                surface.line([(left, y // 1 + 0.5), (area.right, y // 1 + 0.5)], style.grid)
            surface.text((area.left - _GAP, y), text, style.muted, "end")
        columns = self.points([value for value, _ in self.across_ticks], 0)[:, 0].tolist()
        for x, (_, text) in zip(columns, self.across_ticks, strict=True):
            if not (self.across.names or self.across.axis.ticks):
                surface.line([(x // 1 + 0.5, area.top), (x // 1 + 0.5, bottom)], style.grid)
            self._write_under(surface, x, bottom + 4 + line / 2, text)
        if not (self.up.axis.is_hidden or (self.up.names and self.across.axis.is_hidden)):
            surface.line([(left, area.top), (left, bottom)], style.border)
        surface.line([(left, bottom), (area.right, bottom)], style.border)
        if label := style.elided(self.across.label, self._box.width):
            y = bottom + self._numbers_height + 2 + line / 2
            self._write_under(surface, area.centre[0], y, label)
        if label := style.elided(self.up.label, area.height + line):
            x = max(self._box.left, area.left - self._left_margin) + line / 2
            surface.text((x, area.centre[1]), label, style.muted, "middle", style="upright")

    def _write_under(self, surface: Surface, x: float, y: float, text: str) -> None:
        """Centred on x, as far as the box allows."""
        half = self._style.measure(text) / 2
        x = min(max(x, self._box.left + half), self._box.right - half)
        surface.text((x, y), text, self._style.muted, "middle")
