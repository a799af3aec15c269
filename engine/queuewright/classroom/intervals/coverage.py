"""Many confidence intervals for a mean that is known, to see how often they miss it."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.classroom.intervals.queue import Queue
from queuewright.classroom.lab import Demonstration, Lab, alternatives
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.experiments.intervals import (
    Interval,
    mean_interval,
    proportion_interval,
    student_t,
)
from queuewright.experiments.method import Setting
from queuewright.experiments.phrases import figure, percent
from queuewright.experiments.steady_state import Batches
from queuewright.theory.formulas import mean_wait

COVERAGE, WARM_UP, CORRELATION = "How often they miss", "Warm-up", "Correlation"
_MOST_CUSTOMERS = 3_000_000  # in all, so that a jump to the last step is a short wait
_STRETCHES = 20
_WAYS = {
    COVERAGE: ["Replications"],
    WARM_UP: ["No warm-up", "With a warm-up"],
    CORRELATION: ["Waits taken as independent", "Batch means"],
}
_LESSONS = {
    COVERAGE: "Each interval comes from its own replications. The confidence is the method's "
    "record over many intervals: any one of them either covers the true value or misses it. "
    "Waits are skewed, so with few or short runs the record is a little worse than promised, and "
    "most misses are too low.",
    WARM_UP: "Both charts use the same runs. A queue that starts empty has short waits at first, "
    "so intervals without a warm-up lie too low, and more replications only make them miss more.",
    CORRELATION: "Both charts use the same runs, one for each interval. A long wait is followed "
    "by another, so taking waits as independent gives intervals that are far too narrow. The "
    "means of long batches are nearly independent.",
}


class Experiment(NamedTuple):
    intervals: list[Interval]  # one for each way of making it
    stretches: list[float]  # mean waits from the start of a run, when warm-up is the subject
    correlation: float = math.nan  # of neighbouring batch means


class Intervals(Demonstration):
    step_name = "interval"

    def prepare(self) -> None:
        values = self.values
        self.study, self.steps = values["study"], values["intervals"]
        self.customers, self.warmup = values["customers"], values["warmup"]
        self.confidence = values["confidence"] / 100
        self.runs = 1 if self.study == CORRELATION else values["replications"]
        if self.study == CORRELATION and values["batches"] > self.customers:
            self.refuse("batches", f"cannot be more than the {self.customers:,} customers.")
        length = self.warmup + self.customers
        # Starting a run costs about as much as serving a hundred customers.
        if (work := self.steps * self.runs * max(length, 100)) > _MOST_CUSTOMERS:
            self.refuse(
                "intervals",
                f"that is the work of {work:,} customers, and the most is {_MOST_CUSTOMERS:,}. "
                "Ask for fewer intervals, or for fewer or shorter runs.",
            )
        self.truth = mean_wait(1, values["load"], 1)
        self._queue = Queue(values["load"], values["seed"])
        self._edges = sorted({length * part // _STRETCHES for part in range(_STRETCHES + 1)})
        self._done: list[Experiment] = []

    def experiments(self, count: int) -> list[Experiment]:
        """The first so many, each run only once."""
        make = self._one_run if self.study == CORRELATION else self._replications
        while len(self._done) < count:
            self._done.append(make(len(self._done)))
        return self._done[:count]

    def _replications(self, number: int) -> Experiment:
        count, warmup = self.customers, self.warmup
        edges = self._edges if self.study == WARM_UP else []
        cuts = {count, warmup, warmup + count, *edges}
        runs = [self._queue.waits(number * self.runs + at, cuts)[0] for at in range(self.runs)]

        def between(first: int, last: int) -> Interval:
            means = [
                ((run[last] - run[first]) if first else run[last]) / (last - first) for run in runs
            ]
            return mean_interval(means, self.confidence)

        starts = [0, warmup] if self.study == WARM_UP else [warmup]
        return Experiment(
            [between(start, start + count) for start in starts],
            [between(*ends).estimate or 0.0 for ends in pairwise(edges)],
        )

    def _one_run(self, number: int) -> Experiment:
        count, parts = self.customers, self.values["batches"]
        cuts = [count * part // parts for part in range(parts + 1)]
        totals, sd = self._queue.waits(number, cuts, self.warmup)
        batches = Batches(
            [(totals[b] - totals[a]) / (b - a) for a, b in pairwise(cuts)],
            [b - a for a, b in pairwise(cuts)],
        )
        half_width = student_t(self.confidence, count - 1) * sd / math.sqrt(count)
        naive = Interval.around(totals[count] / count, half_width)
        return Experiment([naive, batches.interval(self.confidence)], [], batches.correlation())

    def findings(self, step: int) -> Findings:
        done = self.experiments(step)
        ways = {
            way: [one.intervals[at] for one in done] for at, way in enumerate(_WAYS[self.study])
        }
        ends = [end for one in done for made in one.intervals for end in made if end is not None]
        reach = min([self.truth / 2, *ends]), max([1.5 * self.truth, *ends])
        found: Findings = [
            Text(self._verdict(ways, step), "verdict"),
            Text(_LESSONS[self.study], "note"),
            *(self._chart(way, made, reach) for way, made in ways.items()),
            self._record(ways),
        ]
        if self.study == WARM_UP:
            found.append(self._settling(done))
        if self.study == CORRELATION and done:
            correlation = math.fsum(one.correlation for one in done) / step
            found.append(
                Text(
                    f"The correlation between neighbouring batch means averages {correlation:.2f}. "
                    "If it is well above 0, the batches are too short.",
                    "note",
                )
            )
        return [*found, self._list(ways)]

    def _misses(self, made: list[Interval]) -> int:
        return sum(not one.covers(self.truth) for one in made)

    def _verdict(self, ways: dict[str, list[Interval]], step: int) -> str:
        truth = figure(self.truth, "minutes")
        if not step:
            return f"The true mean wait is {truth}. Step or run to make the first interval."
        misses = [self._misses(made) for made in ways.values()]
        allowed = figure(step * (1 - self.confidence))
        promise = f"{percent(self.confidence)} confidence allows for about {allowed}."
        how = {
            COVERAGE: f"the true mean wait of {truth}",
            WARM_UP: f"without a warm-up, and {misses[-1]} with one",
            CORRELATION: f"with waits taken as independent, and {misses[-1]} with batch means",
        }[self.study]
        return f"{misses[0]} of {step} missed {how}. {promise}"

    def _chart(self, way: str, made: list[Interval], reach: tuple[float, float]) -> Chart:
        series = []
        for label, covers in (("Covers", True), ("Misses", False)):
            group = {at: one for at, one in enumerate(made, 1) if one.covers(self.truth) == covers}
            y, low, high = ([one[part] for one in group.values()] for part in range(3))
            series.append(Series(label, [*group], y, "points", low, high))
        # A second sign of a miss, in a row of its own, that shows however thin the whiskers are.
        missed = series[-1].x
        series.append(Series("Misses", missed, [reach[1] * 1.06] * len(missed), "points"))
        return Chart(
            f"{way}: {len(missed)} of {len(made)} miss the true {figure(self.truth)}",
            "Interval",
            "Mean wait (minutes)",
            series,
            [Mark("y", self.truth)],
            # The axes hold still, and are the same in both charts.
            x_axis=Axis(includes=[1, self.steps]),
            y_axis=Axis(includes=[reach[0], reach[1] * 1.06]),
        )

    def _record(self, ways: dict[str, list[Interval]]) -> Table:
        rows: list[list[Cell]] = []
        for way, made in ways.items():
            if not made:
                rows.append([way, None, None, None, None, None])
                continue
            share, low, high = proportion_interval(len(made) - self._misses(made), len(made))
            assert share is not None and low is not None and high is not None
            rows.append(
                [
                    way,
                    f"{share:.0%} ({low:.0%} to {high:.0%})",
                    sum(self._side(one) == "Too low" for one in made),
                    sum(self._side(one) == "Too high" for one in made),
                    round(math.fsum(one.estimate or 0 for one in made) / len(made), 3),
                    round(math.fsum(one.half_width or 0 for one in made) / len(made), 3),
                ]
            )
        columns = ["Method", "Covered", "Too low", "Too high", "Mean estimate", "Mean half-width"]
        return Table("The record so far", columns, rows)

    def _side(self, interval: Interval) -> str:
        if interval.covers(self.truth):
            return "Covers"
        return "Too low" if (interval.estimate or 0) < self.truth else "Too high"

    def _settling(self, done: list[Experiment]) -> Chart:
        x = [(a + b + 1) / 2 for a, b in pairwise(self._edges)] if done else []
        y = np.mean([one.stretches for one in done], axis=0).tolist() if done else []
        return Chart(
            f"Waits in {len(done) * self.runs:,} runs from an empty start, and the true mean",
            "Customer",
            "Mean wait (minutes)",
            [Series("Mean wait", x, y)],
            [Mark("y", self.truth), Mark("x", self.warmup, "Warm-up ends")],
        )

    def _list(self, ways: dict[str, list[Interval]]) -> Table:
        rows: list[list[Cell]] = [
            [number, way, *one, self._side(one)]
            for number, made in enumerate(zip(*ways.values(), strict=True), 1)
            for way, one in zip(ways, made, strict=True)
        ]
        columns = ["Interval", "Method", "Estimate", "Low", "High", "Result"]
        return Table("Every interval", columns, rows, is_folded=True)


_RUNS = Setting(
    "replications", "count", "Replications", "The runs behind each interval.", 10, 2, 100
)
_BATCHES = Setting("batches", "count", "Batches", "How many parts the run is cut into.", 10, 2, 200)
_STUDY, *_SIZES = alternatives(
    "study",
    "Show",
    "The question to look into.",
    {COVERAGE: [_RUNS], WARM_UP: [_RUNS], CORRELATION: [_BATCHES]},
)

LAB = Lab(
    "intervals",
    "Intervals",
    "Confidence intervals",
    "Estimate the mean wait in an M/M/1 queue many times, and count the intervals that miss it.",
    Intervals,
    (
        _STUDY,
        Setting(
            "load",
            "number",
            "Load",
            "Arrivals a minute. A service averages 1 minute.",
            0.5,
            0.05,
            0.95,
        ),
        Setting(
            "confidence",
            "number",
            "Confidence (%)",
            "How often an interval should cover.",
            95,
            50,
            99.9,
        ),
        Setting("intervals", "count", "Intervals", "How many times to repeat it all.", 100, 1, 500),
        *_SIZES,
        Setting("customers", "count", "Customers", "Those counted in each run.", 300, 10, 100_000),
        Setting(
            "warmup",
            "count",
            "Warm-up customers",
            "Those served before counting starts.",
            30,
            0,
            100_000,
        ),
        Setting("seed", "count", "Seed", "The same seed gives the same numbers.", 1, 0, 10**9),
    ),
    {
        "100 intervals at 95%": {},
        "Narrower at 80%, and wrong more often": {"confidence": 80},
        "An empty start biases short runs": {
            "study": WARM_UP,
            "load": 0.8,
            "customers": 30,
            "warmup": 150,
            "replications": 20,
            "intervals": 60,
        },
        "One run's waits are not independent": {
            "study": CORRELATION,
            "load": 0.7,
            "customers": 4000,
            "warmup": 100,
            "intervals": 60,
        },
        "Batches that are too short": {
            "study": CORRELATION,
            "load": 0.7,
            "customers": 1000,
            "warmup": 100,
            "batches": 200,
            "intervals": 60,
        },
    },
)
