"""Reading pasted rates, and writing cells into a timetable's rows."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuewright as qw
from queuewright.errors import DataError
from queuewright_studio.core.timetables import readable_shifts
from queuewright_studio.forms.editors.timetables import rates
from queuewright_studio.forms.editors.timetables.pasting import read_paste

HOUR = 3600.0
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEK = {(day, hour): 100.5 * day + 2 * hour for day in range(7) for hour in range(24)}
HOURS = {
    "none": None,
    "clock": lambda hour: f"{hour:02}:00",
    "plain": str,
    "from one": lambda hour: str(hour + 1),
    "spans": lambda hour: f"{hour:02}:00–{hour + 1:02}:00",
    "short spans": lambda hour: f"{hour}-{hour + 1}",
    "am": lambda hour: f"{hour % 12 or 12} {'AP'[hour > 11]}M",
}


def text_of(grid, mark="\t"):
    return "".join(mark.join(map(str, line)) + "\r\n" for line in grid)


def read(text, corner=(0, 0)):
    return read_paste(text, corner, HOUR).values


@pytest.mark.parametrize("hours", HOURS)
@pytest.mark.parametrize("has_days", [False, True])
@pytest.mark.parametrize("is_turned", [False, True])
def test_a_week_either_way_round_with_any_headers(hours, has_days, is_turned):
    grid = [[DAYS[day]] * has_days + [WEEK[day, hour] for hour in range(24)] for day in range(7)]
    if HOURS[hours]:
        grid.insert(0, ["Hour"] * has_days + [*map(HOURS[hours], range(24))])
    assert read(text_of(zip(*grid, strict=True) if is_turned else grid), (3, 5)) == WEEK


def test_a_title_totals_decimal_commas_and_sunday_first():
    grid = [
        ["Calls in March", "", "", ""],
        ["", "", "", ""],
        ["Time", "Sunday", "Monday", "Total"],
        ["09:00", "1,5", "2", "3,5"],
        ["10:00", "", "4", "4"],
        ["Total", "1,5", "6", "7,5"],
    ]
    for mark in "\t;":
        assert read(text_of(grid, mark)) == {(6, 9): 1.5, (6, 10): 0, (0, 9): 2, (0, 10): 4}


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("7", {(2, 8): 7}),
        ("1,5\n", {(2, 8): 1.5}),
        ("1\t2\n3\t4\n", {(2, 8): 1, (2, 9): 2, (3, 8): 3, (3, 9): 4}),
        ("1,2,3", {(2, 8): 1, (2, 9): 2, (2, 10): 3}),
        ("1 2 3", {(2, 8): 1, (2, 9): 2, (2, 10): 3}),
        ("09:00\t5\n10:00\t6", {(2, 9): 5, (2, 10): 6}),
        ("Hour\tCalls\n09:00\t5\n10:00\t6", {(2, 9): 5, (2, 10): 6}),
        ("Weekend\t5", {(5, 8): 5, (6, 8): 5}),
        ("\t08:00\t10:00\nFri\t1\t2", {(4, 8): 1, (4, 9): 1, (4, 10): 2, (4, 11): 2}),
        ("\n".join(map(str, range(24))), {(2, hour): hour for hour in range(24)}),
        ("\n".join(map(str, WEEK.values())), WEEK),
    ],
)
def test_smaller_blocks_go_where_their_headers_or_the_chosen_cell_say(text, wanted):
    assert read(text, (2, 8)) == wanted


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no cells"),
        ("1\t-2", "is not a rate"),
        ("1\tn/a\t3", "is not a rate"),
        ("1,234\t5", "decimal mark"),
        ("1\t2\t3\t4\t5", "past midnight"),
        ("1\n2\n3", "past Sunday"),
        ("Lundi\t1\nMardi\t2", "is not a day"),
        ("09:00\t1\n09:10\t2", "quarter hours"),
    ],
)
def test_what_cannot_be_placed_is_refused_with_its_cause(text, cause):
    with pytest.raises(DataError, match=cause):
        read(text, (5, 20))


@settings(max_examples=300, deadline=None)
@given(
    st.lists(
        st.sampled_from(["1", "8", "Mon", "09:00", "Total", "x", '"', *"\t\t\n\n,; "]), max_size=14
    )
)
def test_any_text_gives_cells_of_the_week_or_a_message(parts):
    try:
        pasted = read_paste("".join(parts), (1, 1), HOUR)
    except DataError:
        return
    assert pasted.values
    assert all(0 <= day < 7 and 0 <= slot < 86400 / pasted.step for day, slot in pasted.values)


def shifts_of(rows):
    model = qw.build(parameters={"rush": 3}, timetables={"T": {"rows": rows}})
    return readable_shifts(model, "T")[0]


ROWS = [
    {"from": "08:30", "to": "17:00", "value": 1, "breaks": ["12:00-13:00"]},
    {"days": "Fri-Sun", "from": "22:00", "to": "02:00", "value": "rush"},
    {"days": "Mon", "value": 2},
    {"days": "Mon", "value": 2},
]


@settings(max_examples=50, deadline=None)
@given(
    st.dictionaries(st.tuples(st.integers(0, 6), st.integers(0, 23)), st.sampled_from([None, 1, 5]))
)
def test_an_edit_changes_its_cells_and_nothing_else(cells):
    wanted = rates.cell_means(shifts_of(ROWS).values(), HOUR / 2)
    for (day, hour), value in cells.items():
        wanted[day, 2 * hour : 2 * hour + 2] = value or 0
    rows = rates.with_cells(ROWS, shifts_of(ROWS), cells, HOUR)
    assert np.array_equal(rates.cell_means(shifts_of(rows).values(), HOUR / 2), wanted)
    assert "rush" in [row["value"] for row in rows] or len(cells) > 11


def test_a_cell_that_a_row_partly_covers_shows_the_mean():
    assert rates.cell_means(shifts_of(ROWS).values(), HOUR)[1, 8] == pytest.approx(0.5)
