"""The colour, symbol and dashes of each series and mark. Colour is never the only difference."""

from dataclasses import dataclass

from queuewright.charts.description import Chart, Mark, Series
from queuewright.charts.surface import SYMBOLS, Dashes, Style, Surface, blend
from queuewright.geometry import Box

MOST_DOTS = 25  # on a line
_LINES = ("line", "path", "steps")
_DASHES: tuple[Dashes, ...] = ((), (7, 3), (2, 2), (7, 2, 2, 2), (12, 3), (2, 5))
_MARKS: dict[str, tuple[float, Dashes]] = {
    "plain": (1, (4, 3)),
    "limit": (1, (1, 2)),
    "exact": (2, (6, 3)),
    "approximate": (2, (2, 3)),
}


@dataclass(frozen=True)
class Look:
    """`kind` is "line", "points" or "bars". `size` is the width of the line or of the points."""

    kind: str
    colour: str
    size: float = 0
    symbol: str = ""
    dashes: Dashes = ()
    opacity: float = 1
    is_hollow: bool = False
    phase: float = 0  # from 0 to 1, so that the symbols of different lines do not coincide

    def draw_sample(self, surface: Surface, box: Box) -> None:
        """As in a legend."""
        (x, y), side = box.centre, 0.6 * box.height
        if self.kind == "bars":
            square = Box.centred((x, y), side, side)
            surface.boxes([square], self.colour, self.opacity, self.is_hollow)
        if self.kind == "line":
            surface.line([(box.left, y), (box.right, y)], self.colour, self.size, self.dashes)
        if self.symbol:
            surface.dots([(x, y)], self.symbol, side, self.colour)


def curve_look(colour: int, style: Style, weight: float = 1) -> Look:
    """Each of the theme's colours has its own dashes."""
    lap, place = divmod(colour, len(style.series))
    shade, share = ((style.text, 0), (style.text, 0.42), (style.paper, 0.42))[lap % 3]
    ink, dashes = blend(style.series[place], shade, share), _DASHES[colour % len(_DASHES)]
    return Look("line", ink, 2 * weight * style.zoom, dashes=dashes)


def looks_of(chart: Chart, style: Style) -> list[Look]:
    names = [series.label or place for place, series in enumerate(chart.series)]
    pairs = list(zip(chart.series, names, strict=True))

    def among(*styles: str) -> list[str | int]:
        return list(dict.fromkeys(name for series, name in pairs if series.style in styles))

    strong, bars = among(*_LINES, "curve", "points", "bars"), among("bars")
    lines = [name for name in among(*_LINES) if isinstance(name, str)]
    crowd = sum(len(series.x) for series in chart.series if series.style == "points")

    def look(series: Series, name: str | int) -> Look:
        if series.style == "track":
            return Look("bars", blend(style.paper, style.border, 0.35))
        if name not in strong or series.style == "faint":
            return Look("line", blend(style.paper, style.muted, 0.42), 1)
        turn, weight = strong.index(name), series.weight * style.zoom
        symbol = list(SYMBOLS)[turn % len(SYMBOLS) if series.label else 0]
        chosen = turn if series.colour is None else series.colour
        if isinstance(chosen, int):
            curve = curve_look(chosen, style, series.weight)
        else:
            ink = style.text if chosen == "text" else style.muted
            curve = Look("line", ink, 2 * weight, dashes=_MARKS["plain"][1])
        if series.style == "curve":
            return curve
        if series.style == "bars":
            is_hollow = series.colour is None and bars.index(name) % 2 == 1
            opacity = 0.16 if is_hollow else 0.92 * min(series.weight, 1)
            return Look("bars", curve.colour, opacity=opacity, is_hollow=is_hollow)
        if series.style == "points":
            size = 8 if len(series.x) == 1 else min(max(26 / (crowd + 1) ** 0.28, 2.6), 8)
            opacity = 1 if len(series.x) <= 40 else 0.8
            return Look("points", curve.colour, size * weight, symbol, opacity=opacity)
        rank, rivals = (lines.index(name), len(lines)) if name in lines else (0, 1)
        has_symbols = rivals > 1 or (series.style == "line" and len(series.x) <= MOST_DOTS)
        dashes = _DASHES[rank % len(_DASHES)] if style.is_printed else ()
        phase = (rank + 0.5) / rivals
        return Look("line", curve.colour, curve.size, symbol * has_symbols, dashes, phase=phase)

    return [look(*pair) for pair in pairs]


def mark_look(mark: Mark, style: Style, owner: Look | None = None) -> Look:
    """`owner` is the look of the series that it belongs to."""
    width, dashes = _MARKS.get(mark.style, _MARKS["plain"])
    colour = style.muted if mark.style == "plain" else style.text
    if owner and owner.kind == "line":
        # Darker or lighter than its series, so that it can be seen against it.
        return Look("line", blend(owner.colour, colour, 0.55), width, owner.symbol, dashes)
    return Look("line", colour, width * style.zoom, dashes=dashes)
