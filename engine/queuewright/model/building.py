"""Building a run from a model. Checking a model is building one and keeping the problems."""

import gc
import math
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from queuewright.blocks.parts.costs import Total
from queuewright.blocks.registry import DECLARATIONS, declaration_of
from queuewright.errors import ExpressionError, ModelError, Problem, RunError, suggest
from queuewright.expressions.builder import NO_ENTITY
from queuewright.expressions.place import Place
from queuewright.expressions.scope import Scope
from queuewright.kernel.prefetch import MANY_BLOCKS
from queuewright.kernel.week import WeeklyPlan
from queuewright.model.entity_types import entity_types, may_mix_types
from queuewright.model.model import NOT_KEYS, RUN_KEYS, Model, spelled, stream_of
from queuewright.model.periods import read_periods, split_by_period
from queuewright.model.priorities import with_type_priorities
from queuewright.model.timetables import TimetableReader
from queuewright.runtime.block import Block
from queuewright.runtime.handover import mark_links
from queuewright.runtime.keys import Keys
from queuewright.runtime.reset import Reset
from queuewright.runtime.run import Run

MOST_BLOCKS = 20_000
MOST_REPLICATIONS = 1_000_000


def build(model: Model, replication: int = 0, antithetic: bool = False) -> Run:
    """A started run of a model that has passed its checks. Replications count from 0."""
    run = _unstarted(model)
    run.scope.reseed(replication, antithetic)
    run.start()
    return run


def constants_of(model: Model) -> Scope:
    """A scope with the model's parameters, calendar and data files, and none of its state."""
    run = {key: value for key, value in model.section("run").items() if key == "start"}
    data = {"parameters": model.parameters, "time_unit": model.time_unit, "run": run}
    return Builder(replace(model, data=data)).run.scope


def number_of(model: Model, source: object) -> float:
    """The value of a constant, such as "2 hours" or "07:00". Raises ExpressionError."""
    scope = constants_of(model)
    try:
        formula = scope.formula(source, Place("", ""), has_entity=False)
        if formula.is_constant:
            return formula.number(NO_ENTITY)
    except ModelError as error:
        raise ExpressionError(error.problems[0].message) from None
    except RunError as error:
        raise ExpressionError(error.problem.message) from None
    raise ExpressionError("It must be known before the run: use numbers and parameters only.")


def _unstarted(model: Model) -> Run:
    builder = Builder(model)
    if errors := [problem for problem in builder.problems if problem.is_error]:
        raise ModelError(dict.fromkeys(errors))
    if builder.run.is_large:  # smaller buffers stay in the processor's cache
        for stream in builder.run.scope.streams.values():
            stream.largest = 1024
    if model.parameters:
        builder.run.scope.pickled_model = pickle.dumps(Model(model.data, model.path))
    return builder.run


class Replicator:
    """Gives the same runs as `build`, more cheaply, by putting one run back to its beginning."""

    def __init__(self, model: Model, is_reused: bool = True) -> None:
        """Unless `is_reused`, it gives one run only, and spares the cost of noting its state."""
        self.run = _unstarted(model)
        self._reset = Reset(self.run) if is_reused else None

    def start(self, replication: int, antithetic: bool = False) -> Run:
        """Always the same object, so the replication before this one is gone."""
        run = self.run
        draws = [stream.position() for stream in run.scope.streams.values()]
        if self._reset:
            self._reset()
        run.scope.reseed(replication, antithetic)
        for stream, count in zip(run.scope.streams.values(), draws, strict=False):
            stream.expected = count + 3 * math.isqrt(count)
        run.start()
        return run


class Builder:
    """Builds as much of a run as it can, and notes every problem on the way."""

    def __init__(self, model: Model) -> None:
        self.model = with_type_priorities(model)
        self.problems: list[Problem] = []
        # The seed may be an expression of the parameters, and the run proper needs it first.
        self.run = Run(0, 0)
        self.run.scope.files, self.run.scope.calendar = model.files, model.calendar
        self._define_parameters()
        timetables = self._read_timetables()
        declared = tuple(replace(key, fixed=True) for key in RUN_KEYS)
        keys = Keys(self.run, Place("", "", "run"), declared, model.section("run"), self.problems)
        parameters, columns = self.run.scope.parameters, self.run.scope.columns
        self.problems += self.run.scope.notes
        has_units, clock_times = self.run.scope.has_units, self.run.scope.clock_times
        self.seed = int(keys.number("seed", 1))
        self.replications = int(keys.number("replications", 1))
        self.run = Run(self.seed, 0)
        self.run.scope.parameters.update(parameters)
        self.run.scope.timetables = timetables
        self.run.scope.files, self.run.scope.columns = model.files, columns
        self.run.scope.calendar = model.calendar
        self.run.scope.has_units, self.run.scope.clock_times = has_units, clock_times
        with self._collecting_problems():
            self._take_settings(keys)
        if keys.has("periods"):
            with self._collecting_problems():
                periods = read_periods(keys.part("periods"), self.run)
                self.run.periods = self.run.scope.periods = periods
        self._define_variables()
        with self._collecting_problems(), _no_garbage_collection():
            self._make_blocks()
            split_by_period(self.run)
            self._add_up_costs()
            self._configure_blocks()
            split_by_period(self.run)  # for any that were declared meanwhile
            self._define_outputs()
        self.problems += [*self.run.scope.notes, *columns.shifts(self._skips_first_row)]
        self._keep_whole_moments()

    def _keep_whole_moments(self) -> None:
        """Only in a model that uses the calendar. Others keep their times to the last place."""
        run, scope = self.run, self.run.scope
        if scope.has_units or scope.calendar.is_shown or "periods" in self.model.section("run"):
            run.clock.ticks = scope.calendar.ticks
            run.length, run.warmup = (run.clock.whole(t, t) for t in (run.length, run.warmup))

    def _skips_first_row(self, place: Place) -> bool:
        """The first of a log's arrivals often has no gap, and `first` then gives its time."""
        return place.key == "interarrival" and "first" in self.model.blocks.get(place.block, {})

    @contextmanager
    def _collecting_problems(self) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            self.problems.extend(error.problems)
        except RunError as error:
            self.problems.append(error.problem)

    def _take_settings(self, keys: Keys) -> None:
        run = self.run
        run.length = keys.number("length", math.inf)
        run.warmup = keys.number("warmup")
        if run.length == 0:
            keys.refuse("length", "must be more than 0.")
        if run.warmup >= run.length:
            keys.refuse("warmup", f"must be shorter than the length, {run.length:g}.")
        if not 1 <= self.replications <= MOST_REPLICATIONS:
            keys.refuse("replications", f"must be from 1 to {MOST_REPLICATIONS:,}.")

    def _constant(self, section: str, name: str, source: object) -> object:
        """The value of a parameter or starting value; 1 if it has none, to avoid further errors."""
        with self._collecting_problems():
            formula = self.run.scope.formula(source, Place("", name, section), False)
            if not formula.is_constant:
                formula.fail("must be known before the run: use numbers and parameters only.")
            return formula.value(self.run.nobody)
        return 1.0

    def _define_parameters(self) -> None:
        for name, source in self.model.parameters.items():
            is_timetable = isinstance(source, str) and source in self.model.timetables
            value = source if is_timetable else self._constant("parameters", name, source)
            self.run.scope.parameters[name] = value

    def _read_timetables(self) -> dict[str, WeeklyPlan | tuple[Problem, ...]]:
        plans: dict[str, WeeklyPlan | tuple[Problem, ...]] = {}
        for name, table in self.model.timetables.items():
            try:
                plans[name] = TimetableReader(self.run.scope, name, table).plan()
            except ModelError as error:
                plans[name] = error.problems
                self.problems += error.problems
        return plans

    def _define_variables(self) -> None:
        for name, source in self.model.variables.items():
            variable = self.run.scope.add_variable(name, self._constant("variables", name, source))
            if variable.level is not None:
                self.run.variable_levels[name] = variable.level

    def _make_blocks(self) -> None:
        if len(self.model.blocks) > MOST_BLOCKS:
            message = f"The model has more than {MOST_BLOCKS:,} blocks."
            raise ModelError([Problem(message, section="")])
        self.run.is_large = len(self.model.blocks) > MANY_BLOCKS
        types = entity_types(self.model)
        self.run.may_mix_types = may_mix_types(self.model)
        self.run.types = {type: number for number, type in enumerate(types)} or None
        for name, table in self.model.blocks.items():
            declaration = declaration_of(table)
            if declaration is None:
                self.problems.append(Problem(_unknown_type(table.get("type")), name, "type"))
                declaration = DECLARATIONS["sink"]  # so that links to it raise no second error
            choose = declaration.choose
            block = (choose(self.run, name, table) if choose else declaration.make)(self.run, name)
            block.type = declaration.type
            block.statistics.extend(declaration.statistics)
            block.measure(table)
            _split_by_type(block, types)
            self.run.blocks.append(block)
            self.run.by_name[name] = block

    def _configure_blocks(self) -> None:
        tables = self.model.blocks
        known = {name: found for name, table in tables.items() if (found := declaration_of(table))}
        for name, declaration in known.items():
            table = {key: value for key, value in tables[name].items() if key not in NOT_KEYS}
            place = Place(name, "", "blocks", stream_of(name, table))
            before = len(self.problems)
            keys = Keys(self.run, place, declaration.keys, table, self.problems, known)
            if not any(problem.is_error for problem in self.problems[before:]):
                with self._collecting_problems():
                    self.run.by_name[name].configure(keys)
        if not any(problem.is_error for problem in self.problems):
            for block in self.run.blocks:
                with self._collecting_problems():
                    block.prepare()
        if not any(problem.is_error for problem in self.problems):
            mark_links(self.run.blocks)
            for block in self.run.blocks:
                with self._collecting_problems():
                    block.connect()

    def _add_up_costs(self) -> None:
        collectors, blocks = self.run.scope.collectors, self.model.blocks
        if any("costs" in table for table in blocks.values()):
            names = (f"{spelled(name)}.cost.total" for name in blocks)
            collectors["model.cost"] = Total([collectors[n] for n in names if n in collectors])

    def _define_outputs(self) -> None:
        scope = self.run.scope
        for name, source in self.model.outputs.items():
            place = Place("", name, "outputs")
            output = scope.formula(0, place, False)  # if it has a mistake, to avoid further errors
            with self._collecting_problems():
                output = scope.formula(source, place, False)
            scope.outputs[name] = output


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Blocks are no garbage, and searching them again and again takes half of a large build."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _split_by_type(block: Block, types: list[str]) -> None:
    for statistic in [statistic for statistic in block.statistics if statistic.by_type]:
        whole = block.run.scope.collectors[f"{block.prefix}.{statistic.name}"]
        for type in types:
            name = f"{statistic.name}.by.{spelled(type)}"
            block.declare(replace(statistic, name=name, by_type=False), whole.split(type))


def _unknown_type(found: object) -> str:
    types = f" The types are {', '.join(DECLARATIONS)}."
    if found is None:
        return f"this is missing.{types}"
    return f'there is no block type "{found}".{suggest(str(found), DECLARATIONS) or types}'
