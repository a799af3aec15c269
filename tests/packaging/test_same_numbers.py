"""The compiled engine and its interpreted source agree to the last bit."""

import json
import os
import pickle
from importlib import import_module

import pytest

import queuewright as qw
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.kernel.prefetch import MANY_BLOCKS
from queuewright.model.writing import dumps
from support.engines import ROOT, installed_results, interpreted_results
from support.models import assign, line, record, source, station

pytestmark = pytest.mark.skipif(
    qw.engine_kind() != "compiled" and not os.environ.get("CI"),
    reason="the installed engine is not compiled",
)

# With fixed parameters variates are drawn in blocks; these take the other path, one at a time.
# The last lines are where C and Python could round differently.
VARYING = [
    "exponential(1 + now / 100)",
    "gamma(1 + now / 100, 2)",
    "triangular(0, now / 1000, 2)",
    "truncated(normal(now / 100, 1), 0, 9)",
    "total(poisson(1 + now / 100), uniform(0, 1))",
    "now * 0.1 + now / 3 - now * now * 0.007",
    "now ** 1.7 + (0 - now) % 0.7 + (0 - now) // 0.3",
    "sin(now) * cos(now) + sqrt(now) * log(now) + exp(0 - now / 50)",
    "round(now, 2) + floor(0 - now) + ceil(now) + min(now, 7) + max(now, 7) + abs(7 - now)",
]


def assert_same_numbers(paths):
    assert qw.engine_kind() == "compiled"
    compiled, interpreted = installed_results(paths), interpreted_results(paths)
    for path in map(str, paths):
        assert float(compiled[path]["model.clock"]) > 0
        assert compiled[path] == interpreted[path], path


def test_every_marked_module_is_compiled():
    engine = ROOT / "engine"
    names = [
        ".".join(path.relative_to(engine).with_suffix("").parts)
        for path in engine.rglob("*.py")
        if "# mypyc: compile" in path.read_text(encoding="utf-8").splitlines()
    ]
    assert "queuewright.kernel.clock" in names
    assert [name for name in names if import_module(name).__file__.endswith(".py")] == []


def test_the_examples():
    examples = sorted((ROOT / "resources/examples").glob("*.qwm"))
    assert examples
    assert_same_numbers(examples)


def test_every_distribution_and_function(tmp_path):
    arrivals = 1500
    values = [
        f"sum({function.example})" if name in ("insert", "remove", "slice") else function.example
        for name, function in FUNCTIONS.items()
        if name not in ("trace", "column")
    ]
    values += [f"trace({[number / 7 for number in range(arrivals)]})", *VARYING]
    text = f"""
        format = 1
        [blocks]
        Door = {{type = "source", interarrival = "exponential(0.5)", limit = {arrivals}, to = "R0"}}
        R{len(values)} = {{type = "sink"}}
    """
    for n, value in enumerate(values):
        text += f'R{n} = {{type = "record", value = {json.dumps(value)}, to = "R{n + 1}"}}\n'
    path = tmp_path / "draws.qwm"
    path.write_text(text)
    assert_same_numbers([path])


def test_a_model_large_enough_to_be_prefetched(tmp_path):
    stations = [station(service="exponential(0.8)", servers=1 + n % 3) for n in range(MANY_BLOCKS)]
    model = line(source(interarrival="exponential(1)"), *stations, length=400)
    path = tmp_path / "long.qwm"
    path.write_text(dumps(model))
    assert_same_numbers([path])


def test_the_number_with_which_mypyc_marks_errors_is_an_ordinary_one():
    model = line(
        source(times=[1, 2], set=["entity.x = -113"]),
        assign(set=["debt = entity.x"]),
        record(value="debt"),
        variables={"debt": -113},
        length=3,
    )
    simulation = qw.Simulation(model)
    simulation.run_until(1.5)
    resumed = pickle.loads(pickle.dumps(simulation))
    resumed.run_until()
    names = ["debt.last", "debt.mean", "debt.min", "Record.value.mean", "Record.value.max"]
    assert [resumed.statistics()[name] for name in names] == [-113] * len(names)
