"""Cells and rows that look like data, and are not or mean something else."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from queuewright.errors import DataError
from queuewright.tables.notes import Question
from support.data_files import offers, read, skipped, text_of, values

SERVICE = [45, 44, 89, 67, 163, 139, 102, 87, 29, 64, 73, 58]  # 960 in all, so the mean is 80
TICKETS = [48974, 48730, 48689, 48452, 48350, 48313, 48170, 48169, 46910, 46662, 46518, 46439]
SHUFFLED = TICKETS[::2] + TICKETS[1::2]


@pytest.mark.parametrize(
    "name",
    [
        "ID",
        "Ticket",
        "Ticket no.",
        "Order #",
        "OrderID",
        "case_id",
        "Nº do chamado",
        "Zip code",
        "Nr",
    ],
)
def test_an_identifier_is_never_chosen(name):
    rows = list(zip(SHUFFLED, SERVICE, strict=True))
    assert values(text_of((name, "service"), *rows)) == SERVICE
    with pytest.raises(Question, match="seems to number the rows"):
        read(text_of((name, "note"), *((ticket, "done") for ticket in SHUFFLED)))
    assert "seems to number" in read(text_of((name, "service"), *rows), column=1).warnings[0]


@pytest.mark.parametrize("numbers", [TICKETS, range(1, 13), [7 * n + 10**6 for n in SHUFFLED]])
def test_numbers_that_look_like_identifiers_are_pointed_out(numbers):
    text = text_of("x,note", *((number, "done") for number in numbers))
    assert "x seems to number the rows" in read(text).warnings[0]


@pytest.mark.parametrize(
    "name",
    ["Number of items", "No. of people", "Ticket time", "Order size", "Minutes per ticket", "Paid"],
)
def test_measurements_are_not_taken_for_identifiers(name):
    sample = read(text_of(("note", name), *(("done", value) for value in SERVICE)))
    assert (sample.values.tolist(), sample.warnings) == (SERVICE, [])


def numbered(*closing, data=SERVICE):
    return text_of("No,Service", *enumerate(data, 1), *closing)


@pytest.mark.parametrize(
    "closing",
    [
        [",80"],
        [",960"],
        ["", ",80"],
        [",960", ",80"],
        [",80", ",39.4", ",29", ",163"],
        [",70", ",80"],
        ["Avg. service time,80"],
        ["Mittelwert,80"],
        ["Keskiarvo,80"],
    ],
)
def test_closing_rows_of_statistics_are_left_out(closing):
    sample = read(numbered(*closing), column="Service")
    assert (sample.values.tolist(), sample.warnings) == (SERVICE, [])
    assert len(sample.skipped) == len(closing)


@pytest.mark.parametrize("mean", ["82", "82.0"])
def test_an_average_after_a_blank_line(mean):
    assert values(text_of("wait", *map(str, SERVICE[:11]), "", mean)) == SERVICE[:11]


@pytest.mark.parametrize("mean", ["82.9", "82.90", "82.9000"])
def test_an_average_with_more_decimals_needs_no_other_sign(mean):
    assert values(text_of("wait", *map(str, SERVICE[:10]), mean)) == SERVICE[:10]


def test_an_average_of_times():
    rows = [(n, f"0:0{seconds // 60}:{seconds % 60:02}") for n, seconds in enumerate(SERVICE, 1)]
    assert values(text_of("No,took", *rows, ",0:01:20"), unit="second") == SERVICE


def test_an_average_above_the_data_or_under_each_day():
    assert values(text_of("No,Service", ",80", *enumerate(SERVICE, 1)), column=2) == SERVICE
    rows = [("a", value) for value in SERVICE]
    text = text_of("who,wait", *rows[:4], ",61.25", *rows[4:8], ",122.75", *rows[8:], ",56", ",80")
    assert values(text) == SERVICE


def test_an_average_of_all_rows_is_no_group_and_meets_no_filter():
    assert values(numbered(",80"), column="Service", where="Service>75") == [89, 163, 139, 102, 87]


def test_a_last_row_that_only_may_be_an_average_is_kept_and_pointed_out():
    sample = read(numbered(",83.18"), column="Service")
    assert sample.values[-1] == 83.18
    assert values(numbered(",83.18"), column="Service", **offers(*sample.warnings)[0]) == SERVICE


def test_real_values_are_seldom_taken_for_averages():
    random = np.random.default_rng(3)
    for draw in (lambda n: random.poisson(3, n), lambda n: random.exponential(5, n).round(1)):
        for size in (5, 12, 40) * 60:
            data = draw(size).tolist()
            assert values(numbered(data=data), column="Service") == data


def test_a_row_without_its_number_is_data_if_it_is_no_statistic():
    sample = read(numbered(",51"), column="Service")
    assert (sample.values.tolist(), sample.warnings) == ([*SERVICE, 51], [])


@pytest.mark.parametrize(
    "error",
    ["#DIV/0!", "#N/A", "#NAME?", "#SPILL!", "#WERT!", "#¡DIV/0!", "#NV", "Err:502", "#####"],
)
def test_an_error_is_called_an_error(error):
    sample = read(f"who;wait|a;4|b;{error}|c;|d;6")
    assert skipped(sample) == {3: f"the cell holds the error {error}", 4: "empty cell"}
    assert sample.warnings[0].startswith("1 of the cells had no result, the first in row 3: ")


@pytest.mark.parametrize(
    "cell",
    ["34:52:00", "1900-01-01 10:52:00", "1 day, 10:52:00", "1d 10:52", "1 Tag 10:52", "1.10:52:00"],
)
def test_a_duration_of_more_than_a_day(cell):
    sample = read(f"who;repair|a;01:44:00|b;22:34:00|c;{cell}")
    assert (sample.values.tolist(), sample.warnings) == ([104, 1354, 2092], [])


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("5 minutos", "2 horas 30 minutos"),
        ("5 minutos", "2 horas y 30 minutos"),
        ("5 minutos", "2 horas e 30 minutos"),
        ("5 Minuten", "2 Std. 30 Min."),
        ("300 Sekunden", "2,5 Stunden"),
        ("5 mn", "2 heures et 30 minutes"),
        ("5 minuti", "2 ore e 30 minuti"),
        ("5 minuten", "2 uur en 30 minuten"),
        ("5 minuter", "2 timmar och 30 minuter"),
        ("5 minut", "2 godz. 30 min"),
        ("5 dakika", "2 saat 30 dk"),
        ("300 detik", "2 jam 30 menit"),
        ("5 минут", "2 часа 30 минут"),
        ("5分钟", "2小时30分钟"),
        ("5分", "2時間30分"),
        ("5분", "2시간 30분"),
    ],
)
def test_durations_in_other_languages(short, long):
    sample = read(f"who;took|a;{short}|b;{long}")
    assert (sample.values.tolist(), sample.warnings) == ([5, 150], [])


@pytest.mark.parametrize("word", ["t", "g", "kg", "pcs"])
def test_other_words_after_numbers_are_no_units_of_time(word):
    assert values(f"load|3 {word}|9 {word}") == [3, 9]


def test_a_date_in_words_is_no_duration():
    assert values(
        "at|3 de mayo de 2024|5 de mayo de 2024|6 de junio de 2024", gaps=True, unit="day"
    ) == [2, 32]
    assert values("at|2024年5月3日|2024年5月5日", gaps=True, unit="day") == [2]


# 4 March 2024 is day 45,355 of a spreadsheet, and began 1,709,510,400 seconds after 1970 did.
SECONDS = [9 * 3600 + second for second in (10, 160, 195, 420, 511, 765)]
GAPS = [150, 35, 225, 91, 254]


@pytest.mark.parametrize(
    ("cells", "form"),
    [
        ([f"{45355 + second / 86400:.10f}" for second in SECONDS], "serial"),
        ([f"{45355 + second / 86400:.10f}".replace(".", ",") for second in SECONDS], "serial"),
        ([f"{second / 86400:.12f}" for second in SECONDS], "serial"),
        ([1_709_510_400 + second for second in SECONDS], "unix"),
        ([1000 * (1_709_510_400 + second) for second in SECONDS], "unix"),
    ],
)
def test_stamps_that_are_counts_of_days_or_seconds_get_a_hint(cells, form):
    text = text_of("arrived;lane", *(f"{cell};a" for cell in cells))
    assert offers(*read(text, gaps=True).warnings) == [{"time_format": form}]
    sample = read(text, gaps=True, time_format=form, unit="second")
    assert (sample.values.tolist(), sample.warnings) == (GAPS, [])
    assert sample.stamps[0][0][0] == SECONDS[0]
    assert offers(*read(text).warnings)[0]["time_format"] == form


def test_serials_as_start_and_end_and_in_a_filter():
    rows = [(45355.375 + n / 16, 45355.375 + n / 16 + (n + 1) / 1440, 3) for n in range(12)]
    text = text_of("start,end,items", *rows)
    assert {"time_format": "serial"} in offers(*read(text, column="end", minus="start").warnings)
    assert values(text, column="end", minus="start", time_format="serial") == list(range(1, 13))
    late = values(text, column="end", minus="start", time_format="serial", where="end>2024-03-05")
    assert late == [11, 12]


def test_whole_days_get_a_hint_and_seconds_of_the_day_do_not():
    days = "failed|45355|45358|45359|45379"
    assert offers(*read(days, gaps=True).warnings) == [{"time_format": "serial"}]
    assert values(days, gaps=True, time_format="serial", unit="day") == [3, 1, 20]
    assert read("at|33000|34100|36020|39700|45000", gaps=True).warnings == []


def test_long_logs_agree_with_the_calendar():
    moments = [datetime(2024, 2, 27) + timedelta(minutes=977 * n) for n in range(40)]
    serials = ((moment - datetime(1899, 12, 30)) / timedelta(days=1) for moment in moments)
    assert values(text_of("at", *map(str, serials)), gaps=True, time_format="serial") == [977] * 39


@pytest.mark.parametrize(
    ("text", "options", "given", "kept"),
    [
        ("s|100|3800|71", {}, 3800, [100, 71]),
        ("s|120|3800|60", {"value_unit": "second"}, "3800", [2, 1]),
        ("t|0:02:00|1:03:20|0:01:00", {}, "1:03:20", [2, 1]),
        ("t|0:02:00|1:03:20|0:01:00", {}, 63.3333, [2, 1]),
        ("a,b|9:00,9:02|9:00,14:00|9:10,9:11", {"column": "b", "minus": "a"}, "5 h", [2, 1]),
    ],
)
def test_a_value_is_left_out_as_the_file_writes_it(text, options, given, kept):
    sample = read(text, leave_out=given, **options)
    assert (sample.values.tolist(), list(skipped(sample))) == (kept, [3])


def test_a_value_that_is_not_there_is_reported():
    assert "No value is 3800" in read("s|100|38|71", leave_out=3800).warnings[0]
    with pytest.raises(DataError, match="not a value to leave out"):
        read("s|100|38|71", leave_out="soon")
