"""Turns a sheet of an Excel or OpenDocument workbook into rows of text."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import IO, TYPE_CHECKING
from xml.parsers import expat

from queuewright.errors import DataError, suggest
from queuewright.tables.cells import folded, is_value, printable, quoted
from queuewright.tables.delimited import SHEET, Grid
from queuewright.tables.notes import Question

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

MAX_UNPACKED = 400_000_000
MAX_CELLS = 12_000_000

_ZIP = b"PK\x03\x04"
_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]+)(\d{1,12})[^<>/]*>""")

_ERROR_MARKS = (b't="e"', b"t='e'", b'type="error"')
_EXCEL_ERROR = re.compile(rb"""([<:]c\s[^<>]*?\bt=["'])e(?=["'])""")
_OPEN_DOCUMENT_ERROR = re.compile(rb"""<table:table-cell\s[^<>]*?value-type=["']error[^<>]*>""")
_VALUE_ATTRIBUTE = re.compile(rb"""\s(?:office|calcext):[\w-]+=("[^"]*"|'[^']*')""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, b"\xd0\xcf\x11\xe0"))


def sheet_names(content: bytes, name: str) -> list[str]:
    with _opened(content, name) as book:
        return list(book.sheet_names)


def read_sheet(content: bytes, name: str, sheet: str | int | None) -> Grid:
    """Return a sheet given by name or number from 1; with neither, the only one with data."""
    warnings = []
    with _opened(content, name) as book:
        names = book.sheet_names
        if sheet is not None:
            chosen = _find(names, sheet, name)
        elif len(names) == 1:
            chosen = names[0]
        else:
            filled = [title for title in names if _has_data(book, title)] or names[:1]
            if len(filled) > 1:
                answers = [(printable(title), names.index(title) + 1) for title in filled]
                raise Question(f"{name} has data on several sheets.", "sheet", answers)
            chosen = filled[0]
            if chosen != names[0]:
                warnings.append(f"Sheet {quoted(chosen)} was read, as the only one with data.")
        rows = book.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
    records = enumerate(([*map(_text, row)] for row in rows), 1)
    return Grid(records, SHEET, warnings, hides_errors=not content.startswith(_ZIP))


@contextmanager
def _opened(content: bytes, name: str) -> Iterator["CalamineWorkbook"]:
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        if content.startswith(_ZIP):
            _check_size(content, name)
            content = _with_errors_as_text(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            yield book
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise DataError(f"{name} has a password. Save a copy without one.") from None
    except BaseException:  # A panic in the library is not an Exception.
        raise DataError(
            f"{name} is damaged, or is not a workbook. Save the sheet as CSV or .xlsx."
        ) from None


def _check_size(content: bytes, name: str) -> None:
    """Refuse what would exhaust memory: the library fills the rectangle round a sheet's cells."""
    advice = "Copy the columns that you need to a new workbook, or save them as CSV."
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if len(parts) > 10_000 or sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise DataError(f"{name} unpacks to more than {MAX_UNPACKED // 10**6} MB. {advice}")
        for part in parts:
            if part.filename.lower() == "xl/workbook.bin":
                raise DataError(f"{name} is a binary workbook. Save it as .xlsx.")
            # Reading each part to its end also proves that its declared size is true.
            with archive.open(part) as file:
                is_open_document = part.filename.lower() == "content.xml"
                size = _OpenDocumentExtent(file).cells if is_open_document else _extent(file)
            if size > MAX_CELLS:
                raise DataError(f"{name} spreads over more than {MAX_CELLS:,} cells. {advice}")


def _with_errors_as_text(content: bytes) -> bytes:
    """Retype the cells that hold errors such as #DIV/0!, which the library would give as empty."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sheets = [name for name in archive.namelist() if re.search("sheets/|^content.xml", name)]
        marked = [
            name for name in sheets if any(map(archive.read(name).__contains__, _ERROR_MARKS))
        ]
        if not marked:
            return content
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as retyped:
            for name in dict.fromkeys(archive.namelist()):
                part = archive.read(name)
                if name in marked:
                    part = _OPEN_DOCUMENT_ERROR.sub(_as_string, _EXCEL_ERROR.sub(rb"\1str", part))
                retyped.writestr(name, part)
    return copy.getvalue()


def _as_string(cell: re.Match[bytes]) -> bytes:
    tag = _VALUE_ATTRIBUTE.sub(b"", cell[0])
    return tag.replace(b"table-cell", b'table-cell office:value-type="string"', 1)


def _extent(file: IO[bytes]) -> int:
    height = width = 0
    tail = b""
    while height * width <= MAX_CELLS and (piece := file.read(1 << 20)):
        found = _FILLED_CELL.findall(tail + piece)
        tail = piece[-1000:]
        height = max(height, max((int(row) for _, row in found), default=0))
        for letters in {letters for letters, _ in found}:
            places = enumerate(reversed(letters[:8].upper()))
            width = max(width, sum((letter - 64) * 26**power for power, letter in places))
    return height * width


class _OpenDocumentExtent:
    """Counts the cells of all sheets, where one element can stand for millions of repeats."""

    def __init__(self, file: IO[bytes]) -> None:
        self.cells = self._before = self._row = self._column = self._width = self._repeats = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        while self.cells <= MAX_CELLS and (piece := file.read(1 << 20)):
            parser.Parse(piece)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._before, self._row, self._width = self.cells, 0, 0
        elif tag == "table:table-row":
            self._row += abs(int(attributes.get("table:number-rows-repeated", 1)))
            self._column = 0
        elif tag.endswith("table-cell"):
            self._column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self._width = max(self._width, self._column)
                self.cells = max(self.cells, self._before + self._row * self._width)
        elif tag == "text:s":
            self._repeats += abs(int(attributes.get("text:c", 1)))
            self.cells = max(self.cells, self._repeats)


def _find(names: list[str], sheet: str | int, name: str) -> str:
    if isinstance(sheet, str):
        for form in (str, folded):
            for title in names:
                if form(title) == form(sheet):
                    return title
    if re.fullmatch(r"\d{1,6}", str(sheet)) and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise DataError(
        f"{name} has no sheet {quoted(str(sheet))}.{suggest(str(sheet), names)} "
        f"Its sheets are {', '.join(map(quoted, names[:20]))}."
    )


def _has_data(book: "CalamineWorkbook", title: str) -> bool:
    rows = book.get_sheet_by_name(title).to_python(nrows=300)
    return sum(is_value(_text(cell)) for row in rows for cell in row[:100]) > 1


def _text(cell: object) -> str:
    """Write a cell in a form that can be read in only one way."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, date) and cell.year < 1906:
        cell = _duration(cell)
    if isinstance(cell, datetime):
        return f"{cell.date()} {_text(cell.time())}"
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        # Workbooks hold times as fractions of a day, which miss whole seconds by rounding error.
        seconds, thousandths = divmod(round(abs(cell.total_seconds()) * 1000), 1000)
        text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return "-" * (cell.days < 0) + text + (f".{thousandths:03}" if thousandths else "")
    return str(cell)


def _duration(cell: date) -> timedelta:
    """A time of 24 hours or more in a format such as h:mm is a date just after the first one."""
    moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
    if moment.year >= 1904:
        return moment - datetime(1904, 1, 1)
    # Excel counts a 29 February 1900 that never was.
    is_early = datetime(1900, 1, 1) <= moment < datetime(1900, 3, 1)
    return moment - datetime(1899, 12, 31 if is_early else 30)
