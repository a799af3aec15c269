"""Each formula against a known value and against simulation, and what is not exact."""

import json
import random

import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.main import commands
from queuewright.theory import assumptions, formulas
from queuewright.theory.solve import solve
from support.models import EXAMPLES, branch, delay, line, network, sink, source, station
from support.random_models import plain_model, random_model

RUN = {"length": 1100, "warmup": 100, "replications": 8}
EXP = "exponential(1)"


def poisson(rate, **keys):
    return source(interarrival=f"exponential(rate={rate})", **keys)


def ranked(**keys):
    kinds = "entity.type = discrete(['A', 'B'], [3 / 7, 4 / 7])"
    desk = station(discipline="priority", priority="entity.type == 'B'", **keys)
    return line(poisson(0.7, set=[kinds]), desk, **RUN)


def lone(rate, **keys):
    return line(poisson(rate), station(**{"service": EXP} | keys), **RUN)


def repair(machines, servers, up, down):
    tables = delay(duration=up), station(servers=servers, service=down, to="Delay")
    return line(source(times=[0], batch=machines), *tables, **RUN)


JACKSON = {
    "Door": poisson(1, to="Make"),
    "Make": station(service="exponential(0.5)", to="Test"),
    "Test": station(servers=2, service=EXP, to="Pass"),
    "Pass": branch(to=[{"block": "Make", "probability": 0.2}, {"block": "Exit"}]),
    "Exit": sink(),
}
POOL = {
    "Door": poisson(2, to="Take"),
    "Staff": {"type": "resource", "capacity": 3},
    "Take": {"type": "seize", "take": {"Staff": 1}, "to": "Work"},
    "Work": delay(duration=EXP, to="Give"),
    "Give": {"type": "release", "to": "Exit"},
    "Exit": sink(),
}
TASKS = "total(1 + geometric(0.1), uniform(0.1, 0.2))"
CASES = {
    "Erlang C": (lone(2, servers=3), "Station.wait.mean", 4 / 9),
    "Erlang B": (lone(2, servers=2, queue_capacity=0, service=1), "Station.rejected", 800),
    "Erlang A": (lone(5, servers=5, patience="exponential(2)"), "Station.queue.mean", 1.4613),
    "finite room": (lone(0.9, queue_capacity=3), "Station.contents.mean", 1.7903),
    "M/G/1": (lone(0.5, service=TASKS), "Station.wait.mean", 4.2833),
    "sharing": (
        lone(2 / 3, service="uniform(0.5, 1.5)", discipline="sharing"),
        "Exit.time.mean",
        3,
    ),
    "delay": (line(poisson(2), delay(duration="uniform(1, 5)"), **RUN), "Delay.contents.mean", 6),
    "Cobham": (ranked(service=EXP), "Exit.time.by.B.mean", 13 / 3),
    "preemptive": (ranked(service=1, preempt="resume"), "Exit.time.by.B.mean", 3.0952),
    "preemptive M/M/2": (
        ranked(service="exponential(2)", servers=2, preempt="resume"),
        "Exit.time.by.A.mean",
        2 / (1 - 0.3**2),
    ),
    "Jackson": (network(JACKSON, **RUN), "Exit.time.mean", 3.7179),
    "resource": (network(POOL, **RUN), "Take.wait.mean", 4 / 9),
    "repair": (repair(10, 2, "exponential(20)", "exponential(5)"), "Station.contents.mean", 3.1659),
    "mean values": (repair(2, 1, "uniform(0, 2)", EXP), "Station.utilization", 0.8),
}


def is_too_rare(name, value, run):
    """A count that is expected under 5 times in all may well stay at 0, with no interval."""
    return not name.endswith("mean") and not any(run.values) and value * len(run.values) < 5


def disagreements(model, widths=3):
    exact = {name: each.value for name, each in solve(model).statistics.items() if each.exact}
    results = qw.run(model) if exact else {}
    found = {name: (value, results[name]) for name, value in exact.items()}
    return len(exact), {
        name: (value, run.estimate)
        for name, (value, run) in found.items()
        if run.half_width is not None
        and not is_too_rare(name, value, run)
        and abs(run.estimate - value) > widths * run.half_width + 0.01 * value + 1e-3
    }


@pytest.mark.parametrize("case", CASES)
def test_known_value_and_simulation(case):
    model, name, value = CASES[case]
    found = solve(model).statistics[name]
    assert (found.value, found.exact) == (pytest.approx(value, rel=1e-4), True)
    assert disagreements(model, 2)[1] == {}


def test_a_thousand_servers():
    from scipy.stats import poisson as counts

    lost = counts.pmf(1000, 950) / counts.cdf(1000, 950)
    assert formulas.erlang_b(1000, 950) == pytest.approx(lost)
    # With patience like service, as many are inside as if nobody had to wait.
    found = solve(lone(1100, servers=1000, patience=EXP)).statistics
    assert found["Station.contents.mean"].value == pytest.approx(1100)
    found = solve(repair(1000, 1000, EXP, "exponential(3)")).statistics
    assert found["Station.contents.mean"].value == pytest.approx(750)


def test_approximations_are_marked_and_name_the_feature_upstream():
    found = solve(line(poisson(0.5), station(service=1), station(service=EXP), **RUN))
    wait = found.statistics["Station2.wait.mean"]
    assert (wait.value, wait.exact) == (pytest.approx((0.8 + 1) / 2), False)
    assert found.statistics["Station.wait.mean"].exact
    assert found.reasons["Station2"] == "the service of Station is not exponential"


def test_blocking_reaches_upstream():
    last = station(service=EXP, queue_capacity=1, when_full="block")
    found = solve(line(poisson(0.5), station(service=EXP), last, **RUN))
    assert list(found.statistics) == ["Source.count"]
    assert found.reasons["Station"] == "Station2 blocks when it is full"


def test_a_key_or_block_that_is_not_listed_is_inexact(monkeypatch):
    allowed = assumptions.ALLOWED
    monkeypatch.setitem(allowed, "station", allowed["station"] - {"servers"})
    found = solve(lone(1, servers=2))
    assert not found.statistics
    assert "has servers" in found.reasons["Station"]
    monkeypatch.delitem(allowed, "sink")
    assert not solve(lone(0.5)).statistics


def test_load_allows_for_rates_shifts_and_failures():
    door = source(rate=[[0, 1], [5, 3]], period=10)
    desk = station(service=1, schedule=[[0, 1], [5, 3]], period=10, failures={"up": 4, "down": 1})
    found = solve(line(door, desk, **RUN))
    assert (found.loads, found.unstable) == ({"Station": pytest.approx(1.25)}, {"Station"})


def endless(seed, make=random_model):
    """A random model with steady arrivals, and half of the time with fewer features."""
    model = make(seed)
    blocks = {}
    for name, table in model.blocks.items():
        if table["type"] == "source":
            table = poisson(
                0.12, **{k: table[k] for k in ("to", "set", "entity_type") if k in table}
            )
        elif table["type"] == "station" and seed % 2:
            table = {k: v for k, v in table.items() if k not in ("schedule", "failures", "setup")}
            table = {k: v for k, v in table.items() if k != "period"} | {"service": EXP}
        blocks[name] = table
    run = {"length": 2100, "warmup": 100, "replications": 8, "seed": seed}
    return model.with_value(("blocks",), blocks).with_value(("run",), run)


def test_nothing_called_exact_disagrees_with_a_long_run():
    checked = 0
    plain = [(seed, plain_model) for seed in range(400)]
    for seed, make in plain + [(seed, random_model) for seed in range(1, 400, 2)]:
        model = endless(seed, make)
        if len(model.blocks) <= 7 and len(solve(model).statistics) > 8:
            count, wrong = disagreements(model)
            assert wrong == {}, seed
            checked += count
    assert checked > 200


def test_mistakes_never_raise():
    values = [None, "", "Nowhere", -1, 0, 1e308, [], [[]], {}, True, "1 +", "pareto(0.5, 1)"]
    for seed in range(400):
        pick, model = random.Random(seed).choice, (endless if seed % 3 else random_model)(seed)
        solve(model)
        name = pick(list(model.blocks))
        key = pick(list(model.blocks[name]))
        found = solve(model.with_value(("blocks", name, key), pick(values)))
        assert all(load >= 0 for load in found.loads.values()), seed


def test_the_command_prints_both_forms():
    for path in EXAMPLES.glob("*.qwm"):
        text = CliRunner().invoke(commands, ["theory", str(path)]).output
        report = json.loads(CliRunner().invoke(commands, ["theory", str(path), "--json"]).output)
        for name, found in report["statistics"].items():
            assert set(found) == {"value", "exact", "method"}
            assert name in text
