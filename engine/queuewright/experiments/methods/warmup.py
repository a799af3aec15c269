"""How long a model takes to reach its steady state: Welch's plot, and the MSER rule."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from queuewright.charts.description import Chart, Mark, Series
from queuewright.experiments.findings import Action, Findings, Table, Text
from queuewright.experiments.intervals import mean_interval
from queuewright.experiments.long_runs import LENGTH, LongRun
from queuewright.experiments.method import REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import missing
from queuewright.experiments.steady_state import Batches, moving_average, mser
from queuewright.experiments.trials import Trial

_STRETCHES = 200
_FEWEST_POINTS = 10
_COUNTED_PER_WARMUP = 10


class Warmup(LongRun):
    def plan(self) -> Iterator[list[Trial]]:
        first = self.cut(1, 0.0, _STRETCHES)
        count = self.settings["replications"] if first.stretches else 1
        yield [replace(first, replication=number + 1) for number in range(count)]

    def findings(self) -> Findings:
        reason, name = self.no_long_run(), self.statistic
        needless = Text(
            f"This model needs no warm-up: {reason}, so its start is part of what is measured.",
            "verdict",
        )
        found: Findings = [needless] if reason else []
        if reason and self.run.warmup:
            found.append(Action("Remove the warm-up", "run", {"warmup": 0}))
        runs = [self.pieces(one) for one in self.outcomes.values() if one.stretches]
        if not runs:
            return found
        warnings = missing(name, sum(any(run.weights) for run in runs), len(runs))
        weights = np.sum([run.weights for run in runs], axis=0)
        totals = np.sum([np.multiply(run.means, run.weights) for run in runs], axis=0)
        seen = np.flatnonzero(weights)
        if len(seen) < _FEWEST_POINTS:
            text = f"There are too few values of {name} to see where it settles."
            return [*(found or [Text(text, "verdict")]), *warnings]

        step = (next(iter(self.outcomes)).length or 0.0) / len(weights)
        starts, values = (seen * step).tolist(), (totals[seen] / weights[seen]).tolist()
        chart = self._chart([start + step / 2 for start in starts], values)
        if reason:
            return [*found, *warnings, chart]
        deleted = mser(values)
        if deleted >= len(values) // 2 - len(values) // 50 or _drifts(runs):
            text = (
                f"{name} has not settled within {self.duration(self.length)}. Try a longer run. "
                "If it keeps rising, the model is overloaded, and no warm-up will help."
            )
            return [Text(text, "verdict"), *self._terminating_note(), *warnings, chart]
        warmup = _rounded_up(starts[deleted]) if deleted else 0
        kept = float(totals[seen[deleted:]].sum() / weights[seen[deleted:]].sum())
        chart.marks.append(Mark("y", kept, "long-run mean"))
        if warmup:
            chart.marks.append(Mark("x", warmup, "warm-up"))
        table = Table(
            "Warm-up",
            ["Statistic", "Suggested warm-up", "Mean with the start", "Mean without it"],
            [[name, warmup, float(totals.sum() / weights.sum()), kept]],
        )
        return [*self._advice(warmup), *warnings, chart, table]

    def _advice(self, warmup: float) -> Findings:
        name, present = self.statistic, self.run.warmup
        if not warmup:
            return [Text(f"{name} shows no effect of the start, and needs no warm-up.", "verdict")]
        text = f"{name} settles after about {self.duration(warmup)}."
        if present >= warmup:
            text += f" The model's warm-up of {self.duration(present)} is enough."
        else:
            text += " Use that as the warm-up, if the long run is what you want to know."
        found: Findings = [Text(text, "verdict"), *self._terminating_note()]
        label = f"Use a warm-up of {self.duration(warmup)}"
        if present != warmup and warmup < self.run.length:
            found.append(Action(label, "run", {"warmup": warmup}))
        length = _rounded_up(warmup * (1 + _COUNTED_PER_WARMUP))
        if self.run.length < warmup * (1 + _COUNTED_PER_WARMUP):
            label += f", and run for {self.duration(length)}"
            found += [
                Text("A run should count about ten times as long as it warms up.", "note"),
                Action(label, "run", {"warmup": warmup, "length": length}),
            ]
        return found

    def _terminating_note(self) -> Findings:
        text = (
            f"If the {self.duration(self.run.length)} are a day that really starts empty, as a "
            "shop's does, use no warm-up: the quiet start is part of the answer."
        )
        return [Text(text, "note")] if self.may_be_a_day else []

    def _chart(self, times: list[float], values: list[float]) -> Chart:
        window = self.settings["window"]
        window = min(len(values) // 20 if window is None else window, len(values) // 4)
        smooth = moving_average(values, window)
        series = [
            Series("Mean of the replications", times, [*values], "faint"),
            Series(f"Moving average of {2 * window + 1}", times[: len(smooth)], [*smooth]),
        ]
        return Chart("Welch's plot", f"Time ({self.model.time_unit}s)", self.axis(), series)


def _drifts(runs: list[Batches]) -> bool:
    """Whether the replications agree that the last quarter differs from the one before."""
    quarters = [run.merged(4) for run in runs]
    changes = [one.means[3] - one.means[2] for one in quarters if all(one.weights[2:])]
    change = mean_interval(changes, 0.999)
    size = max(abs(one.means[3]) for one in quarters)
    is_clear = change.half_width is not None and not change.covers(0)
    return is_clear and abs(change.estimate or 0) > 0.05 * size


def _rounded_up(time: float) -> float:
    """To two digits."""
    digits = 1 - math.floor(math.log10(time))
    rounded: float = round(math.ceil(time * 10**digits - 1e-9) / 10**digits, digits)
    return int(rounded) if rounded.is_integer() else rounded


DECLARATION = MethodSpec(
    "warmup",
    "Warm-up",
    "How long until it settles?",
    "Plots a statistic through time, averaged over runs, and suggests how much to leave out.",
    Warmup,
    (
        STATISTIC,
        replace(REPLICATIONS, help="Runs to average. More give a smoother plot.", high=10_000),
        LENGTH,
        Setting(
            "window",
            "count",
            "Smoothing",
            "Points on each side in the moving average. It changes only the plot.",
            common=False,
            low=0,
            high=_STRETCHES // 4,
            placeholder="automatic",
        ),
    ),
)
