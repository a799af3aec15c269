"""The copies of the product in .venv/copies, of which each new process takes the newest.

A copy is never changed. It counts once its marker is written, and is removed, marker first, only
when a newer one is whole and no process holds it. So a kill at any moment leaves the last one
usable, and an open window keeps its own. `choose_copy.py` is the other half of this.
"""

import os
import shlex
import shutil
import sys
from contextlib import suppress
from pathlib import Path

from launcher import environment, wheels
from launcher.environment import PYTHON, ROOT, SCRIPTS, VENV, SetUpError, say
from launcher.sources import CHOOSER, PACKAGES, Sources, write_files

FOLDER = VENV / "copies"
_MARKER = "whole"
_LOAD_CHECK = """
import sys
sys.path.insert(0, sys.argv[1])
import queuewright
if queuewright.engine_kind() != "compiled":
    sys.exit("It is for another Python or system.")
"""


def is_to_be_interpreted() -> bool:
    return os.environ.get("QUEUEWRIGHT_INTERPRETED") == "1"


def is_compiled() -> bool:
    return _newest().endswith("-compiled")


def is_current(sources: Sources) -> bool:
    return is_made_from(sources) and f"-{_digest_of_wheels(sources)}-" in _newest()


def is_made_from(sources: Sources) -> bool:
    return f"-{_digest(sources)}-" in _newest()


def renew(sources: Sources) -> None:
    """Make a copy, compiled if a wheel allows. The caller holds the launchers' lock."""
    if is_current(sources):
        return
    _connect(sources)
    number = max((int(copy.name[:6]) for copy in _all()), default=0) + 1
    name = f"{number:06}-{_digest(sources)}-{_digest_of_wheels(sources)}"
    version = sources.settings["project"]["version"]
    about = f"Metadata-Version: 2.1\nName: queuewright\nVersion: {version}\n"
    files = sources.installed() | {f"queuewright-{version}.dist-info/METADATA": about.encode()}
    copy = FOLDER / f"{name}-compiled"
    for wheel in _wheels(sources):
        libraries = wheels.libraries_in(wheel, sources)
        if libraries and _loads(copy, files | libraries, wheel):
            environment.ensure_bytecode(copy)
            break
    else:
        copy = FOLDER / f"{name}-interpreted"
        write_files(copy, files)
    (copy / _MARKER).touch()
    for old in _all():
        if old != copy and _give_up(old / _MARKER):
            shutil.rmtree(old, ignore_errors=True)


def replace_file(path: Path, content: bytes, mode: int = 0o644) -> None:
    """A reader gets the old content or the new."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.part")
    draft.write_bytes(content)
    draft.chmod(mode)
    try:
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _all() -> list[Path]:
    return sorted(FOLDER.glob(f"{'[0-9]' * 6}-*"))


def _newest() -> str:
    return max((copy.name for copy in _all() if (copy / _MARKER).exists()), default="")


def _digest(sources: Sources) -> str:
    also = [str(ROOT), is_to_be_interpreted()]
    return sources.digest(*PACKAGES.values(), CHOOSER, "pyproject.toml", also=also)


def _wheels(sources: Sources) -> list[Path]:
    return [] if is_to_be_interpreted() else wheels.at_hand(sources)


def _digest_of_wheels(sources: Sources) -> str:
    states = [(str(wheel), wheel.stat().st_mtime_ns) for wheel in _wheels(sources)]
    return sources.digest(also=states)[:8]


def _loads(copy: Path, files: dict[str, bytes], wheel: Path) -> bool:
    """A wheel may be for another Python, system or processor."""
    write_files(copy, files)
    try:
        environment.ask_python(_LOAD_CHECK, str(copy))
    except SetUpError as error:
        reason = str(error).rpartition("\n")[2]
        say(f"The engine in {wheel} does not load here. {reason}")
        shutil.rmtree(copy)
        return False
    return True


def _give_up(marker: Path) -> bool:
    """Remove the marker, unless a process holds it."""
    with suppress(BlockingIOError, PermissionError):
        if sys.platform != "win32" and marker.exists():
            import fcntl

            with marker.open("r+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                marker.unlink()
        marker.unlink(missing_ok=True)
        return True
    return False


def _connect(sources: Sources) -> None:
    """Give .venv its `queuewright` command, and have its Python find the copies."""
    site = environment.site_folders()[0]
    files = {
        site / "queuewright_copy.py": sources.files[CHOOSER],
        site / "queuewright_copy.pth": b"import queuewright_copy\n",
    }
    if sys.platform == "win32":
        files[SCRIPTS / "queuewright.cmd"] = b'@"%~dp0python.exe" -P -m queuewright %*\r\n'
    else:
        script = f'#!/bin/sh\nexec {shlex.quote(str(PYTHON))} -P -m queuewright "$@"\n'
        files[SCRIPTS / "queuewright"] = os.fsencode(script)
    for path, content in files.items():
        if not path.exists() or path.read_bytes() != content:
            replace_file(path, content, 0o755 if path.parent == SCRIPTS else 0o644)
