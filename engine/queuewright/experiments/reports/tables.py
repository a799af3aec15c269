"""Tables as text: for reading, for the clipboard, and the numbers behind a chart."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from queuewright.charts.description import Chart, HeatMap
from queuewright.experiments.findings import Cell, Table
from queuewright.formatting import format_number, inert


def is_missing(cell: Cell) -> bool:
    return cell is None or (not isinstance(cell, str) and not math.isfinite(cell))


def shown(cell: Cell) -> str:
    """For reading, as the window has it."""
    return cell if isinstance(cell, str) else format_number(None if is_missing(cell) else cell)


def numeric_columns(table: Table) -> list[bool]:
    """Which columns hold numbers, and so are set flush right."""
    return [
        any(isinstance(row[index], int | float) for row in table.rows if index < len(row))
        for index in range(len(table.columns))
    ]


def delimited(rows: Iterable[Sequence[Cell]], separator: str) -> str:
    """Numbers keep every digit, and text can never be taken for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([_field(cell) for cell in row] for row in rows)
    return text.getvalue()


def _field(cell: Cell) -> object:
    if isinstance(cell, str):
        # The csv module would leave a lone carriage return unquoted, and it would start a row.
        return str(inert(cell)).replace("\r\n", "\n").replace("\r", "\n")
    if cell is None or is_missing(cell):
        return ""
    return int(cell) if cell == round(cell) and abs(cell) < 1e15 else float(cell)


def as_tsv(table: Table) -> str:
    """The headings and rows, to paste into a spreadsheet."""
    return delimited([table.columns, *table.rows], "\t")


def numbers_behind(chart: Chart | HeatMap) -> Table:
    """A row for each point or cell."""
    if isinstance(chart, HeatMap):
        cells: list[list[Cell]] = [
            [x, y, z]
            for y, row in zip(chart.y, chart.z, strict=False)
            for x, z in zip(chart.x, row, strict=False)
        ]
        return Table(chart.title, [chart.x_label, chart.y_label, chart.z_label], cells)
    has_ends = any(series.low or series.high for series in chart.series)
    columns = ["Series", chart.x_label or "x", chart.y_label or "y", *["Low", "High"] * has_ends]
    names: dict[float, str] = dict(enumerate(chart.categories))
    rows: list[list[Cell]] = []
    for series in chart.series:
        values = [series.y, *[series.low, series.high] * has_ends]
        for index, x in enumerate(series.x):
            found = [column[index] if index < len(column) else None for column in values]
            rows.append([series.label, names.get(x, x), *found])
    return Table(chart.title, columns, rows)
