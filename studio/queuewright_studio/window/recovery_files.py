"""Copies of unsaved work, in the user's data folder. A studio holds a lock on its own.

The model is kept as JSON beside the text that it was read from, because merging the two is too slow
to do while someone is editing a large model.
"""

import json
import os
import re
import time
import tomllib
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from PySide6.QtCore import QStandardPaths

from queuewright.errors import ModelError, QueuewrightError
from queuewright.experiments.results_file import results_path
from queuewright.file_locks import Holder, Lock
from queuewright.model.model import Model
from queuewright.model.reading import check_shape
from queuewright.output_files import clear_leftovers, write_whole

_CLOCK_MARGIN_SECONDS = 60  # too little does no harm, since another machine's work is only copied
_KEPT_SECONDS = 30 * 86_400  # work that was answered for, of a studio that has stayed silent
_DATE = "\0date"  # the key under which JSON holds one of TOML's dates or times


@dataclass(frozen=True)
class UnsavedWork:
    model: Model
    path: Path | None  # where Save puts it
    digest: str  # of the file there, when it was last read or written
    known_stamps: frozenset[str] = frozenset()  # of the results there


def folder() -> Path:
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("XDG_DATA_HOME") or usual, "Queuewright", "recovery")


class RecoveryFile:
    """Only the holder of its lock changes or removes it.

    A studio on another machine that shares the home folder may be silent because it has died, or
    because it sleeps. So its lock is never taken: its work is copied, and marked as answered for.
    """

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or folder() / f"{uuid.uuid4().hex}.work"
        self.lock = Lock(self.path.with_suffix(".lock"), _CLOCK_MARGIN_SECONDS)
        self._answer = self.path.with_suffix(".answered")
        self._version = ""  # of what was last read

    def claim(self) -> bool:
        """False if its studio is running, or may be."""
        with suppress(OSError):
            return self.lock.acquire(from_silent=False)
        return False

    def release(self) -> None:
        self.lock.release()

    @property
    def seems_left(self) -> bool:
        """After a claim that failed. A studio names its machine before it keeps any work."""
        lock = self.lock
        return lock.holder is Holder.SILENT or (lock.holder is Holder.UNKNOWN and not lock.machine)

    @property
    def is_in_doubt(self) -> bool:
        """After a claim that failed: whether a later one may show that it was left."""
        return self.lock.holder is Holder.UNKNOWN and bool(self.lock.machine)

    def write(self, work: UnsavedWork) -> None:
        """Raises OSError or QueuewrightError, and leaves the last copy whole."""
        model = work.model
        plain = {
            "path": work.path and str(work.path),
            "digest": work.digest,
            "known_stamps": sorted(work.known_stamps),
            "home": model.path and str(model.path),
            "data": model.data,
            "text": model.text,
            "former_names": [[*place, was] for place, was in model.former_names.items()],
        }
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not self.lock.path.exists():
            self.release()  # someone has cleared the folder
        self.lock.acquire()
        text = json.dumps(plain, default=lambda date: {_DATE: date.isoformat()})
        write_whole(self.path, text.encode())

    def read(self) -> UnsavedWork | None:
        """None if it is damaged."""
        try:
            content = self.path.read_bytes()
            self._version = sha256(content).hexdigest()
            with suppress(FileNotFoundError):
                self._version += f" {results_path(self.path).stat().st_mtime_ns}"
            plain = json.loads(content, object_hook=_with_dates)
            check_shape(plain["data"], self.path.name)
            home, path = (Path(plain[key]) if plain[key] else None for key in ("home", "path"))
            names = {(section, name): was for section, name, was in plain["former_names"]}
            model = Model(plain["data"], home, plain["text"], names)
            stamps = frozenset(plain.get("known_stamps", ()))
            return UnsavedWork(model, path, plain["digest"], stamps)
        except (OSError, ValueError, TypeError, LookupError, AttributeError, ModelError):
            return None

    @property
    def is_answered(self) -> bool:
        """Whether what was last read has been recovered or discarded before."""
        with suppress(OSError):
            return self._answer.read_bytes() == self._version.encode()
        return False

    def dismiss(self) -> None:
        """See that what was last read is not offered again."""
        with suppress(OSError, QueuewrightError):
            if not self.is_answered and not self.lock.is_held:
                write_whole(self._answer, self._version.encode())
            elif not self.lock.is_held:
                latest = max(one.stat().st_mtime for one in (self._answer, self.lock.path))
                if time.time() - latest > _KEPT_SECONDS:
                    self.lock.acquire()
        self.remove()

    def remove(self) -> None:
        if self.lock.is_held:
            for path in (self.path, results_path(self.path), self._answer):
                with suppress(OSError):
                    path.unlink(missing_ok=True)
            self.release()


def _with_dates(table: dict[str, Any]) -> Any:
    return tomllib.loads(f"date = {table[_DATE]}")["date"] if _DATE in table else table


def recovery_files() -> list[RecoveryFile]:
    """Those of every studio, the latest first. Files that a kill left with no work are removed."""
    clear_leftovers(folder())
    ages = {}
    for path in folder().glob("*.work"):
        with suppress(OSError):
            ages[path] = path.stat().st_mtime
    for stem in {path.name.partition(".")[0] for path in folder().glob("*")}:
        file = RecoveryFile(folder() / f"{stem}.work")
        if re.fullmatch("[0-9a-f]{32}", stem) and file.path not in ages and file.claim():
            if not file.path.exists():
                file.remove()
            file.release()
    return [RecoveryFile(path) for path in sorted(ages, key=ages.__getitem__, reverse=True)]


def orphans(files: Iterable[RecoveryFile] | None = None) -> Iterator[RecoveryFile]:
    """Those whose studio has died, each claimed while the caller has it, or seems to have."""
    for file in recovery_files() if files is None else files:
        if file.claim() or file.seems_left:
            try:
                if file.path.exists():  # another studio may have dealt with it meanwhile
                    yield file
            finally:
                file.release()
