"""Makes .venv, and installs libraries in it. The product itself is in `copies`."""

import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

from launcher.locks import Lock, wait_for_lock
from launcher.sources import Sources
from launcher.systems import explain_failure

ROOT = Path(__file__).resolve().parent.parent.parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = SCRIPTS / ("python.exe" if sys.platform == "win32" else "python")
BUILD = ROOT / "build"
PIP = [str(PYTHON), "-P", "-m", "pip", "--disable-pip-version-check", "--no-input"]
# The libraries' own tests are much of their source.
_MAKE_BYTECODE = """
import compileall, re, sys
compileall.compile_dir(sys.argv[1], rx=re.compile(r"site-packages.*\\Wtests\\W"), quiet=2)
"""


class SetUpError(Exception):
    """Set-up cannot go on. The text says what to do."""


def only_launcher() -> Lock:
    """Whoever changes .venv holds this."""
    return wait_for_lock(
        BUILD / "launch.lock", "Waiting for another launcher to finish setting up..."
    )


def site_folders() -> list[Path]:
    """One, once .venv has been made."""
    return list(
        VENV.glob("Lib/site-packages" if sys.platform == "win32" else "lib/*/site-packages")
    )


def has(group: str, sources: Sources) -> bool:
    return _is_done(group, "\n".join(_requirements(group, sources)))


def install(group: str, sources: Sources, lock: Lock) -> None:
    if has(group, sources):
        return
    _forget_half_installed()
    if not _is_done("environment", "made"):
        _create(lock)
        _stamp("environment").write_text("made", encoding="utf-8")
    _stamp(group).unlink(missing_ok=True)
    say(f"Installing the {group}...")
    requirements = _requirements(group, sources)
    # Python makes the bytecode of what it imports, which is a small part of all that is installed.
    if complaint := _run([*PIP, "install", "--no-compile", *requirements], lock):
        raise SetUpError(
            f"{complaint}\n\nSet-up failed, as shown above. {explain_failure(complaint)}"
        )
    ensure_bytecode(site_folders()[0])
    _stamp(group).write_text("\n".join(requirements), encoding="utf-8")


def ensure_bytecode(folder: Path) -> None:
    """Make it now if Python is told to keep none, or every start and worker would make it anew."""
    if os.environ.get("PYTHONDONTWRITEBYTECODE"):
        ask_python(_MAKE_BYTECODE, str(folder))


def ask_python(code: str, *arguments: str) -> str:
    """What the code prints in .venv. If it fails, its complaint is raised."""
    command = [str(PYTHON), "-P", "-c", code, *arguments]
    done = subprocess.run(
        command, env=variables(), capture_output=True, errors="replace", check=False
    )
    if done.returncode != 0:
        raise SetUpError(done.stderr.strip())
    return done.stdout.strip()


def variables() -> dict[str, str]:
    """With the source on PYTHONPATH, it would be taken for the installed copy."""
    return {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _requirements(group: str, sources: Sources) -> list[str]:
    project = sources.settings["project"]
    groups: dict[str, list[str]] = {
        "libraries": project["dependencies"],
        "test tools": project["optional-dependencies"]["test"],
        "build tools": sources.settings["build-system"]["requires"],
    }
    return groups[group]


def _stamp(step: str) -> Path:
    return VENV / f"{step.replace(' ', '-')}.stamp"


def _is_done(step: str, state: str) -> bool:
    # PYTHON is a dangling link once the interpreter that made .venv has been removed.
    try:
        return PYTHON.exists() and _stamp(step).read_text(encoding="utf-8") == state
    except FileNotFoundError:
        return False


def _forget_half_installed() -> None:
    """A pip that was killed may leave a package that the next one would take for whole."""
    for site in site_folders():
        for folder in site.glob("*.dist-info"):
            if not (folder / "INSTALLER").exists():  # which is written after the package's files
                shutil.rmtree(folder)


def _create(lock: Lock) -> None:
    if find_spec("venv") is None or find_spec("ensurepip") is None:
        # A minimal system may have neither sudo nor lists of packages.
        apt = "apt" if sys.platform != "win32" and os.geteuid() == 0 else "sudo apt"
        raise SetUpError(
            "This Python cannot make a virtual environment. On Debian or Ubuntu, run:\n"
            f"  {apt} update && {apt} install python{sysconfig.get_python_version()}-venv"
        )
    say(f"Setting up {VENV}. This takes about a minute, the first time only.")
    keep = PYTHON.exists() and (VENV / "pyvenv.cfg").exists()
    if keep:  # someone's own environment, or one whose making was interrupted
        command = [str(PYTHON), "-m", "ensurepip"]
    else:
        command = [sys.executable, "-m", "venv", "--clear", str(VENV)]
    if complaint := _run(command, lock):
        raise SetUpError(
            f"{complaint}\n\nSet-up failed, as shown above. Delete {VENV}, then start again."
        )


def _run(command: list[str], lock: Lock) -> str:
    """Show its progress, but not among the command's own output. Returns any complaint."""
    done = subprocess.run(
        command,
        env=variables(),
        stdin=lock,
        stdout=sys.stderr,
        stderr=subprocess.PIPE,
        errors="replace",
        check=False,
    )
    if done.returncode == 0:
        return ""
    return done.stderr.strip() or f"It ended with status {done.returncode}."
