import os
from pathlib import Path

import pytest

from queuewright.errors import DataError
from queuewright.fitting.reading import text
from queuewright.fitting.reading.sample import take_column
from queuewright.fitting.reading.table import read_table
from queuewright.fitting.units import conversion, unit_in_name

CLEAN = "name,wait\nAnn,1.5\nBo,2.25\nCy,1200\n"
VALUES = [1.5, 2.25, 1200]


@pytest.fixture
def read(tmp_path):
    def read(content, column=None):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return take_column(read_table(path), column)

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN + "\n,\n  \n",
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n"),
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", "   ", ", ")),
        "sep=;\nname;wait\nAnn;1.5\nBo;2.25\nCy;1200\n",
        "name;wait\nAnn;1,5\nBo;2,25\nCy;1.200,0\n",
        'name,wait\n"Lee, Ann","1,5"\n"Bo\nBo","2,25"\nCy,1 200\n',
        'name,wait\na;b,1.5\nc;d,2.25\ne;f,"1,200"\n',
        "wait\n1,5\n2,25\n1200\n",
        "id wait\n7 1,5\n3 2,25\n9 1200,0\n",
        "name, Wait \nAnn,+１.５\nBo,\u00a02.25\nCy,1.2E3\n",
        'name,wait\nAnn,$1.50\nBo,$2.25\nCy,"$1,200"\n',
        "Till study\n\n" + CLEAN,
        "Site,North\nYear,2024\n\n" + CLEAN,
        "# exported, today\n" + CLEAN,
        CLEAN.replace("wait\n", "wait\n,(min)\n"),
        CLEAN + "\nTotal,1203.75\nMean,401.25\n",
        CLEAN.replace("Bo,", "name,wait\nBo,"),
    ],
)
def test_untidy_files_give_the_values_of_the_clean_one(read, content):
    sample = read(content, "wait")
    assert sample.values.tolist() == VALUES
    assert sample.warnings == []


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("1.5\n2.25\n1200\n", None),
        ("1,5\n2,25\n1200\n", None),
        ("  9   1.5\n 10  2.25\n 14  1200\n", "2"),
        ("1,1.5\n2,2.25\n3,1200\n", None),
        ("Ann,1.5\nBo,2.25\nCy,1200\n", 2),
    ],
)
def test_without_a_header_the_first_row_is_data(read, content, column):
    assert read(content, column).values.tolist() == VALUES


@pytest.mark.parametrize(("name", "code"), [("durée", "cp1252"), ("время обслуживания", "cp1251")])
def test_a_code_page_is_guessed_and_the_guess_is_told(read, name, code):
    sample = read(CLEAN.replace("wait", name).encode(code), name)
    assert sample.values.tolist() == VALUES
    assert code in sample.warnings[0]


def test_every_row_without_a_value_is_listed_with_its_reason(read):
    sample = read(
        "Study\nid,wait\n1,4\n\n2,NA\n3,\n4,soon\n5,6\n6,1,5\n7,8\n8,1e999\nTotal,18\n", "wait"
    )
    assert sample.values.tolist() == [4, 6, 8]
    assert [(skip.row, skip.reason) for skip in sample.skipped] == [
        (1, "above the header"),
        (4, "blank row"),
        (5, 'missing value "NA"'),
        (6, "empty cell"),
        (7, '"soon" is not a number'),
        (9, "has more cells than the header"),
        (11, '"1e999" is too large'),
        (12, "total or summary row"),
    ]


def test_a_total_without_a_label_is_left_out(read):
    sample = read("wait\n" + "2\n3\n" * 5 + "25\n")
    assert sample.values.tolist() == [2, 3] * 5
    assert sample.skipped[0].row == 12


def test_a_number_that_may_be_a_header_is_pointed_out(read):
    assert "first value, 2024" in read("name,2024\na,3\nb,5\n").warnings[0]


def test_a_category_named_average_is_not_a_total(read):
    assert read("mood,wait\naverage,4\ngood,2\naverage,7\n").values.tolist() == [4, 2, 7]


@pytest.mark.parametrize(
    ("content", "values", "told"),
    [
        ('a,wait\nx,"1,234"\ny,987\n', [1234, 987], "1,234 was read as 1234"),
        ("a;wait\nx;1,234\ny;2\n", [1.234, 2], "1,234 was read as 1.234"),
        ("a;wait\nx;1.234\ny;2\n", [1.234, 2], "1.234 was read as 1.234"),
        ("4,5\n2,25\n", [4.5, 2.25], "read as one number each"),
    ],
)
def test_a_doubtful_mark_is_never_settled_silently(read, content, values, told):
    sample = read(content)
    assert sample.values.tolist() == values
    assert told in sample.warnings[0]


def test_another_column_settles_the_decimal_mark(read):
    sample = read("a;b\n0,5;1.234\n2,5;987\n", "b")
    assert (sample.values.tolist(), sample.warnings) == ([1234, 987], [])


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("", None, "is empty"),
        (" \n\n", None, "is empty"),
        ("wait\n", None, "no rows of data"),
        ("a,b\nx,y\nz,w\n", None, "no column of numbers"),
        (CLEAN, "name", 'no numbers. Row 2: "Ann" is not a number'),
        ("at\n10:02\n10:07\n", None, "clock time"),
        (bytes(range(256)) * 8, None, "not a text file"),
        (b"PK\x03\x04abc", None, "Save the sheet as CSV"),
        (CLEAN, "wiat", "Did you mean wait?"),
        (CLEAN, "0", "count from 1 to 2"),
        (CLEAN, 3, "count from 1 to 2"),
        ("a,a\n4,2\n3,9\n", "a", "by its number: 1, 2"),
        ("a,b\n4,2\n3,9\n", None, r"--column: 1 \(a\), 2 \(b\)"),
        ('a,b\nx,1\n"y,2\nz,3\n', "b", "row 3: a quotation mark is not closed"),
        ("a,b\nx,1,5\ny,2,5\n", "b", "more cells than the header"),
        ("1;" * 3000, None, "more than 2000 columns"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_refusals_name_the_cause(read, content, column, message):
    with pytest.raises(DataError, match=message):
        read(content, column)


def test_an_oversized_file_is_refused(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    with pytest.raises(DataError, match="larger than"):
        read(CLEAN)


def test_only_ordinary_files_are_opened(tmp_path):
    paths = {tmp_path: "is a folder", tmp_path / "gone": "no file", Path("a\0b"): "file name"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        paths[tmp_path / "pipe"] = "not an ordinary file"
    for path, message in paths.items():
        with pytest.raises(DataError, match=message):
            read_table(path)


def test_units_convert_and_are_read_from_names():
    assert conversion("hour", "minute") == 60
    assert conversion("year", "month") == 12
    names = ["service_s", "Wait (minutes)", "hours", "day", "orders per day", "size"]
    assert list(map(unit_in_name, names)) == ["second", "minute", "hour", None, None, None]
