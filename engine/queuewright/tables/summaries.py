"""Finds the rows that hold a total or an average of the others, with or without a label."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from queuewright.kernel.vectors import Floats
from queuewright.tables import cells, layout
from queuewright.tables.columns import ParsedColumn
from queuewright.tables.rows import cell_start
from queuewright.tables.table import ROWS_LOOKED_AT, Table

_MOST_CLOSING = 8
_BLANK, _NO_DIGIT = cell_start(r"\s*$"), cell_start(r"(?!\s*\d)")
# The chance that a real value matches by luck: below the first it is a summary whatever its row
# looks like, and below the second if its row also stands apart.
_SURE, _LIKELY = 1e-4, 0.02


@dataclass
class Summaries:
    """Reasons by the places of the rows, and the place of a last row that is only suspect."""

    reasons: dict[int, str] = field(default_factory=dict)
    suspect: int | None = None


def labelled(table: Table, block: range, end: int) -> list[int]:
    """Return the places of the rows that are called totals, and of closing means and the like."""
    found = {
        place
        for column in block
        for place, cell in table.rows.containing(column, "total")
        if cells.is_summary(cell)
    }
    if len(found) > max(2, end / 3):
        found.clear()  # So many are a category.
    for place in range(end - 1, max(0, end - 20), -1):
        row = table.rows[place][block.start : block.stop]
        labels = [(at, cell) for at, cell in enumerate(row, block.start) if cells.is_summary(cell)]
        # A word that also occurs further up is a category or a name, such as "Max".
        if labels and all(table.cells(at).index(cell) == place for at, cell in labels):
            found.add(place)
        elif place not in found and not layout.is_blank(row):
            break
    return sorted(found)


def unlabelled(table: Table, column: ParsedColumn, rows: NDArray[np.bool_]) -> Summaries:
    """Find the marked rows whose values are statistics of the others."""
    places = np.flatnonzero(rows & ~np.isnan(column.values))
    found = Summaries()
    if len(places) < 4:
        return found
    values, odd = column.values[places], _lack_their_key(table, column.index)[places]
    names = _among(values, odd) or _closing(values, _apart(table, column, places, odd), found)
    found.reasons = {
        int(places[at]): f"equals the {name} of the other values" for at, name in names.items()
    }
    found.suspect = None if found.suspect is None else int(places[found.suspect])
    return found


def _lack_their_key(table: Table, index: int) -> NDArray[np.bool_]:
    """Mark the rows without the number, name or date that starts nearly all the others."""
    odd = np.zeros(len(table.rows), dtype=bool)
    for key in table.block(index)[:3]:
        first = table.cells(key, ROWS_LOOKED_AT)
        if key != index and sum(bool(text.strip()) for text in first) > 0.6 * len(first):
            is_numbered = sum(text.lstrip()[:1].isdigit() for text in first) > 0.6 * len(first)
            odd[list(table.rows.starting(key, _NO_DIGIT if is_numbered else _BLANK))] = True
            for place in (0, *range(len(odd))[-_MOST_CLOSING:]):
                text = "".join(table.rows[place][key : key + 1])
                odd[place] |= cells.has_summary_word(text) and first.count(text) < 2
            break
    return odd


def _apart(
    table: Table, column: ParsedColumn, places: NDArray[np.intp], odd: NDArray[np.bool_]
) -> int:
    """Return how many of the last values have no key, or follow a blank."""
    without_key = int(np.argmin(odd[::-1]))
    if without_key or odd.any():
        return without_key if without_key <= _MOST_CLOSING else 0
    blank_rows = {skip.row for skip in table.skipped if skip.reason == "blank row"}
    for count in range(1, min(_MOST_CLOSING, len(places) - 3) + 1):
        place = int(places[-count])
        if not column.texts[place - 1].strip() or table.numbers[place] - 1 in blank_rows:
            return count
    return 0


def _among(values: Floats, odd: NDArray[np.bool_]) -> dict[int, str]:
    """Match the rows without a key against the group above each, or against all the others."""
    marked = np.flatnonzero(odd)
    if not len(marked) or marked[0] >= len(values) - len(marked) or 3 * len(marked) > len(values):
        return {}
    everything = _Statistics(values[~odd])
    names: dict[int, str] = {}
    start, group = 0, everything
    for tried, at in enumerate(marked.tolist(), 1):
        if at > start:
            group = _Statistics(values[start:at]) if at - start > 2 else everything
        start = at + 1
        name, chance = min(group.match(values[at]), everything.match(values[at]), key=_chance)
        # Several groups that all match leave no room for luck, even with small whole numbers.
        most = 0.5 if len(marked) > 3 else _LIKELY if len(marked) > 1 or not at else _LIKELY / 10
        if chance < most:
            names[at] = name
        if tried > 5 and len(names) < tried / 2:
            return {}
    return names if len(names) > 0.7 * len(marked) else {}


def _closing(values: Floats, apart: int, found: Summaries) -> dict[int, str]:
    """Match the last few values against the rest. `apart` of them stand apart."""
    total = float(values.sum())
    for count in dict.fromkeys([apart or 1, *range(1, _MOST_CLOSING + 1)]):
        last, others = values[-count:].tolist(), len(values) - count
        sums = (total - sum(last), (total - sum(last)) / max(others, 1))
        if others < 3 or not (count == apart or any(_rounds_to(x, y) for x in sums for y in last)):
            continue
        rest = _Statistics(values[:-count])
        matches = [rest.match(value) for value in last]
        names = [name for name, _ in matches]
        if all(names) and {"mean", "sum"} & set(names) and len(set(names)) == count:
            chance = math.prod(map(_chance, matches))
            if chance < (_LIKELY if count == apart else _SURE):
                return dict(enumerate(names, len(values) - count))
            if count == 1 and (apart == 1 or chance < _LIKELY / 10):
                found.suspect = len(values) - 1
        elif count == apart == 1 and rest.is_finer(float(values[-1])):
            found.suspect = len(values) - 1
    return {}


def _chance(match: tuple[str, float]) -> float:
    return match[1]


class _Statistics:
    """What a spreadsheet's formulas would give for some values."""

    def __init__(self, values: Floats) -> None:
        self._values = values
        self._mean, self._sd = float(values.mean()), float(values.std())

    def is_finer(self, value: float) -> bool:
        """Whether the value has more decimals than any of these."""
        if len(self._values) < 8 or not (decimals := _decimals(value)):
            return False
        return bool(np.allclose(np.round(self._values, decimals - 1), self._values, 1e-12, 0))

    def match(self, value: float) -> tuple[str, float]:
        """Return the statistic that rounds to `value`, or "", and the chance that this is luck."""
        values, step = self._values, 10.0 ** -_decimals(value)
        name = next((name for name, found in self._all() if _rounds_to(found, value)), "")
        if name == "mean" and self._sd:
            return name, min(step / (2.5 * self._sd), 1) * (1e-3 if self.is_finer(value) else 1)
        if name == "sum" and value > max(values.max(), 0):
            # Short or sparse columns match by chance.
            is_far = np.sum(values > 0) >= 8 and value >= 3 * values.max()
            return name, 0.0 if is_far else min(step / value, 1)
        return name, 1.0

    def _all(self) -> Iterator[tuple[str, float]]:
        values, n = self._values, len(self._values)
        yield "mean", self._mean
        yield "sum", self._mean * n
        for sd in (self._sd * math.sqrt(n / (n - 1)), self._sd):
            yield "standard deviation", sd
            yield "variance", sd * sd
        yield "least", float(values.min())
        yield "greatest", float(values.max())
        yield "count", n
        yield "median", float(np.median(values))


def _rounds_to(statistic: float, value: float) -> bool:
    return abs(value - statistic) <= max(10.0 ** -_decimals(value) / 2, 1e-9 * abs(value)) * 1.001


def _decimals(value: float) -> int:
    return next((d for d in range(12) if abs(round(value, d) - value) <= 1e-12 * abs(value)), 12)
