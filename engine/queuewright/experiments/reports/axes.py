"""Scales with round ticks, and the frame of a chart."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from queuewright.experiments.reports.svg import GRID, MUTED, RULE, Sheet, elided, text_width
from queuewright.geometry import Box

_LARGEST = 1e300  # so that the distance between two values is finite


def is_drawable(value: float | None) -> bool:
    return value is not None and abs(value) < _LARGEST


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]
    is_named: bool = False

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)

    @property
    def widest(self) -> float:
        return min(230, max((text_width(text) for _, text in self.ticks), default=0))


def named_axis(label: str, names: Sequence[str]) -> Axis:
    return Axis(label, -0.5, max(1, len(names)) - 0.5, list(enumerate(names)), True)


def number_axis(label: str, values: Iterable[float | None], are_whole: bool = False) -> Axis:
    found = [value for value in values if value is not None and is_drawable(value)] or [0, 1]
    low, high = min(found), max(found)
    if high - low <= max(1e-9 * abs(high), 1 / _LARGEST):
        half = max(abs(high) / 10, 1 if are_whole or abs(high) < 1e-290 else 0)
        low, high = low - half, high + half
    margin = (high - low) * 0.04
    low, high = low - margin, high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / 8))
    step = next(power * m for m in (1, 2, 5, 10, 20) if (high - low) / (power * m) <= 8)
    step = max(step, 1) if are_whole else step
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    form = f",.{decimals}f" if decimals < 7 and max(-low, high) < 1e12 else ".10g"
    places = [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return Axis(label, low, high, [(place, format(place, form)) for place in places])


class Frame:
    """Draws two axes inside `outer`, and maps values to the area that is left."""

    def __init__(self, sheet: Sheet, outer: Box, across: Axis, up: Axis, is_flipped: bool) -> None:
        """If `is_flipped`, the upright axis runs downwards."""
        self._across, self._up, self._is_flipped = across, up, is_flipped
        left = outer.left + up.widest + (36 if up.label else 12)
        bottom = outer.bottom - (46 if across.label else 26)
        self.area = area = Box(left, outer.top, outer.right, bottom)
        pitch = (area.right - left) / max(1, len(across.ticks))
        stride = math.ceil(min(across.widest + 8, 60) / pitch)
        for value, text in across.ticks[::stride]:
            x = self.x(value)
            if not across.is_named:
                sheet.line([(x, area.top), (x, bottom)], GRID)
            sheet.text((x, bottom + 13), elided(text, pitch * stride - 4), fill=MUTED)
        for value, text in up.ticks[:: math.ceil(15 * len(up.ticks) / (bottom - area.top)) or 1]:
            y = self.y(value)
            if not up.is_named:
                sheet.line([(left, y), (area.right, y)], GRID)
            sheet.text((left - 7, y), elided(text, 230), "end", fill=MUTED)
        sheet.line([(left, area.top), (left, bottom), (area.right, bottom)], RULE)
        sheet.text((area.centre[0], bottom + 35), elided(across.label, area.right - left))
        upright_text(sheet, outer.left + 9, area, up.label)

    def x(self, value: float) -> float:
        return self.area.left + self._across.share(value) * (self.area.right - self.area.left)

    def y(self, value: float) -> float:
        share = self._up.share(value) if self._is_flipped else 1 - self._up.share(value)
        return self.area.top + share * (self.area.bottom - self.area.top)


def upright_text(sheet: Sheet, x: float, area: Box, text: str) -> None:
    turn = f"translate({x:.1f} {area.centre[1]:.1f}) rotate(-90)"
    sheet.text((0, 0), elided(text, area.bottom - area.top + 20), transform=turn)
