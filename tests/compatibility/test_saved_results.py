"""Results that a release saved or printed are read and printed alike by every later one.

results1/ has a model, with what release 204751a wrote for `experiment --keep --json`. The files
are never edited.
"""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.charts.description import Chart, HeatMap
from queuewright.cli.experiment import experiment
from queuewright.experiments.reports.page import as_html
from queuewright.experiments.results_file import load_records, results_path

MODEL = Path(__file__).parent / "results1" / "shop.qwm"
PRINTED = json.loads(MODEL.with_name("printed.json").read_text("utf-8"))["experiments"]


def assert_holds(new, old):
    """`new` may have more fields. The margin is for another platform's logarithms."""
    if isinstance(old, dict):
        for name, value in old.items():
            assert_holds(new[name], value)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old)


def test_saved_results_load_whole_and_fresh_and_can_be_drawn():
    model, records = qw.load(MODEL), list(load_records(MODEL).values())
    saved = json.loads(results_path(MODEL).read_text("utf-8"))["experiments"]
    assert_holds([record.to_json() for record in records], saved)
    assert not any(record.is_stale(model) for record in records)
    charts = [one for r in records for one in r.findings if isinstance(one, Chart | HeatMap)]
    assert list(map(type, charts)) == [Chart, HeatMap, Chart]
    page = as_html(model, records)
    assert all(f'aria-label="{chart.title}"' in page for chart in charts)


def test_the_command_prints_the_same_fields():
    printed = CliRunner().invoke(experiment, [str(MODEL), "--workers", "1", "--json"]).stdout
    assert_holds(json.loads(printed)["experiments"], PRINTED)


@pytest.mark.parametrize("name", PRINTED)
def test_python_gets_the_same_fields(name):
    assert_holds(vars(qw.experiment(qw.load(MODEL), name)), PRINTED[name])
