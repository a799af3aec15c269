import os

import pytest

import queuewright as qw
from queuewright.model.writing import save
from support.models import errors, expect, line, source, station


@pytest.fixture
def beside(tmp_path):
    """Gives a model that was saved beside a data file."""

    def make(text, door, service, **top):
        (tmp_path / "data.csv").write_text(text)
        model = line(source(**door), station(service=service))
        save(qw.Model(model.data | top), tmp_path / "model.qwm")
        return qw.load(tmp_path / "model.qwm")

    return make


def test_recorded_values_drive_a_run(beside):
    door = {"times": "column('data.csv', 1)"}
    model = beside("at,work\n1,4\n2,3\n9,1\n", door, "trace(column('data.csv', 'Work'))")
    expect(model, {"Station.wait.total": 3, "model.clock": 10})


def test_clock_times_come_in_the_models_unit(beside):
    text = "start,end\n09:00:00,09:30:00\n10:00:00,11:00:00\n"
    service = "trace(column('data.csv', 'end', minus='start'))"
    in_hours = beside(text, {"times": [0, 0]}, service, time_unit="hour")
    in_minutes = in_hours.with_value(("time_unit",), "minute")
    expect(in_hours, {"model.clock": 1.5})
    expect(in_minutes, {"model.clock": 90})
    assert not in_hours.behaves_like(in_minutes)


def test_gaps_between_time_stamps(beside):
    door = {"first": 0, "interarrival": "trace(column('data.csv', 1, gaps=true))"}
    expect(beside("at\n09:00:00\n09:02:00\n09:07:00\n", door, 1), {"model.clock": 8})


def test_a_changed_file_is_read_again(beside):
    for text, end in [("w\n1\n2\n", 3), ("w\n10\n20\n", 30)]:
        expect(beside(text, {"times": [0, 0]}, "trace(column('data.csv'))"), {"model.clock": end})


def test_a_row_that_is_left_out_gives_a_warning(beside):
    model = beside("w\n1\nNA\n2\n", {"times": [0]}, "empirical(column('data.csv'))")
    (warning,) = qw.run(model).warnings
    assert warning.startswith("Station, service: data.csv: row 3 was left out")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("column('gone.csv')", "gone.csv"),
        ("column('data.csv', 'wrok')", "work"),
        ("column('data.csv', 1, shet='a')", "sheet"),
        ("column('//host/share/data.csv')", "not a file on this computer"),
        (f"column('{os.devnull}')", "ordinary file"),
        ("column(3)", "in quotes"),
        ("column('data.csv', now)", "known before the run"),
    ],
)
def test_mistakes_name_the_block_and_the_cause(beside, call, words):
    message = errors(beside("work\n1\n2\n", {"times": [0]}, f"empirical({call})"))
    assert message.startswith("Station, service:")
    assert words in message


def test_a_remembered_fit_needs_no_file():
    fits = {"service": {"file": "gone.csv", "expression": "2"}}
    expect(line(source(times=[0]), station(service=2, fits=fits)), {"model.clock": 2})


HOLED = "at,work\n1,4\n2,{}\n9,1\n12,2\n"
TIMES, WORK = "column('data.csv', 'at')", "column('data.csv', 'work')"


@pytest.mark.parametrize("cell", ["", "NA", "#DIV/0!", "soon"])
def test_a_hole_that_would_shift_a_column_against_another_is_an_error(beside, cell):
    message = errors(beside(HOLED.format(cell), {"times": TIMES}, f"trace({WORK})"))
    assert message.startswith("Station, service: data.csv, work, row 3: ")
    assert "out of step with those of at" in message


def test_so_it_is_through_a_parameter_or_gaps_or_a_table_of_values(beside):
    text = HOLED.format("")
    assert "row 3" in errors(beside(text, {"times": TIMES}, "trace(w)", parameters={"w": WORK}))
    gaps = {"interarrival": "trace(column('data.csv', 'at', gaps=true))"}
    assert "at, row 3" in errors(beside("at,work\n1,4\n,3\n9,1\n12,2\n", gaps, f"trace({WORK})"))
    assert "row 3" in errors(beside(text, {"times": [0]}, f"{WORK}[2] + {TIMES}[2]"))


def test_the_filter_that_the_error_offers_keeps_the_rows_together(beside):
    assert "where='work!='" in errors(beside(HOLED.format(""), {"times": TIMES}, f"trace({WORK})"))
    times, work = (call.replace(")", ", where='work!=')") for call in (TIMES, WORK))
    expect(beside(HOLED.format(""), {"times": times}, f"trace({work})"), {"model.clock": 14})


@pytest.mark.parametrize(
    ("text", "door", "service", "end"),
    [
        (HOLED.format(""), {"times": [0, 0, 0]}, f"trace({WORK})", 7),
        ("at,work\n1,4\n,\n9,1\n", {"times": TIMES}, f"trace({WORK})", 10),
        ("at,work\n1,4\nNA,NA\n9,1\n", {"times": TIMES}, f"trace({WORK})", 10),
        ("at,work\n1,4\n9,1\n,5\n", {"times": TIMES}, f"trace({WORK})", 10),
        ("at,work\n1,2\n2,\n9,2\n", {"times": TIMES}, f"empirical({WORK})", 11),
        ("at,,work\n1,,4\n9,,\n,,1\n", {"times": TIMES}, f"trace({WORK})", 10),
        (
            "at,work\n,4\n9,1\n",
            {"first": 0, "interarrival": f"trace({TIMES})"},
            f"trace({WORK})",
            10,
        ),
    ],
    ids=["alone", "blank row", "in both", "at the end", "any order", "two tables", "no first gap"],
)
def test_holes_that_shift_nothing_are_left_out_as_before(beside, text, door, service, end):
    expect(beside(text, door, service), {"model.clock": end})


def test_a_parameter_whose_order_does_not_matter_may_have_holes(beside):
    model = beside(
        "at,work\n1,2\n2,\n9,2\n", {"times": TIMES}, "empirical(w)", parameters={"w": WORK}
    )
    expect(model, {"model.clock": 11})


@pytest.mark.parametrize(
    ("text", "arguments", "total"),
    [
        ("w,n\n2,3\n5,1\n", "'w', counts='n'", 11),
        ("Mon,Tue\n2,4\n5,\n", "pool='all'", 11),
        ("Mon,Tue,Wed\n2,4,9\n5,,9\n", "pool=['Mon', 2]", 11),
        ("id,at\nA,9:00\nB,9:04\nB,9:04\nC,9:11\n", "'at', gaps=true, one_per='id'", 11),
        ("w\n2\n900\n9\n", "leave_out=900", 11),
    ],
)
def test_counts_pools_and_keys_are_arguments_too(beside, text, arguments, total):
    expect(
        beside(text, {"times": [0]}, f"sum(column('data.csv', {arguments}))"),
        {"model.clock": total},
    )


def test_a_models_problems_name_arguments_and_not_flags(beside):
    message = errors(beside("a,b\n4,2\n3,9\n", {"times": [0]}, "empirical(column('data.csv'))"))
    assert message.endswith("Choose with the argument column: 1 (a), 2 (b).")
    model = beside("w_s\n60\n90\n", {"times": [0]}, "empirical(column('data.csv'))")
    assert qw.run(model).warnings[0].endswith("use value_unit='second'.")
