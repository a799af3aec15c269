"""Past each limit in docs/reference/limits.md, the refusal is clear, and comes within bounded work.

Files are sparse and texts barely too long, so reading or building them whole would show in the
memory taken. Limits that take long to reach are passed only if QUEUEWRIGHT_FUZZ is set.
"""

import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

import queuewright as qw
from queuewright.blocks import batch, source, submodel
from queuewright.blocks.parts import servers
from queuewright.experiments.results_file import load_records
from queuewright.expressions import draws, parser, values
from queuewright.model import building, reading
from queuewright.runtime import run
from queuewright.tables import table, text, workbooks
from queuewright_studio.canvas.board import pictures
from support import models
from support.fuzzing import SCALE
from support.models import assign, block, delay, line, network, sink, station

MB = 1_000_000
ONE = models.source(times=[0])


def served(expression):
    return line(ONE, station(service=expression), length=1)


def nested_submodels(depth):
    groups = {f"G{n}": block("submodel")(members=[f"G{n + 1}"]) for n in range(depth)}
    return network(groups | {f"G{depth}": sink()}, length=1)


def refusal_and_memory(attempt, *arguments):
    tracemalloc.start()
    try:
        with pytest.raises(qw.QueuewrightError) as caught:
            attempt(*arguments)
        return str(caught.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("name", "megabytes", "read"),
    [
        ("a.qwm", 20, qw.load),
        ("a.csv", 100, table.read_table),
        ("a.png", 30, lambda path: pictures.read_picture(path.parent, path.name)),
        ("a.results.json", 200, lambda path: load_records(path.with_name("a.qwm"))),
    ],
)
def test_a_file_that_is_too_large_is_not_read(tmp_path, name, megabytes, read):
    with (tmp_path / name).open("wb") as file:
        file.truncate(megabytes * MB + 1)
    said, memory = refusal_and_memory(read, tmp_path / name)
    assert name in said and f"{megabytes} MB" in said and memory < MB


MODELS = {
    "20,000": lambda: network({f"B{n}": sink() for n in range(20_001)}, length=1),
    "1,000,000": lambda: line(ONE, replications=1_000_001),
    "from 1 to 100,000": lambda: line(ONE, station(service=1, servers=10**12)),
    "nested at most 8 deep": lambda: nested_submodels(9),
    "longer than 2,000,000 characters": lambda: served("1+" * MB + "1"),
    "more than 50,000 parts": lambda: served(f"max({'pi, ' * 25_001}1)"),
    "nested more than 64 deep": lambda: served("(" * 100_000 + "1" + ")" * 100_000),
    "nested more than 8 deep": lambda: line(ONE, assign(set=[f"entity.a = {'[' * 9}1{']' * 9}"])),
    "more than 5,000,000 entities": lambda: line(models.source(times=[0], batch=10**12)),
    "the clock is stuck at 0": lambda: line(models.source(interarrival="0 * now"), length=1),
}


@pytest.mark.parametrize("words", MODELS)
def test_a_model_past_a_limit_is_refused(words):
    said, memory = refusal_and_memory(models.once, MODELS[words]())
    assert words in said and len(said) < 600 and memory < 20 * MB


@pytest.mark.parametrize("depth", [21, 100_000])
def test_a_deeply_nested_file_is_refused(depth):
    said, memory = refusal_and_memory(qw.loads, f"format = 1\na = {'[' * depth}{']' * depth}")
    assert "nested" in said and memory < 20 * MB


def test_a_key_of_very_many_parts_is_refused():
    said, memory = refusal_and_memory(qw.loads, f"format = 1\n{'a.' * 4000}a = 1")
    assert "nested" in said and memory < MB


def test_a_table_with_too_many_columns_is_refused():
    said, memory = refusal_and_memory(table.table_from_text, ("1;" * 2001 + "1\n") * 3)
    assert "more than 2000 columns" in said and memory < 20 * MB


def test_events_without_end_at_one_instant_are_stopped():
    circle = line(ONE, delay(duration="0 * now", to="Delay"), length=1)
    assert "the clock is stuck at 0" in models.failure(circle).message


FLOOD = """
import resource, queuewright as qw
try:
    qw.run(qw.loads('''format = 1
run.length = 100
blocks.Door = { type = "source", interarrival = 1, batch = 100000, to = "Till" }
blocks.Till = { type = "station", service = 1000, to = "Exit" }
blocks.Exit = { type = "sink" }'''))
except qw.RunError as error:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000, error)
"""


@pytest.mark.skipif(SCALE == 1 or sys.platform != "linux", reason="long, and measured on Linux")
def test_too_many_live_entities_stop_the_run():
    said = subprocess.check_output([sys.executable, "-c", FLOOD], text=True)
    assert "more than 5,000,000 entities at once" in said and int(said.split()[0]) < 2500


@pytest.mark.parametrize(
    ("row", "value"),
    [
        ("Model file", reading.MOST_BYTES // MB),
        ("Data file", text.MAX_BYTES // MB),
        ("Data file", table.MAX_ROWS),
        ("Data file", table.MAX_COLUMNS),
        ("Workbook", workbooks.MAX_UNPACKED // MB),
        ("Workbook", workbooks.MAX_CELLS),
        ("Picture", pictures.MOST_BYTES // MB),
        ("Picture", pictures.MOST_PIXELS),
        ("Blocks", building.MOST_BLOCKS),
        ("Replications", building.MOST_REPLICATIONS),
        ("Servers", servers.MOST_SERVERS),
        ("Submodels", submodel.MOST_NESTING),
        ("Batches", batch.MOST_NESTED),
        ("Length", parser.MAX_LENGTH),
        ("Length", parser.MAX_TOKENS),
        ("Nesting", parser.MAX_DEPTH),
        ("Nesting", values.MAX_LIST_DEPTH),
        ("Items", values.MAX_ITEMS),
        ("Draws", draws.MAX_WORK),
        ("Tries", draws.MAX_TRIES),
        ("Entities", run.MOST_ENTITIES),
        ("Arrivals", source.MOST_TIED_ARRIVALS),
        ("Blocks that one", run.MOST_HOPS),
        ("Events at one", run.MOST_AT_AN_INSTANT),
        ("Events in a run", run.MOST_WITHOUT_PROGRESS),
    ],
)
def test_the_manual_gives_the_limits_in_force(row, value):
    page = (Path(__file__).parents[2] / "docs/reference/limits.md").read_text(encoding="utf-8")
    found = next(text for text in page.splitlines() if text.startswith(f"| {row}"))
    assert f"{value:,}" in [word.rstrip(",;.") for word in found.split()]
