"""What a chart needs of a renderer: its colours and type, and five kinds of shape to draw."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from queuewright.geometry import Box, Point
from queuewright.kernel.vectors import Floats

Points = Floats | Sequence[Point]  # an array has a row for each
Dashes = tuple[float, ...]  # the lengths of strokes and gaps

# The corners of each symbol, for a size of 1. A circle has none.
SYMBOLS: dict[str, tuple[Point, ...]] = {
    "circle": (),
    "square": ((-0.45, -0.45), (0.45, -0.45), (0.45, 0.45), (-0.45, 0.45)),
    "triangle": ((0, -0.65), (0.6, 0.45), (-0.6, 0.45)),
    "diamond": ((0, -0.65), (0.55, 0), (0, 0.65), (-0.55, 0)),
    "wedge": ((0, 0.65), (0.6, -0.45), (-0.6, -0.45)),
    "hourglass": ((-0.5, -0.55), (0.5, -0.55), (-0.5, 0.55), (0.5, 0.55)),
    "bow": ((-0.55, -0.5), (-0.55, 0.5), (0.55, -0.5), (0.55, 0.5)),
}


class Surface(Protocol):
    """Colours are "#rrggbb". Lengths are pixels, and y runs down."""

    def line(self, points: Points, colour: str, width: float = 1, dashes: Dashes = ()) -> None: ...

    def polygon(self, points: Points, colour: str, opacity: float) -> None: ...

    def boxes(
        self, boxes: Iterable[Box], colour: str, opacity: float = 1, has_edge: bool = False
    ) -> None: ...

    def dots(
        self, points: Points, symbol: str, size: float, colour: str, opacity: float = 1
    ) -> None: ...

    def text(
        self, at: Point, text: str, colour: str, anchor: str, scale: float = 1, style: str = ""
    ) -> None:
        """`at` is level with the middle of the letters, at their "start", "middle" or "end".

        `scale` multiplies the size of the type. `style` is "bold", or "upright" to read upwards.
        """


@dataclass(frozen=True)
class Style:
    """`size` is that of the type, in pixels, and `measure` gives the width of a text in it."""

    text: str
    muted: str
    border: str
    grid: str
    paper: str
    series: tuple[str, ...]
    size: float
    measure: Callable[[str], float]
    is_printed: bool = False  # perhaps in grey, so that each line needs dashes of its own

    @property
    def line_height(self) -> int:
        return round(1.25 * self.size)

    @property
    def zoom(self) -> float:
        """Lines and dots grow with large type."""
        return 1 if self.size < 14 else min(self.size / 12, 1.5)

    def elided(self, text: str, room: float, keeps_end: bool = False) -> str:
        return elided(" ".join(text.split()), room, self.measure, keeps_end)


def elided(text: str, room: float, measure: Callable[[str], float], keeps_end: bool = False) -> str:
    """The text, with an ellipsis in place of what does not fit."""
    if len(text) <= room and measure(text) <= room:
        return text
    for count in range(min(len(text) - 1, int(room / 3)), 0, -1):
        end = count // 2 if keeps_end else 0
        short = f"{text[: count - end].rstrip()}…{text[len(text) - end :]}"
        if measure(short) <= room:
            return short
    return text and "…"


def blend(colour: str, other: str, share: float) -> str:
    """`colour` with this share of `other`."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in pairs).hex()
