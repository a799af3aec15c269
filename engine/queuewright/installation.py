"""What to tell a user whose installation lacks something: a compiled engine, or system packages."""

import os
import shutil
import sys
import sysconfig
import time
from collections.abc import Iterable
from pathlib import Path

# The launcher keeps this beside its copies of the product. It holds a word, and then any detail.
_STATUS = Path(__file__).parent.parent.parent / "engine-status.txt"
_LAPSE = 60  # seconds; a build that is alive touches the file far more often
_SLOWER = "The numbers are the same, but runs are slower."


def interpreted_note() -> tuple[str, str]:
    """For an interpreted engine: a short sentence on how things stand, and what follows from it."""
    try:
        word, _, detail = _STATUS.read_text(encoding="utf-8").partition("\n")
        is_recent = time.time() - _STATUS.stat().st_mtime < _LAPSE
    except (OSError, ValueError):
        word, detail, is_recent = "", "", False
    match word:
        case "compiling" if is_recent:
            return (
                "Compiling the engine in the background.",
                f"{_SLOWER} The next start will be compiled.",
            )
        case "compiling":
            return (
                "The engine is not compiled.",
                f"{_SLOWER} The launcher goes on with that at its next start.",
            )
        case "compiled":
            return (
                "The engine is compiled. Start again for faster runs.",
                "The numbers are the same.",
            )
        case "failed":
            return "The engine could not be compiled.", f"{_SLOWER} The reason is in {detail}"
        case "unwanted":
            return "The engine is not compiled.", f"{_SLOWER} QUEUEWRIGHT_INTERPRETED is set."
    then = "start the launcher" if word else "install Queuewright"
    advice = f"To compile it, get a C compiler and Python's headers, and {then} again."
    return "The engine is not compiled.", f"{_SLOWER} {advice} {_how_to_get_a_compiler()}"


def _how_to_get_a_compiler() -> str:
    if sys.platform == "win32":
        return 'Install Microsoft C++ Build Tools, with "Desktop development with C++".'
    if sys.platform == "darwin":
        return "Install them with:\n  xcode-select --install"
    debian, rpm = ["gcc", "libc6-dev"], ["gcc", "glibc-devel"]
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        debian.append(f"python{sysconfig.get_python_version()}-dev")
        rpm.append(f"'pkgconfig(python-{sysconfig.get_python_version()})'")
    return how_to_install(debian, rpm)


def how_to_install(debian: Iterable[str], rpm: Iterable[str]) -> str:
    """The command for this Linux's package manager."""
    # A minimal system may have neither sudo nor lists of packages.
    sudo = "" if sys.platform == "linux" and os.geteuid() == 0 else "sudo "
    if shutil.which("apt"):
        return f"Install them with:\n  {sudo}apt update && {sudo}apt install {' '.join(debian)}"
    for manager in ("dnf", "zypper"):
        if shutil.which(manager):
            return f"Install them with:\n  {sudo}{manager} install {' '.join(rpm)}"
    return f"Install the packages that hold them (on Debian: {' '.join(debian)})."
