"""Text and tables cut into strips as wide as the page, and strips divided among pages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout

from queuewright.charts import svg
from queuewright.experiments.findings import Table
from queuewright.experiments.reports.tables import numeric_columns, shown

HEIGHT = 1070  # of the text on an A4 page
_PAD = 7  # beside the text of a cell
_SHORT_TABLE = 12  # lines, which are kept on one page


@dataclass(frozen=True)
class Strip:
    height: float
    paint: Callable[[QPainter], None]
    keep_with_next: bool = False  # on the same page
    heading: tuple["Strip", ...] = ()  # repeated above it, if it starts a page
    is_gap: bool = False


@dataclass(frozen=True)
class TextStyle:
    """How text is set. With a `fill`, it stands on a band with a `bar` at its left."""

    size: int
    colour: str = svg.INK
    is_bold: bool = False
    fill: str = ""
    bar: str = ""

    @cached_property
    def font(self) -> QFont:
        font = QFont("sans-serif")
        font.setStyleHint(QFont.StyleHint.SansSerif)
        font.setPixelSize(self.size)
        font.setBold(self.is_bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    @property
    def leading(self) -> float:
        return 1.45 * self.size

    def width(self, text: str) -> float:
        return QFontMetricsF(self.font).horizontalAdvance(text)

    def wrapped(self, text: str, width: float) -> list[str]:
        lines = []
        for part in svg.writable(text).replace("\t", " ").splitlines() or [""]:
            if self.width(part) <= width:
                lines.append(part)
                continue
            layout, units = QTextLayout(part, self.font), part.encode("utf-16-le")  # as Qt counts
            layout.beginLayout()
            while (line := layout.createLine()).isValid():
                line.setLineWidth(width)
                start, end = 2 * line.textStart(), 2 * (line.textStart() + line.textLength())
                lines.append(units[start:end].decode("utf-16-le", "ignore").rstrip())
            layout.endLayout()
        return lines

    def paint_behind(self, height: float, painter: QPainter) -> None:
        if self.fill:  # a little into the strip above, or viewers show a seam
            painter.fillRect(QRectF(0, -0.7, svg.WIDTH, height + 0.7), QColor(self.fill))
        if self.bar:
            painter.fillRect(QRectF(0, -1.5, 4, height + 1.5), QColor(self.bar))

    def paint(self, painter: QPainter, x: float, top: float, text: str) -> None:
        painter.setFont(self.font)
        painter.setPen(QColor(self.colour))
        painter.drawText(QPointF(x, top + 1.05 * self.size), text)


def gap(height: float) -> Strip:
    return Strip(height, lambda painter: None, is_gap=True)


def paragraph(text: str, style: TextStyle) -> list[Strip]:
    inset = 16 if style.fill else 0

    def paint(line: str, painter: QPainter) -> None:
        style.paint_behind(style.leading, painter)
        style.paint(painter, inset, 0, line)

    lines = style.wrapped(text, svg.WIDTH - 2 * inset)
    return [
        Strip(style.leading, partial(paint, line), len(lines) > 1 and index in (0, len(lines) - 2))
        for index, line in enumerate(lines)
    ]


def table_strips(table: Table) -> list[Strip]:
    """A table that is too wide is set in several, each with the first column."""
    count = len(table.columns)
    rows = [[*map(shown, row), *[""] * count][:count] for row in table.rows]
    bold, numeric = TextStyle(11, is_bold=True), numeric_columns(table)
    least, most = [], []
    for index, heading in enumerate(table.columns):
        lines = {line for row in rows for line in row[index].splitlines()}
        longest = max(map(bold.width, lines), default=0)
        word = max(map(bold.width, heading.split()), default=0)
        least.append(max(min(longest, 150), min(word, 150)) + 2 * _PAD + 1)
        most.append(max(least[-1], max(longest, bold.width(heading)) + 2 * _PAD + 1))
    parts = [[0]] if count else []
    for index in range(1, count):
        if sum(least[column] for column in (*parts[-1], index)) > svg.WIDTH:
            parts.append([0])
        parts[-1].append(index)
    strips: list[Strip] = []
    for part in parts:
        widths = _shared([least[i] for i in part], [most[i] for i in part])
        if count == 2 and not numeric[1]:
            widths = [0.32 * svg.WIDTH, 0.68 * svg.WIDTH]
        columns = [
            (index, width, numeric[index]) for index, width in zip(part, widths, strict=True)
        ]
        heading_strips = _row(table.columns, columns, replace(bold, fill="#f3f4f6"), True)
        body = []
        for index, row in enumerate(rows):
            style = replace(bold, fill=svg.PALE) if index in table.highlighted else TextStyle(11)
            body += _row(row, columns, style, bool(row[0]))
        strips += [gap(10)] * bool(strips) + [
            replace(s, keep_with_next=True) for s in heading_strips
        ]
        for index, strip in enumerate(body):
            is_held = len(body) <= _SHORT_TABLE or index < 2 or index >= len(body) - 3
            holds = strip.keep_with_next or (is_held and index < len(body) - 1)
            strips.append(replace(strip, keep_with_next=holds, heading=tuple(heading_strips[:6])))
    return strips


def _shared(least: Sequence[float], most: Sequence[float]) -> list[float]:
    """Widths that fill the page."""
    if sum(most) <= svg.WIDTH:
        return [width * svg.WIDTH / sum(most) for width in most]
    share = (svg.WIDTH - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def _row(
    cells: Sequence[str], columns: list[tuple[int, float, bool]], style: TextStyle, is_ruled: bool
) -> list[Strip]:
    """A strip for each line, so that a row longer than a page can run on."""
    wrapped = [style.wrapped(cells[index], width - 2 * _PAD) for index, width, _ in columns]
    count = max(map(len, wrapped))

    def paint(number: int, top: float, height: float, painter: QPainter) -> None:
        style.paint_behind(height, painter)
        if is_ruled and number == 0:
            painter.fillRect(QRectF(0, 0, svg.WIDTH, 0.6), QColor(svg.RULE))
        left = 0.0
        for lines, (_, width, is_numeric) in zip(wrapped, columns, strict=True):
            for text in lines[number : number + 1]:
                inset = width - _PAD - style.width(text) if is_numeric else _PAD
                style.paint(painter, left + inset, top, text)
            left += width

    strips = []
    for number in range(count):
        top, is_last = 3 * (is_ruled and number == 0), number == count - 1
        height = top + style.leading + 3 * is_last
        strips.append(Strip(height, partial(paint, number, top, height), not is_last))
    return strips


def paginated(strips: Sequence[Strip]) -> list[list[Strip]]:
    """Strips with `keep_with_next` share a page, unless together they are longer than one."""
    groups: list[list[Strip]] = [[]]
    for strip in strips:
        groups[-1].append(strip)
        if not strip.keep_with_next and not strip.is_gap:
            groups.append([])
    pages: list[list[Strip]] = [[]]
    used = 0.0
    for group in groups:
        fits = sum(strip.height for strip in (*group, *(group[0].heading if group else ())))
        for piece in [group] if fits <= HEIGHT else [[strip] for strip in group]:
            if pages[-1] and used + sum(strip.height for strip in piece) > HEIGHT:
                pages.append([])
                used = 0
            for strip in piece:
                added = [strip] if pages[-1] else [] if strip.is_gap else [*strip.heading, strip]
                pages[-1] += added
                used += sum(one.height for one in added)
    return [page for page in pages if page]
