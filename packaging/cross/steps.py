"""The steps of windows.py. Each uses what those before it left in dist/."""

import shutil
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

from bundler import installer
from bundler.errors import BundleError
from cross import stand_ins, wheel
from cross.wine import DRIVE_C, PYTHON, ROOT, WORK, Wine, on_windows

_SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
_WHEEL = wheel.path_of(_SETTINGS)
_BUNDLE = ROOT / "dist" / f"queuewright-{_SETTINGS['project']['version']}-windows-amd64"
_BUNDLE_SCRIPT = ROOT / "packaging" / "bundle.py"
_TESTS = ["tests/engine", "tests/compatibility", "tests/packaging"]
_PATIENCE = 180  # seconds
_KEYS = [
    r"HKCU\Software\Classes\.qwm",
    r"HKCU\Software\Classes\Queuewright.Model",
    r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Queuewright",
]
_STUDIOS_SETTINGS = r"HKCU\Software\Queuewright"


def build_wheel(wine: Wine) -> None:
    """Building the compiled wheel"""
    wheel.build(wine, _SETTINGS)


def build_bundle(wine: Wine) -> None:
    """Building the bundle, and running its checks"""
    wine.run(PYTHON, "-B", _BUNDLE_SCRIPT, "--wheel", _made(_WHEEL, "wheel"))
    strays = [file for file in _BUNDLE.rglob("*.dll") if file.stem.lower() in stand_ins.NAMES]
    _expect(not strays, f"The bundle holds libraries that are only for Wine: {strays}")


def build_installer(_: Wine) -> None:
    """Building the installer"""
    print(f"Built {installer.build(_made(_BUNDLE, 'bundle'))}")


def try_installer(wine: Wine) -> None:
    """Installing, opening the studio from the Start menu and from a model, and uninstalling"""
    setup = _made(installer.path_of(_BUNDLE), "installer")
    wine.run(setup, "/S")
    programs = list(DRIVE_C.glob("users/*/AppData/Local/Programs/Queuewright"))
    entries = list(DRIVE_C.glob("users/*/**/Start Menu/Programs/Queuewright.lnk"))
    _expect(programs and entries, "There is no program in the user's folder, or no menu entry.")
    _expect(all(wine.ask("reg", "query", key) for key in _KEYS), "The registry lacks a key.")
    [folder], [entry] = programs, entries
    _expect(_files(_BUNDLE) | {"uninstall.exe"} <= _files(folder), "Not every file is installed.")

    _open_studio(wine, entry, "^Queuewright$", "start-page")
    model = folder / "my café.qwm"  # where the uninstaller must leave it
    shutil.copy(ROOT / "resources" / "examples" / "coffee-shop.qwm", model)
    # Windows looks for a file's type among the user's classes too, but Wine only in the machine's.
    shared = {key: key.replace("HKCU", "HKLM") for key in _KEYS[:2]}
    for key, copy in shared.items():
        wine.ask("reg", "copy", key, copy, "/s", "/f")
    _open_studio(wine, model, "^my caf", "model", key="F5")
    for copy in shared.values():
        wine.ask("reg", "delete", copy, "/f")

    wine.run(folder / "uninstall.exe", "/S")  # which goes on in a copy of itself
    _wait_until(lambda: not wine.ask("reg", "query", _KEYS[-1]), "The uninstaller did not finish.")
    _expect(_files(folder) == {model.name}, f"The uninstaller left {sorted(_files(folder))[:5]}.")
    is_gone = not entry.exists() and not any(wine.ask("reg", "query", key) for key in _KEYS)
    _expect(is_gone, "The uninstaller left the menu entry, or a key in the registry.")
    shutil.rmtree(folder)


def run_tests(wine: Wine, *arguments: str) -> None:
    """Running the tests on the compiled wheel"""
    file = _made(_WHEEL, "wheel")
    wine.pip("install", "--no-warn-script-location", f"{on_windows(file)}[test]")
    wine.pip("install", "--no-warn-script-location", "--no-deps", "--force-reinstall", file)
    wine.ask("reg", "delete", _STUDIOS_SETTINGS, "/f")
    options = ["-q", "-p", "no:cacheprovider", *(arguments or ["-n", "2", *_TESTS])]
    wine.run(PYTHON, "-P", "-m", "pytest", *options, CI="1")
    _expect(not wine.ask("reg", "query", _STUDIOS_SETTINGS), "The tests wrote to the registry.")


def _open_studio(wine: Wine, file: Path, title: str, picture: str, key: str = "") -> None:
    """Open a file as a double click does, take a picture of the studio, and close it."""
    with wine.begin("start", "/wait", file, WINEPATH="") as process:
        try:
            search = ["xdotool", "search", "--sync", "--onlyvisible", "--name", title]
            window = wine.on_linux(*search, timeout=_PATIENCE).split()[0]
            time.sleep(5)
            wine.on_linux("xdotool", "windowfocus", "--sync", window, timeout=_PATIENCE)
            if key:
                wine.on_linux("xdotool", "key", key, "sleep", "5")
            wine.on_linux("import", "-window", "root", WORK / f"{picture}.png")
            print(f"Opened {file.name}: see {WORK / picture}.png", flush=True)
            wine.on_linux("xdotool", "key", "ctrl+q")
            _wait_until(lambda: not _is_studio_running(wine), "The studio did not close.")
        finally:
            process.kill()


def _is_studio_running(wine: Wine) -> bool:
    return "queuewright-studio" in wine.ask("wmic", "process", "get", "name").replace("\0", "")


def _made(path: Path, step: str) -> Path:
    _expect(path.exists(), f"There is no {path}. Run the step {step} first.")
    return path


def _files(folder: Path) -> set[str]:
    return {str(file.relative_to(folder)) for file in folder.rglob("*") if file.is_file()}


def _wait_until(condition: Callable[[], bool], complaint: str) -> None:
    end = time.monotonic() + _PATIENCE
    while not condition():
        _expect(time.monotonic() < end, complaint)
        time.sleep(1)


def _expect(holds: object, complaint: str) -> None:
    if not holds:
        raise BundleError(complaint)
