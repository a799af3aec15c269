"""A heat map laid out in a box, with its values written in, and a key."""

import math

import numpy as np

from queuewright.charts.axes import Axes, Scale
from queuewright.charts.description import Axis, HeatMap
from queuewright.charts.shapes import floats
from queuewright.charts.surface import Style, Surface, blend
from queuewright.formatting import format_number
from queuewright.geometry import Box

# Viridis, whose lightness rises steadily, so that it reads with any colour vision.
_SHADES = (
    *("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c"),
    *("#28ae80", "#5ec962", "#addc30", "#fde725"),
)
_KEY_STEPS = 55


def _shade(share: float) -> str:
    index = min(int(place := share * (len(_SHADES) - 1)), len(_SHADES) - 2)
    return blend(_SHADES[index], _SHADES[index + 1], place - index)


class HeatPlot:
    def __init__(self, chart: HeatMap, style: Style, box: Box) -> None:
        self.chart, self.style, self._box = chart, style, box
        self.z = np.full((len(chart.y), len(chart.x)), np.nan)
        for row, values in zip(self.z, chart.z, strict=False):
            row[:] = floats(values, len(row))
        across = Scale.named(chart.x_label, Axis(), [format_number(x) for x in chart.x])
        up = Scale.named(chart.y_label, Axis(), [format_number(y) for y in chart.y])
        self.axes = Axes(style, box._replace(top=box.top + style.line_height + 8), across, up)

    def cell(self, i: int, j: int) -> Box:
        area, (rows, columns) = self.axes.area, self.z.shape
        left, right = (round(area.left + area.width * n / columns) for n in (i, i + 1))
        top, bottom = (round(area.bottom - area.height * n / rows) for n in (j + 1, j))
        return Box(left, top, right, bottom)

    def draw(self, surface: Surface) -> None:
        style, known = self.style, self.z[~np.isnan(self.z)]
        self.axes.draw(surface)
        if not len(known):
            return
        low, high = float(known.min()), float(known.max())
        self._draw_key(surface, low, high)
        first, scale = self.cell(0, 0), 0.0
        if first.height > style.size and first.width > 2 * style.size:
            widest = max(style.measure(format_number(z)) for z in known.tolist())
            scale = min(1, (first.width - 5) / widest)
        gap = int(min(first.width, first.height) > 12)
        for (j, i), z in np.ndenumerate(self.z):
            box, fill, ink = self.cell(i, j), style.grid, style.muted
            if not math.isnan(z):
                share = (z - low) / (high - low) if high > low else 0.5
                fill, ink = _shade(share), "#ffffff" if share < 0.47 else "#000000"
            surface.boxes([box._replace(top=box.top + gap, right=box.right - gap)], fill)
            if scale >= 0.8:
                surface.text(box.centre, format_number(float(z)), ink, "middle", scale)

    def _draw_key(self, surface: Surface, low: float, high: float) -> None:
        style, box = self.style, self._box
        least, most, y = format_number(low), format_number(high), box.top + style.line_height / 2
        right = round(self.axes.area.right - style.measure(most) - 5)
        left, half = right - 2 * _KEY_STEPS, 0.4 * style.size
        for step in range(_KEY_STEPS):
            strip = Box(left + 2 * step, y - half, right, y + half)
            surface.boxes([strip], _shade(step / (_KEY_STEPS - 1)))
        label = style.elided(self.chart.z_label, left - box.left - style.measure(least) - 16)
        surface.text((box.left, y), label, style.muted, "start")
        surface.text((left - 5, y), least, style.muted, "end")
        surface.text((right + 5, y), most, style.muted, "start")
