import json
import math
import pickle
import statistics
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.main import commands
from queuewright.control.retuning import set_parameter
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.cycle import Cycle, in_period
from queuewright.kernel.time_units import SECONDS
from queuewright.model.building import build
from queuewright.model.checks import check
from queuewright.model.periods import USUAL_PERIODS
from queuewright.model.renaming import rename
from queuewright.model.statistics import describe
from queuewright.model.writing import save
from queuewright.runtime.checkpoint import freeze
from queuewright.runtime.declaration import Measure
from support.interface import EVERY_KEY
from support.models import (
    EXAMPLES,
    delay,
    errors,
    expect,
    failure,
    gate,
    inventory,
    level,
    line,
    network,
    once,
    record,
    sink,
    source,
    station,
)

HOURS, WEEKDAYS, WEEK_HOURS = USUAL_PERIODS.values()
BUSY = source(interarrival="exponential(10)"), station(service="exponential(8)", target=10)


def in_periods(name, values, summary=""):
    return {in_period(name, period, summary): value for period, value in values.items()}


def test_a_wait_belongs_to_the_period_in_which_it_began():
    desk = station(service=60, target=5)
    model = line(source(times=[540, 590, 1980]), desk, length="2 days", periods=HOURS)
    wanted = in_periods("Station.wait", {9: 10 / 3, 10: None}, "mean")
    wanted |= in_periods("Station.within_target", {9: 2 / 3, 10: None})
    wanted |= in_periods("Station.service", {9: 2, 10: 1}, "count")
    wanted |= in_periods("Exit.time", {9: 70, 10: None}, "max")
    wanted |= in_periods("Station.served", {9: 0, 10: 2, 11: 1})
    wanted |= in_periods("Station.utilization", {8: 0, 9: 1, 10: 0.5})
    wanted |= in_periods("Station.queue", {9: 10 / 120, 10: 0}, "mean")
    wanted |= in_periods("Station.queue", {9: 1, 10: 0}, "max")  # it empties at exactly 10:00
    wanted |= in_periods("Station.busy", {9: 1, 10: 0}, "min")
    expect(model, wanted | in_periods("model.time", {0: 120, 23: 120}))


def test_a_blocked_service_and_a_set_up_belong_to_the_period_in_which_they_began():
    blocks = {
        "A": source(times=[0], entity_type="A", to="First"),
        "B": source(times=[61], entity_type="B", to="First"),
        "First": station(service=1, setup=30, to="Second"),
        "Second": station(service=300, queue_capacity=0, when_full="block", to="Exit"),
        "Exit": sink(),
    }
    wanted = in_periods("First.service", {0: 1, 1: 1, 5: 0}, "count")
    expect(network(blocks, periods=HOURS), wanted | in_periods("First.setup", {1: 1}, "count"))


def test_a_value_that_is_no_time_belongs_to_the_period_in_which_it_was_noted():
    model = line(source(times=[130]), record(value=100), periods=HOURS)
    expect(model, in_periods("Record.value", {0: 0, 2: 1}, "count"))


def test_one_who_gives_up_misses_the_target_of_the_period_in_which_it_came():
    model = line(source(times=[0, 50]), station(service=200, patience=30, target=5), periods=HOURS)
    wanted = in_periods("Station.within_target", {0: 0.5, 1: None})
    expect(model, wanted | in_periods("Station.reneged", {0: 0, 1: 1}))


@pytest.mark.parametrize(
    ("periods", "first", "second"),
    [
        (HOURS, 6, 7),
        (WEEKDAYS, 2, 2),
        (WEEK_HOURS, 54, 55),
        ({"every": "1 day", "cycle": "2 weeks"}, 2, 2),
        ({"every": "7 hours", "cycle": "35 hours"}, 0, 1),
    ],
)
def test_periods_count_from_midnight_or_mondays_whatever_the_start(periods, first, second):
    wednesday = datetime(2027, 3, 3, 6, 30)
    model = line(source(times=[0, 30]), start=wednesday, periods=periods, length=100)
    counts = {first: 2} if first == second else {first: 1, second: 1}
    expect(model, in_periods("Source.count", counts))


@pytest.mark.parametrize("unit", ["millisecond", "second", "hour", "day", "week", "year"])
def test_what_begins_on_the_hour_is_in_that_hour_whatever_the_time_unit(unit):
    hourly = source(interarrival="1 hour", first="40 min", limit=240)
    start = datetime(2027, 3, 3, 6, 20)
    model = line(hourly, delay(duration="uniform(1 min, 3 h)"), start=start, periods=HOURS)
    each = dict.fromkeys(range(24), 10)
    wanted = in_periods("Source.count", each) | in_periods("Delay.time", each, "count")
    expect(model.with_value(("time_unit",), unit), wanted)
    run = build(model.with_value(("time_unit",), unit))
    calendar = Calendar(SECONDS[unit], start)
    for hour in range(55, 200):
        assert run.periods.ends == pytest.approx(calendar.time_at(hour * 3600), rel=1e-15)
        run.complete(run.periods.ends)
        assert run.periods.current == hour % 24


def test_the_warm_up_is_left_out_even_of_a_period_that_it_ends_in():
    desk = station(service=50)
    model = line(source(times=[40, 50, 170]), desk, warmup=80, length=180, periods=HOURS)
    wanted = in_periods("Station.wait", {0: 40, 1: None, 2: 0}, "mean")
    wanted |= in_periods("Station.arrived", {0: 0, 2: 1})
    wanted |= in_periods("Station.queue", {0: None, 1: 10 / 40}, "mean")
    wanted |= in_periods("Station.utilization", {0: None, 1: 1, 2: 30 / 60})
    expect(model, wanted | in_periods("model.time", {0: 0, 1: 40, 2: 60, 3: 0}))


def test_every_summary_of_a_tally_agrees_with_its_values():
    values = np.random.default_rng(1).normal(1, 3, 3000).round(1).tolist()
    blocks = source(interarrival=1, first=0, limit=3000), record(value="values[entity.id - 1]")
    found = once(line(*blocks, parameters={"values": values}, periods={"every": 1, "cycle": 3}))
    for period in range(3):
        own = sorted(values[period::3])
        exact = {"mean": statistics.mean(own), "sd": statistics.stdev(own), "total": sum(own)}
        for summary, value in (exact | {"min": own[0], "max": own[-1], "count": 1000}).items():
            assert found[in_period("Record.value", period, summary)] == pytest.approx(value)
        for share in (50, 90, 95, 99):
            quantile = found[in_period("Record.value", period, f"p{share}")]
            assert quantile == pytest.approx(own[10 * share - 1], rel=0.01)


def test_quantiles_may_be_negative_or_zero():
    blocks = source(interarrival=0.01, limit=100), record(value="min(entity.id - 80, 0)")
    wanted = {"Record.value.by.period_0.p50": -30, "Record.value.by.period_0.p90": 0}
    expect(line(*blocks, periods=HOURS), wanted)


def test_stock_costs_and_continuous_levels_are_split_too():
    shop = inventory(initial=90, demand=120, spread=120, shortage="lost", costs={"holding": 1})
    blocks = line(source(times=[0]), shop).blocks | {"Tank": level(initial=0, rate=1)}
    wanted = in_periods("Inventory.on_hand", {0: 60, 1: 7.5}, "mean")
    wanted |= in_periods("Inventory.on_hand", {0: 90, 1: 30}, "max")
    wanted |= in_periods("Inventory.cost.total", {0: 3600, 1: 450})
    wanted |= in_periods("Inventory.fill_rate", {0: 1, 1: 0.5})
    wanted |= in_periods("Tank.value", {0: 30, 1: 90}, "mean")
    wanted |= in_periods("Tank.value", {0: 0, 1: 60}, "min")
    expect(network(blocks, length=120, periods=HOURS), wanted)


def test_the_cost_of_staff_is_split_too():
    desk = station(service=60, costs={"present": 1, "busy": 2, "use": 100})
    model = line(source(times=[30]), desk, length=180, warmup=10, periods=HOURS)
    costs = {0: 50 + 2 * 30 + 100, 1: 60 + 2 * 30, 2: 60}
    expect(model, in_periods("Station.cost.total", costs) | in_periods("model.cost", costs))


@pytest.mark.parametrize(
    "path", [*EVERY_KEY.parent.glob("*.qwm"), *EXAMPLES.glob("*.qwm")], ids=lambda path: path.stem
)
def test_periods_add_up_to_the_whole_and_change_none_of_it(path):
    model = qw.load(path).with_value(("run", "periods"), None)
    run = build(model)
    run.advance(math.inf, 1500)
    end = run.clock.now or 1.0
    model = model.with_value(("run", "length"), end).with_value(("run", "warmup"), end / 7)
    # Units put whole moments in force, as periods do.
    model = model.with_value(("parameters", "an_hour"), "1 hour")
    periods = {"every": end / 10, "cycle": end / 10 * 3}
    plain, split = once(model), once(model.with_value(("run", "periods"), periods))
    for name, value in plain.items():
        assert split[name] == (value if value is None else pytest.approx(value, abs=1e-9)), name
    times = [split[in_period("model.time", period)] for period in range(3)]
    for info in describe(build(model)):
        if ".by." in info.name or info.group == "Outputs" or info.name == "model.clock":
            continue
        for summary in {"", "count", "total", "max", "mean"} & set(info.summaries):
            parts = [split[in_period(info.name, period, summary)] for period in range(3)]
            known = [part for part in parts if part is not None]
            whole = plain[f"{info.name}.{summary}".strip(".")]
            if whole is None:
                assert not known
            elif summary == "max":
                assert max(known) == pytest.approx(whole)
            elif summary == "mean" and info.statistic.measure is Measure.LEVEL:
                assert np.average(parts, weights=times) == pytest.approx(whole, abs=1e-9)
            elif summary == "mean" or info.statistic.measure is Measure.RATIO:
                assert min(known) - 1e-9 <= whole <= max(known) + 1e-9
            else:
                assert sum(known) == pytest.approx(whole, abs=1e-9), info.name


def test_periods_keep_no_run_going_and_hide_no_gridlock():
    assert once(line(source(times=[0]), delay(duration=90), periods=HOURS))["model.clock"] == 90
    blocks = source(times=[100]), gate(open="is_open > 0")
    plain, split = (
        qw.run(line(*blocks, variables={"is_open": 0}, **run)) for run in ({}, {"periods": HOURS})
    )
    assert split["model.clock"].estimate == 100
    assert split.warnings == plain.warnings != []


def test_pausing_rewinding_pickling_and_reusing_a_run_change_no_number():
    model = line(*BUSY, length="3 days", warmup=500, periods=HOURS)
    whole = once(model)
    simulation = qw.Simulation(model)
    for time in (30, 60, 61, 2000, 120, 3000, 499):
        simulation.seek(time)
        simulation.statistics()
        simulation.step()
    simulation = pickle.loads(pickle.dumps(simulation))
    simulation.run_until()
    assert simulation.statistics() == whole
    second = qw.Simulation(model, replication=2)
    second.run_until()
    results = qw.run(model, replications=2)
    assert {name: one.values[0] for name, one in results.items()} == whole
    assert {name: one.values[1] for name, one in results.items()} == second.statistics()


def test_a_checkpoint_does_not_grow_with_the_run():
    blocks = source(interarrival="exponential(10)"), delay(duration="uniform(5, 6)")
    run = build(line(*blocks, length="100 weeks", periods=HOURS))
    run.complete(50_000)
    early = len(freeze(run))
    run.complete(250_000)
    assert len(freeze(run)) < 1.2 * early


def test_expressions_and_experiments_can_name_a_period():
    name = "Station.wait.by.period_9.mean"
    model = line(*BUSY, length="2 days", periods=HOURS, outputs={"morning": name}, replications=3)
    results = qw.run(model)
    assert results["morning"] == results[name]
    study = {"type": "replications", "statistics": [name], "replications": 3}
    verdict = qw.experiment(model.with_value(("experiments", "A"), study), "A").verdict
    assert name in verdict and "minutes" in verdict


@pytest.mark.parametrize(
    ("name", "periods", "words"),
    [
        ("Station.served.by.period_9", None, "The run has no periods"),
        ("Station.served.by.period_24", HOURS, "period_0 to period_23"),
        ("Station.served.by.VIP.by.period_2", HOURS, "not by both"),
        ("Station.queue.by.period_2.last", HOURS, "It has mean, min, max"),
    ],
)
def test_a_period_that_is_not_there_is_explained(name, periods, words):
    model = line(*BUSY, length=9, outputs={"x": name}).with_value(("run", "periods"), periods)
    assert words in errors(model)


@pytest.mark.parametrize(
    ("periods", "key", "words"),
    [
        ({"every": "7 hours"}, "periods.cycle", "holds 3.428571429 periods"),
        ({"every": 1, "cycle": "1 week"}, "periods.every", "10,080 periods in a cycle"),
        ({"every": "1 day"}, "periods.cycle", "at least two"),
        ({"every": 0}, "periods.every", "more than 0"),
        ({"every": -1}, "periods.every", "negative"),
        ({"every": "01:00"}, "periods.every", "a length of time"),
        ({"every": "uniform(1, 2)"}, "periods.every", "known before the run"),
        ({"every": 1e-9, "cycle": 1e-8}, "periods.every", "more than 100,000,000 periods"),
        ({"every": 1e300, "cycle": 2e300}, "periods.every", "cannot count"),
        ({"cycle": 60}, "periods.every", "missing"),
        ({"every": 60, "cycel": 120}, "periods.cycel", "Did you mean cycle?"),
        (60, "periods", "must be a table"),
    ],
)
def test_bad_periods_are_refused_where_they_are(periods, key, words):
    (problem,) = check(line(*BUSY, length=480, periods=periods))
    assert (problem.section, problem.key, problem.is_error) == ("run", key, True)
    assert words in problem.message


def test_an_endless_stretch_of_periods_stops_the_run():
    assert "100,000,000 periods" in failure(line(source(times=[1e15]), periods=HOURS)).message


def test_a_type_cannot_be_named_like_a_period_while_there_are_periods():
    pupils = source(times=[0], entity_type="period 3")
    assert "cannot tell this type" in errors(line(pupils, periods=HOURS))
    assert once(line(pupils))["Exit.count.by.period_3"] == 1


def test_renaming_a_parameter_follows_it_into_the_periods():
    model = line(*BUSY, length=9, parameters={"slot": 30}, periods={"every": "slot"})
    assert rename(model, "parameters", "slot", "step").data["run"]["periods"] == {"every": "step"}


def test_the_periods_cannot_be_changed_in_mid_run():
    run = build(line(*BUSY, length=9, parameters={"slot": 30}, periods={"every": "slot"}))
    with pytest.raises(qw.QueuewrightError, match="it sets the run's periods"):
        set_parameter(run, "slot", 60)


def test_the_terminal_leaves_periods_to_json(tmp_path):
    path = Path(tmp_path, "desk.qwm")
    save(line(*BUSY, length=600, periods=HOURS), path)
    printed = CliRunner().invoke(commands, ["run", str(path)]).stdout
    assert printed.count("period_") == 1 and "by hour of the day" in printed
    found = json.loads(CliRunner().invoke(commands, ["run", str(path), "--json"]).stdout)
    assert found["statistics"]["model.time.by.period_9"]["estimate"] == 60


@pytest.mark.parametrize(
    ("hours", "count", "noun", "label"),
    [
        (1, 24, "hour of the day", "01:00"),
        (0.25, 96, "time of the day", "00:15"),
        (24, 7, "weekday", "Tue"),
        (9, 56, "time of the cycle", "Mon 1 09:00"),
        (1, 168, "hour of the week", "Mon 01:00"),
        (24, 10, "day of the cycle", "Day 2"),
    ],
)
def test_periods_are_named_by_their_start(hours, count, noun, label):
    cycle = Cycle(hours * 3600, count)
    assert (cycle.noun, cycle.labels()[1]) == (noun, label)
