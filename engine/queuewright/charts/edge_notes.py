"""Values that lie beyond a chart's range: each is written at the edge, with an arrow outwards."""

from collections.abc import Iterable
from typing import NamedTuple

from queuewright.charts.looks import Look
from queuewright.charts.surface import Style, Surface
from queuewright.formatting import format_number
from queuewright.geometry import Box, Point

_SLACK = 2  # pixels, within which a line on the edge is still drawn


class EdgeNote(NamedTuple):
    text: str
    at: Point  # on the edge
    heading: Point
    look: Look

    @property
    def is_above(self) -> bool:
        """Whether it is written above the area, where it hides nothing."""
        return self.heading[1] <= 0


def edge_note(
    words: str, value: float, place: Iterable[float], area: Box, look: Look
) -> EdgeNote | None:
    """None unless the value's `place` is outside the area."""
    (x, y), near = map(float, place), area.grown(_SLACK)
    heading = (x > near.right) - (x < near.left), (y > near.bottom) - (y < near.top)
    if heading == (0, 0):
        return None
    at = min(max(x, area.left), area.right), min(max(y, area.top), area.bottom)
    figure = format_number(float(f"{value:.3g}") if 1 <= abs(value) < 100 else value)
    return EdgeNote(f"{words.strip()} {figure}".strip(), at, heading, look)


def draw_edge_notes(surface: Surface, notes: list[EdgeNote], area: Box, style: Style) -> None:
    """One that would cover another moves along, and then inwards, while there is room."""
    line, half = style.line_height, 0.42 * style.size
    taken: list[Box] = []
    for note in sorted(notes, key=lambda note: -abs(note.at[0] - area.centre[0])):
        text, (x, _), (dx, dy), look = note
        sign = 0.9 * line + (1.2 * line if look.dashes else 0)
        text = style.elided(text, area.width - sign - 4, keeps_end=True)
        width = style.measure(text) + sign + 3
        left = max(area.left + 1, min(x - width / 2, area.right - width))
        top = (area.top - 1 if note.is_above else area.bottom) - line
        box = Box(left, top, left + width, top + line)
        while other := next((other for other in taken if box.meets(other)), None):
            beside = other.right + 6 if x < area.centre[0] else other.left - 6 - width
            if area.left <= beside <= area.right - width:
                box = box.moved((beside - box.left, 0))
            else:
                box = box.moved((left - box.left, line if note.is_above else -line))
        if abs(box.top - top) > area.height / 2:
            continue
        taken.append(box)
        surface.boxes([box], style.paper, 0.8)
        x, y = box.left + 0.45 * line, box.centre[1]
        tip = x + half * dx, y + half * dy
        barbs = [(x + 0.75 * half * dy * side, y + 0.75 * half * dx * side) for side in (-1, 1)]
        surface.line([(x - half * dx, y - half * dy), tip], look.colour, 1.8)
        surface.line([barbs[0], tip, barbs[1]], look.colour, 1.8)
        if look.dashes:  # as in the legend, which says what such a line is
            sample = [(box.left + line, y), (box.left + sign - 3, y)]
            surface.line(sample, look.colour, look.size, look.dashes)
        surface.text((box.left + sign, y), text, style.text, "start")
