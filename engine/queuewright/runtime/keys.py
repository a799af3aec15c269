"""The keys of one block, checked against its declaration and made ready to run."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NoReturn

from queuewright.errors import ModelError, Problem, RunError, suggest
from queuewright.expressions.formula import Formula
from queuewright.expressions.nodes import Node
from queuewright.expressions.place import Place
from queuewright.expressions.slips import clock_time_in, restarted_count
from queuewright.expressions.statements import Statement
from queuewright.expressions.tools import is_name
from queuewright.kernel.week import WeeklyPlan
from queuewright.runtime.block import Block
from queuewright.runtime.declaration import UNNAMED_TYPE, Declaration, Key, Kind
from queuewright.runtime.run import Run

_NO_LINK = "there is no link to a next block. Link it to one."


def is_infinite(value: object) -> bool:
    return value in (math.inf, "inf")


class Keys:
    """Every fault of a single key is appended to `problems`, so that all are shown at once."""

    def __init__(
        self,
        run: Run,
        place: Place,
        declared: tuple[Key, ...],
        table: Mapping[str, Any],
        problems: list[Problem],
        neighbours: Mapping[str, Declaration] | None = None,
        block_table: Mapping[str, Any] | None = None,
    ) -> None:
        self.run = run
        self.place = place
        self.table = table
        self._block_table = table if block_table is None else block_table
        self.problems = problems
        self.neighbours = neighbours or {}  # the declaration of each block, by name
        self.declared = {key.name: key for key in declared}
        self.values: dict[str, Any] = {}
        for name in table:
            if name not in self.declared:
                hint = suggest(name, self.declared) or f" It has {', '.join(self.declared)}."
                problems.append(self.place_of(name).problem(f"there is no such key.{hint}"))
        for key in declared:
            try:
                self._read(key)
            except ModelError as error:
                problems.extend(error.problems)
            except RunError as error:
                problems.append(error.problem)

    def has(self, name: str) -> bool:
        return name in self.values

    def formula(self, name: str) -> Formula:
        formula: Formula = self.values[name]
        return formula

    def optional(self, name: str) -> Formula | None:
        return self.formula(name) if name in self.values else None

    def number(self, name: str, otherwise: float = 0.0) -> float:
        """The value of a fixed key."""
        return self.formula(name).number(self.run.nobody) if name in self.values else otherwise

    def text(self, name: str) -> str:
        return str(self.values.get(name, ""))

    def entity_type(self, name: str) -> str:
        """The type of the entities that a block makes."""
        found = self.text(name) or UNNAMED_TYPE
        self._check_type_name(name, found)
        return found

    def _check_type_name(self, key: str, type: str) -> None:
        if not is_name(type.replace(" ", "_")):
            self.refuse(key, "must start with a letter, and have only letters, digits and spaces.")

    def flag(self, name: str) -> bool:
        return bool(self.values.get(name))

    def statements(self, name: str) -> list[Statement]:
        return list(self.values.get(name, ()))

    def exit(self, name: str) -> Block | None:
        block: Block | None = self.values.get(name)
        return block

    def part(self, name: str) -> "Keys":
        """The keys of a table; all at their defaults if it is missing."""
        return self.values.get(name) or self._inner(name, self.declared[name].parts, {})

    def parts(self, name: str) -> list["Keys"]:
        found = self.values.get(name, ())
        return [found] if isinstance(found, Keys) else list(found)

    def rows(self, name: str) -> list[list[float]]:
        return list(self.values.get(name, ()))

    def amounts(self, name: str) -> list[tuple[Block, Formula]]:
        return list(self.values.get(name, ()))

    def members(self, name: str) -> list[Block]:
        return list(self.values.get(name, ()))

    def place_of(self, name: str) -> Place:
        path = f"{self.place.key}.{name}" if self.place.key else name
        return Place(self.place.block, path, self.place.section, self.place.stream)

    def refuse(self, name: str, message: str) -> NoReturn:
        raise ModelError([self.place_of(name).problem(message)])

    def warn(self, name: str, message: str) -> None:
        self.problems.append(self.place_of(name).problem(message, is_error=False))

    def _read(self, key: Key) -> None:
        value = self.table.get(key.name, key.default)
        if key.is_limit and is_infinite(value):
            return
        if key.needs and not key.applies(self.declared, self.table):
            if key.name in self.table:
                self.warn(key.name, f"has no effect unless {self._in_words(*key.needs)}.")
        elif value is not None:
            if value != key.default and (reason := key.why_unused(self._block_table)):
                self.warn(key.name, reason)
            self.values[key.name] = _READERS.get(key.kind, Keys._formula)(self, key, value)
        elif key.required and key.kind in (Kind.EXIT, Kind.EXITS):
            self.refuse(key.name, _NO_LINK)
        elif key.required:
            self.refuse(key.name, f"this is missing. {key.help}")

    def _in_words(self, other: str, allowed: tuple[str, ...]) -> str:
        key = self.declared[other]
        labels = dict(zip(key.choices, key.labels, strict=False))
        wanted = " or ".join(f'"{labels.get(choice, choice)}"' for choice in allowed)
        return f"{other} is {wanted or 'set'}"

    def _inner(self, name: str, declared: tuple[Key, ...], table: Mapping[str, Any]) -> "Keys":
        place, whole = self.place_of(name), self._block_table
        return Keys(self.run, place, declared, table, self.problems, self.neighbours, whole)

    def _formula(self, key: Key, value: object, stream_key: str = "") -> Formula:
        allowed = (int, float, str, list) if key.kind is Kind.TIMES else (int, float, str)
        if not isinstance(value, allowed) or (
            type(value) is bool and key.kind is not Kind.CONDITION
        ):
            self.refuse(key.name, f"must be a {key.kind.value}, or an expression in quotes.")
        has_entity = key.has_entity and not key.fixed
        place = self.place_of(key.name)
        place = replace(place, stream_key=stream_key) if stream_key else place
        formula = self.run.scope.formula(value, place, has_entity, key.fixed)
        if key.fixed and not formula.is_constant:
            self.refuse(key.name, "must be known before the run: use numbers and parameters only.")
        is_length = key.kind is Kind.DURATION or key.is_span
        if is_length and not formula.reads_state and (written := clock_time_in(value)):
            self.refuse(
                key.name,
                f"{written} is a time of day, and this is a length of time. Write it with units, "
                "as in 1 h 30 min.",
            )
        if formula.is_constant and key.kind is not Kind.TIMES:
            self._check_constant(key, formula)
        if key.kind is Kind.DURATION and (block := self.run.by_name.get(self.place.block)):
            block.durations.append(formula)
        if formula.reads_state:
            self._check_counts(key.name, formula.root, key.kind is Kind.CONDITION)
        return formula

    def _check_counts(self, name: str, root: Node, is_condition: bool) -> None:
        if self.run.warmup > 0 and (count := restarted_count(root, is_condition)):
            self.warn(
                name,
                f"it tests {count}, which goes back to 0 when the warm-up ends. Test a level, such "
                "as contents or queue, or count in a variable.",
            )

    def _check_constant(self, key: Key, formula: Formula) -> None:
        if key.kind is Kind.CONDITION:
            formula.truth(self.run.nobody)
        elif key.kind is Kind.COUNT:
            formula.whole(self.run.nobody)
        elif (number := formula.number(self.run.nobody)) < 0 and key.kind is not Kind.NUMBER:
            self.refuse(key.name, f"is {number:g}, and a {key.kind.value} cannot be negative.")

    def _statements(self, key: Key, value: object) -> list[Statement]:
        texts = [value] if isinstance(value, str) else value
        if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
            self.refuse(key.name, 'must be a list of statements, such as ["entity.size = 3"].')
        statements = []
        for number, text in enumerate(texts, 1):
            place = self.place_of(f"{key.name}[{number}]")
            try:
                statements.append(self.run.scope.statement(text, place, key.has_entity))
                self._check_counts(f"{key.name}[{number}]", statements[-1].source, False)
            except ModelError as error:
                self.problems.extend(error.problems)
        self.run.by_name[self.place.block].statements += statements
        return statements

    def _choice(self, key: Key, value: object) -> object:
        if value not in key.choices:
            hint = suggest(str(value), key.choices)
            self.refuse(key.name, f'"{value}" is not one of {", ".join(key.choices)}.{hint}')
        return value

    def _date_time(self, key: Key, value: object) -> object:
        example = "as in 2027-03-01T06:00:00"
        if not isinstance(value, date):
            quotes = " without quotes," * isinstance(value, str)
            self.refuse(key.name, f"must be a date, or a date and time,{quotes} {example}.")
        if isinstance(value, datetime) and value.tzinfo is not None:
            self.refuse(key.name, f"must be a local time, with no time zone, {example}.")
        if isinstance(value, datetime) and value.microsecond:
            self.refuse(key.name, f"must be a whole second, {example}.")
        return value

    def _flag(self, key: Key, value: object) -> object:
        if not isinstance(value, bool):
            self.refuse(key.name, "must be true or false, without quotes.")
        return value

    def _text(self, key: Key, value: object) -> object:
        if not isinstance(value, str):
            self.refuse(key.name, "must be text in quotes.")
        return value

    def _exit(self, key: Key, value: object) -> Block:
        if not isinstance(value, str):
            self.refuse(key.name, "must be the name of one block. To choose, use a branch.")
        name, dot, port = value.partition(".")
        block, found = self._block(key, name), self.neighbours.get(name)
        if dot and found:
            if port not in found.ports:
                self.refuse(key.name, f"{name} has no entry {port}.{suggest(port, found.ports)}")
            block = block.port(port)
        elif found and not found.has_entry:
            self.refuse(key.name, f"{name} takes no entities, so no link can lead to it.")
        origin = self.run.by_name[self.place.block]
        block.feeders.append(origin)
        if key.carries == "entities":
            origin.exits.append(block)
        if key.name == "to":
            origin.to = block
        return block

    def _block(self, key: Key, name: str) -> Block:
        if name not in self.run.by_name:
            hint = suggest(name, self.run.by_name)
            self.refuse(key.name, f"there is no block named {name}.{hint}")
        found = self.neighbours.get(name)
        if key.accepts and (found is None or found.type not in key.accepts):
            actual = f"is of type {found.type}" if found else "has no known type"
            self.refuse(
                key.name, f"{name} {actual}, and must be of type {' or '.join(key.accepts)}."
            )
        return self.run.by_name[name]

    def _members(self, key: Key, value: object) -> list[Block]:
        if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
            self.refuse(key.name, "must be a list of block names.")
        return [self._block(key, name) for name in value]

    def _amounts(self, key: Key, value: object) -> list[tuple[Block, Formula]]:
        if not isinstance(value, dict) or not value:
            self.refuse(key.name, "must name at least one resource, as in { Nurses = 1 }.")
        blocks = [self._block(key, name) for name in value]
        inner = self._inner(key.name, (), {})
        amounts = []
        for number, block in enumerate(blocks, 1):
            count = Key(block.name, Kind.COUNT, "", "", has_entity=key.has_entity)
            stream_key = f"{key.name}[{number}]"  # so that renaming the block changes no draw
            amounts.append((block, inner._formula(count, value[block.name], stream_key)))
        return amounts

    def _shares(self, key: Key, value: object) -> dict[str, Formula]:
        if not isinstance(value, dict) or not value:
            self.refuse(key.name, "must give types their shares, as in { Gear = 3, Shaft = 1 }.")
        inner, shares = self._inner(key.name, (), {}), {}
        for number, (type, source) in enumerate(value.items(), 1):
            inner._check_type_name(type, type)
            share = Key(type, Kind.NUMBER, "", "", has_entity=False)
            shares[type] = inner._formula(share, source, f"{key.name}[{number}]")
        return shares

    def _rows(self, key: Key, value: object) -> list[list[float]]:
        shape = f"[{', '.join(part.name for part in key.parts)}]"
        if not isinstance(value, list) or not all(
            isinstance(row, list) and len(row) == len(key.parts) for row in value
        ):
            self.refuse(key.name, f"must be a list of rows, as in [{shape}, {shape}].")
        rows = []
        for number, row in enumerate(value, 1):
            parts = [replace(part, name=f"{key.name}[{number}]", fixed=True) for part in key.parts]
            rows.append([cell.number(self.run.nobody) for cell in map(self._formula, parts, row)])
        return rows

    def _plan(self, key: Key, source: str) -> WeeklyPlan:
        """The timetable that a key names, itself or through parameters."""
        scope, place, name = self.run.scope, self.place_of(key.name), source
        if source not in scope.timetables:
            words = source.split()
            if all(map(is_name, words)) and "if" not in words and source not in scope.parameters:
                hint = suggest(source, [*scope.timetables, *scope.parameters])
                self.refuse(key.name, f"there is no timetable named {source}.{hint}")
            formula = scope.formula(source, place, False, True)
            given = formula.value(self.run.nobody) if formula.is_constant else None
            if not isinstance(given, str):
                self.refuse(key.name, f"must name a timetable, and {source} does not.")
            if (name := given) not in scope.timetables:
                hint = suggest(name, scope.timetables)
                self.refuse(key.name, f"{source} is {name}, and no timetable has that name.{hint}")
        plan = scope.timetables[name]
        if not isinstance(plan, WeeklyPlan):
            raise ModelError(plan)
        for text in plan.expressions:  # so that a parameter's change in mid-run reaches this key
            scope.formula(text, place, False, True)
        if key.parts[1].kind is Kind.COUNT:
            self._check_head_counts(key, plan)
        return plan

    def _check_head_counts(self, key: Key, plan: WeeklyPlan) -> None:
        for number, shift in enumerate(plan.shifts, 1):
            if not shift.value.is_integer():
                place = Place("", f"{plan.name}.rows[{number}].value", "timetables")
                message = f"is {shift.value:.10g}, and a head count must be a whole number."
                raise ModelError([replace(place.problem(message), others=(self.place.block,))])
        if not any(step[1] for step in plan.ordinary):
            self.refuse(key.name, f"nobody is ever on shift in {plan.name}. Add a shift to it.")

    def _steps(self, key: Key, value: object) -> list[list[float]] | WeeklyPlan:
        if isinstance(value, str):
            return self._plan(key, value)
        rows = self._rows(key, value)
        if not rows:
            self.refuse(key.name, "has no rows. Add one, or leave the key out.")
        for number, (start, amount) in enumerate(rows):
            if number and start <= rows[number - 1][0]:
                self.refuse(
                    key.name, f"{start:g} follows {rows[number - 1][0]:g}. The times must rise."
                )
            if amount < 0:
                self.refuse(key.name, f"is {amount:g} from time {start:g}, and cannot be negative.")
        return rows

    def _servers(self, key: Key, value: object) -> Formula | list[str]:
        if not isinstance(value, list):
            return self._formula(replace(key, kind=Kind.COUNT), value)
        for name in value:
            if not isinstance(name, str) or not is_name(name.replace(" ", "_")):
                self.refuse(
                    key.name,
                    f'"{name}" cannot be a name. Start with a letter, and use only letters, '
                    "digits and spaces.",
                )
        if len({name.replace(" ", "_") for name in value}) < len(value):
            self.refuse(key.name, "two servers have the same name.")
        return value

    def _durations(self, key: Key, value: object) -> Formula | list[Formula]:
        single = replace(key, kind=Kind.DURATION)
        if not isinstance(value, list):
            return self._formula(single, value)
        return [
            self._formula(replace(single, name=f"{key.name}[{number}]"), item)
            for number, item in enumerate(value, 1)
        ]

    def _exits(self, key: Key, value: object) -> list["Keys"]:
        entries = value if isinstance(value, list) else [value]
        if not entries:
            self.refuse(key.name, _NO_LINK)
        tables = [entry if isinstance(entry, dict) else {"block": entry} for entry in entries]
        return [self._inner(f"{key.name}[{n}]", key.parts, t) for n, t in enumerate(tables, 1)]

    def _table(self, key: Key, value: object) -> "Keys | list[Keys]":
        if key.may_repeat and isinstance(value, list):
            return self._tables(key, value)
        if not isinstance(value, dict):
            self.refuse(key.name, f"must be a table, such as {{ {key.parts[0].name} = 1 }}.")
        return self._inner(key.name, key.parts, value)

    def _tables(self, key: Key, value: object) -> list["Keys"]:
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            example = f"[{{ {key.parts[0].name} = 1 }}]"
            self.refuse(key.name, f"must be a list of tables, such as {example}.")
        return [self._inner(f"{key.name}[{n}]", key.parts, t) for n, t in enumerate(value, 1)]


_READERS: dict[Kind, Callable[[Keys, Key, object], object]] = {
    Kind.STATEMENTS: Keys._statements,
    Kind.CHOICE: Keys._choice,
    Kind.DATE_TIME: Keys._date_time,
    Kind.FLAG: Keys._flag,
    Kind.TEXT: Keys._text,
    Kind.EXIT: Keys._exit,
    Kind.EXITS: Keys._exits,
    Kind.TABLE: Keys._table,
    Kind.TABLES: Keys._tables,
    Kind.ROWS: Keys._rows,
    Kind.STEPS: Keys._steps,
    Kind.SERVERS: Keys._servers,
    Kind.DURATIONS: Keys._durations,
    Kind.AMOUNTS: Keys._amounts,
    Kind.SHARES: Keys._shares,
    Kind.MEMBERS: Keys._members,
    Kind.ENTITY_TYPE: Keys._text,
}
