"""What warm-up and batch means share: whether a model has a long run, and cutting it up."""

import math
from dataclasses import replace
from functools import cached_property

from queuewright.blocks.timetabled import timetable_of
from queuewright.errors import ExpressionError
from queuewright.experiments.method import Method, Setting
from queuewright.experiments.phrases import figure
from queuewright.experiments.steady_state import Batches
from queuewright.experiments.trials import Outcome, Trial
from queuewright.kernel.cycle import in_period, split_name
from queuewright.kernel.ratios import WHOLE
from queuewright.model.building import number_of
from queuewright.model.model import spelled
from queuewright.model.statistics import StatisticInfo, describe
from queuewright.runtime.declaration import Measure
from queuewright.runtime.run import Run

LENGTH = Setting(
    "length",
    "number",
    "Run length",
    "A length for this experiment alone. The longer, the surer.",
    low=0,
    placeholder="the model's",
)
_FEWEST_CYCLES = 10
_DAY = {"second": 86_400, "minute": 1440, "hour": 24}
_DIVISORS = {"fill_rate": "demanded", "utilization": "present.mean"}
_TABLES = {"rate": "arrival rate", "schedule": "capacity"}


def described(run: Run, statistic: str) -> tuple[StatisticInfo | None, str]:
    """The quantity that a statistic belongs to, and its summary, which may be ""."""
    known = {one.name: one for one in describe(run)}
    if (parts := split_name(statistic)) and parts[0] in known:
        return replace(known[parts[0]], name=in_period(*parts[:2])), parts[2]
    quantity, _, summary = (statistic, "", "") if statistic in known else statistic.rpartition(".")
    return known.get(quantity), summary


def tally_of(run: Run, statistic: str) -> str | None:
    """The tally, such as "Till.wait", if the statistic is the mean of one."""
    info, summary = described(run, statistic)
    is_tally = info and info.statistic.measure is Measure.TALLY and summary == "mean"
    return info.name if info and is_tally else None


class LongRun(Method):
    """A method that follows one statistic through the stretches of a run."""

    @property
    def length(self) -> float:
        given = self.settings["length"]
        return self.run.length if given is None else float(given)

    def check(self) -> None:
        if self.length <= 0:
            self.refuse("length", "must be above 0.")
        if self.statistic in ("model.clock", "model.time"):
            self.refuse("statistic", "the clock has no long-run value. Choose another statistic.")

    def wanted(self) -> list[str]:
        arrivals = [f"{spelled(name)}.count" for name in self.model.blocks_of("source")]
        return [self.statistic, *filter(None, [self._weight]), *arrivals]

    def duration(self, time: float) -> str:
        return figure(time, f"{self.model.time_unit}s")

    @cached_property
    def _weight(self) -> str | None:
        """The statistic that says how much a stretch's value stands for."""
        if tally := tally_of(self.run, self.statistic):
            return f"{tally}.count"
        owner, _, last = self.statistic.rpartition(".")
        if owner and last in _DIVISORS:
            return f"{owner}.{_DIVISORS[last]}"
        info, _ = described(self.run, self.statistic)
        is_share = info and info.name.split(".")[1:2] in (["within_target"], ["on_time"])
        return f"{self.statistic}.{WHOLE}" if is_share else None

    def pieces(self, outcome: Outcome) -> Batches:
        values = [stretch.get(self.statistic) for stretch in outcome.stretches]
        weights = [
            0.0 if value is None else (stretch.get(self._weight) or 0.0) if self._weight else 1.0
            for value, stretch in zip(values, outcome.stretches, strict=True)
        ]
        return Batches([value or 0.0 for value in values], weights)

    def cut(self, replication: int, warmup: float, most: int) -> Trial:
        """A trial of at most so many stretches, each of whole cycles if the model repeats."""
        if math.isinf(self.length):
            return Trial(replication)
        cycles = math.floor((self.length - warmup) / self._cycle + 1e-9) if self._cycle else 0
        if cycles < _FEWEST_CYCLES:
            return Trial(replication, length=self.length, warmup=warmup, stretches=most)
        each = max(cycles // most, 1)
        count = cycles // each
        length = warmup + count * each * self._cycle
        return Trial(replication, length=length, warmup=warmup, stretches=count)

    def no_long_run(self) -> str | None:
        """Why the model never settles, if its settings or its runs show that."""
        if math.isinf(self.length):
            return "it has no run length and ends by itself"
        for name, period, what in self._timetables:
            if not period or self.length < _FEWEST_CYCLES * period:
                return f"the {what} of {name} follows a table through the run"
        return "its arrivals stop before the run ends" if self._arrivals_stop() else None

    @property
    def may_be_a_day(self) -> bool:
        """Whether the model's own run looks like the opening hours of a shop."""
        return not self.run.warmup and self.run.length <= _DAY.get(self.model.time_unit, 0)

    def _arrivals_stop(self) -> bool:
        sources = self.model.blocks_of("source")
        # Without a sink, a few arrivals are the fixed population of a closed network.
        if not sources or not self.model.blocks_of("sink"):
            return False
        if all(
            0 < self._number(one.get("until")) < self.length * 0.999 for one in sources.values()
        ):
            return True
        return all({"until", "limit", "times"} & set(one) for one in sources.values()) and not any(
            stretch.get(f"{spelled(name)}.count")
            for outcome in self.outcomes.values()
            for stretch in outcome.stretches[len(outcome.stretches) * 9 // 10 :]
            for name in sources
        )

    @cached_property
    def _timetables(self) -> list[tuple[str, float, str]]:
        """Each block that follows one, its period or 0, and what it sets."""
        return [
            (name, found.repeats_after() if found.period < math.inf else 0.0, what)
            for name, table in self.model.blocks.items()
            for key, what in _TABLES.items()
            if key in table and (found := timetable_of(self.run.by_name[name]))
            if len(table[key] if found.plan is None else found.values) > 1
        ]

    @cached_property
    def _cycle(self) -> float:
        return max((period for _, period, _ in self._timetables), default=0)

    def _number(self, source: object) -> float:
        """The value of a key that is a constant, or 0."""
        if not isinstance(source, str):
            return float(source) if isinstance(source, int | float) else 0.0
        try:
            return number_of(self.model, source)
        except ExpressionError:
            return 0.0
