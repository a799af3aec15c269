"""The one way to write a file: into a draft beside it, which takes its place once it is whole.

A writer holds a lock meanwhile. So writers of one file take turns, and a draft whose lock is
abandoned was left by a kill, and can be cleared away.
"""

import atexit
import errno
import os
import re
import shutil
import stat
import tempfile
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from queuewright.errors import QueuewrightError
from queuewright.file_locks import Holder, Lock

BUSY_SECONDS = 2.0  # for another program to let go of the file, as a virus scanner soon does
TURN_SECONDS = 30.0  # for another writer to finish
_CLOCK_MARGIN_SECONDS = 3600
_PAUSE_SECONDS = 0.02
_LONGEST_NAME = 255
_OURS = re.compile(r"(\.queuewright-[0-9a-f]{8})(?:\.lock|-[0-9a-f]{12}\.tmp)")
_SCRATCH = "queuewright-scratch-"
_IN_USE = (
    "another program seems to have it open. Close it there (in a spreadsheet, an editor or a "
    "folder's preview pane), and try again"
)


class UnwritableError(QueuewrightError):
    """`reason` is a sentence without its capital and full stop."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path, self.reason = path, reason

    def __str__(self) -> str:
        return f"{self.path} cannot be written: {self.reason}."


def write_whole(path: Path, content: bytes) -> None:
    """Raises UnwritableError, and leaves the old file whole, if it cannot be written."""
    with drafting(path) as draft:
        draft.file.write(content)
        draft.commit()


def require_writable(path: Path) -> None:
    """Raise UnwritableError now, before long work, if writing would fail. Nothing is changed."""
    with drafting(path) as draft:
        draft.file.write(b"\n")
        draft.finish()


class Draft:
    def __init__(self, target: Path, lock: Lock) -> None:
        self.lock = lock  # which a writer that takes long must renew
        self._target = target
        self._path = lock.path.with_name(f"{lock.path.stem}-{uuid.uuid4().hex[:12]}.tmp")
        self.file = self._path.open("xb")

    def finish(self) -> None:
        """Do all but put it in place."""
        self.file.flush()
        os.fsync(self.file.fileno())
        self.file.close()
        if _is_replaceable(self._target):
            with suppress(OSError):  # some shared folders have no modes
                shutil.copymode(self._target, self._path)

    def commit(self) -> None:
        self.finish()
        _when_free(lambda: self._path.replace(self._target))

    def discard(self) -> None:
        with suppress(OSError):
            self.file.close()
        with suppress(OSError):
            self._path.unlink(missing_ok=True)


@contextmanager
def drafting(path: Path) -> Iterator[Draft]:
    """Within this, no other process of ours writes `path`, which only `commit` changes.

    An OSError becomes an UnwritableError.
    """
    try:
        with ExitStack() as undo:
            target = Path(os.path.realpath(path))  # the file that a link points to, not the link
            if not target.parent.is_dir():
                raise UnwritableError(path, "its folder does not exist")
            # The same for every spelling that a system may take for one name.
            code = zlib.crc32(os.fsencode(target.name.casefold()))
            lock = _lock_of(target.parent, f".queuewright-{code:08x}")
            undo.callback(lock.release)
            _wait_for(lock)
            # With that goes the draft of a silent writer, which thus cannot undo this one's work.
            clear_leftovers(target.parent, lock)
            draft = Draft(target, lock)
            undo.callback(draft.discard)
            yield draft
    except OSError as error:
        raise UnwritableError(path, error.strerror or str(error)) from None


def clear_leftovers(folder: Path, held: Lock | None = None) -> None:
    """Remove the drafts and locks that killed processes left in a folder."""
    found: dict[str, list[str]] = {}
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if match := _OURS.fullmatch(entry.name):
                found.setdefault(match[1], []).extend([entry.name] * entry.name.endswith(".tmp"))
    for stem, drafts in found.items():
        lock = held if held and held.path.stem == stem else _lock_of(folder, stem)
        try:
            with suppress(OSError):
                for name in drafts if lock.acquire() else ():
                    (folder / name).unlink(missing_ok=True)
        finally:
            if lock is not held:
                lock.release()


@cache
def scratch_folder() -> Path:
    """A private folder that lasts as long as this process. Raises OSError.

    Those of processes that were killed are removed now.
    """
    for old in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        with suppress(OSError):
            lock = _lock_of(old, "owner")
            # One with no lock yet is just being made, and a link is not ours.
            if not old.is_symlink() and lock.path.exists() and lock.acquire(from_silent=False):
                _remove_scratch(lock)
    lock = _lock_of(Path(tempfile.mkdtemp(prefix=_SCRATCH)), "owner")
    atexit.register(_remove_scratch, lock)
    lock.acquire()
    return lock.path.parent


def _remove_scratch(lock: Lock) -> None:
    lock.release()
    shutil.rmtree(lock.path.parent, ignore_errors=True)


def _lock_of(folder: Path, stem: str) -> Lock:
    return Lock(folder / f"{stem}.lock", _CLOCK_MARGIN_SECONDS)


def _wait_for(lock: Lock) -> None:
    started = time.monotonic()
    while True:
        try:
            if lock.acquire():
                return
        except PermissionError:
            # Windows says so too of a name whose file is just being removed.
            if time.monotonic() - started > 10 * _PAUSE_SECONDS and not os.path.lexists(lock.path):
                raise
        if time.monotonic() - started > TURN_SECONDS:
            where = f" on {lock.machine}" if lock.machine else ""
            reason = f"another Queuewright{where} is writing it. Try again when that has finished"
            if lock.holder in (Holder.DEAD, Holder.SILENT):
                reason = f"{lock.path.name} is in the way. Remove that from its folder"
            raise OSError(errno.EBUSY, reason)
        time.sleep(_PAUSE_SECONDS)


def _is_replaceable(target: Path) -> bool:
    """False if there is no such file. Raises OSError if there is one that must stay."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        if len(target.name) > _LONGEST_NAME:  # which Windows may report as a missing file
            raise OSError(errno.ENAMETOOLONG, "its name is too long") from None
        return False
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "not an ordinary file"
        raise OSError(errno.EINVAL, f"it is {kind}")
    if not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    _when_free(lambda: target.open("ab").close())
    return True


def _when_free(act: Callable[[], object]) -> None:
    """Windows, and its shared folders, refuse to change a file that a program has open."""
    deadline = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            act()
            return
        except OSError as error:
            if error.errno not in (errno.EACCES, errno.EBUSY, errno.ETXTBSY):
                raise
            if time.monotonic() > deadline:
                raise OSError(errno.EBUSY, _IN_USE) from None
        time.sleep(_PAUSE_SECONDS)
