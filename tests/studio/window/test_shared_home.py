"""Recovery where a lock says nothing, or where several machines share a home folder."""

import os
import time
from datetime import UTC, date, datetime

import pytest
from PySide6.QtWidgets import QMessageBox

from queuewright import file_locks
from queuewright_studio.window.recovery import Recovery
from queuewright_studio.window.recovery_files import RecoveryFile, UnsavedWork, folder
from support.studio import answering, shop

Button = QMessageBox.StandardButton
THEIR_LOCK = "4321\npython3\nlab-7\n"


def left(lock, age=0, seed=77):
    """Work whose lock file has this text, and is locked by no process that we can see."""
    file = RecoveryFile()
    file.write(UnsavedWork(shop(run__seed=seed), None, ""))
    file.release()
    file.lock.path.write_text(lock)
    date_back(file.lock.path, age)
    return file


def date_back(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)


def seed(window):
    return window.document.model.section("run").get("seed")


@pytest.mark.parametrize("age", [0, 3600])
@pytest.mark.parametrize("lock", ["", "\0\0\0\0", "43"], ids=["empty", "zeros", "cut short"])
def test_work_whose_lock_names_no_machine_is_offered_at_once(window, lock, age):
    file, recovery = left(lock, age), Recovery(window)
    with answering(Button.Open):
        assert recovery.offer() and seed(window) == 77
    if file.path.exists():
        date_back(file.lock.path, 3600)
    with answering():
        assert not recovery.offer()
    assert {one.stem for one in folder().iterdir()} == {recovery.file.path.stem}


@pytest.mark.parametrize("answer", [Button.Open, Button.Discard])
def test_a_silent_machines_work_is_offered_once_and_stays_its_own(window, answer):
    file, recovery = left(THEIR_LOCK, 3600), Recovery(window)
    content = file.path.read_bytes()
    with answering(answer) as said:
        recovery.offer()
        recovery.offer()
    assert "lab-7" in said[0] and (seed(window) == 77) == (answer == Button.Open)
    assert (file.path.read_bytes(), file.lock.path.read_text()) == (content, THEIR_LOCK)

    file.path.write_bytes(content.replace(b"77", b"78"))  # it woke, went on, and then died
    with answering(Button.Cancel):
        assert not recovery.offer()


def test_answered_work_goes_after_a_month_of_silence_and_unanswered_work_never(window):
    file, recovery = left(THEIR_LOCK, 400 * 86_400), Recovery(window)
    for answer in (Button.Cancel, Button.Discard):
        with answering(answer):
            recovery.offer()
    assert file.path.exists()
    date_back(file.path.with_suffix(".answered"), 31 * 86_400)
    recovery.offer()
    assert not list(folder().iterdir())


def test_work_that_a_machine_has_only_just_left_is_offered_once_it_stays_silent(
    qtbot, window, monkeypatch
):
    monkeypatch.setattr(file_locks, "SILENT_SECONDS", 0.1)
    left(THEIR_LOCK)
    recovery = Recovery(window)
    with answering(Button.Open):
        assert not recovery.offer()
        qtbot.waitUntil(lambda: seed(window) == 77, timeout=30_000)


def test_a_late_offer_asks_about_the_work_in_the_window_first(window):
    file, recovery = left(THEIR_LOCK, 3600), Recovery(window)
    window.document.edit("Edit", shop(run__seed=5))
    with answering(Button.Open, Button.Cancel):
        assert not recovery.offer()
    assert seed(window) == 5 and file.path.exists()


def test_a_studio_on_another_machine_is_seen_to_be_alive(qtbot, window, monkeypatch):
    monkeypatch.setattr(file_locks, "RENEW_SECONDS", 0.02)
    monkeypatch.setattr(file_locks, "_lock", lambda _: True)  # locks do not cross the network
    with monkeypatch.context() as there:
        there.setattr(file_locks, "this_machine", lambda: "lab-7")
        theirs = Recovery(window)
        window.document.edit("Edit", shop(run__seed=5))
        theirs.keep()
    seen = RecoveryFile(theirs.file.path)
    assert not seen.claim() and seen.is_in_doubt and not seen.seems_left
    qtbot.waitUntil(lambda: seen.claim() or seen.lock.holder is file_locks.Holder.ALIVE)
    assert not seen.lock.is_held and not seen.seems_left


def test_a_lock_that_the_server_holds_outweighs_any_date(window, monkeypatch):
    with monkeypatch.context() as there:
        there.setattr(file_locks, "this_machine", lambda: "lab-7")
        (file := RecoveryFile()).write(UnsavedWork(shop(), None, ""))
    date_back(file.lock.path, 400 * 86_400)
    with answering():
        assert not Recovery(window).offer()
    file.remove()


def test_a_recovery_file_that_is_removed_is_written_again(qtbot, window, monkeypatch):
    monkeypatch.setattr(file_locks, "RENEW_SECONDS", 0.02)
    recovery = Recovery(window)
    window.document.edit("Edit", shop(run__seed=5))
    recovery.keep()
    recovery.file.path.unlink()
    qtbot.waitUntil(recovery.file.path.exists)


def test_what_a_kill_leaves_beside_no_work_is_cleared(window):
    file = left(f"4321\nqueuewright\n{file_locks.this_machine()}\n")
    file.path.rename(file.path.with_suffix(".results.json"))
    assert not Recovery(window).offer() and not list(folder().iterdir())


def test_dates_and_times_are_recovered_as_they_were():
    moment = datetime(2027, 3, 1, 6, 30, 0, 5, UTC)
    model = shop(when=[moment, moment.replace(tzinfo=None), moment.time(), date(2027, 3, 8)])
    (file := RecoveryFile()).write(UnsavedWork(model, None, ""))
    assert file.read().model == model
    file.remove()
