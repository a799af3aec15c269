"""The comment lines above a file's entries. tomlkit counts them with whatever comes before."""

import re
from collections.abc import Iterator
from typing import Any

from tomlkit.items import Comment, Null, Table, Whitespace

_Slot = tuple[list[Any], int]
_TEXT_OR_COMMENT = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^\\"])*+"''' r"|'''.*?'{3,5}|'[^']*+'|(#[^\n]*)", re.S
)
_STRAYS = "# These comments could not be kept in their places:"


def with_comments_of(old: str, text: str) -> str:
    """A text that was written afresh, with the comments of the old one at its end."""
    found = [one for one in _TEXT_OR_COMMENT.findall(old) if one and one != _STRAYS]
    return "\n".join([text, _STRAYS, *found, ""]) if found else text


def lift_comments(document: Any, section: str) -> dict[str, str]:
    """Take the lines that lead up to each entry of a section out of the document, as text."""
    leads: dict[str, str] = {}
    above: list[_Slot] = []
    for path, body, index in _in_order(document.body, ()):
        item = body[index][1]
        if isinstance(item, Whitespace) and not item.as_string().strip(" \t"):
            continue
        if isinstance(item, Comment | Whitespace):
            above.append((body, index))
        elif not (isinstance(item, Null) or (isinstance(item, Table) and item.is_super_table())):
            if len(path) == 2 and path[0] == section:
                lines = _touching(above) if isinstance(item, Table) else above
                leads[path[1]] = "".join(map(_lift, lines)) + item.trivia.indent
            above = []
    return leads


def lift_ending(table: Table) -> list[Any]:
    """Take out the comments and blank lines after a table's last entry, to be put back later."""
    body, ending = table.value.body, list[Any]()
    while body and isinstance(body[-1][1], Comment | Whitespace):
        ending.insert(0, body.pop())
    return ending


def _touching(above: list[_Slot]) -> list[_Slot]:
    """A comment that a blank line parts from a table's heading belongs to the table before."""
    blanks = [n for n, (body, i) in enumerate(above) if isinstance(body[i][1], Whitespace)]
    return above[blanks[-1] + 1 :] if blanks else above


def _lift(slot: _Slot) -> str:
    body, index = slot
    text: str = body[index][1].as_string()
    body[index] = None, Null()
    return text


def _in_order(
    body: list[Any], path: tuple[str, ...]
) -> Iterator[tuple[tuple[str, ...], list[Any], int]]:
    for index, (key, item) in enumerate(body):
        inner = path if key is None else (*path, key.key)
        yield inner, body, index
        if isinstance(item, Table):
            yield from _in_order(item.value.body, inner)
