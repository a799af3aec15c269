"""Builds calls of functions."""

from queuewright.errors import ExpressionError
from queuewright.expressions import draws, maths
from queuewright.expressions.builder import NOBODY, Builder, is_constant
from queuewright.expressions.catalogue import Function, bind, look_up
from queuewright.expressions.nodes import ListOf, Literal, Node, Number, Positions
from queuewright.expressions.parser import Tree
from queuewright.expressions.values import LARGEST, as_list, as_whole
from queuewright.randomness.families import FAMILIES, Family
from queuewright.randomness.laws import Law, law, truncated_law
from queuewright.randomness.streams import Stream

# Families whose first argument lists what they pick from, which need not be numbers.
_PICKERS = frozenset({"discrete", "empirical", "mixture", "DISC"})

# For each family that only shifts and stretches: how, and the arguments of its standard member.
_SCALED: dict[str, tuple[int, tuple[float, ...]]] = {
    **dict.fromkeys(("exponential", "EXPO"), (draws.BY_MEAN, (1.0,))),
    "exponential/rate": (draws.BY_RATE, (1.0,)),
    **dict.fromkeys(("normal", "NORM"), (draws.BY_MEAN_AND_SD, (0.0, 1.0))),
    **dict.fromkeys(("uniform", "UNIF"), (draws.BY_BOUNDS, (0.0, 1.0))),
}

_PARTS_PER_ROUND = 20  # a loop's body costs one more round for each so many parts


class CallBuilder(Builder):
    """The builder of the whole language."""

    def build_call(self, tree: Tree) -> Node:
        function = look_up(str(tree.value))
        name = function.name
        if function.repeats:
            return self._repeating(function, tree)
        given = bind(function, tree)
        if function.kind == "math":
            operands = [self.numeric(argument) for argument in given.values()]
            if name == "round":
                digits = operands[1] if "digits" in given else Number(0.0)
                return self.fold(maths.Round(operands[0], digits), operands)
            return self.fold(maths.Unary(maths.UNARY.index(name), operands[0]), operands)
        if name == "total":
            return self._total(given)
        if name == "truncated":
            return self._truncated(given)
        if name == "trace":
            return self._trace(given["values"])
        if name == "johnson":
            given.setdefault("kind", Tree("constant", "SB"))
        return self._draw(FAMILIES[f"{name}/rate" if "rate" in given else name], *given.values())

    def _repeating(self, function: Function, call: Tree) -> Node:
        if any(call.labels):
            raise ExpressionError(f"{function.name} takes no named arguments.")
        least = 1 if function.kind == "math" else 2
        if len(call.children) < least:
            raise ExpressionError(f"{function.signature} has too few arguments.")
        if function.kind == "math":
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
        lists = (Tree("list", children=values), Tree("list", children=cumulative))
        return self._draw(FAMILIES[function.name], *lists)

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
        if family.key not in _PICKERS or _is_numeric_list(options):
            return self._variate(family, arguments, stream)
        if isinstance(options, ListOf):
            positions: Node = Literal(tuple(map(float, range(len(options.items)))))
        else:
            positions = self.fold(Positions(options), [options])
        return self.item(options, self._variate(family, [positions, *arguments[1:]], stream))

    def _variate(self, family: Family, arguments: list[Node], stream: Stream) -> Node:
        if self.is_reached and is_constant(*arguments):
            return draws.Draw(law(family, tuple(each.value(NOBODY) for each in arguments)), stream)
        if family.key in _SCALED:
            form, standard = _SCALED[family.key]
            unit = draws.Draw(law(family, standard), stream)
            return draws.ScaledDraw(family, form, arguments, unit)
        return draws.ChangingDraw(family, arguments, stream)

    def _trace(self, tree: Tree) -> Node:
        stream = self._next_stream()
        values = self.build(tree)
        if self.is_reached:
            self.is_finite = True
            if is_constant(values) and not as_list(values.value(NOBODY)):
                raise ExpressionError("trace(...) needs at least one value.")
        return draws.Trace(values, stream)

    def _body(self, tree: Tree) -> tuple[Node, int]:
        """What a loop repeats, and the cost of one round."""
        before = self.size
        body = self.numeric(tree)
        return body, 1 + (self.size - before) // _PARTS_PER_ROUND

    def _total(self, given: dict[str, Tree]) -> Node:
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
            if isinstance(body, draws.Draw):
                whole = body.law
                if isinstance(whole, Law) and whole.family.is_monotone:
                    return draws.Draw(truncated_law(whole, low.amount, high.amount), body.stream)
        return draws.Redraw(body, cost, self.evaluation, low, high)


def _is_numeric_list(node: Node) -> bool:
    content = node.content if isinstance(node, Literal) else None
    return isinstance(content, tuple) and set(map(type, content)) <= {float}
