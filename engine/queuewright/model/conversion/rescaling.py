"""Rewriting one expression for another unit of time.

Given the power of time in each name, any expression can be made to give its old value at any power:
a factor goes into the numbers that are written in it where it can, and else round a part of it, as
in `poisson(3) min` or `now / 1 min`. So a wrong guess at a name's power costs only neatness.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from queuewright.expressions.builder import reads_hour
from queuewright.expressions.catalogue import bind, look_up
from queuewright.expressions.parser import Tree
from queuewright.model.conversion.numbers import UnitChange

# The functions whose result grows in step with these arguments, if the others stay as they are.
_SCALES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("exponential", "erlang", "EXPO"), ("mean", "rate")),
    **dict.fromkeys(("normal", "lognormal", "NORM", "LOGN"), ("mean", "sd")),
    **dict.fromkeys(("uniform", "triangular", "pert", "UNIF", "TRIA"), ("low", "mode", "high")),
    **dict.fromkeys(("gamma", "weibull", "GAMM", "WEIB"), ("scale", "rate")),
    **dict.fromkeys(("loglogistic", "pearson5", "pearson6", "pareto"), ("scale",)),
    **dict.fromkeys(("discrete", "piecewise", "empirical", "trace"), ("values",)),
    **dict.fromkeys(("total", "autoregressive", "correlated"), ("draw",)),
    "johnson": ("location", "scale"),
    "hyperexponential": ("means",),
    "ERLA": ("phase_mean",),
    "truncated": ("draw", "low", "high"),
    "mixture": ("draws",),
    "abs": ("x",),
    "sum": ("list",),
}
_LISTS = ("values", "means", "draws", "list")
_ATOMS = ("name", "call", "index", "list", "constant")

Parts = list[tuple[Tree, str]]
Argument = tuple[Tree, int, bool]  # how its power follows the result's (1, -1 or 0); if it's a list


class Names(Protocol):
    def power(self, name: str) -> int | None:
        """None while it is not known."""

    def wanted(self, name: str, power: int) -> None:
        """It stands where a value of this power is needed."""

    def column(self, call: str) -> int:
        """1 if the reader converts what this call of `column` gives, and otherwise 0."""


class _Loose(str):
    """Text that needs brackets beside an operator of arithmetic."""


class Rescaler:
    def __init__(self, text: str, change: UnitChange, names: Names, with_units: bool) -> None:
        """`with_units` leaves numbers as they are, and writes their old unit after them."""
        self._text, self._change, self._names = text, change, names
        self._with_units = with_units
        self._is_sure = True  # whether the power that is asked for is more than a default
        self._is_in_hours = False
        self._naturals: dict[tuple[int, int, str], int | None] = {}
        self.needs_units = False  # whether a number came out long, so that units would be neater
        self.drops_time = False  # whether it has taken a time as a plain number, in the old unit

    def at(self, tree: Tree, power: int | None, is_sure: bool = True) -> str:
        """The text that gives the tree's value at this power, or at 0 if any will do."""
        before, self._is_sure = self._is_sure, is_sure and power is not None
        text = self._rewritten(tree, power or 0)
        self._is_sure = before
        return text

    # The power that a part has by itself

    def natural(self, tree: Tree) -> int | None:
        """None if it has numbers in it that could be of any unit."""
        key = tree.start, tree.end, tree.kind
        if key not in self._naturals:
            with self._within(tree):
                self._naturals[key] = self._natural(tree)
        return self._naturals[key]

    def _natural(self, tree: Tree) -> int | None:
        children = tree.children
        match tree.kind:
            case "constant":
                return 0 if isinstance(tree.value, str) else None
            case "name":
                return self._names.power(str(tree.value))
            case "clock_time":
                return 0 if self._is_in_hours else 1
            case "unit":
                return 1 + (self.natural(children[0]) or 0)
            case "list":
                return self._common(children)
            case "if":
                return self._common(children[1:])
            case "index":
                return self.natural(children[0])
            case "call" if tree.value == "column":
                return self._names.column(self._source(tree))
            case "call" if arguments := _arguments(tree):
                found = ((self.natural(one), sign) for one, sign, _ in arguments if sign)
                return next((power * sign for power, sign in found if power is not None), None)
            case "arithmetic":
                return self._of_arithmetic(_grouped(tree))
        return 0

    def _of_arithmetic(self, tree: Tree) -> int | None:
        operator = tree.labels[0]
        if operator in "+-%":
            return self._common(tree.children)
        if operator == "**":
            return (self.natural(tree.children[0]) or 0) * _exponent(tree)
        if operator == "//":
            return 0
        total, unknown = self._factors(tree)
        return total if all(_is_plain_factor(tree, one) for one, _ in unknown) else None

    def _factors(self, product: Tree) -> tuple[int, list[tuple[Tree, int]]]:
        """The power of those that have one, and the others, each with 1 or if it divides -1."""
        signs = [1, *(1 if label == "*" else -1 for label in product.labels)]
        pairs = list(zip(product.children, signs, strict=True))
        total = sum((self.natural(one) or 0) * sign for one, sign in pairs)
        return total, [pair for pair in pairs if self.natural(pair[0]) is None]

    def _common(self, trees: tuple[Tree, ...]) -> int | None:
        if self._is_in_hours:
            return 0
        return next((power for one in trees if (power := self.natural(one)) is not None), None)

    @contextmanager
    def _within(self, tree: Tree) -> Iterator[None]:
        """Beside `model.hour` a clock time is a number of hours, as when the run is built."""
        before = self._is_in_hours
        if tree.kind in ("compare", "arithmetic"):
            is_sum = tree.kind == "arithmetic" and tree.labels[0] in "+-"
            is_beside = (is_sum or tree.kind == "compare") and any(map(reads_hour, tree.children))
            self._is_in_hours = is_beside or (before and is_sum)
        yield
        self._is_in_hours = before

    # Rewriting

    def _rewritten(self, tree: Tree, power: int) -> str:
        with self._within(tree):
            if tree.kind == "constant":
                return self._constant(tree, power)
            if tree.kind == "name":
                if self._is_sure:
                    self._names.wanted(str(tree.value), power)
                return self._wrapped(tree, self._source(tree), power - (self.natural(tree) or 0))
            parts, has = self._parts(tree, power)
            return self._wrapped(tree, self._spliced(tree, parts), power - has)

    def _parts(self, tree: Tree, power: int) -> tuple[Parts, int]:
        """New texts for the children, and the power that the tree has with them."""
        children = tree.children
        match tree.kind:
            case "list" if self._with_units and power == 1 and _is_of_numbers(tree):
                return [], 0  # one unit after the list will do
            case "list":
                return self._passed_on(children, power), power
            case "if":
                return self._free(children[:1]) + self._passed_on(children[1:], power), power
            case "index":
                has = power if self._takes(children[0], power) else self.natural(children[0]) or 0
                return self._passed_on(children[:1], has) + self._each(children[1:], 0), has
            case "compare":
                ends_in_list = tree.labels[-1].endswith("in")
                return self._each(children, self._common(children[:: 1 - 2 * ends_in_list])), 0
            case "and" | "or" | "not" | "unit":
                return self._free(children), self.natural(tree) or 0
            case "call" if arguments := _arguments(tree):
                return self._call(tree, arguments, power)
            case "call" if tree.value != "column":
                return self._each(children, 0), 0
            case "arithmetic":
                return self._arithmetic(_grouped(tree), power)
        return [], self.natural(tree) or 0

    def _each(self, trees: tuple[Tree, ...], power: int | None) -> Parts:
        return [(one, self.at(one, power)) for one in trees]

    def _passed_on(self, trees: tuple[Tree, ...], power: int) -> Parts:
        return [(one, self.at(one, power, self._is_sure)) for one in trees]

    def _free(self, trees: tuple[Tree, ...]) -> Parts:
        return [(one, self.at(one, self.natural(one), is_sure=False)) for one in trees]

    def _call(self, call: Tree, arguments: list[Argument], power: int) -> tuple[Parts, int]:
        takes = all(self._takes(one, power) for one, _, is_list in arguments if is_list)
        has = power if takes else self.natural(call) or 0
        parts: Parts = []
        for one, sign, _ in arguments:
            parts += self._passed_on((one,), has * sign) if sign else self._each((one,), 0)
        return parts, has

    def _arithmetic(self, tree: Tree, power: int) -> tuple[Parts, int]:
        operator, children = tree.labels[0], tree.children
        if operator == "+" and "+" not in self._text[children[0].end : children[1].start]:
            return [], self.natural(tree) or 0  # as 1 h 30 min
        if operator in "+-%":
            return self._passed_on(children, power), power
        if operator == "//":
            return self._each(children, self._common(children)), 0
        if operator == "**":
            base = self._free(children[:1]) if _exponent(tree) else self._each(children[:1], 0)
            return base + self._each(children[1:], 0), self.natural(tree) or 0
        return self._product(tree, power)

    def _takes(self, items: Tree, power: int) -> bool:
        """Whether a list can be had at this power. One that changes in a run cannot take a unit."""
        return items.kind in ("list", "constant") or self.natural(items) in (None, power)

    def _product(self, tree: Tree, power: int) -> tuple[Parts, int]:
        """One factor makes up the difference: a draw or a name if there is one, else a number."""
        has, unknown = self._factors(tree)
        if not unknown:
            return self._free(tree.children), has
        (taker, sign), *others = sorted(unknown, key=lambda pair: pair[0].kind == "constant")
        is_sure = self._is_sure and all(_is_plain_factor(tree, one) for one, _ in others)
        self.drops_time |= has > 0 and not power
        rest = self._free(tuple(one for one in tree.children if one is not taker))
        return [(taker, self.at(taker, (power - has) * sign, is_sure)), *rest], power

    def _constant(self, tree: Tree, power: int) -> str:
        text, value = self._source(tree), tree.value
        if not power or not isinstance(value, float | tuple) or value == 0:
            return text
        numbers = value if isinstance(value, tuple) else (value,)
        neat = [self._change.neat(number, power) for number in numbers]
        self.needs_units |= None in neat
        if not self._with_units and None not in neat:
            written = ", ".join(map(str, neat))
        elif power == 1 or isinstance(value, float):
            return self._wrapped(tree, text, power)
        else:  # a long table, which cannot be divided as a whole
            written = ", ".join(repr(float(one * self._change.factor(power))) for one in numbers)
        return f"[{written}]" if isinstance(value, tuple) else written

    def _wrapped(self, tree: Tree, text: str, power: int) -> str:
        if not power:
            return text
        self.drops_time |= power < 0 and tree.kind != "constant"
        if tree.kind not in _ATOMS and not self._is_bracketed(tree):
            text = f"({text})"
        text = self._change.with_unit(text, power)
        return text if power == 1 else _Loose(text)

    def _is_bracketed(self, tree: Tree) -> bool:
        inner = [one for one in tree.children if one.end]
        has_room = bool(inner) and tree.start < inner[0].start and inner[-1].end < tree.end
        return has_room and self._text[tree.start] == "(" and self._text[tree.end - 1] == ")"

    def _spliced(self, tree: Tree, parts: Parts) -> str:
        pieces, copied = [], tree.start
        for child, text in sorted(parts, key=lambda pair: pair[0].start):
            if text != self._source(child):
                text = f"({text})" if _needs_brackets(tree, child, text) else text
                pieces += [self._text[copied : child.start], text]
                copied = child.end
        return "".join(pieces) + self._text[copied : tree.end]

    def _source(self, tree: Tree) -> str:
        return self._text[tree.start : tree.end]


def _is_of_numbers(items: Tree) -> bool:
    return bool(items.children) and all(type(one.value) is float for one in items.children)


def _needs_brackets(tree: Tree, child: Tree, text: str) -> bool:
    if tree.kind == "unit" or (tree.kind == "index" and child is tree.children[0]):
        return not (text[0] + text[-1] == "[]" and child.kind in ("list", "constant"))
    is_sum = tree.kind == "arithmetic" and tree.labels[0] in "+-" and tree.children[0].end > 0
    return isinstance(text, _Loose) and tree.kind == "arithmetic" and not is_sum


def _arguments(call: Tree) -> list[Argument]:
    """Those of a function that scales with some of them, and otherwise none."""
    function = look_up(str(call.value))
    if function.name in ("min", "max"):
        return [(one, 1, len(call.children) == 1) for one in call.children]
    if function.name in ("DISC", "CONT"):
        return [(one, place % 2, False) for place, one in enumerate(call.children)]
    if function.name not in _SCALES:
        return []
    scales, given = _SCALES[function.name], bind(function, call)
    defaults = function.family.defaults if function.family else {}
    if any(defaults.get(name) for name in scales if name not in given):
        return []
    return [
        (one, (name in scales) * (-1 if name == "rate" else 1), name in scales and name in _LISTS)
        for name, one in given.items()
    ]


def _grouped(tree: Tree) -> Tree:
    """A chain such as `a * b % c / d`, as one of only * and /, or as one % or // of two parts."""
    labels, children = tree.labels, tree.children
    last = max((n for n, label in enumerate(labels) if label in ("%", "//")), default=None)
    if last is None or len(labels) == 1:
        return tree
    count = last if last == len(labels) - 1 else last + 1  # of the operators in the first part
    head = Tree(
        "arithmetic",
        None,
        children[: count + 1],
        labels[:count],
        children[0].start,
        children[count].end,
    )
    return tree._replace(children=(head, *children[count + 1 :]), labels=labels[count:])


def _exponent(power: Tree) -> int:
    """Of `a ** n` if it is a small whole number, and otherwise 0."""
    value = power.children[1].value
    is_small = power.children[1].kind == "constant" and value in (1.0, 2.0, 3.0, 4.0)
    return int(value) if is_small and isinstance(value, float) else 0


def _is_plain_factor(product: Tree, factor: Tree) -> bool:
    """Whether it is surely a bare number: the 1 of `1 / x`, or the 12 of `12 per hour`."""
    has_unit = any(one.kind == "unit" for one in product.children)
    return factor.kind == "constant" and (has_unit or factor.value == 1.0)
