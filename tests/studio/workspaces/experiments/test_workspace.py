"""The experiment workspace, worked as a user would."""

import multiprocessing
import socket
from importlib.resources import files

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QMessageBox

from queuewright.experiments.findings import Action
from queuewright.experiments.methods import declarations
from queuewright.experiments.settings import experiment_problems
from queuewright.experiments.trials import Runner, Trial
from queuewright.model.reading import load, loads
from queuewright_studio.workspaces.experiments.starters import starter
from queuewright_studio.workspaces.experiments.workers_dialog import WorkersDialog
from support.studio import answering, click, finish, press, shop, within_dialog
from support.workspace import (
    advice,
    ask,
    fill,
    part,
    pick_from_menu,
    pick_statistic,
    report,
    run,
    settings,
)

Answer = QMessageBox.StandardButton


def example(name):
    text = (files("queuewright_resources") / "examples" / f"{name}.qwm").read_text("utf-8")
    return loads(text).with_value(("experiments",), None)


def test_how_many_clerks_from_the_example_to_a_report(qtbot, window, tmp_path):
    # Erlang C, for an offered load of 5 and services of 5 minutes: 6 clerks give a mean wait of
    # 2.94 minutes, and 7 give 0.81.
    model = example("how-many-clerks").with_value(("run", "length"), 2000)
    space = ask(window, model.with_value(("run", "warmup"), 100), "optimization")
    for name in set(settings(window)["ranges"]) - {"clerks"}:
        click(part(space, f"Remove {name}"))
    fill(part(space, "cell:clerks from"), "6")
    fill(part(space, "cell:clerks to"), "8")
    pick_statistic(part(space, "field:Optimization.statistic"), "wages")
    click(part(space, "Add a constraint"))
    fill(part(space, "cell:bound 1"), "1.5")
    assert settings(window)["constraints"] == ["Desk.wait.mean <= 1.5"]
    record = run(qtbot, window)
    assert advice(record).values == {"clerks": 7}
    assert "clerks = 7" in report(space, tmp_path / "staffing.html")


def test_which_reorder_point_from_the_example_to_a_report(qtbot, window, tmp_path):
    # Law and Kelton: with S = 60, s = 20 costs about 119 a month, and s = 40 about 126.
    space = ask(window, example("reorder-point"), "scenarios")
    click(part(space, "Remove scenario 3"))
    fill(part(space, "cell:s 2"), "40")
    assert settings(window)["scenarios"] == {"s = 20": {"s": 20}, "s = 40": {"s": 40}}
    record = run(qtbot, window)
    assert "s = 40" in record.verdict and "raise" in record.verdict
    assert "s = 40" in report(space, tmp_path / "reorder.html")


@pytest.mark.parametrize("name", ["reorder-point", "how-many-clerks", "coffee-shop"])
def test_new_experiments_are_ready_to_run(name):
    model = example(name)
    for type, declaration in declarations().items():
        if type != "validation" and (type != "factorial" or len(model.parameters) > 1):
            made = model.with_value(("experiments", "New"), starter(model, declaration))
            assert experiment_problems(made, "New") == [], type


def test_every_form_opens_even_on_an_empty_model(window):
    space = ask(window, loads("format = 1"), "replications")
    for type in declarations():
        click(space.list.new)
        click(space.questions.cards[type])
        assert space.form.declaration.type == type


def test_a_blocks_number_becomes_a_parameter_in_one_edit(window):
    space = ask(window, shop(), "sweep")
    assert "“Vary a parameter”" in space.results.invitation.text()
    assert not part(space, "problem:Sweep.ranges").isVisible()
    assert part(space, "Vary a parameter").hasFocus()
    pick_from_menu(part(space, "Vary a parameter"), "Till: servers (1)")
    assert window.document.model.blocks["Till"]["servers"] == "till_servers"
    assert settings(window)["ranges"] == {"till_servers": [1, 3]} and not space.form.problems
    fill(part(space, "cell:till_servers to"), "0")
    assert "must end higher" in part(space, "problem:Sweep.ranges").text()
    window.document.history.undo()
    window.document.history.undo()
    assert not window.document.model.parameters


def test_results_follow_renames_undo_and_saving_and_go_stale(qtbot, window, tmp_path):
    space, document = ask(window, shop(), "replications"), window.document
    with answering(tmp_path / "shop.qwm"):
        window.files.save()
    findings = run(qtbot, window).findings
    assert window.isWindowModified()
    fill(space.form.title, "<b>Waits")
    click(space.list.duplicate)
    assert list(document.model.section("experiments")) == ["<b>Waits", "<b>Waits 2"]
    space.list.names.setCurrentRow(0)
    click(space.list.delete)
    assert document.kept_records == []
    document.history.undo()
    assert window.files.save() and not window.isWindowModified()
    window.files.open(tmp_path / "shop.qwm")
    press(window, window.commands.experiments_page)
    assert len(document.records["<b>Waits"].findings) == len(findings)
    assert not space.results.notice.isVisible()
    space.results.view.action_requested.emit(Action("Use this warm-up", "run", {"warmup": 2}))
    assert space.results.notice.text().startswith("Stale")
    document.history.undo()
    assert not space.results.notice.isVisible()

    (tmp_path / "shop.results.json").write_text("{")
    with answering(Answer.Ok) as said:
        assert window.files.open(tmp_path / "shop.qwm")
    assert "shop.results.json cannot be read" in said[0]


def test_cancel_keeps_what_is_finished_and_no_worker_outlives_the_window(qtbot, window):
    others = set(multiprocessing.active_children())
    space, runner = ask(window, example("coffee-shop"), "replications"), window.pages.runner
    fill(part(space, "field:Replications.replications"), "20000")
    click(space.results.run)
    qtbot.waitUntil(lambda: "left" in space.results.status.text(), timeout=30_000)
    assert space.results.view.isVisible()
    click(space.results.run)
    record = window.document.records["Replications"]
    assert 0 < record.runs < 20_000 and not record.is_complete
    click(space.results.run)
    qtbot.waitUntil(lambda: bool(set(multiprocessing.active_children()) - others))
    with answering(Answer.Cancel):
        assert not window.close()
    assert runner.session
    with answering(Answer.Discard):
        assert window.close()
    assert set(multiprocessing.active_children()) <= others


def test_a_trial_plays_with_its_own_numbers_and_leaves_the_model_alone(qtbot, window):
    space = ask(window, example("reorder-point"), "sweep")
    model, trial = window.document.model, Trial(7, (("s", 35),), antithetic=True, length=24)
    space.results.view.watch_requested.emit(trial)
    banner = window.editor.trial_banner
    assert banner.isVisible() and "replication 7 (antithetic), s = 35" in banner.label.text()
    finish(qtbot, window.player)
    assert window.player.controller.statistics() == Runner(model).run(trial).statistics
    assert window.document.model is model
    click(banner.leave)
    finish(qtbot, window.player)
    assert not banner.isVisible()
    assert window.player.controller.statistics() == Runner(model).run(Trial(1)).statistics


def test_observed_values_are_still_found_after_saving_elsewhere(window, tmp_path):
    data = tmp_path / "waits.csv"
    data.write_text("day,wait\n" + "".join(f"{day},{1 + day / 7}\n" for day in range(12)))
    space = ask(window, shop(), "validation")
    with answering(data):
        click(part(space, "field:Validation.observed"))
    column = part(space, "field:Validation.observed").parent().findChild(QComboBox)
    column.setCurrentIndex(column.findData("wait"))
    assert not space.form.problems
    (tmp_path / "models").mkdir()
    window.document.save(tmp_path / "models" / "shop.qwm")
    saved = load(tmp_path / "models" / "shop.qwm").section("experiments")["Validation"]
    assert saved["observed"] == {"file": "../waits.csv", "column": "wait"}


def test_an_absent_scheduler_is_said_plainly(qtbot, window, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("queuewright.experiments.cluster.CONNECT_SECONDS", 0.3)
    space = ask(window, shop(), "replications")
    with socket.socket() as ours:  # bound, so that nobody else's, but not listening
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"

        def enter(dialog):
            QTest.keyClicks(dialog.cluster, address)
            dialog.accept()

        with within_dialog(qtbot, WorkersDialog, enter):
            click(window.experiment_toolbar.widgetForAction(window.commands.workers))
        assert run(qtbot, window) is None
    assert f"No Dask scheduler answers at {address}" in space.results.notice.text()
    assert address not in str(window.document.model.data)


def test_the_run_command_runs_what_the_page_shows(qtbot, window):
    ask(window, shop(), "replications")
    QTest.keyClick(window, Qt.Key.Key_F5)
    assert window.pages.runner.session and window.player.controller is None
    click(window.experiment_toolbar.widgetForAction(window.commands.model_page))
    QTest.keyClick(window, Qt.Key.Key_F5)
    assert window.player.controller is not None
