# mypyc: compile
"""Statements, which change a variable, a level or an entity."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.errors import ExpressionError
from queuewright.expressions.nodes import Node
from queuewright.expressions.place import Place
from queuewright.expressions.state import Attribute, Setting, Variable
from queuewright.expressions.values import (
    as_draft,
    as_number,
    as_position,
    as_whole,
    calculate,
    describe,
)
from queuewright.kernel.collectors import Level
from queuewright.kernel.curves import Curve
from queuewright.kernel.drafts import count_of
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

    def changed(
        self, old: object, path: list[Node], depth: i64, others: i64, entity: Entity
    ) -> object:
        """What `old` becomes, when the item to set is at the positions in path[depth:].

        The lists that `old` is in hold so many `others`.
        """
        if depth == len(path):
            if self.operator == REPLACE:
                return self.source.replacing(old, others, depth, entity)
            return calculate(self.operator, as_number(old), self.source.number(entity))
        draft = as_draft(old)
        position = as_position(path[depth].number(entity), draft.size())
        item = draft.item(position)
        before = count_of(item)
        item = self.changed(item, path, depth + 1, others + draft.count - before, entity)
        draft.put(position, item, count_of(item) - before)
        return draft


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
class SetSetting(Statement):
    def __init__(self, place: Place, operator: i64, source: Node, setting: Setting) -> None:
        super().__init__(place, operator, source)
        self.setting = setting

    def target(self) -> object:
        return self.setting.level

    def apply(self, entity: Entity) -> None:
        result = self.source.number(entity)
        if self.operator != REPLACE:
            result = calculate(self.operator, self.setting.level.value, result)
        self.setting.set(as_whole(result))


@final
class SetVariable(Statement):
    def __init__(
        self, place: Place, operator: i64, source: Node, variable: Variable, path: list[Node]
    ) -> None:
        super().__init__(place, operator, source)
        self.variable = variable
        self.path = path

    def target(self) -> object:
        return self.variable

    def apply(self, entity: Entity) -> None:
        self.variable.set(self.changed(self.variable.content, self.path, 0, 0, entity))


@final
class SetAttribute(Statement):
    def __init__(
        self, place: Place, operator: i64, source: Node, attribute: Attribute, path: list[Node]
    ) -> None:
        super().__init__(place, operator, source)
        self.attribute = attribute
        self.path = path

    def apply(self, entity: Entity) -> None:
        if self.operator != REPLACE or len(self.path) > 0:
            result = self.changed(self.attribute.peek(entity), self.path, 0, 0, entity)
        elif (old := entity.held(self.attribute.slot)) is None:
            result = self.source.value(entity)
        else:
            result = self.source.replacing(old, 0, 0, entity)
        entity.put(self.attribute.slot, result)


def as_type(value: object) -> str:
    if isinstance(value, str):
        return value
    raise ExpressionError(f'entity.type must be a text, like "urgent", not {describe(value)}.')


@final
class SetType(Statement):
    def apply(self, entity: Entity) -> None:
        entity.type = as_type(self.source.value(entity))
