"""Reading the `[timetables]` section: named weeks of shifts or rates."""

from collections.abc import Callable, Mapping
from typing import Any, NoReturn, TypeVar

from queuewright.errors import ModelError, Problem, RunError, suggest
from queuewright.expressions.builder import NO_ENTITY
from queuewright.expressions.place import Place
from queuewright.expressions.scope import Scope
from queuewright.kernel import week_text
from queuewright.kernel.calendar import DAY
from queuewright.kernel.week import Shift, WeeklyPlan, plan_of
from queuewright.model.values import as_list

KEYS = ("rows", "closed")
ROW_KEYS = ("days", "from", "to", "value", "breaks", "pay")
NUMBERS = ("value", "pay")  # the keys of a row that hold expressions
MOST_ROWS = 2016  # one for every five minutes of the week
MOST_CLOSED = 5000
T = TypeVar("T")
_EXAMPLE = '{ days = "Mon-Fri", from = "09:00", to = "17:00", value = 2 }'


def rows_of(table: object) -> list[Any]:
    """A copy of the list of rows, whatever mistakes the timetable holds."""
    rows = table.get("rows") if isinstance(table, Mapping) else None
    return list(rows) if isinstance(rows, list) else []


class TimetableReader:
    """Reads one timetable with a scope's parameters and calendar. Mistakes raise ModelError."""

    def __init__(self, scope: Scope, name: str, table: object) -> None:
        self._scope, self._name, self._table = scope, name, table

    def plan(self) -> WeeklyPlan:
        table = self._table
        if not isinstance(table, Mapping):
            self._refuse("", f"must be a table, written [timetables.{self._name}].")
        self._check_keys("", table, KEYS)
        rows = table.get("rows", [])
        if not isinstance(rows, list):
            self._refuse(".rows", f"must be a list of rows, such as [{_EXAMPLE}].")
        if len(rows) > MOST_ROWS:
            self._refuse(".rows", f"a timetable can have at most {MOST_ROWS:,} rows.")
        shifts, closed, problems = [], set[int](), list[Problem]()
        for index in range(len(rows)):
            try:
                shifts.append(self.shift(index))
            except ModelError as error:
                problems += error.problems
        try:
            closed = self._closed(as_list(table.get("closed")))
        except ModelError as error:
            problems += error.problems
        if problems:
            raise ModelError(problems)
        texts = [row[key] for row in rows for key in NUMBERS if isinstance(row.get(key), str)]
        return plan_of(self._name, shifts, closed, dict.fromkeys(texts))

    def shift(self, index: int) -> Shift:
        assert isinstance(self._table, Mapping)
        row, at = self._table["rows"][index], f".rows[{index + 1}]"
        if not isinstance(row, Mapping):
            self._refuse(at, f"must be a table, such as {_EXAMPLE}.")
        self._check_keys(at, row, ROW_KEYS)
        days = self._read(f"{at}.days", week_text.read_days, row.get("days"))
        start = self._read(f"{at}.from", week_text.read_time, row.get("from", "00:00"))
        if start == DAY:
            self._refuse(f"{at}.from", "nothing can start at 24:00. Write 00:00 on the next day.")
        last = self._read(f"{at}.to", week_text.read_time, row.get("to", "24:00"))
        end = week_text.end_after(start, last)
        breaks = self._read(f"{at}.breaks", week_text.read_breaks, row.get("breaks"), start, end)
        if "value" not in row:
            self._refuse(f"{at}.value", "this is missing. Give a head count, or a rate.")
        value, pay = (self._number(f"{at}.{key}", row.get(key, 1)) for key in NUMBERS)
        return Shift(days, start, end, breaks, value, pay)

    def _closed(self, dates: list[object]) -> set[int]:
        if len(dates) > MOST_CLOSED:
            self._refuse(".closed", f"a timetable can have at most {MOST_CLOSED:,} closed dates.")
        days = [self._read(".closed", week_text.read_date, one) for one in dates]
        monday = self._scope.calendar.monday
        if monday is None and days:
            message = f"the run has no dates, so {days[0]} never comes. Give the run a start."
            self._refuse(".closed", message)
        return {(day - monday).days for day in days} if monday else set()

    def _number(self, key: str, source: object) -> float:
        if type(source) is bool or not isinstance(source, int | float | str):
            self._refuse(key, "must be a number, or an expression in quotes.")
        formula = self._scope.formula(source, self._place(key), False)
        if not formula.is_constant:
            self._refuse(key, "must be known before the run: use numbers and parameters only.")
        try:
            number = formula.number(NO_ENTITY)
        except RunError as error:
            raise ModelError([error.problem]) from None
        if not 0 <= number < 1e100:
            fault = "cannot be negative" if number < 0 else "is too large"
            self._refuse(key, f"is {number:g}, and {fault}.")
        return number

    def _check_keys(self, at: str, table: Mapping[str, object], known: tuple[str, ...]) -> None:
        for key in table:
            if key not in known:
                hint = suggest(key, known) or f" It has {', '.join(known)}."
                self._refuse(f"{at}.{key}", f"there is no such key.{hint}")

    def _read(self, key: str, read: Callable[..., T], *values: object) -> T:
        try:
            return read(*values)
        except ValueError as error:
            self._refuse(key, str(error))

    def _place(self, key: str) -> Place:
        return Place("", self._name + key, "timetables")

    def _refuse(self, key: str, message: str) -> NoReturn:
        raise ModelError([self._place(key).problem(message)]) from None
