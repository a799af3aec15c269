"""The results that are kept with a model, in NAME.results.json beside NAME.qwm.

Windows and commands share the file, so each merges its results with those that it finds there.
"""

import json
import math
import os
import shutil
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from queuewright import ordinary_files
from queuewright.errors import DataError, QueuewrightError
from queuewright.experiments.conforming import conformed
from queuewright.experiments.findings import from_plain, to_plain
from queuewright.experiments.storage import Record
from queuewright.model.model import Model
from queuewright.output_files import drafting, require_writable, write_whole

_FORMAT = 1
_MOST_BYTES = 200_000_000
_MISSHAPEN = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


class UnreadResultsError(QueuewrightError):
    """Some or all of the results cannot be read. `records` are the others."""

    def __init__(self, message: str, records: Iterable[Record] = ()) -> None:
        super().__init__(message)
        self.records = list(records)


@dataclass(frozen=True)
class Kept:
    """What the file holds after a merge."""

    records: dict[str, Record]
    note: str = ""  # for the user, if the earlier file was set aside


@dataclass
class _Contents:
    records: list[Record] = field(default_factory=list)
    unread: dict[str, Any] = field(default_factory=dict)  # entries as they were, by experiment
    damage: str = ""  # a sentence, if anything else cannot be read
    is_newer: bool = False


def results_path(model_path: Path) -> Path:
    return model_path.with_suffix(".results.json")


def load_records(model_path: Path) -> dict[str, Record]:
    """Nothing if there is no such file. Raises UnreadResultsError."""
    path = results_path(model_path)
    contents = _read(path)
    if contents.is_newer:
        raise UnreadResultsError(f"{_is_newer(path)} Install that to see them.")
    if contents.damage:
        raise UnreadResultsError(contents.damage, contents.records)
    if contents.unread:
        names = ", ".join(f'"{name:.60}"' for name in list(contents.unread)[:10])
        message = (
            f"The results of {names} in {path.name} cannot be read. They are damaged, or from a "
            "newer version of Queuewright. Run the experiments again."
        )
        raise UnreadResultsError(message, contents.records)
    return {record.name: record for record in contents.records}


def save_records(model_path: Path, records: Iterable[Record]) -> None:
    """Replace a file that no other process shares. Raises QueuewrightError."""
    path = results_path(model_path)
    write_whole(path, _as_bytes(path, [record.to_json() for record in records]))


def require_keepable(model_path: Path) -> None:
    """Raise QueuewrightError now, before the runs, if `keep_records` would."""
    path = results_path(model_path)
    _read_for_writing(path)
    require_writable(path)


def keep_records(
    model_path: Path,
    model: Model,
    records: Iterable[Record],
    is_dropped: Callable[[Record], bool] = lambda _: False,
) -> Kept:
    """Merge results with those in the file, less any that are to be dropped from it.

    `model` is the one in the file at `model_path`. Raises QueuewrightError, and leaves the old file
    whole, if they cannot be written.
    """
    path, records = results_path(model_path), list(records)
    if not records:
        try:
            if _read_for_writing(path) == _Contents():
                return Kept({})
        except QueuewrightError:
            return Kept({})  # a file that is not ours to change, and nothing to put in it
    _require_ordinary(path)
    with drafting(path) as draft:
        old = _read_for_writing(path)
        best = merged(model, [*(one for one in old.records if not is_dropped(one)), *records])
        wanted = model.section("experiments").keys() - best.keys()
        unread = [entry for name, entry in old.unread.items() if name in wanted]
        is_lossy = bool(old.damage) or len(unread) < len(old.unread)
        if not is_lossy and _stamps(best.values()) == _stamps(old.records):
            return Kept(best)
        draft.lock.renew()
        draft.file.write(_as_bytes(path, [*(one.to_json() for one in best.values()), *unread]))
        note = _set_aside(path) if is_lossy else ""
        draft.commit()
    return Kept(best, note)


def merged(model: Model, records: Iterable[Record]) -> dict[str, Record]:
    """The best result of each experiment, under the name that the experiment has now."""
    tables = {name: to_plain(table) for name, table in model.section("experiments").items()}
    best: dict[str, Record] = {}
    for record in sorted(records, key=lambda record: record.name not in tables):
        if record.name not in tables:
            settings = to_plain(record.settings)
            twins = [name for name, table in tables.items() if table == settings]
            record = replace(record, name=min(twins, key=best.__contains__, default=record.name))
        best[record.name] = _better(model, best.get(record.name, record), record)
    return best


def _better(model: Model, first: Record, second: Record) -> Record:
    """One that is not stale; of two that had the same inputs, the fuller; and else the later."""
    if first.stamp == second.stamp:
        return second
    is_stale = first.is_stale(model), second.is_stale(model)
    if is_stale[0] != is_stale[1]:
        return second if is_stale[0] else first
    if first.is_part_of(second) or second.is_part_of(first):
        return second if first.is_part_of(second) else first
    return first if _moment(first) > _moment(second) else second


def _moment(record: Record) -> float:
    with suppress(ValueError, OverflowError, OSError):
        return datetime.fromisoformat(record.finished).timestamp()
    return -math.inf


def _stamps(records: Iterable[Record]) -> set[str]:
    return {record.stamp for record in records}


def _read(path: Path) -> _Contents:
    """Raises UnreadResultsError if the file cannot be opened, and so may well be sound."""
    damage = f"The results in {path.name} cannot be read. Run the experiments again."
    try:
        plain = json.loads(ordinary_files.read(path, _MOST_BYTES))
        if plain.get("format", _FORMAT) > _FORMAT:
            return _Contents(is_newer=True)
        entries = plain["experiments"] + []
    except ordinary_files.MissingFileError:
        return _Contents()
    except ordinary_files.LargeFileError as error:
        return _Contents(damage=f"The results cannot be read. {error}")
    except DataError as error:
        raise UnreadResultsError(f"The results cannot be read. {error}") from None
    except _MISSHAPEN:
        return _Contents(damage=damage)
    contents = _Contents()
    for entry in entries:
        try:
            record = Record(**entry | {"findings": from_plain(entry["findings"])})
            contents.records.append(conformed(record))
        except _MISSHAPEN:
            name = entry.get("name") if isinstance(entry, dict) else None
            if isinstance(name, str) and name.isprintable():
                contents.unread[name] = entry
            else:
                contents.damage = damage
    return contents


def _read_for_writing(path: Path) -> _Contents:
    _require_ordinary(path)
    contents = _read(path)
    if contents.is_newer:
        raise QueuewrightError(f"{_is_newer(path)} Move that file away, or use another name.")
    return contents


def _require_ordinary(path: Path) -> None:
    # A model may arrive with a link of this name, which would lead the writing elsewhere.
    with suppress(OSError):
        if not stat.S_ISREG(path.lstat().st_mode):
            raise QueuewrightError(f"{path} is not an ordinary file. Remove it and save again.")


def _is_newer(path: Path) -> str:
    return f"The results in {path.name} were saved by a newer version of Queuewright."


def _as_bytes(path: Path, entries: list[Any]) -> bytes:
    text = json.dumps({"format": _FORMAT, "experiments": entries}, ensure_ascii=False)
    content = text.encode("utf-8", "replace")
    if len(content) > _MOST_BYTES:
        raise QueuewrightError(
            f"{path} would be larger than {_MOST_BYTES // 1_000_000} MB, and could not be read. "
            "Put the largest results in a report, and delete their experiment."
        )
    return content


def _set_aside(path: Path) -> str:
    """Copy a file of which some part is about to be lost, and say so."""
    copies = (path.with_suffix(f".unread-{number}.json") for number in count(1))
    copy = next(one for one in copies if not os.path.lexists(one))
    with drafting(copy) as draft, path.open("rb") as file:
        shutil.copyfileobj(file, draft.file)
        draft.commit()
    return f"The earlier results could not all be read, so their file is kept as {copy.name}."
