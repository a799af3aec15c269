"""No command minds a standard output or standard error that is full or closed."""

import errno
import io
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

from queuewright.cli import main
from queuewright.experiments.results_file import load_records
from queuewright.model.writing import save
from support.processes import python
from support.records import TWO

MAIN = "from queuewright.cli.main import main\nmain()\n"
COMMANDS = [
    "--help",
    "run --help",
    "check shop.qwm",
    "run shop.qwm",
    "run shop.qwm --json",
    "theory shop.qwm",
    "trace endless.qwm",
    "trace endless.qwm --csv",
    "trace endless.qwm --visits",
    "experiment shop.qwm A --workers 1",
    "fit data.csv --family exponential --bootstrap 0",
]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(TWO, "shop.qwm")
    save(TWO.with_value(("run", "length"), 1e15), "endless.qwm")
    Path("data.csv").write_text("time\n" + "".join(f"{n * n % 17 + 0.5}\n" for n in range(30)))


class Refusing(io.RawIOBase):
    def __init__(self, code):
        self.code = code

    def writable(self):
        return True

    def write(self, _):
        raise OSError(self.code, os.strerror(self.code))


def status(monkeypatch, words, encoding="utf-8", **faults):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["queuewright", *words.split()])
        for name, code in faults.items():
            patch.setattr(sys, name, io.TextIOWrapper(Refusing(code), encoding))
        with pytest.raises(SystemExit) as end:
            main.main()
    return end.value.code


@pytest.mark.parametrize("words", COMMANDS)
def test_a_full_disk_is_named(monkeypatch, capsys, words):
    assert status(monkeypatch, words, stdout=errno.ENOSPC) == 2
    reason = os.strerror(errno.ENOSPC)
    assert capsys.readouterr().err.endswith(f"Standard output cannot be written: {reason}.\n")


@pytest.mark.parametrize("words", COMMANDS)
@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL], ids=["POSIX", "Windows"])
def test_a_reader_that_has_left_is_no_fault(monkeypatch, words, code):
    assert status(monkeypatch, words, stdout=code, stderr=code) == 0


@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
@pytest.mark.parametrize("words", ["run missing.qwm", "run --nonsense", "check shop.qwm"])
def test_the_status_tells_of_a_failure_that_cannot_be_printed(monkeypatch, words, encoding):
    assert status(monkeypatch, words, encoding, stdout=errno.ENOSPC, stderr=errno.ENOSPC) == 2


def test_results_are_kept_though_they_cannot_be_printed(monkeypatch):
    assert status(monkeypatch, "experiment shop.qwm --keep --workers 1", stdout=errno.ENOSPC) == 2
    assert list(load_records(Path("shop.qwm"))) == ["A", "B"]


@pytest.mark.parametrize("words", ["trace endless.qwm", "run shop.qwm --replications 200 --json"])
def test_a_real_pipe_that_is_closed(words):
    with python(MAIN, *words.split()) as process:
        assert process.stdout.read(10)
        process.stdout.close()
        assert "Error" not in process.stderr.read() and process.wait() == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("words", ["check shop.qwm", "run endless.qwm", "experiment endless.qwm"])
def test_a_real_full_device_is_found_before_the_runs(words):
    with Path("/dev/full").open("w") as full, python(MAIN, *words.split(), stdout=full) as process:
        said = process.communicate()[1]
    assert said == "Standard output cannot be written: No space left on device.\n"
    assert process.returncode == 2


def test_a_name_with_brackets_is_no_pattern_on_windows(monkeypatch, capsys):
    save(TWO.with_value(("title",), "Meant"), "shop[1].qwm")
    save(TWO.with_value(("title",), "Other"), "shop1.qwm")
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    assert status(monkeypatch, "run shop[1].qwm") == 0
    assert capsys.readouterr().out.startswith("Meant")


def test_the_home_folder_is_still_found_on_windows(monkeypatch, tmp_path):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(main, "sys", SimpleNamespace(platform="win32", argv=["", "~/a", "~$b"]))
    assert main._arguments() == [f"{tmp_path}/a", "~$b"]
