"""A whole model in another unit of time."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from queuewright.blocks.registry import declaration_of
from queuewright.errors import Problem, QueuewrightError
from queuewright.expressions.place import Place
from queuewright.expressions.tokens import tokenize
from queuewright.formatting import listed
from queuewright.model.board import Item
from queuewright.model.conversion.numbers import UnitChange
from queuewright.model.conversion.powers import PRIORITY, Powers
from queuewright.model.conversion.trial import differences
from queuewright.model.conversion.values import Role, Values
from queuewright.model.fit_records import FITS, fit_records, holds, value_at
from queuewright.model.model import DEBUG, NOT_KEYS, RUN_KEYS, Model, Table, spelled
from queuewright.model.timetables import rows_of
from queuewright.model.values import as_list, text_of
from queuewright.runtime.declaration import Key, Kind

_TIMES = (Kind.DURATION, Kind.DURATIONS, Kind.TIME, Kind.TIMES)
_NUMBERS = (Kind.NUMBER, Kind.COUNT, Kind.SERVERS, Kind.AMOUNTS)
_SCALE = ("low", "high", "step")  # of a slider
_MOST_ROUNDS = 8


class Conversion(NamedTuple):
    model: Model
    notes: list[Problem]  # what the user should look at


def converted(model: Model, unit: str) -> Conversion:
    """The same system, with its times in `unit`.

    A number that would come out long is given its old unit instead, as in "5 min". Breakpoints and
    watches always are, so that they hold after an undo too.
    """
    if unit == model.time_unit:
        return Conversion(model, [])
    change = UnitChange(model.time_unit, unit)
    powers = Powers(model, change)
    converter = _Converter(model, Values(change, powers))
    for _ in range(_MOST_ROUNDS):
        converter.convert()
        if not powers.judge():
            break
    converter.keep_varied_parameters()
    powers.is_settled = True
    new = converter.convert()
    notes = [
        *_guesses(model, powers),
        *converter.values.notes,
        *_mentions(model),
        *differences(model, new, change, powers),
    ]
    return Conversion(new, list(dict.fromkeys(notes)))


class _Converter:
    def __init__(self, model: Model, values: Values) -> None:
        self.model, self.values = model, values
        self.powers, self.change = values.powers, values.change

    def convert(self) -> Model:
        model, data = self.model, dict(self.model.data)
        data["time_unit"] = self.change.new
        for section, entry in (
            ("parameters", self._definition),
            ("variables", self._definition),
            ("blocks", self._block),
            ("timetables", self._timetable),
            ("outputs", self._definition),
            ("experiments", self._experiment),
            ("board", self._board_item),
            (DEBUG, self._debug),
        ):
            if table := model.section(section):
                data[section] = {
                    name: entry(Place("", name, section), value) for name, value in table.items()
                }
        if run := model.section("run"):
            data["run"] = self._keys(RUN_KEYS, run, Place("", "", "run"))
        return replace(model, data=data)

    def _definition(self, place: Place, value: object) -> object:
        if place.section != "outputs" and self.powers.is_disputed(place.key):
            old = self.change.old
            self.values.note(place, f"it keeps its numbers, so as a time it is still in {old}s.")
        return self.values.value(value, place.key, place)

    # Blocks

    def _block(self, place: Place, table: Table) -> Table:
        place, declaration = Place(place.key, ""), declaration_of(table)
        if declaration is None:
            self.values.note(place, "its type is not known, so it was left as it is.")
            return table
        new = dict(self._keys(declaration.keys, table, place))
        fits = {
            key: self._recipe(record, replace(place, key=key))
            | {"expression": text_of(value_at(new, key))}
            for key, record in fit_records(table).items()
            if holds(table, key, record) and value_at(new, key) != value_at(table, key)
        }
        return new | {FITS: {**table[FITS], **fits}} if fits else new

    def _keys(self, declared: tuple[Key, ...], table: Table, place: Place) -> Table:
        keys, new = {key.name: key for key in declared}, {}
        if "up" in keys and table.get("by") == "count":  # a number of services, and no time
            keys["up"] = replace(keys["up"], kind=Kind.NUMBER)
        for name, value in table.items():
            inner = replace(place, key=f"{place.key}.{name}".removeprefix("."))
            new[name] = self._value(keys[name], value, inner) if name in keys else value
            if name not in keys and name not in NOT_KEYS:
                self.values.note(inner, "there is no such key, so it was left as it is.")
        return new

    def _value(self, key: Key, value: Any, place: Place) -> object:
        if key.kind is Kind.STATEMENTS:
            return self.values.statement(value, place)
        if key.kind in (Kind.ROWS, Kind.STEPS):
            return [self._row(key, row, place) for row in value] if type(value) is list else value
        if key.kind in (Kind.AMOUNTS, Kind.SHARES) and isinstance(value, dict):
            return {name: self.values.value(count, 0, place) for name, count in value.items()}
        if key.parts and isinstance(value, list):
            return [self._value(key, item, place) for item in value]
        if key.parts:
            return self._keys(key.parts, value, place) if isinstance(value, dict) else value
        if key.kind is Kind.SERVERS and isinstance(value, list):
            return value
        if key.kind in (*_TIMES, *_NUMBERS, Kind.CONDITION):
            return self.values.value(value, self._role(key, place), place)
        return value

    def _row(self, key: Key, row: object, place: Place) -> object:
        if not isinstance(row, list) or len(row) != len(key.parts):
            return row
        return [self._value(part, cell, place) for part, cell in zip(key.parts, row, strict=True)]

    def _role(self, key: Key, place: Place) -> Role:
        if key.kind in _TIMES or key.per_time:
            return -1 if key.per_time else 1
        if key.kind is Kind.CONDITION:
            return None
        if key.name == "priority":
            return PRIORITY
        own = f"{spelled(place.block)}.{place.key}"  # as a record's value
        return own if self.powers.subject(own) == own else 0

    def _recipe(self, options: Table, place: Place) -> dict[str, Any]:
        """How a file of times is read, so that it gives them in the new unit."""
        new = dict(options)
        if "unit" in new:
            new["unit"] = self.change.new
        if isinstance(length := new.get("break_length"), int | float):
            new["break_length"] = float(length * self.change.factor(1))
        if not self.powers.is_settled:
            return new
        recipe = {
            name: tuple(value) if isinstance(value, list) else value
            for name, value in options.items()
            if name not in ("file", "expression", "unit")
        }
        with suppress(QueuewrightError, TypeError):
            files = self.model.files
            old, relabelled = (
                replace(files, time_unit=unit).read(str(options.get("file")), recipe).values
                for unit in (self.change.old, self.change.new)
            )
            return new | {"value_unit": self.change.old} if old == relabelled else new
        self.values.note(place, "its data file could not be read. Check the unit of its values.")
        return new

    # Timetables

    def _timetable(self, place: Place, table: Any) -> object:
        powers = {
            -key.parts[-1].per_time
            for block, key, value in self._followers()
            if place.key in self._choices(f"{spelled(block)}.{key.name}", value)
        }
        if len(powers) != 1:
            why = "it gives both head counts and rates" if powers else "no block follows it"
            old = self.change.old
            self.values.note(place, f"{why}, so it was left. Any rates in it are per {old}.")
        if not rows_of(table):
            return table
        roles = {"value": min(powers) if len(powers) == 1 else 0, "pay": 0}
        return table | {"rows": [self._entries(row, roles, place) for row in rows_of(table)]}

    def _followers(self) -> Iterator[tuple[str, Key, str]]:
        for name, table in self.model.blocks.items():
            declaration = declaration_of(table)
            for key in declaration.keys if declaration else ():
                if key.kind is Kind.STEPS and isinstance(table.get(key.name), str):
                    yield name, key, table[key.name]

    def _choices(self, setting: str, text: str) -> set[str]:
        """The timetables that a block's key may come to name, through parameters and scenarios."""
        cases = [self.model.parameters, *self._scenarios()]
        seen, ahead = set(), [setting, text]
        while ahead:
            if (words := ahead.pop()) not in seen:
                seen.add(words)
                ahead += [spelled(words), *(one.text.strip("\"'") for one in tokenize(words))]
                ahead += [text_of(case[words]) for case in cases if words in case]
        return {name for name in self.model.timetables if spelled(name) in seen}

    def _entries(self, table: object, roles: Mapping[str, Role], place: Place) -> Any:
        if not isinstance(table, dict):
            return table
        return {
            name: self.values.value(value, roles[name], place) if name in roles else value
            for name, value in table.items()
        }

    # Experiments, the board and the debugger

    def _experiments(self) -> Iterator[Table]:
        return (one for one in self.model.section("experiments").values() if isinstance(one, dict))

    def _scenarios(self) -> Iterator[Table]:
        for table in self._experiments():
            yield from (one for one in _table(table, "scenarios").values() if type(one) is dict)

    def keep_varied_parameters(self) -> None:
        """Those that a slider or an experiment steps through need plain numbers, step for step."""
        varied: list[tuple[str, list[Any]]] = []
        for table in self._experiments():
            ranges = _table(table, "ranges")
            varied += [(name, as_list(ends)) for name, ends in ranges.items()]
            if table.get("type") == "sensitivity" and not ranges:
                varied += [(name, []) for name in self.model.parameters]
        for table in self.model.section("board").values():
            if isinstance(table, dict) and table.get("type") == "slider":
                scale = [table[key] for key in _SCALE if key in table]
                varied.append((str(table.get("parameter")), scale))
        for name, ends in varied:
            value, power = self.model.parameters.get(name), self.powers.power(name)
            numbers = [one for one in (value, *ends) if isinstance(one, int | float)]
            is_counted = len(ends) < 3 and all(type(one) is int for one in (value, *ends))
            if power and (is_counted or any(self.change.neat(n, power) is None for n in numbers)):
                self.powers.keep(name)

    def _experiment(self, place: Place, table: Any) -> object:
        if not isinstance(table, dict):
            return table
        statistic = text_of(
            table.get("statistic") or next(iter(as_list(table.get("statistics"))), "")
        )
        power = self.powers.power(statistic) or 0
        roles = {"length": 1} | dict.fromkeys(("precision", "tolerance", "indifference"), power)
        new = self._entries(table, roles, place)
        own = {name: name for name in self.model.parameters}
        if ranges := _table(table, "ranges"):
            new["ranges"] = self._entries(ranges, own, place)
        if cases := _table(table, "scenarios"):
            new["scenarios"] = {name: self._entries(one, own, place) for name, one in cases.items()}
        if isinstance(table.get("constraints"), list):
            new["constraints"] = [self._constraint(text, place) for text in table["constraints"]]
        if observed := _table(table, "observed"):
            new["observed"] = self._observed(
                observed, power, replace(place, key=f"{place.key}.observed")
            )
        return new

    def _constraint(self, text: object, place: Place) -> object:
        found = re.fullmatch(r"(\s*([\w.]+)\s*[<>≤≥]=?\s*)(.+)", str(text))
        power = found and self.powers.power(found[2])
        return found[1] + self.values.value(found[3], power, place) if found and power else text

    def _observed(self, options: Table, power: int, place: Place) -> Table:
        if power == 1:
            return self._recipe(options, place)
        if power:
            self.values.note(place, f"its values are taken as they are, not per {self.change.old}.")
        return options

    def _board_item(self, place: Place, table: Any) -> object:
        if not isinstance(table, dict):
            return table
        item = Item(place.key, table)
        if item.type == "slider":
            return self._entries(table, dict.fromkeys(_SCALE, item.text("parameter")), place)
        roles: dict[str, Role] = dict.fromkeys(("value", "x", "y", "mark"))
        return self._entries(table, roles | {"exact": self.powers.power(item.text("y"))}, place)

    def _debug(self, place: Place, entries: object) -> object:
        if not self.powers.is_settled or not isinstance(entries, list):
            return entries
        quiet = Values(self.change, self.powers)
        roles = {"time": 1, "condition": None, "change": None}
        return [
            entry
            | {
                key: quiet.value(entry[key], roles[key], place, True)
                for key in roles
                if key in entry
            }
            if isinstance(entry, dict)
            else quiet.value(entry, None, place, True)
            for entry in entries
        ]


def _table(table: Table, key: str) -> Table:
    inner = table.get(key)
    return inner if isinstance(inner, dict) else {}


def _guesses(model: Model, powers: Powers) -> Iterator[Problem]:
    """Nothing declares what the user's own names stand for, so say what they were taken for."""
    for power, what in (1, "times"), (-1, "rates"):
        names = [*model.parameters, *model.variables, *model.outputs]
        if found := [name for name in names if powers.power(name) == power]:
            message = f"Converted as {what}, by how they are used: {listed(found, 12)}."
            yield Problem(message, section="", is_error=False)


def _mentions(model: Model) -> Iterator[Problem]:
    """Words of the user's that name the old unit."""
    word = re.compile(rf"\b{model.time_unit}s?\b", re.IGNORECASE)
    places = [
        f"the model's {key}"
        for key in ("title", "note")
        if word.search(text_of(model.data.get(key)))
    ]
    places += [
        f"the note of {name}"
        for name, one in model.blocks.items()
        if word.search(text_of(one.get("note")))
    ]
    for name, table in model.section("board").items():
        texts = (
            [Item(name, table).text(key) for key in ("text", "label", "title")]
            if isinstance(table, dict)
            else []
        )
        places += [f"the board's {name}"] * any(map(word.search, texts))
    if places:
        message = (
            f"Words are not converted, and {model.time_unit}s are named in {listed(places, 6)}."
        )
        yield Problem(message, section="", is_error=False)
