"""A window shares a model's results with other windows and with commands."""

import pytest
from click.testing import CliRunner
from PySide6.QtWidgets import QMessageBox

from queuewright.cli.experiment import experiment
from queuewright.experiments.results_file import keep_records, load_records, results_path
from queuewright.model.reading import load
from queuewright.model.writing import save
from queuewright_studio.core.document import Document
from queuewright_studio.window.recovery import Recovery
from queuewright_studio.window.recovery_files import RecoveryFile
from queuewright_studio.workspaces.experiments.edits import renamed
from support.records import TWO, result
from support.studio import answering, shop

Button = QMessageBox.StandardButton
EDITED = TWO.with_value(("run", "seed"), 2)


@pytest.fixture
def path(window, tmp_path):
    save(TWO, path := tmp_path / "shop.qwm")
    keep_records(path, TWO, [result("A", hour=1)])
    window.files.open(path)
    return path


def verdicts(path):
    return sorted(f"{name}: {one.verdict}" for name, one in load_records(path).items())


def test_saving_keeps_and_shows_what_a_command_has_kept(window, path):
    window.pages.show_experiments()
    space = window.pages.workspace
    space.choose("B")
    CliRunner().invoke(experiment, [str(path), "--keep", "--workers", "1"], catch_exceptions=False)
    theirs = load_records(path)
    assert not space.results.view.isVisible() and window.files.save()
    assert space.results.view.isVisible() and space.results.status.text().startswith("4 runs")
    assert load_records(path) == theirs == window.document.records
    assert not window.isWindowModified()


def test_two_windows_keep_each_others_results(window, path):
    other = Document()
    other.open(load(path), path, list(load_records(path).values()))
    window.document.keep(result("A", hour=2))
    other.keep(result("B", hour=3))
    for document in (window.document, other, window.document):
        document.save(path)
    assert verdicts(path) == ["A: A at 2.", "B: B at 3."]
    assert window.document.records == other.records


def test_the_users_new_result_replaces_the_one_that_the_window_showed(window, path):
    window.document.keep(result("A", EDITED, hour=2))  # as if the edit was then undone
    assert window.files.save() and verdicts(path) == ["A: A at 2."]


def test_a_cancelled_rerun_leaves_the_whole_result(window, path):
    window.document.keep(result("A", hour=2, stopped_at=1))
    assert window.document.records["A"].is_complete and not window.isWindowModified()
    window.document.keep(result("A", EDITED, hour=2, stopped_at=1))
    assert not window.document.records["A"].is_complete


def test_a_deleted_experiments_results_leave_the_file_and_return_with_an_undo(window, path):
    window.document.edit("Delete", TWO.with_value(("experiments", "A"), None))
    keep_records(path, TWO, [result("B")])
    assert window.files.save() and verdicts(path) == ["B: B at 9."]
    window.document.history.undo()
    assert window.files.save() and verdicts(path) == ["A: A at 1.", "B: B at 9."]


def test_results_of_an_experiment_that_this_window_never_knew_stay(window, path):
    theirs = TWO.with_value(("experiments", "C"), {"type": "warmup", "replications": 2})
    keep_records(path, theirs, [result("C", theirs)])
    assert window.files.save() and window.files.save()
    assert verdicts(path) == ["A: A at 1.", "C: C at 9."]


def test_a_commands_result_follows_a_rename_in_the_window(window, path):
    window.document.edit("Rename", renamed(window.document.model, "A", "Waits"))
    keep_records(path, TWO, [result("A", hour=5)])
    assert window.files.save() and verdicts(path) == ["Waits: A at 5."]


def test_results_follow_a_rename_in_a_text_editor(window, path):
    save(renamed(TWO, "A", "Waits"), path)
    assert window.files.open(path) and window.files.save()
    assert verdicts(path) == ["Waits: A at 1."]


def test_save_as_takes_all_along_and_none_of_a_replaced_models(window, path):
    other = path.with_name("other.qwm")
    strangers = EDITED.with_value(("experiments", "C"), {"type": "warmup", "replications": 2})
    keep_records(other, strangers, [result(name, strangers, hour=20) for name in "ABC"])
    keep_records(path, TWO, [result("B", hour=5)])
    before = results_path(path).read_bytes()
    with answering(other):
        assert window.files.save_as()
    assert verdicts(other) == ["A: A at 1.", "B: B at 5."]
    assert results_path(path).read_bytes() == before


def test_a_damaged_file_is_set_aside_and_the_user_is_told(window, path):
    results_path(path).write_text("{")
    with answering(Button.Ok) as said:
        assert window.files.save()
    assert "shop.results.unread-1.json" in said[0] and verdicts(path) == ["A: A at 1."]


def test_a_newer_file_stays_and_so_do_the_windows_results(window, path):
    results_path(path).write_text(newer := '{"format": 2}')
    with answering(Button.Ok):
        assert window.files.open(path) and window.files.save()
    window.document.keep(result("B"))
    with answering(Button.Save, other := path.with_name("other.qwm")) as said:
        assert window.files.save()
    assert "newer version" in said[0] and results_path(path).read_text() == newer
    assert verdicts(other) == ["B: B at 9."]


def test_recovered_work_is_merged_as_it_would_have_been(window, path):
    recovery, document = Recovery(window), window.document
    document.edit("Rename", renamed(document.model, "A", "Waits"))
    document.edit("Edit", document.model.with_value(("experiments", "Waits", "replications"), 9))
    recovery.keep()
    recovery.file.release()
    recovery.file = RecoveryFile()
    document.open(shop(), None)
    keep_records(path, TWO, [result("B")])
    with answering(Button.Open):
        assert recovery.offer() and window.files.save()
    assert verdicts(path) == ["B: B at 9.", "Waits: A at 1."]
