"""Tries a built bundle from outside, with no Python on the path."""

import json
import math
import os
import re
import socket
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import NormalDist

from bundler.errors import BundleError

_PATIENCE = 300  # seconds
_KEPT = ("DISPLAY", "WAYLAND_DISPLAY", "XAUTHORITY", "XDG_RUNTIME_DIR", "HOME", "SYSTEMROOT")


def check(folder: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="bundle check é ") as scratch:
        bundle = Bundle(folder, Path(scratch))
        for trial in (window, fit, workers, optimisation, cluster, licences):
            print(f"Checking that {trial.__doc__}", flush=True)
            trial(bundle)


class Bundle:
    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder, self.scratch = folder, scratch
        names = {"win32": "queuewright.exe", "darwin": "Queuewright.app/Contents/MacOS/queuewright"}
        self.program = folder / names.get(sys.platform, "queuewright")
        self.examples = next(folder.rglob("queuewright_resources/examples"), folder)
        if not self.program.is_file():
            raise BundleError(f"{folder} is not a bundle: it has no {self.program.name}.")
        self._variables = {name: os.environ[name] for name in _KEPT if name in os.environ}
        for name in ("PATH", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "TEMP", "USERPROFILE"):
            self._variables[name] = str(scratch)
        if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
            self._variables["QT_QPA_PLATFORM"] = "offscreen"

    def run(self, *arguments: str | Path, status: int = 0) -> str:
        """What the program prints; or, for a `status` of failure, its complaint."""
        command = f"queuewright {' '.join(map(str, arguments))}"
        try:
            done = subprocess.run(
                [self.program, *arguments],
                cwd=self.scratch,
                env=self._variables,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=_PATIENCE,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise BundleError(f"`{command}` did not end in {_PATIENCE} s.") from None
        if done.returncode != status or "Traceback" in done.stderr:
            raise BundleError(f"`{command}` ended with status {done.returncode}:\n{done.stderr}")
        return done.stderr if status else done.stdout


def expect(holds: object, what: str, found: object) -> None:
    if not holds:
        raise BundleError(f"The bundle fails its check. Expected {what}, and found: {found}")


def window(bundle: Bundle) -> None:
    """it opens an example in the window, and steps it."""
    seen = json.loads(bundle.run("--probe", bundle.examples / "single-queue.qwm"))
    expect(seen["title"].startswith("A single queue"), "the example's title", seen["title"])
    expect(seen["drawn"] and "Desk" in str(seen["steps"]), "customers at the desk", seen["steps"])
    count = len(list(bundle.examples.glob("*.qwm")))
    expect(seen["examples"] == count, f"{count} examples", seen["examples"])
    if sys.platform == "linux":
        leaks = [name for name, value in seen["passed_on"].items() if "/_internal" in value]
        expect(not leaks, "no paths into the bundle for other programs to inherit", leaks)
    print(f"  Qt's platform was {seen['platform']}.")


def fit(bundle: Bundle) -> None:
    """it fits a file."""
    normal, count = NormalDist(1, 0.8), 300
    values = [math.exp(normal.inv_cdf((n * 113 % count + 0.5) / count)) for n in range(count)]
    file = bundle.scratch / "times.csv"
    file.write_text("\n".join(["durée", *map(str, values)]), encoding="utf-8")
    best = json.loads(bundle.run("fit", file, "--bootstrap", "20", "--json"))["fits"][0]
    expect(best["family"] == "lognormal", "a lognormal for a lognormal's quantiles", best)


def workers(bundle: Bundle) -> None:
    """it runs replications on two workers, compiled."""
    command = ["run", str(bundle.examples / "single-queue.qwm"), "--replications", "40", "--json"]
    one, two = (json.loads(bundle.run(*command, "--workers", count)) for count in "12")
    expect(two["engine"] == "compiled", "the compiled engine", two["engine"])
    expect(one == two, "the same results as on one worker", two["warnings"] or "other numbers")
    wait = two["statistics"]["Desk.wait.mean"]["estimate"]
    expect(abs(wait - 4) < 0.4, "the M/M/1 wait of 4 at a load of 0.8", wait)


_BOWL = """format = 1
parameters = { x = 0 }
run = { length = 1, replications = 2 }
blocks.Door = { type = "source", interarrival = 1, to = "Exit" }
blocks.Exit = { type = "sink" }
outputs = { cost = "abs(x - 700)" }
experiments.Bowl = { type = "optimization", statistic = "cost", ranges = { x = [0, 1000] } }
"""


def optimisation(bundle: Bundle) -> None:
    """it optimises, and writes each kind of report."""
    model = bundle.scratch / "bowl.qwm"
    model.write_text(_BOWL, encoding="utf-8")  # too many choices to try them all
    marks = {"a.html": b"<svg", "a.pdf": b"%PDF", "a.xlsx": b"xl/workbook.xml", "a.csv": b"cost"}
    reports = [f"--report={name}" for name in marks]
    found = json.loads(bundle.run("experiment", model, "--workers", "2", "--json", *reports))
    verdict = found["experiments"]["Bowl"]["verdict"]
    best = re.search(r"x = (\d+)", verdict)
    expect(best and abs(int(best[1]) - 700) <= 20, "the least cost near x = 700", verdict)
    for name, mark in marks.items():
        content = (bundle.scratch / name).read_bytes()
        expect(mark in content, f"{mark!r} in {name}", content[:80])


def cluster(bundle: Bundle) -> None:
    """it says that it cannot use a cluster."""
    with socket.socket() as ours:  # a port that is held, so that no real scheduler can be there
        ours.bind(("127.0.0.1", 0))
        option = f"--cluster=tcp://127.0.0.1:{ours.getsockname()[1]}"
        said = bundle.run("run", bundle.examples / "single-queue.qwm", option, status=2)
    expect("bundle cannot use a cluster" in said, "a plain refusal", said)


def licences(bundle: Bundle) -> None:
    """it carries its licences."""
    folder = bundle.folder / "licences"
    for name, words in {
        "INDEX.txt": "download.qt.io",
        "queuewright/LICENSE": "MIT License",
        "Python/LICENSE.txt": "PYTHON SOFTWARE FOUNDATION",
        "PySide6_Essentials/LGPL-3.0.txt": "LESSER GENERAL PUBLIC LICENSE",
        "texts/inside-Qt/HarfBuzz.txt": "Behdad Esfahbod",
        "queuewright/resources/symbols/LICENSE.txt": "Pictogrammers",
        "numpy/LICENSE.txt": "NumPy Developers",
    }.items():
        expect(words in (folder / name).read_text(encoding="utf-8"), words, f"none in {name}")
