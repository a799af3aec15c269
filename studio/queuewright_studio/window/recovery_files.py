"""Copies of unsaved work, in the user's data folder. A studio holds a lock on its own.

The model is kept as JSON beside the text that it was read from, because merging the two is too slow
to do while someone is editing a large model.
"""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QStandardPaths

from queuewright.errors import ModelError
from queuewright.experiments.storage import results_path
from queuewright.model.model import Model
from queuewright.model.reading import check_shape
from queuewright.output_files import clear_leftovers, write_whole


@dataclass(frozen=True)
class UnsavedWork:
    model: Model
    path: Path | None  # where Save puts it
    digest: str  # of the file there, when it was last read or written


def folder() -> Path:
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("XDG_DATA_HOME") or usual, "Queuewright", "recovery")


class RecoveryFile:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or folder() / f"{uuid.uuid4().hex}.work"
        self._lock = QLockFile(str(self.path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # a lock lapses when its process dies, and never by age

    def claim(self) -> bool:
        """False if it belongs to a studio that is still running."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, work: UnsavedWork) -> None:
        """Raises OSError, and leaves the last copy whole."""
        model = work.model
        plain = {
            "path": work.path,
            "digest": work.digest,
            "home": model.path,
            "data": model.data,
            "text": model.text,
            "former_names": [[*place, was] for place, was in model.former_names.items()],
        }
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.claim()
        write_whole(self.path, json.dumps(plain, default=str).encode())

    def read(self) -> UnsavedWork | None:
        """None if it is damaged."""
        try:
            plain = json.loads(self.path.read_bytes())
            check_shape(plain["data"], self.path.name)
            home, path = (Path(plain[key]) if plain[key] else None for key in ("home", "path"))
            names = {(section, name): was for section, name, was in plain["former_names"]}
            return UnsavedWork(
                Model(plain["data"], home, plain["text"], names), path, plain["digest"]
            )
        except (OSError, ValueError, TypeError, LookupError, AttributeError, ModelError):
            return None

    def remove(self) -> None:
        for path in (self.path, results_path(self.path)):
            with suppress(OSError):
                path.unlink(missing_ok=True)
        clear_leftovers(self.path.parent)
        self.release()


def orphans() -> Iterator[RecoveryFile]:
    """Those whose studio has died, the latest first. Each is claimed while the caller has it."""
    ages = {}
    for path in folder().glob("*.work"):
        with suppress(OSError):
            ages[path] = path.stat().st_mtime
    for path in sorted(ages, key=ages.__getitem__, reverse=True):
        if (file := RecoveryFile(path)).claim():
            try:
                if path.exists():  # another studio may have dealt with it meanwhile
                    yield file
            finally:
                file.release()
