"""One replication as a piece of work that any process can do, with the same result."""

import math
import threading
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from queuewright.errors import ModelError, Problem, RunError
from queuewright.kernel.cycle import Cycle
from queuewright.model.building import Replicator
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.overrides import overridden
from queuewright.model.statistics import StatisticsReader, kept_by_period, read_by_period
from queuewright.runtime.gridlock import find_gridlocks
from queuewright.runtime.run import Run

Parameters = tuple[tuple[str, Any], ...]
_MOST_REPLICATORS = 64
MOST_PROFILED = 500  # replications, which is plenty for a chart


def pairs(parameters: Mapping[str, object]) -> Parameters:
    """Parameter values in the form that a Trial holds, the same whatever their order."""
    return tuple((name, _frozen(parameters[name])) for name in sorted(parameters))


def _frozen(value: object) -> object:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value


@dataclass(frozen=True)
class Trial:
    """Trials with the same `replication`, which counts from 1, use common random numbers.

    With `stretches`, the counted time is cut into so many equal parts, and statistics restart
    for each.
    """

    replication: int
    parameters: Parameters = ()
    antithetic: bool = False
    length: float | None = None
    warmup: float | None = None
    stretches: int = 0

    def model(self, base: Model) -> Model:
        return overridden(base, dict(self.parameters), length=self.length, warmup=self.warmup)

    def describe(self) -> str:
        values = "".join(f", {name} = {_shown(value)}" for name, value in self.parameters)
        return f"replication {self.replication}{' (antithetic)' * self.antithetic}{values}"


def _shown(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


Statistics = dict[str, float | None]


@dataclass(frozen=True)
class Outcome:
    """A trial with stretches has no `statistics` of the whole; one with an error has nothing."""

    statistics: Statistics = field(default_factory=dict)
    stretches: list[Statistics] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    error: Problem | None = None
    by_period: Mapping[str, float | None] = field(default_factory=dict)  # if all were wanted
    profiles: Mapping[str, Sequence[float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Profiles:
    """Statistics that are wanted for every period, each as a row of numbers with nan for none."""

    cycle: Cycle
    statistics: tuple[str, ...]

    def read(self, run: Run) -> dict[str, Sequence[float]]:
        """Nothing if a parameter has given this run other periods."""
        if run.periods is None or run.periods.cycle != self.cycle:
            return {}
        found: dict[str, Sequence[float]] = {}
        for name in self.statistics:
            if kept := kept_by_period(run, name):
                values = (kept[0].read(period, kept[1]) for period in range(self.cycle.count))
                found[name] = array("d", values)
        return found


class Runner:
    """Runs chunks of trials of one model, and says how many seconds each chunk took."""

    def __init__(
        self, model: Model, wanted: Sequence[str] | None = None, profiles: Profiles | None = None
    ) -> None:
        self.model = model
        self.profiles = profiles
        self.wanted = None if wanted is None else list(wanted)
        self._replicators: dict[object, tuple[Replicator, StatisticsReader]] = {}
        self.is_reused = True  # or else it is given one trial in all
        self._lock = threading.Lock()  # a cluster's worker has threads, and a replicator one run

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        return Runner, (self.model, self.wanted, self.profiles)

    def __call__(self, trials: Sequence[Trial]) -> tuple[list[Outcome], float]:
        with self._lock:
            started = perf_counter()
            return [self.run(trial) for trial in trials], perf_counter() - started

    def run(self, trial: Trial) -> Outcome:
        try:
            replicator, reader = self._prepared(trial)
            run = replicator.start(trial.replication - 1, trial.antithetic)
            if trial.stretches:
                stretches = _in_stretches(run, reader, trial.stretches)
                stuck = [gridlock.problem(False) for gridlock in find_gridlocks(run)]
                return Outcome({}, stretches, [*run.scope.warnings(), *stuck])
            run.complete(math.inf)
            by_period = read_by_period(run) if self.wanted is None else {}
            is_charted = trial.replication <= MOST_PROFILED
            profiles = self.profiles.read(run) if self.profiles and is_charted else {}
            return Outcome(reader.read(), [], run.warnings(), None, by_period, profiles)
        except RunError as error:
            return Outcome(error=error.problem)
        except ModelError as error:
            return Outcome(error=error.problems[0])

    def _prepared(self, trial: Trial) -> tuple[Replicator, StatisticsReader]:
        key = trial.parameters, trial.length, trial.warmup
        if key not in self._replicators:
            if len(self._replicators) >= _MOST_REPLICATORS:
                del self._replicators[next(iter(self._replicators))]
            model = trial.model(self.model)
            require_sound(model)
            replicator = Replicator(model, self.is_reused)
            self._replicators[key] = replicator, StatisticsReader(replicator.run, self.wanted)
        return self._replicators[key]


def _in_stretches(run: Run, reader: StatisticsReader, count: int) -> list[Statistics]:
    if math.isinf(run.length):
        raise RunError(
            Problem("this experiment needs the run to have a length.", "", "length", "run")
        )
    found = []
    for number in range(1, count + 1):
        run.complete(run.length - (run.length - run.warmup) * (count - number) / count)
        found.append(reader.read())
        run.restart_statistics()
    return found
