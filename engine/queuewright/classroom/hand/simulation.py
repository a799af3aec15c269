"""The lab of hand simulation: the tables that the books print, for any small model."""

import math
from collections.abc import Iterator
from typing import Any

from queuewright.classroom.hand.books import BOOK_DIGITS
from queuewright.classroom.hand.customers import customer_table
from queuewright.classroom.hand.days import day_table
from queuewright.classroom.hand.digits import (
    Digits,
    DigitTables,
    read_digits,
    seeded_digits,
    words_in,
)
from queuewright.classroom.hand.draws import DrawCall, Field, Script, fields_of
from queuewright.classroom.hand.events import event_table
from queuewright.classroom.hand.log import Log
from queuewright.classroom.hand.sheet import numbers_to_use
from queuewright.classroom.hand.table import HandTable
from queuewright.classroom.lab import Animated, Lab, Presets
from queuewright.control.controller import Controller
from queuewright.control.timeline import Moment, Timeline
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Findings, Part, Text
from queuewright.experiments.method import Setting
from queuewright.formatting import format_number
from queuewright.model.model import Model

CUSTOMERS, EVENTS = "Customers", "Event list"
OWN, DIGITS, TIMES = "The model's own", "Random digits", "Times"
MOST_BLOCKS, MOST_DRAWS = 15, 16
_INSTANTS_A_ROW = 15


def _digits_name(field: Field) -> str:
    return f"digits:{field.block}.{field.key}"


def _times_name(field: Field, draw: DrawCall) -> str:
    return f"times:{field.block}.{field.key}.{field.draws.index(draw) + 1}"


def _stock_tables(model: Model) -> dict[str, str]:
    """The choice that shows each inventory."""
    stores = model.blocks_of("inventory")
    daily = f"{model.time_unit.capitalize()} by {model.time_unit}"
    return {daily + f": {name}" * (len(stores) > 1): name for name in stores}


class HandSimulation(Animated):
    """The last step, after the rows, gives the totals and the results."""

    def prepare(self) -> None:
        values, model = self.values, self.model
        assert model is not None
        self._tables, fields = DigitTables(model), fields_of(model)
        self.script = Script(model, dict(self._times(fields)), dict(self._digits(fields)))
        rows, store = values["rows"], _stock_tables(model).get(values["table"])
        instants = rows if values["table"] == EVENTS else 100 + rows * _INSTANTS_A_ROW
        self.log = Log(self.script, instants, rows if store else math.inf)
        self.table: HandTable
        if store:
            self.table = day_table(self.log, rows, store)
        elif values["table"] == EVENTS:
            self.table = event_table(self.log, rows, values["long_stay"])
        else:
            self.table = customer_table(self.log, rows)
        self.steps = len(self.table.moments) + 1
        self._assignments = list(self._assign())

    def findings(self, step: int) -> Findings:
        table = self.table
        parts: Findings = [table.revealed(step)]
        if step == self.steps:
            parts += [*self._cautions(), *table.summary()]
        elif step and self.values["table"] == EVENTS:
            shot = self.log.snapshots[step - 1]
            happened = "; ".join(shot.happened[:8]) or "nothing happens"
            parts.append(Text(f"At {format_number(shot.time)}, {happened}."))
        elif not step:
            parts.append(Text("Step or Run fills in the table, a row at a time."))
        return parts + [Text(table.key, "note")] * bool(table.key) + self._assignments

    def worksheet(self, with_answers: bool) -> Findings:
        table = self.table
        return [
            *self._assignments,
            *numbers_to_use(self.log, table.end.time),
            *[Text(table.key, "note")] * bool(table.key),
            table.whole(with_answers),
            *(self._cautions() if with_answers else []),
            *table.summary(with_answers),
        ]

    def controller(self) -> Controller:
        controller = Controller(self.script.model)
        controller.timeline = Timeline(self.script.start()[0])
        controller.go_to_event(0)
        return controller

    def moment(self, step: int) -> Moment:
        return [Moment(0, 0.0), *self.table.moments, self.table.end][step]

    def _cautions(self) -> Iterator[Text]:
        log, rows = self.log, len(self.table.moments)
        if log.stop and (rows < self.values["rows"] or self.table.end == log.snapshots[-1].moment):
            yield Text(log.stop, "warning")
        elif rows == self.values["rows"] and log.at(self.table.end.time).due_count:
            yield Text(f"These are the first {rows} rows of a longer run.", "note")
        if self.model and self.model.section("run").get("warmup"):
            yield Text("A hand table counts from time 0, without the model's warm-up.", "note")

    def _times(self, fields: list[Field]) -> Iterator[tuple[DrawCall, list[float]]]:
        for field in fields if self.values["numbers"] == TIMES else []:
            for draw in field.draws:
                name = _times_name(field, draw)
                try:
                    times = [_time(word, field) for word in words_in(self.values.get(name, ""))]
                except ValueError as error:
                    self.refuse(name, str(error))
                if times:
                    yield draw, times

    def _digits(self, fields: list[Field]) -> Iterator[tuple[Field, Digits]]:
        for field in fields if self.values["numbers"] == DIGITS else []:
            if not field.takes_digits:
                continue
            name = _digits_name(field)
            try:
                digits = read_digits(self.values[name], field.is_stepwise)
            except ValueError as error:
                self.refuse(name, str(error))
            if not digits.numbers:
                width = max(self._tables.width_for(draw.text) for draw in field.draws)
                digits = seeded_digits(f"{self.values['seed']}/{name}", width, field.is_stepwise)
            yield field, digits

    def _assign(self) -> Iterator[Part]:
        for field, digits in self.script.digits.items():
            for draw in field.draws:
                is_listed = field.is_stepwise and len(draw.functions) == 1
                table = is_listed and self._tables.table(draw.label, draw.text, digits.width)
                rule = f"the digits over {10**digits.width:,} are the R in the inverse transform"
                yield table or Text(f"For {draw.label}, {rule} of {draw.text}.", "note")


def _time(word: str, field: Field) -> float:
    try:
        time = float(word)
    except ValueError:
        time = math.nan
    if not abs(time) < 1e15:
        raise ValueError(f"“{word[:20]}” is not a number that a table can use.")
    if time < 0 and field.key in ("interarrival", "service", "duration", "lead_time", "demand"):
        raise ValueError(f"{word} is negative.")
    return time


def _number_controls(fields: list[Field]) -> Iterator[Setting]:
    for field in fields:
        if field.takes_digits:
            help = (
                "Groups of digits in the order of use, such as 84 10 07. Left empty, it is dealt."
            )
            name = _digits_name(field)
            yield Setting(name, "numbers", field.label, help, "", when=("numbers", (DIGITS,)))
        for draw in field.draws:
            if draw.spans:
                help = f"Values in the order of use, in place of {draw.text[:80]}."
                name = _times_name(field, draw)
                yield Setting(name, "numbers", draw.label, help, "", when=("numbers", (TIMES,)))


def _fit(model: Model) -> tuple[tuple[Setting, ...], Presets]:
    fields = fields_of(model) if len(model.blocks) <= MOST_BLOCKS else []
    draws = sum(len(field.draws) for field in fields)
    if len(model.blocks) > MOST_BLOCKS or draws > MOST_DRAWS:
        size = f"draws in {draws} places" if draws else f"has {len(model.blocks):,} blocks"
        raise QueuewrightError(
            f"This model is too large to follow by hand: it {size}, and the lab takes up to "
            f"{MOST_BLOCKS} blocks and {MOST_DRAWS} draws. Try one of the examples."
        )
    stocks = list(_stock_tables(model))
    first = stocks[0] if stocks else CUSTOMERS
    if not stocks and not model.blocks_of("sink"):  # a closed network
        first = EVENTS
    controls = (
        Setting("table", "choice", "Table", "What a row stands for.", first,
                choices=(CUSTOMERS, EVENTS, *stocks)),
        Setting("rows", "count", "Most rows", "The table ends here, or with the run.", 30, 1, 200),
        Setting("long_stay", "number", "Long stay", "F counts those who stay this long or more.",
                4, 0, when=("table", (EVENTS,))),
        Setting("numbers", "choice", "Numbers", "Type a book's digits or times to get its table.",
                OWN, choices=(OWN, DIGITS, TIMES)),
        *_number_controls(fields),
        Setting("seed", "count", "Seed", "Another seed deals other digits to the empty boxes.",
                1, 0, when=("numbers", (DIGITS,))),
    )  # fmt: skip
    presets: dict[str, dict[str, Any]] = {}
    book = {f"digits:{name}": text for name, text in BOOK_DIGITS.get(model.title, {}).items()}
    if book and book.keys() <= {control.name for control in controls}:
        presets["The book's random digits"] = {"numbers": DIGITS, **book}
        presets["The book's event list"] = {"numbers": DIGITS, "table": EVENTS, "rows": 60, **book}
    if any(field.takes_digits for field in fields):
        presets["A new exercise in random digits"] = {"numbers": DIGITS, "rows": 10}
    return controls, presets


LAB = Lab(
    "hand",
    "Hand simulation",
    "Hand tables",
    "The table that one would fill in by hand, a row at a time, with the model at that moment.",
    HandSimulation,
    fit=_fit,
)
