"""Finds the rows that hold a total or an average of the others, with or without a label."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from queuewright.kernel.vectors import Floats
from queuewright.tables import cells, layout
from queuewright.tables.columns import ParsedColumn
from queuewright.tables.table import ROWS_LOOKED_AT, Table

_MOST_CLOSING = 8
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
    names = _among(values, odd) or _closing(values, _apart(table, places, odd), found)
    found.reasons = {
        int(places[at]): f"equals the {name} of the other values" for at, name in names.items()
    }
    found.suspect = None if found.suspect is None else int(places[found.suspect])
    return found


def _lack_their_key(table: Table, index: int) -> NDArray[np.bool_]:
    """Mark the rows without the number, name or date that starts nearly all the others."""
    for key in table.block(index)[:3]:
        first = table.cells(key, ROWS_LOOKED_AT)
        if key != index and sum(bool(text.strip()) for text in first) > 0.6 * len(first):
            texts = table.cells(key)
            if sum(text.lstrip()[:1].isdigit() for text in first) > 0.6 * len(first):
                odd = {text for text in set(texts) if not text.lstrip()[:1].isdigit()}
            else:
                odd = {text for text in set(texts) if not text.strip()}
                odd.update(filter(cells.has_summary_word, [*first[:1], *texts[-_MOST_CLOSING:]]))
            if odd:
                return np.fromiter(map(odd.__contains__, texts), bool, len(texts))
            break
    return np.zeros(len(table.rows), dtype=bool)


def _apart(table: Table, places: NDArray[np.intp], odd: NDArray[np.bool_]) -> int:
    """Return how many of the last values have no key, or follow the only blank in the column."""
    without_key = int(np.argmin(odd[::-1]))
    if without_key or odd.any():
        return without_key if without_key <= _MOST_CLOSING else 0
    blank_rows = {skip.row for skip in table.skipped if skip.reason == "blank row"}
    for count in range(1, min(_MOST_CLOSING, len(places) - 3) + 1):
        place = int(places[-count])
        if place - places[-count - 1] > 1 or table.numbers[place] - 1 in blank_rows:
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
            group = _Statistics(values[start:at])
        start = at + 1
        name, chance = min(group.match(values[at]), everything.match(values[at]), key=_chance)
        # Several groups that all match leave no room for luck, even with small whole numbers.
        if name in ("mean", "sum") and (chance < _LIKELY or len(marked) > 3):
            names[at] = name
        if tried > 5 and len(names) < tried / 2:
            return {}
    return names if len(names) > 0.7 * len(marked) else {}


def _closing(values: Floats, apart: int, found: Summaries) -> dict[int, str]:
    """Match the last few values against the rest. `apart` of them stand apart."""
    for count in dict.fromkeys([apart or 1, *range(1, _MOST_CLOSING + 1)]):
        if len(values) - count < 3:
            continue
        rest = _Statistics(values[:-count])
        matches = [rest.match(value) for value in values[-count:].tolist()]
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
        if not self._sd:
            return ("sum", _LIKELY / 2) if value and value == values.sum() > values[0] else ("", 1)
        for name, statistic in self._all():
            if abs(value - statistic) <= max(step / 2, 1e-9 * abs(value)) * 1.001:
                if name == "sum":
                    # Short or sparse columns match by chance.
                    is_far = np.sum(values > 0) >= 8 and value >= 3 * values.max()
                    return name, 0.0 if is_far else _LIKELY / 2 if value > values.max() else 1.0
                chance = min(step / (2.5 * self._sd), 1) if name == "mean" else 0.3
                return name, chance * (1e-3 if name == "mean" and self.is_finer(value) else 1)
        return "", 1.0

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


def _decimals(value: float) -> int:
    return next((d for d in range(12) if abs(round(value, d) - value) <= 1e-12 * abs(value)), 12)
