"""The best of several scenarios, with a guaranteed chance of being right."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from queuewright.charts.description import Chart, Series
from queuewright.experiments.comparing.cases import (
    GOAL,
    SCENARIOS,
    CaseMethod,
    trials_of,
)
from queuewright.experiments.comparing.kim_nelson import KimNelson
from queuewright.experiments.comparing.wording import span, spoken
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.intervals import mean_interval
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import Trial
from queuewright.formatting import listed

_LEAST_BLOCK = 16
_MOST_POINTS = 300


class Selection(CaseMethod):
    _screen: KimNelson | None = None
    _planned = 0  # the last replication

    def check(self) -> None:
        self.check_scenarios()
        if self.settings["indifference"] <= 0:
            self.refuse("indifference", "must be above 0: the least difference that matters.")
        if self.settings["max_replications"] < len(self.numbers):
            self.refuse("max_replications", f"must be at least the first {len(self.numbers):,}.")

    def plan(self) -> Iterator[list[Trial]]:
        names = list(self.scenarios)
        yield self._block(names, self.numbers)
        rows = self._rows(names, self.numbers)
        if len(rows) < 2:
            return
        screen = self._screen = KimNelson(rows, self.settings["indifference"], self.confidence)
        limit = self.settings["max_replications"]
        while len(screen.contenders) > 1 and self._planned < limit:
            # Run ahead in a block, but screen after each replication, as the guarantee assumes.
            last = min(self._planned + max(_LEAST_BLOCK, self._planned // 4), limit)
            numbers = range(self._planned + 1, last + 1)
            yield self._block(screen.contenders, numbers)
            for row in self._rows(screen.contenders, numbers):
                if len(screen.contenders) > 1:
                    screen.add(row)

    def _block(self, names: Sequence[str], numbers: range) -> list[Trial]:
        self._planned = numbers[-1]
        return trials_of([self.scenarios[name] for name in names], numbers)

    def _rows(self, names: Sequence[str], numbers: range) -> list[dict[str, float]]:
        """The replications in which every one of these has a value."""
        samples = [self.sample(self.scenarios[name], numbers=numbers) for name in names]
        rows = (
            {name: self.sign * v for name, v in zip(names, row, strict=True) if v is not None}
            for row in zip(*samples, strict=True)
        )
        return [row for row in rows if len(row) == len(names)]

    def findings(self) -> Findings:
        left = self._screen.contenders if self._screen else list(self.scenarios)
        dropped = self._screen.dropped if self._screen else {}
        table = Table("Scenarios", ["Scenario", "Values", "Replications", "Mean", "Result"], [])
        curves = []
        for name, case in self.scenarios.items():
            last = self._planned
            sample = [v for v in self.sample(case, numbers=range(1, last + 1)) if v is not None]
            result = "selected" if left == [name] else "still in"
            if name in dropped:
                result = f"dropped after {dropped[name]:,}"
            mean = mean_interval(sample, self.confidence).estimate
            table.add(
                [name, self.label(case), len(sample), mean, result], Trial(1, case), left == [name]
            )
            curves.append(_running_mean(name, sample))
        return [
            *self._verdict(left),
            *self.omissions(),
            table,
            Chart("The mean so far, until each drops out", "Replications", self.axis(), curves),
            self.runs(),
        ]

    def _verdict(self, left: list[str]) -> Findings:
        what, best = spoken(self.statistic), "lowest" if self.sign > 0 else "highest"
        margin = span(self.settings["indifference"], 0, self.unit())
        if self._screen is None:
            text = f"None is selected: too few replications have {what} for every scenario."
            return [Text(text, "verdict")]
        if len(left) > 1:
            text = f"None is selected after {self._screen.count:,} replications: "
            text += f"{listed(left)} are still in contention."
            if self._planned >= self.settings["max_replications"]:
                text += " Allow more replications, or a larger difference that matters."
            return [Text(text, "verdict")]
        case = self.scenarios[left[0]]
        verdict = (
            f"Choose {left[0]}, where {what} is {best}. This way of choosing finds the best of the "
            f"{len(self.scenarios)} with a chance of at least {percent(self.confidence)}, whenever "
            f"the best leads by {margin} or more."
        )
        note = (
            "Kim and Nelson's procedure, on common random numbers. It assumes that a "
            "replication's result is roughly normal, as an average over a long run is. Scenarios "
            f"within {margin} of each other count as equally good."
        )
        action = [self.use(case, left[0])] if case else []
        return [Text(verdict, "verdict"), *action, Text(note, "note")]


def _running_mean(name: str, values: Sequence[float]) -> Series:
    totals, step = list(accumulate(values, initial=0.0)), len(values) // _MOST_POINTS + 1
    counts = range(step, len(totals), step)
    return Series(name, list(counts), [totals[count] / count for count in counts])


DECLARATION = MethodSpec(
    "selection",
    "Select the best",
    "Which is better?",
    "Replicates until one scenario is the best, with a stated chance of being right.",
    Selection,
    (
        SCENARIOS,
        STATISTIC,
        GOAL,
        Setting(
            "indifference",
            "number",
            "Difference that matters",
            "The least difference in the statistic that is worth finding. Halving it can take "
            "four times the runs.",
            required=True,
        ),
        replace(CONFIDENCE, help="The least chance of selecting the best."),
        replace(
            REPLICATIONS,
            label="First replications",
            help="Runs of every scenario before any is dropped.",
            common=False,
        ),
        Setting(
            "max_replications",
            "count",
            "Most replications",
            "Give up after so many runs of a scenario.",
            5_000,
            common=False,
            low=2,
            high=1_000_000,
        ),
    ),
)
