"""The ways in which people write one duration, clock time or date."""

import re
from datetime import date
from functools import lru_cache

from queuewright.kernel.time_units import SECONDS
from queuewright.tables.units import WORDS

DAY = 86_400.0
ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

# Near the data, so that seconds since then keep their microseconds.
_EPOCH = date(2000, 1, 1).toordinal()
# The days from which spreadsheets and Unix count, as seconds since then.
ORIGINS = {
    "serial": (date(1899, 12, 30).toordinal() - _EPOCH) * DAY,
    "unix": (date(1970, 1, 1).toordinal() - _EPOCH) * DAY,
}
_MONTH_NAMES = (
    "jan ene|feb fév fev|mar mär mrz|apr avr abr|may mai mei|jun juin|jul juil|aug aoû ago agu"
    "|sep set|oct okt out|nov|dec dez déc dic des"
)
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES.split("|"), 1)
    for name in names.split()
}
_MONTH_ENDINGS = ("uary", "arch", "pril", "une", "uly", "gust", "ber")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d]{{0,7}}\.?"
_DATE = (
    r"\d{4}[./-]\d\d?[./-]\d\d?|\d\d?(?:/\d\d?/|-\d\d?-|\. ?\d\d?\. ?)(?:\d{4}|\d\d)"
    r"|\d{8}(?=t)|\d{4}年\d\d?月\d\d?日"
    rf"|\d\d?(?:st|nd|rd|th)?(?: de |[ ./-]*){_MONTH}(?: de |[ ,/-]*)(?:\d{{4}}|\d\d)"
    rf"|{_MONTH} \d\d?(?:st|nd|rd|th)?,? \d{{4}}|\d{{4}}[ /-]{_MONTH}[ /-]\d\d?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\.?,? )?"
_DATED = re.compile(rf"{_WEEKDAY}({_DATE})(?:(?:t|,? +(?:at |- )?)(\d.*))?")
_CLOCK = re.compile(
    r"(\d{1,5})(?:([:.h])([0-5]\d)(?:\2([0-5]\d))?([.,]\d+)?)? ?(?:([ap])\.? ?m\.?)?"
    r" ?(?:z|utc|gmt|uhr)?(?:([+-]\d\d):?(\d\d)?)?"
)
_UNPADDED = re.compile(r"(?<=:)(?=\d(?::|$))")
_PART = r"(\d{1,15}(?:[.,]\d+)?|[.,]\d+) ?([^\W\d_]++)\.?"
_PARTS = re.compile(_PART)
_WORDED = re.compile(rf"(?:{_PART}(?: (?:and|e|y|et|und|en|i|a|og|och|dan|ve|и) |,? ?)){{1,5}}")
_DAYS_AND_CLOCK = re.compile(
    r"(\d{1,6})(?: ?([^\W\d_]+)\.?,? |\.(?=.*:.*:))(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)"
)
_OVERFLOWED = re.compile(r"1900-01-(\d\d)(?:[ t](\d.*))?")

# Seconds if the first part is hours, the zone's offset, and the form: "two" parts (which may be
# minutes and seconds), "three" parts, or "clock" if it can only be a time of day.
Clock = tuple[float, float, str]


def weekday(seconds: float) -> int:
    """Of a date and time as the reader counts it. 0 is Monday."""
    return int(_EPOCH - 1 + seconds // DAY) % 7


def split_date(text: str) -> tuple[str, str]:
    """Return the date and the rest of a tidy, lower-case cell. Either may be empty."""
    found = _DATED.fullmatch(text)
    return (found[1], found[2] or "") if found else ("", text)


@lru_cache(maxsize=100_000)
def clock(text: str) -> Clock | None:
    """Read 7:05, 07.05.30, 0:03:25.5, 7h05 or 7 pm."""
    found = _CLOCK.fullmatch(text) or _CLOCK.fullmatch(_UNPADDED.sub("0", text))
    if not found:
        return None
    first, mark, second, third, fraction, half, zone, zone_minutes = found.groups()
    hours = int(first)
    if half:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (half == "p")
    elif not second or (zone and not third and mark != ":"):
        return None
    part = float(fraction.replace(",", ".")) if fraction else 0.0
    if fraction and not third:
        return (hours * 60 + int(second) + part, 0.0, "three") if mark == ":" else None
    offset = int(zone) * 3600 + int(zone[0] + (zone_minutes or "0")) * 60 if zone else 0
    form = "clock" if half or zone else "three" if third or mark == "h" else "two"
    return hours * 3600 + int(second or 0) * 60 + int(third or 0) + part, offset, form


@lru_cache(maxsize=100_000)
def day_number(text: str, order: str) -> int | None:
    """Return the days since 2000 began, or None if there is no such date in that order."""
    if len(text) == 8 and text.isdecimal():
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"\d+", text)
    if len(parts) == 2:
        name = re.sub(r"\d+(?:st|nd|rd|th)?| de |[\W_]", "", text)
        parts.insert(1, str(_MONTHS.get(name[:4]) or _MONTHS.get(name[:3], 0)))
        order = "dmy"
    if len(parts[0]) == 4:
        order = "ymd"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), int(month), int(day)).toordinal() - _EPOCH
    except ValueError:
        return None


@lru_cache(maxsize=10_000)
def worded(text: str, decimal: str = "") -> float | None:
    """Return the seconds in 5 min, 1h 30m, PT90S or 2 days 03:00:00."""
    if found := _DAYS_AND_CLOCK.fullmatch(text):
        rest = clock(found[3]) if WORDS.get(found[2] or "d") == "day" else None
        return int(found[1]) * DAY + rest[0] if rest else None
    if text.startswith("p") and "t" in text:
        text = text[1:].replace("t", "")
    if not _WORDED.fullmatch(text):
        return None
    total = 0.0
    for amount, word in _PARTS.findall(text):
        if word not in WORDS:
            return None
        grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", amount)
        mark = grouped[1] if grouped and decimal and grouped[1] != decimal else "_"
        total += float(amount.replace(mark, "").replace(",", ".")) * SECONDS[WORDS[word]]
    return total


def overflowed(text: str) -> float | None:
    """Return the seconds in a duration of a day or more that a spreadsheet wrote as a date."""
    found = _OVERFLOWED.fullmatch(text)
    rest = found and clock(found[2] or "0:00")
    return int(found[1]) * DAY + rest[0] if found and rest else None


def is_month(word: str) -> bool:
    return word in _MONTHS or (word[:3] in _MONTHS and word.endswith(_MONTH_ENDINGS))


def is_time(text: str) -> bool:
    """Whether a tidy, lower-case cell has the form of a duration, a clock time or a date."""
    if len(text) > 60:
        return False
    day, rest = split_date(text)
    return bool(day and not rest) or clock(rest) is not None or worded(text) is not None
