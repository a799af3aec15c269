import os
import re
from pathlib import Path

import pytest

from queuewright.errors import DataError
from queuewright.tables import text
from queuewright.tables.notes import Question, with_flags
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import take, take_groups
from queuewright.tables.table import read_table, table_from_text
from queuewright.tables.units import conversion, unit_in_name

CLEAN = "name,wait\nAnn,1.5\nBo,2.25\nCy,1200\n"
VALUES = [1.5, 2.25, 1200]


@pytest.fixture
def read(tmp_path):
    def read(content, column=None, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        recipe = Recipe(column=column, **options)
        return take(read_table(path, recipe), recipe)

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
    (warning,) = read("name,2024\na,3\nb,5\n").warnings
    assert with_flags(warning).endswith("may be names. To read it as names, use --header 1.")


def test_a_category_named_average_is_not_a_total(read):
    assert read("mood,wait\naverage,4\ngood,2\naverage,7\n").values.tolist() == [4, 2, 7]


@pytest.mark.parametrize(
    ("content", "field", "readings"),
    [
        ('a,wait\nx,"1,234"\ny,987\n', "decimal", [[1234, 987], [1.234, 987]]),
        ("a;wait\nx;1.234\ny;2\n", "decimal", [[1.234, 2], [1234, 2]]),
        ("4,5\n2,25\n", "separator", [[4.5, 2.25], [4, 2]]),
        ("12 500\n14 250\n", "separator", [[12500, 14250], [12, 14]]),
        ("wait\n3:30\n1:15\n", "time_format", [[3.5, 1.25], [210, 75]]),
    ],
)
def test_each_answer_to_a_question_gives_its_reading(read, content, field, readings):
    column = "wait" if "wait" in content else 1
    with pytest.raises(Question) as asked:
        read(content, column)
    assert f"Choose with --{field.replace('_', '-')}: " in with_flags(asked.value)
    answers = [value for _, value in asked.value.answers]
    assert [read(content, column, **{field: a}).values.tolist() for a in answers] == readings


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
        ("at\n10:02 AM\n10:07 AM\n", None, "clock times, not durations.*--gaps"),
        (bytes(range(256)) * 8, None, "not a text file"),
        (b"PK\x03\x04abc", None, "Save the sheet as CSV"),
        (CLEAN, "wiat", "Did you mean wait?"),
        (CLEAN, "0", "count from 1 to 2"),
        (CLEAN, 3, "count from 1 to 2"),
        ("a,a\n4,2\n3,9\n", "a", "by its number: 1, 2"),
        ("a,b\n4,2\n3,9\n", None, r"--column: 1 \(a\), 2 \(b\)"),
        ('a,b\nx,1\n"y,2\nz,3\n', "b", "row 3: a quotation mark is not closed"),
        ("a,b\nx,1,5\ny,2,5\n", "b", "more cells than the header"),
        ("a;" * 3000 + "\n" + "1;" * 3000, None, "more than 2000 columns"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_refusals_name_the_cause(read, content, column, message):
    with pytest.raises(DataError) as refused:
        read(content, column)
    assert re.search(message, with_flags(refused.value))


def test_an_oversized_file_is_refused(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    with pytest.raises(DataError, match="larger than"):
        read(CLEAN)


def test_only_ordinary_files_are_opened(tmp_path):
    paths = {tmp_path: "is a folder", tmp_path / "gone": "no file", Path("a\0b"): "file name"}
    paths[Path("//./made-up")] = "network or device path"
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


@pytest.mark.parametrize(
    "content",
    [
        "4 2 7\n1 9 3\n5\n",
        "4 2 7 1 9 3 5",
        "4, 2, 7, 1,\n9, 3, 5\n",
        "Repair times\n4 2 7\n1 9\n3 5\n",
    ],
)
def test_values_written_along_the_lines_are_one_list(read, content):
    assert read(content).values.tolist() == [4, 2, 7, 1, 9, 3, 5]


def test_even_lines_are_columns_unless_said_to_be_a_list(read, tmp_path):
    content = "  4.5  2\n  7.5  1\n"
    assert read(content, 2).values.tolist() == [2, 1]
    assert read(content, layout="list").values.tolist() == [4.5, 2, 7.5, 1]
    (tmp_path / "a.dst").write_text(content)
    assert take(read_table(tmp_path / "a.dst"), Recipe()).values.tolist() == [4.5, 2, 7.5, 1]


def test_tables_side_by_side_have_their_own_ends_and_totals(read):
    content = "Monday,,,Tuesday,\nid,wait,,id,wait\n1,4,,1,3\n2,6,,2,1\nTotal,10,,3,8\n,,,4,2\n"
    left = read(content, 2)
    assert left.values.tolist() == [4, 6]
    assert [skip.row for skip in left.skipped] == [1, 5]
    assert read(content, 5).values.tolist() == [3, 1, 8, 2]


def test_corrections_overrule_what_is_detected(read):
    assert read("name,2024\na,3\nb,5\n", "2024", header=1).values.tolist() == [3, 5]
    assert read("čas\n3\n5\n".encode("cp1250"), "čas", encoding="cp1250").warnings == []


def test_rows_are_filtered_grouped_and_censored():
    table = table_from_text("lane\tlife\topen\r\nA\t4\t0\r\nb\t2\tyes\r\na \t9\t1\r\nB\t5\t?\r\n")
    sample = take(table, Recipe(column="life", where=("Lane=a", "life>4")))
    assert sample.values.tolist() == [9]
    assert [skip.row for skip in sample.skipped] == [2, 3, 5]
    groups = take_groups(table, Recipe(group_by="lane", censored="open"))
    found = {name: (s.values.tolist(), s.censored.tolist()) for name, s in groups.items()}
    assert found == {"A": ([4, 9], [False, True]), "b": ([2], [True])}


def test_a_long_table_keeps_its_rows_in_place():
    table = table_from_text("a,b\n" + "".join(f"x{row},{row % 7}\n" for row in range(5000)))
    assert (table.rows[4100], table.numbers[4100]) == (("x4100", "5"), 4102)
    assert take(table, Recipe()).values.tolist() == [row % 7 for row in range(5000)]


def test_a_recipe_survives_a_model_file_and_refuses_nonsense():
    recipe = Recipe(column=2, gaps=True, where=("a=1",), header=0)
    assert recipe.to_dict() == {"column": 2, "gaps": True, "where": ["a=1"], "header": 0}
    assert Recipe.from_dict(recipe.to_dict()) == recipe
    for options in ({"colum": 1}, {"unit": "kg"}, {"column": 1.5}, {"encoding": "zip"}):
        with pytest.raises(DataError):
            Recipe.from_dict(options)


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("size=1.5", [90, 150]),
        ("size!=1,5", [210, 270]),
        ("took<3 min", [90, 150]),
        ("took<3:00", [90, 150]),
        ("took>0:03:00", [210, 270]),
        ("at>=10:00", [210, 270]),
    ],
)
def test_filters_read_decimal_commas_and_minutes_and_seconds(tmp_path, condition, kept):
    path = tmp_path / "calls.csv"
    rows = ["1,5;1:30;9:00", "1,50;2:30;9:30", "2,5;3:30;10:00", "3;4:30;10:30"]
    path.write_text("\n".join(["size;took;at", *rows]))
    recipe = Recipe(column="took", time_format="m:ss", unit="second", where=(condition,))
    assert take(read_table(path, recipe), recipe).values.tolist() == kept
