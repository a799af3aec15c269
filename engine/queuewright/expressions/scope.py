"""What the names in a run's expressions stand for, and where those expressions are built."""

import json
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

from queuewright.errors import ExpressionError, ModelError, Problem, may_search_long, suggest
from queuewright.expressions.builder import NodeBuilder
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.columns import ColumnsInOrder, Files
from queuewright.expressions.dependence import NormalScore
from queuewright.expressions.draws import Draw
from queuewright.expressions.formula import Formula
from queuewright.expressions.nodes import Evaluation, Node
from queuewright.expressions.parser import Tree, check_depth, parse
from queuewright.expressions.place import Place
from queuewright.expressions.state import Attribute, LevelValue, Setting, StatisticValue, Variable
from queuewright.expressions.statements import SetAttribute, SetVariable, Statement
from queuewright.expressions.values import as_value
from queuewright.kernel.by_period import InPeriod
from queuewright.kernel.calendar import Calendar
from queuewright.kernel.clock import Clock
from queuewright.kernel.collectors import Collector, Gauge, Level
from queuewright.kernel.cycle import split_name
from queuewright.kernel.periods import Periods
from queuewright.kernel.streams import Stream
from queuewright.kernel.time_units import UNIT_WORDS
from queuewright.kernel.uniforms import Uniforms
from queuewright.kernel.week import WeeklyPlan


@dataclass
class Use:
    """A formula or statement that has parameters in it, and what it takes to build it again."""

    built: Formula | Statement
    source: object
    has_entity: bool
    parameters: tuple[str, ...]
    is_fixed: bool = False  # whether its owner took its value once, before the run


class Scope:
    """The parameters, variables, statistics, attributes and random streams of one replication.

    Names are looked up when a formula is built, and parameters become constants in it. To change
    one in mid-run, `rebuild` its `uses`: their streams and traces carry on.
    """

    def __init__(self, clock: Clock, seed: int, replication: int, antithetic: bool = False) -> None:
        self.clock = clock
        self.parameters: dict[str, object] = {}
        self.variables: dict[str, Variable] = {}
        self.collectors: dict[str, Collector] = {}
        self.periods: Periods | None = None
        self.settings: dict[str, Setting] = {}  # such as "Desk.servers"
        self.outputs: dict[str, Formula] = {}
        self.has_units = False  # whether an expression has a unit, or reads the calendar
        self.clock_times: set[str] = set()  # the parameters that are written as one
        self.timetables: dict[str, WeeklyPlan | tuple[Problem, ...]] = {}  # or their mistakes
        self.files = Files()
        self.columns = ColumnsInOrder()
        self.notes: list[Problem] = []  # warnings about the data files that were read
        self.scores: dict[str, NormalScore] = {}  # by the name of the stream that drives them
        self.attribute_slots: dict[str, int] = {}
        self.attributes_set: set[str] = set()
        self.attributes_read: dict[tuple[str, Place], None] = {}  # a set that keeps its order
        self.blocks_read: set[str] = set()  # as expressions spell them
        self.seed = seed
        self.replication = replication
        self.antithetic = antithetic
        self.evaluation = Evaluation()
        self.streams: dict[str, Stream] = {}
        self.uses: list[Use] = []
        self.pickled_model = b""  # if it has parameters that could be changed
        self.overrides: dict[str, object] = {}  # the parameters that were set in mid-run
        self._formulas: list[Formula] = []

    @property
    def calendar(self) -> Calendar:
        return self.clock.calendar

    @calendar.setter
    def calendar(self, calendar: Calendar) -> None:
        self.clock.calendar = calendar

    def add_variable(self, name: str, initial: object) -> Variable:
        """`initial` is a value, not an expression: a number, bool, text or list."""
        try:
            variable = Variable(name, as_value(initial), self.clock)
        except ExpressionError as error:
            raise ModelError([Problem(str(error), key=name, section="variables")]) from None
        self.variables[name] = variable
        return variable

    def declare_attribute(self, name: str) -> int:
        """The slot of an attribute that something sets."""
        self.attributes_set.add(name)
        return self.attribute(name).slot

    def attribute(self, name: str) -> Attribute:
        return Attribute(name, self.attribute_slots.setdefault(name, len(self.attribute_slots)))

    def statistic(self, name: str) -> Node:
        """The node for a collector's key, with or without a summary."""
        if name in self.settings:
            self.blocks_read.add(name.partition(".")[0])
            return LevelValue(self.settings[name].level)
        key, summary = name, ""
        collector = self._collector(key)
        if collector is None:
            key, _, summary = name.rpartition(".")
            collector = self._collector(key)
        if collector is None:
            raise self.unknown(name)
        self.blocks_read.add(key.partition(".")[0])
        if isinstance(collector, Level) and summary in ("", "last"):
            return LevelValue(collector)
        if isinstance(collector, Gauge) and not summary:
            return StatisticValue(name, collector, "last")
        offered = collector.summaries()
        if summary in offered:
            return StatisticValue(name, collector, summary)
        if not summary:
            raise ExpressionError(f"{name} needs a summary, as in {name}.{offered[0]}.")
        if offered == ("",):
            raise ExpressionError(f"There is no {name}.{self._nearest(name)}")
        hint = suggest(summary, offered) or f" It has {', '.join(offered)}."
        raise ExpressionError(f"{key} has no {summary}.{hint}")

    def _collector(self, key: str) -> Collector | None:
        if key in self.variables:
            return self.variables[key].level
        return self.collectors.get(key) or self.in_period(key)

    def in_period(self, quantity: str) -> Collector | None:
        """The collector for a name such as "Till.wait.by.period_9", if there is one."""
        if self.periods is None or (parts := split_name(quantity)) is None:
            return None
        whole, period, summary = parts
        if summary or whole not in self.periods.kept or period >= self.periods.count:
            return None
        return InPeriod(self.periods.kept[whole], period)

    def period_hint(self, name: str) -> str:
        """Why a statistic has no such period, or "" if that is not what is wrong with it."""
        if (parts := split_name(name)) is None:
            return ""
        if self.periods is None:
            return " The run has no periods. Choose them among its settings."
        if parts[1] >= self.periods.count:
            return f" The periods are period_0 to period_{self.periods.count - 1}."
        return " Statistics are kept by type or by period, not by both." * (".by." in parts[0])

    def unknown(self, name: str) -> ExpressionError:
        if name in FUNCTIONS:
            hint = f" The function needs brackets, as in {FUNCTIONS[name].example}."
        elif name == "entity":
            hint = " Name an attribute, as in entity.age."
        elif name in ("hour", "weekday"):
            hint = f" Did you mean model.{name}?" + " For a rate, write 12 per hour." * (
                name == "hour"
            )
        elif name in self.attribute_slots:
            hint = f" Did you mean entity.{name}?"
        else:
            hint = self.period_hint(name) or self._nearest(name)
        if not hint and name in UNIT_WORDS:
            hint = f" A unit follows a number, as in 2 {name} or 12 per {name}."
        if not hint and "." not in name:
            hint = " Add it as a parameter or variable, or put it in quotes if it is a text."
        return ExpressionError(f"Nothing is called {name}.{hint}")

    def _nearest(self, name: str) -> str:
        if not may_search_long():
            return ""
        known = ["now", "pi", *self.parameters, *self.variables, *self.outputs, *self.collectors]
        known += ["model.hour", "model.weekday"]
        known += self.settings
        known += [f"entity.{each}" for each in ("id", "type", "age", *self.attribute_slots)]
        if "." in name:
            for key in (*self.variables, *self.collectors):
                if (collector := self._collector(key)) is not None:
                    known += [f"{key}.{summary}" for summary in collector.summaries() if summary]
        # A block that is spelt right narrows the search, which matters in a large model.
        owner = name.partition(".")[0] + "."
        return suggest(name[:100], [each for each in known if each.startswith(owner)] or known)

    def formula(
        self, source: object, place: Place, has_entity: bool = True, is_fixed: bool = False
    ) -> Formula:
        """Build a number, bool, expression or list of these. A mistake raises ModelError."""
        builder = self._builder(place, has_entity)
        formula = self._formula(source, builder)
        self._formulas.append(formula)
        # An output holds a copy of any earlier one that it names, parameters and all.
        if builder.parameters or (place.section == "outputs" and builder.borrowed_depth):
            names = tuple(sorted(builder.parameters))
            self.uses.append(Use(formula, source, has_entity, names, is_fixed))
        return formula

    def copy_with_own_stream(self, formula: Formula, source: object, place: Place) -> Formula:
        """The same as building `source` anew at `place`, but quicker for one plain draw."""
        root = formula.root
        # A parameter may change it later, and a draw after another has a stream of another name.
        if (
            not isinstance(root, Draw)
            or root.stream is not self.stream(formula.place)
            or any(use.built is formula for use in self.uses)
        ):
            return self.formula(source, place, False)
        copy = Formula(Draw(root.distribution, self.stream(place)), place, self.evaluation)
        copy.is_random = True
        self._formulas.append(copy)
        return copy

    def _formula(self, source: object, builder: NodeBuilder) -> Formula:
        place = builder.place
        try:
            tree = _tree(source, 1)
            formula = Formula(builder.build(tree), place, self.evaluation)
        except ExpressionError as error:
            raise ModelError([place.problem(str(error))]) from None
        formula.is_random = builder.is_random
        formula.uses_trace = builder.uses_trace
        formula.reads_state = builder.reads_state
        formula.size = builder.size
        formula.depth = tree.depth + builder.borrowed_depth
        return formula

    def statement(self, text: object, place: Place, has_entity: bool = True) -> Statement:
        """A mistake raises ModelError."""
        builder = self._builder(place, has_entity)
        try:
            if not isinstance(text, str):
                raise ExpressionError('A statement is written in quotes, as in "sales += 1".')
            statement = builder.statement(str(text))
        except ExpressionError as error:
            raise ModelError([place.problem(str(error))]) from None
        if builder.parameters:
            self.uses.append(Use(statement, text, has_entity, tuple(sorted(builder.parameters))))
        return statement

    def rebuild(self, use: Use) -> None:
        """Put the parameters' present values into a formula or statement, in place."""
        old = use.built
        builder = self._builder(old.place, use.has_entity)
        if isinstance(old, Formula):
            old.replace_with(self._formula(use.source, builder))
        else:
            new = builder.statement(str(use.source))
            old.source = new.source
            if isinstance(old, SetVariable | SetAttribute) and isinstance(new, type(old)):
                old.path = new.path
        self.notes[:] = dict.fromkeys(self.notes)

    def stream(self, place: Place, ordinal: int = 0) -> Stream:
        """The stream for a block's own draws, or for the n-th draw in its expression."""
        owner = place.stream or place.block or f"[{place.section}]"
        key = place.stream_key or place.key
        name = f"{self.seed}/{self.replication}/{_quoted(owner, key)}/{ordinal}"
        try:
            return self.streams[name]
        except KeyError:
            return self.streams.setdefault(name, Stream(self.uniforms(name)))

    def reseed(self, replication: int, antithetic: bool) -> None:
        """Make this another replication. Nothing may have been drawn yet."""
        old, new = f"{self.seed}/{self.replication}/", f"{self.seed}/{replication}/"
        self.replication, self.antithetic = replication, antithetic
        self.streams = {new + name.removeprefix(old): one for name, one in self.streams.items()}
        self.scores = {new + name.removeprefix(old): one for name, one in self.scores.items()}
        for name, stream in self.streams.items():
            stream.uniforms = self.uniforms(name)

    def uniforms(self, name: str) -> Uniforms:
        return Uniforms(name, self.antithetic)

    def unset_attributes(self) -> list[Problem]:
        """An error for each place that reads an attribute which nothing sets."""
        known = ["id", "type", "age", *sorted(self.attributes_set)]
        return [
            place.problem(f"entity.{name} is never set.{suggest(name, known)}")
            for name, place in self.attributes_read
            if name not in self.attributes_set
        ]

    def warnings(self) -> list[Problem]:
        """Where durations were negative, and how often."""
        counts: Counter[Place] = Counter()
        for formula in self._formulas:
            if formula.negatives:
                counts[replace(formula.place, stream="")] += formula.negatives
        return [place.problem(_negatives(count), is_error=False) for place, count in counts.items()]

    def _builder(self, place: Place, has_entity: bool) -> NodeBuilder:
        return NodeBuilder(self, self.evaluation, self.stream, place, has_entity)


@lru_cache(maxsize=4096)
def _quoted(owner: str, key: str) -> str:
    """Part of a stream's name. Changing its form would change every model's numbers."""
    return json.dumps([owner, key])


def _negatives(count: int) -> str:
    if count == 1:
        return "1 negative duration was counted as 0."
    return f"{count:,} negative durations were counted as 0."


def _tree(source: object, depth: int) -> Tree:
    if isinstance(source, str):
        return parse(str(source))
    if not isinstance(source, (list, tuple)) or all(isinstance(x, (int, float)) for x in source):
        return Tree("constant", as_value(source))
    check_depth(depth)
    items = tuple(_tree(item, depth + 1) for item in source)
    return Tree("list", children=items, depth=1 + max(item.depth for item in items))
