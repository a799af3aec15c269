"""A model saved by a release opens, whole, in every later one.

The files in format1/ are never edited. A new key gets a new file beside them.
"""

import shutil
import tomllib

import pytest

import queuewright as qw
from queuewright.blocks.registry import DECLARATIONS
from queuewright.experiments.methods import declarations
from queuewright.model import board, debugging
from queuewright.model.checks import check
from queuewright.model.model import RUN_KEYS, SECTIONS, TEXT_KEYS
from queuewright_studio.widgets import style, theme
from queuewright_studio.window.main_window import MainWindow
from support.interface import EVERY_KEY
from support.models import expect

FILES = sorted(EVERY_KEY.parent.glob("*.qwm"))


def tables_of(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def declared_keys():
    yield from ((name,) for name in ("format", *TEXT_KEYS, *SECTIONS))
    yield from (("run", key.name) for key in RUN_KEYS)
    for type, declaration in DECLARATIONS.items():
        yield "blocks", type, "type"
        for key in declaration.keys:
            yield ("blocks", "any" if key.name in ("note", "stream") else type, key.name)
            if key.kind.name in ("TABLE", "TABLES") or len(key.parts) > 2:
                yield from (("blocks", type, key.name, part.name) for part in key.parts)
    for type, declaration in declarations().items():
        yield from (("experiments", type, setting.name) for setting in declaration.settings)
    for type, keys in board.TYPES.items():
        yield from (("board", type, key.name) for key in keys)
    yield from (("board", "chart", key.name) for keys in board.CHARTS.values() for key in keys)
    yield from (("board", "any", name) for name in board.PLACING)
    yield from (("debug", name) for name in debugging.LISTS)
    yield from (
        ("debug", "breakpoints", name) for name in (*debugging.SUBJECTS, *debugging.OPTIONS)
    )


def used_keys(data):
    yield from ((name,) for name in data)
    yield from (("run", name) for name in data.get("run", ()))
    for name, entries in data.get("debug", {}).items():
        yield "debug", name
        yield from (("debug", name, key) for one in entries if isinstance(one, dict) for key in one)
    for section in ("blocks", "experiments", "board"):
        for table in data.get(section, {}).values():
            for key, value in table.items():
                yield from ((section, type, key) for type in (table["type"], "any"))
                for inner in value if isinstance(value, list) else [value]:
                    if isinstance(inner, dict):
                        yield from ((section, table["type"], key, part) for part in inner)


def test_the_files_use_every_key():
    used = {key for path in FILES for key in used_keys(tables_of(path))}
    assert sorted(set(declared_keys()) - used) == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_file_opens_whole_in_the_studio_and_is_saved_as_it_was(qtbot, qapp, path, tmp_path):
    assert [problem for problem in check(qw.load(path)) if problem.is_error] == []
    copy = shutil.copytree(path.parent, tmp_path / "models") / path.name
    style.apply(qapp, theme.LIGHT)
    window = MainWindow()
    qtbot.addWidget(window)
    window.show()
    assert window.files.open(copy)
    assert window.document.model.data == tables_of(path)
    for name in window.document.model.blocks:
        window.document.select([name])
        qapp.processEvents()
    window.document.save(copy.with_name("saved.qwm"))
    assert copy.with_name("saved.qwm").read_bytes() == path.read_bytes()


def test_the_keys_mean_what_they_meant():
    by_hand = {
        "Front_till.wait.mean": 0.5,  # 0, 0, 1 and 1
        "Age.value.by.VIP.mean": 3.5,
        "profit": 4 * 5 - 3 * 2,
        "Packed.count": 6,
        "Meet.count": 2,
        "Barrier.wait.mean": 9,  # the batches of 4 and 6 are joined at 10 and 12, and go at 20
        "Mill.served": 5,
        "Shop.demanded": 16,
        "Tank.value.last": 50,
        "Tank.value.mean": (25 * 25 + 15 * 50) / 40,
        "spills.last": 1,
        "Alarms.count": 1,
    }
    expect(qw.load(EVERY_KEY), by_hand)


def test_the_options_for_reading_data_mean_what_they_meant():
    by_hand = {
        "counted": 2 * 3 + 5 * 1,
        "pooled": 2 + 5 + 3 + 1,
        "kept": 2,
        "between_orders": 10 + 200 + 30 + 300 + 60 + 120,  # two orders on each of six days
        "between_serials": 6 * 60,
    }
    expect(qw.load(EVERY_KEY.with_name("data-options.qwm")), by_hand)


@pytest.mark.parametrize("name", tables_of(EVERY_KEY)["experiments"])
def test_each_experiment_runs(name):
    results = qw.experiment(qw.load(EVERY_KEY), name)
    # A model with timetables needs no warm-up, so that experiment has nothing to tabulate.
    assert "no warm-up" in results.verdict if name == "Start" else results.tables


def test_units_and_clock_times_mean_what_they_meant():
    by_hand = {"hours_at_the_door": 0.5 + 43, "rate": 2, "model.clock": 4 * 86_400_000}
    expect(qw.load(EVERY_KEY.with_name("clock.qwm")), by_hand)


def test_the_keys_for_staff_mean_what_they_meant():
    by_hand = {
        "Done.time.mean": 10,
        "Bea.busy.mean": 6 / 40,  # from when Ann goes
        "Made.time.total": 7 + 12 + 19,  # after a pause, a set-up and a stop
        "Fitters.busy.mean": (2 + 4) / 40,
        "model.cost": (2 * 4 + 4 + 5) + (36 + 3 * 11 + 4 * 3),
    }
    expect(qw.load(EVERY_KEY.with_name("staff.qwm")), by_hand)
