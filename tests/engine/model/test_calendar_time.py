"""A run's start, the hour and the weekday, and moments that are equal on the calendar."""

import json
from datetime import UTC, date, datetime, time

import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.main import commands
from queuewright.experiments.settings import prepare
from queuewright.experiments.storage import fingerprint
from queuewright.kernel.time_units import SECONDS
from queuewright.model.reading import loads
from queuewright.model.writing import dumps
from queuewright.theory.moments import moments
from queuewright.theory.solve import solve
from support.models import (
    assign,
    branch,
    delay,
    errors,
    failure,
    gate,
    level,
    line,
    once,
    source,
    station,
)

UNITS = ["microsecond", "second", "minute", "hour", "day", "week", "month", "year"]
FRIDAY = datetime(2027, 3, 5, 6, 50)


def in_unit(unit, *tables, **rest):
    return line(*tables, **rest).with_value(("time_unit",), unit)


def time_at(model, days, hour, minute=0):
    """Days count from the Monday of the first week."""
    return model.calendar.time_at(days * 86_400 + hour * 3600 + minute * 60)


@pytest.mark.parametrize("start", [FRIDAY, date(2027, 3, 5)])
def test_a_start_is_built_saved_and_sent_to_workers(start):
    base = line(source(times=[0]), length=1, replications=2, outputs={"day": "model.weekday"})
    model = qw.build(base, run={"start": start})
    assert loads(dumps(model)).section("run")["start"] == start
    assert qw.run(model, workers=2)["day"].values == (5, 5)
    assert fingerprint(model, "") != fingerprint(qw.build(base, run={"start": date.min}), "")


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("2027-03-01", "without quotes, as in 2027-03-01T06:00:00"),
        (5, "must be a date"),
        (time(6), "must be a date"),
        (datetime(2027, 3, 1, tzinfo=UTC), "with no time zone"),
        (datetime(2027, 3, 1, microsecond=5), "a whole second"),
    ],
)
def test_a_bad_start_is_explained(start, words):
    found = errors(line(source(times=[0]), start=start))
    assert "start" in found and words in found


def test_a_time_of_day_is_no_duration_and_a_moment_is_no_hour():
    assert "01:30 is a time of day" in errors(line(source(times=[0]), delay(duration="01:30")))
    model = line(source(times=[0]), gate(open="model.hour > opens"), parameters={"opens": "07:00"})
    assert "opens is one moment of the run" in errors(model)


def test_the_command_line_takes_units(tmp_path):
    model = line(source(interarrival="gap"), length=1, parameters={"gap": 1}, start=FRIDAY)
    qw.save(model, path := tmp_path / "m.qwm")
    words = ["--set", "gap=30 s", "--length", "2 hours", "--warmup", "07:50", "--json"]
    found = json.loads(CliRunner().invoke(commands, ["run", str(path), *words]).stdout)
    assert found["statistics"]["model.time"]["estimate"] == 60
    assert found["statistics"]["Source.count"]["estimate"] == 121
    printed = CliRunner().invoke(commands, ["trace", str(path), "--until", "30 s", "--csv"])
    assert printed.exit_code == 0 and "#2" not in printed.stdout


def test_theory_reads_units():
    model = in_unit("hour", source(interarrival="exponential(rate=12 per hour)"), length=9)
    assert moments(model, "uniform(10 min, 20 min)").mean == pytest.approx(0.25)
    assert moments(model, "exponential(30) min").mean == pytest.approx(0.5)
    queue = (source(interarrival="exponential(5 min)"), station(service="exponential(240 s)"))
    wait = solve(in_unit("hour", *queue, length="1 yr")).statistics["Station.wait.mean"]
    assert wait.exact and wait.value == pytest.approx(16 / 60)


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize("start", [None, datetime(2027, 3, 1, 6, 50, 7)])
def test_work_from_eight_ends_at_exactly_four(unit, start):
    run = {"start": start} if start else {}
    for count, service in (1, "8 hours"), (24, "20 min"), (4800, "6 s"), (24, 1200 / SECONDS[unit]):
        model = in_unit(
            unit, source(times=["Wed 08:00"], batch=count), station(service=service), **run
        )
        assert once(model)["model.clock"] == time_at(model, 2, 16)


@pytest.mark.parametrize("unit", UNITS)
def test_an_arrival_at_a_departure_neither_waits_nor_is_refused(unit):
    tables = source(interarrival="20 min", until="100 h"), delay(duration="7 min")
    found = once(in_unit(unit, *tables, station(service="1200 s", queue_capacity=0)))
    assert (found["Station.served"], found["Station.rejected"]) == (300, 0)


@pytest.mark.parametrize("unit", UNITS)
def test_an_age_is_exact(unit):
    count = assign(set=["late += entity.age != 7 min"])
    tables = source(interarrival="20 min", limit=200), delay(duration="7 min"), count
    assert once(in_unit(unit, *tables, variables={"late": 0}))["late.last"] == 0


def test_a_wait_of_rounding_error_is_not_counted():
    times = [n / 10 for n in range(1, 100)]
    found = once(line(source(times=times), station(service=0.1)))
    assert 0 < found["Station.wait.max"] < 1e-14
    assert found["Station.waited"] == 0


def test_a_model_with_no_calendar_keeps_its_times_to_the_last_place():
    found = once(line(source(times=[0], batch=10), station(service=0.1)))
    assert found["model.clock"] == 0.9999999999999999


@pytest.mark.parametrize("unit", UNITS)
@pytest.mark.parametrize(
    ("condition", "opens"),
    [
        ("model.hour >= 7", (4, 7)),
        ("model.hour > 07:20", (4, 7, 20)),
        ("model.hour == 09:10", (4, 9, 10)),
        ("model.hour < 3", (5, 0)),
        ("floor(model.hour) % 12 == 1", (4, 13)),
        ("model.weekday in [2, 3]", (8, 0)),
        ("model.weekday < 5 and 08:10 <= model.hour < 17", (7, 8, 10)),
        ("now >= Sun 10:10 and entity.age > 1 h", (6, 10, 10)),
        ("now > 30 days and model.weekday == 3 and model.hour >= 23:59", (37, 23, 59)),
    ],
)
def test_a_gate_opens_at_the_very_moment(unit, condition, opens):
    model = in_unit(unit, source(times=[0]), gate(open=condition), start=FRIDAY)
    assert once(model)["model.clock"] == time_at(model, *opens)


def test_a_gate_refuses_what_it_cannot_foresee():
    assert "cannot be found" in errors(line(source(times=[0]), gate(open="model.hour ** 2 > 9")))


@pytest.mark.parametrize("unit", ["minute", "day"])
def test_a_level_follows_the_hour_and_the_weekday(unit):
    rate = "1 per hour if model.weekday <= 5 and 9 <= model.hour < 17 else 0"
    model = in_unit(unit, source(times=[0]), start=FRIDAY, length="2 weeks")
    model = model.with_value(("blocks", "Tank"), level(rate=rate))
    assert once(model)["Tank.value.last"] == pytest.approx(80)


def test_a_run_tells_its_troubles_and_its_trace_in_clock_times(tmp_path):
    tables = source(times=["Sat 14:35"]), delay(duration="90 s")
    stuck = branch(to=[{"block": "Exit", "when": "now < 0"}])
    assert "at Sat 6 Mar 14:36." in failure(line(*tables, stuck, start=FRIDAY)).message
    qw.save(line(*tables, start=FRIDAY), path := tmp_path / "m.qwm")
    for_people, for_programs = (
        CliRunner().invoke(commands, ["trace", str(path), *flags]).stdout
        for flags in ([], ["--csv"])
    )
    assert "Sat 6 Mar 14:36:30" in for_people and "a delay of 1.5 min" in for_people
    assert ",1906.5," in for_programs and "Sat" not in for_programs


def test_experiments_take_units():
    model = line(source(times=[0]), delay(duration="walk"), parameters={"walk": "90 s"}, length=9)
    sweep = {"type": "sweep", "statistic": "Exit.time.mean", "replications": 2}
    experiments = {
        "Sweep": sweep | {"ranges": {"walk": ["1 min", "2 min", "30 s"]}},
        "Bound": {
            "type": "replications",
            "statistics": ["Exit.count"],
            "constraints": ["Exit.time.mean <= 45 s"],
        },
        "Long": {"type": "warmup", "statistic": "model.contents.mean", "length": "2 h"},
        "Wrong": sweep | {"ranges": {"walk": ["1 min", "25:00"]}},
    }
    model = qw.build(model, experiments=experiments)
    assert prepare(model, "Sweep").settings["ranges"] == {"walk": [1, 2, 0.5]}
    assert prepare(model, "Bound").settings["constraints"] == ["Exit.time.mean <= 0.75"]
    assert prepare(model, "Long").settings["length"] == 120
    with pytest.raises(qw.ModelError, match="25:00 is not a time of day"):
        prepare(model, "Wrong")
