"""Builds statements."""

from queuewright.errors import ExpressionError, suggest
from queuewright.expressions import state, statements
from queuewright.expressions.builder import NO_ENTITY, NodeBuilder, is_constant
from queuewright.expressions.nodes import Node
from queuewright.expressions.parser import parse_statement
from queuewright.expressions.statements import REPLACE, Statement
from queuewright.expressions.values import OPERATORS
from queuewright.kernel.curves import Curve


def build_statement(builder: NodeBuilder, text: str) -> Statement:
    target, symbol, tree = parse_statement(text)
    operator = REPLACE if symbol == "=" else OPERATORS.index(symbol[0])
    positions = []
    while target.kind == "index":
        target, position = target.children
        positions.append(position)
    if target.kind != "name":
        raise ExpressionError(f"The left of {symbol} must be a variable or an entity's attribute.")
    name, place = str(target.value), builder.place
    replaces = operator == REPLACE and not positions

    def parts(is_numeric: bool) -> tuple[Node, list[Node]]:
        source = builder.numeric(tree) if is_numeric or operator != REPLACE else builder.build(tree)
        return source, [builder.numeric(position) for position in reversed(positions)]

    if name.startswith("entity."):
        part = builder.entity_part(name, is_read=not replaces)
        source, path = parts(is_numeric=False)
        if isinstance(part, state.Attribute):
            return statements.SetAttribute(place, operator, source, part, path)
        if not isinstance(part, state.Type):
            raise ExpressionError(f"{name} cannot be changed. Choose another name for it.")
        if not replaces:
            raise ExpressionError("entity.type is a text, so it can only be set with a plain =.")
        if is_constant(source):
            statements.as_type(source.value(NO_ENTITY))
        return statements.SetType(place, operator, source)

    if isinstance(curve := builder.scope.collectors.get(name), Curve):
        source, path = parts(is_numeric=True)
        if path:
            raise ExpressionError(f"{name} is a number, not a list.")
        return statements.SetCurve(place, operator, source, curve)

    variable = _variable(builder, name)
    source, path = parts(is_numeric=variable.level is not None)
    if variable.level is None:
        return statements.SetVariable(place, operator, source, variable, path)
    if path:
        raise ExpressionError(f"{name} is a number, not a list.")
    return statements.SetLevel(place, operator, source, variable.level)


def _variable(builder: NodeBuilder, name: str) -> state.Variable:
    scope = builder.scope
    if name in scope.variables:
        return scope.variables[name]
    if name in scope.parameters:
        raise ExpressionError(f"{name} is a parameter, which a run cannot change. Use a variable.")
    if isinstance(scope.collectors.get(f"{name}.value"), Curve):
        raise ExpressionError(f"{name} is a level. To set it, write {name}.value.")
    if "." in name or name == "now":
        raise ExpressionError(f"{name} cannot be set: only variables and attributes can.")
    hint = suggest(name, scope.variables) or f" Add it to the variables, or write entity.{name}."
    raise ExpressionError(f"There is no variable {name}.{hint}")
