"""The fit dialog's left side: from a source, by way of the user's choices, to a sample."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from queuewright.tables.columns import kind_of
from queuewright.tables.recipe import COLUMN_FIELDS, Recipe
from queuewright.tables.roles import likeliest_column
from queuewright.tables.sample import Sample
from queuewright.tables.units import conversion
from queuewright_studio.core.values import rounded
from queuewright_studio.fitting import source as steps
from queuewright_studio.fitting.options import Options
from queuewright_studio.fitting.outcome import FitPurpose
from queuewright_studio.fitting.source import (
    STAMPS,
    TABLE_FIELDS,
    DataSource,
    LoadedTable,
    TakenSample,
)
from queuewright_studio.fitting.table_preview import TablePreview
from queuewright_studio.widgets.background import Background
from queuewright_studio.widgets.controls import Label
from queuewright_studio.widgets.layouts import column


class DataPanel(QWidget):
    """Failures and questions come from `background`, whose newer jobs replace its older ones."""

    started = Signal(str)  # what is under way; any earlier sample no longer holds
    sampled = Signal(object)

    def __init__(self, background: Background, time_unit: str, purpose: FitPurpose) -> None:
        super().__init__()
        self._background, self._time_unit, self._purpose = background, time_unit, purpose
        self.source = DataSource("")
        self.loaded: LoadedTable | None = None
        self._recipe = Recipe()
        self._sheets: list[str] = []
        self._group = ""
        self._usual_unit: str | None = None  # of columns whose names give none
        self.options = Options()
        self.preview = TablePreview()
        self.summary = Label(role="muted")
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 22 + 180)
        column(self, parts=[self.options, self.preview, self.summary], stretch=1)
        self.options.chosen.connect(self.choose)
        self.preview.column_clicked.connect(self._click_column)

    @property
    def recipe(self) -> Recipe:
        """What gives the sample that was last reported."""
        return steps.of_group(self._recipe, self._group)

    def open(self, source: DataSource, recipe: Recipe) -> None:
        """Read `source`. If the recipe names no column, the likeliest is taken."""
        self.source, self._sheets, self._group, self.loaded = source, [], "", None
        self._recipe = replace(recipe, unit=self._time_unit)
        is_time = self._purpose.is_time and self._purpose.title
        self._usual_unit = self._time_unit if is_time else None
        self.hide()
        self.options.unfold("")
        self.started.emit("Reading…")
        self._background.start(partial(steps.sheet_names, source), self._show_sheets)

    def choose(self, field: str, value: Any) -> None:
        """Change one option, and take the sample again."""
        self.change({field: value})

    def change(self, changes: Mapping[str, Any]) -> None:
        for field, value in changes.items():
            if field == "group":
                self._group = value
            elif field == "way":
                self._set_way(value)
            elif field in ("column", "pool") and value is not None:
                self._set_columns(value)
            elif field != "column":
                self._set(**{field: value})
            if field == "value_unit":
                self._usual_unit = value
        if is_another_table := not changes.keys().isdisjoint(TABLE_FIELDS):
            # The columns are others now.
            self._set(**dict.fromkeys((*COLUMN_FIELDS, "gaps", "where", "pool", "leave_out")))
        if is_another_table or self.loaded is None:
            self._read()
        else:
            self._take()

    def _set(self, **fields: Any) -> None:
        self._recipe = self._recipe.changed(fields)

    def _click_column(self, index: int) -> None:
        """With Ctrl, the column joins those that are pooled, or leaves them."""
        if self.loaded is None:
            return
        before = self.loaded.chosen(self._recipe)
        is_added = QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ControlModifier
        columns = sorted({index}.symmetric_difference(before)) if is_added else [index]
        if columns and columns != before:
            names = tuple(map(self.loaded.reference, columns))
            self.choose("column", names if len(names) > 1 else names[0])

    def _set_columns(self, names: str | int | tuple[str | int, ...]) -> None:
        loaded = self.loaded
        before = loaded.chosen(self._recipe) if loaded else []
        self._set(**{"pool" if isinstance(names, tuple) else "column": names}, leave_out=None)
        if loaded is None or not (columns := loaded.chosen(self._recipe)):
            return
        index, was_stamp = columns[0], any(loaded.kinds[i] in STAMPS for i in before)
        self._set(time_format=steps.time_format_for(loaded, index, self._recipe))
        kinds = [*loaded.kinds]
        kinds[index] = kind_of(loaded.table, index, self._recipe)
        self._set(value_unit=steps.unit_of(replace(loaded, kinds=kinds), index, self._usual_unit))
        for field in ("censored", "counts", "one_per"):
            if loaded.index(getattr(self._recipe, field)) == index:
                self._set(**{field: None})
        if (is_stamp := kinds[index] in STAMPS) != was_stamp:
            self._set(minus=None, gaps=is_stamp)
        elif loaded.index(self._recipe.minus) == index:
            self._set(minus=self._start_for(loaded, index))

    def _set_way(self, way: str) -> None:
        loaded = self.loaded
        if loaded is None:
            return
        columns = loaded.chosen(self._recipe)
        index = columns[0] if columns else 0
        stamps = loaded.of_kind(*STAMPS[:2])
        if way == "gaps" and stamps and index not in stamps:
            index = stamps[0]
        elif way == "minus" and len(stamps) > 1 and index not in stamps[1:]:
            index = stamps[-1]
        elif way == "values" and index in stamps and loaded.of_kind("number"):
            index = likeliest_column(loaded.table, loaded.measured_numbers())
        if index not in columns or (way == "minus" and self._recipe.pool):
            self._set_columns(loaded.reference(index))
        start = self._start_for(loaded, index) if way == "minus" else None
        self._set(gaps=way == "gaps", minus=start, leave_out=None)

    @staticmethod
    def _start_for(loaded: LoadedTable, end: int) -> str | int:
        """The nearest column of the same kind, by preference to the left."""
        alike = [index for index in loaded.of_kind(loaded.kinds[end]) if index != end]
        return loaded.reference(min(alike, key=lambda i: (i > end, abs(i - end)), default=end))

    def _show_sheets(self, sheets: list[str]) -> None:
        self._sheets = sheets
        self._read()

    def _read(self) -> None:
        self.loaded = None
        self.preview.show_table(None)
        self._begin("Reading…")
        self.show()
        self._background.start(partial(steps.load, self.source, self._recipe), self._show_table)

    def _show_table(self, loaded: LoadedTable) -> None:
        self.loaded = loaded
        if self._recipe.column is None and not self._recipe.pool:
            self._recipe = steps.first_guess(loaded, self._recipe, self._purpose)
            if (index := loaded.index(self._recipe.column)) is not None:
                self._set(value_unit=steps.unit_of(loaded, index, self._usual_unit))
        self.preview.show_table(loaded.table, loaded.kinds)
        self._take()

    def _begin(self, activity: str) -> None:
        self.options.show_recipe(self._recipe, self.loaded, self._sheets)
        self.summary.setText("\n\n")  # Keeps its height, so that the preview does not jump.
        self.started.emit(activity)

    def _take(self) -> None:
        if self.loaded is None:
            return
        self._begin("Reading…")
        recipe = self._recipe
        beside = map(self.loaded.index, (recipe.minus, recipe.counts, recipe.one_per))
        used = [*self.loaded.chosen(recipe), *(index for index in beside if index is not None)]
        self.preview.show_columns(used)
        self.preview.show_sample(None, self.loaded.table.skipped)
        work = partial(steps.take_sample, self.loaded.table, self._recipe, self._group)
        self._background.start(work, self._show_sample)

    def _show_sample(self, taken: TakenSample) -> None:
        if self.loaded and taken.kinds != self.loaded.kinds:
            self.loaded = replace(self.loaded, kinds=taken.kinds)
            self.preview.show_kinds(self.loaded.table, taken.kinds)
            self.options.show_recipe(self._recipe, self.loaded, self._sheets)
        self._group = taken.group
        self.options.show_groups(taken)
        self.preview.show_sample(taken.sample, taken.sample.skipped, self.unit_of(taken.sample))
        self.summary.setText(self._summary(taken.sample))
        self.sampled.emit(taken.sample)

    def unit_of(self, sample: Sample) -> str:
        """In the plural, or empty for numbers that are used as they are."""
        return f"{self._time_unit}s" if sample.is_time or self._recipe.value_unit else ""

    def _summary(self, sample: Sample) -> str:
        values, unit, recorded = sample.values, self.unit_of(sample), self._recipe.value_unit
        first = f"{len(values):,} value{'s' * (len(values) != 1)}"
        if sample.censored is not None:
            first += f", {int(sample.censored.sum()):,} censored"
        if recorded not in (None, self._time_unit):
            first += f", converted to {unit}"
        mean = float(values.mean())
        second = f"Mean {rounded(mean, 6)} {unit}".strip()
        other = recorded or ("second" if 0 < sample.step < self._in_unit("minute") else None)
        if unit and other not in (None, self._time_unit):
            second += f" ({rounded(mean / self._in_unit(str(other)), 5)} {other}s)"
        spread = f", sd {rounded(values.std(ddof=1), 4)}" if len(values) > 1 else ""
        low, high = rounded(values.min(), 4), rounded(values.max(), 4)
        return f"{first}\n{second}\nFrom {low} to {high}{spread}"

    def _in_unit(self, unit: str) -> float:
        return conversion(unit, self._time_unit)
