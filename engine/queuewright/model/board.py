"""The board: text, pictures, numbers, charts and sliders on the canvas. It never affects a run."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from queuewright.model.model import Model, Table
from queuewright.runtime.declaration import Key, Kind

PLACING = ("type", "at", "size")
LEAST_SIZE, MOST_SIZE = 20, 20_000


def _words(name: str, label: str, help: str, required: bool = False) -> Key:
    return Key(name, Kind.TEXT, label, help, required=required)


def _expression(name: str, label: str, help: str, required: bool = True) -> Key:
    return Key(name, Kind.NUMBER, label, help, required=required, has_entity=False)


def _bound(name: str, label: str, help: str, required: bool = True) -> Key:
    return replace(_expression(name, label, help, required), fixed=True)


_LABEL = _words("label", "Label", "The words above the value.")
_KIND = Key(
    "kind",
    Kind.CHOICE,
    "Kind",
    "What the chart shows.",
    default="time",
    choices=("time", "path", "points", "estimate", "histogram"),
    labels=("Levels over time", "Path", "Points", "Running estimate", "Histogram"),
)
_TALLY = _expression("y", "Tally", "A tally, such as Till.wait.")
_PAIR = (
    replace(_expression("x", "Across", "An expression for the horizontal axis."), has_entity=True),
    replace(_expression("y", "Up", "An expression for the vertical axis."), has_entity=True),
    Key(
        "where",
        Kind.EXIT,
        "Sampled",
        "Take a sample as each entity enters this block, which lets you use its attributes.",
        placeholder="after every event",
    ),
)
_MARK = Key("mark", Kind.CONDITION, "Mark", "A condition that tells two kinds of point apart.")

TYPES: Mapping[str, tuple[Key, ...]] = {
    "text": (_words("text", "Text", "It grows and shrinks with its box.", True),),
    "picture": (_words("file", "File", "A picture's file, relative to the model.", True),),
    "number": (_LABEL, _expression("value", "Value", "An expression, such as Till.wait.mean.")),
    "chart": (_words("title", "Title", "The words above the chart."), _KIND),
    "slider": (
        _LABEL,
        _bound("parameter", "Parameter", "The parameter that the slider sets."),
        _bound("low", "Lowest", "The value at the left end."),
        _bound("high", "Highest", "The value at the right end."),
        _bound("step", "Step", "The gap between two values. Use 1 for a count.", False),
    ),
}
CHARTS: Mapping[str, tuple[Key, ...]] = {
    "time": (_expression("y", "Levels", "Levels or variables, such as Till.queue."),),
    "path": _PAIR,
    "points": (*_PAIR, _MARK),
    "estimate": (_TALLY, _expression("exact", "Exact value", "It is drawn as a line.", False)),
    "histogram": (_TALLY,),
}
EXPRESSIONS = ("value", "parameter", "x", "y", "mark", "exact")


@dataclass(frozen=True)
class Item:
    """One entry of the board, read leniently: whatever is malformed counts as missing."""

    name: str
    table: Table

    @property
    def type(self) -> str:
        return self.text("type")

    @property
    def kind(self) -> str:
        """Of a chart; "" for anything else."""
        return (self.text("kind") or "time") if self.type == "chart" else ""

    @property
    def keys(self) -> tuple[Key, ...]:
        return (*TYPES.get(self.type, ()), *CHARTS.get(self.kind, ()))

    @property
    def at(self) -> tuple[float, float] | None:
        return _pair(self.table.get("at"), -5e6, 5e6)

    @property
    def size(self) -> tuple[float, float] | None:
        return _pair(self.table.get("size"), LEAST_SIZE, MOST_SIZE)

    def texts(self, key: str) -> list[str]:
        """A key that may hold one value or a list of them."""
        value = self.table.get(key)
        values = value if isinstance(value, list) else [value]
        return [str(one) for one in values if isinstance(one, str | int | float) and one != ""]

    def text(self, key: str) -> str:
        return next(iter(self.texts(key)), "")

    def number(self, key: str) -> float | None:
        value = self.table.get(key)
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return float(self.table[key]) if is_number and abs(self.table[key]) < 1e100 else None

    @property
    def scale(self) -> "Scale | None":
        """Of a slider, if its ends make sense."""
        low, high, step = map(self.number, ("low", "high", "step"))
        if low is None or high is None or not high - low > 1e-100:
            return None
        if step is None or not step > 1e-100:
            step = 10.0 ** math.floor(math.log10((high - low) / 20))
        return Scale(low, high, step)


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    step: float

    def value_at(self, share: float) -> float:
        """The value nearest to that share of the way: a whole number of steps, or the top."""
        if share >= 1:
            return self.high
        steps = round(max(share, 0) * (self.high - self.low) / self.step)
        # Rounding to the step's own digits turns 0.30000000000000004 into 0.3.
        digits = 6 - math.floor(math.log10(self.step))
        return min(self.high, round(self.low + steps * self.step, digits))

    def share_of(self, value: float) -> float:
        return min(1, max(0, (value - self.low) / (self.high - self.low)))


def items(model: Model) -> dict[str, Item]:
    tables = model.section("board").items()
    return {name: Item(name, table) for name, table in tables if isinstance(table, Mapping)}


def _pair(value: object, least: float, most: float) -> tuple[float, float] | None:
    match value:
        case [int() | float() as x, int() | float() as y]:
            if least <= x <= most and least <= y <= most:
                return float(x), float(y)
    return None
