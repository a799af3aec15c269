import csv
import io
import math
import re
import zipfile
from importlib.resources import files
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

import queuewright as qw
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Table, Text
from queuewright.experiments.reports import export
from queuewright.experiments.reports.diagram import draw_diagram
from queuewright.experiments.reports.page import as_html
from queuewright.experiments.reports.tables import as_tsv
from support.charts import shapes
from support.reports import SHOP, everything, record

EXAMPLES = sorted((files("queuewright_resources") / "examples").glob("*.qwm"))


def test_the_answer_comes_first_then_the_diagram_inputs_seeds_and_results():
    page = as_html(SHOP, [record([Text("Hire three.", "verdict"), Text("It grows.", "warning")])])
    wanted = ["Hire three.", "It grows.", "<svg", ">2.125<", ">731<", ">9.8.7<", "<h2>Results"]
    places = [page.index(text) for text in wanted]
    assert places == sorted(places)
    assert "Stale" not in page
    assert "Unfinished" not in page


@pytest.mark.parametrize("name", ["r.html", "r.csv"])
def test_stale_and_unfinished_results_say_so(tmp_path, name):
    changed = SHOP.with_value(("parameters", "clerks"), 3)
    export(changed, [record([], is_complete=False)], tmp_path / name)
    text = (tmp_path / name).read_text("utf-8")
    assert "Stale: the model" in text
    assert "Unfinished: it was stopped after 40 runs." in text


def test_markup_in_names_stays_text_and_nothing_is_fetched():
    word = '"><script>alert(1)</script>'
    model = SHOP.with_value(("title",), word).with_value(("blocks", word), {"type": word})
    page = as_html(model, [record(everything(word), word)])
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page
    assert not re.search(r'src=|url\(|@import|href="[^#]', page)
    drawings = re.findall("<svg.*?</svg>", page, re.S)
    labels = [ElementTree.fromstring(one).get("aria-label") for one in drawings]
    assert labels == ["Diagram", word, word, word]


@pytest.mark.parametrize("word", ["=1+1", "+1", "-A1", "@SUM(A1)", "\tx", " =1"])
def test_formulas_stay_text_in_csv_and_on_the_clipboard(tmp_path, word):
    export(SHOP, [record(everything(word), word)], tmp_path / "r.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "r.csv").read_text("utf-8-sig"))))
    assert [f"'{word}", "-1.25"] in rows
    assert not any(word in row for row in rows)
    copied = as_tsv(Table("", [word, "b"], [[1 / 3, None], [2.0, math.nan]]))
    cells = list(csv.reader(io.StringIO(copied), delimiter="\t"))
    assert cells == [[f"'{word}", "b"], ["0.3333333333333333", ""], ["2", ""]]


@pytest.mark.parametrize("word", ["=1+1", "{=A1}", "mailto:x", "<r><script></r>"])
def test_excel_gets_numbers_as_numbers_and_text_as_text(tmp_path, word):
    export(SHOP, [record(everything(word))], tmp_path / "r.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "r.xlsx").get_sheet_by_name("Staffing").to_python()
    assert [word, -1.25] in [[str(row[0]).strip(), row[1]] for row in rows]
    assert [2, 4, 4] in [row[:3] for row in rows]  # a cell of the heat map
    with zipfile.ZipFile(tmp_path / "r.xlsx") as book:
        assert not re.search(b"<f[ >]|<hyperlink", book.read("xl/worksheets/sheet2.xml"))


def test_any_name_gets_a_sheet(tmp_path):
    names = ["Why?", "why*", "summary", "Inputs", "'", "x" * 40, "x" * 41]
    export(SHOP, [record([], name) for name in names], tmp_path / "r.xlsx")
    sheets = CalamineWorkbook.from_path(tmp_path / "r.xlsx").sheet_names
    assert sheets[:6] == ["Summary", "Why", "why 2", "summary 2", "Inputs 2", "Results"]
    assert len(sheets) == 9


def test_a_file_that_cannot_be_written_gets_a_plain_error(tmp_path):
    with pytest.raises(QueuewrightError, match="r.csv cannot be written: its folder does not"):
        export(SHOP, [], tmp_path / "absent" / "r.csv")
    with pytest.raises(QueuewrightError, match="must end in .html, .csv or .xlsx"):
        export(SHOP, [], tmp_path / "r.doc")
    assert not list(tmp_path.iterdir())


def test_a_fit_is_set_against_its_data_or_says_why_not(tmp_path):
    data = tmp_path / "times.csv"
    data.write_text("time\n" + "\n".join(f"{n}.5" for n in (3, 0, 7, 1, 2, 0, 11, 4, 1, 6)))
    fit = {"file": str(data), "expression": "exponential(4)", "column": "time"}
    model = SHOP.with_value(("blocks", "Till", "service"), "exponential(4)")
    model = model.with_value(("blocks", "Till", "fits", "service"), fit)
    page = as_html(model, [])
    assert "10 values, mean 4," in page
    assert "log-likelihood -23.863" in page  # -n (1 + ln 4)
    assert "Till, service: the data" in page
    edited = model.with_value(("blocks", "Till", "service"), 3)
    assert "changed since it was fitted" in as_html(edited, [])
    data.unlink()
    page = as_html(model, [])
    assert "could not be read again" in page
    assert str(tmp_path) not in page


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_diagram_names_every_block(path):
    model = qw.load(path)
    assert set(model.blocks) <= {text.text for text in shapes(draw_diagram(model), "text")}


def test_a_fits_warnings_name_no_command_line_flag(tmp_path):
    data = tmp_path / "door.csv"
    stamps = (f"2026-03-0{day} 09:{n * n // 9:02}:00" for day in (2, 3) for n in range(3, 22))
    data.write_text("came\n" + "\n".join(stamps))
    fit = {"file": str(data), "expression": "exponential(4)", "column": "came", "gaps": True}
    model = SHOP.with_value(("blocks", "Till", "service"), "exponential(4)")
    page = as_html(model.with_value(("blocks", "Till", "fits", "service"), fit), [])
    assert "Left out 1 break between sittings" in page and "--break" not in page
