#!/usr/bin/env python3
"""Build the desktop bundle, which needs no Python, and check it.

It is a folder and an archive in dist/, for the kind of system that builds it.
"""

import argparse
import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from email import message_from_bytes
from email.message import Message
from pathlib import Path
from platform import machine

from bundler import installer
from bundler.check import check
from bundler.errors import BundleError

PYINSTALLER = "pyinstaller>=6.22,<7"
ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "bundle" / sys.platform
VENV = WORK / "venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
PIP: list[str | Path] = [PYTHON, "-I", "-m", "pip", "--quiet", "--disable-pip-version-check"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--wheel", type=Path, help="a compiled wheel, in place of this checkout")
    choice.add_argument("--check", type=Path, metavar="FOLDER", help="only check this bundle")
    choice.add_argument(
        "--installer", type=Path, metavar="FOLDER", help="only make this Windows bundle's installer"
    )
    options = parser.parse_args()
    try:
        if options.check:
            check(options.check.resolve())
        elif options.installer:
            print(f"Built {installer.build(options.installer.resolve())}")
        else:
            folder = freeze(options.wheel.resolve() if options.wheel else build_wheel())
            check(folder)
            print(f"Built {folder}\n  and {archive(folder)}")
    except (BundleError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def build_wheel() -> Path:
    if not PYTHON.exists():
        create_environment()
    folder = WORK / "wheel"
    shutil.rmtree(folder, ignore_errors=True)
    os.environ.setdefault("QUEUEWRIGHT_BUILD_CACHE", str(ROOT / "build" / "compiled"))
    step("Compiling the engine", [*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT])
    return next(folder.glob("*.whl"))


def describe(wheel: Path) -> Message:
    """The metadata of a wheel, which must be ours, and compiled."""
    try:
        with zipfile.ZipFile(wheel) as file:
            names = file.namelist()
            found = next(name for name in names if name.endswith(".dist-info/METADATA"))
            metadata = message_from_bytes(file.read(found))
    except (OSError, zipfile.BadZipFile, StopIteration):
        raise BundleError(f"{wheel} cannot be read as a wheel.") from None
    if metadata["Name"] != "queuewright":
        raise BundleError(f"{wheel} is not a wheel of Queuewright.")
    if not any(name.endswith((".so", ".pyd")) for name in names):
        raise BundleError(
            f"The engine in {wheel.name} is not compiled. Build it with a C compiler and "
            "Python's headers, and without QUEUEWRIGHT_INTERPRETED."
        )
    return metadata


def create_environment() -> None:
    step("Making a clean environment", [sys.executable, "-I", "-m", "venv", "--clear", VENV])


def install(wheel: Path, metadata: Message) -> None:
    """Leave the environment with the wheel, what it requires, PyInstaller and nothing else."""
    stamp = VENV / "requirements.stamp"
    wanted = repr([sys.version, PYINSTALLER, metadata.get_all("Requires-Dist")])
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted:
        step("Installing the wheel", [*PIP, "install", "--no-deps", "--force-reinstall", wheel])
        return
    create_environment()
    step("Installing the wheel and its libraries", [*PIP, "install", wheel, PYINSTALLER])
    stamp.write_text(wanted, encoding="utf-8")


def freeze(wheel: Path) -> Path:
    metadata = describe(wheel)
    install(wheel, metadata)
    recipe = ROOT / "packaging" / "bundler" / "queuewright.spec"
    frozen = WORK / "frozen"
    options = ["--clean", "--noconfirm", "--log-level=WARN", "--workpath", WORK, "--distpath"]
    step("Freezing", [PYTHON, "-I", "-m", "PyInstaller", *map(str, options), frozen, recipe])

    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
    folder = ROOT / "dist" / f"queuewright-{metadata['Version']}-{system}-{machine().lower()}"
    if folder.exists():
        shutil.rmtree(folder)
    folder.parent.mkdir(exist_ok=True)
    if sys.platform == "darwin":
        folder.mkdir()
        shutil.move(frozen / "Queuewright.app", folder)
    else:
        shutil.move(frozen / "queuewright", folder)
    shutil.move(WORK / "queuewright" / "licences", folder)
    shutil.copy(ROOT / "packaging" / "bundler" / "README.txt", folder)
    return folder


def archive(folder: Path) -> str:
    print("Packing the archive...", flush=True)
    kind = "zip" if sys.platform == "win32" else "gztar"  # a zip would lose links and modes
    return shutil.make_archive(str(folder), kind, folder.parent, folder.name)


def step(title: str, command: Sequence[str | Path]) -> None:
    print(f"{title}...", flush=True)
    # With the source on PYTHONPATH, it would be taken for the installed copy.
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if subprocess.call(command, env=variables, stdin=subprocess.DEVNULL):
        raise BundleError(f"{title} failed, as shown above.")


if __name__ == "__main__":
    sys.exit(main())
