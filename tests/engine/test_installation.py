"""What the user of an interpreted engine is told."""

import os
import shutil
import sys
import sysconfig

import pytest

from queuewright import installation


def note(monkeypatch, system, manager=None, user=1000):
    with monkeypatch.context() as patch:
        sysconfig.get_config_vars()  # which are read once, by the name of the real system
        patch.setattr(sys, "platform", system)
        patch.setattr(shutil, "which", lambda name: name if name == manager else None)
        patch.setattr(os, "geteuid", lambda: user, raising=False)
        return " ".join(installation.interpreted_note())


@pytest.fixture(autouse=True)
def status(tmp_path, monkeypatch):
    monkeypatch.setattr(installation, "_STATUS", tmp_path / "status")
    return tmp_path / "status"


@pytest.mark.parametrize(
    ("system", "manager", "advice"),
    [
        ("win32", None, "Microsoft C++ Build Tools"),
        ("darwin", None, "xcode-select --install"),
        ("linux", "dnf", "sudo dnf install gcc glibc-devel"),
    ],
)
def test_only_debian_is_told_of_debians_packages(monkeypatch, system, manager, advice):
    said = note(monkeypatch, system, manager)
    assert advice in said and "install Queuewright again" in said
    assert "Debian" not in said and "libc6" not in said


@pytest.mark.parametrize(("user", "apt"), [(0, "apt"), (1000, "sudo apt")])
def test_the_headers_are_named_only_if_they_are_missing(monkeypatch, tmp_path, user, apt):
    monkeypatch.setattr(sysconfig, "get_path", lambda _: tmp_path)
    command = f"\n  {apt} update && {apt} install gcc libc6-dev"
    headers = f" python3.{sys.version_info.minor}-dev"
    assert note(monkeypatch, "linux", "apt", user).endswith(command + headers)
    (tmp_path / "Python.h").touch()
    assert note(monkeypatch, "linux", "apt", user).endswith(command)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("compiling\n", "The next start will be compiled"),
        ("compiled\n", "Start again"),
        ("failed\nbuild/compile.log", "The reason is in build/compile.log"),
        ("no compiler\n", "start the launcher again"),
        ("unwanted\n", "QUEUEWRIGHT_INTERPRETED"),
    ],
)
def test_the_launchers_progress_is_told(status, text, words):
    status.write_text(text)
    assert words in " ".join(installation.interpreted_note())


def test_a_build_that_was_killed_is_not_said_to_go_on(status):
    status.write_text("compiling\n")
    os.utime(status, (1e9, 1e9))
    assert installation.interpreted_note()[0] == "The engine is not compiled."
