import zipfile

import pytest

from queuewright.errors import DataError
from queuewright.tables import workbooks
from queuewright.tables.recipe import Question, Recipe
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
    with pytest.raises(Question, match=r"--sheet: 2 \(Numbers\), 3"):
        values(path)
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
