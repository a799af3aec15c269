"""Whatever a model file or its saved results hold, the window opens and shows them, or says why."""

import json
from contextlib import suppress

from hypothesis import given
from pytestqt.exceptions import capture_exceptions

import queuewright as qw
from queuewright.charts.description import Chart, HeatMap, Mark, Series
from queuewright.experiments.findings import Action, Table, Text
from queuewright.experiments.reports import export
from queuewright.experiments.storage import Record
from queuewright.experiments.trials import Trial
from support.fuzzing import NUMBERS, RANDOMS, WORDS, fuzz, mutate, mutated_examples
from support.monkey import cancelling_dialogs, settle
from support.studio import SHOP

TRIAL = Trial(1, (("a", 1),))
LINE = Series("A", [0, 1], [1, 2], "line", [0, 1], [2, 3], [TRIAL, None])
FINDINGS = [
    Text("It is so.", "verdict"),
    Table("Table", ["Name", "Value"], [["a", 1.5]], [TRIAL], [0]),
    Chart("Chart", "x", "y", [LINE, Series("B", [0], [1], "bars")], [Mark("x", 1)], ["a", "b"]),
    HeatMap("Map", "x", "y", "z", [1, 2], [1], [[1, None]], [[TRIAL, None]]),
    Action("Use it", "run", {"warmup": 1}),
]
RECORD = Record("Runs", {"type": "replications"}, FINDINGS, "", True, 2, 1, "1", "2020-01-01T09:00")
JSON_VALUES = [*NUMBERS, *WORDS, None, True, [], {}, [[]], ["a"], "\ud800", 10**400]


def look_at_everything(window, path):
    document, tabs = window.document, window.editor.tabs
    window.pages.commit()
    document.history.setClean()
    with capture_exceptions() as faults, cancelling_dialogs():
        if window.files.open(path):
            for name in list(document.model.blocks)[:6]:
                document.select([name])
            for name in list(document.model.section("board"))[:6]:
                document.select_items([name])
            for action in [*window.commands.sections, *[window.commands.step] * 3]:
                action.trigger()
            for index in range(tabs.count()):
                tabs.setCurrentIndex(index)
                settle()
            window.pages.show_experiments()
            for name in document.model.section("experiments"):
                window.pages.workspace.choose(name)
                settle()
            with suppress(qw.QueuewrightError):
                (path.parent / "elsewhere").mkdir(exist_ok=True)
                document.save(path.parent / "elsewhere" / "copy.qwm")
    if faults:
        raise faults[0][1]


@fuzz(3)
@given(mutated_examples())
def test_examples_with_things_wrong(window, tmp_path, text):
    (tmp_path / "model.qwm").write_text(text, encoding="utf-8")
    look_at_everything(window, tmp_path / "model.qwm")


@fuzz(8)
@given(RANDOMS.map(lambda random: mutate([RECORD.to_json()], random, JSON_VALUES)))
def test_saved_results_with_things_wrong(window, tmp_path, records):
    path = tmp_path / "shop.qwm"
    path.write_text(f'{SHOP}[experiments.Runs]\ntype = "replications"\n')
    path.with_suffix(".results.json").write_text(json.dumps({"experiments": records}))
    with capture_exceptions() as faults, cancelling_dialogs():
        assert window.files.open(path)
        window.pages.show_experiments()
        settle()
        window.pages.workspace.results.view.grab()
    if faults:
        raise faults[0][1]
    for suffix in ("html", "csv", "xlsx") if window.document.kept_records else ():
        with suppress(qw.QueuewrightError):
            export(window.document.model, window.document.kept_records, tmp_path / f"out.{suffix}")
