"""Independent replications, and intervals from them."""

from collections.abc import Iterator

from queuewright.experiments.findings import Findings, Table
from queuewright.experiments.intervals import mean_and_half_width
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, Declaration, Method, Setting
from queuewright.experiments.trials import Trial


class Replications(Method):
    def plan(self) -> Iterator[list[Trial]]:
        self.expected = self.settings["replications"]
        yield [Trial(number + 1) for number in range(self.settings["replications"])]

    def findings(self) -> Findings:
        confidence, trials = self.settings["confidence"], list(self.outcomes)
        table = Table("Estimates", ["Statistic", "Mean", "Half-width"], [])
        for name in self.settings["statistics"]:
            table.rows.append([name, *mean_and_half_width(self.values(trials, name), confidence)])
        return [table]


DECLARATION = Declaration(
    "replications",
    "Replications",
    "How sure is it?",
    "Runs the model many times, and gives an interval for each statistic.",
    Replications,
    (
        Setting("statistics", "statistics", "Statistics", "What to measure.", required=True),
        REPLICATIONS,
        CONFIDENCE,
    ),
)
