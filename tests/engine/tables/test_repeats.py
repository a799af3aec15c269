"""Frequency tables, orders of several rows, and columns that are days."""

import pytest

from queuewright.errors import DataError
from queuewright.tables.notes import Question
from support.data_files import offers, read, skipped, values

TALLY = "|0,2|1,0|2,3|3,1"
EXPANDED = [0, 0, 2, 2, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        f"arrivals,frequency{TALLY}",
        f"arrivals,frequency{TALLY}|Total,6",
        f"arrivals,frequency{TALLY}|,6",
        "arrivals,frequency|0,2|1,|2,3|3,1",
        "arrivals,frequency|0,2|1,-|2,3|3,1",
        "frequency,arrivals|2,0|0,1|3,2|1,3",
        "arrivals,frequency,share,cumulative|0,2,0.33,2|1,0,0,2|2,3,0.5,5|3,1,0.17,6",
    ],
)
def test_each_value_stands_as_often_as_it_was_seen(text):
    assert values(text, counts="frequency") == EXPANDED


@pytest.mark.parametrize("name", ["frequency", "Freq.", "Observed frequency", "Häufigkeit", "f"])
def test_a_table_of_frequencies_is_asked_about(name):
    with pytest.raises(Question, match="values and their frequencies") as asked:
        read(f"arrivals,{name}{TALLY}")
    assert values(f"arrivals,{name}{TALLY}", **offers(asked.value)[0]) == EXPANDED


@pytest.mark.parametrize("names", ["arrivals,count", "minutes,customers", "x,n"])
@pytest.mark.parametrize("column", [{}, {"column": 1}, {"column": 2}])
def test_one_that_only_may_be_is_offered(names, column):
    (offer,) = offers(*read(names + TALLY, **column).warnings)
    assert values(names + TALLY, **offer) == EXPANDED


@pytest.mark.parametrize("names", ["day,count", "week,orders", "No,items", "customer,service_s"])
def test_a_count_for_each_day_is_data(names):
    sample = read(f"{names}|1,4|2,7|3,2|4,4|5,6")
    assert (sample.values.tolist(), sample.warnings) == ([4, 7, 2, 4, 6], [])


@pytest.mark.parametrize("classes", [("0-4", "4-6", "6-8"), ("<4", "4 to 6", "6 – 8")])
def test_classes_are_filled_evenly(classes):
    sample = read("minutes;frequency|{};2|{};1|{};2".format(*classes), counts="frequency")
    assert sample.values.tolist() == [1, 3, 5, 6.5, 7.5]
    assert "spread evenly" in sample.warnings[0]


def test_a_last_class_with_no_end_is_not_lost():
    sample = read("items,frequency|1,2|2,1|3+,2", counts="frequency")
    assert sample.values.tolist() == [1, 1, 2, 3, 3]
    assert "has no upper end" in sample.warnings[0]


def test_counts_go_with_times_and_censoring():
    assert values("took,n|0:01:30,2|0:03:00,1", counts="n") == [1.5, 1.5, 3]
    sample = read("life,n,running|5,2,0|9,1,1", column="life", counts="n", censored="running")
    assert sample.censored.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("x,n|1,0.25|2,0.75", {}, 'n, row 2: "0.25" is not a count'),
        ("x,n|1,25%|2,75%", {}, 'n, row 2: "25%" is not a count'),
        ("x,n|1,3|2,-1", {}, "row 3"),
        ("x,n|1,3|2,1e30", {}, "add up to over"),
        ("x,n|1,0|2,0", {}, "no usable rows"),
        ("x,n|1,3|2,1", {"column": "n"}, "both the values and their counts"),
        ("x,n|1,3|2,1", {"gaps": True}, "a time stamp for each arrival"),
    ],
)
def test_bad_counts_are_refused(text, options, words):
    with pytest.raises(DataError, match=words):
        read(text, counts="n", **options)


@pytest.mark.parametrize(
    "rows",
    [
        "A1,9:00|A2,9:02|A2,9:02|A3,9:07|A3,9:07|A4,9:08",
        "A1,9:00|A2,9:02|,9:02|A3,9:07|,9:07|A4,9:08",
        "A4,9:08|A3,9:07|A3,9:07|A2,9:02|A2,9:02|A1,9:00",
        "17,9:00|23,9:02|23,9:02|31,9:07|31,9:07|40,9:08",
    ],
)
def test_an_order_of_several_rows_is_one_arrival(rows):
    (offer,) = offers(*read(f"Order,Placed|{rows}", column="Placed", gaps=True).warnings)
    assert offer == {"one_per": "Order"}
    sample = read(f"Order,Placed|{rows}", gaps=True, **offer)
    assert sample.values.tolist() == [2, 5, 1]
    assert len(skipped(sample)) == 2


def test_two_orders_at_one_moment_stay_two():
    assert values("Order,at|A,9:00|B,9:02|C,9:02|C,9:02", gaps=True, one_per="Order") == [2, 0]


@pytest.mark.parametrize("day", ["2025-03-03 ", ""])
def test_the_earliest_row_of_a_case_is_its_arrival(day):
    rows = f"A,{day}9:30|B,{day}9:05|A,{day}9:00|C,{day}9:06|B,{day}9:40"
    sample = read(f"Case,at|{rows}", gaps=True, one_per="Case")
    assert sample.values.tolist() == [5, 1]
    assert skipped(sample)[2] == "has the same Case as row 4"


@pytest.mark.parametrize("dates", [("2025-03-03 ", "2025-03-04 "), ("", "")])
def test_numbers_that_start_again_each_day_are_other_orders(dates):
    text = "Order,at" + "".join(map("|1,{0}9:00|2,{0}9:02|2,{0}9:02|3,{0}9:07".format, dates))
    assert values(text, gaps=True, one_per="Order") == [2, 5, 2, 5]


def test_a_value_that_is_repeated_on_each_row_counts_once():
    assert values("Order,took|A,4.5|A,4.5|B,2|C,4.5", one_per="Order") == [4.5, 2, 4.5]


DAYS = "|0.5,1.5,2.5|2.5,2.5,6.5|5.5,,7.5|,,9.5"


@pytest.mark.parametrize(
    "names", ["Day 1,Day 2,Day 3", "Mon,Tue,Wed", "Lunes,Martes,Miércoles", "3 Mar,4 Mar,5 Mar"]
)
def test_columns_that_are_days_are_offered_pooled(names):
    with pytest.raises(Question) as asked:
        read(names + DAYS, gaps=True)
    sample = read(names + DAYS, gaps=True, **offers(asked.value)[0])
    assert (sample.values.tolist(), sample.skipped, sample.warnings) == ([2, 3, 1, 4, 1, 2], [], [])
    assert offers(*read(names + DAYS, column=2).warnings) == [{"pool": ("all",), "column": None}]


def test_different_measurements_are_not_offered_pooled():
    assert read("wait,service,items" + DAYS, column=2).warnings == []


def test_a_pool_is_of_all_or_of_some_or_of_one_name():
    text = "No,Mon,Tue,Total|1,4.5,2,6.5|2,1.5,7,8.5|3,3,,3"
    assert values(text, pool="all") == [4.5, 1.5, 3, 2, 7]
    assert values(text, pool=["Tue", 2]) == [2, 7, 4.5, 1.5, 3]
    blocks = "id,wait,,id,wait|1,4,,1,3|2,6,,2,1|Total,10,,3,8"
    assert values(blocks, pool="wait") == [4, 6, 3, 1, 8]


def test_a_hole_in_a_pooled_column_is_listed_with_its_column():
    assert skipped(read("Mon,Tue|4,2|,7|3,1", pool="all")) == {3: "empty cell in Mon"}


def test_a_day_with_one_arrival_or_none_spoils_no_pool():
    text = "Mon,Tue,Wed,Thu|9:00,9:30,,9:10|9:04,,,9:11"
    assert values(text, pool=[1, 2, 3, 4], gaps=True) == [4, 1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"column": 1}, "either one column"),
        ({"minus": 1}, "cannot share"),
        ({}, "some .* hold times"),
    ],
)
def test_bad_pools_are_refused(options, words):
    with pytest.raises(DataError, match=words):
        read("a,b|4,0:03:00|2,0:01:00", pool=["a", "b"], **options)
