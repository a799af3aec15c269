"""Drawing in the small part of SVG that both browsers and Qt's renderer understand."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

import numpy as np

from queuewright.charts import surface
from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.layout import lay_out, natural_height
from queuewright.charts.surface import SYMBOLS, Dashes, Points, Style
from queuewright.geometry import Box, Point

INK, MUTED, RULE, GRID, PAPER = "#1c2430", "#5d6877", "#cfd5dd", "#e9ecf0", "#ffffff"
ACCENT, PALE, WARNING, PALE_WARNING = "#0a65c2", "#eaf3fd", "#935700", "#fdf4e3"
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#7a7a7a")
WIDTH = 720  # of a chart, and of the text on a printed page
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Drawing:
    """`markup` is safe to put into a page: all text in it has been escaped."""

    title: str
    markup: str
    width: float
    height: float


def writable(text: str) -> str:
    """Without the characters that XML cannot hold."""
    return _UNWRITABLE.sub("\ufffd", text)


def text_width(text: str, size: float = 12) -> float:
    """An estimate, a little generous, since the reader's font is unknown."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW%@":
        return 1.0
    return 0.33 if letter in " .,:;'iljtfr()" else 0.72 if letter.isupper() else 0.61


def elided(text: str, room: float, size: float = 12) -> str:
    return surface.elided(text, room, lambda part: text_width(part, size))


def _attributes(given: dict[str, object]) -> str:
    values = {n: f"{v:.2f}" if isinstance(v, float) else str(v) for n, v in given.items()}
    return "".join(f' {n.replace("_", "-")}="{escape(writable(v))}"' for n, v in values.items())


class Sheet:
    """Collects shapes. An underscore in an attribute's name stands for a hyphen."""

    def __init__(self) -> None:
        self._shapes: list[str] = []

    def add(self, tag: str, markup: str = "", **given: object) -> None:
        """`markup` is not escaped, and so must never come from a user."""
        self._shapes.append(f"<{tag}{_attributes(given)}>{markup}</{tag}>")

    def text(
        self, at: Point, text: str, anchor: str = "middle", size: float = 12, **given: object
    ) -> None:
        """`at` is level with the middle of the letters."""
        place = {
            "x": at[0],
            "y": at[1] + 0.35 * size,
            "text_anchor": anchor,
            "font_size": round(size),
        }
        self.add("text", escape(writable(text)), **{"fill": INK, **place, **given})

    def line(self, points: Points, colour: str, width: float = 1, **given: object) -> None:
        style = {"fill": "none", "stroke": colour, "stroke_width": width, **given}
        self.add("polyline", "", points=_listed(points), stroke_linejoin="round", **style)

    def polygon(self, points: Points, fill: str, **given: object) -> None:
        self.add("polygon", "", points=_listed(points), fill=fill, **given)

    def rect(self, box: Box, fill: str, **given: object) -> None:
        size = {"width": box.width, "height": box.height}
        self.add("rect", "", x=box.left, y=box.top, **size, fill=fill, **given)

    def finish(self, title: str, box: Box) -> Drawing:
        width, height = box.width, box.height
        root = {
            "xmlns": "http://www.w3.org/2000/svg",
            "viewBox": f"{box.left:.1f} {box.top:.1f} {width:.1f} {height:.1f}",
            "width": width,
            "height": height,
            "font_family": "sans-serif",
            "role": "img",
            "aria_label": title,
        }
        markup = f"<svg{_attributes(root)}>{''.join(self._shapes)}</svg>"
        return Drawing(title, markup, width, height)


def _listed(points: Points) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


class SvgSurface:
    """The renderer of charts as SVG. `size` is that of the type."""

    def __init__(self, size: float) -> None:
        self.sheet, self._size = Sheet(), size

    def line(self, points: Points, colour: str, width: float = 1, dashes: Dashes = ()) -> None:
        pattern = " ".join(map(str, dashes)) or "none"
        self.sheet.line(points, colour, width, stroke_dasharray=pattern)

    def polygon(self, points: Points, colour: str, opacity: float) -> None:
        self.sheet.polygon(points, colour, fill_opacity=opacity)

    def boxes(
        self, boxes: Iterable[Box], colour: str, opacity: float = 1, has_edge: bool = False
    ) -> None:
        for box in boxes:
            self.sheet.rect(
                box, colour, fill_opacity=opacity, stroke=colour if has_edge else "none"
            )

    def dots(
        self, points: Points, symbol: str, size: float, colour: str, opacity: float = 1
    ) -> None:
        corners = size * np.array(SYMBOLS[symbol])
        for x, y in points:
            if len(corners):
                self.polygon(corners + np.array((x, y)), colour, opacity)
            else:
                self.sheet.add("circle", cx=x, cy=y, r=size / 2, fill=colour, fill_opacity=opacity)

    def text(
        self, at: Point, text: str, colour: str, anchor: str, scale: float = 1, style: str = ""
    ) -> None:
        more = {"font_weight": "bold"} if style == "bold" else {}
        if style == "upright":
            at, more = (0, 0), {"transform": f"translate({at[0]:.1f} {at[1]:.1f}) rotate(-90)"}
        self.sheet.text(at, text, anchor, int(self._size * scale), fill=colour, **more)


PRINTED = Style(INK, MUTED, RULE, GRID, PAPER, SERIES, 12, text_width, is_printed=True)


def draw(chart: Chart | HeatMap) -> Drawing:
    """As in a report: as wide as the page, on white, and without its title."""
    box, page = Box(0, 0, WIDTH, natural_height(chart, 310)), SvgSurface(PRINTED.size)
    lay_out(chart, PRINTED, box.grown(-2)).draw(page)
    return page.sheet.finish(chart.title, box)
