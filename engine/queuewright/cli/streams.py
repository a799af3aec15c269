"""Standard output and standard error, which may be missing, closed or full."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from queuewright.errors import QueuewrightError


class _Guard:
    """Notes the first failure to write and drops all that follows, so a command ends its work."""

    def __init__(self, stream: Any, faults: list[OSError]) -> None:
        self.stream, self.faults = stream, faults

    def write(self, content: Any) -> int:
        try:
            if not self.faults:
                self.stream.write(content)
        except OSError as error:
            self.faults.append(error)
        return len(content)

    def flush(self) -> None:
        try:
            if not self.faults:
                self.stream.flush()
        except OSError as error:
            self.faults.append(error)

    @property
    def buffer(self) -> "_Guard":
        return _Guard(self.stream.buffer, self.faults)  # click writes there if the text is ASCII

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def guarded() -> Iterator[None]:
    """Within this, any text can be printed, and printing never raises."""
    with ExitStack() as undo:
        for name in ("stdout", "stderr"):
            if getattr(sys, name) is None:  # a program with no console
                setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
            stream = getattr(sys, name)
            if isinstance(stream, io.TextIOWrapper):
                # Windows would write to a file or a pipe in a code page that lacks most letters.
                is_narrow = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
                encoding = "utf-8" if is_narrow else None
                stream.reconfigure(encoding=encoding, errors="backslashreplace")
            guard = _Guard(stream, [])
            undo.callback(_restore, name, guard)
            setattr(sys, name, guard)
        yield


def is_output_lost() -> bool:
    """A command that prints as it goes should ask this, and stop."""
    return isinstance(sys.stdout, _Guard) and bool(sys.stdout.faults)


def require_output() -> None:
    """As `require_printed`, but before long work, when nothing has been printed yet."""
    if isinstance(sys.stdout, _Guard):
        try:
            os.write(sys.stdout.fileno(), b"")
        except io.UnsupportedOperation:
            pass
        except OSError as error:
            sys.stdout.faults.append(error)
    require_printed()


def require_printed() -> None:
    """Raise QueuewrightError if standard output has failed, unless its reader has just left."""
    if isinstance(guard := sys.stdout, _Guard):
        guard.flush()
        if guard.faults and not _has_reader_left(guard):
            reason = guard.faults[0].strerror
            raise QueuewrightError(f"Standard output cannot be written: {reason}.")


def _has_reader_left(guard: _Guard) -> bool:
    """As `head` does, which is no fault."""
    if guard.faults[0].errno == errno.EINVAL:  # what Windows says of a closed pipe
        with suppress(OSError):
            return not stat.S_ISREG(os.fstat(guard.fileno()).st_mode)
        return True
    return isinstance(guard.faults[0], ConnectionError)


def _restore(name: str, guard: _Guard) -> None:
    guard.flush()
    setattr(sys, name, guard.stream)
    if guard.faults:
        # Python would complain when it flushes again on leaving.
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), guard.fileno())
