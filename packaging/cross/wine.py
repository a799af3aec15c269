"""A Wine of our own, with its own display and a Windows Python."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bundler.errors import BundleError
from cross import stand_ins

ROOT = Path(__file__).resolve().parent.parent.parent
WORK = ROOT / "build" / "windows"
PYTHON_HOME = WORK / "python"
PYTHON = PYTHON_HOME / "python.exe"
PYTHON_VERSION = "3.12"
_PREFIX = WORK / "wine"
DRIVE_C = _PREFIX / "drive_c"


def on_windows(path: Path) -> str:
    if path.is_relative_to(DRIVE_C):
        return f"C:/{path.relative_to(DRIVE_C)}".replace("/", "\\")
    return f"Z:{path}".replace("/", "\\")


class Wine:
    def __init__(self, display: str) -> None:
        # Settings of the builder's own Python and Qt mean nothing there, or mislead.
        foreign = ("PYTHON", "QT_", "XDG_", "WAYLAND_", "WINE", "VIRTUAL_ENV", "CONDA_", "QUEUE")
        self.variables = {k: v for k, v in os.environ.items() if not k.startswith(foreign)} | {
            "DISPLAY": display,
            "LC_ALL": "C.UTF-8",
            "PYTHONUNBUFFERED": "1",
            "WINEPREFIX": str(_PREFIX),
            "WINEDEBUG": "-all",
            # No offers to fetch .NET or a browser, no menu entries on Linux, and no debugger.
            "WINEDLLOVERRIDES": "mscoree,mshtml=;winemenubuilder.exe,winedbg.exe=d",
            "WINEPATH": ";".join(map(on_windows, [PYTHON_HOME, PYTHON_HOME / "Library/bin"])),
        }

    def begin(self, *command: str | Path, **variables: str) -> subprocess.Popen[str]:
        """Its output is a pipe, since Python under Wine refuses to write to a plain file."""
        words = [on_windows(word) if isinstance(word, Path) else word for word in command]
        return subprocess.Popen(
            # Debian's `wine` script nags for 32-bit support, which nothing here needs.
            [shutil.which("wine64", path="/usr/lib/wine") or "wine", *words],
            cwd=ROOT,
            env=self.variables | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        )

    def run(self, *command: str | Path, **variables: str) -> None:
        with self.begin(*command, **variables) as process:
            for line in process.stdout or ():
                sys.stdout.write(line)
                sys.stdout.flush()
        if process.returncode:
            words = " ".join(map(str, command))
            raise BundleError(f"Under Wine, `{words}` ended with status {process.returncode}.")

    def ask(self, *command: str | Path) -> str:
        """What it prints, or nothing if it fails."""
        process = self.begin(*command)
        printed, _ = process.communicate()
        return "" if process.returncode else printed

    def pip(self, *arguments: str | Path, **variables: str) -> None:
        options = ["--quiet", "--disable-pip-version-check"]
        self.run(PYTHON, "-I", "-m", "pip", *options, *arguments, **variables)

    def on_linux(self, *command: str | Path, timeout: float | None = None) -> str:
        """Run one of Debian's programs, with this display and this Wine."""
        try:
            return subprocess.check_output(command, env=self.variables, text=True, timeout=timeout)
        except subprocess.SubprocessError as error:
            raise BundleError(str(error)) from None


@contextmanager
def started() -> Iterator[Wine]:
    WORK.mkdir(parents=True, exist_ok=True)
    screen = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout is not None
        wine = Wine(f":{server.stdout.readline().decode().strip()}")
        try:
            _boot(wine)
            if not (WORK / "ready").exists():
                _set_up(wine)
                (WORK / "ready").touch()
            yield wine
        finally:
            subprocess.call(["wineserver", "--kill"], env=wine.variables)  # only that of WINEPREFIX
            server.terminate()


def _boot(wine: Wine) -> None:
    """Start Wine's services for good. If a later command did, they would hold its pipe."""
    _PREFIX.mkdir(exist_ok=True)
    with (WORK / "wine.log").open("w") as log:
        for command in (["wineserver", "--persistent"], ["wineboot"]):
            subprocess.call(command, env=wine.variables, stdout=log, stderr=log)


def _set_up(wine: Wine) -> None:
    print("Setting up Wine and a Windows Python...", flush=True)
    wine.run("winecfg", "-v", "win10")
    _fetch(wine, PYTHON_HOME, f"python={PYTHON_VERSION}")
    _fetch(wine, WORK / "icu", "--no-deps", f"icu={stand_ins.ICU}")
    # micromamba puts pip where Linux would have it, and Wine takes that folder for Lib.
    shutil.rmtree(PYTHON_HOME / "lib", ignore_errors=True)
    stand_ins.adapt_python(PYTHON_HOME)
    system = DRIVE_C / "windows" / "system32"
    for name in stand_ins.add_libraries(system, PYTHON_HOME, WORK / "icu"):
        key = r"HKCU\Software\Wine\DllOverrides"
        wine.ask("reg", "add", key, "/v", name, "/d", "native,builtin", "/f")
    for font in ("Segoe UI", "Tahoma", "MS Shell Dlg 2"):  # or Qt takes whichever comes first
        key = r"HKCU\Software\Wine\Fonts\Replacements"
        wine.ask("reg", "add", key, "/v", font, "/d", "Liberation Sans", "/f")
    wine.run(PYTHON, "-I", "-m", "ensurepip")


def _fetch(wine: Wine, folder: Path, *wanted: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    # Copies, since some files are then changed, and links would change micromamba's own.
    options = ["--yes", "--quiet", "--always-copy", "--platform", "win-64", "--prefix", str(folder)]
    channel = ["--override-channels", "--channel", "conda-forge"]
    wine.on_linux(
        "env", "CONDA_OVERRIDE_WIN=10", "micromamba", "create", *options, *channel, *wanted
    )
