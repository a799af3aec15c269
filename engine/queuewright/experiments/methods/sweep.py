"""A statistic over a grid of one or two parameters."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product

from queuewright.charts.description import Chart, HeatMap, Series
from queuewright.experiments.comparing.cases import FURTHER, RANGES, CaseMethod, series, trials_of
from queuewright.experiments.comparing.wording import number, spoken
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.intervals import Interval
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import Parameters, Trial, pairs
from queuewright.theory.solution import Solution
from queuewright.theory.solve import solve

_MOST_CASES = 2_500
_MOST_CURVES = 6
_MOST_SOLVED = 1_000  # points times blocks; more would hold up the results
Means = dict[Parameters, Interval]


class Sweep(CaseMethod):
    def check(self) -> None:
        size = math.prod(one.size if one.step else len(one.grid(11)) for one in self.ranges)
        if size > _MOST_CASES:
            self.refuse("ranges", f"this has more than {_MOST_CASES:,} points. Take larger steps.")
        cases = list(self._cases.values())
        self.check_size(len(cases))
        if all(map(self.refusal, cases)):
            message = f"the model can run with none of these values. With {self.label(cases[0])}: "
            self.refuse("ranges", message + self.refusal(cases[0]))

    @cached_property
    def _grids(self) -> list[list[float]]:
        return [one.grid(11) for one in self.ranges]

    @cached_property
    def _cases(self) -> dict[tuple[float, ...], Parameters]:
        names = [one.name for one in self.ranges]
        return {at: pairs(dict(zip(names, at, strict=True))) for at in product(*self._grids)}

    def plan(self) -> Iterator[list[Trial]]:
        cases = [case for case in self._cases.values() if not self.refusal(case)]
        yield trials_of(cases, self.numbers)

    def findings(self) -> Findings:
        found = {
            name: {case: self.mean(case, name) for case in self._cases.values()}
            for name in self.statistics
        }
        note = (
            f"Each interval is at {percent(self.confidence)} by itself. The lowest or highest of "
            "many estimates is partly luck; an optimization confirms its winner on fresh seeds."
        )
        return [
            Text(self._verdict(found[self.statistic]), "verdict"),
            *self.omissions(),
            *(self._picture(name, means) for name, means in found.items()),
            Text(note, "note"),
            self._table(found),
            self.runs(),
        ]

    def _verdict(self, means: Means) -> str:
        known = {case: mean.estimate for case, mean in means.items() if mean.estimate is not None}
        if not known:
            return f"No run has a value of {self.statistic}."
        low, high = min(known, key=known.__getitem__), max(known, key=known.__getitem__)
        start = f"In this sweep, {spoken(self.statistic)} is"
        if known[low] == known[high]:
            return f"{start} the same everywhere ({self.amount(means[low])})."
        return (
            f"{start} lowest at {self.label(low)} ({self.amount(means[low])}), and highest at "
            f"{self.label(high)} ({self.amount(means[high])})."
        )

    def _picture(self, statistic: str, means: Means) -> Chart | HeatMap:
        across, *down = (one.name for one in self.ranges)
        title = f"{statistic} by {' and '.join([across, *down])}"
        xs, axis = self._grids[0], self.axis(statistic)
        levels = list(product(*self._grids[1:]))
        rows = [[self._cases[x, *level] for x in xs] for level in levels]
        trials = [[None if self.refusal(case) else Trial(1, case) for case in row] for row in rows]
        chart = self.settings["chart"]
        if down and (chart == "heat_map" or (chart == "auto" and len(rows) > _MOST_CURVES)):
            z = [[means[case].estimate for case in row] for row in rows]
            return HeatMap(title, across, down[0], axis, xs, self._grids[1], z, trials)
        curves = []
        for level, row, watched in zip(levels, rows, trials, strict=True):
            name = f"{down[0]} = {number(level[0])}" if down else statistic
            curve = series(name, xs, [means[case] for case in row], "line")
            curves.append(replace(curve, trials=watched))
        for row in rows:
            known = [
                self._solutions.get(case, Solution()).statistics.get(statistic) for case in row
            ]
            exact = [one.value if one and one.exact else None for one in known]
            if sum(value is not None for value in exact) > 1:
                curves.append(Series("Exact, in the long run", xs, exact, "points", is_theory=True))
        return Chart(title, across, axis, curves)

    @cached_property
    def _solutions(self) -> dict[Parameters, Solution]:
        cases = [case for case in self._cases.values() if not self.refusal(case)]
        if len(cases) * len(self.model.blocks) > _MOST_SOLVED:
            return {}
        return {case: solve(Trial(1, case).model(self.model)) for case in cases}

    def _table(self, found: dict[str, Means]) -> Table:
        columns = [*(one.name for one in self.ranges), "Statistic", "Mean", "From", "To"]
        table = Table("Points", columns, [], is_folded=len(self._cases) > 25)
        for statistic, means in found.items():
            for values, case in self._cases.items():
                if not self.refusal(case):
                    table.add([*values, statistic, *means[case]], Trial(1, case))
        return table


DECLARATION = MethodSpec(
    "sweep",
    "Sweep",
    "Which is better?",
    "Steps through one or two parameters, and draws curves or a heat map.",
    Sweep,
    (
        replace(
            RANGES,
            help="One or two parameters to step through. Without a step, up to 11 values of each.",
            low=1,
            high=2,
        ),
        STATISTIC,
        replace(REPLICATIONS, default=10),
        Setting(
            "chart",
            "choice",
            "Chart",
            "How to draw two parameters. Auto draws up to 6 curves, and otherwise a heat map.",
            "auto",
            common=False,
            choices=("auto", "curves", "heat_map"),
        ),
        FURTHER,
        CONFIDENCE,
    ),
)
