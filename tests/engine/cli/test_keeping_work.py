"""Commands that run side by side, are stopped, or cannot write lose nothing that was finished."""

import json
import os
import signal
import sys
from contextlib import ExitStack

import pytest

import queuewright as qw
from queuewright.cli import experiment as command_module
from queuewright.cli.main import main
from queuewright.experiments.results_file import keep_records, load_records, results_path
from queuewright.experiments.session import Session
from queuewright.model.writing import save
from support.processes import ON_ANOTHER_MACHINE, python, tell
from support.records import TWO, replications, result

MODEL = TWO.with_value(("experiments", "Long"), replications(100_000))
MAIN = "from queuewright.cli.main import main\nmain()\n"
SIGNALS = [name for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


@pytest.fixture
def path(tmp_path):
    save(MODEL, tmp_path / "shop.qwm")
    return tmp_path / "shop.qwm"


@pytest.fixture
def command(path, monkeypatch, capsys):
    monkeypatch.chdir(path.parent)

    def call(words):
        monkeypatch.setattr(sys, "argv", ["queuewright", "experiment", "shop.qwm", *words.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return call


def after_the_runs(monkeypatch, act):
    record = Session.record
    monkeypatch.setattr(Session, "record", lambda session: (act(), record(session))[1])


# Each waits until all have their results, and then dawdles between reading the file and writing it.
TOGETHER = """
import time
from queuewright.cli import experiment
from queuewright.experiments import results_file
keep, merged = experiment.keep_records, results_file.merged
experiment.keep_records = lambda *a: (print("ready", flush=True), input(), keep(*a))[2]
results_file.merged = lambda *a: (time.sleep(0.2), merged(*a))[1]
"""


@pytest.mark.parametrize("folder", ["", ON_ANOTHER_MACHINE], ids=["local", "shared"])
def test_commands_that_keep_at_the_same_moment_all_keep(path, folder):
    names = ["A", "B", "C"]
    save(TWO.with_value(("experiments", "C"), replications(5)), path)
    with ExitStack() as stack:
        processes = [
            stack.enter_context(
                python(folder + TOGETHER + MAIN, "experiment", path, name, "--keep", "--workers", 1)
            )
            for name in names
        ]
        assert [one.stdout.readline() for one in processes] == ["ready\n"] * 3
        for one in processes:
            tell(one)
        assert [(one.communicate()[1], one.returncode) for one in processes] == [("", 0)] * 3
    assert {name: one.runs for name, one in load_records(path).items()} == {"A": 3, "B": 4, "C": 5}
    assert sorted(path.parent.iterdir()) == [path, results_path(path)]


def test_a_result_for_a_model_that_was_edited_meanwhile_gives_way(command, path, monkeypatch):
    edited = MODEL.with_value(("run", "seed"), 2)
    theirs = result("A", edited, hour=0)
    after_the_runs(monkeypatch, lambda: (save(edited, path), keep_records(path, edited, [theirs])))
    status, _, err = command("A B --keep --workers 1")
    assert status == 0 and "A: the results that were kept before are more up to date" in err
    assert load_records(path)["A"] == theirs and load_records(path)["B"].is_stale(edited)


def test_a_damaged_results_file_does_not_stop_the_keeping(command, path):
    results_path(path).write_text("{")
    status, _, err = command("A --keep --workers 1")
    assert (status, list(load_records(path))) == (0, ["A"]) and "shop.results.unread-1.json" in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--report folder.html", "folder.html cannot be written: it is a folder"),
        ("--report a.csv --report no/b.xlsx", "its folder does not exist"),
        ("--report folder.pdf", "it is a folder"),
        ("--keep", "shop.results.json is not an ordinary file"),
    ],
)
def test_outputs_are_checked_before_any_run(command, path, monkeypatch, words, message):
    for name in ("folder.html", "folder.pdf", "shop.results.json"):
        path.with_name(name).mkdir()
    monkeypatch.setattr(command_module, "Session", lambda *_: pytest.fail("It ran."))
    status, out, err = command(words)
    assert (status, out) == (2, "") and message in err
    assert len(list(path.parent.iterdir())) == 4


def test_an_output_that_fails_after_the_runs_costs_none_of_the_others(command, path, monkeypatch):
    after_the_runs(monkeypatch, path.with_name("a.csv").mkdir)
    status, out, err = command("A --workers 1 --keep --report a.csv --report b.csv")
    assert status == 2 and "a.csv cannot be written" in err and out.startswith("A: 3 runs")
    assert path.with_name("b.csv").is_file() and list(load_records(path)) == ["A"]


def test_a_fault_in_one_experiment_keeps_the_earlier_ones(command, path, monkeypatch):
    def failing(model, name, *rest):
        if name == "B":
            raise MemoryError
        return Session(model, name, *rest)

    monkeypatch.setattr(command_module, "Session", failing)
    with pytest.raises(MemoryError):
        command("A B --keep --workers 1")
    assert list(load_records(path)) == ["A"]


# The process signals itself, which every system allows, once some runs of a long job are finished.
# It does so again in the middle of each write, as a closing terminal or an impatient user might.
STOPPED = """
import multiprocessing, os, signal, sys
from queuewright import output_files
from queuewright.cli import interrupts
from queuewright.experiments.dispatch import Dispatcher
signal.signal(signal.SIGINT, signal.default_int_handler)
interrupts.REPEAT_SECONDS = 0
number, is_group = getattr(signal, sys.argv.pop(1)), sys.argv.pop(1) == "group"
send = (lambda: os.killpg(0, number)) if is_group else (lambda: signal.raise_signal(number))
poll, commit, found = Dispatcher.poll, output_files.Draft.commit, []

def polling(self, timeout):
    if len(found) > 20:
        send()
    outcomes = poll(self, timeout)
    found.extend(outcomes)
    return outcomes

Dispatcher.poll = polling
output_files.Draft.commit = lambda self: (send(), commit(self))
"""


def stopped(name, *words, whom="itself"):
    """The output ends only once the workers, which share its pipes, have gone too."""
    options = {"start_new_session": True} if whom == "group" else {}
    with python(STOPPED + MAIN, name, whom, *words, **options) as process:
        out, err = process.communicate(timeout=200)
    assert "Traceback" not in err
    by_signal = 3 if sys.platform == "win32" else -getattr(signal, name)
    assert process.returncode == (1 if name == "SIGINT" else by_signal)
    return json.loads(out)


@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.parametrize(
    ("workers", "whom"), [(1, "itself"), (2, "group" if hasattr(os, "killpg") else "itself")]
)
def test_a_stopped_experiment_writes_and_prints_what_was_finished(path, name, workers, whom):
    report = path.with_name("report.csv")
    words = "A", "Long", "B", "--keep", "--json", "--report", report, "--workers", workers
    printed = stopped(name, "experiment", path, *words, whom=whom)["experiments"]
    kept = load_records(path)
    assert list(printed) == list(kept) == ["A", "Long"]
    assert kept["A"].is_complete and not kept["Long"].is_complete and kept["Long"].runs > 17
    assert [one.split()[:3] for one in printed["Long"]["warnings"]] == [["This", "was", "stopped"]]
    assert "stopped after" in report.read_text("utf-8-sig")
    assert len(list(path.parent.iterdir())) == 3


def test_a_signal_that_comes_while_the_files_are_written_waits_for_them(path):
    words = "A", "--keep", "--json", "--report", path.with_name("report.csv"), "--workers", 1
    assert list(stopped("SIGTERM", "experiment", path, *words)["experiments"]) == ["A"]
    assert load_records(path)["A"].is_complete and path.with_name("report.csv").exists()


def test_a_stopped_rerun_leaves_the_whole_result(path):
    keep_records(path, MODEL, [whole := result("Long", MODEL, hour=0)])
    stopped("SIGTERM", "experiment", path, "Long", "--keep", "--json", "--workers", 1)
    assert load_records(path) == {"Long": whole}


@pytest.mark.parametrize("name", SIGNALS)
def test_a_stopped_run_prints_its_first_replications(path, name):
    printed = stopped(name, "run", path, "--replications", 100_000, "--json")
    values = printed["statistics"]["Station.wait.mean"]["values"]
    assert printed["warnings"][0].startswith(f"This was stopped after {len(values):,} of 100,000")
    assert tuple(values) == qw.run(MODEL, replications=len(values))["Station.wait.mean"].values


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="there is no such signal")
def test_under_nohup_a_closed_terminal_stops_nothing(path):
    nohup = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN)\n"
    words = "SIGHUP", "itself", "run", path, "--replications", 500
    with python(nohup + STOPPED + MAIN, *words) as process:
        assert "500 replications" in process.communicate()[0] and process.returncode == 0
