"""The statistics of a run, under their public names."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from queuewright.kernel.collectors import Collector, readings
from queuewright.kernel.entity import Entity
from queuewright.runtime.declaration import Measure, Statistic
from queuewright.runtime.run import Run

_Source = tuple[Collector | None, str]  # a collector, if there is one, and its summary

_MODEL = (
    Statistic("clock", Measure.AMOUNT, "The time on the clock.", is_time=True),
    Statistic("time", Measure.AMOUNT, "The time counted since the warm-up.", is_time=True),
    Statistic("contents", Measure.LEVEL, "Entities in the model."),
)


@dataclass(frozen=True)
class StatisticInfo:
    name: str  # "Till.wait"; its statistics are this, a dot and a summary, or this alone
    group: str  # a block's name, "Outputs", "Variables" or "Model"
    statistic: Statistic
    summaries: tuple[str, ...]  # ("",) if it stands alone


def statistic_names(run: Run) -> list[str]:
    return [*run.scope.outputs, *_by_name(run.collectors())]


def read_statistics(run: Run) -> dict[str, float | None]:
    return StatisticsReader(run).read()


class StatisticsReader:
    """Looks up the names once, for a run whose statistics are read many times."""

    def __init__(self, run: Run, wanted: Sequence[str] | None = None) -> None:
        collectors, outputs = run.collectors(), run.scope.outputs
        if wanted is None:
            found = _by_name(collectors)
        else:
            found = {name: _find(collectors, name) for name in wanted if name not in outputs}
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


def _find(collectors: dict[str, Collector], name: str) -> _Source:
    quantity, _, summary = (name, "", "") if name in collectors else name.rpartition(".")
    found = collectors.get(quantity)
    return found if found and summary in found.summaries() else None, summary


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
    named += [(f"model.{statistic.name}", "Model", statistic) for statistic in _MODEL]
    return found + [
        StatisticInfo(name, group, statistic, collectors[name].summaries())
        for name, group, statistic in named
    ]
