"""Turns trees into nodes, working out at once whatever is constant."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from queuewright.distributions.distribution import Distribution, distribution_of, truncated_to
from queuewright.distributions.family import Family
from queuewright.errors import ExpressionError, suggest
from queuewright.expressions import dependence, draws, lists, maths, nodes, state, statements
from queuewright.expressions.catalogue import Function, bind, look_up
from queuewright.expressions.nodes import Evaluation, Literal, Node, Number
from queuewright.expressions.parser import Tree, check_depth, parse_statement
from queuewright.expressions.place import Place, UndefinedError
from queuewright.expressions.values import (
    LARGEST,
    OPERATORS,
    as_list,
    as_number,
    as_value,
    as_whole,
)
from queuewright.kernel.clock_times import hour_of, time_of
from queuewright.kernel.curves import Curve
from queuewright.kernel.entity import Entity
from queuewright.kernel.streams import Stream
from queuewright.kernel.time_units import as_written, in_seconds

if TYPE_CHECKING:
    from queuewright.expressions.scope import Scope

CONSTANTS = {"pi": math.pi, "true": 1.0, "True": 1.0, "false": 0.0, "False": 0.0}
NO_ENTITY = Entity()  # for working out constants
MAX_SIZE = 100_000

# By the parameters of a location-scale family: how they act, and those of its standard member.
_SCALED: dict[tuple[str, ...], tuple[int, tuple[float, ...]]] = {
    ("mean",): (draws.BY_MEAN, (1.0,)),
    ("rate",): (draws.BY_RATE, (1.0,)),
    ("mean", "sd"): (draws.BY_MEAN_AND_SD, (0.0, 1.0)),
    ("low", "high"): (draws.BY_BOUNDS, (0.0, 1.0)),
}

_ONE_DRAW = (
    "autoregressive and correlated take one distribution or table with constant arguments, "
    "perhaps shifted, scaled or truncated, and no mixture."
)

_KEEP_UNITS = ("min", "max", "floor", "ceil", "round", "abs")
_PARTS_PER_ROUND = 20  # a loop's body costs one more round for each so many parts
_ITEMS_PER_PART = 100


def constant_node(value: object) -> Node:
    return Number(value) if isinstance(value, float) else Literal(value)


def is_constant(*parts: Node) -> bool:
    return all(isinstance(part, (Number, Literal)) for part in parts)


class NodeBuilder:
    """Builds the nodes of one expression or statement, and notes what they depend on."""

    def __init__(
        self,
        scope: "Scope",
        evaluation: Evaluation,
        streams: Callable[[Place, int], Stream],
        place: Place,
        has_entity: bool,
    ) -> None:
        self.scope = scope
        self.evaluation = evaluation
        self.streams = streams
        self.place = place
        self.has_entity = has_entity
        self.parameters: set[str] = set()
        self.score: dependence.NormalScore | None = None  # replaces the uniform in a dependent draw
        self.in_any_order: Tree | None = None  # the list of the latest call that ignores its order
        self.is_reached = True
        self.is_in_hours = False  # whether a clock time goes with model.hour, and so is in hours
        self.is_random = self.uses_trace = self.reads_state = False
        self.size = self.borrowed_depth = self.draws = self.statistics = 0

    def build(self, tree: Tree) -> Node:
        self.size += 1
        if self.size > MAX_SIZE:
            raise ExpressionError(f"The expression has more than {MAX_SIZE:,} parts.")
        if tree.kind == "constant":
            return constant_node(tree.value)
        node: Node = getattr(self, f"build_{tree.kind}")(tree)
        return node

    def numeric(self, tree: Tree) -> Node:
        """Build what has to be a number, and say so now if it plainly is not."""
        node = self.build(tree)
        if self.is_reached and isinstance(node, Literal):
            as_number(node.content)
        return node

    def fold(self, node: Node, parts: Sequence[Node]) -> Node:
        """The value of `node` if all its parts are constant, or else the node."""
        if not is_constant(*parts):
            return node
        try:
            return constant_node(node.value(NO_ENTITY))
        except ExpressionError as error:
            is_missing = isinstance(error, UndefinedError) and self.place.section == "outputs"
            if self.is_reached and not is_missing:
                raise
            return node

    @contextmanager
    def reached(self, is_reached: bool) -> Iterator[None]:
        """Where a constant rules a part out, as in `1 / n if n else 0`, only its spelling counts.

        Its draws keep their ordinals, so that a parameter never shifts another draw's stream.
        """
        before = self.is_reached
        self.is_reached = before and is_reached
        yield
        self.is_reached = before

    @contextmanager
    def among(self, operands: Sequence[Tree], is_in_hours: bool) -> Iterator[None]:
        """A clock time that is added to `model.hour`, or compared with it, is in hours."""
        before = self.is_in_hours
        self.is_in_hours = is_in_hours or any(map(reads_hour, operands))
        yield
        self.is_in_hours = before

    def build_clock_time(self, tree: Tree) -> Node:
        self.scope.has_units = True
        text = str(tree.value)
        if self.is_in_hours:
            return Number(hour_of(text))
        if self.place.section == "parameters":
            self.scope.clock_times.add(self.place.key)
        return Number(time_of(text, self.scope.calendar))

    def build_unit(self, tree: Tree) -> Node:
        self.scope.has_units = True
        if self.is_in_hours:
            raise ExpressionError(
                "model.hour is a plain number of hours. Write 7.5 or 07:30 beside it, with no unit."
            )
        factor = in_seconds(str(tree.value)) / as_written(self.scope.calendar.unit)
        amount = self.build(tree.children[0])
        if is_constant(amount) and self.is_reached:
            return constant_node(_scaled(amount.value(NO_ENTITY), factor))
        if factor.numerator == 1:  # a sixtieth is not exact, and 60 is
            return nodes.Arithmetic(OPERATORS.index("/"), amount, Number(float(1 / factor)))
        return nodes.Arithmetic(OPERATORS.index("*"), amount, Number(float(factor)))

    def build_arithmetic(self, tree: Tree) -> Node:
        is_sum = tree.labels[0] in "+-"
        with self.among(tree.children * is_sum, is_sum and self.is_in_hours):
            operands = [self.numeric(child) for child in tree.children]
        if _is_rate(tree) and isinstance(count := operands[0], Number):
            # In one step, so that 12 per hour is the very number that 12 / 60 is.
            if isinstance(span := operands[1], Number) and span.amount > 0:
                size = in_seconds(str(tree.children[1].value))
                size *= as_written(as_number(tree.children[1].children[0].value))
                return constant_node(
                    _scaled(count.amount, as_written(self.scope.calendar.unit) / size)
                )
        operators = [OPERATORS.index(label) for label in tree.labels]
        if len(operands) == 2:
            return self.fold(nodes.Arithmetic(operators[0], *operands), operands)
        return self.fold(nodes.Chain(operators, operands), operands)

    def build_compare(self, tree: Tree) -> Node:
        statistics = self.statistics
        orders = all(label[0] in "<>" for label in tree.labels)
        with self.among(tree.children, False):
            operands = list(map(self.numeric if orders else self.build, tree.children))
        numeric = orders or not any(isinstance(each, nodes.AnyNode) for each in operands)
        node: Node
        if numeric and len(operands) == 2 and tree.labels[0] in nodes.ORDERINGS:
            node = nodes.Relation(nodes.ORDERINGS.index(tree.labels[0]), *operands)
        else:
            node = nodes.Comparison(list(tree.labels), operands)
        if self.statistics > statistics:
            return nodes.FalseIfMissing(node, self.evaluation)
        return self.fold(node, operands)

    def build_not(self, tree: Tree) -> Node:
        operand = self.numeric(tree.children[0])
        is_zero = nodes.Relation(nodes.ORDERINGS.index("=="), operand, Number(0.0))
        return self.fold(is_zero, [operand])

    def build_and(self, tree: Tree) -> Node:
        operands: list[Node] = []
        stops_at, is_settled = tree.kind == "or", False
        for child in tree.children:
            with self.reached(not is_settled):
                operand = self.numeric(child)
            if not is_settled:
                operands.append(operand)
                is_settled = isinstance(operand, Number) and bool(operand.amount) == stops_at
        return self.fold(nodes.Logic(stops_at, operands), operands)

    build_or = build_and

    def build_if(self, tree: Tree) -> Node:
        test = self.numeric(tree.children[0])
        known = bool(test.amount) if isinstance(test, Number) else None
        with self.reached(known is not False):
            then = self.build(tree.children[1])
        with self.reached(known is not True):
            otherwise = self.build(tree.children[2])
        if known is None:
            return nodes.Conditional(test, then, otherwise)
        return then if known else otherwise

    def build_list(self, tree: Tree) -> Node:
        items = [self.build(child) for child in tree.children]
        return self.fold(nodes.ListOf(items), items)

    def build_index(self, tree: Tree) -> Node:
        return self.item(self.build(tree.children[0]), self.numeric(tree.children[1]))

    def item(self, items: Node, position: Node) -> Node:
        if isinstance(items, nodes.ListOf):
            return nodes.Choice(items.items, position)
        if self.is_reached and is_constant(items):
            as_list(items.value(NO_ENTITY))
        return self.fold(nodes.Indexing(items, position), [items, position])

    def build_name(self, tree: Tree) -> Node:
        name, scope = str(tree.value), self.scope
        if name in CONSTANTS:
            return Number(CONSTANTS[name])
        if name in scope.parameters:
            self.parameters.add(name)
            if self.is_in_hours and name in scope.clock_times:
                raise ExpressionError(
                    f"{name} is one moment of the run, and model.hour counts the hours of each "
                    f"day. Give {name} as a number of hours, such as 7.5, or compare it with now."
                )
            if tree is not self.in_any_order:
                scope.columns.add_parameter(self.place, name)
            return constant_node(as_value(scope.parameters[name]))
        self.reads_state |= self.is_reached
        if name == "now":
            return state.Now(scope.clock)
        if name in ("model.hour", "model.weekday"):
            kind = state.Hour if name == "model.hour" else state.Weekday
            scope.has_units = True
            return kind(state.WallClock(scope.clock))
        if name.startswith("entity."):
            return self.entity_part(name)
        if name in scope.variables and scope.variables[name].level is None:
            return state.VariableValue(scope.variables[name])
        if name in scope.outputs and name not in scope.variables:
            output = scope.outputs[name]
            self.statistics += 1
            self.size += output.size
            self.borrowed_depth = max(self.borrowed_depth, output.depth)
            check_depth(output.depth + 1)
            return output.root
        node = scope.statistic(name)
        self.statistics += isinstance(node, state.StatisticValue)
        return node

    def entity_part(self, name: str, is_read: bool = True) -> Node:
        part = name.removeprefix("entity.")
        if not self.has_entity:
            raise ExpressionError(f"There is no entity here, so {name} cannot be used.")
        if "." in part:
            raise ExpressionError(f"{name} has a dot too many: an attribute has a plain name.")
        if part == "id":
            return state.Id()
        if part == "type":
            return state.Type()
        if part == "age":
            return state.Age(self.scope.clock)
        if not is_read:
            self.scope.declare_attribute(part)
        elif self.is_reached:
            self.scope.attributes_read[part, self.place] = None
        return self.scope.attribute(part)

    def statement(self, text: str) -> statements.Statement:
        target, symbol, tree = parse_statement(text)
        operator = statements.REPLACE if symbol == "=" else OPERATORS.index(symbol[0])
        positions = []
        while target.kind == "index":
            target, position = target.children
            positions.append(position)
        if target.kind != "name":
            raise ExpressionError(
                f"The left of {symbol} must be a variable or an entity's attribute."
            )
        name, place = str(target.value), self.place
        replaces = symbol == "=" and not positions

        def parts(is_numeric: bool) -> tuple[Node, list[Node]]:
            source = self.numeric(tree) if is_numeric or symbol != "=" else self.build(tree)
            return source, [self.numeric(position) for position in reversed(positions)]

        if name.startswith("entity."):
            part = self.entity_part(name, is_read=not replaces)
            source, path = parts(is_numeric=False)
            if isinstance(part, state.Attribute):
                return statements.SetAttribute(place, operator, source, part, path)
            if not isinstance(part, state.Type):
                raise ExpressionError(f"{name} cannot be changed. Choose another name for it.")
            if not replaces:
                raise ExpressionError(
                    "entity.type is a text, so it can only be set with a plain =."
                )
            if is_constant(source):
                statements.as_type(source.value(NO_ENTITY))
            return statements.SetType(place, operator, source)

        if isinstance(curve := self.scope.collectors.get(name), Curve):
            source, path = parts(is_numeric=True)
            if path:
                raise ExpressionError(f"{name} is a number, not a list.")
            return statements.SetCurve(place, operator, source, curve)

        if setting := self.scope.settings.get(name):
            source, path = parts(is_numeric=True)
            if path:
                raise ExpressionError(f"{name} is a number, not a list.")
            setting.allow(place.block)
            return statements.SetSetting(place, operator, source, setting)

        variable = self._variable(name)
        source, path = parts(is_numeric=variable.level is not None)
        if variable.level is None:
            return statements.SetVariable(place, operator, source, variable, path)
        if path:
            raise ExpressionError(f"{name} is a number, not a list.")
        return statements.SetLevel(place, operator, source, variable.level)

    def _variable(self, name: str) -> state.Variable:
        scope = self.scope
        if name in scope.variables:
            return scope.variables[name]
        if name in scope.parameters:
            raise ExpressionError(
                f"{name} is a parameter, which a run cannot change. Use a variable."
            )
        if isinstance(scope.collectors.get(f"{name}.value"), Curve):
            raise ExpressionError(f"{name} is a level. To set it, write {name}.value.")
        if "." in name or name == "now":
            raise ExpressionError(
                f"{name} cannot be set: only variables, attributes, and counts such as "
                "Desk.servers or Nurses.capacity can."
            )
        hint = (
            suggest(name, scope.variables) or f" Add it to the variables, or write entity.{name}."
        )
        raise ExpressionError(f"There is no variable {name}.{hint}")

    def build_call(self, tree: Tree) -> Node:
        function = look_up(str(tree.value))
        name = function.name
        if name in ("empirical", "len", "sum", "min", "max") and len(tree.children) == 1:
            self.in_any_order = tree.children[0]
        if function.repeats:
            return self._repeating(function, tree)
        if name == "column":
            return self._column(function, tree)
        given = bind(function, tree)
        if function.family:
            family = function.family.by_rate if "rate" in given else function.family
            for parameter, default in family.defaults.items():
                given.setdefault(parameter, Tree("constant", as_value(default)))
            return self._draw(family, *(given[parameter] for parameter in family.parameters))
        if name in ("autoregressive", "correlated"):
            return self._dependent(name, given)
        if name in lists.LIST_FUNCTIONS:
            return self._of_list(name, given)
        if name == "total":
            return self._total(given)
        if name == "truncated":
            return self._truncated(given)
        if name == "trace":
            return self._trace(given["values"])
        operands = [self.numeric(argument) for argument in given.values()]
        if name == "round":
            digits = operands[1] if "digits" in given else Number(0.0)
            return self.fold(maths.Round(operands[0], digits), operands)
        return self.fold(maths.Unary(maths.UNARY.index(name), operands[0]), operands)

    def _repeating(self, function: Function, call: Tree) -> Node:
        if any(call.labels):
            raise ExpressionError(f"{function.name} takes no named arguments.")
        if len(call.children) < (2 if function.family else 1):
            raise ExpressionError(f"{function.signature} has too few arguments.")
        if not function.family:
            build = self.build if len(call.children) == 1 else self.numeric
            operands = [build(child) for child in call.children]
            return self.fold(maths.Extreme(function.name == "max", operands), operands)
        values, cumulative = call.children[1::2], call.children[::2]
        if len(cumulative) > len(values):
            # Arena allows a stream number after the pairs. Half a pair must not pass for one.
            *_, last, extra = cumulative
            if last.value != 1.0 or not (isinstance(extra.value, float) and extra.value % 1 == 0):
                raise ExpressionError(f"{function.signature} needs its arguments in pairs.")
            cumulative = cumulative[:-1]
        tables = (Tree("list", children=values), Tree("list", children=cumulative))
        return self._draw(function.family, *tables)

    def _of_list(self, name: str, given: dict[str, Tree]) -> Node:
        operands = [
            self.build(tree) if label in ("list", "item") else self.numeric(tree)
            for label, tree in given.items()
        ]
        if self.is_reached and is_constant(operands[0]):
            items = as_list(operands[0].value(NO_ENTITY))
            if name != "len":
                # Each call may keep a copy of a long list, so it counts towards the limit on parts.
                self.size += len(items) // _ITEMS_PER_PART
        node = lists.ListCall(lists.LIST_FUNCTIONS.index(name), operands, self.evaluation)
        return self.fold(node, operands)

    def _next_stream(self) -> Stream:
        if self.place.section == "outputs":
            # Reading it in mid-run would move its stream on, and so change the result.
            raise ExpressionError("An output cannot draw. Draw into a variable, and name that.")
        self.draws += 1
        return self.streams(self.place, self.draws)

    def _draw(self, family: Family, *trees: Tree) -> Node:
        stream = self._next_stream()
        self.is_random |= self.is_reached
        arguments = [self.build(tree) for tree in trees]
        options = arguments[0]
        if not family.weights or _is_numeric_list(options):
            return self._variate(family, arguments, stream)
        if isinstance(options, nodes.ListOf):
            positions: Node = Literal(tuple(map(float, range(len(options.items)))))
        else:
            positions = self.fold(nodes.Indexes(options), [options])
        return self.item(options, self._variate(family, [positions, *arguments[1:]], stream))

    def _variate(self, family: Family, arguments: list[Node], stream: Stream) -> Node:
        if self.is_reached and is_constant(*arguments):
            values = tuple(each.value(NO_ENTITY) for each in arguments)
            if self.score is None:
                return draws.Draw(distribution_of(family, values), stream)
            rising = distribution_of(family, _rising(family, values))
            return dependence.ScoredDraw(rising, self.score)
        if self.is_reached and self.score is not None:
            raise ExpressionError(_ONE_DRAW)
        if family.is_location_scale and family.parameters in _SCALED:
            form, standard = _SCALED[family.parameters]
            unit = draws.Draw(distribution_of(family, standard), stream)
            return draws.ScaledDraw(family, form, arguments, unit)
        return draws.ChangingDraw(family, arguments, stream)

    def _trace(self, tree: Tree) -> Node:
        stream = self._next_stream()
        values = self.build(tree)
        if self.is_reached:
            self.uses_trace = True
            if is_constant(values) and not as_list(values.value(NO_ENTITY)):
                raise ExpressionError("trace(...) needs at least one value.")
        return draws.TraceDraw(values, stream)

    def _body(self, tree: Tree) -> tuple[Node, int]:
        """What a loop repeats, and the cost of one round."""
        before = self.size
        body = self.numeric(tree)
        return body, 1 + (self.size - before) // _PARTS_PER_ROUND

    def _total(self, given: dict[str, Tree]) -> Node:
        if self.score is not None:
            raise ExpressionError(_ONE_DRAW)
        body, cost = self._body(given["draw"])
        count = self.numeric(given["n"])
        if self.is_reached and isinstance(count, Number):
            work = as_whole(count.amount) * cost
            if work > draws.MAX_WORK:
                raise draws.too_much_work()
        return draws.Total(body, cost, self.evaluation, count)

    def _truncated(self, given: dict[str, Tree]) -> Node:
        body, cost = self._body(given["draw"])
        low = self.numeric(given["low"]) if "low" in given else Number(-LARGEST)
        high = self.numeric(given["high"]) if "high" in given else Number(LARGEST)
        if self.is_reached and isinstance(low, Number) and isinstance(high, Number):
            draws.check_bounds(low.amount, high.amount)
            if isinstance(body, dependence.ScoredDraw) and body.distribution.family.is_monotone:
                bounded = truncated_to(body.distribution, low.amount, high.amount)
                return dependence.ScoredDraw(bounded, body.score)
            if isinstance(body, draws.Draw):
                whole = body.distribution
                if isinstance(whole, Distribution) and whole.family.is_monotone:
                    return draws.Draw(truncated_to(whole, low.amount, high.amount), body.stream)
        if self.score is not None and self.is_reached:
            raise ExpressionError(_ONE_DRAW)
        return draws.Redraw(body, cost, self.evaluation, low, high)

    def _fixed(self, tree: Tree, what: str) -> object:
        was_reached, self.is_reached = self.is_reached, True
        node = self.build(tree)
        self.is_reached = was_reached
        if not is_constant(node):
            raise ExpressionError(f"{what} must be known before the run.")
        return node.value(NO_ENTITY)

    def _dependent(self, name: str, given: dict[str, Tree]) -> Node:
        rho = as_number(self._fixed(given["rho"], f"The rho of {name}(...)"))
        if not -1.0 <= rho <= 1.0:
            raise ExpressionError(f"{name}(...) has rho {rho:g}, which must be from -1 to 1.")
        if self.score is not None:
            raise ExpressionError(_ONE_DRAW)
        stream = self._next_stream()
        noise = draws.Draw(distribution_of(look_up("normal").family, (0.0, 1.0)), stream)
        scores = self.scope.scores
        score = self.score = scores.setdefault(stream.uniforms.name, dependence.NormalScore())
        before, used_trace, self.uses_trace = self.draws, self.uses_trace, False
        body = self.numeric(given["draw"])
        if self.draws != before + 1 or self.uses_trace:
            raise ExpressionError(_ONE_DRAW)
        self.score, self.uses_trace = None, used_trace
        if name == "autoregressive":
            return dependence.Autoregressive(body, score, rho, noise)
        if not self.has_entity:
            raise ExpressionError(
                "There is no entity here, and correlated(...) links one entity's draws."
            )
        label = self._fixed(given["name"], "The name in correlated(...)")
        slot = self.scope.declare_attribute(f"normal score of {label}")
        return dependence.Correlated(body, score, rho, noise, slot)

    def _column(self, function: Function, call: Tree) -> Node:
        options: dict[str, object] = {}
        for position, (label, child) in enumerate(zip(call.labels, call.children, strict=True)):
            if not label and position >= len(function.parameters):
                raise ExpressionError(f"Name any arguments after the two of {function.signature}.")
            name = label or function.parameters[position]
            if name in options:
                raise ExpressionError(f"column(...) is given {name} twice.")
            options[name] = self._fixed(child, "Each argument of column(...)")
            if child.kind == "name" and str(child.value).lower() in ("true", "false"):
                options[name] = bool(options[name])
        file = options.pop("file", None)
        if not isinstance(file, str):
            raise ExpressionError(
                f"column(...) needs a file's name in quotes, as in {function.example}."
            )
        if not self.is_reached:
            return Literal((0.0,))
        column = self.scope.files.read(file, options)
        self.scope.notes += [self.place.problem(note, is_error=False) for note in column.notes]
        if call is not self.in_any_order:
            self.scope.columns.add(self.place, column.rows)
        return Literal(column.values)


def reads_hour(tree: Tree) -> bool:
    """Whether its value is in hours of the day: `model.hour`, perhaps rounded or in a sum."""
    if tree.kind == "name":
        return tree.value == "model.hour"
    is_sum = tree.kind == "arithmetic" and tree.labels[0] in "+-%"
    keeps_unit = is_sum or (tree.kind == "call" and tree.value in _KEEP_UNITS)
    return keeps_unit and any(map(reads_hour, tree.children))


def _is_rate(tree: Tree) -> bool:
    span = tree.children[1]
    return tree.labels == ("/",) and span.kind == "unit" and span.children[0].kind == "constant"


def _scaled(value: object, factor: Fraction) -> object:
    """Each number of a value, rounded once."""
    if isinstance(value, tuple):
        return tuple(_scaled(item, factor) for item in value)
    exact = as_written(as_number(value)) * factor
    if abs(exact) > LARGEST:
        raise ExpressionError("The number is too large in the model's unit of time.")
    return float(exact)


def _rising(family: Family, arguments: tuple[Any, ...]) -> tuple[object, ...]:
    """A table in order of its values, so that a higher score gives a higher value."""
    if family.weights and len(arguments) == 1:
        return (tuple(sorted(as_list(arguments[0]), key=as_number)),)
    if family.weights:
        distribution_of(family, arguments)
        if list(arguments[0]) != sorted(arguments[0]):
            raise ExpressionError("In a dependent draw, a table's values must be in rising order.")
    elif not family.is_monotone:
        raise ExpressionError(_ONE_DRAW)
    return arguments


def _is_numeric_list(node: Node) -> bool:
    content = node.content if isinstance(node, Literal) else None
    return isinstance(content, tuple) and set(map(type, content)) <= {float}
