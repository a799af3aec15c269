"""An interval for a long-run mean from one run, cut into batches."""

from collections.abc import Iterator
from dataclasses import replace

from queuewright.charts.description import Chart, Mark, Series
from queuewright.experiments.findings import Action, Cell, Findings, Table, Text
from queuewright.experiments.intervals import Interval
from queuewright.experiments.long_runs import LENGTH, LongRun, described
from queuewright.experiments.method import CONFIDENCE, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import estimated, figure, missing, with_unit
from queuewright.experiments.steady_state import (
    FEWEST_BATCHES,
    MOST_CORRELATION,
    PIECES_IN_A_BATCH,
    Batches,
    Batching,
    choose_batches,
)
from queuewright.experiments.trials import Trial
from queuewright.runtime.declaration import Measure

_LONGER = 10


class BatchMeans(LongRun):
    def check(self) -> None:
        super().check()
        if self.length <= self.run.warmup:
            self.refuse("length", f"must be beyond the warm-up of {self.run.warmup:g}.")
        if described(self.run, self.statistic)[1] not in ("", "mean", "count", "total"):
            self.refuse(
                "statistic",
                f"{self.statistic} of a run is not an average of its batches. "
                "Choose a mean, a ratio or a count, or use replications.",
            )

    def plan(self) -> Iterator[list[Trial]]:
        yield [self.cut(1, self.run.warmup, self.settings["batches"] * PIECES_IN_A_BATCH)]

    @property
    def _is_sum(self) -> bool:
        """Whether the statistic grows with the run, so that its long-run value is a rate."""
        info, summary = described(self.run, self.statistic)
        if info is None or self.statistic in self.model.outputs:
            return False
        is_amount = info.statistic.measure in (Measure.COUNT, Measure.AMOUNT)
        return is_amount or summary in ("count", "total")

    def findings(self) -> Findings:
        if reason := self.no_long_run():
            text = f"Batch means don't suit this model: {reason}. Use replications."
            return [Text(text, "verdict")]
        if not self.outcomes:
            return []
        trial, outcome = next(iter(self.outcomes.items()))
        step = ((trial.length or 0.0) - self.run.warmup) / trial.stretches
        pieces, name = self.pieces(outcome), self.statistic
        if not any(pieces.weights):
            return [Text(f"There is no interval for {name}.", "verdict"), *missing(name, 0, 1)]
        if self._is_sum:
            pieces = replace(pieces, means=[mean / step for mean in pieces.means])
            name += f" per {self.model.time_unit}"
        batching = choose_batches(pieces)
        batches = batching.batches
        mean = batches.interval(self.confidence)
        is_sound = batching.is_independent and sum(map(bool, batches.weights)) >= FEWEST_BATCHES
        if not is_sound:
            mean = Interval(mean.estimate)
        count = len(batches.means)
        estimates = Table(
            "Estimates",
            ["Statistic", "Mean", "Half-width", "Low", "High", "Batches"],
            [[name, mean.estimate, mean.half_width, mean.low, mean.high, count]],
            [replace(trial, stretches=0)],
        )
        starts = [self.run.warmup + step * start for start in pieces.starts(count)]
        return [
            *(self._verdict(name, mean, batching) if is_sound else self._too_short(batching)),
            *self._notes(step),
            estimates,
            *self._details(name, mean, batches, starts),
            *self._checks(batching, step * trial.stretches),
        ]

    def _verdict(self, name: str, mean: Interval, batching: Batching) -> Findings:
        sentence = estimated(name, mean, self.unit(), self.confidence)
        (first, _), (count, correlation) = batching.checks[0], batching.checks[-1]
        merged = f"The {first} batches were correlated, and were merged. " * (count < first)
        text = (
            f"{merged}The {count} batches are nearly independent: the correlation between their "
            f"quarters is {correlation:.2f}, and up to {MOST_CORRELATION} is accepted."
        )
        return [Text(f"In the long run, {sentence}", "verdict"), Text(text, "note")]

    def _too_short(self, batching: Batching) -> Findings:
        cause = f"it has values for fewer than {FEWEST_BATCHES} batches"
        if batching.checks and not batching.is_independent:
            cause = (
                f"even {FEWEST_BATCHES} batches depend on each other "
                f"(correlation {batching.checks[-1][1]:.2f})"
            )
        text = (
            f"The run is too short for an interval: {cause}. Try one {_LONGER} times as long. "
            "If the batches keep rising, the model is overloaded and has no long-run mean."
        )
        found: Findings = [Text(text, "verdict")]
        if self.settings["length"] is None:
            length = self.length * _LONGER
            label = f"Make the run {self.duration(length)} long"
            found.append(Action(label, "run", {"length": length}))
        return found

    def _notes(self, step: float) -> Findings:
        notes = []
        if self.may_be_a_day:
            notes.append("If the model is a day that really starts empty, use replications.")
        elif not self.run.warmup:
            notes.append("The model has no warm-up, so its start counts in the first batch.")
        if self.statistic in self.model.outputs:
            notes.append(
                f"{self.statistic} was computed afresh for every {figure(step)} "
                f"{self.model.time_unit}s, and averaged. That suits a mean or a rate, not a total."
            )
        return [Text(note, "note") for note in notes]

    def _details(
        self, name: str, mean: Interval, batches: Batches, starts: list[float]
    ) -> Findings:
        means = [m if w else None for m, w in zip(batches.means, batches.weights, strict=True)]
        total = sum(batches.weights)
        rows: list[list[Cell]] = [
            [index + 1, starts[index], means[index], weight / total]
            for index, weight in enumerate(batches.weights)
        ]
        chart = Chart(
            "Batch means",
            f"Start of the batch ({self.model.time_unit}s)",
            with_unit(name, self.unit()),
            [Series("Batches", starts, means, "points")],
            [Mark("y", mean.estimate or 0.0, "mean")],
        )
        columns = ["Batch", "Start", "Mean", "Weight"]
        return [chart, Table("Each batch", columns, rows, is_folded=True)]

    def _checks(self, batching: Batching, counted: float) -> Findings:
        rows: list[list[Cell]] = [[n, counted / n, found] for n, found in batching.checks]
        columns = ["Batches", "Length of each", "Correlation of quarters"]
        return [Table("Correlation", columns, rows, is_folded=True)] if rows else []


DECLARATION = MethodSpec(
    "batch_means",
    "Batch means",
    "What is it in the long run?",
    "Cuts one long run into batches, checks that they are independent, and gives an interval.",
    BatchMeans,
    (
        STATISTIC,
        LENGTH,
        Setting(
            "batches",
            "count",
            "Batches",
            "How many to begin with. They are merged if they are correlated.",
            40,
            common=False,
            low=FEWEST_BATCHES,
            high=1000,
        ),
        CONFIDENCE,
    ),
)
