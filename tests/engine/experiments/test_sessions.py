import json
import multiprocessing

import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.experiment import experiment
from queuewright.control.controller import Controller
from queuewright.experiments.results_file import load_records, save_records
from queuewright.experiments.session import Session
from queuewright.experiments.settings import experiment_problems
from queuewright.experiments.trials import Runner, Trial
from queuewright.model import edits
from queuewright.model.renaming import rename
from queuewright.model.writing import dumps, save
from support.models import EXAMPLES, line, source, station

SURE = {"type": "replications", "statistics": ["Station.wait.mean"], "replications": 8}
MODEL = line(
    source(interarrival="exponential(1)"),
    station(service="exponential(pace)"),
    parameters={"pace": 0.5},
    length=200,
).with_value(("experiments", "Sure"), SURE)


def changed(**keys):
    return MODEL.with_value(("experiments", "Sure"), SURE | keys)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.qwm")), ids=lambda path: path.stem)
def test_a_trial_has_the_numbers_that_the_animation_shows(path):
    model = qw.load(path)
    runner = Runner(model)
    runner.run(Trial(1))  # the second is copied from it, and draws in other blocks
    controller = Controller(model, 2, antithetic=True)
    controller.advance()
    assert runner.run(Trial(3, antithetic=True)).statistics == controller.statistics()


def test_the_examples_experiments_are_sound():
    models = [qw.load(path) for path in EXAMPLES.glob("*.qwm")]
    assert [
        p for m in models for name in m.section("experiments") for p in experiment_problems(m, name)
    ] == []


def test_stretches_cut_the_counted_time_into_equal_parts():
    model = line(source(times=[1, 3, 4, 5, 9]), length=10, warmup=2)
    assert Runner(model, ["Exit.count"]).run(Trial(1, stretches=2)).stretches == [
        {"Exit.count": 3},
        {"Exit.count": 1},
    ]


def test_a_worker_that_dies_is_reported_and_loses_nothing():
    model = changed(replications=40).with_value(("run", "length"), 5000)
    session = Session(model, "Sure", workers=2)
    while not session.finished_trials:
        session.poll(1)
    multiprocessing.active_children()[0].kill()
    findings = session.finish().findings
    alone = Session(model, "Sure", workers=0).finish().findings
    assert findings[:-1] == alone
    assert "died" in findings[-1].text
    assert multiprocessing.active_children() == []


def test_cancel_keeps_what_is_finished():
    session = Session(changed(replications=100_000), "Sure", workers=0)
    while session.finished_trials < 3:
        session.poll()
    session.cancel()
    record = session.record()
    assert not record.is_complete
    assert 3 <= record.runs < 100_000
    assert "stopped after" in record.findings[0].text


def test_a_run_that_fails_is_reported_beside_the_results():
    model = MODEL.with_value(("blocks", "Station", "service"), "0.1 / (entity.id != 205)")
    assert any(
        "runs failed" in text for text in qw.experiment(model, "Sure", replications=20).warnings
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"type": "replicatons"}, "Did you mean replications?"),
        ({"statistics": ["Station.wiat.mean"]}, "Did you mean Station.wait.mean?"),
        ({"replications": 1}, "at least 2"),
        ({"confidense": 0.9}, "Did you mean confidence?"),
    ],
)
def test_mistakes_are_found_before_any_run(keys, words):
    with pytest.raises(qw.ModelError, match=words):
        qw.experiment(changed(**keys), "Sure")


def test_results_are_kept_and_go_stale(tmp_path):
    (tmp_path / "work.csv").write_text("w\n0.1\n0.9\n")
    path = tmp_path / "shop.qwm"
    save(MODEL.with_value(("blocks", "Station", "service"), "empirical(column('work.csv'))"), path)
    model = qw.load(path)
    save_records(path, [Session(model, "Sure", workers=0).finish()])
    record = load_records(path)["Sure"]
    assert record.findings == Session(model, "Sure", workers=0).finish().findings
    assert not record.is_stale(edits.move(model, {"Station": (5, 5)}))
    assert record.is_stale(model.with_value(("run", "seed"), 2))
    (tmp_path / "work.csv").write_text("w\n0.1\n0.8\n")
    assert record.is_stale(model)


def test_renaming_follows_into_experiments_and_they_are_saved():
    table = SURE | {"ranges": {"pace": [0.1, 0.9]}, "scenarios": {"Base": {}, "Slow": {"pace": 1}}}
    model = MODEL.with_value(("experiments", "Sure"), table)
    model = rename(rename(model, "parameters", "pace", "speed"), "blocks", "Station", "Till")
    assert qw.loads(dumps(model)).section("experiments")["Sure"] == SURE | {
        "statistics": ["Till.wait.mean"],
        "ranges": {"speed": [0.1, 0.9]},
        "scenarios": {"Base": {}, "Slow": {"speed": 1}},
    }


def test_the_command_gives_what_python_does(tmp_path):
    save(MODEL, tmp_path / "shop.qwm")
    words = [
        str(tmp_path / "shop.qwm"),
        "--workers",
        "1",
        "--json",
        "--keep",
        "--report",
        str(tmp_path / "r.html"),
    ]
    found = json.loads(CliRunner().invoke(experiment, words, catch_exceptions=False).stdout)
    assert found["experiments"]["Sure"]["tables"] == qw.experiment(MODEL, "Sure").tables
    assert {path.name for path in tmp_path.iterdir()} == {"shop.qwm", "shop.results.json", "r.html"}


@pytest.mark.parametrize(("bound", "warnings"), [("95", 1), ("95%", 0), ("0.95", 0)])
def test_a_bound_above_one_on_a_share_runs_with_a_warning(bound, warnings):
    model = line(source(interarrival=2), station(service=1), length=10)
    keys = {"statistics": ["Exit.count"], "constraints": [f"Station.utilization <= {bound}"]}
    results = qw.experiment(model, "Check", type="replications", replications=2, **keys)
    assert results.tables
    assert sum(one.endswith("Write 95% or 0.95.") for one in results.warnings) == warnings
