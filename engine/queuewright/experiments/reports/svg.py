"""Drawing in the small part of SVG that both browsers and Qt's renderer understand."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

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
    if text_width(text, size) <= room:
        return text
    text = text[: int(room)]
    while text and text_width(f"{text}…", size) > room:
        text = text[:-1]
    return f"{text.rstrip()}…"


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

    def line(self, points: Iterable[Point], colour: str, width: float = 1, **given: object) -> None:
        style = {"fill": "none", "stroke": colour, "stroke_width": width, **given}
        self.add("polyline", "", points=_listed(points), stroke_linejoin="round", **style)

    def polygon(self, points: Iterable[Point], fill: str, **given: object) -> None:
        self.add("polygon", "", points=_listed(points), fill=fill, **given)

    def rect(self, box: Box, fill: str, **given: object) -> None:
        width, height = box.right - box.left, box.bottom - box.top
        self.add("rect", "", x=box.left, y=box.top, width=width, height=height, fill=fill, **given)

    def finish(self, title: str, box: Box) -> Drawing:
        width, height = box.right - box.left, box.bottom - box.top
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


def _listed(points: Iterable[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
