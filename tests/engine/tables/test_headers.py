"""Which rows are names, and which are data."""

import pytest

from support.data_files import offers, read, skipped, values


@pytest.mark.parametrize(
    "cell",
    ["<1", "< 0.5", ">60", "≤1", "~5", "about 5", "5+", "2-3", "12*", "pending", "left early"],
)
@pytest.mark.parametrize("names", [("T-1", "T-2", "T-3"), ("Ann", "Bo", "Cy"), (1, 2, 3)])
def test_a_text_in_the_first_row_of_data_is_left_out(cell, names):
    sample = read(
        "who,service|{},{}|{},2.5|{},3".format(names[0], cell, *names[1:]), column="service"
    )
    assert (sample.column, sample.values.tolist()) == ("service", [2.5, 3])
    assert skipped(sample) == {2: f'"{cell}" is not a number'}


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("service|<1|2.5|3", 2),
        ("service|<1|<1|2.5|3", 2),
        ("ticket,service|T-1,left early|T-2,2.5|T-3,3", 2),
        ("till,service|north,left early|south,2.5|north,3", 2),
        ("Till study||ticket,service|T-1,<1|T-2,2.5|T-3,3", 4),
    ],
)
def test_and_so_it_is_when_no_column_is_named(text, row):
    sample = read(text)
    assert (sample.column, sample.values.tolist()) == ("service", [2.5, 3])
    assert "is not a number" in skipped(sample)[row]


def test_without_a_header_such_a_text_is_no_name():
    sample = read("T-1,<1|T-2,2.5|T-3,3")
    assert (sample.column, skipped(sample)) == ("column 2", {1: '"<1" is not a number'})


def test_a_row_of_bands_is_a_header():
    assert values("<18,18-65,>65|4,9,2|3,7,1", column="18-65") == [9, 7]


@pytest.mark.parametrize(
    "names",
    [
        "name,2023,2024",
        "1,2,3",
        ",1,2",
        "101,205,330",
        "2025-03-03,2025-03-04,2025-03-05",
        "name,3 March 2025,4 March 2025",
        "09:00,10:00,11:00",
    ],
)
def test_numbers_and_dates_that_are_names(names):
    first = "x" if names.startswith("name") else "7.5"
    sample = read(f"{names}|{first},4.5,1.5|{first},2.25,6.5|{first},3.5,2.5", column=3)
    assert sample.values.tolist() == [1.5, 6.5, 2.5]
    assert {"header": 0} in offers(*sample.warnings)


def test_a_long_run_of_numbers_names_columns_of_whole_numbers():
    assert values("1,2,3,4,5|4,2,7,1,3|2,2,5,6,1|3,1,1,2,8", column=5) == [3, 1, 8]


def test_dates_name_columns_of_clock_times():
    text = "2025-03-03,2025-03-04|9:00,9:10|9:02,9:11|9:07,9:15"
    assert values(text, gaps=True, pool="all") == [2, 5, 1, 4]


def test_a_number_that_is_asked_for_by_name_is_a_name():
    assert values("40;25|31;22|45;28|38;20", column="25") == [22, 28, 20]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("0,0|1.5,2.5|2.5,1.5|4.5,1.5", 0),
        ("1,2|2,3.5|3,1.5|4,2.5", 2),
        ("3,5|2.5,1.5|4.5,6.5|1.5,2.5", 5),
    ],
)
def test_whole_numbers_in_the_first_row_are_otherwise_data(text, first):
    sample = read(text, column=2, separator="comma")
    assert (sample.values[0], len(sample.values)) == (first, 4)


def test_a_row_that_may_be_either_is_kept_and_pointed_out():
    text = "1,2,3|4,2,7|2,5,1|3,1,2"
    sample = read(text, column=3)
    assert sample.values.tolist() == [3, 7, 1, 2]
    assert values(text, column=3, **offers(*sample.warnings)[0]) == [7, 1, 2]


def test_a_number_that_names_one_column_and_places_another_is_pointed_out():
    text = ",1,2|a,4.5,1.5|b,2.25,6.5|c,3.5,2.5"
    sample = read(text, column="2")
    assert sample.values.tolist() == [1.5, 6.5, 2.5]
    assert {"column": "column 2"} in offers(*sample.warnings)
    assert values(text, column="column 2") == [4.5, 2.25, 3.5]


BODY = "|Mon,41,33|Tue,22,28|Wed,39,44"


@pytest.mark.parametrize(
    ("names", "column"),
    [
        ("Day,Cars parked,|,Morning,Noon", "Noon"),
        ("Day,Cars parked,|,Morning,Noon", "cars parked noon"),
        (",Cars,|Day,Morning,Noon", "Noon"),
        ("Day,Cars,Cars|,Morning,Noon", "Cars Noon"),
        ("Day,Cars,Bikes|day,count,count", "Bikes"),
        ("Day,Cars,Bikes|day,count,count", "Bikes count"),
        ("Car park,,|Day,Cars,|,Morning,Noon", "Noon"),
        (",2025,|Day,Cars,|,Morning,Noon", "Noon"),
        ("Day,Week,|,2023,2024", "Week 2024"),
        ('Day,"Cars\nat dawn","Cars\nat noon"', "Cars at noon"),
    ],
)
def test_a_header_of_several_rows(names, column):
    assert values(names + BODY, column=column) == [33, 28, 44]


def test_names_from_either_row_serve_together():
    text = "Day,Date,Cars,|,,Morning,Noon|Mon,2025-03-03,41,33|Tue,2025-03-04,22,28"
    sample = read(text, column="Noon", where="Day=Tue")
    assert (sample.column, sample.values.tolist()) == ("Noon", [28])


def test_repeated_names_are_told_apart_by_their_groups():
    sample = read("Mon,,Tue,|in,out,in,out|1,4,2,9|3,5,4,6", column="Tue out", minus="Tue in")
    assert (sample.column, sample.values.tolist()) == ("Tue out less Tue in", [7, 2])


def test_a_table_of_words_under_the_same_header_is_another_table():
    names = "Day,Cars,|,Morning,Noon"
    sample = read(f"{names}{BODY}||{names}" + "|Mon,High,Mid" * 9, column="Noon")
    assert (sample.values.tolist(), sample.warnings) == ([33, 28, 44], [])
    assert skipped(sample)[9] == "in another table, of words"


def test_a_page_that_starts_with_a_word_is_still_data():
    page = "who,wait|a,1.5|b,2|c,3"
    assert values(f"{page}|who,wait|d,soon|e,4|f,5", column="wait") == [1.5, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "names", ["a,wait|,(s)", "a,Wait (seconds),|,Mon,Tue", "a,Espera (segundos)"]
)
def test_a_unit_is_found_in_any_row_of_the_header(names):
    assert read(f"{names}|x,30|y,90", column=2).named_unit == "second"


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_quoted_cells_of_many_lines(separator, end, place):
    note = '"' + 'Step 1, ""as agreed""; 2 more\n\n# 4 5\n' * 200 + '"'
    rows = [["Key", "Minutes"], *([f"T-{n}", str(10 + n % 7)] for n in range(30))]
    for number, row in enumerate(rows):
        row.insert(place, note if number else "Notes")
    text = end.join(map(separator.join, rows))
    assert values(text, column="Minutes") == [10 + n % 7 for n in range(30)]
