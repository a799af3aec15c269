"""Real studio processes that are killed, interrupted, closed while busy, or meet faults."""

import os
import signal
import sys

import pytest
from PySide6.QtWidgets import QMessageBox

from queuewright.experiments.results_file import load_records
from queuewright.model.reading import load
from queuewright_studio.window.recovery import Recovery
from queuewright_studio.window.recovery_files import folder, orphans
from support.studio import SHOP, answering
from support.studio_process import studio

TEXT = f"""# Mine{SHOP}
[parameters]
n = 1
[experiments.Long]
type = "sweep"
statistic = "Till.wait.mean"
ranges = {{ n = [1, 9, 1] }}
replications = 10000
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "shop.qwm"
    path.write_text(TEXT)
    return path


@pytest.mark.parametrize("scene", ["editing", "saving"])
def test_the_work_of_a_killed_studio_is_offered_and_not_before(window, path, scene):
    recovery = Recovery(window)
    with studio(scene, path) as process:
        assert process.stdout.readline() == "ready\n"
        with answering():
            assert not recovery.offer()
    assert path.read_text() == TEXT
    with answering(QMessageBox.StandardButton.Open) as said:
        assert recovery.offer()
    assert str(path) in said[0] and window.isWindowModified()
    assert window.files.save()
    assert load(path).section("run")["seed"] == 77 and path.read_text().startswith("# Mine")
    assert list(path.parent.iterdir()) == [path] and not list(folder().iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="these can't be sent to one process")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_keeps_the_work_and_the_finished_runs_and_leaves_no_worker(path, name):
    with studio("interrupted", path) as process:
        assert process.stdout.readline() == "ready\n"
        for _ in range(2):
            os.killpg(process.pid, getattr(signal, name))
        process.communicate(timeout=60)
    assert process.returncode == -getattr(signal, name)
    assert [file.read().model.section("run")["seed"] for file in orphans()] == [77]
    (record,) = (load_records(file.path)["Long"] for file in orphans())
    assert record.runs > 0 and "died" not in str(record.findings)


@pytest.mark.skipif(sys.platform == "win32", reason="these can't be sent to one process")
def test_a_signal_keeps_the_work_of_a_window_that_is_stuck(path):
    with studio("stuck", path) as process:
        assert process.stdout.readline() == "ready\n"
        process.terminate()
        process.communicate(timeout=60)
    assert [file.read().model.section("run")["seed"] for file in orphans()] == [77]


@pytest.mark.parametrize("work", ["experiment", "fit", "export"])
def test_closing_a_busy_window_leaves_nothing_behind(path, work):
    with studio(f"closed_in_{work}", path) as process:
        assert process.communicate(timeout=120)[0] == "closed 0\n"
    assert process.returncode == 0 and not list(folder().iterdir())


def test_each_fault_is_shown_once_with_details_after_the_work_is_kept(path):
    with studio("faulty", path) as process:
        for place in ("slot", "timer", "paint", "thread"):
            assert process.stdout.readline() == f"{place} True True\n"
        assert process.stdout.readline() == "end\n"
