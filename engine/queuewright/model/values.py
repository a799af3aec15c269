"""The values of a model file, as text and as lists."""

from collections.abc import Mapping
from typing import Any

from queuewright.expressions.tokens import tokenize

_AMOUNTS = (["number", "unit", "end"], ["number", "per", "unit", "end"])


def text_of(value: object) -> str:
    """A value as an expression. A string in a file already is one, so it gets no quotes."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list):
        return f"[{', '.join(map(text_of, value))}]"
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{name} = {text_of(item)}' for name, item in value.items())}}}"
    return str(value)


def split_amount(value: object) -> tuple[float, str] | None:
    """90 and " s" for "90 s", and likewise for "12 per hour". None for anything else."""
    tokens = list(tokenize(value)) if isinstance(value, str) else []
    if [token.kind for token in tokens] not in _AMOUNTS or not float(tokens[0].text) < 1e15:
        return None
    return float(tokens[0].text), "".join(f" {token.text}" for token in tokens[1:-1])


def as_list(value: object) -> list[Any]:
    """A copy of a list. A file may give a lone item in place of a list of one."""
    if isinstance(value, list):
        return list(value)
    return [] if value is None else [value]
