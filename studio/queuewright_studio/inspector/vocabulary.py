"""The words that can finish a half-typed name in an expression."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from queuewright.blocks.declaration import Key, Measure, Statistic
from queuewright.blocks.registry import declaration_of
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.model.model import Model, spelled
from queuewright_studio.inspector.values import text_of

# A level's bare name is its present value.
_SUMMARIES = {
    Measure.TALLY: ("mean", "sd", "min", "max", "count", "total", "p50", "p90", "p95", "p99"),
    Measure.LEVEL: ("", "mean", "min", "max", "last"),
}
_OF_EVERY_ENTITY = {
    "id": "The entity's number.",
    "type": "The entity's type.",
    "age": "The time since the entity was made.",
}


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
        yield from _summaries(name, Statistic(name, Measure.LEVEL, "A variable."))
    if key.has_entity:
        named = re.findall(r"\bentity\.(\w+)\s*=(?!=)", text_of(model.blocks))
        for name, help in (
            dict.fromkeys(sorted(named), "An attribute.") | _OF_EVERY_ENTITY
        ).items():
            yield Word(f"entity.{name}", f"entity.{name}", help)
    yield Word("now", "now", "The time on the clock.")
    for name, table in model.blocks.items():
        declaration = declaration_of(table)
        for statistic in declaration.statistics if declaration else ():
            yield from _summaries(f"{spelled(name)}.{statistic.name}", statistic)
    yield Word("model.clock", "model.clock", "The time on the clock.")
    yield Word("model.time", "model.time", "The time counted since the warm-up.")
    yield from _summaries("model.contents", Statistic("", Measure.LEVEL, "Entities in the model."))


def _summaries(name: str, statistic: Statistic) -> Iterator[Word]:
    for summary in _SUMMARIES.get(statistic.measure, ("",)):
        text = f"{name}.{summary}" if summary else name
        yield Word(text, text, statistic.help)
