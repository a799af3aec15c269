"""The breakpoints and watches in a model's [debug] section. No run reads them.

An entry with a mistake is left out with a warning, and stays in the file as it was written.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from queuewright.errors import Problem, suggest
from queuewright.expressions.tokens import has_units
from queuewright.model.model import DEBUG, Model

LISTS = ("breakpoints", "watches")
SUBJECTS = ("block", "entity", "time", "condition", "change")
OPTIONS = ("enabled", "from_hit")
MOST_HITS = 1_000_000  # of a breakpoint that are remembered; the count stops there
MOST_ENTRIES = 1_000

T = TypeVar("T")


@dataclass(frozen=True)
class SavedBreakpoint:
    kind: str
    subject: str | float
    is_enabled: bool = True
    from_hit: int = 1


class _MistakeError(Exception):
    pass


def breakpoints(model: Model) -> list[SavedBreakpoint]:
    return _sound(model, "breakpoints", _breakpoint)


def watches(model: Model) -> list[str]:
    return list(dict.fromkeys(_sound(model, "watches", _watch)))


def with_breakpoints(model: Model, wanted: Iterable[SavedBreakpoint]) -> Model:
    return _with_list(model, "breakpoints", _breakpoint, wanted, _entry_of)


def with_watches(model: Model, wanted: Iterable[str]) -> Model:
    return _with_list(model, "watches", _watch, wanted, str)


def debug_faults(model: Model) -> Iterator[Problem]:
    """Only warnings. Whether a subject exists is for whoever uses it to say."""

    def warning(key: str, message: str) -> Problem:
        return Problem(message, "", key, DEBUG, is_error=False)

    if not isinstance(model.data.get(DEBUG, {}), Mapping):
        yield warning("", f"must be a table, written [{DEBUG}].")
    for key, entries in model.section(DEBUG).items():
        if key not in LISTS:
            yield warning(key, f"there is no such key.{suggest(key, LISTS)}")
        elif entries != _entries(model, key):
            yield warning(key, f"must be a list of at most {MOST_ENTRIES:,}, in square brackets.")
    for key, read in zip(LISTS, (_breakpoint, _watch), strict=True):
        for number, entry in enumerate(_entries(model, key), 1):
            try:
                read(entry)
            except _MistakeError as mistake:
                yield warning(key, f"number {number} is ignored: {mistake}")


def _entries(model: Model, key: str) -> list[Any]:
    entries = model.section(DEBUG).get(key)
    return entries if isinstance(entries, list) and len(entries) <= MOST_ENTRIES else []


def _sound(model: Model, key: str, read: Callable[[Any], T]) -> list[T]:
    found = (_or_none(read, entry) for entry in _entries(model, key))
    return [one for one in found if one is not None]


def _or_none(read: Callable[[Any], T], entry: object) -> T | None:
    try:
        return read(entry)
    except _MistakeError:
        return None


def _with_list(
    model: Model, key: str, read: Callable[[Any], T], wanted: Iterable[T], write: Callable[[T], Any]
) -> Model:
    old = [(_or_none(read, entry), entry) for entry in _entries(model, key)]
    spellings, wanted = dict(old), list(wanted)
    if wanted == [one for one, _ in old if one is not None]:
        return model
    entries = [spellings[one] if one in spellings else write(one) for one in wanted]
    for place, (one, entry) in enumerate(old):
        if one is None:
            entries.insert(place, entry)
    return model.with_value((DEBUG, key), entries or None)


def _watch(entry: object) -> str:
    if not isinstance(entry, str) or not entry.strip():
        raise _MistakeError("it must be an expression in quotes.")
    return entry


def _breakpoint(entry: object) -> SavedBreakpoint:
    if not isinstance(entry, Mapping):
        raise _MistakeError('it must be a table, such as { block = "Till" }.')
    for key in entry:
        if key not in (*SUBJECTS, *OPTIONS):
            raise _MistakeError(f"there is no key {key}.{suggest(key, (*SUBJECTS, *OPTIONS))}")
    kinds = [key for key in entry if key in SUBJECTS]
    if len(kinds) != 1:
        raise _MistakeError(f"it needs exactly one of {', '.join(SUBJECTS)}.")
    kind, is_enabled, from_hit = kinds[0], entry.get("enabled", True), entry.get("from_hit", 1)
    subject = entry[kind]
    is_in_words = kind == "time" and isinstance(subject, str) and has_units(subject)
    if kind in ("entity", "time") and not is_in_words:
        if type(subject) not in (int, float) or not 0 <= subject < 1e300:
            raise _MistakeError(f"{kind} must be a number, 0 or more.")
    elif not isinstance(subject, str):
        raise _MistakeError(f"{kind} must be text in quotes.")
    if not isinstance(is_enabled, bool):
        raise _MistakeError("enabled must be true or false.")
    if type(from_hit) is not int or not 1 <= from_hit <= MOST_HITS:
        raise _MistakeError(f"from_hit must be a whole number from 1 to {MOST_HITS:,}.")
    return SavedBreakpoint(kind, subject, is_enabled, from_hit)


def _entry_of(one: SavedBreakpoint) -> dict[str, object]:
    subject = one.subject
    if not isinstance(subject, str):
        subject = int(subject) if subject % 1 == 0 and subject < 2**53 else float(subject)
    options = {"enabled": one.is_enabled, "from_hit": one.from_hit}
    return {one.kind: subject} | {key: value for key, value in options.items() if value != 1}
