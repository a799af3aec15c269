"""Histograms of waits and of recorded values."""

import math
from collections.abc import Sequence
from dataclasses import replace

from queuewright.charts.bins import bin_tally, tally_chart
from queuewright.charts.description import Chart
from queuewright.kernel.collectors import Tally
from queuewright.model.overrides import overridden
from queuewright.model.statistics import StatisticInfo
from queuewright.runtime.declaration import Measure
from queuewright.theory.solution import Value
from queuewright_studio.core.theory_cache import solution_of
from queuewright_studio.panels.charts.base import LiveChart, Watched, theory_mark, with_target


def _tally(run: Watched, name: str) -> Tally:
    tally = run.controller.run.collectors()[name]
    assert isinstance(tally, Tally)
    return tally


class RecordChart(LiveChart):
    """What one record block has noted."""

    def __init__(self) -> None:
        super().__init__("Records", "value")
        self.choice = self.add_choice("Block whose values are shown")

    def pick(self, quantities: Sequence[StatisticInfo]) -> list[StatisticInfo]:
        return [one for one in super().pick(quantities) if one.statistic.measure is Measure.TALLY]

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        chosen = shown[self.choice.offer([info.group for info in shown], run.selected)]
        tally, colour = _tally(run, chosen.name), run.colours.of(chosen.name)
        return tally_chart(f"Records: {chosen.group}", "Value", tally, colour)


class WaitChart(LiveChart):
    """The waits at one block. Those who didn't wait would dwarf the rest, so are only counted."""

    def __init__(self) -> None:
        super().__init__("Waits", "wait")
        self.choice = self.add_choice("Block whose waits are shown")

    def describe(self, shown: list[StatisticInfo], run: Watched) -> Chart:
        blocks = [info.group for info in shown]
        targeted = with_target(run.controller.model, blocks)
        chosen = shown[self.choice.offer(blocks, run.selected, targeted)]
        tally = _tally(run, chosen.name)
        bins, mean = bin_tally(tally, is_above_zero=True), _mean_if_waiting(run, chosen.name)
        at_once = tally.count - bins.counts.sum()
        caption = f"{at_once / tally.count:.0%} did not wait" if tally.count else "None yet"
        label = f"Wait of those who waited ({run.unit}s)"
        chart = bins.chart(f"Waits: {chosen.group}", label, caption, run.colours.of(chosen.name))
        if chart.categories:  # it has no scale on which to draw a mean
            return chart
        marks = [theory_mark("x", mean)] if mean else []
        first = min(chart.x_axis.includes, default=0)
        x_axis = replace(chart.x_axis, low=min(first, 0))
        return replace(chart, marks=marks, x_axis=x_axis)


def _mean_if_waiting(run: Watched, wait: str) -> Value | None:
    """Theory's mean for the bars, which needs the share who wait as well as the mean of all."""
    if (mean := run.theory.get(f"{wait}.mean")) is None:
        return None
    model, moved = run.controller.model, run.controller.run.scope.overrides
    known = solution_of(overridden(model, moved) if moved else model).statistics
    everyone = known.get(f"{wait}.count")
    waited = known.get(f"{wait.rpartition('.')[0]}.waited")
    if everyone is None or waited is None or not 0 < waited.value < math.inf:
        return None
    value = mean.value * everyone.value / waited.value
    return replace(mean, value=value, exact=mean.exact and waited.exact)
