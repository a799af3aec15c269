import subprocess
import sys

import pytest

from queuewright.errors import DataError
from queuewright.tables.notes import Question, with_flags
from queuewright.tables.recipe import Recipe
from queuewright.tables.sample import column_kinds, take
from queuewright.tables.table import table_from_text


def read(rows, **options):
    recipe = Recipe(**options)
    return take(table_from_text(rows.replace("|", "\n"), recipe), recipe)


@pytest.mark.parametrize(
    "rows",
    [
        "wait|0:03:30|1:05:00",
        "wait|00.03.30|01.05.00",
        "wait (mm:ss)|3:30|65:00",
        "wait|3:30.0|65:00.0",
        "wait|3.5 min|65 min",
        "wait|3,5 min|65 min",
        "wait|3.5 min|65",
        "wait|3m30s|1 hour 5 minutes",
        "wait|PT210S|PT1H5M",
        "wait|0 days 00:03:30|0 days 01:05:00",
    ],
)
def test_durations(rows):
    assert read(rows).values.tolist() == [3.5, 65]
    assert read(rows, unit="second").values.tolist() == [210, 3900]


def test_plain_numbers_are_converted_only_when_their_unit_is_given():
    unconverted = read("wait_s|30|90", unit="minute")
    assert (unconverted.values.tolist(), unconverted.is_time) == ([30, 90], False)
    assert "--value-unit second" in with_flags(unconverted.warnings[0])
    assert read("wait_s|30|90", value_unit="second").values.tolist() == [0.5, 1.5]
    assert read("load|3 kg|9 kg").values.tolist() == [3, 9]


@pytest.mark.parametrize(
    "rows",
    [
        "at|9:58|10:00|10:05|10:06",
        "9:58:00|10:00:00|10:05:00|10:06:00",
        "at|09.58.00|10.00.00|10.05.00|10.06.00",
        "at|07.01.11|07.03.11|07.08.11|07.09.11",
        "at|09.58|10.00|10.05|10.06",
        "at|11:58 AM|12:00 PM|12:05 p.m.|12:06pm",
        "at|11:58 PM|12:00 AM|12:05 AM|12:06 AM",
        "at|23:58|0:00|0:05|0:06",
        "at|23:58|24:00|24:05|24:06",
        "at|12:58|1:00|1:05|1:06",
        "at|10:06|10:05|10:00|9:58",
        "at|0:06|0:05|0:00|23:58",
        "at|9:58|10:05|10:00|10:06",
        "at|2024-02-29 23:58|2024-03-01 00:00|2024-03-01T00:05:00|2024-03-01 00:06",
        "at|2024-03-31T01:58+01:00|2024-03-31T03:00+02:00|2024-03-31T01:05Z|2024-03-31T01:06Z",
        "at|31/01/24 23:58|01/02/24 0:00|01/02/24 0:05|01/02/24 0:06",
        "at|1/31/2024 11:58 PM|2/1/2024 12:00 AM|2/1/2024 12:05 AM|2/1/2024 12:06 AM",
        "at|3-May-24 9:58|3 May 2024 10:00|Fri 3 May 2024 10:05|3rd May 2024 10:06",
        "May 3, 2024 9:58|May 3, 2024 10:00|May 3, 2024 10:05|May 3, 2024 10:06",
        "day;at|31.01.2024;23:58|01.02.2024;0:00|;0:05|;0:06",
        "day,at|2024-01-31,23:58|2024-01-31,0:00|2024-01-31,0:05|2024-01-31,0:06",
        "03/04/2024|day,at|3/4/2024,9:58|3/4/2024,10:00|3/4/2024,10:05|3/4/2024,10:06",
        "at|0.1|2.1|7.1|8.1",
    ],
)
def test_gaps(rows):
    assert read(rows, gaps=True).values.tolist() == [2, 5, 1]


def test_sittings_are_put_in_order_and_their_breaks_left_out():
    rows = "day,at|2024-05-02,9:00|2024-05-02,9:04|2024-05-01,9:10|2024-05-01,9:11|2024-05-01,9:13"
    sample = read(rows, gaps=True)
    assert (sample.values.tolist(), sample.step) == ([1, 2, 4], 1)
    (sittings,) = sample.stamps
    assert [sitting.tolist() for sitting in sittings] == [[550, 551, 553], [1440 + 540, 1440 + 544]]
    assert "1 break between sittings, before row 2" in sample.warnings[-1]
    assert read(rows, gaps=True, break_length=0).values.tolist() == [1, 2, 1427, 4]
    assert read(rows, gaps=True, break_length=3).values.tolist() == [1, 2]


@pytest.mark.parametrize("second", ["14:00|14:03|14:04", "8:00|8:03|8:04"])
def test_sittings_without_dates(second):
    assert read(f"at|9:00|9:02|9:03|{second}", gaps=True).values.tolist() == [2, 1, 3, 1]


def test_rare_events_have_no_breaks():
    rows = "failed|2024-01-01|2024-01-04|2024-01-05|2024-01-25"
    assert read(rows, gaps=True, unit="day").values.tolist() == [3, 1, 20]


def test_the_order_of_a_date_is_asked_when_it_matters():
    rows = "failed|01/02/2023|01/03/2023|01/05/2023"
    with pytest.raises(Question, match="the day or the month first"):
        read(rows, gaps=True)
    assert read(rows, gaps=True, unit="day", date_order="dmy").values.tolist() == [28, 61]
    assert read(rows, gaps=True, unit="day", date_order="mdy").values.tolist() == [1, 2]


@pytest.mark.parametrize(
    "rows",
    [
        "start,end|9:00,9:05|23:58,0:01",
        "start,end|9:00 AM,9:05 AM|12:58 PM,1:01 PM",
        "start,end|9:00,9:05|12:58,1:01",
        "start,end|2024-01-01 9:00,9:05|2024-01-01 23:58,0:01",
        "a,start,b,end|2024-01-01,9:00,2024-01-01,9:05|2024-01-01,23:58,2024-01-02,0:01",
        "start,end|1.1,6.1|7,10",
        "start,end|9:00,9:05|9:10,|9:20,9:15|9:30,9:33",
    ],
)
def test_end_less_start(rows):
    assert read(rows, column="end", minus="start").values.tolist() == [5, 3]


def test_rows_that_give_no_duration_are_listed():
    sample = read("a,b|9:00,9:05|,9:12|9:20,9:15|9:30,9:33", column="b", minus="a")
    reasons = [(skip.row, skip.reason) for skip in sample.skipped]
    assert reasons == [(3, "empty cell in a"), (4, "ends before it starts")]
    with pytest.raises(DataError, match="most rows end before they start"):
        read("a,b|9:00,9:05|9:30,9:33", column="a", minus="b")


def test_values_beside_stamps_come_oldest_first_and_can_be_filtered_by_them():
    rows = "at,wait|11:00,7|10:00,2|9:00,4"
    assert read(rows).values.tolist() == [4, 2, 7]
    assert read(rows, where=("at>=10:00",)).values.tolist() == [2, 7]


def test_kinds():
    table = table_from_text("a,b,c,d,e,f,g\n1,0:03:25,9:00,2024-01-01,2024-01-01 9:00,,x\n")
    kinds = "number, duration, clock time, date, date and time, empty, text"
    assert ", ".join(column_kinds(table, Recipe())) == kinds


def test_reading_does_not_wait_for_scipy():
    code = "import sys, queuewright.tables.sample; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_dots_that_could_be_dates_or_times_are_pointed_out():
    assert "read as times" in read("at|07.01.11|07.03.15|07.08.30", gaps=True).warnings[0]
