"""What Windows and macOS need, as far as it can be played out on any system."""

import io
import os
import subprocess
import sys
from importlib.resources import files
from multiprocessing.context import SpawnProcess

import pytest
from PySide6.QtCore import QSettings

from queuewright.cli import main, streams
from queuewright.workers import Pool
from queuewright_studio.widgets import preferences


def test_a_program_with_no_console_can_run_a_model(monkeypatch):
    model = files("queuewright_resources") / "examples" / "coin.qwm"
    monkeypatch.setattr(sys, "argv", ["queuewright", "run", str(model)])
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    with pytest.raises(SystemExit) as end:
        main.main()
    sys.stdout.close()
    sys.stderr.close()
    assert end.value.code == 0


@pytest.mark.parametrize(("system", "written"), [("win32", "λ".encode()), ("linux", rb"\u03bb")])
def test_any_letter_can_be_printed(monkeypatch, system, written):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    with monkeypatch.context() as patch:
        patch.delenv("PYTHONIOENCODING", raising=False)
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "platform", system)
        with streams.guarded():
            print("λ", end="")
    assert stream.buffer.getvalue() == written


def test_windows_gets_no_more_workers_than_it_can_wait_on(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert Pool(abs, workers=256).size < 64  # MAXIMUM_WAIT_OBJECTS
    assert Pool(abs, workers=2).size == 2


def test_a_worker_that_dies_before_taking_its_pipe_is_missed(monkeypatch, request):
    real = SpawnProcess.start

    def start(process):
        if os.name == "posix":  # Windows keeps a copy of the far end, for the worker to take
            copy = os.dup(process._args[0].fileno())
            request.addfinalizer(lambda: os.close(copy))
        real(process)
        process.kill()

    monkeypatch.setattr(SpawnProcess, "start", start)
    with Pool(abs, workers=1) as pool:
        pool.add(-1)
        finished = [one for _ in range(100) for one in pool.poll(0.5)]
    assert len(finished) == 1 and "cannot start" in str(finished[0].error)


@pytest.mark.parametrize("system", ["win32", "darwin"])
def test_settings_can_be_kept_out_of_the_systems_store(monkeypatch, tmp_path, system):
    """As they are in each studio that a test starts."""
    QSettings.setDefaultFormat(QSettings.Format.NativeFormat)  # as in a new process
    with monkeypatch.context() as patch:
        patch.setenv("XDG_CONFIG_HOME", str(tmp_path))
        patch.setattr(sys, "platform", system)
        preferences.choose_store()
    assert QSettings.defaultFormat() is QSettings.Format.IniFormat
    preferences.set_workers(3, "")
    assert "workers=3" in (tmp_path / "Queuewright" / "Queuewright.ini").read_text()


OPEN_BY_EVENT = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from queuewright_studio.application import Application, MainWindow, main

def look():
    window = next(one for one in app.topLevelWidgets() if isinstance(one, MainWindow))
    if window.document.path:
        print(window.document.path.name, app.desktopFileName(), app.applicationName())
        app.exit(0)

app = Application([])
QTimer.singleShot(0, lambda: app.sendEvent(app, QFileOpenEvent(sys.argv[1])))
QTimer(app, interval=20, timeout=look).start()
sys.exit(main(None))
"""


def test_a_file_sent_as_an_event_opens_in_a_window_that_matches_the_menu_entry(tmp_path):
    model = tmp_path / "shop.qwm"
    model.write_text("format = 1\n")
    command = [sys.executable, "-c", OPEN_BY_EVENT, model]
    name, entry, window_class = subprocess.check_output(command, text=True, timeout=120).split()
    assert name == "shop.qwm"
    text = (files("queuewright_resources") / "desktop" / f"{entry}.desktop").read_text("utf-8")
    assert f"StartupWMClass={window_class}" in text.splitlines()
