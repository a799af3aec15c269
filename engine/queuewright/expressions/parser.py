"""A Pratt parser from text to trees. Mistakes raise ExpressionError."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, NoReturn

from queuewright.errors import ExpressionError, suggest
from queuewright.expressions.tokens import Token, tokenize
from queuewright.kernel.time_units import UNIT_WORDS

MAX_LENGTH = 2_000_000  # characters; room for a long table of observations
MAX_TOKENS = 50_000
MAX_DEPTH = 64

ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=")

_IF, _OR, _AND, _NOT, _COMPARE, _SUM, _PRODUCT, _SIGN, _POWER, _INDEX = range(1, 11)
_BINDING = {
    "if": _IF,
    "or": _OR,
    "and": _AND,
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!=", "in", "not"), _COMPARE),
    **dict.fromkeys(("+", "-"), _SUM),
    **dict.fromkeys(("*", "/", "//", "%"), _PRODUCT),
    "**": _POWER,
    "[": _INDEX,
}
_CHAINS = {_OR: "or", _AND: "and", _COMPARE: "compare", _SUM: "arithmetic", _PRODUCT: "arithmetic"}
_PERCENT_HINT = "In an expression, % gives a remainder. For 30%, write 0.3."
_HINTS = {
    "=": "To compare, write ==.",
    "^": "For a power, write **.",
    "&": "Write and.",
    "|": "Write or.",
    "!": "Write not, or != for unequal.",
    ",": "Decimals take a point, and a list takes square brackets.",
    ":": "A time of day is written as in 07:00.",
    '"': "The text has no closing quote.",
    "'": "The text has no closing quote.",
}


class Tree(NamedTuple):
    """A part of an expression, and the characters that it spans.

    | kind                | value        | children         | labels                      |
    | constant            | the value    |                  |                             |
    | name                | dotted name  |                  |                             |
    | call                | its function | arguments        | their names, "" for unnamed |
    | arithmetic, compare |              | operands         | the operators between them  |
    | if                  |              | test, then, else |                             |
    | index               |              | list, position   |                             |
    | and, or, not, list  |              | operands         |                             |
    | unit                | its name     | the amount       |                             |
    | clock_time          | as written   |                  |                             |

    `12 per hour` is 12 / (1 hour), and `1 h 30 min` is a sum.
    """

    kind: str
    value: object = None
    children: tuple["Tree", ...] = ()
    labels: tuple[str, ...] = ()
    start: int = 0
    end: int = 0
    depth: int = 1

    def walk(self) -> Iterator["Tree"]:
        yield self
        for child in self.children:
            yield from child.walk()


@lru_cache(maxsize=4096)
def parse(text: str) -> Tree:
    parser = _Parser(text)
    tree = parser.expression()
    parser.expect("end")
    return tree


@lru_cache(maxsize=4096)
def parse_statement(text: str) -> tuple[Tree, str, Tree]:
    """The target, one of ASSIGNMENTS, and the value."""
    parser = _Parser(text)
    target = parser.expression()
    if parser.next.kind not in ASSIGNMENTS:
        raise ExpressionError("A statement sets something, as in entity.size = 3 or sales += 1.")
    operator = parser.take().kind
    value = parser.expression()
    parser.expect("end")
    return target, operator, value


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise ExpressionError(f"The expression is nested more than {MAX_DEPTH} deep.")


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise ExpressionError(f"The expression is longer than {MAX_LENGTH:,} characters.")
        self.tokens = tokenize(text)
        self.next = next(self.tokens)
        self.last = self.next
        self.taken = 0
        self.nesting = 0
        if self.next.kind == "end":
            raise ExpressionError("The expression is empty.")

    def take(self) -> Token:
        self.taken += 1
        if self.taken > MAX_TOKENS:
            raise ExpressionError(f"The expression has more than {MAX_TOKENS:,} parts.")
        self.last, self.next = self.next, next(self.tokens, self.next)
        return self.last

    def accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        if found:
            self.take()
        return found

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            self.reject("an operator" if kind == "end" else f'"{kind}"')

    def reject(self, wanted: str) -> NoReturn:
        token = self.next
        hint = _PERCENT_HINT if self.last.kind == "%" else _HINTS.get(token.kind, "")
        if token.kind == "end":
            message = f"The expression ends too soon: {wanted} is missing."
            raise ExpressionError(f"{message} {hint}".rstrip())
        found = token.text[:30] if token.text.isprintable() else ascii(token.text[:30])[1:-1]
        message = f'Expected {wanted} at character {token.start + 1}, but found "{found}".'
        if token.kind == self.last.kind == "name":
            hint = "A space in a name is written as an underscore."
        elif token.kind == "name" and self.last.kind in ("number", "per"):
            hint = _unit_hint(token.text)
        raise ExpressionError(f"{message} {hint}".rstrip())

    def tree(
        self,
        kind: str,
        start: int,
        *children: Tree,
        value: object = None,
        labels: tuple[str, ...] = (),
    ) -> Tree:
        depth = 1 + max((child.depth for child in children), default=0)
        check_depth(depth)
        return Tree(kind, value, children, labels, start, self.last.end, depth)

    def expression(self, floor: int = 0) -> Tree:
        """Read on while the operators bind more tightly than `floor`."""
        self.nesting += 1
        check_depth(self.nesting)
        left = self.operand()
        if self.next.kind in ("unit", "per"):
            left = self.with_units(left)
        while (binding := _BINDING.get(self.next.kind, 0)) > floor:
            left = self.chain(left, binding) if binding in _CHAINS else self.suffix(left)
        self.nesting -= 1
        return left

    def chain(self, first: Tree, binding: int) -> Tree:
        """Operators of one rank make one flat tree, so that a long sum is not a deep one."""
        operands, operators = [first], []
        while _BINDING.get(self.next.kind) == binding:
            operator = self.take().kind
            if operator == "not":
                self.expect("in")
                operator = "not in"
            operators.append(operator)
            operands.append(self.expression(binding))
            if operator == "/":
                _check_fraction(operands[-2], operands[-1])
        return self.tree(_CHAINS[binding], first.start, *operands, labels=tuple(operators))

    def with_units(self, amount: Tree) -> Tree:
        if self.next.kind == "unit":
            parts = [self.unit(amount)]
            while self.next.kind == "number":
                parts.append(self.unit(self.operand()))
            plus = ("+",) * (len(parts) - 1)
            amount = (
                self.tree("arithmetic", amount.start, *parts, labels=plus) if plus else parts[0]
            )
        if self.accept("per"):
            one = Tree("constant", 1.0, start=self.next.start, end=self.next.start)
            span = self.unit(self.operand() if self.next.kind == "number" else one)
            amount = self.tree("arithmetic", amount.start, amount, span, labels=("/",))
        return amount

    def unit(self, amount: Tree) -> Tree:
        if not self.accept("unit"):
            self.reject("a unit of time")
        return self.tree("unit", amount.start, amount, value=UNIT_WORDS[self.last.text])

    def suffix(self, left: Tree) -> Tree:
        if self.accept("**"):
            return self.tree("arithmetic", left.start, left, self.expression(_SIGN), labels=("**",))
        if self.accept("["):
            position = self.expression()
            self.expect("]")
            item = self.tree("index", left.start, left, position)
            return self.with_units(item)
        self.expect("if")
        test = self.expression(_IF)
        self.expect("else")
        return self.tree("if", left.start, test, left, self.expression())

    def operand(self) -> Tree:
        token = self.next
        start = token.start
        if self.accept("number"):
            if not math.isfinite(number := float(token.text)):
                raise ExpressionError(f"The number at character {start + 1} is too large.")
            return self.tree("constant", start, value=number)
        if self.accept("clock time"):
            return self.tree("clock_time", start, value=token.text)
        if self.accept("text"):
            return self.tree("constant", start, value=token.text[1:-1])
        if self.accept("table"):
            return self.tree("constant", start, value=token.numbers)
        if self.accept("name"):
            _check_name(token)
            if self.accept("("):
                return self.sequence("call", token, ")")
            return self.tree("name", start, value=token.text)
        if self.accept("["):
            return self.sequence("list", token, "]")
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner._replace(start=start, end=self.last.end)
        if self.accept("not"):
            return self.tree("not", start, self.expression(_NOT))
        if self.accept("-") or self.accept("+"):
            zero = Tree("constant", 0.0)
            return self.tree(
                "arithmetic", start, zero, self.expression(_SIGN), labels=(token.kind,)
            )
        self.reject("a value")

    def sequence(self, kind: str, opening: Token, closing: str) -> Tree:
        items, labels = [], []
        while not self.accept(closing):
            if self.next.kind == "end":
                self.expect(closing)
            item, label = self.expression(), ""
            if kind == "call" and item.kind == "name" and self.accept("="):
                item, label = self.expression(), str(item.value)
            items.append(item)
            labels.append(label)
            if self.next.kind != closing and not self.accept(","):
                self.reject(f'"{closing}"' if self.next.kind == "end" else f'"," or "{closing}"')
        return self.tree(kind, opening.start, *items, value=opening.text, labels=tuple(labels))


def _unit_hint(word: str) -> str:
    if word.lower() in ("am", "pm"):
        return "A time of day is written as in 07:00 or 19:00."
    guess = suggest(word.lower(), [one for one in UNIT_WORDS if len(one) > 2]).strip()
    return guess or "To multiply, write *. A unit is written as in 90 s, 4 min, 2.5 h or 3 days."


def _check_fraction(above: Tree, below: Tree) -> None:
    """A unit binds more tightly than /, which is not how people read 1/2 hour."""
    if below.kind != "unit" or above.kind != "constant" or below.start != above.end + 1:
        return
    amount = below.children[0]
    if amount.kind == "constant" and amount.start == below.start:
        raise ExpressionError(
            f"The fraction at character {above.start + 1} could be a time or a rate. Use brackets, "
            f"as in (1/2) {below.value} or 1/(2 {below.value}s)."
        )


def _check_name(token: Token) -> None:
    if token.text.replace(".", "_").isidentifier():
        return
    for offset, letter in enumerate(token.text):
        if letter != "." and not (f"_{letter}" if offset else letter).isidentifier():
            shown = letter if letter.isprintable() else ascii(letter)[1:-1]
            where = token.start + offset + 1
            raise ExpressionError(f'"{shown}" at character {where} has no meaning here.')
