"""The legend of a chart: its series, its caption and its values from theory, in a few rows."""

import textwrap
from typing import NamedTuple

from queuewright.charts.description import Chart
from queuewright.charts.looks import Look, mark_look
from queuewright.charts.surface import Style, Surface
from queuewright.geometry import Box

_LEAST_IN_ROW = 4  # series that are squeezed into each row before any is left out
_SMALLEST = 0.8  # of the type's size


class Entry(NamedTuple):
    text: str
    look: Look | None = None


def entries_of(chart: Chart, looks: list[Look], style: Style) -> list[Entry]:
    named: dict[str, Look] = {}
    # A lone series needs no entry if the axis names it.
    if len(chart.series) > 1 or not chart.y_label:
        for series, look in zip(chart.series, looks, strict=True):
            named.setdefault(series.label, look)
    theory = {mark.label: mark_look(mark, style) for mark in chart.marks if mark.is_theory}
    found = [*named.items(), (chart.caption, None), *theory.items()]
    return [Entry(text, look) for text, look in found if text]


class Legend:
    """Wraps its entries into at most `most_rows`, in smaller type if it must."""

    def __init__(self, entries: list[Entry], style: Style, width: float, most_rows: int) -> None:
        self._style, self._gap = style, 0.9 * style.size
        self.entries: list[Entry] = []
        room, kept = max(width, style.size), _LEAST_IN_ROW * most_rows
        for text, look in entries:
            if look is None and most_rows > 1 and style.measure(text) > room:
                self.entries += map(Entry, textwrap.wrap(text, int(0.6 * len(text)) + 1))
            else:
                self.entries.append(Entry(style.elided(text, 22 * style.size), look))
        if len(self._wrapped(room)) > most_rows and len(self.entries) > kept + 1:
            self.entries[kept:] = [Entry(f"+{len(self.entries) - kept} more")]
        while len(rows := self._wrapped(room)) > most_rows:
            room *= 1.1
        self.rows = rows
        self.height = len(rows) * style.line_height
        self.is_cut_short = any(self._row_width(row) * _SMALLEST > width for row in rows)

    def draw(self, surface: Surface, box: Box, is_flush_right: bool = False) -> None:
        style, line = self._style, self._style.line_height
        for number, row in enumerate(self.rows):
            y = box.centre[1] + (number + 0.5) * line - self.height / 2
            whole = self._row_width(row)
            squeeze = min(1, box.width / max(whole, 1))
            scale = max(squeeze, _SMALLEST)
            x = box.right - whole * squeeze if is_flush_right else box.left
            for entry in row:
                sample = self._sample_width(entry) * squeeze
                if entry.look:
                    place = Box(x, y - line / 2, x + sample - 4 * squeeze, y + line / 2)
                    entry.look.draw_sample(surface, place)
                text = style.elided(entry.text, style.measure(entry.text) * squeeze / scale + 1)
                surface.text((x + sample, y), text, style.muted, "start", scale)
                x += self._width(entry) * squeeze

    def _sample_width(self, entry: Entry) -> float:
        if entry.look is None:
            return 0
        return self._style.size * (1.4 if entry.look.kind == "line" else 0.9) + 4

    def _width(self, entry: Entry) -> float:
        return self._sample_width(entry) + self._style.measure(entry.text) + self._gap

    def _row_width(self, row: list[Entry]) -> float:
        return sum(map(self._width, row)) - self._gap

    def _wrapped(self, room: float) -> list[list[Entry]]:
        rows: list[list[Entry]] = []
        for entry in self.entries:
            if not rows or self._row_width([*rows[-1], entry]) > room:
                rows.append([])
            rows[-1].append(entry)
        return rows
