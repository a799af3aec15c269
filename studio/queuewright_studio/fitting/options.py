"""The controls that make a Recipe: the common few in view, the rest behind two links."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from queuewright.kernel.time_units import SECONDS
from queuewright.tables.choice import ALL
from queuewright.tables.notes import note_of
from queuewright.tables.recipe import COLUMN_FIELDS, SEPARATORS, Recipe
from queuewright_studio.fitting.filters import Filters, Removers
from queuewright_studio.fitting.source import STAMPS, LoadedTable, TakenSample
from queuewright_studio.widgets.controls import Button, Choice, tooltip
from queuewright_studio.widgets.layouts import column, row

Offers = Sequence[tuple[object, str]]

_WAYS: Offers = [
    ("values", "The values in a column"),
    ("minus", "End less start"),
    ("gaps", "Gaps between time stamps"),
]
_AUTOMATIC = (None, "Work it out")
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Old Macintosh",
}
_READING: dict[str, tuple[str, Offers]] = {
    "header": ("Header", [(0, "None"), *((n, f"Row {n}") for n in range(1, 31))]),
    "separator": ("Separator", [(name, name.capitalize()) for name in SEPARATORS]),
    "layout": ("Layout", [("table", "A table of columns"), ("list", "One list of values")]),
    "decimal": ("Decimal mark", [("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")]),
    "date_order": (
        "Dates",
        [("dmy", "Day first"), ("mdy", "Month first"), ("ymd", "Year first")],
    ),
    "time_format": (
        "3:25 or 3.25",
        [
            ("h:mm", "Hours and minutes"),
            ("m:ss", "Minutes and seconds"),
            ("number", "A decimal number"),
            ("serial", "A spreadsheet's days"),
            ("unix", "Unix time"),
        ],
    ),
    "encoding": ("Encoding", list(_ENCODINGS.items())),
}
_ROWS = {
    "group_by": ("Group by", ""),
    "counts": ("Counts", "A column that says how many times each value was seen."),
    "one_per": ("One row per", "Rows with the same value in this column count once."),
    "censored": ("Censored", "A column that is 1 where the value is larger."),
    "date": ("Dates from", "The column with the dates of the clock times."),
    "break_length": ("Breaks", "Gaps between sittings, which are left out."),
    "watched": ("Watched", "For the rate table: when an arrival would have been recorded."),
}
_WATCHED: Offers = [_AUTOMATIC, ("days", "Whole days"), ("sittings", "Only the sittings")]
_LINKS = {"rows": "Filter, group, censor", "reading": "Reading"}
_BREAKS = {60 * n: f"{n} minutes" for n in (5, 10, 15, 30)} | {3600: "1 hour"}
_BREAKS |= {3600 * n: f"{n} hours" for n in (2, 4, 8, 12, 24)}


def with_controls(message: str | Exception) -> str:
    """Word a message of the reader's for the dialog, where its offers are buttons."""
    note = note_of(message)
    for link, controls in (("rows", _ROWS), ("reading", _READING)):
        if note.option in controls and not note.offers:
            return f"{note} See {controls[note.option][0]}, under “{_LINKS[link]}”."
    return str(note)


class Select(Choice):
    """A drop-down of values of any type."""

    def __init__(self, picked: Callable[[object], object]) -> None:
        super().__init__(self._pick)
        self._picked = picked
        self._values: dict[str, object] = {}

    def show_offers(self, offers: Offers, current: object) -> None:
        if all(value != current for value, _ in offers):
            offers = [*offers, (current, str(current))]
        self._values = {repr(value): value for value, _ in offers}
        shown = next(value for value, _ in offers if value == current)
        self.offer([(repr(value), text) for value, text in offers], repr(shown))

    def _pick(self, key: str) -> None:
        self._picked(self._values[key])


class Options(QWidget):
    """Shows a recipe and asks for changes to it. "way" and "group" are not fields of a Recipe."""

    chosen = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, Select] = {}
        self._forms: dict[str, QFormLayout] = {}
        self._panels = {name: QWidget() for name in ("main", "rows", "reading")}
        for name, panel in self._panels.items():
            form = self._forms[name] = QFormLayout(panel)
            form.setContentsMargins(0, 0, 0, 0)
            form.setVerticalSpacing(4)
        self._add("main", "sheet", "Sheet")
        self._add("main", "way", "Fit")
        self._add("main", "column", "Column", "To pool some columns, Ctrl-click them in the table.")
        self._add("main", "minus", "Start")
        self._add("main", "value_unit", "Numbers are", "They are converted to the model's unit.")
        self._add("main", "group", "Group")
        self.left_out = Removers(partial(self.chosen.emit, "leave_out"), "{} is left out")
        self.filters = Filters(partial(self.chosen.emit, "where"))
        self._forms["rows"].addRow(self.filters)
        for field, (title, help) in _ROWS.items():
            self._add("rows", field, title, help)
        for field, (title, _) in _READING.items():
            self._add("reading", field, title)
        self.links = {
            name: Button("chevron-right", "", partial(self._toggle, name), "link")
            for name in ("rows", "reading")
        }
        layout = column(self, 4)
        layout.addWidget(self._panels["main"])
        layout.addWidget(self.left_out)
        layout.addLayout(row(self.links["rows"], QWidget(), self.links["reading"], stretch=1))
        layout.addWidget(self._panels["rows"])
        layout.addWidget(self._panels["reading"])
        self.unfold("")

    def unfold(self, panel: str) -> None:
        """Show "rows" or "reading", or neither."""
        for name, link in self.links.items():
            self._panels[name].setVisible(name == panel)
            link.set_symbol("chevron-down" if name == panel else "chevron-right")

    def show_recipe(self, recipe: Recipe, loaded: LoadedTable | None, sheets: list[str]) -> None:
        sheet = recipe.sheet
        offers: Offers = [(name, name) for name in sheets]
        self._show("sheet", [*([_AUTOMATIC] * (sheet is None)), *offers], sheet, len(sheets) > 1)
        for field, (_, offers) in _READING.items():
            applies = not sheets or field not in ("separator", "encoding")
            self._show(field, [_AUTOMATIC, *offers], getattr(recipe, field), applies)
        way = "gaps" if recipe.gaps else "values" if recipe.minus is None else "minus"
        self._show("way", _WAYS, way, loaded is not None)
        self._show_columns(recipe, loaded)
        self._label("column", {"values": "Column", "minus": "End", "gaps": "Times"}[way])
        unit = SECONDS[recipe.unit or "minute"]
        breaks = [(length / unit, f"Gaps over {text}") for length, text in _BREAKS.items()]
        offers = [_AUTOMATIC, (0, "None"), *breaks]
        self._show("break_length", offers, recipe.break_length, recipe.gaps)
        self._show("watched", _WATCHED, recipe.watched, recipe.gaps)
        self.left_out.show_items(recipe.leave_out)
        if recipe.group_by is None or loaded is None:
            self._show("group", [], "", False)
        self.filters.show_conditions(recipe.where, loaded)
        self.links["rows"].setEnabled(loaded is not None)
        if loaded is None and self._panels["rows"].isVisibleTo(self):
            self.unfold("")
        used = recipe.to_dict().keys()
        for link, fields in (("rows", {"where", *_ROWS}), ("reading", set(_READING))):
            self.links[link].setText(_counted(_LINKS[link], len(used & fields)))

    def show_groups(self, taken: TakenSample) -> None:
        offers = [
            (name, f"{name} ({len(sample.values):,} values, mean {sample.values.mean():.4g})")
            for name, sample in taken.groups.items()
        ]
        self._show("group", offers, taken.group, bool(offers))

    def _show_columns(self, recipe: Recipe, loaded: LoadedTable | None) -> None:
        if loaded is None:
            for field in (*COLUMN_FIELDS, "value_unit"):
                self._show(field, [], "", False)
            return
        chosen = loaded.chosen(recipe)
        index = chosen[0] if chosen else None
        kind = "" if index is None else loaded.kinds[index]
        filled = [i for i, found in enumerate(loaded.kinds) if found != "empty" or i == index]
        columns = [(loaded.reference(i), loaded.label(i)) for i in filled]
        extra: dict[str, Offers] = {"column": [], "minus": [], "date": [_AUTOMATIC, (0, "None")]}
        applies = {"minus": recipe.minus is not None, "date": kind in STAMPS[:1]}
        applies |= dict.fromkeys(("censored", "counts"), not (recipe.gaps or recipe.pool))
        applies["one_per"] = not recipe.pool
        pools: dict[object, str] = {
            (name,): f"All {len(pooled)} {'columns' if name == ALL else f'named {name}'}, pooled"
            for name, pooled in loaded.pools.items()
        }
        if not chosen and recipe.column is None:
            pools[None] = "Choose one…"
        elif recipe.pool:
            pools.setdefault(recipe.pool, f"{len(chosen)} columns, pooled")
        for field in COLUMN_FIELDS:
            current = getattr(recipe, field)
            if (found := loaded.index(current)) is not None:
                current = loaded.reference(found)
            offers = [*extra.get(field, [(None, "None")]), *columns]
            if field == "column":
                offers, current = [*offers, *pools.items()], recipe.pool or current
            self._show(field, offers, current, applies.get(field, True))
        units = [*((unit, f"{unit}s") for unit in SECONDS), (None, "to be used as they are")]
        self._show("value_unit", units, recipe.value_unit, kind == "number")

    def _add(self, panel: str, field: str, title: str, help: str = "") -> None:
        box = self.boxes[field] = Select(partial(self.chosen.emit, field))
        box.setAccessibleName(title)
        box.setToolTip(tooltip(help))
        self._forms[panel].addRow(title, box)

    def _form_of(self, field: str) -> QFormLayout:
        return next(form for form in self._forms.values() if form.indexOf(self.boxes[field]) >= 0)

    def _show(self, field: str, offers: Offers, current: object, applies: bool) -> None:
        self.boxes[field].show_offers(offers, current)
        self._form_of(field).setRowVisible(self.boxes[field], applies)

    def _label(self, field: str, text: str) -> None:
        self._form_of(field).labelForField(self.boxes[field]).setProperty("text", text)
        self.boxes[field].setAccessibleName(text)

    def _toggle(self, name: str) -> None:
        self.unfold("" if self._panels[name].isVisibleTo(self) else name)


def _counted(text: str, count: int) -> str:
    return f"{text} ({count} set)" if count else text
