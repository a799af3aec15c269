"""Reading model files. A model with mistakes still opens; only one with no usable shape doesn't."""

import os
import re
import stat
import tomllib
import unicodedata
from pathlib import Path
from typing import Any, NoReturn

from queuewright.errors import ModelError, Problem
from queuewright.model.model import DEBUG, FORMAT, SECTIONS, Model
from queuewright.tables.text import BYTE_ORDER_MARKS

MOST_BYTES = 20_000_000
MOST_NESTING = 20
# The TOML reader's time and memory grow as the square of the parts in a dotted key.
_ENDLESS_KEY = re.compile(
    r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}"""
)


class RepairableError(ModelError):
    """The file is meant as a model, and editing `text` could make it one."""

    text = ""


def load(path: str | os.PathLike[str]) -> Model:
    """Read a model file. Raises ModelError if it is not one."""
    path = Path(path)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            _refuse(f"{path} is not an ordinary file.")
        if status.st_size > MOST_BYTES:
            _refuse(f"{path} is larger than a model can be ({MOST_BYTES // 1_000_000} MB).")
        raw = path.read_bytes()
    except OSError as error:
        _refuse(f"{path} cannot be read: {error.strerror}.")
    return parse(_decode(raw, path.name), path)


def loads(text: str) -> Model:
    """Read a model from the text of a model file."""
    return parse(text, None)


def _decode(raw: bytes, name: str) -> str:
    encoding = next((code for mark, code in BYTE_ORDER_MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:2].count(0) == 1:
        encoding = "utf-16-le" if raw[0] else "utf-16-be"
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        if b"format" not in raw:
            _refuse(f"{name} is not a Queuewright model: it is not text.")
        line = raw.count(b"\n", 0, error.start) + 1
        _refuse(
            f"{name}, line {line}: the text is not UTF-8. Save the file again as UTF-8.",
            # Only a guess at the code page, for someone to look over.
            raw.decode("cp1252", "replace"),
        )


def parse(text: str, path: Path | None) -> Model:
    """Read the text of the file at `path`. The model's `text` keeps its line ends."""
    text, name = text.removeprefix("\ufeff"), path.name if path else "The text"
    # Some text that has no `format` yet is still plainly a model.
    repairable = text if re.search(r"format\s*=|\[blocks", text) else ""
    if _ENDLESS_KEY.search(text):
        _refuse(f"{name} is nested more than {MOST_NESTING} levels deep.")
    try:
        data = tomllib.loads(with_plain_line_ends(text))
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        if "format" not in text and not repairable:
            _refuse(f"{name} is not a Queuewright model: it has no line `format = {FORMAT}`.")
        _refuse(f"{name} cannot be read as TOML: {cause}.{_unseen(text, str(cause))}", repairable)
    version = data.get("format")
    if type(version) is not int or version < 1:
        message = f"{name} is not a Queuewright model: it has no line `format = {FORMAT}`."
        _refuse(message, repairable)
    if version > FORMAT:
        _refuse(
            f"{name} has format {version}, and this version of Queuewright reads up to format "
            f"{FORMAT}. Install a newer version to open it."
        )
    try:
        check_shape(data, name)
    except ModelError as error:
        _refuse(str(error), repairable)
    return Model(data, path and path.absolute(), text)


def _unseen(text: str, cause: str) -> str:
    """Name the character at fault if it only looks like one that TOML takes, as pasted ones do."""
    if not (place := re.search(r"line (\d+), column (\d+)", cause)):
        return ""
    line, column = map(int, place.groups())
    found = with_plain_line_ends(text).split("\n")[line - 1][column - 1 : column]
    kind = unicodedata.category(found) if not found.isascii() else ""
    if kind not in ("Zs", "Cf", "Pi", "Pf", "Pd"):  # spaces, unseen marks, quotes and dashes
        return ""
    return f" Retype the {unicodedata.name(found, 'character').lower()} there."


def with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def check_shape(data: dict[str, Any], name: str) -> None:
    """Raises ModelError unless these tables can be a Model's."""
    for section in SECTIONS:
        if section != DEBUG and not isinstance(data.get(section, {}), dict):
            _refuse(f"{name}: {section} must be a table, written [{section}].")
    for block, table in data.get("blocks", {}).items():
        if not isinstance(table, dict):
            _refuse(f"{name}: the block {block} must be a table, written [blocks.{block}].")
    layer: list[Any] = [data]
    for _ in range(MOST_NESTING):
        if any(type(item) is int and abs(item) >= 2**63 for item in layer):
            _refuse(f"{name} holds a whole number that is too large.")
        layer = [
            inner
            for item in layer
            if isinstance(item, dict | list)
            for inner in (item.values() if isinstance(item, dict) else item)
        ]
    if layer:
        _refuse(f"{name} is nested more than {MOST_NESTING} levels deep.")


def _refuse(message: str, repairable: str = "") -> NoReturn:
    problems = [Problem(message, section="")]
    if not repairable:
        raise ModelError(problems) from None
    error = RepairableError(problems)
    error.text = repairable
    raise error from None
