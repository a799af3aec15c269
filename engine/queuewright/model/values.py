"""The values of a model file, as text and as lists."""

from collections.abc import Mapping
from typing import Any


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


def as_list(value: object) -> list[Any]:
    """A copy of a list. A file may give a lone item in place of a list of one."""
    if isinstance(value, list):
        return list(value)
    return [] if value is None else [value]
