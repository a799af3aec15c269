"""Named alternatives, compared in pairs on common random numbers."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from queuewright.charts.description import Chart, Mark, Series
from queuewright.experiments.by_period import first_profiles, period_findings
from queuewright.experiments.comparing.cases import (
    FURTHER,
    SCENARIOS,
    CaseMethod,
    series,
    trials_of,
)
from queuewright.experiments.comparing.wording import spoken
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.intervals import Interval, corrected, difference
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import MOST_PROFILED, Parameters, Profiles, Trial, pairs

_COST = "model.cost"
_MOST_SENTENCES = 4
_MOST_POINTS = 200  # for each scenario
Differences = dict[tuple[str, str], Interval]  # by the base and the scenario compared with it


class Scenarios(CaseMethod):
    def check(self) -> None:
        self.check_scenarios()

    def profiles(self) -> Profiles | None:
        return first_profiles(self)

    def plan(self) -> Iterator[list[Trial]]:
        yield trials_of(list(dict.fromkeys(self.scenarios.values())), self.numbers)

    def findings(self) -> Findings:
        first, *others = self.scenarios
        couples = [(first, other) for other in others]
        if self.settings["compare"] == "all":
            couples = list(combinations(self.scenarios, 2))
        count = len(couples) * len(self.statistics)
        level = corrected(self.confidence, count)
        found = {name: self._differences(name, couples, level) for name in self.statistics}
        note = f"Paired on common random numbers, at {percent(self.confidence)} confidence."
        if count > 1:
            every = "both" if count == 2 else f"all {count}"
            note += f" That holds for {every} differences together (Bonferroni's correction)."
        main = found[self.statistic]
        return [
            *self._verdicts(found),
            *self._offers(main),
            Text(note + self.period(), "note"),
            *self.omissions(),
            self._chart(),
            *period_findings(self, self._units()),
            self._estimates(),
            self._table(found),
            Chart(
                "Differences, with their intervals",
                "",
                self.axis(),
                [series("Difference", range(len(main)), list(main.values()), "points")],
                [Mark("y", 0, "no difference")],
                [f"{other} less {base}" for base, other in main],
                is_horizontal=True,
            ),
            self.runs(),
        ]

    def _units(self) -> dict[str, list[list[Trial]]]:
        numbers = self.numbers[:MOST_PROFILED]
        return {name: [[Trial(n, case)] for n in numbers] for name, case in self.scenarios.items()}

    def _differences(
        self, statistic: str, couples: list[tuple[str, str]], level: float
    ) -> Differences:
        samples = {name: self.sample(case, statistic) for name, case in self.scenarios.items()}
        return {(a, b): difference(samples[b], samples[a], level) for a, b in couples}

    def _verdicts(self, found: dict[str, Differences]) -> Findings:
        """On the main statistic, and on what each change costs if that is measured too."""
        costs = found.get(_COST, {}) if self.statistic != _COST else {}
        texts = [
            self._sentence(*couple, mean) + self._price(couple[1], costs.get(couple))
            for couple, mean in found[self.statistic].items()
        ]
        if rest := texts[_MOST_SENTENCES:]:
            texts[_MOST_SENTENCES:] = [f"The table of differences has {len(rest):,} more."]
        return [Text(text, "verdict") for text in texts]

    def _offers(self, differences: Differences) -> Findings:
        """The scenarios at the two extremes, since nothing says which way is better."""
        if not any(mean.side_of() for mean in differences.values()):
            return []
        found = {name: self.mean(case).estimate for name, case in self.scenarios.items()}
        means = {name: value for name, value in found.items() if value is not None}
        ranked = sorted(means, key=means.__getitem__)
        return [
            self.use(self._in_full(name), f"{name} ({word} {self.statistic})")
            for name, word in ((ranked[0], "lowest"), (ranked[-1], "highest"))
        ]

    def _in_full(self, name: str) -> Parameters:
        """With the model's values for whatever only the other scenarios set."""
        varied = {key for case in self.scenarios.values() for key, _ in case}
        present = {key: self.present[key] for key in varied}
        return pairs(present | dict(self.scenarios[name]))

    def _sentence(self, base: str, other: str, change: Interval) -> str:
        what = spoken(self.statistic)
        if change.estimate is None or change.half_width is None:
            return f"Too few runs have a value of {what} to compare {other} with {base}."
        if side := change.side_of():
            size = self.change(change.size())
            return f"{other} {'raised' if side > 0 else 'cut'} {what} by {size}, against {base}."
        if change.half_width == 0:
            return f"{other} and {base} gave the same value of {what} in every replication."
        return (
            f"{other} and {base} are too close to call: {what} differs by {self.change(change)}. "
            "More replications would narrow that."
        )

    def _price(self, other: str, change: Interval | None) -> str:
        if change is None or not (side := change.side_of()):
            return ""
        size = self.amount(change.size(), _COST)
        return f" {other} costs {size} {'more' if side > 0 else 'less'}."

    def _chart(self) -> Chart:
        cases = list(self.scenarios.values())
        dots = Series("Replications", [], [], "points")
        shown = self.numbers[:_MOST_POINTS]
        for place, case in enumerate(cases):
            for trial in trials_of([case], shown):
                if (value := self.value(trial, self.statistic)) is not None:
                    dots.x.append(place + 0.08 + 0.2 * trial.replication / len(shown))
                    dots.y.append(value)
                    dots.trials.append(trial)
        means = series("Mean", range(len(cases)), [self.mean(case) for case in cases], "points")
        title = f"{self.statistic} in each scenario"
        return Chart(title, "", self.axis(), [means, dots], categories=list(self.scenarios))

    def _estimates(self) -> Table:
        table = Table("Scenarios", ["Scenario", "Values", "Statistic", "Mean", "From", "To"], [])
        for statistic in self.statistics:
            for name, case in self.scenarios.items():
                table.add(
                    [name, self.label(case), statistic, *self.mean(case, statistic)], Trial(1, case)
                )
        return table

    def _table(self, found: dict[str, Differences]) -> Table:
        columns = ["Scenario", "Against", "Statistic", "Difference", "From", "To", "Verdict"]
        table = Table("Differences", columns, [])
        for statistic, differences in found.items():
            for (base, other), mean in differences.items():
                unclear = "the same" if mean.half_width == 0 else "cannot tell"
                verdict = (unclear, "higher", "lower")[mean.side_of()]
                table.rows.append([other, base, statistic, *mean, verdict])
        return table


DECLARATION = MethodSpec(
    "scenarios",
    "Scenarios",
    "Which is better?",
    "Runs each alternative on the same random numbers, and says by how much they differ.",
    Scenarios,
    (
        SCENARIOS,
        STATISTIC,
        replace(FURTHER, common=True),
        REPLICATIONS,
        Setting(
            "compare",
            "choice",
            "Compare with",
            "Each scenario with the first, or with all the others.",
            "first",
            choices=("first", "all"),
        ),
        CONFIDENCE,
    ),
)
