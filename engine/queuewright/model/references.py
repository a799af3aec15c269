"""Where a model's values name blocks and types, or hold expressions."""

from collections.abc import Callable
from dataclasses import dataclass

from queuewright.blocks.registry import declaration_of
from queuewright.model.board import EXPRESSIONS
from queuewright.model.debugging import LISTS
from queuewright.model.model import DEBUG, Model, Table
from queuewright.model.timetables import NUMBERS, rows_of
from queuewright.runtime.declaration import Key, Kind

_PLAIN_TEXT = (Kind.CHOICE, Kind.FLAG, Kind.TEXT)
_SECTIONS_OF_EXPRESSIONS = ("variables", "outputs", "run")


@dataclass(frozen=True)
class Rewriter:
    """Passes each block name, type name and expression through a function of its own."""

    block: Callable[[str], str] = str
    type: Callable[[str], str] = str
    expression: Callable[[str], str] = str
    timetable: Callable[[str], str] = str  # gets each expression that may give a timetable's name

    def model(self, model: Model) -> Model:
        blocks = {name: self.table(table) for name, table in model.blocks.items()}
        model = model.with_value(("blocks",), blocks or None)
        weeks = {name: self.week(table) for name, table in model.timetables.items()}
        model = model.with_value(("timetables",), weeks or None)
        settings = {name: self.setting(value) for name, value in model.parameters.items()}
        model = model.with_value(("parameters",), settings or None)
        for section in _SECTIONS_OF_EXPRESSIONS:
            table = {name: self.texts(value) for name, value in model.section(section).items()}
            model = model.with_value((section,), table or None)
        experiments = {
            name: self._experiment(table) for name, table in model.section("experiments").items()
        }
        board = {name: self._board_item(table) for name, table in model.section("board").items()}
        model = model.with_value(("board",), board or None)
        return self.debug(model.with_value(("experiments",), experiments or None))

    def week(self, table: object) -> object:
        """The expressions in the rows of a timetable."""
        if not isinstance(table, dict) or not rows_of(table):
            return table
        rows = [
            row | {key: self.texts(row[key]) for key in NUMBERS if key in row}
            if isinstance(row, dict)
            else row
            for row in rows_of(table)
        ]
        return table if rows == table["rows"] else table | {"rows": rows}

    def setting(self, value: object) -> object:
        """The value of a parameter."""
        if isinstance(value, list):
            return [self.setting(item) for item in value]
        return self.expression(self.timetable(value)) if isinstance(value, str) else value

    def debug(self, model: Model) -> Model:
        """Only the breakpoints and watches."""
        for key, entries in model.section(DEBUG).items():
            if key in LISTS and isinstance(entries, list):
                model = model.with_value((DEBUG, key), list(map(self._debug_entry, entries)))
        return model

    def _debug_entry(self, entry: object) -> object:
        if not isinstance(entry, dict):
            return self.texts(entry)
        new = entry | {
            key: self.texts(entry[key]) for key in ("condition", "change") if key in entry
        }
        if isinstance(entry.get("block"), str):
            new["block"] = self.block(entry["block"])
        return new

    def _board_item(self, table: object) -> object:
        if not isinstance(table, dict):
            return table
        new = table | {key: self.texts(table[key]) for key in EXPRESSIONS if key in table}
        if isinstance(table.get("where"), str):
            new["where"] = self.block(table["where"])
        return new

    def _experiment(self, table: object) -> object:
        """Experiments name statistics and parameters only under these keys."""
        if not isinstance(table, dict):
            return table
        new = dict(table)
        for key in table.keys() & {"statistic", "statistics", "constraints"}:
            new[key] = self.texts(table[key])
        if "ranges" in table:
            new["ranges"] = self._by_parameter(table["ranges"])
        if isinstance(table.get("scenarios"), dict):
            new["scenarios"] = {
                name: self._by_parameter(one) for name, one in table["scenarios"].items()
            }
        return new

    def _by_parameter(self, table: object) -> object:
        if not isinstance(table, dict):
            return table
        return {self.expression(name): self.setting(value) for name, value in table.items()}

    def table(self, table: Table) -> Table:
        declaration = declaration_of(table)
        new = self._keys(declaration.keys if declaration else (), table)
        return table if new == table else new

    def texts(self, value: object) -> object:
        if isinstance(value, list):
            return [self.texts(item) for item in value]
        if isinstance(value, dict):
            return {name: self.texts(item) for name, item in value.items()}
        return self.expression(value) if isinstance(value, str) else value

    def _keys(self, declared: tuple[Key, ...], table: Table) -> Table:
        keys = {key.name: key for key in declared}
        return {
            n: self._value(keys[n], value) if n in keys else value for n, value in table.items()
        }

    def _value(self, key: Key, value: object) -> object:
        if key.kind in _PLAIN_TEXT or (key.kind is Kind.SERVERS and isinstance(value, list)):
            return value
        if key.kind is Kind.STEPS and isinstance(value, str):
            return self.setting(value)
        if isinstance(value, list):
            return [self._value(key, item) for item in value]
        if isinstance(value, dict) and key.kind is Kind.AMOUNTS:
            return {self.block(name): self.texts(amount) for name, amount in value.items()}
        if isinstance(value, dict) and key.kind is Kind.SHARES:
            return {self.type(name): self.texts(share) for name, share in value.items()}
        if isinstance(value, dict):
            return self._keys(key.parts, value)
        if not isinstance(value, str):
            return value
        if key.kind in (Kind.EXIT, Kind.EXITS, Kind.MEMBERS):
            name, dot, port = value.partition(".")
            return self.block(name) + dot + port
        return self.type(value) if key.kind is Kind.ENTITY_TYPE else self.expression(value)
