"""Results as CSV and as an Excel workbook."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from queuewright.charts.description import Chart, HeatMap
from queuewright.charts.svg import PALE, WARNING, writable
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Cell, Table, Text
from queuewright.experiments.reports.inputs import cautions, inputs, provenance, title_of
from queuewright.experiments.reports.tables import delimited, is_missing, numbers_behind, shown
from queuewright.experiments.storage import Record
from queuewright.model.model import Model

_MOST_ROWS = 1_048_576  # of a sheet
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 13},
    "heading": {"bold": True, "bottom": 1, "bg_color": "#f3f4f6"},
    "verdict": {"bold": True},
    "warning": {"font_color": WARNING},
    "highlighted": {"bg_color": PALE},
}


class _Row(NamedTuple):
    cells: Sequence[Cell] = ()
    style: str = ""


def _table_rows(table: Table) -> Iterator[_Row]:
    yield _Row()
    if table.title:
        yield _Row([table.title], "title")
    yield _Row(table.columns, "heading")
    for index, row in enumerate(table.rows):
        yield _Row(row, "highlighted" if index in table.highlighted else "")


def rows_of(title: str, parts: Sequence[Text | Table]) -> list[_Row]:
    rows = [_Row([title], "title")]
    for part in parts:
        rows += _table_rows(part) if isinstance(part, Table) else [_Row([part.text], part.tone)]
    return rows


def _record_rows(model: Model, record: Record) -> list[_Row]:
    """Words first, then tables, then the numbers behind the charts."""
    texts = [Text(caution, "warning") for caution in cautions(model, record)]
    texts += [part for part in record.findings if isinstance(part, Text)]
    tables = [part for part in record.findings if isinstance(part, Table)]
    charts = [part for part in record.findings if isinstance(part, Chart | HeatMap)]
    return rows_of(record.name, [*texts, *tables, *map(numbers_behind, charts)])


def _summary_rows(model: Model, records: list[Record]) -> list[_Row]:
    table = provenance(model, records)
    rows = [[*row, record.verdict] for row, record in zip(table.rows, records, strict=True)]
    return rows_of(title_of(model), [Table("", [*table.columns, "Answer"], rows)])


def as_csv(model: Model, records: list[Record]) -> bytes:
    """One table after another, with an empty line between."""
    rows = _summary_rows(model, records)
    for record in records:
        rows += [_Row(), *_record_rows(model, record)]
    return csv_file(rows)


def as_xlsx(model: Model, records: list[Record]) -> bytes:
    """A sheet for the summary, one for each experiment, and one for the inputs."""
    sheets = {"Summary": _summary_rows(model, records)}
    for record in records:
        sheets[_sheet_name(record.name, list(sheets))] = _record_rows(model, record)
    sheets["Inputs"] = [row for table in inputs(model) for row in _table_rows(table)][1:]
    return workbook(sheets)


def csv_file(rows: list[_Row]) -> bytes:
    # Without the byte order mark, Excel takes the file for the local code page.
    return delimited((row.cells for row in rows), ",").encode("utf-8-sig", "replace")


def workbook(sheets: dict[str, list[_Row]]) -> bytes:
    from xlsxwriter import Workbook

    if any(len(rows) > _MOST_ROWS for rows in sheets.values()):
        raise QueuewrightError("These results have more rows than Excel can hold. Use CSV.")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        for name, rows in sheets.items():
            _fill(book.add_worksheet(name), rows, styles)
    return file.getvalue()


def _sheet_name(wanted: str, taken: list[str]) -> str:
    """Excel takes 31 characters, refuses some signs and "History", and ignores case."""
    stem = re.sub(r"[\[\]:*?/\\\s]", " ", writable(wanted))
    stem = stem.encode("utf-16-le")[:52].decode("utf-16-le", "ignore").strip("' ") or "Results"
    used = {name.lower() for name in (*taken, "Inputs", "History")}
    names = (stem, *(f"{stem} {number}" for number in range(2, len(used) + 3)))
    return next(name for name in names if name.lower() not in used)


def _fill(sheet: Any, rows: list[_Row], styles: dict[str, Any]) -> None:
    widths: dict[int, int] = {}
    for down, row in enumerate(rows):
        for across, cell in enumerate(row.cells):
            if isinstance(cell, str):
                # `write` would take text for a formula or a link.
                sheet.write_string(down, across, _unmarked(cell), styles.get(row.style))
            elif not is_missing(cell):
                sheet.write_number(down, across, cell, styles.get(row.style))
            if len(row.cells) > 1:
                widths[across] = max(widths.get(across, 11), len(shown(cell)) + 2)
    for across, width in widths.items():
        sheet.set_column(across, across, min(width, 60))


def _unmarked(text: str) -> str:
    """XlsxWriter copies text between <r> and </r> into the file as XML, so a space ends that."""
    return writable(text) + " " * (text.startswith("<r>") and text.endswith("</r>"))
