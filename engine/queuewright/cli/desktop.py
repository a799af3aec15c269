"""`queuewright desktop`: the menu entry, the icon and the file type on Linux."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import click

from queuewright.errors import QueuewrightError
from queuewright.output_files import write_whole

_ENTRY = "applications/queuewright.desktop"
# Each file's place in the user's data folder, and its source among the resources.
_FILES = {
    _ENTRY: "desktop/queuewright.desktop",
    "mime/packages/queuewright.xml": "desktop/queuewright.xml",
    "icons/hicolor/scalable/apps/queuewright.svg": "icons/app.svg",
    "icons/hicolor/scalable/mimetypes/application-x-queuewright-model.svg": "icons/app.svg",
}
# The tool that indexes each folder, and the package that it comes in.
_INDEXERS = {
    "mime": ("update-mime-database", "shared-mime-info"),
    "applications": ("update-desktop-database", "desktop-file-utils"),
}
_ELSEWHERE = {
    "win32": 'On Windows, right-click a .qwm file, choose "Open with", and pick Queuewright.',
    "darwin": "On macOS, move the desktop bundle's Queuewright.app to Applications.",
}


@click.command()
@click.option("--remove", is_flag=True, help="Take them away again.")
def desktop(remove: bool) -> None:
    """Add a menu entry, and open .qwm files by double click (Linux)."""
    if sys.platform in _ELSEWHERE:
        raise QueuewrightError(
            "This command can add or remove a menu entry and a file type only on Linux. "
            + _ELSEWHERE[sys.platform]
        )
    home = _data_home()
    if remove and not any(os.path.lexists(home / place) for place in _FILES):
        click.echo(f"There is nothing to remove in {home}.")
        return
    try:
        if remove:
            for place in _FILES:
                (home / place).unlink(missing_ok=True)
        else:
            _write(home)
    except OSError as error:
        where = error.filename or home
        raise QueuewrightError(f"{where} cannot be changed: {error.strerror}.") from None
    faults = _index(home)
    if remove:
        click.echo("The menu entry, the icon and the .qwm file type are removed.")
    else:
        opens = "" if faults else ", and opens .qwm files"
        click.echo(f"Queuewright is in the applications menu{opens}. Its entry is {home / _ENTRY}.")
    for fault in faults:
        click.echo(fault, err=True)


def _data_home() -> Path:
    chosen = Path(os.environ.get("XDG_DATA_HOME", ""))
    return chosen if chosen.is_absolute() else Path.home() / ".local" / "share"


def _write(home: Path) -> None:
    # -P keeps a Python file in the model's folder from being imported in place of ours.
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", "queuewright"]
    if not sys.executable.isprintable():
        raise QueuewrightError(
            f"A menu entry cannot hold the characters in {sys.executable!a}. "
            "Put Queuewright in a folder with a plainer name."
        )
    for place, source in _FILES.items():
        text = files("queuewright_resources").joinpath(source).read_text(encoding="utf-8")
        if place == _ENTRY:
            program = sys.executable.replace("\\", "\\\\")
            text = text.format(program=program, command=_exec_line([sys.executable, *module]))
        (home / place).parent.mkdir(parents=True, exist_ok=True)
        write_whole(home / place, text.encode())


def _exec_line(command: list[str]) -> str:
    """Quote a command as the Desktop Entry Specification asks."""
    if re.search("[%=]", command[0]):
        # A program's name may not hold "=", and GLib looks for it before it undoubles "%".
        command = ["/bin/sh", "-c", 'exec "$0" "$@"', *command]
    return " ".join(map(_quoted, command)).replace("\\", "\\\\").replace("%", "%%")


def _quoted(word: str) -> str:
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", word)
    return word if re.fullmatch(r"[\w/.+-]+", word) else f'"{escaped}"'


def _index(home: Path) -> list[str]:
    """Tell the desktop of the change. Returns a sentence for each tool that could not."""
    with suppress(OSError):
        os.utime(home / "icons" / "hicolor")  # which outdates any cache of icons
    faults = []
    for folder, (tool, package) in _INDEXERS.items():
        if not shutil.which(tool):
            cause = f"is missing. Install the package {package}, then run this command again."
        else:
            done = subprocess.run(
                [tool, home / folder], capture_output=True, errors="replace", check=False
            )
            if done.returncode == 0:
                continue
            cause = f"failed: {done.stderr.strip()}"
        faults.append(f"The desktop's list of file types is not renewed, since {tool} {cause}")
    return faults
