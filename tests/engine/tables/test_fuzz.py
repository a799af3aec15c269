"""Whatever a data file holds, and however it is to be read, only a DataError comes out."""

import io
import re
import zipfile
from datetime import datetime

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from queuewright.errors import DataError
from queuewright.fitting.verdict import examine
from queuewright.tables.hints import hinted
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import column_kinds, take_groups
from queuewright.tables.table import read_table, sheets
from support.fuzzing import RANDOMS, damaged, fuzz
from support.models import EXAMPLES

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

KINDS = [
    ["1", "2.5", "3,5", "-4", "1e308", "1e999", "1.234,5", "1 000", "٣", "²", "5%", "9" * 400],
    ["3:25", "23:59:60", "24:00", "07.01.14", "1:02 PM", "13:00 am", "99999999999:00", "-0:01"],
    ["2020-02-30", "1/2/2020", "31/12/9999 23:59", "0001-01-01T00:00+14:00", "2020-01-01 10:00Z"],
    ["5 min", "1h 30m", "2 days", "1e300 h", "PT5M", "3 Jan 2021", "Jan 99999", "00/00/00"],
    ["45355.375", "45356.1250115741", "45355", "1700000000", "0.5", "0-5", "10+", "<1", "#REF!"],
    ["", "a", "b", "NA", "nan", "inf", "yes", "0", "1", "Total", '"', "#", "\0", "sep=;"],
]
CHOICES = {
    **{name: [1, 2, 3, "a", "b", 0] for name in ("minus", "date", "censored", "group_by")},
    **{name: [1, 2, "b"] for name in ("counts", "one_per")},
    "pool": [["all"], [1, 2], ["a", "a"], [9]],
    "leave_out": [[1], ["3:25"], ["a"], [1e308]],
    "time_format": ["serial", "unix", "m:ss"],
    "watched": ["days", "sittings"],
    "gaps": [True],
    "unit": ["second", "day"],
    "value_unit": ["hour"],
    "where": [["a=1"], ["b<2"], ["1!="], ["2>=3:25"], ["a<2020-01-01"], ["="]],
    "encoding": ["utf-16", "cp1250", "hex", "idna", "unicode_escape", "utf-7", "punycode", "\0"],
    "separator": [",", ";", " ", '"', "\n", ""],
    "layout": ["list"],
    "header": [0, 1, 2, 10**18],
    "decimal": [",", "."],
    "date_order": ["dmy", "mdy"],
    "break_length": [0, 1, 1e308],
    "sheet": [1, 9, "a"],
}


@st.composite
def options(draw):
    random = draw(RANDOMS)
    chosen = random.sample(list(CHOICES), random.randrange(3))
    column = (
        {}
        if "pool" in chosen or random.random() < 0.2
        else {"column": random.choice([1, 1, 2, "a"])}
    )
    gaps = {"gaps": True} if random.random() < 0.2 else {}
    return column | gaps | {name: random.choice(CHOICES[name]) for name in chosen}


@st.composite
def tables(draw):
    random = draw(RANDOMS)
    kinds = [random.sample(random.choice(KINDS), 3) for _ in range(random.randint(1, 3))]
    rows = [["a", "b", "c"][: len(kinds)]] * random.randrange(2) + [
        [random.choice(kind if random.random() < 0.9 else random.choice(KINDS)) for kind in kinds]
        for _ in range(random.choice([*range(9), 15, 30]))
    ]
    text = "\n".join(map(random.choice(",;\t |").join, rows))
    return text.encode(random.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")


def workbook():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        book.set_properties({"created": datetime(2020, 1, 1)})
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["a", "b", "c"])
        for row in range(1, 6):
            sheet.write_row(row, 0, [row * 1.5, datetime(2020, 1, row, 9), row % 2 == 0])
    return file.getvalue()


BOOK = workbook()
LOGS = [path.read_bytes()[:600] for path in sorted((EXAMPLES.parent / "data").glob("*.csv"))]


@st.composite
def workbooks_damaged_inside(draw):
    """A sound archive, so that the damage reaches the reader of sheets."""
    parts = ["worksheets/sheet1", "worksheets/sheet1", "sharedStrings", "styles", "workbook"]
    victim, file = f"xl/{draw(st.sampled_from(parts))}.xml", io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, draw(damaged([content])) if name == victim else content)
    return file.getvalue()


def use_table(path, content, chosen):
    path.write_bytes(content)
    messages = []
    try:
        sheets(path)
        recipe = Recipe.from_dict(chosen)
        table = read_table(path, recipe)
        column_kinds(table, recipe)
        for sample in take_groups(table, recipe).values():
            assert np.isfinite(sample.values).all()
            assert len(sample.provenance.rows) == len(sample.values)
            messages += [*hinted(sample, table, recipe).warnings, *examine(sample).warnings]
    except DataError as error:
        messages.append(str(error))
    assert not any(re.search(r"(?<![\w-])--[a-z]{4}", message) for message in messages)


@fuzz(200)
@given(tables() | damaged(LOGS) | st.binary(max_size=30), options())
def test_any_text(tmp_path, content, chosen):
    use_table(tmp_path / "data.csv", content, chosen)


@fuzz(60)
@given(workbooks_damaged_inside() | damaged([BOOK]), options())
def test_any_workbook(tmp_path, content, chosen):
    use_table(tmp_path / "data.xlsx", content, chosen)


def test_a_codec_that_is_not_for_files_is_refused():
    with pytest.raises(DataError, match="text encoding"):
        Recipe.from_dict({"encoding": "punycode"})
