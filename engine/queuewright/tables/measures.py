"""What is measured on each row: a column, one column less another, or the gap to the next row."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from queuewright.errors import DataError
from queuewright.kernel.time_units import SECONDS
from queuewright.kernel.vectors import Floats
from queuewright.tables import cells, gaps, repeats, selection, summaries, times
from queuewright.tables.columns import DATED, ParsedColumn, counted_form, kind_of, read_column
from queuewright.tables.notes import Note, Offer, Question
from queuewright.tables.recipe import Recipe
from queuewright.tables.table import ROWS_LOOKED_AT, Skipped, Table
from queuewright.tables.times import DAY

Places = NDArray[np.intp]

_COUNTED = {
    "serial": "a spreadsheet's dates and times, which count days",
    "unix": "Unix times, which count from 1970",
}


@dataclass
class Measured:
    """The values of some rows, the file's row for each, and what became of the rest.

    `faults` are those of the skipped rows that were wanted, but gave no value.
    """

    values: Floats = field(default_factory=lambda: np.empty(0))
    rows: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    skipped: list[Skipped] = field(default_factory=list)
    faults: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    censored: NDArray[np.bool_] | None = None
    stamps: list[list[Floats]] = field(default_factory=list)
    first_weekday: int | None = None  # of stamps with dates; 0 is Monday


class Measurement:
    """The columns that a recipe names, read once, from which any set of rows gives values.

    These are in seconds if `is_timed`, and otherwise as the file has them. `rows` marks those of
    the column's table that hold no total.
    """

    def __init__(self, table: Table, recipe: Recipe, index: int, rows: NDArray[np.bool_]) -> None:
        self._table, self._recipe = table, recipe
        self._numbers = np.asarray(table.numbers, dtype=np.int64)
        self.column = read_column(table, index, recipe)
        self.label = table.label(index)
        self.is_timed = self.column.kind not in ("number", "text", "empty")
        self.recorded_unit = "second" if self.is_timed else recipe.value_unit
        self._start: ParsedColumn | None = None
        self._flags: ParsedColumn | None = None
        self._counts: ParsedColumn | None = None
        if recipe.counts is not None:
            self._counts = repeats.read_counts(table, table.find(recipe.counts), recipe)
            if self._counts.index == index:
                raise DataError(f"{table.place(index)} cannot be both the values and their counts.")
        has_classes = self._counts is not None and not self.is_timed and recipe.minus is None
        self._widths = repeats.read_classes(self.column) if has_classes else None
        self.warnings = list(self.column.warnings)
        if recipe.minus is not None:
            self._start = read_column(table, table.find(recipe.minus), recipe)
            self.label += f" less {table.label(self._start.index)}"
            self.warnings += self._start.warnings
        if recipe.censored is not None:
            texts = table.cells(flagged := table.find(recipe.censored))
            self._flags = ParsedColumn(flagged, "1 or a 0", texts, selection.flags(texts))
        self._check_kinds()
        self._check_numbers()
        self._days = self._dates()
        self._keys = None if recipe.one_per is None else table.cells(table.find(recipe.one_per))
        self.rows, self.skipped = self._without_summaries(rows)

    def of(self, rows: NDArray[np.bool_]) -> Measured:
        """Return the values of the marked rows, of which there may be none."""
        taken = Measured()
        places = np.flatnonzero(rows & self.rows)
        for column in filter(None, (self.column, self._start, self._flags, self._counts)):
            places = self._readable(column, places, taken)
        if self._days is not None:
            places = self._drop(places, np.isnan(self._days[places]), "has no date", taken)
        if self._keys is not None:
            places = self._one_for_each_key(self._keys, places, taken)
        if self._recipe.gaps:
            self._gaps(places, taken)
            return taken
        taken.values = self.column.values[places]
        if self._start:
            places = self._differences(places, taken)
        if self._counts:
            counts = repeats.whole_counts(self._table, self._counts, places)
            widths = np.zeros(len(places)) if self._widths is None else self._widths[places]
            taken.values = repeats.spread(taken.values, widths, counts)
            places = np.repeat(places, counts)
        elif not self._recipe.pool and self._is_newest_first():
            places, taken.values = places[::-1], taken.values[::-1]
            taken.warnings.append(gaps.NEWEST_FIRST)
        taken.rows = self._numbers[places]
        if self._flags:
            taken.censored = self._flags.values[places] == 1
        return taken

    def _without_summaries(
        self, rows: NDArray[np.bool_]
    ) -> tuple[NDArray[np.bool_], list[Skipped]]:
        table, rows = self._table, rows.copy()
        if self._recipe.pool:
            # Days have different lengths, so the blanks that end a column are not missing values.
            texts = self.column.texts
            filled = (place for place in np.flatnonzero(rows)[::-1] if texts[place].strip())
            rows[next(filled, -1) + 1 :] = False
        if self._recipe.gaps or self._start or self._counts:
            return rows, []
        found = summaries.unlabelled(table, self.column, rows)
        rows[list(found.reasons)] = False
        if found.suspect is not None and not self._recipe.leave_out:
            value = written(float(self.column.values[found.suspect]), self.is_timed)
            offer = Offer(f"Leave out {value}", {"leave_out": (value,)})
            text = (
                f"Row {table.numbers[found.suspect]} was kept, but may hold an average or a total."
            )
            self.warnings.append(Note(text, offers=[offer]))
        return rows, [Skipped(table.numbers[at], why) for at, why in found.reasons.items()]

    def _check_numbers(self) -> None:
        """Warn where plain numbers seem to be in another unit than they are taken in."""
        recipe, named = self._recipe, self._table.unit(self.column.index)
        if self.is_timed:
            return
        wants_moments = recipe.gaps or self._start is not None
        form = counted_form(self._table, self.column.index) if wants_moments else None
        in_its_unit = form and form[0] == "serial" and recipe.value_unit == "day" and self._start
        if form and not (recipe.time_format or in_its_unit):
            offer = Offer("Read them as dates and times", {"time_format": form[0]})
            likeness = "look like" if form[1] else "may be"
            text = f"These {likeness} {_COUNTED[form[0]]}, but were read as plain numbers."
            self.warnings.append(Note(text, offers=[offer]))
        elif not recipe.value_unit and recipe.unit and named not in (None, recipe.unit):
            text = f"The numbers seem to be in {named}s, and were not converted to {recipe.unit}s."
            self.warnings.append(Note(text, offers=[Offer("Convert them", {"value_unit": named})]))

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
            offers = [Offer("Fit the gaps between them", {"gaps": True})]
            head = " ".join(self.column.texts[:ROWS_LOOKED_AT]).lower()
            advice = "Fit their gaps, or subtract a start."
            if kind in DATED or any(half in head for half in ("am", "pm", "a.m", "p.m")):
                text = f"{place} holds dates or clock times, not durations. {advice}"
                raise DataError(Note(text, "minus", offers))
            text = "These look like clock times, but were read as lengths."
            self.warnings.append(Note(text, offers=offers))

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
        table, is_bad = self._table, np.isnan(column.values[places])
        is_only = column is self.column and not self._recipe.pool
        suffix = "" if is_only else f" in {table.label(column.index)}"
        faults: dict[str, list[Skipped]] = {"error": [], "missing": [], "unreadable": []}
        reasons: dict[str, tuple[str, str]] = {}
        good, unreadable = len(places) - int(is_bad.sum()), faults["unreadable"]
        for place in places[is_bad].tolist():
            text = column.texts[place]
            if text not in reasons:
                kind = "missing" if cells.is_missing(text) else "unreadable"
                why = column.fault(place, table.hides_errors) + suffix
                reasons[text] = why, "error" if cells.is_error(text) else kind
            skip = Skipped(table.numbers[place], reasons[text][0])
            for found in (taken.skipped, taken.faults, faults[reasons[text][1]]):
                found.append(skip)
            if len(unreadable) > good:
                break
        # In a pool, or after a filter, a column may have nothing in these rows.
        if good < max(len(unreadable), not self._recipe.pool):
            amount = "mostly text" if good else "no numbers"
            amount = "other values than 1 and 0" if column is self._flags else amount
            example = "".join(
                f" Row {skip.row}: {skip.reason}." for skip in (unreadable or faults["error"])[:1]
            )
            raise DataError(f"{table.place(column.index)}: the column holds {amount}.{example}")
        for found, what in (
            (unreadable, "could not be read"),
            (faults["error"], "had no result"),
        ):
            if found:
                first = f"the first in row {found[0].row}: {found[0].reason}"
                taken.warnings.append(f"{len(found)} of the cells {what}, {first}.")
        return places[~is_bad]

    def _drop(self, places: Places, bad: NDArray[np.bool_], reason: str, taken: Measured) -> Places:
        dropped = [Skipped(row, reason) for row in self._numbers[places[bad]].tolist()]
        taken.skipped += dropped
        taken.faults += dropped
        return places[~bad]

    def _one_for_each_key(self, keys: list[str], places: Places, taken: Measured) -> Places:
        values = self.column.values[places] + (0 if self._days is None else self._days[places])
        is_dated = self.column.kind in DATED or self._days is not None
        keys = [keys[place] for place in places]
        leaders, warnings = repeats.leaders(keys, values, self._recipe.gaps, is_dated)
        taken.warnings += warnings
        is_repeat, rows = leaders != np.arange(len(places)), self._numbers[places]
        name = self._table.label(self._table.find(self._recipe.one_per or 1))
        pairs = zip(rows[is_repeat].tolist(), rows[leaders[is_repeat]].tolist(), strict=True)
        taken.skipped += (Skipped(row, f"has the same {name} as row {kept}") for row, kept in pairs)
        return np.delete(places, is_repeat)

    def _differences(self, places: Places, taken: Measured) -> Places:
        assert self._start
        ends, starts = self.column.values[places], self._start.values[places]
        lengths = ends - starts
        if self._days is not None:
            lengths += self._days[places]
        elif self.is_timed and self.column.kind not in DATED and np.all(starts <= DAY):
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
            end, start = map(self._table.reference, (self._start.index, self.column.index))
            offer = Offer("Swap the end and the start", {"column": end, "minus": start})
            text = f"{self._table.name}, {self.label}: most rows end before they start."
            raise DataError(Note(text, offers=[offer]))
        if is_early.any():
            taken.warnings.append(f"Left out {is_early.sum()} that ended before they started.")
        taken.values = self._rounded(lengths[~is_early], ends)
        return self._drop(places, is_early, "ends before it starts", taken)

    def _gaps(self, places: Places, taken: Measured) -> None:
        if not len(places):
            return
        stamps, recipe = self.column.values[places], self._recipe
        kind = "dated" if self.column.kind in DATED else "elapsed"
        if kind == "elapsed" and self.is_timed and (self._days is not None or stamps.max() <= DAY):
            kind = "clock"
        unit = self.recorded_unit or self._table.unit(self.column.index)
        longest = recipe.break_length
        if longest is not None and self.recorded_unit:
            longest = longest * SECONDS[recipe.unit or "minute"] / SECONDS[self.recorded_unit]
        log = gaps.StampLog(stamps, self._numbers[places])
        days = None if self._days is None else self._days[places]
        taken.stamps = gaps.sittings(log, days, kind, 1 / SECONDS[unit] if unit else None, longest)
        sittings = [sitting for clock in taken.stamps for sitting in clock]
        if kind == "dated" or (days is not None and kind == "clock"):
            taken.first_weekday = times.weekday(float(log.stamps[0]))
        taken.warnings += log.warnings
        taken.values = self._rounded(np.concatenate([np.diff(one) for one in sittings]), stamps)
        taken.rows = np.delete(log.rows, np.cumsum([0, *map(len, sittings[:-1])]))

    def _rounded(self, differences: Floats, operands: Floats) -> Floats:
        """Remove the noise of subtraction, which would make equal differences unequal."""
        size = max(float(np.abs(operands).max(initial=0)), 1e-100)
        return np.round(differences, 6 if self.is_timed else 14 - math.ceil(math.log10(size)))

    def _is_newest_first(self) -> bool:
        """Whether the table's first column of moments runs backwards."""
        table = self._table
        recipe = Recipe(gaps=True, decimal=self._recipe.decimal, date_order=self._recipe.date_order)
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


def written(value: float, is_timed: bool) -> str:
    """Write a number, or seconds, as a cell would hold it."""
    if not is_timed:
        return f"{value:.12g}"
    minutes, seconds = divmod(round(value, 3), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return text.removesuffix(".000")
