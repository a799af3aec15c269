"""Turns a file into text, or refuses it quickly."""

import codecs
import re
from pathlib import Path

from queuewright import ordinary_files
from queuewright.errors import DataError
from queuewright.tables.notes import Note

MAX_BYTES = 100_000_000

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "cp932", "gbk", "cp949", "cp950"]
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SNIFF = 65_536


def read_bytes(path: Path) -> bytes:
    """Return the content of an ordinary file of at most MAX_BYTES."""
    try:
        return ordinary_files.read(path, MAX_BYTES)
    except ordinary_files.LargeFileError as error:
        advice = "Save only the column that you need, or fewer rows."
        raise DataError(f"{path.name} {error.reason}. {advice}") from None


def decode(content: bytes, name: str, chosen: str | None = None) -> tuple[str, list[str]]:
    """Return the text, with every line ending in a line feed, and a warning for any guess."""
    encoding = chosen or _unicode_encoding(content)
    start = content[:_SNIFF].decode(encoding, errors="replace")
    if len(_CONTROL.findall(start)) > len(start) // 50 or start.startswith("%PDF"):
        raise DataError(f"{name} is not a text file. Save the data as CSV.")
    warnings: list[str] = []
    try:
        text = content.decode(encoding)
    except UnicodeError:
        if chosen:
            raise DataError(f"{name} is not in the encoding {chosen}. Choose another.") from None
        if encoding == "utf-8" and not content.startswith(codecs.BOM_UTF8):
            encoding = _code_page(content)
        text = content.decode(encoding, errors="replace")
        guess = f"{name} is not valid Unicode and was read as {encoding}, which is a guess."
        warnings.append(Note(guess, "encoding"))
    return plain_lines(text), warnings


def plain_lines(text: str) -> str:
    """Return text whose lines end in line feeds, without the marks that open and close files."""
    # Control-Z closes files from old DOS programs.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero byte beside every digit.
    start = content[:_SNIFF]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page(content: bytes) -> str:
    lines = [line for line in content[: 16 * _SNIFF].splitlines() if not line.isascii()]
    words = b"\n".join(lines[:200])
    as_utf8 = words.decode("utf-8", errors="replace")
    broken = as_utf8.count("\ufffd")
    if sum(not letter.isascii() for letter in as_utf8) > 3 * broken:
        return "utf-8"
    # Detectors fail on a few lone accents, and those are nearly always Western European.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", words):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
