"""A run's `periods`: reading them, and keeping every statistic by them."""

import math
from collections.abc import Iterator

from queuewright.errors import Problem
from queuewright.kernel.by_period import (
    GaugeByPeriod,
    RatioByPeriod,
    ShareByPeriod,
    TallyByPeriod,
    TotalByPeriod,
)
from queuewright.kernel.collectors import Collector, Gauge, Tally
from queuewright.kernel.cycle import MOST_PERIODS, PERIOD_NAME, Cycle
from queuewright.kernel.periods import MOST_PASSED, ByPeriod, Periods, too_many_passed
from queuewright.kernel.ratios import Ratio, Share
from queuewright.model.entity_types import entity_types
from queuewright.model.model import Model, spelled
from queuewright.runtime.keys import Keys
from queuewright.runtime.run import Run

USUAL_PERIODS = {
    "hour of the day": {"every": "1 hour", "cycle": "1 day"},
    "weekday": {"every": "1 day", "cycle": "1 week"},
    "hour of the week": {"every": "1 hour", "cycle": "1 week"},
}


def read_periods(keys: Keys, run: Run) -> Periods | None:
    """`keys` are those of the table `periods`. None if one of them has a fault of its own."""
    if not (keys.has("every") and keys.has("cycle")):
        return None
    every, length = keys.number("every"), keys.number("cycle")
    for name, value in (("every", every), ("cycle", length)):
        if value == 0:
            keys.refuse(name, "must be more than 0.")
    count = length / every
    if count < 1.5:
        keys.refuse("cycle", "must hold at least two periods. Make it longer, or them shorter.")
    if count > MOST_PERIODS + 0.5:
        keys.refuse(
            "every",
            f"this makes {count:,.6g} periods in a cycle, and the most is {MOST_PERIODS:,}. Make "
            "them longer, or the cycle shorter.",
        )
    if abs(count - round(count)) > 1e-9 * count:
        keys.refuse("cycle", f"holds {count:.10g} periods, and must hold a whole number of them.")
    calendar = run.scope.calendar
    cycle = Cycle(float(f"{every * calendar.unit:.14g}"), round(count))
    before = calendar.time_at(cycle.first_moment(calendar))
    if run.length < math.inf and run.length / every > MOST_PASSED:
        keys.refuse("every", too_many_passed(run.length))
    if not (-before / every < 1e12 and 1e-200 < cycle.every < 1e200):
        keys.refuse("every", f"is {every:g}, which the clock cannot count off from midnight.")
    return Periods(run.clock, cycle, calendar)


def split_by_period(run: Run) -> None:
    """Keep by period each statistic that is not kept so yet. Those of one type are left out."""
    periods = run.periods
    if periods is None:
        return
    times = {
        f"{block.prefix}.{one.name}"
        for block in run.blocks
        for one in block.statistics
        if one.is_time
    }
    for name, collector in run.collectors().items():
        if name not in periods.kept and ".by." not in name and name != "model.clock":
            periods.keep(name, _by_period(periods, collector, name in times))


def _by_period(periods: Periods, collector: Collector, is_time: bool) -> ByPeriod:
    if isinstance(collector, Tally):
        collector.by_period = TallyByPeriod(periods, is_time)
        return collector.by_period
    if isinstance(collector, Share):
        collector.by_period = ShareByPeriod(periods)
        return collector.by_period
    if isinstance(collector, Gauge):
        return GaugeByPeriod(periods, collector)
    if isinstance(collector, Ratio):
        return RatioByPeriod(periods, collector)
    return TotalByPeriod(periods, collector)


def period_faults(model: Model) -> Iterator[Problem]:
    for name in entity_types(model) if "periods" in model.section("run") else ():
        if PERIOD_NAME.fullmatch(spelled(name)):
            message = f"statistics cannot tell this type from the run's {spelled(name)}. Rename it."
            yield Problem(message, "", name, "types")
