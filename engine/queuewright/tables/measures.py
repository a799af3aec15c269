"""What is measured on each row: a column, one column less another, or the gap to the next row."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.kernel.vectors import Floats
from queuewright.tables import cells, gaps, selection
from queuewright.tables.columns import DATED, ParsedColumn, kind_of, read_column
from queuewright.tables.recipe import Question, Recipe
from queuewright.tables.table import ROWS_LOOKED_AT, Skipped, Table
from queuewright.tables.times import DAY
from queuewright.tables.units import SECONDS, unit_in_name

Places = NDArray[np.intp]


@dataclass
class Measured:
    """The values of some rows, and what became of the rest."""

    values: Floats = field(default_factory=lambda: np.empty(0))
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    censored: NDArray[np.bool_] | None = None
    step: float = 0.0
    stamps: list[Floats] | None = None


class Measurement:
    """The columns that a recipe names, read once, from which any set of rows gives values."""

    def __init__(self, table: Table, recipe: Recipe) -> None:
        self._table, self._recipe = table, recipe
        self.column = read_column(table, _main_column(table, recipe), recipe)
        self.label = table.label(self.column.index)
        self.warnings = list(self.column.warnings)
        self._start: ParsedColumn | None = None
        if recipe.minus is not None:
            self._start = read_column(table, table.find(recipe.minus), recipe)
            self.label += f" less {table.label(self._start.index)}"
            self.warnings += self._start.warnings
        elif recipe.gaps:
            self.label = f"gaps of {self.label}"
        self._check_kinds()
        self._days = self._dates()
        self._flags = None if recipe.censored is None else self._censoring(recipe.censored)
        self._is_timed = self.column.kind not in ("number", "text", "empty")
        source = "second" if self._is_timed else recipe.value_unit
        self.unit = (recipe.unit or "minute") if source else None
        self._size = SECONDS[source] if source else 1.0
        self._target = SECONDS[self.unit] if self.unit else 1.0
        self._named_unit = unit_in_name(table.headers[self.column.index])
        if not source and recipe.unit and self._named_unit not in (None, recipe.unit):
            self.warnings.append(
                f"The numbers seem to be in {self._named_unit}s, and were not converted to "
                f"{recipe.unit}s. To convert them, give their unit (--value-unit)."
            )

    def of(self, rows: NDArray[np.bool_]) -> Measured:
        """Return the values of the marked rows. Raises DataError if there are none."""
        taken = Measured()
        places = np.flatnonzero(rows)
        for column in filter(None, (self.column, self._start, self._flags)):
            places = self._readable(column, places, taken)
        if self._days is not None:
            places = self._drop(places, np.isnan(self._days[places]), "has no date", taken)
        if self._recipe.gaps:
            self._gaps(places, taken)
        else:
            places = self._differences(places, taken) if self._start else self._plain(places, taken)
            if self._is_newest_first():
                places, taken.values = places[::-1], taken.values[::-1]
                taken.warnings.append(gaps.NEWEST_FIRST)
            if self._flags:
                taken.censored = self._flags.values[places] == 1
        if not len(taken.values):
            why = "no two time stamps in one sitting" if self._recipe.gaps else "no usable rows"
            last = taken.skipped[-1] if taken.skipped else None
            example = f" Row {last.row}: {last.reason}." if last else ""
            raise DataError(f"{self._table.name}, {self.label}: there are {why}.{example}")
        if self._is_timed:
            steps = (step for step in (DAY, 60.0, 1.0) if not np.any(taken.values % step))
            taken.step = next(steps, 0.0) / self._target
        taken.values = self._converted(taken.values)
        return taken

    def _converted(self, values: Floats) -> Floats:
        return values.copy() if self._size == self._target else values * self._size / self._target

    def _check_kinds(self) -> None:
        place, kind = self._table.place(self.column.index), self.column.kind
        if self._start:
            kinds = {kind, self._start.kind}
            if "number" in kinds and kinds - {"number", "text", "empty"}:
                raise DataError(
                    f"{self._table.name}, {self.label}: one column holds times and the other "
                    "plain numbers. Choose an end and a start that are written alike."
                )
        elif not self._recipe.gaps and kind in (*DATED, "clock time"):
            advice = "Fit their gaps (--gaps), or subtract a start (--minus)."
            head = " ".join(self.column.texts[:ROWS_LOOKED_AT]).lower()
            if kind in DATED or any(half in head for half in ("am", "pm", "a.m", "p.m")):
                raise DataError(f"{place} holds dates or clock times, not durations. {advice}")
            self.warnings.append(f"These look like clock times, but were read as lengths. {advice}")

    def _censoring(self, name: str | int) -> ParsedColumn:
        if self._recipe.gaps:
            raise DataError("Gaps cannot be censored. Leave out --censored or --gaps.")
        index = self._table.find(name)
        texts = self._table.cells(index)
        return ParsedColumn(index, "1 or a 0", texts, selection.flags(texts))

    def _dates(self) -> Floats | None:
        """Return what the dates beside the clock times add to each row's value."""
        if self._start:
            pair = (self.column, self._start)
            end, start = (self._date_column(column) for column in pair)
            dated = [column.kind in DATED for column in pair]
            if any(dated) and not all(dated) and end is None and start is None:
                for column in pair:
                    column.values %= DAY
                    column.kind = "clock time"
            if end == start:
                return None
            if not any(dated) and None in (end, start):
                return None
            ends, starts = (
                np.zeros(1) if index is None else self._read_dates(index) for index in (end, start)
            )
            return ends - starts
        index = self._date_column(self.column) if self._recipe.gaps else None
        return None if index is None else self._read_dates(index)

    def _date_column(self, column: ParsedColumn) -> int | None:
        table, recipe = self._table, self._recipe
        if column.kind not in ("clock time", "duration") or recipe.date in (0, "0"):
            return None
        if recipe.date is not None:
            return table.find(recipe.date)
        block = table.block(column.index)
        dates = [index for index in block if kind_of(table, index, recipe) == "date"]
        # A date usually comes before its time, unless the table starts with a time.
        if len(dates) > 1 and all(index > column.index for index in dates):
            return dates[0]
        if len(dates) > 1 and column.index + 1 in dates and column.index - 1 in dates:
            before = dates[0] - 1
            if before in block and kind_of(table, before, recipe) in ("clock time", "duration"):
                return column.index + 1
        return min(dates, key=lambda i: (i > column.index, abs(i - column.index)), default=None)

    def _read_dates(self, index: int) -> Floats:
        dates = read_column(self._table, index, self._recipe)
        if dates.kind not in DATED:
            raise DataError(f"{self._table.place(index)} holds no dates.")
        # A date is often written only on the first row of its day.
        written = [place if text.strip() else 0 for place, text in enumerate(dates.texts)]
        return np.asarray(dates.values[np.maximum.accumulate(written)] // DAY * DAY)

    def _readable(self, column: ParsedColumn, places: Places, taken: Measured) -> Places:
        is_bad = np.isnan(column.values[places])
        suffix = "" if column is self.column else f" in {self._table.label(column.index)}"
        unreadable = []
        reasons: dict[str, tuple[str, bool]] = {}
        good = len(places) - int(is_bad.sum())
        for place in places[is_bad].tolist():
            text = column.texts[place]
            if text not in reasons:
                reasons[text] = column.fault(place) + suffix, cells.is_missing(text)
            taken.skipped.append(Skipped(self._table.numbers[place], reasons[text][0]))
            if not reasons[text][1]:
                unreadable.append(taken.skipped[-1])
                if len(unreadable) > good:
                    break
        first = f"{unreadable[0].row}: {unreadable[0].reason}." if unreadable else ""
        if good < max(1, len(unreadable)):
            amount = "mostly text" if good else "no numbers"
            amount = "other values than 1 and 0" if column is self._flags else amount
            example = f" Row {first}" if first else ""
            raise DataError(
                f"{self._table.place(column.index)}: the column holds {amount}.{example}"
            )
        if unreadable:
            taken.warnings.append(
                f"{len(unreadable)} of the cells could not be read, the first in row {first}"
            )
        return places[~is_bad]

    def _drop(self, places: Places, bad: NDArray[np.bool_], reason: str, taken: Measured) -> Places:
        taken.skipped += (Skipped(self._table.numbers[place], reason) for place in places[bad])
        return places[~bad]

    def _plain(self, places: Places, taken: Measured) -> Places:
        values = self.column.values[places]
        if _ends_in_its_sum(values):
            is_last = places == places[-1]
            places = self._drop(places, is_last, "equals the sum of the values above it", taken)
            values = values[:-1]
        has_header = any(self._table.headers)
        if not has_header and len(values) > 2 and values[0] > 10 * values[1:].max() > 0:
            taken.warnings.append(
                f"The first value, {values[0]:g}, is far above the rest. "
                "If it is the column's name, set the header row (--header)."
            )
        taken.values = values
        return places

    def _differences(self, places: Places, taken: Measured) -> Places:
        assert self._start
        ends, starts = self.column.values[places], self._start.values[places]
        lengths = ends - starts
        if self._days is not None:
            lengths += self._days[places]
        elif self._is_timed and self.column.kind not in DATED and np.all(starts <= DAY):
            period = gaps.clock_period(np.concatenate([ends, starts]))
            wraps = lengths < (-DAY / 3 if period == DAY else -0.75 * period)
            lengths[wraps] += period
            if wraps.any():
                taken.warnings.append(
                    f"{wraps.sum()} of the rows were taken to end after "
                    f"{'midnight' if period == DAY else 'the clock passed 12'}, the first being "
                    f"row {self._table.numbers[places[wraps][0]]}."
                )
        is_early = lengths < 0
        if is_early.sum() > len(lengths) / 2:
            raise DataError(
                f"{self._table.name}, {self.label}: most rows end before they start. "
                "The column (--column) is the end, and the start (--minus) is taken from it."
            )
        if is_early.any():
            taken.warnings.append(f"Left out {is_early.sum()} that ended before they started.")
        taken.values = self._rounded(lengths[~is_early], ends)
        return self._drop(places, is_early, "ends before it starts", taken)

    def _gaps(self, places: Places, taken: Measured) -> None:
        if len(places) < 2:
            return
        stamps = self.column.values[places]
        kind = "dated" if self.column.kind in DATED else "elapsed"
        if kind == "elapsed" and self._is_timed and (self._days is not None or stamps.max() <= DAY):
            kind = "clock"
        unit = "second" if self._is_timed else self._recipe.value_unit or self._named_unit
        longest = self._recipe.break_length
        log = gaps.StampLog(stamps, np.asarray(self._table.numbers, dtype=np.int64)[places])
        sittings = gaps.sittings(
            log,
            None if self._days is None else self._days[places],
            kind,
            1 / SECONDS[unit] if unit else None,
            None if longest is None else longest * self._target / self._size,
        )
        taken.warnings += log.warnings
        taken.values = self._rounded(np.concatenate([np.diff(one) for one in sittings]), stamps)
        taken.stamps = [self._converted(sitting) for sitting in sittings]

    def _rounded(self, differences: Floats, operands: Floats) -> Floats:
        """Remove the noise of subtraction, which would make equal differences unequal."""
        size = max(float(np.abs(operands).max(initial=0)), 1e-100)
        return np.round(differences, 6 if self._is_timed else 14 - math.ceil(math.log10(size)))

    def _is_newest_first(self) -> bool:
        """Whether the table's first column of moments runs backwards."""
        table = self._table
        recipe = replace(self._recipe, minus=None, gaps=True, time_format=None)
        for index in table.block(self.column.index)[:20]:
            is_measured = index == self.column.index and not self._start
            if is_measured or kind_of(table, index, recipe) not in (*DATED, "clock time"):
                continue
            try:
                stamps = read_column(table, index, recipe, ROWS_LOOKED_AT).values
            except Question:
                continue
            stamps = stamps[~np.isnan(stamps)]
            if len(np.unique(stamps)) > 2:
                return gaps.falling_share(stamps) > 0.9
        return False


def _main_column(table: Table, recipe: Recipe) -> int:
    if recipe.column is not None:
        return table.find(recipe.column)
    named = (recipe.minus, recipe.censored, recipe.group_by, recipe.date)
    used = {table.find(name) for name in named if name not in (None, 0, "0") and name is not None}
    likely = [index for index in table.likely_columns() if index not in used]
    if len(likely) > 1:
        kinds = {index: kind_of(table, index, recipe) for index in likely}
        moments = [index for index in likely if kinds[index] in ("clock time", "date and time")]
        if recipe.gaps or recipe.minus is not None:
            likely = moments or [index for index in likely if kinds[index] != "date"] or likely
        else:
            likely = [i for i in likely if i not in moments and kinds[i] != "date"] or likely
    if len(likely) > 1:
        hint = "" if any(table.headers) else " If they are all one list, use --layout list."
        answers = [(table.label(index), index + 1) for index in likely]
        raise Question(f"{table.name} has several columns of values.{hint}", "column", answers)
    if not likely and len(table.headers) > 1:
        raise DataError(f"{table.name} has no column of numbers.")
    return likely[0] if likely else 0


def _ends_in_its_sum(values: Floats) -> bool:
    """Whether the last value is a total with no label. Short or sparse columns match by chance."""
    rest = values[:-1]
    if np.sum(rest > 0) < 8 or values[-1] < 3 * rest.max():
        return False
    return math.isclose(values[-1], rest.sum(), rel_tol=1e-6)
