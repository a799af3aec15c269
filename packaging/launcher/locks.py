"""Locks that end with the processes that hold them, however those end."""

import os
import sys
import time
from pathlib import Path
from typing import IO

Lock = IO[bytes]
"""Closing it gives it up. A child that gets it as its input holds it too, even as an orphan."""


def try_lock(path: Path) -> Lock | None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if sys.platform == "win32":
        import _winapi
        import msvcrt

        shared_with_none, open_always, sharing_violation = 0, 4, 32
        try:
            handle = _winapi.CreateFile(
                str(path), _winapi.GENERIC_READ, shared_with_none, 0, open_always, 0, 0
            )
        except OSError as error:
            if error.winerror == sharing_violation:
                return None
            raise
        return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT), "rb")
    else:
        import fcntl

        file = path.open("a+b")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.close()
            return None
        return file


def wait_for_lock(path: Path, message: str) -> Lock:
    if (lock := try_lock(path)) is None:
        print(message, file=sys.stderr, flush=True)
    while lock is None:
        time.sleep(0.2)
        lock = try_lock(path)
    return lock
