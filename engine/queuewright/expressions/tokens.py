"""Splits an expression into tokens. This never fails: the parser rejects what it cannot use."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from queuewright.kernel.clock_times import CLOCK_TIME
from queuewright.kernel.time_units import UNIT_WORDS

KEYWORDS = frozenset({"and", "or", "not", "in", "if", "else"})

# \w would leave out the combining marks that many scripts need, so any character beyond ASCII is
# taken here, and the parser checks the name.
_LETTER = r"[^\x00-@\[-^`{-\x7f\s]"
_PART = rf"(?:{_LETTER}|[0-9])+"
_TOKEN = re.compile(
    rf"""(?P<space>\s+)
      | (?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<name>(?={_LETTER}){_PART}(?:\.{_PART})*)
      | (?P<text>"[^"\n]*"|'[^'\n]*')
      | (?P<table>\[[-+0-9.,eE\s]{{200,}}\])
      | (?P<symbol>\*\*|//|[-+*/<>=!]=|.)""",
    re.VERBOSE | re.DOTALL,
)
# Only an operator could otherwise follow these, so there a unit's word is no name of the user's.
_ENDS_OF_VALUES = ("number", "name", "table", ")", "]")


class Token(NamedTuple):
    """`kind` is a symbol or keyword itself, "per", or one of these.

    "number", "name", "text", "table", "unit", "clock time", "end"
    """

    kind: str
    text: str
    start: int
    end: int
    numbers: tuple[float, ...] = ()  # of a table: a long list of plain numbers, read in one go


def tokenize(text: str) -> Iterator[Token]:
    position, last, has_colon = 0, "", ":" in text
    while match := _TOKEN.match(text, position):
        kind, word = match.lastgroup or "", match.group()
        if has_colon and kind in ("number", "name") and (time := CLOCK_TIME.match(text, position)):
            kind, word = "clock time", time.group()
        numbers = _numbers(word) if kind == "table" else ()
        if kind == "table" and not numbers:
            kind = word = "["
        elif kind == "symbol" or word in KEYWORDS:
            kind = word
        elif word == "per" and last in (*_ENDS_OF_VALUES, "unit"):
            kind = word
        elif word in UNIT_WORDS and last in (*_ENDS_OF_VALUES, "per"):
            kind = "unit"
        if kind != "space":
            last = kind
            yield Token(kind, word, position, position + len(word), numbers)
        position += len(word)
    yield Token("end", "", position, position)


def has_units(text: str) -> bool:
    """Whether it has a unit of time or a clock time in it."""
    return any(token.kind in ("unit", "clock time") for token in tokenize(text))


def _numbers(table: str) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, table[1:-1].split(",")))
    except ValueError:
        return ()
    return numbers if all(map(math.isfinite, numbers)) else ()
