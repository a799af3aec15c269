# mypyc: compile
"""Statements, which change a variable, a level or an entity."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import Node
from queuewright.expressions.place import Place
from queuewright.expressions.state import Attribute, Variable
from queuewright.expressions.values import (
    as_list,
    as_number,
    as_position,
    bounded,
    calculate,
    describe,
)
from queuewright.kernel.collectors import Level
from queuewright.kernel.curves import Curve
from queuewright.kernel.entity import Entity

REPLACE: Final = -1  # the operator of a plain =


@mypyc_attr(serializable=True)
class Statement:
    """Made by `Scope.statement`. One that fails raises RunError and sets nothing."""

    def __init__(self, place: Place, operator: i64, source: Node) -> None:
        self.place = place
        self.operator = operator
        self.source = source

    def run(self, entity: Entity) -> None:
        try:
            self.apply(entity)
        except ExpressionError as error:
            raise self.place.failure(error) from None

    def apply(self, entity: Entity) -> None:
        raise NotImplementedError

    def target(self) -> object:
        """The collector or variable that it sets, if any."""
        return None

    def changed(self, old: object, path: list[Node], depth: int, entity: Entity) -> object:
        """What `old` becomes, when the item to set is at the positions in path[depth:]."""
        if depth == len(path):
            if self.operator == REPLACE:
                return self.source.value(entity)
            return calculate(self.operator, as_number(old), self.source.number(entity))
        items = list(as_list(old))
        position = as_position(path[depth].number(entity), len(items))
        item = self.changed(items[position], path, depth + 1, entity)
        items[position] = item
        return bounded(tuple(items)) if isinstance(item, tuple) else tuple(items)


@final
class SetLevel(Statement):
    def __init__(self, place: Place, operator: i64, source: Node, level: Level) -> None:
        super().__init__(place, operator, source)
        self.level = level

    def target(self) -> object:
        return self.level

    def apply(self, entity: Entity) -> None:
        result = self.source.number(entity)
        if self.operator != REPLACE:
            result = calculate(self.operator, self.level.value, result)
        self.level.set(result)


@final
class SetCurve(Statement):
    def __init__(self, place: Place, operator: i64, source: Node, curve: Curve) -> None:
        super().__init__(place, operator, source)
        self.curve = curve

    def target(self) -> object:
        return self.curve

    def apply(self, entity: Entity) -> None:
        result = self.source.number(entity)
        if self.operator != REPLACE:
            result = calculate(self.operator, self.curve.present(), result)
        self.curve.set(result)


@final
class SetVariable(Statement):
    def __init__(
        self, place: Place, operator: i64, source: Node, variable: Variable, path: list[Node]
    ) -> None:
        super().__init__(place, operator, source)
        self.variable = variable
        self.path = path

    def target(self) -> object:
        return self.variable if self.variable.level is None else self.variable.level

    def apply(self, entity: Entity) -> None:
        self.variable.set(self.changed(self.variable.get(), self.path, 0, entity))


@final
class SetAttribute(Statement):
    def __init__(
        self, place: Place, operator: i64, source: Node, attribute: Attribute, path: list[Node]
    ) -> None:
        super().__init__(place, operator, source)
        self.attribute = attribute
        self.path = path

    def apply(self, entity: Entity) -> None:
        if self.operator == REPLACE and len(self.path) == 0:
            result = self.source.value(entity)
        else:
            result = self.changed(self.attribute.value(entity), self.path, 0, entity)
        entity.put(self.attribute.slot, result)


def as_type(value: object) -> str:
    if isinstance(value, str):
        return value
    raise ExpressionError(f'entity.type must be a text, like "urgent", not {describe(value)}.')


@final
class SetType(Statement):
    def apply(self, entity: Entity) -> None:
        entity.type = as_type(self.source.value(entity))
