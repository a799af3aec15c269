"""The statistics of a run, under their public names."""

import math
from array import array
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from queuewright.kernel.by_period import read_all
from queuewright.kernel.collectors import Collector, readings
from queuewright.kernel.cycle import in_period, split_name
from queuewright.kernel.entity import Entity
from queuewright.kernel.periods import ByPeriod, Periods
from queuewright.kernel.ratios import WHOLE
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.run import Run

_Source = tuple[Collector | None, str]  # a collector, if there is one, and its summary

_MODEL = (
    Statistic("clock", Measure.AMOUNT, "The time on the clock.", is_time=True),
    Statistic("time", Measure.AMOUNT, "The time counted since the warm-up.", is_time=True),
    Statistic("contents", Measure.LEVEL, "Entities in the model."),
    Statistic("cost", Measure.AMOUNT, "The costs of all blocks, in a model that has any."),
)


@dataclass(frozen=True)
class StatisticInfo:
    name: str  # "Till.wait"; its statistics are this, a dot and a summary, or this alone
    group: str  # a block's name, "Outputs", "Variables" or "Model"
    statistic: Statistic
    summaries: tuple[str, ...]  # ("",) if it stands alone


def statistic_names(run: Run) -> list[str]:
    """Without those of single periods, of which there may be tens of thousands."""
    return [*run.scope.outputs, *_by_name(run.collectors())]


def is_of_period(run: Run, name: str) -> bool:
    """Whether the run has a statistic of this name, and it is that of a single period."""
    collector, summary = _find(run, {}, name)
    return collector is not None and summary in collector.summaries()


def kept_by_period(run: Run, name: str) -> tuple[ByPeriod, str] | None:
    """For a statistic of the whole run, what keeps it by period, and its summary."""
    kept = run.periods.kept if run.periods else {}
    quantity, _, summary = (name, "", "") if name in kept else name.rpartition(".")
    is_kept = quantity in kept and summary in kept[quantity].summaries()
    return (kept[quantity], summary) if is_kept else None


def read_statistics(run: Run) -> dict[str, float | None]:
    """Without those of single periods."""
    return StatisticsReader(run).read()


class PeriodValues(Mapping[str, float | None]):
    """The present statistics of every period, packed. Names are made only when asked for."""

    def __init__(self, periods: Periods) -> None:
        self._count = int(periods.count)
        self._values = array("d", read_all(periods))
        self._places: dict[str, tuple[int, tuple[str, ...]]] = {}
        first = 0
        for name, quantity in periods.kept.items():
            self._places[name] = first, quantity.summaries()
            first += self._count * len(quantity.summaries())

    def __getitem__(self, name: str) -> float | None:
        quantity, period, summary = split_name(name) or ("", 0, "")
        first, summaries = self._places.get(quantity, (0, ()))
        if period >= self._count or summary not in summaries:
            raise KeyError(name)
        value = self._values[first + period * len(summaries) + summaries.index(summary)]
        return value if math.isfinite(value) else None

    def __iter__(self) -> Iterator[str]:
        for name, (_, summaries) in self._places.items():
            for period in range(self._count):
                yield from (in_period(name, period, summary) for summary in summaries)

    def __len__(self) -> int:
        return len(self._values)


def read_by_period(run: Run) -> Mapping[str, float | None]:
    return {} if run.periods is None else PeriodValues(run.periods)


class StatisticsReader:
    """Looks up the names once, for a run whose statistics are read many times."""

    def __init__(self, run: Run, wanted: Sequence[str] | None = None) -> None:
        collectors, outputs = run.collectors(), run.scope.outputs
        if wanted is None:
            found = _by_name(collectors)
        else:
            found = {name: _find(run, collectors, name) for name in wanted if name not in outputs}
        self._outputs = {
            name: outputs[name] for name in outputs if wanted is None or name in wanted
        }
        self._names = list(found)
        self._collectors = [collector for collector, _ in found.values()]
        self._summaries = [summary for _, summary in found.values()]

    def read(self) -> dict[str, float | None]:
        values = readings(self._names, self._collectors, self._summaries)
        for name, output in self._outputs.items():
            value = output.optional(Entity())
            values[name] = value if math.isfinite(value) else None
        return values


def _by_name(collectors: dict[str, Collector]) -> dict[str, _Source]:
    return {
        f"{name}.{summary}" if summary else name: (collector, summary)
        for name, collector in collectors.items()
        for summary in collector.summaries()
    }


def _find(run: Run, collectors: dict[str, Collector], name: str) -> _Source:
    if found := collectors.get(name) or run.scope.in_period(name):
        return found if "" in found.summaries() else None, ""
    quantity, _, summary = name.rpartition(".")
    found = collectors.get(quantity) or run.scope.in_period(quantity)
    return found if found and summary in (*found.summaries(), WHOLE) else None, summary


def describe(run: Run) -> list[StatisticInfo]:
    collectors = run.collectors()
    found = [
        StatisticInfo(name, "Outputs", Statistic(name, Measure.AMOUNT, "An output."), ("",))
        for name in run.scope.outputs
    ]
    named = [
        (f"{block.prefix}.{statistic.name}", block.name, statistic)
        for block in run.blocks
        for statistic in block.statistics
    ]
    named += [
        (name, "Variables", Statistic(name, Measure.LEVEL, "A variable."))
        for name in run.variable_levels
    ]
    named += [
        (f"model.{one.name}", "Model", one) for one in _MODEL if f"model.{one.name}" in collectors
    ]
    return found + [
        StatisticInfo(name, group, statistic, collectors[name].summaries())
        for name, group, statistic in named
    ]
