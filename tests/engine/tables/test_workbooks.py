import zipfile

import pytest
import xlsxwriter

from queuewright.errors import DataError
from queuewright.tables import workbooks
from queuewright.tables.notes import Question, with_flags
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import take
from queuewright.tables.table import read_table, sheets

RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
STYLES = '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="21"/><xf numFmtId="22"/></cellXfs>'


def packed(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


def excel(folder, **pages):
    """Write sheets of {place: text or (number, style)}, where style 1 is a time and 2 a date."""
    parts, listed, links = {}, "", ""
    for number, (title, cells) in enumerate(pages.items(), 1):
        rows = "".join(
            f'<row><c r="{at}" t="inlineStr"><is><t>{value}</t></is></c></row>'
            if isinstance(value, str)
            else f'<row><c r="{at}" s="{value[1]}"><v>{value[0]}</v></c></row>'
            for at, value in cells.items()
        )
        parts[f"xl/worksheets/{number}.xml"] = (
            f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
        )
        listed += f'<sheet name="{title}" sheetId="{number}" r:id="r{number}"/>'
        links += (
            f'<Relationship Id="r{number}" Type="{RELATION}/worksheet" '
            f'Target="worksheets/{number}.xml"/>'
        )
    parts["xl/workbook.xml"] = (
        f'<workbook xmlns:r="{RELATION}"><sheets>{listed}</sheets></workbook>'
    )
    parts["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    parts["_rels/.rels"] = (
        f'<Relationships><Relationship Id="r" Type="{RELATION}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>'
    )
    parts["xl/styles.xml"] = STYLES + "</styleSheet>"
    return packed(folder / "book.xlsx", parts)


def open_document(folder, repeats):
    row = (
        '<table:table-row table:number-rows-repeated="{}"><table:table-cell {}/></table:table-row>'
    )
    time = 'office:value-type="time" office:time-value="PT00H{:02}M30S"'
    rows = row.format(1, time.format(3)) + row.format(repeats, time.format(1))
    return sheet_of(folder, rows)


def sheet_of(folder, rows):
    content = f'<office:document-content><table:table table:name="A">{rows}</table:table>'
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest></manifest:manifest>",
        "content.xml": content + "</office:document-content>",
    }
    return packed(folder / "book.ods", parts)


def values(path, **options):
    recipe = Recipe(**options)
    return take(read_table(path, recipe), recipe).values.tolist()


def test_numbers_times_and_dates_of_excel_sheets(tmp_path):
    path = excel(
        tmp_path,
        Notes={"A1": "Recorded at the till"},
        Numbers={"B2": "wait", "B3": (1.234, 0), "B4": (7, 0)},
        Times={"A1": "wait", "A2": (210 / 86400, 1), "A3": (60 / 86400, 1)},
        Stamps={"A1": "at", "A2": (45000 - 2 / 1440, 2), "A3": (45000, 2), "A4": (45000.0625, 2)},
    )
    assert sheets(path) == ["Notes", "Numbers", "Times", "Stamps"]
    assert values(path, sheet="numbers", column=2) == [1.234, 7]
    assert values(path, sheet=3) == [3.5, 1]
    assert values(path, sheet="Stamps", gaps=True) == [2, 90]
    with pytest.raises(Question) as asked:
        values(path)
    assert "--sheet: 2 (Numbers), 3" in with_flags(asked.value)
    with pytest.raises(DataError, match="Did you mean Times"):
        values(path, sheet="Tmies")


def test_open_document(tmp_path):
    assert values(open_document(tmp_path, 2)) == [3.5, 1.5, 1.5]


def test_small_files_that_would_fill_memory_are_refused(tmp_path, monkeypatch):
    far = excel(tmp_path, A={"A1": (1, 0), "Z1000000": (2, 0)})
    for path in (far, open_document(tmp_path, 20_000_000)):
        with pytest.raises(DataError, match="spreads over more than"):
            values(path)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED", 100)
    with pytest.raises(DataError, match="unpacks to more than"):
        values(far)


def written(path, cells, options=None, form=None):
    with xlsxwriter.Workbook(path, options) as book:
        sheet, look = book.add_worksheet(), book.add_format({"num_format": form or "General"})
        sheet.write(0, 0, "repair")
        for row, cell in enumerate(cells, 1):
            if isinstance(cell, str):
                sheet.write_formula(row, 0, "=1/0", None, cell)
            else:
                sheet.write(row, 0, cell, look)
    return path


@pytest.mark.parametrize("form", ["h:mm", "h:mm:ss", "[h]:mm", "mm:ss", "d h:mm"])
@pytest.mark.parametrize("options", [{}, {"date_1904": True}])
def test_times_of_a_day_or_more_keep_their_days(tmp_path, form, options):
    days = [0.25, 1, 1.5, 0.75, 2.125, 59.5, 61.5, 400.25]
    assert values(written(tmp_path / "a.xlsx", days, options, form), unit="day") == days


def test_errors_are_not_called_empty(tmp_path):
    path = written(tmp_path / "a.xlsx", [4, "#DIV/0!", 2, "#N/A", 7])
    sample = take(read_table(path), Recipe())
    assert sample.values.tolist() == [4, 2, 7]
    reasons = [(skip.row, skip.reason.split()[-1]) for skip in sample.skipped]
    assert reasons == [(3, "#DIV/0!"), (5, "#N/A")]


@pytest.mark.parametrize("saved", ['"string" office:string-value=""', '"float" office:value="0"'])
def test_nor_are_they_in_open_document(tmp_path, saved):
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    error = (
        f'<table:table-cell office:value-type={saved} calcext:value-type="error">'
        "<text:p>#DIV/0!</text:p></table:table-cell>"
    )
    cells = (number.format(4), error, number.format(7))
    path = sheet_of(tmp_path, "".join(f"<table:table-row>{c}</table:table-row>" for c in cells))
    sample = take(read_table(path), Recipe())
    assert sample.values.tolist() == [4, 7]
    assert [skip.reason for skip in sample.skipped] == ["the cell holds the error #DIV/0!"]
