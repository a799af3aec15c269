"""What an editor needs to do with expressions. Nothing here raises for a user's mistake."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from queuewright.errors import QueuewrightError
from queuewright.expressions.builder import CONSTANTS, NO_ENTITY
from queuewright.expressions.catalogue import bind, look_up
from queuewright.expressions.columns import Files
from queuewright.expressions.formula import Formula
from queuewright.expressions.parser import parse
from queuewright.expressions.place import Place, TraceUsedUp
from queuewright.expressions.scope import Scope
from queuewright.expressions.tokens import KEYWORDS, tokenize
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.clock import Clock
from queuewright.kernel.uniforms import Stratified, Uniforms
from queuewright.kernel.vectors import Floats

# Functions are known by their brackets, so a variable can be called total or rate.
RESERVED = frozenset({*KEYWORDS, *CONSTANTS, "now", "entity", "model"})

_SAMPLE_WORK = 100_000  # rounds of total and truncated spent on one preview at most


def is_name(text: str) -> bool:
    """Whether a user can give this name to something, and then write it in an expression."""
    return text.isidentifier() and text not in RESERVED


def rename(text: str, old: str, new: str) -> str:
    """Rename a block, parameter or variable in an expression or statement, even a broken one."""
    old, new = old.replace(" ", "_"), new.replace(" ", "_")
    pieces, copied, brackets = [], 0, 0
    for token, following in pairwise(tokenize(text)):
        brackets += (token.kind == "(") - (token.kind == ")")
        if token.kind != "name" or token.text.partition(".")[0] != old:
            continue
        is_function_or_label = following.kind == "(" or (following.kind == "=" and brackets > 0)
        if not is_function_or_label:
            pieces += [text[copied : token.start], new]
            copied = token.start + len(old)
    return "".join(pieces) + text[copied:]


def as_call(text: str) -> tuple[str, list[str]] | None:
    """The function and its arguments in positional order, if `text` is one well-formed call.

    A rate becomes the mean or scale that it stands for: `rate=4` gives "1 / 4".
    """
    try:
        call = parse(text)
        if call.kind != "call":
            return None
        function = look_up(str(call.value))
        if function.repeats:
            written = [text[child.start : child.end] for child in call.children]
            return None if any(call.labels) else (function.name, written)
        given = bind(function, call)
    except QueuewrightError:
        return None
    arguments = []
    for parameter, (name, tree) in zip(function.parameters, given.items(), strict=False):
        argument = text[tree.start : tree.end]
        if name == "rate" != parameter:
            argument = f"1 / ({argument})" if tree.children else f"1 / {argument}"
        elif name != parameter:
            return None  # an earlier argument was left out, so this one needs its name
        arguments.append(argument)
    return function.name, arguments


class _SampleScope(Scope):
    def __init__(self, count: int) -> None:
        super().__init__(Clock(), seed=0, replication=0)
        self.count = count

    def uniforms(self, name: str) -> Uniforms:
        return Stratified(name, self.count)


def sample(
    source: object,
    parameters: Mapping[str, object],
    count: int = 2000,
    files: Files | None = None,
    calendar: Calendar | None = None,
) -> Floats | None:
    """Evenly spread draws for a picture, the same each time; fewer from a trace or a long total.

    None if the source depends on the state of a run, is invalid, or is not a number.
    """
    scope = _SampleScope(count)
    scope.parameters.update(parameters)
    scope.files, scope.calendar = files or scope.files, calendar or scope.calendar
    try:
        formula = scope.formula(source, Place("", ""), has_entity=False)
        values = [] if formula.reads_state else _draws(formula, count)
    except QueuewrightError:
        return None
    return np.array(values) if values else None


def _draws(formula: Formula, count: int) -> list[float]:
    values: list[float] = []
    try:
        while len(values) < count and formula.evaluation.work < _SAMPLE_WORK:
            values.append(formula.number(NO_ENTITY))
            formula.evaluation.work += formula.size // 10
    except TraceUsedUp:
        pass
    return values
