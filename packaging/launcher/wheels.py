"""Finds the compiled libraries for this checkout's engine, in wheels."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
import zlib
from pathlib import Path

from launcher.environment import BUILD, ROOT
from launcher.sources import PACKAGES, RECIPE, Sources

BUILT = BUILD / "wheels"
_READY_MADE = ("dist", "wheelhouse")  # where `python -m build` and cibuildwheel put theirs


def built_folder(sources: Sources) -> Path:
    """Where the launcher's own wheel is kept. The name stands for all that goes into its engine."""
    choices = [os.environ.get(name) for name in ("CC", "CFLAGS", "LDFLAGS")]
    tools = [choices, sys.version, Path("/usr/include/stdio.h").exists()]
    return BUILT / sources.digest(PACKAGES["queuewright"], *RECIPE, also=tools)


def built(sources: Sources) -> Path | None:
    return next(built_folder(sources).glob("*.whl"), None)


def at_hand(sources: Sources) -> list[Path]:
    folders = [built_folder(sources), *(ROOT / name for name in _READY_MADE)]
    return [wheel for folder in folders for wheel in sorted(folder.glob("queuewright-*.whl"))]


def libraries_in(wheel: Path, sources: Sources) -> dict[str, bytes]:
    """Nothing, unless the wheel was made from the very same engine."""
    ours = _engine_in(sources.installed())
    try:
        with zipfile.ZipFile(wheel) as archive:
            names = [name for name in archive.namelist() if name.startswith("queuewright/")]
            files = {name: archive.read(name) for name in names if ".." not in name}
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error):
        return {}
    if _engine_in(files) != ours:
        return {}
    return {name: content for name, content in files.items() if name.endswith((".so", ".pyd"))}


def _engine_in(files: dict[str, bytes]) -> dict[str, list[bytes]]:
    """By lines, since git may have changed their ends."""
    return {
        name: content.splitlines()
        for name, content in files.items()
        if name.startswith("queuewright/") and name.endswith(".py")
    }


def may_have_a_compiler() -> bool:
    """A quick look. Only the build can tell whether it works."""
    if sys.platform == "win32":
        programs = os.environ.get("PROGRAMFILES(X86)", "")
        finder = Path(programs, "Microsoft Visual Studio", "Installer", "vswhere.exe")
        return finder.exists() or shutil.which("cl") is not None
    if sys.platform == "darwin":  # where cc is always there, and offers to install the real one
        asked = subprocess.run(["/usr/bin/xcode-select", "-p"], capture_output=True, check=False)
        return asked.returncode == 0
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"
    header = Path(sysconfig.get_path("include"), "Python.h")
    return header.exists() and shutil.which(compiler.split()[0]) is not None
