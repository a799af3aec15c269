"""A lock that a kill cannot leave stuck, for processes on one machine or on several.

It is a file that names its holder's machine, and which the holder also locks through the operating
system. That second lock ends with the process, but a shared folder may not carry it from one
machine to another, or may refuse it. So a holder also renews the file's date, as a sign of life.
"""

import errno
import os
import socket
import stat
import sys
import time
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

RENEW_SECONDS = 2.0
SILENT_SECONDS = 10.0
_MOST_TRIES = 50
_PAUSE_SECONDS = 0.01
_MOST_BYTES = 1000
# What stands under a lock's name may be a stranger's link or pipe.
_FLAGS = sum(getattr(os, name, 0) for name in ("O_NOFOLLOW", "O_NONBLOCK", "O_BINARY"))


class Holder(Enum):
    """What can be told of the process that has a lock."""

    ALIVE = auto()
    UNKNOWN = auto()  # it has not been watched for long enough
    SILENT = auto()  # dead, or asleep, or cut off from the folder
    DEAD = auto()


def this_machine() -> str:
    return socket.gethostname()


class Lock:
    """A holder is silent once its file has stayed as it is while it was watched, or has a date
    older than `margin` seconds, which allows for another machine's clock.
    """

    def __init__(self, path: Path, margin: float) -> None:
        self.path = path
        self.holder = Holder.UNKNOWN  # as of the last time that `acquire` failed
        self.machine = ""  # the holder's, if its file names one
        self._margin = margin
        self._descriptor: int | None = None
        self._renewed = 0.0
        self._watched: tuple[object, float] = None, 0.0  # how the file looked, and since when

    @property
    def is_held(self) -> bool:
        """By this object."""
        return self._descriptor is not None

    def acquire(self, from_silent: bool = True) -> bool:
        """Take it if it is free or abandoned, without waiting. Raises OSError.

        Without `from_silent`, a silent holder keeps it, unless its file names no machine.
        """
        if self.is_held:
            return True
        self.holder, self.machine = Holder.UNKNOWN, ""
        if self._create():
            return True
        self._remove_if_abandoned(from_silent)
        return self._create()

    def renew(self) -> None:
        """Show other machines that the holder lives. Call it at least every `RENEW_SECONDS`."""
        if self.is_held and time.monotonic() - self._renewed > RENEW_SECONDS / 2:
            self._renewed = time.monotonic()
            with suppress(OSError):
                os.utime(self.path)

    def release(self) -> None:
        descriptor, self._descriptor = self._descriptor, None
        if descriptor is None:
            return
        if sys.platform == "win32":
            os.close(descriptor)
            for _ in range(_MOST_TRIES):  # whoever is looking at the file has it open
                with suppress(PermissionError):
                    self.path.unlink(missing_ok=True)
                    return
                time.sleep(_PAUSE_SECONDS)
        else:
            self._remove_and_close(descriptor)

    def _create(self) -> bool:
        try:
            descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT | os.O_EXCL | _FLAGS, 0o666)
        except FileExistsError:
            return False
        self._descriptor, self._renewed = descriptor, time.monotonic()
        try:
            for _ in range(_MOST_TRIES):  # whoever is looking at the file locks it for a moment
                if _lock(descriptor) is not False:
                    break
                time.sleep(_PAUSE_SECONDS)
            # The lines of Qt's lock files, so that studios of every release respect each other's.
            os.write(descriptor, os.fsencode(f"{os.getpid()}\nqueuewright\n{this_machine()}\n"))
            os.fsync(descriptor)
        except BaseException:
            self.release()
            raise
        return True

    def _remove_if_abandoned(self, from_silent: bool) -> None:
        descriptor = None
        try:
            status = self.path.lstat()
            if not stat.S_ISREG(status.st_mode):
                self.holder = Holder.DEAD
            elif (descriptor := _open(self.path)) is None:
                self.holder = self._by_date(status)
            else:
                self.holder = self._examine(descriptor)
            is_lapsed = self.holder is Holder.SILENT and (from_silent or not self.machine)
            if self.holder is Holder.DEAD or is_lapsed:
                looked_at, descriptor = descriptor, None
                self._remove_and_close(looked_at)
        except FileNotFoundError:
            pass
        finally:
            if descriptor is not None:
                os.close(descriptor)

    def _examine(self, descriptor: int) -> Holder:
        is_locked = _lock(descriptor)
        if is_locked is False:
            return Holder.ALIVE
        with suppress(OSError, IndexError):
            lines = os.read(descriptor, _MOST_BYTES).decode(errors="replace").splitlines()
            self.machine = lines[2] if lines[2].isprintable() else ""
        if is_locked and self.machine.casefold() == this_machine().casefold():
            return Holder.DEAD
        return self._by_date(os.fstat(descriptor))  # opening it has renewed any cached date

    def _by_date(self, status: os.stat_result) -> Holder:
        look, now = (status.st_ino, status.st_mtime_ns), time.monotonic()
        if look != self._watched[0]:
            has_changed, self._watched = self._watched[0] is not None, (look, now)
            if has_changed:
                return Holder.ALIVE
        is_old = time.time() - status.st_mtime > self._margin
        is_silent = is_old or now - self._watched[1] > SILENT_SECONDS
        return Holder.SILENT if is_silent else Holder.UNKNOWN

    def _remove_and_close(self, descriptor: int | None) -> None:
        """Remove this very file, and not one that another process has put in its place."""
        if descriptor is not None and sys.platform == "win32":
            # Windows removes no file that is open, which protects the other process's too.
            os.close(descriptor)
            descriptor = None
        with suppress(OSError):
            if descriptor is None or os.path.samestat(os.fstat(descriptor), self.path.lstat()):
                self.path.unlink()
        if descriptor is not None:
            with suppress(OSError):
                os.close(descriptor)


def _open(path: Path) -> int | None:
    for access in (os.O_RDWR, os.O_RDONLY):  # NFS locks only what is open for writing
        with suppress(OSError):
            return os.open(path, access | _FLAGS)
    return None


def _lock(descriptor: int) -> bool | None:
    """Lock it until it is closed. False if another has, and None if the folder has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            os.lseek(descriptor, _MOST_BYTES, os.SEEK_SET)  # what is locked there cannot be read
            try:
                msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(descriptor, 0, os.SEEK_SET)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in (errno.EAGAIN, errno.EACCES) else None
    return True
