"""One value of a model's file in another unit of time: a number, a list or an expression."""

from typing import Any

from queuewright.errors import ExpressionError, Problem
from queuewright.expressions.parser import Tree, parse, parse_statement
from queuewright.expressions.place import Place
from queuewright.model.conversion.numbers import UnitChange
from queuewright.model.conversion.powers import Powers
from queuewright.model.conversion.rescaling import Rescaler
from queuewright.model.values import text_of

# A power of time; or the name whose power it has, and gives it; or None for whichever it has.
Role = int | str | None
_TESTS = ("compare", "and", "or", "not")


class Values:
    """Until `powers` is settled, converting a value serves only to tell it how names are used."""

    def __init__(self, change: UnitChange, powers: Powers) -> None:
        self.change, self.powers = change, powers
        self.notes: list[Problem] = []

    def note(self, place: Place, message: str) -> None:
        if self.powers.is_settled:
            self.notes.append(place.problem(message, is_error=False))

    def power_of(self, role: Role) -> int | None:
        return self.powers.power(role) if isinstance(role, str) else role

    def value(self, value: Any, role: Role, place: Place, with_units: bool = False) -> Any:
        """`with_units` makes it mean the same in either unit."""
        if isinstance(value, str):
            return self._expression(value, role, place, with_units)
        if isinstance(value, list):
            return [self.value(item, role, place, with_units) for item in value]
        power = self.power_of(role)
        if type(value) not in (int, float) or not power or not value:
            return value
        neat = None if with_units else self.change.neat(value, power)
        if neat is None:
            return self.change.with_unit(text_of(value), power)
        return float(neat) if isinstance(value, float) else neat

    def statement(self, text: Any, place: Place) -> Any:
        if isinstance(text, list):
            return [self.statement(item, place) for item in text]
        if not isinstance(text, str):
            return text
        try:
            target, operator, tree = parse_statement(text)
            positions = []
            while target.kind == "index":
                target, position = target.children
                positions.append(position)
            name = str(target.value)
            if positions or tree.kind == "list":
                self.powers.wanted(name, 0)  # its items may be of many kinds
            role = 0 if operator in ("*=", "/=") else name
            for part, its in [(tree, role), *((position, 0) for position in positions)]:
                new = self._part(text, part, its, place, False)
                text = text[: part.start] + new + text[part.end :]
        except ExpressionError:
            self._note_mistake(place)
        return text

    def _expression(self, text: str, role: Role, place: Place, with_units: bool) -> str:
        try:
            tree = parse(text)
            new = self._part(text, tree, role, place, with_units)
        except ExpressionError:
            self._note_mistake(place)
            return text
        return text[: tree.start] + new + text[tree.end :]

    def _note_mistake(self, place: Place) -> None:
        self.note(place, "it has a mistake, so it was left as it is.")

    def _part(self, text: str, tree: Tree, role: Role, place: Place, with_units: bool) -> str:
        rescaler = Rescaler(text, self.change, self.powers, with_units)
        natural = rescaler.natural(tree)
        if isinstance(role, str) and natural is not None and not self.powers.is_settled:
            self.powers.wanted(role, natural)
        power = natural if role is None else self.power_of(role)
        new = rescaler.at(tree, power)
        if rescaler.needs_units and not with_units:
            return self._part(text, tree, role, place, True)
        is_shown = role is None or (isinstance(role, str) and self.powers.is_reported(role))
        if rescaler.drops_time and not power and is_shown and tree.kind not in _TESTS:
            self.note(
                place,
                f"it gives the same number as before, so if that is a time, it is in "
                f"{self.change.old}s.",
            )
        return str(new)
