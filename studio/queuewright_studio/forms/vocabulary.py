"""The words that can finish a half-typed name in an expression."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from queuewright.blocks.registry import declaration_of
from queuewright.errors import few_suggestions
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.kernel.collectors import Gauge
from queuewright.kernel.time_units import SECONDS, UNIT_WORDS
from queuewright.model.building import Builder
from queuewright.model.model import Model
from queuewright.model.values import text_of
from queuewright.runtime.declaration import Key

_OF_EVERY_ENTITY = {
    "id": "The entity's number.",
    "type": "The entity's type.",
    "age": "The time since the entity was made.",
}
_HEAD_COUNT = "How many are on shift. A statement can set it, to open and close them."
_UNITS = sorted(SECONDS, key=lambda unit: SECONDS[unit] < 1)  # so that "mi" offers minutes first


@dataclass(frozen=True)
class Word:
    text: str  # what is inserted; ends in "(" for a function and in "." if more must follow
    label: str
    help: str


def completions(model: Model, key: Key, typed: str) -> list[Word]:
    """The words that start with `typed`, in any case, and mean something in `key`."""
    found: dict[str, Word] = {}
    for word in _words(model, key):
        if word.text.casefold().startswith(typed.casefold()):
            head, dot, _ = word.text.partition(".")
            if dot and "." not in typed:
                word = Word(f"{head}.", f"{head}.…", "")
            found.setdefault(word.text.removesuffix(".") if "." not in typed else word.text, word)
    return list(found.values())


def units(typed: str, is_rate: bool) -> list[Word]:
    """What may follow a number, or "per"."""
    if typed in UNIT_WORDS:
        return []
    names = [unit if is_rate else f"{unit}s" for unit in _UNITS] + ["per"] * (not is_rate)
    return [Word(name, name, "") for name in names if name.startswith(typed)]


def _words(model: Model, key: Key) -> Iterator[Word]:
    for name, value in model.parameters.items():
        yield Word(name, name, f"A parameter: {text_of(value)[:60]}")
    if not key.fixed:
        yield from _state(model, key)
    yield Word("pi", "pi", "3.14159…")
    for function in FUNCTIONS.values():
        yield Word(f"{function.name}(", function.signature, function.help)


def _state(model: Model, key: Key) -> Iterator[Word]:
    for name in model.variables:
        yield Word(name, name, "A variable.")
    if key.has_entity:
        named = re.findall(r"\bentity\.(\w+)\s*=(?!=)", text_of(model.blocks))
        given = {
            attribute.name: attribute.help
            for table in model.blocks.values()
            if (declaration := declaration_of(table))
            for attribute in declaration.attributes
            if attribute.needs in table
        }
        attributes = dict.fromkeys(sorted(named), "An attribute.") | given | _OF_EVERY_ENTITY
        for name, help in attributes.items():
            yield Word(f"entity.{name}", f"entity.{name}", help)
    yield Word("now", "now", "The time on the clock.")
    yield Word("model.hour", "model.hour", "The hour of the day, from 0 to 24, with fractions.")
    yield Word("model.weekday", "model.weekday", "The day of the week: 1 is Monday.")
    yield from _statistics(model)


_last: tuple[Model, list[Word]] | None = None


def _statistics(model: Model) -> list[Word]:
    """Asks a built run, since some statistics depend on a block's keys, as a branch's do."""
    global _last
    if _last is None or _last[0] is not model:
        with few_suggestions():
            run = Builder(model).run
        helps = {f"{b.prefix}.{s.name}": s.help for b in run.blocks for s in b.statistics}
        words = [Word(name, name, _HEAD_COUNT) for name in run.scope.settings]
        for name, collector in run.collectors().items():
            # A level's bare name is its present value.
            present = ("",) if isinstance(collector, Gauge) else ()
            for summary in (*present, *collector.summaries()):
                text = f"{name}.{summary}" if summary else name
                words.append(Word(text, text, helps.get(name.partition(".by.")[0], "")))
        _last = model, words
    return _last[1]
