"""The figures are those of Banks, Carson, Nelson and Nicol, chapters 2 and 3, or worked by hand."""

import zipfile
from importlib.resources import files
from pathlib import Path

import pytest

from queuewright.classroom.hand import clocks, simulation
from queuewright.classroom.hand.sheet import export_worksheet
from queuewright.errors import ModelError, QueuewrightError
from queuewright.experiments.findings import Table, Text
from queuewright.model.reading import load
from support.models import network


def example(name):
    return load(Path(str(files("queuewright_resources")), "examples", f"{name}.qwm"))


def from_the_book(name, **more):
    lab = simulation.LAB.fitted(model := example(name))
    return lab.start(model, **lab.presets["The book's random digits"] | more)


def columns(shown):
    table = shown.findings(shown.steps)[0]
    return dict(zip(table.columns, map(list, zip(*table.rows, strict=True)), strict=True))


def working(shown):
    return {measure: sum_ for measure, sum_, _ in shown.table.results}


def till(**source):
    return network(
        {
            "Door": {"type": "source", "to": "Till", **source},
            "Till": {"type": "station", "service": "uniform(0, 10)", "to": "Exit"},
            "Exit": {"type": "sink"},
        },
        length=100,
    )


def test_the_grocery_digits_give_the_books_table():
    shown = from_the_book("grocery-checkout")
    found = columns(shown)
    assert found["Wait in queue"] == [
        0,
        0,
        0,
        3,
        0,
        0,
        0,
        0,
        2,
        4,
        6,
        8,
        8,
        6,
        4,
        1,
        4,
        5,
        4,
        1,
        56,
    ]
    totals = ("Time since last arrival", "Service time", "Time in system", "Idle time of server")
    assert [found[name][-1] for name in totals] == [82, 68, 124, 18]
    assert working(shown)["Share who wait"] == "13 / 20"
    assert working(shown)["Share of the time that the server is idle"] == "18 / 86"
    digits = [row[3] for row in shown.findings(0)[-1].rows]
    assert digits == ["01–10", "11–30", "31–60", "61–85", "86–95", "96–00"]


def test_the_grocery_event_list():
    found = columns(from_the_book("grocery-checkout", table=simulation.EVENTS, rows=4))
    assert found["Future event list"][2].replace("\xa0", " ") == "(Till, 9, #2) (Door, 14)"
    assert [found[name] for name in ("Clock", "LS", "B", "S", "ND", "F")] == [
        [0, 4, 8, 9], [1, 0, 1, 0], [0, 4, 4, 5], [0, 4, 4, 5], [0, 1, 1, 2], [0, 1, 1, 1]
    ]  # fmt: skip


def test_able_and_baker_share_one_column_of_digits():
    shown = from_the_book("able-and-baker")
    assert columns(shown)["Service time"][:6] == [5, 3, 3, 5, 6, 3]
    sums = working(shown)
    assert (sums["Mean wait"], sums["Share who wait"]) == ("11 / 26", "9 / 26")
    busy = [sums[f"Share of the time that {name} is busy"] for name in ("Able", "Baker")]
    assert busy == ["56 / 62", "43 / 62"]


def test_the_dump_trucks():
    found = columns(simulation.LAB.start(example("dump-trucks")))
    assert found["Clock"] == [0, 5, 10, 12, 20, 24]
    assert found["Loader B"] == [0, 10, 20, 24, 40, 44]
    assert found["Scale queue"] == ["", "#3", "#3 #2 #4", "#2 #4", "#2 #4 #5", "#4 #5"]


def test_the_inventory_table():
    model = example("periodic-review")
    sums = working(simulation.LAB.start(model))
    assert (sums["Mean ending stock"], sums["Share of days with a shortage"]) == (
        "88 / 25",
        "2 / 25",
    )
    typed = {"digits:Store.demand": "24 35 65 81 54", "digits:Store.lead_time": "5"}
    found = columns(simulation.LAB.start(model, numbers=simulation.DIGITS, **typed))
    assert found["Beginning stock"][:-1] == [3, 2, 9, 7, 4]
    assert found["Ending stock"][:-1] == [2, 1, 7, 4, 2]
    assert (found["Order quantity"][4], found["Days until order arrives"][4]) == (9, 1)


def test_typed_times_and_the_animation_at_each_row():
    typed = {
        "times:Door.interarrival.1": "-- 2 4 1 2 6",
        "times:Till.service.1": "2, 1, 3, 2, 1, 4",
    }
    shown = simulation.LAB.start(example("grocery-checkout"), numbers=simulation.TIMES, **typed)
    assert columns(shown)["Service ends"][:-1] == [2, 3, 9, 11, 12, 19]
    controller = shown.controller()
    controller.go_to(shown.moment(4))
    assert (controller.now, controller.picture("Till").waiting) == (7, 1)


def test_digits_go_through_a_continuous_inverse_and_say_when_they_run_out():
    typed = {"digits:Till.service": "30 5 0.7"}
    shown = simulation.LAB.start(till(interarrival=10), numbers=simulation.DIGITS, **typed)
    assert columns(shown)["Service time"][:-1] == pytest.approx([3, 0.5, 7])
    assert any("used up" in part.text for part in shown.findings(4) if isinstance(part, Text))


@pytest.mark.parametrize("text", ["12 x", "-3", "123456", "1.5"])
def test_bad_digits_are_refused_on_their_field(text):
    with pytest.raises(ModelError) as caught:
        from_the_book("grocery-checkout", **{"digits:Till.service": text})
    assert caught.value.problems[0].key == "digits:Till.service"


def test_too_large_a_model_gets_a_plain_message():
    with pytest.raises(QueuewrightError, match="too large to follow by hand"):
        simulation.LAB.start(till(times=[0], batch=1_000_000))


def test_a_worksheet_gives_the_digits_and_keeps_the_answers_back(tmp_path):
    shown = from_the_book("grocery-checkout")
    for name in ("blank.csv", "blank.html", "key.csv", "key.xlsx"):
        export_worksheet(shown, name.startswith("key"), tmp_path / name)
    assert "\n4,015,,,53,,,,,,\n" in (tmp_path / "blank.csv").read_text("utf-8")
    assert "\n4,015,1,15,53,3,18,3,21,6,0\n" in (tmp_path / "key.csv").read_text("utf-8")
    page = (tmp_path / "blank.html").read_text("utf-8")
    assert "<td>015</td>" in page and "Known result" not in page and "56 / 20" not in page
    assert b"56 / 20" in zipfile.ZipFile(tmp_path / "key.xlsx").read("xl/sharedStrings.xml")


def test_a_fixed_step_delays_events_and_wastes_ticks():
    # Arrivals are taken at 2, 4, 7 and 8, so the services are due to end at 2.8, 5.6, 8.2 and 9.7.
    model = till(times=[1.8, 3.2, 6.1, 7.4]).with_value(("run", "length"), None)
    model = model.with_value(("blocks", "Till", "service"), "trace([0.8, 1.6, 1.2, 0.7])")
    shown = clocks.LAB.start(model, step=1)
    assert shown.exact.done == pytest.approx([1.8, 2.6, 3.2, 4.8, 6.1, 7.3, 7.4, 8.1])
    assert shown.fixed.done == [2, 3, 4, 6, 7, 8, 9, 10]
    assert shown.counts(shown.fixed, 1)[:2] == (10, 2)
    errors = next(part for part in shown.findings(0) if isinstance(part, Table))
    assert ["Till.wait.mean", 0, 0.25, 0.25, None] in errors.rows


@pytest.mark.parametrize("step", [1, 0.1])
def test_a_step_that_divides_every_time_makes_no_error(step):
    shown = clocks.LAB.start(example("grocery-checkout"), step=step)
    assert shown.fixed.statistics["Till.wait.mean"] == pytest.approx(2.8)
    assert shown.counts(shown.fixed, step)[::2] == (round(86 / step), [])


@pytest.mark.parametrize(("length", "done"), [(1, [0.3, 0.6]), (0.3, [])])
def test_an_event_that_rounding_puts_just_after_a_tick(length, done):
    model = till(times=[0.1 + 0.2]).with_value(("run", "length"), length)
    model = model.with_value(("blocks", "Till", "service"), 0.25)
    assert clocks.clock_run(model, step=0.3).done == done


def test_a_long_step_outlasts_a_servers_trace():
    assert clocks.LAB.start(example("able-and-baker"), step=2).fixed.statistics["Exit.count"] == 26


def by_hand(blocks, table):
    model = network(blocks | {"Exit": {"type": "sink"}}, length=40)
    return simulation.LAB.fitted(model).start(model, table=table)


def test_one_who_waits_for_staff_at_a_server_is_in_the_event_table():
    # Ann serves the mill from 0 to 10, so the lathe's part, which comes at 1, holds it until then.
    station = {"type": "station", "needs": {"Crew": 1}, "to": "Exit"}
    blocks = {
        "Rods": {"type": "source", "times": [0], "to": "Mill"},
        "Bars": {"type": "source", "times": [1], "to": "Lathe"},
        "Mill": station | {"service": 10, "servers": float("inf")},
        "Lathe": station | {"service": 5},
        "Ann": {"type": "resource"},
        "Crew": {"type": "team", "members": ["Ann"]},
    }
    found = columns(by_hand(blocks, simulation.EVENTS))
    assert found["Clock"][:4] == [0, 1, 10, 15] and found["Mill LS"][:4] == [1, 1, 0, 0]
    assert (found["Lathe LH"][:4], found["Lathe LS"][:4]) == ([0, 1, 0, 0], [0, 0, 1, 0])
    found = columns(by_hand(blocks, simulation.CUSTOMERS))
    assert found["Lathe: wait in queue"][1] == 9


def test_time_off_shift_is_neither_busy_nor_idle():
    # Work from 2 to 5 and from 15 to 17, while present from 0 to 5 and from 15 on.
    shifts = {"schedule": [[0, 1], [5, 0], [15, 1]], "shift_end": "pause"}
    blocks = {
        "Door": {"type": "source", "times": [2], "to": "Till"},
        "Till": {"type": "station", "service": 5, "to": "Exit", **shifts},
    }
    shown = by_hand(blocks, simulation.CUSTOMERS)
    assert [
        "Share of its time present that Till is busy",
        "",
        pytest.approx(5 / 7),
    ] in shown.table.results
    assert "Idle time of server" not in columns(shown)
