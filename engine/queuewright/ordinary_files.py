"""The one way to a file that a model names, since the model may be a stranger's.

Names are judged before anything is touched: Windows logs in to a named machine merely to look at
a path on it, and opening a pipe waits for ever. A name given as text comes from a model. A Path is
the user's own choice, and may be on a share, so never make one from a name that was not judged.
"""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

from queuewright.errors import DataError

_MOST_LINKS = 40
# Two slashes begin a share or a device, unless they are Windows' long form of a drive's name.
_REMOTE = re.compile(r"//(?!\?/[a-z]:/)|/\?\?/|/net(/|$)|[a-z][a-z0-9+.-]+:/|.*://", re.I | re.S)
_SHARE = re.compile(r"(//(\?/unc/)?|/net/)(?![.?]/)[^/]+/(?!(pipe|mailslot)(/|$))[^/]+", re.I)
_DEVICE = re.compile(
    r"([a-z]:)?(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *([.:]|$)", re.I
)
_SYSTEM = re.compile(r"/(proc|sys)(/|$)|/dev/(?!shm(/|$))")
_IS_REMOTE = "is a network or device path, not a file on this computer or in the model's folder"
_IS_SPECIAL = "is not an ordinary file"


class RefusedFileError(DataError):
    """`reason` follows the file's name in a sentence."""

    def __init__(self, name: object, reason: str) -> None:
        super().__init__(name, reason)
        self.name, self.reason = str(name), reason

    def __str__(self) -> str:
        name = self.name if self.name.isprintable() else repr(self.name)
        return f"{name} {self.reason}."


class MissingFileError(RefusedFileError):
    def __str__(self) -> str:
        return f"There is no file {self.name}."


class LargeFileError(RefusedFileError):
    pass


def is_on_a_share(path: PurePath) -> bool:
    return _SHARE.match(path.as_posix()) is not None


def real_folder(folder: Path) -> Path:
    """A folder that the user chose, as ".." is counted from it."""
    # Windows takes ".." by the letter, and would turn a mapped drive into its share.
    return folder.resolve() if os.name == "posix" else Path(os.path.abspath(folder))  # noqa: PTH100


def locate(name: str | Path, folder: Path = Path()) -> Path:
    """Where a name leads, with no links left in it. There may be nothing there.

    `folder` is the user's own choice, and is trusted. In a model's text, a backslash separates
    folders on every system. Raises RefusedFileError.
    """
    with _explained(name):
        if isinstance(name, Path):
            _judge(name.name if is_on_a_share(name) else str(name), name)
            # The file itself may be a link that came with a stranger's model.
            folder, path = folder / name.parent, Path(name.name)
        else:
            path = Path(_judged(name.replace("\\", "/"), name, folder))
        if os.name != "posix":
            path = Path(os.path.normpath(path))
        if path.anchor:
            here, left = Path(), list((folder / path).absolute().parts)
        else:
            here, left = real_folder(folder), list(path.parts)
        links = 0
        while left:
            part = left.pop(0)
            step = here.parent if part == ".." else here / part
            if _SYSTEM.match(step.as_posix()):
                raise RefusedFileError(name, _IS_SPECIAL)
            if step.as_posix() == "/net":  # where a host is mounted as soon as it is named
                raise RefusedFileError(name, _IS_REMOTE)
            try:
                target = step.readlink()
            except (OSError, ValueError):  # not a link
                here = step
                continue
            if (links := links + 1) > _MOST_LINKS:
                raise RefusedFileError(name, "is a link that leads round in a circle")
            if (way := _judged(str(target), name, folder)) != str(target):
                here = real_folder(folder)
            left[:0] = Path(way).parts
        return here


def refusal(name: str, folder: Path) -> RefusedFileError | None:
    """Why a model in `folder` may not name this, whether or not there is such a file."""
    try:
        locate(name, folder)
    except RefusedFileError as error:
        return error
    return None


def examine(name: str | Path, folder: Path = Path()) -> tuple[Path, os.stat_result]:
    """As `locate`, for an ordinary file that exists."""
    path = locate(name, folder)
    with _explained(folder / name):
        status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise RefusedFileError(name, "is a folder, not an ordinary file")
    if not stat.S_ISREG(status.st_mode):
        raise RefusedFileError(name, _IS_SPECIAL)
    return path, status


def read(name: str | Path, most_bytes: int, folder: Path = Path()) -> bytes:
    """The content of a file that `examine` accepts."""
    path, _ = examine(name, folder)
    with _explained(name), open(path, "rb", opener=_without_waiting) as file:
        status = os.fstat(file.fileno())  # it may have been swapped since it was examined
        if not stat.S_ISREG(status.st_mode):
            raise RefusedFileError(name, _IS_SPECIAL)
        if status.st_size > most_bytes:
            raise LargeFileError(name, f"is larger than {most_bytes // 1_000_000} MB")
        return file.read(status.st_size)


def _judged(text: str, name: object, folder: Path) -> str:
    """The text, or for a whole path inside a folder on a share, the rest of it."""
    folder = folder.absolute()
    if is_on_a_share(folder) and Path(text).is_relative_to(folder):
        text = str(Path(text).relative_to(folder))
    _judge(text, name)
    return text


def _judge(text: str, name: object) -> None:
    text = text.replace("\\", "/")
    if "\0" in text:
        raise ValueError
    if _REMOTE.match(text):
        raise RefusedFileError(name, _IS_REMOTE)
    if _DEVICE.match(text.rstrip("/. ").rpartition("/")[2]):
        raise RefusedFileError(name, "is the name of a device on Windows, not an ordinary file")


def _without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_NOFOLLOW", 0))


@contextmanager
def _explained(name: object) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise MissingFileError(name, "is missing") from None
    except OSError as error:
        raise RefusedFileError(name, f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise RefusedFileError(name, "is not a possible file name") from None
