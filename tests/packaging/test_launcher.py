"""The launcher's steps and the swap of engines, in real processes but with nothing compiled."""

import json
import os
import platform
import shutil
import subprocess
import sys

import pytest

from support.fuzzing import SCALE
from support.toy_checkout import REAL, Checkout, systems, wait_until
from support.toy_pip import make_wheel


@pytest.fixture
def checkout(tmp_path):
    with Checkout(tmp_path / "my checkout") as made:
        yield made


def test_the_first_start_is_interpreted_and_the_next_is_compiled(checkout):
    checkout.write("hold builder")
    first = checkout.launch("run", "my shop.qwm")
    assert (first["kind"], first["version"], first["status"]) == ("interpreted", "1.5", 7)
    assert first["arguments"] == ["run", "my shop.qwm"]
    assert first["note"].startswith("Compiling the engine in the background.")
    assert "Downloading library" in first["said"]

    checkout.remove("hold builder")
    checkout.wait_for_the_build()
    assert checkout.run_directly()["kind"] == "compiled"
    second = checkout.launch()
    assert (second["kind"], second["said"]) == ("compiled", "")
    assert checkout.steps() == ["library", "builder", "wheel"]
    if os.name == "posix":
        assert (checkout.root / "wheel.niceness").read_text() == "19"


def test_there_is_bytecode_though_python_is_told_to_keep_none(checkout):
    for name in ("library/sums.py", "library/tests/test_sums.py"):
        checkout.write(checkout.site / name)
    checkout.variables["PYTHONDONTWRITEBYTECODE"] = "1"
    checkout.launch("test")
    assert any(checkout.copies()[-1].glob("queuewright/__pycache__/report.*.pyc"))
    assert [one.name[:5] for one in checkout.site.glob("library/**/*.pyc")] == ["sums."]


def test_progress_is_shown_while_the_libraries_download(checkout):
    checkout.write("no compiler")
    checkout.write("hold library")
    launcher = checkout.begin()
    assert launcher.stderr.readline() == "Installing the libraries...\n"
    assert launcher.stderr.readline() == "Downloading library\n"
    assert launcher.poll() is None


def test_the_tests_wait_for_the_compiled_engine(checkout):
    tests = checkout.launch("test", "-k", "clock")
    assert (tests["kind"], tests["arguments"]) == ("compiled", ["-n", "2", "-k", "clock"])
    assert checkout.steps() == ["library", "tester", "builder", "wheel"]
    assert checkout.run_directly()["kind"] == "compiled"


def test_the_tests_wait_for_a_build_that_is_under_way(checkout):
    checkout.write("hold wheel")
    checkout.launch()
    wait_until(lambda: "wheel" in checkout.steps())
    tests = checkout.begin("test")
    assert any(line.startswith("Waiting for the engine") for line in tests.stderr)
    checkout.remove("hold wheel")
    assert checkout.end(tests)["kind"] == "compiled"
    assert checkout.steps().count("wheel") == 1


def test_the_tests_do_not_start_without_what_qt_needs(checkout):
    check = "QueuewrightError = OSError\ndef check_libraries(): raise OSError('It needs fonts.')"
    checkout.write("engine/queuewright/cli/studio.py", check)
    tests = checkout.launch("test")
    assert tests["status"] == 2 and tests["said"].endswith("It needs fonts.\n")


def test_only_a_change_to_the_engine_is_compiled_again(checkout):
    checkout.launch("test")
    checkout.write("resources/edition.txt", "2")
    changed = checkout.launch()
    assert (changed["kind"], changed["editions"]) == ("compiled", [1, 2])
    copies = checkout.copies()
    checkout.write("engine/queuewright/__pycache__/stray.pyc")
    checkout.launch()
    assert checkout.copies() == copies and len(copies) == 1

    checkout.write("hold wheel")
    checkout.set_edition(3)
    changed = checkout.launch()
    assert (changed["kind"], changed["editions"]) == ("interpreted", [3, 3])


def test_a_deleted_file_is_gone_at_the_next_start(checkout):
    checkout.write("no compiler")
    checkout.launch()
    checkout.remove("engine/queuewright/report.py")
    assert "No module named 'queuewright.report'" in checkout.launch()["said"]


def ask(window):
    """The kinds and editions in the window, and in a worker that it starts now."""
    print(file=window.stdin, flush=True)
    return [(one["kind"], one["editions"]) for one in json.loads(window.stdout.readline())]


def test_an_open_window_and_its_new_workers_keep_their_own_copy(checkout):
    checkout.write("hold wheel")
    window = checkout.begin("window")
    window.stdout.readline()
    own = [("interpreted", [1, 1])] * 2
    assert ask(window) == own

    checkout.remove("hold wheel")
    checkout.wait_for_the_build()
    assert ask(window) == own
    checkout.set_edition(2)
    assert checkout.launch("test")["editions"] == [2, 2]
    assert ask(window) == own
    assert len(checkout.copies()) == 2

    checkout.end(window)
    checkout.write("resources/edition.txt", "3")
    checkout.launch()
    assert len(checkout.copies()) == 1


def test_a_build_of_older_sources_does_not_replace_newer_ones(checkout):
    checkout.write("hold wheel")
    checkout.launch()
    wait_until(lambda: "wheel" in checkout.steps())
    checkout.set_edition(2)
    assert checkout.launch()["editions"] == [2, 2]
    checkout.remove("hold wheel")
    checkout.wait_for_the_build()
    last = checkout.run_directly()
    assert (last["kind"], last["editions"]) == ("compiled", [2, 2])
    assert checkout.steps().count("wheel") == 2


def test_two_launchers_at_once_do_each_step_once(checkout):
    checkout.write("hold library")
    first = checkout.begin()
    wait_until(checkout.steps)
    second = checkout.begin()
    assert second.stderr.readline().startswith("Waiting for another launcher")
    checkout.remove("hold library")
    assert [checkout.end(one)["editions"] for one in (first, second)] == [[1, 1]] * 2
    checkout.wait_for_the_build()
    assert checkout.steps() == ["library", "builder", "wheel"]


def test_a_pip_that_outlives_its_launcher_is_waited_for(checkout):
    checkout.write("no compiler")
    checkout.write("hold library")
    first = checkout.begin()
    wait_until(checkout.steps)
    first.kill()
    first.wait()
    second = checkout.begin()
    assert second.stderr.readline().startswith("Waiting for another launcher")
    checkout.remove("hold library")
    assert checkout.end(second)["status"] == 7


def test_a_package_that_pip_left_half_installed_is_forgotten(checkout):
    checkout.write("no compiler")
    for name in ("half-1.dist-info/METADATA", "whole-1.dist-info/INSTALLER"):
        checkout.write(checkout.site / name)
    checkout.launch()
    assert [one.name for one in checkout.site.glob("*.dist-info")] == ["whole-1.dist-info"]


# Runs the launcher, which dies at its Nth change to the disk. A file that it opens is left empty.
KILLED = """
import os, runpy, sys
left, sys.argv = int(sys.argv[1]), sys.argv[2:]
CHANGES = {"os.mkdir", "os.rename", "os.remove", "os.rmdir", "os.chmod", "subprocess.Popen"}

def count(event, details):
    global left
    is_writing = event == "open" and isinstance(details[0], str) and details[2] & os.O_WRONLY
    if event == "os.mkdir" and os.path.isdir(details[0]):
        return
    if (is_writing or event in CHANGES) and (left := left - 1) == 0:
        if is_writing:
            os.close(os.open(details[0], details[2]))
        os._exit(9)

sys.path.insert(0, os.path.dirname(sys.argv[0]))
sys.addaudithook(count)
runpy.run_path(sys.argv[0], run_name="__main__")
"""


@pytest.mark.parametrize("has_run_before", [False, True])
def test_a_kill_at_any_moment_leaves_a_whole_copy_and_is_made_good(
    checkout, tmp_path, has_run_before
):
    """`test` takes every step that the launcher and its background process do between them."""
    if has_run_before:
        checkout.launch("test")
    checkout.set_edition(2)
    before = shutil.copytree(checkout.root, tmp_path / "before", symlinks=True)
    launcher, seen = checkout.root / "packaging/launch.py", set()
    for moment in range(1, 1000, 7 if SCALE == 1 else 1):
        program = [sys.executable, "-c", KILLED, str(moment), launcher]
        if checkout.end(checkout.begin("test", program=program))["status"] != 9:
            break
        if has_run_before or any(checkout.root.glob(".venv/copies/*/whole")):
            left = checkout.run_directly()
            seen.add((left["kind"], *left["editions"]))
        mended = checkout.launch("test")
        assert (mended["kind"], mended["editions"]) == ("compiled", [2, 2]), moment
        shutil.rmtree(checkout.root)
        shutil.copytree(before, checkout.root, symlinks=True)
    old = {("compiled", 1, 1)} if has_run_before else set()
    assert seen == {("interpreted", 2, 2), ("compiled", 2, 2), *old}


def test_a_matching_wheel_is_used_in_place_of_compiling(checkout):
    checkout.write("no compiler")
    make_wheel(checkout.root, checkout.root / "dist/queuewright-1-cp-cp-arm.whl", "another")
    make_wheel(checkout.root, checkout.root / "wheelhouse/queuewright-1-cp-cp-here.whl")
    checkout.write("dist/queuewright-0-damaged.whl", "PK")
    engine = checkout.root / "engine/queuewright/report.py"
    engine.write_bytes(b"\r\n".join(engine.read_bytes().splitlines()))  # as git does on Windows
    first = checkout.launch()
    assert first["kind"] == "compiled" and "arm.whl does not load here" in first["said"]
    assert checkout.steps() == ["library"]
    checkout.set_edition(2)
    assert checkout.launch()["kind"] == "interpreted"


@pytest.mark.parametrize("lack", ["no compiler", "no linker"])
def test_without_a_compiler_the_user_is_told_how_to_get_one(checkout, lack):
    checkout.write(lack)
    checkout.launch()
    checkout.wait_for_the_build("no compiler")
    assert "get a C compiler" in checkout.launch()["note"]
    tests = checkout.launch("test")
    assert tests["kind"] == "interpreted" and "get a C compiler" in tests["said"]
    assert checkout.steps().count("wheel") == (lack == "no linker")

    checkout.remove(lack)
    checkout.variables["CC"] = "another"
    assert checkout.launch("test")["kind"] == "compiled"


def test_whoever_asks_not_to_compile_gets_no_build_and_no_advice(checkout):
    make_wheel(checkout.root, checkout.root / "dist/queuewright-1-cp-cp-here.whl")
    checkout.variables["QUEUEWRIGHT_INTERPRETED"] = "1"
    tests = checkout.launch("test")
    assert tests["kind"] == "interpreted" and "compiler" not in tests["said"] + tests["note"]
    assert "wheel" not in checkout.steps()


def test_a_failed_build_is_explained_and_tried_again(checkout):
    checkout.write("fail wheel", "clock.c: error")
    checkout.launch()
    checkout.wait_for_the_build("failed")
    log = checkout.root / "build/compile.log"
    assert str(log) in checkout.run_directly()["note"] and "clock.c: error" in log.read_text()
    tests = checkout.launch("test")
    assert tests["status"] == 2
    assert "clock.c: error" in tests["said"] and "QUEUEWRIGHT_INTERPRETED=1" in tests["said"]
    checkout.remove("fail wheel")
    assert "could not be compiled last time" in checkout.launch()["said"]
    checkout.wait_for_the_build()


def test_a_failed_download_is_explained_and_tried_again(checkout):
    checkout.write("no compiler")
    checkout.write("fail library", "WARNING: Retrying after NewConnectionError")
    failed = checkout.launch()
    assert failed["status"] == 2 and "Check the network" in failed["said"]
    checkout.remove("fail library")
    assert checkout.launch()["status"] == 7


@pytest.mark.parametrize(
    ("system", "machine", "release", "cause"),
    [
        ("Darwin", "arm64", "12.7", "needs macOS 13 or newer, and this is macOS 12.7"),
        ("Darwin", "arm64", "13.0", "no release for this Python"),
        ("Linux", "x86_64", "2.31", "needs glibc 2.34 or newer on x86_64"),
        ("Linux", "x86_64", "2.34", "no release for this Python"),
        ("Linux", "x86_64", "", "another C library"),
        ("Linux", "aarch64", "2.36", "needs glibc 2.39 or newer on aarch64"),
        ("Linux", "riscv64", "2.41", "this processor is riscv64"),
        ("Windows", "AMD64", "10", "no release for this Python"),
    ],
)
def test_an_old_system_is_named_and_the_network_is_not_blamed(
    monkeypatch, system, machine, release, cause
):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "mac_ver", lambda: (release, "", machine))
    monkeypatch.setattr(platform, "libc_ver", lambda: ("glibc" if release else "", release))
    said = systems.explain_failure("ERROR: No matching distribution found for PySide6-Essentials")
    assert cause in said and "network" not in said


def launch_after(code, folder):
    start = "runpy.run_path('launch.py', {}, '__main__')"
    command = [sys.executable, "-c", f"import runpy, sys; {code}; {start}"]
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert process.returncode == 2
    return process.stderr


def test_an_old_python_is_told_so():
    said = launch_after("sys.version_info = (3, 8)", REAL / "packaging")
    assert "needs Python 3.11 or newer" in said


def test_a_python_without_venv_is_told_the_package(checkout):
    shutil.rmtree(checkout.root / ".venv")
    said = launch_after("sys.modules['ensurepip'] = None", checkout.root / "packaging")
    assert f"apt install python3.{sys.version_info.minor}-venv" in said
