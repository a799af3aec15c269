"""The real launcher and process pool, in a checkout of a toy product with a stand-in for pip."""

import ast
import json
import os
import shutil
import subprocess
import sys
import time
import venv
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

import pytest

REAL = Path(__file__).resolve().parents[2]
with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(REAL / "packaging")
    locks, systems, wheels = (
        import_module(f"launcher.{name}") for name in ("locks", "systems", "wheels")
    )

_ENGINE = """
from pathlib import Path
EDITION = 1

def engine_kind():
    library = Path(__file__).with_name("_engine.so")
    assert not library.exists() or library.read_text() == "loads", "wrong processor"
    return "compiled" if library.exists() else "interpreted"
"""
# With the argument "window", it stays, and for each line of input reports from a new worker too.
_MAIN = """
import json, sys
from queuewright.report import report
from queuewright.workers import Pool

print(json.dumps(report(sys.argv[1:])), flush=True)
for _ in sys.stdin if sys.argv[1:] == ["window"] else ():
    with Pool(report, 1) as pool:
        pool.add([])
        while not (finished := pool.poll(None)):
            pass
    print(json.dumps([report([]), finished[0].result()]), flush=True)
sys.exit(7)
"""
_REPORT = """
from importlib import metadata, resources
import queuewright
from queuewright.installation import interpreted_note

def report(arguments):
    edition = (resources.files("queuewright_resources") / "edition.txt").read_text()
    return {
        "kind": queuewright.engine_kind(),
        "editions": [queuewright.EDITION, int(edition)],
        "version": metadata.version("queuewright"),
        "note": " ".join(interpreted_note()),
        "arguments": arguments,
    }
"""
_FILES = {
    "pyproject.toml": """
        build-system.requires = ["builder"]
        project.version = "1.5"
        project.dependencies = ["library"]
        project.optional-dependencies.test = ["tester"]
    """,
    "engine/queuewright/__init__.py": _ENGINE,
    "engine/queuewright/__main__.py": _MAIN,
    "engine/queuewright/report.py": _REPORT,
    "engine/queuewright/cli/studio.py": "QueuewrightError = OSError\ndef check_libraries(): pass",
    "resources/__init__.py": "",
    "resources/edition.txt": "1",
}


def borrow_imports(source, engine):
    """Copy each real module that the source imports and the toy lacks, with all that it imports."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                path = Path(*f"{package}{alias.name}".split("."))
                for module in (path, *path.parents):
                    for name in (f"{module}.py", module / "__init__.py"):
                        real, toy = REAL / "engine" / name, engine / name
                        if real.is_file() and not toy.exists():
                            toy.parent.mkdir(parents=True, exist_ok=True)
                            shutil.copy(real, toy)
                            borrow_imports(real.read_bytes(), engine)


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("It did not happen.")


class Checkout(ExitStack):
    def __init__(self, root):
        super().__init__()
        self.root = root
        for name, text in _FILES.items():
            self.write(name, text)
        borrow_imports(_MAIN + _REPORT, root / "engine")
        shutil.copytree(REAL / "packaging/launcher", root / "packaging/launcher")
        shutil.copy(REAL / "packaging/launch.py", root / "packaging")
        with (root / "packaging/launcher/wheels.py").open("a") as file:
            file.write("\nmay_have_a_compiler = lambda: not (ROOT / 'no compiler').exists()\n")
        venv.create(root / ".venv", symlinks=os.name == "posix")
        self.site = next(root.glob(".venv/[Ll]ib/**/site-packages"))
        shutil.copy(REAL / "tests/support/toy_pip.py", self.site / "pip.py")
        (self.site / "pytest.py").write_text(_MAIN)
        self.write(".venv/environment.stamp", "made")
        self.command = root / ".venv/bin/queuewright"
        if os.name == "nt":
            self.command = root / ".venv/Scripts/queuewright.cmd"
        dropped = ("PYTHONPATH", "QUEUEWRIGHT_INTERPRETED")
        self.variables = {name: text for name, text in os.environ.items() if name not in dropped}

    def __exit__(self, *failure):
        for hold in self.root.glob("hold *"):
            hold.unlink()
        super().__exit__(*failure)
        locks.wait_for_lock(self.root / "build/compile.lock", "").close()

    def write(self, name, text=""):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text)

    def remove(self, name):
        (self.root / name).unlink()

    def set_edition(self, number):
        self.write("engine/queuewright/__init__.py", _ENGINE.replace("= 1", f"= {number}"))
        self.write("resources/edition.txt", str(number))

    def begin(self, *arguments, program=None):
        program = program or [sys.executable, self.root / "packaging/launch.py"]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        process = subprocess.Popen([*program, *arguments], env=self.variables, text=True, **pipes)
        self.enter_context(process)
        return process

    def end(self, process):
        """What the product reported, with what was `said` and the `status`."""
        printed, said = process.communicate(timeout=120)
        return json.loads(printed or "{}") | {"said": said, "status": process.returncode}

    def launch(self, *arguments):
        return self.end(self.begin(*arguments))

    def run_directly(self):
        return self.end(self.begin(program=[self.command]))

    def steps(self):
        file = self.root / "steps"
        return file.read_text().split() if file.exists() else []

    def copies(self):
        return sorted(one for one in (self.root / ".venv/copies").glob("*") if one.is_dir())

    def wait_for_the_build(self, outcome="compiled"):
        status = self.root / ".venv/copies/engine-status.txt"
        wait_until(lambda: status.read_text().startswith(f"{outcome}\n"))
        locks.wait_for_lock(self.root / "build/compile.lock", "").close()
