"""A model that is converted to another unit of time describes the same system."""

import random

import pytest

import queuewright as qw
from queuewright.blocks.registry import DECLARATIONS
from queuewright.kernel.time_units import SECONDS
from queuewright.model.building import build
from queuewright.model.checks import check
from queuewright.model.conversion.model import converted
from queuewright.model.conversion.numbers import UnitChange
from queuewright.model.conversion.powers import Powers
from queuewright.model.conversion.trial import differences
from queuewright.model.fit_records import holds
from queuewright.model.statistics import describe
from queuewright.runtime.declaration import Kind
from support.interface import EVERY_KEY
from support.models import (
    EXAMPLES,
    assign,
    delay,
    gate,
    inventory,
    line,
    once,
    record,
    source,
    station,
)

FILES = [*sorted(EXAMPLES.glob("*.qwm")), *sorted(EVERY_KEY.parent.glob("*.qwm"))]


def to(unit, model):
    return converted(model, unit).model


def notes(model, unit="hour"):
    return "\n".join(map(str, converted(model, unit).notes))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
@pytest.mark.parametrize("is_shorter", [True, False])
def test_a_converted_model_gives_the_same_results(path, is_shorter):
    old = qw.load(path)
    units = list(SECONDS)
    place = units.index(old.time_unit) + (-1 if is_shorter else 1)
    unit = units[place if place < len(units) else -3]
    new, factor = to(unit, old), SECONDS[old.time_unit] / SECONDS[unit]
    assert [one for one in check(new) if one.is_error] == []
    before, after = once(old), once(new)
    records = tuple(f"{name.replace(' ', '_')}." for name in old.blocks_of("record"))
    tolerance = 1e-4 if old.blocks_of("level") else 1e-7
    for info in describe(build(old)):
        is_the_users = info.group in ("Outputs", "Variables") or info.name.startswith(records)
        for summary in set(info.summaries) & {"", "mean", "max", "count"}:
            name = f"{info.name}.{summary}".rstrip(".")
            powers = [0, 1, -1] if is_the_users else [info.statistic.is_time and summary != "count"]
            found = [(after[name] or 0) / factor**power for power in powers]
            assert pytest.approx(before[name] or 0, rel=tolerance, abs=1e-6) in found, name


@pytest.mark.parametrize(
    ("text", "in_seconds", "in_hours"),
    [
        (30, 1800, 0.5),
        (6, 360, "6 min"),  # tenths of an hour would not add up exactly
        ("90 s", "90 s", "90 s"),
        ("1 + 90 s", "60 + 90 s", "1 min + 90 s"),
        (
            "triangular(15, 20, 30)",
            "triangular(900, 1200, 1800)",
            "triangular(15 min, 20 min, 30 min)",
        ),
        ("gamma(3, 15)", "gamma(3, 900)", "gamma(3, 0.25)"),
        ("GAMM(15, 3)", "GAMM(900, 3)", "GAMM(0.25, 3)"),
        ("exponential(rate=0.2)", "exponential(rate=0.2 per min)", "exponential(rate=12)"),
        ("2 * weibull(2, 30)", "2 * weibull(2, 1800)", "2 * weibull(2, 0.5)"),
        ("15 + 30 * beta(2, 5)", "900 + 1800 * beta(2, 5)", "0.25 + 0.5 * beta(2, 5)"),
        ("poisson(3)", "poisson(3) min", "poisson(3) min"),
        (
            "discrete([1, 2], [0.5, 0.5])",
            "discrete([60, 120], [0.5, 0.5])",
            "discrete([1, 2] min, [0.5, 0.5])",
        ),
        ("30 if now < 60 else 15", "1800 if now < 3600 else 900", "0.5 if now < 1 else 0.25"),
        ("60 - now % 60", "3600 - now % 3600", "1 - now % 1"),
        ("sqrt(now)", "sqrt(now / 1 min) min", "sqrt(now / 1 min) min"),
        (
            "15 if model.hour < 07:30 else 0",
            "900 if model.hour < 07:30 else 0",
            "0.25 if model.hour < 07:30 else 0",
        ),
    ],
)
def test_how_a_duration_is_written(text, in_seconds, in_hours):
    model = line(source(times=[0]), delay(duration=text))
    found = [to(unit, model).blocks["Delay"]["duration"] for unit in ("second", "hour")]
    assert found == [in_seconds, in_hours]


def test_conditions_costs_and_attributes():
    model = line(
        source(
            rate=[[0, 0.5], [30, 0]], period=60, set=["entity.due = now + 30", "entity.kg = 30"]
        ),
        gate(open="entity.age > 15 and entity.kg > 15"),
        station(servers=2, service=0, priority="entity.due", balk="Station.wait.mean > 45"),
        inventory(initial=5, costs={"holding": 0.5, "lost": 3}),
        record(value="entity.due - now"),
        length=120,
    )
    blocks = to("hour", model).blocks
    assert (blocks["Source"]["rate"], blocks["Source"]["period"]) == ([[0, 30], [0.5, 0]], 1)
    assert blocks["Source"]["set"] == ["entity.due = now + 0.5", "entity.kg = 30"]
    assert blocks["Gate"]["open"] == "entity.age > 0.25 and entity.kg > 15"
    assert blocks["Station"] == model.blocks["Station"] | {"balk": "Station.wait.mean > 0.75"}
    assert blocks["Inventory"]["costs"] == {"holding": 30, "lost": 3}
    assert blocks["Record"] == model.blocks["Record"]


def test_every_key_that_is_per_unit_of_time_says_so():
    def keys(declared):
        for key in declared:
            yield key
            yield from keys(key.parts)

    numbers = [
        key for one in DECLARATIONS.values() for key in keys(one.keys) if key.kind is Kind.NUMBER
    ]
    rates = [
        key
        for key in numbers
        if "unit of time" in key.help or key.name in ("present", "overtime", "busy")
    ]
    assert rates and [key.name for key in rates if not key.per_time] == []


def test_a_parameter_takes_its_experiments_and_its_slider_along():
    base = line(
        source(times=[0]), station(servers="n", service="walk"), parameters={"walk": 30.0, "n": 2}
    )
    common = {"statistic": "Exit.time.mean"}
    model = qw.build(
        base,
        experiments={
            "A": {
                "type": "optimization",
                "ranges": {"walk": [15, 45, 15], "n": [1, 3]},
                **common,
                "constraints": ["Station.wait.mean <= 6", "Station.queue.max < 6"],
            },
            "B": {
                "type": "selection",
                "scenarios": {"Slow": {"walk": 60, "n": 3}},
                "indifference": 15,
                **common,
            },
            "C": {"type": "warmup", "length": 600, **common},
        },
        board={"s": {"type": "slider", "parameter": "walk", "low": 0, "high": 90, "step": 15}},
        debug={"breakpoints": [{"time": 30}, {"condition": "now > 30"}], "watches": ["now"]},
    )
    new = to("hour", model)
    a, b, c = new.section("experiments").values()
    assert new.parameters == {"walk": 0.5, "n": 2}
    assert a["ranges"] == {"walk": [0.25, 0.75, 0.25], "n": [1, 3]}
    assert a["constraints"] == ["Station.wait.mean <= 6 min", "Station.queue.max < 6"]
    assert (b["scenarios"], b["indifference"]) == ({"Slow": {"walk": 1, "n": 3}}, 0.25)
    assert c["length"] == 10
    assert [new.section("board")["s"][key] for key in ("low", "high", "step")] == [0, 1.5, 0.25]
    assert new.section("debug")["breakpoints"] == [
        {"time": "30 min"},
        {"condition": "now > 30 min"},
    ]
    assert notes(model) == "Converted as times, by how they are used: walk."


@pytest.mark.parametrize(
    "change",
    [
        {"blocks": {"Station": {"servers": "x"}}},
        {"board": {"s": {"type": "slider", "parameter": "x", "low": 1, "high": 40, "step": 1}}},
        {"experiments": {"e": {"type": "sweep", "ranges": {"x": [15, 30]}}}},
    ],
)
def test_a_parameter_that_cannot_follow_keeps_its_numbers_and_is_listed(change):
    model = qw.build(line(source(times=[0]), station(service="x"), parameters={"x": 30}), **change)
    new = to("hour", model)
    assert (new.parameters["x"], new.blocks["Station"]["service"]) == (30, "x min")
    assert "x: it keeps its numbers" in notes(model)


def test_a_timetable_of_rates_is_converted_and_one_of_head_counts_is_not():
    def week(value):
        return {"rows": [{"from": "07:00", "to": "15:00", "value": value}]}

    tables = source(rate="season"), station(schedule="Staff", service=1)
    swap = {"type": "scenarios", "scenarios": {"Flu": {"Source.rate": "Flu"}}}
    model = line(*tables, parameters={"season": "Calm"}, length=600).with_value(
        ("experiments", "e"), swap
    )
    weeks = {"Calm": week(0.5), "Flu": week(1), "Staff": week(2), "Spare": week(3)}
    model = model.with_value(("timetables",), weeks)
    assert list(to("hour", model).timetables.values()) == [week(30), week(60), week(2), week(3)]
    assert "Spare: no block follows it" in notes(model)


def test_data_files_give_the_same_times(tmp_path):
    (tmp_path / "d.csv").write_text("plain,clock\n30,0:30:00\n90,1:30:00\n")
    fit = {"file": "d.csv", "column": "plain", "expression": "exponential(60)"}
    base = line(
        source(times=[0, 0]),
        delay(duration="trace(column('d.csv', 'plain'))"),
        delay(duration="trace(column('d.csv', 'clock'))"),
        record(value="entity.age"),
        delay(duration="exponential(60)", fits={"duration": fit}),
    )
    observed = {"file": "d.csv", "column": "plain"}
    test = {"type": "validation", "statistic": "Exit.time.mean", "observed": observed}
    new = to("hour", qw.Model(qw.build(base, experiments={"v": test}).data, tmp_path / "m.qwm"))
    assert once(new)["Record.value.mean"] == 2
    assert new.section("experiments")["v"]["observed"] == observed | {"value_unit": "minute"}
    kept = new.blocks["Delay3"]["fits"]["duration"]
    assert holds(new.blocks["Delay3"], "duration", kept) and kept["value_unit"] == "minute"


def test_what_is_uncertain_or_left_is_listed():
    outputs = {"cost": "2 * model.time", "stay": "Exit.time.mean", "pace": "Exit.count / now"}
    model = line(source(times=[0]), delay(duration="5 +", pause=3), outputs=outputs)
    model = model.with_value(("note",), "Five minutes each.")
    assert to("hour", model).outputs == outputs | {"cost": "120 * model.time"}
    for words in (
        "cost: it gives the same number as before",
        "as times, by how they are used: stay.",
        "as rates, by how they are used: pace.",
        "Delay, duration: it has a mistake",
        "Delay, pause: there is no such key",
        "minutes are named in the model's note",
    ):
        assert words in notes(model)


def test_the_trial_run_notices_a_model_that_has_changed():
    model = line(source(interarrival=30), length=240)
    relabelled = model.with_value(("time_unit",), "hour")
    change = UnitChange("minute", "hour")
    (note,) = differences(model, relabelled, change, Powers(model, change))
    assert "A short run now gives another" in note.message


def _expression(draw, depth):
    if depth == 0:
        return draw.choice(
            [
                "now",
                "entity.age",
                "p",
                "v",
                "entity.a",
                "7",
                "1",
                "2.5",
                "90 s",
                "3 per h",
                "1 min 5 s",
            ]
        )
    a, b, c = (_expression(draw, draw.randrange(depth)) for _ in range(3))
    return draw.choice(
        [
            *(f"{a} {sign} {b}" for sign in "+*/"),
            f"{a} * {b} % (({c}) * pi) / 3",
            f"({a} + {b}) * {c}",
            f"({a}) ** 2",
            f"abs(-{a} * pi)",
            f"({a}) min",
            f"sqrt({a})",
            f"abs({a} / -now)",
            f"({a}) per 2 min",
            f"max({a}, {b})",
            f"({a} if {b} > ({c}) * pi else {c})",
            f"[{a}, {b}][1]",
            f"sum([{a}, 2])",
            f"(1 + ({a}) * pi // ({b}))",
            f"exponential({a})",
            f"gamma(2, rate={a})",
            f"total(2, empirical([1, 2]) * {a})",
        ]
    )


@pytest.mark.parametrize("seed", range(150))
def test_any_expression_keeps_its_meaning(seed):
    draw = random.Random(seed)
    first, second, third = (_expression(draw, 2) for _ in range(3))
    model = line(
        source(times=[3.7], set="entity.a = 4.1"),
        delay(duration=1.3),
        assign(set=[f"v = {first}", f"entity.a = {second}"]),
        delay(duration=third),
        parameters={"p": 1.9},
        variables={"v": 2.3},
    )
    unit = draw.choice(["second", "hour", "week"])
    found = once(to(unit, model))["Delay2.time.mean"] * SECONDS[unit] / 60
    assert found == pytest.approx(once(model)["Delay2.time.mean"], rel=1e-6, abs=1e-9)
