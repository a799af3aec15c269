"""When the build falls back to pure Python, and when it must not. Uses a toy source tree."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import queuewright as qw
from support.toy_checkout import wheels

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def build(tmp_path):
    steps = ("packaging/compile_step.py", "packaging/tuning.py")
    for name in ("pyproject.toml", "setup.py", "LICENSE", *steps):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for name, text in {
        "README.md": "",
        "engine/queuewright/__init__.py": "",
        "engine/queuewright/part/hot.py": '# mypyc: compile\nnow: float = "noon"\n',
        "studio/queuewright_studio/__init__.py": "",
        "resources/__init__.py": "",
        "resources/examples/shop.qwm": "",
        "resources/symbols/LICENSE.txt": "",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(**variables):
        return subprocess.run(
            [sys.executable, "-c", "from setuptools.build_meta import *; build_wheel('dist')"],
            cwd=tmp_path,
            env=os.environ | {"QUEUEWRIGHT_INTERPRETED": ""} | variables,
            capture_output=True,
            text=True,
            check=False,
        )

    return run


@pytest.mark.parametrize("variables", [{"QUEUEWRIGHT_INTERPRETED": "1"}, {"CC": "no-compiler"}])
def test_without_compiling_the_wheel_is_pure_and_whole(build, tmp_path, variables):
    if "CC" in variables and sys.platform == "win32":
        pytest.skip("CC does not choose the compiler on Windows")
    process = build(**variables)
    assert process.returncode == 0, process.stderr
    [wheel] = tmp_path.glob("dist/*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
    assert {"queuewright/part/hot.py", "queuewright_resources/examples/shop.qwm"} <= names


def test_a_module_that_does_not_compile_stops_the_build(build):
    if qw.engine_kind() != "compiled" and not os.environ.get("CI"):
        pytest.skip("there may be no C compiler")
    if sys.platform == "win32" and not wheels.may_have_a_compiler():
        pytest.skip("the engine was compiled on another machine")
    process = build()
    assert process.returncode != 0
    assert "hot.py:2: error" in process.stdout + process.stderr
