import errno
import os

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from queuewright.experiments.storage import Record
from queuewright.model.reading import load
from queuewright_studio.window.recovery import Recovery
from queuewright_studio.window.recovery_files import RecoveryFile, UnsavedWork, folder
from queuewright_studio.window.repair_dialog import RepairDialog
from support.studio import SHOP, answering, click, shop, within_dialog

Button = QMessageBox.StandardButton
THEIRS = SHOP.replace("service = 2", "service = 3")


def edit(window, value=77):
    window.document.edit("Edit", window.document.model.with_value(("run", "seed"), value))


def test_a_recovery_file_lasts_only_while_there_is_unsaved_work(qtbot, window, path):
    recovery = Recovery(window)
    edit(window)
    qtbot.waitUntil(recovery.file.path.exists)
    window.document.history.undo()
    qtbot.waitUntil(lambda: not list(folder().iterdir()))


def test_left_work_can_be_put_off_or_discarded_and_saved_work_is_not_offered(window, path):
    for model in (shop(run__seed=5), shop()):
        file = RecoveryFile()
        file.write(UnsavedWork(model, path, ""))
        file.release()
    recovery = Recovery(window)
    for answer, left in ((Button.Cancel, 1), (Button.Discard, 0)):
        with answering(answer):
            assert not recovery.offer()
        assert len(list(folder().iterdir())) == left


def test_recovery_brings_back_results_and_still_notices_a_changed_file(window, path):
    dead = Recovery(window)
    edit(window)
    window.document.keep(record := Record("It", {}, [], "", True, 1, 1, "1", ""))
    dead.keep()
    dead.file.release()
    dead.file = RecoveryFile()
    path.write_text(THEIRS)
    window.document.open(shop(), None)
    with answering(Button.Open, Button.Cancel):
        assert dead.offer() and not window.files.save()
    assert window.document.records == {"It": record} and path.read_text() == THEIRS


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES, errno.EROFS])
def test_a_disk_that_refuses_keeps_the_old_file_and_another_is_offered(
    window, path, monkeypatch, code
):
    def refuse_until_told(descriptor):
        if not said:
            raise OSError(code, os.strerror(code))
        fsync(descriptor)

    fsync, other = os.fsync, path.with_name("other.qwm")
    edit(window)
    monkeypatch.setattr(os, "fsync", refuse_until_told)
    with answering(Button.Save, other) as said:
        assert window.files.save()
    assert os.strerror(code) in said[0] and path.read_text() == SHOP
    assert load(other).section("run")["seed"] == 77 and len(list(path.parent.iterdir())) == 2


def test_a_changed_file_is_overwritten_only_when_told_to(window, path):
    edit(window)
    path.write_text(THEIRS)
    with answering(Button.Cancel):
        assert not window.files.save()
    assert path.read_text() == THEIRS
    with answering(Button.Discard):
        assert window.files.save() and window.files.save()
    assert load(path) == shop(run__seed=77)


def test_a_reload_is_offered_once_for_each_change(window, path):
    path.write_text(SHOP)
    window.files.notice_change()
    path.write_text(THEIRS)
    with answering(Button.Cancel):
        window.files.notice_change()
        window.files.notice_change()
    assert window.document.model == shop() and window.document.is_modified
    path.write_text(THEIRS.replace("service = 3", "service = 4"))
    with answering(Button.Open):
        window.files.notice_change()
    assert window.document.model == shop(Till__service=4) and not window.document.is_modified


def test_a_model_with_mistakes_is_saved_reopened_and_mended(window, path):
    window.document.edit("Spoil", shop(Till__service="2 +", Till__to="Nowhere", Till__sevrers=2))
    assert window.files.save() and window.files.open(path)
    assert window.document.mistakes and window.document.model.blocks["Till"]["service"] == "2 +"
    window.document.edit("Mend", shop())
    assert not window.document.mistakes


def test_a_syntax_error_is_mended_as_text_and_line_ends_survive(qtbot, window, path):
    whole = SHOP.replace("\n", "\r\n")
    path.write_bytes(broken := whole.replace("service = 2", "service = ").encode("utf-16"))

    def mend(dialog):
        click(dialog.open_button)
        assert dialog.isVisible() and dialog.place.text().startswith("Line 7,")
        QTest.keyClicks(dialog.text, "2")
        click(dialog.open_button)

    with within_dialog(qtbot, RepairDialog, mend):
        assert window.files.open(path)
    assert window.document.is_modified and path.read_bytes() == broken
    assert window.files.save() and path.read_bytes() == whole.encode()


def test_notepads_ansi_is_shown_for_checking_before_it_opens(qtbot, window, path):
    path.write_bytes(f'title = "Café"{SHOP}'.encode("cp1252"))
    with within_dialog(qtbot, RepairDialog, lambda dialog: click(dialog.open_button)):
        assert window.files.open(path)
    assert window.document.model.title == "Café"


def test_a_model_that_would_not_read_back_stays_open_and_in_its_recovery_file(window, path):
    recovery = Recovery(window)
    window.document.edit("Paste", model := shop(Till__note="half a character: \ud83d"))
    with answering(Button.Ok) as said:
        assert not window.files.save()
    assert "Retype blocks.Till.note" in said[0] and path.read_text() == SHOP
    assert window.isWindowModified() and recovery.file.read().model == model
