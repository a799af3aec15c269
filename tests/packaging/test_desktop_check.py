"""What a Linux user is told when the studio cannot open."""

import os
import shutil
import subprocess
import sys

import pytest

from queuewright.cli import studio
from queuewright.errors import QueuewrightError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux is checked")


@pytest.fixture
def desktop(monkeypatch):
    def arrange(lacking=(), manager="apt", answers=True, user=1000, **variables):
        for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
            monkeypatch.delenv(name, raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(studio, "_loads", lambda library: library not in lacking)
        monkeypatch.setattr(os, "geteuid", lambda: user)
        monkeypatch.setattr(studio, "_x_server_answers", lambda: answers)
        monkeypatch.setattr(shutil, "which", lambda name: name if name == manager else None)

    return arrange


@pytest.mark.parametrize("platform", ["", "xcb", "wayland;xcb"])
def test_no_display_points_to_the_commands(desktop, platform):
    desktop(QT_QPA_PLATFORM=platform)
    with pytest.raises(QueuewrightError, match="needs a display.*queuewright run"):
        studio.open_studio(None)


def test_a_display_that_does_not_answer_is_named(desktop):
    desktop(DISPLAY=":7", answers=False)
    with pytest.raises(QueuewrightError, match="cannot open the display :7"):
        studio.open_studio(None)


@pytest.mark.parametrize(
    ("manager", "advice"),
    [
        ("apt", "sudo apt update && sudo apt install libegl1 libxcb-cursor0"),
        ("dnf", "sudo dnf install 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)'"),
        ("pacman", "(on Debian: libegl1 libxcb-cursor0)."),
    ],
)
def test_exactly_the_missing_packages_are_named(desktop, manager, advice):
    desktop(["libxcb-cursor.so.0", "libEGL.so.1"], manager, DISPLAY=":7")
    with pytest.raises(QueuewrightError) as caught:
        studio.open_studio(None)
    assert str(caught.value).endswith(advice)


@pytest.mark.parametrize(
    "variables", [{"WAYLAND_DISPLAY": "wayland-0"}, {"QT_QPA_PLATFORM": "offscreen"}]
)
def test_the_studio_opens_without_x_libraries_where_x_is_not_used(desktop, monkeypatch, variables):
    class Application:
        @staticmethod
        def main(model):
            return len(model)

    desktop(["libxcb-cursor.so.0"], answers=False, **variables)
    monkeypatch.setitem(sys.modules, "queuewright_studio.application", Application)
    assert studio.open_studio("shop.qwm") == 8


def test_root_is_not_told_to_use_sudo(desktop):
    desktop(["libEGL.so.1"], user=0, DISPLAY=":7")
    with pytest.raises(QueuewrightError, match="\n  apt update && apt install libegl1$"):
        studio.check_desktop()


def test_a_bundle_does_not_ask_for_what_it_carries(desktop, monkeypatch, tmp_path):
    (tmp_path / "libxcb-cursor.so.0").touch()
    monkeypatch.setattr(sys, "_MEIPASS", str(tmp_path), raising=False)
    desktop(["libxcb-cursor.so.0", "libxcb.so.1"], DISPLAY=":7")
    with pytest.raises(QueuewrightError, match="apt install libxcb1$"):
        studio.check_desktop()


def test_a_system_without_fonts_is_told_the_package(tmp_path):
    settings = tmp_path / "fonts.conf"
    settings.write_text(f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>")
    process = subprocess.run(
        [sys.executable, "-c", "from queuewright.cli.main import main; main()"],
        env=os.environ | {"FONTCONFIG_FILE": str(settings), "QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert process.returncode == 2
    assert "needs fonts" in process.stderr and "dejavu" in process.stderr


def test_libraries_are_really_looked_for():
    assert studio._loads("libfontconfig.so.1")
    assert not studio._loads("libqueuewright-absent.so.1")


def test_a_malformed_display_does_not_answer(monkeypatch):
    monkeypatch.setenv("DISPLAY", "malformed")
    assert not studio._x_server_answers()
