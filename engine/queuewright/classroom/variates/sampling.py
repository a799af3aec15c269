"""What the variate labs share: their random numbers, the histogram, and the order of the page."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from queuewright.charts.description import Chart, Series
from queuewright.classroom.lab import Demonstration, alternatives
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.experiments.intervals import standard_deviation
from queuewright.experiments.method import Setting
from queuewright.formatting import format_number
from queuewright.kernel.uniforms import Uniforms

MOST_STEPS = 10_000
_MOST_ROWS = 200
_LATEST_ROWS = 5  # as many as fit under the charts on a small screen
_BINS = 24

_GENERATED = (
    Setting("draws", "count", "Draws", "How many draws or trials to make.", 500, 1, MOST_STEPS),
    Setting("seed", "count", "Seed", "The same seed gives the same numbers.", 1, 0, 10**9),
)
_TYPED = Setting(
    "numbers",
    "numbers",
    "Your random numbers",
    "Each above 0 and below 1, with spaces, commas or new lines between them.",
    "0.1306 0.0422 0.6597 0.7965 0.7696 0.4357 0.4146 0.8353 0.9952 0.8004 0.7945 0.1530",
)
SOURCE = alternatives(
    "source",
    "Random numbers",
    "Four-digit numbers from the engine's generator, or those of a book.",
    {"Generated": _GENERATED, "Typed": [_TYPED]},
)


def typed(numbers: str) -> dict[str, str]:
    """The part of a preset that gives its random numbers."""
    return {"source": "Typed", "numbers": numbers}


def shown(value: float) -> str:
    """A number inside a formula."""
    return format_number(value).replace(",", "").replace("-", "−")


def grid(low: float, high: float, parts: int = 120) -> list[float]:
    return [*(low + (high - low) * step / parts for step in range(parts)), high]


@dataclass(frozen=True)
class Target:
    """The distribution that the draws should have.

    It has the values `x` with probabilities `y` if it is discrete. Otherwise they trace its
    density, over all but its far tails.
    """

    x: list[float]
    y: list[float]
    mean: float
    sd: float
    is_discrete: bool = False
    label: str = ""

    @classmethod
    def curve(
        cls, density: Callable[[float], float], low: float, high: float, mean: float, sd: float
    ) -> "Target":
        x = grid(low, high)
        return cls(x, [density(one) for one in x], mean, sd)

    @classmethod
    def masses(
        cls, mass: Callable[[int], float], values: range, mean: float, sd: float
    ) -> "Target":
        return cls([float(one) for one in values], [mass(one) for one in values], mean, sd, True)


class Sampling(Demonstration):
    """A method of making variates. Each step has a result, which is None if it was rejected."""

    step_name = "draw"
    target: Target
    rule: str  # the method, in a sentence or two
    columns: list[str]
    results: Sequence[float | None]

    def prepare(self) -> None:
        self.sample()
        self.steps = len(self.results)

    def sample(self) -> None:
        """Set `target`, `rule`, `columns` and `results`."""
        raise NotImplementedError

    def working(self, index: int) -> str:
        raise NotImplementedError

    def row(self, index: int) -> list[Cell]:
        raise NotImplementedError

    def picture(self, step: int) -> Chart:
        """The method at work on the last of so many steps."""
        raise NotImplementedError

    def remarks(self, step: int) -> Findings:
        return []

    def parsed(self, control: str, text: str) -> list[float]:
        words = re.findall(r"[^\s,;]+", text.replace("−", "-"))
        if len(words) > MOST_STEPS:
            self.refuse(control, f"there are {len(words):,} numbers; the most is {MOST_STEPS:,}.")
        for word in words:
            if not re.fullmatch(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", word):
                self.refuse(control, f"“{word[:20]}” is not a number.")
            if abs(float(word)) > 1e12:
                self.refuse(control, f"{word[:20]} is too large.")
        return [float(word) for word in words]

    def uniforms(self, each: int = 1) -> list[list[float]]:
        """The random numbers, `each` to a step. Typed ones that fill no step are left over."""
        if self.values["source"] == "Generated":
            block = Uniforms(f"variates {self.values['seed']}").block(
                0, self.values["draws"] * each
            )
            numbers: list[float] = block.round(4).clip(0.0001, 0.9999).tolist()
        else:
            numbers = self.parsed("numbers", self.values["numbers"])
        for number in numbers:
            if not 0 < number < 1:
                hint = " Write the digits 73 as 0.73." if number > 1 else ""
                self.refuse("numbers", f"{number:g} is not above 0 and below 1.{hint}")
        if len(numbers) < each:
            needs = "a random number" if each == 1 else f"{each} random numbers"
            self.refuse("numbers", f"each {self.step_name} needs {needs}; you gave {len(numbers)}.")
        return [numbers[at : at + each] for at in range(0, len(numbers) - each + 1, each)]

    def findings(self, step: int) -> Findings:
        kept = [value for value in self.results[:step] if value is not None]
        name = self.step_name
        rows: list[list[Cell]] = [
            [index + 1, *self.row(index)] for index in range(max(step - _MOST_ROWS, 0), step)
        ]
        title = f"The last {_MOST_ROWS} {name}s" if step > _MOST_ROWS else f"Every {name}"
        columns, recent = [name.capitalize(), *self.columns], rows[-_LATEST_ROWS:]
        latest = (
            f"{name.capitalize()} {step:,}: {self.working(step - 1)}"
            if step
            else f"Step or run to make the first {name}."
        )
        return [
            Text(latest, "verdict"),
            Text(self.rule, "note"),
            self.picture(step),
            self._histogram(kept),
            Text(self._summary(kept), "note"),
            *self.remarks(step),
            Table(f"The latest {name}s", columns, recent, highlighted=[len(recent) - 1][:step]),
            Table(title, columns, rows, is_folded=True),
        ]

    def _histogram(self, kept: list[float]) -> Chart:
        target, count = self.target, max(len(kept), 1)
        if target.is_discrete:
            x, what = target.x, "Probability"
            ordered = np.sort(kept)
            heights = (ordered.searchsorted(x, "right") - ordered.searchsorted(x, "left")) / count
            true = Series("True probability", x, [*target.y], "points")
        else:
            counts, edges = np.histogram(kept, _BINS, (target.x[0], target.x[-1]))
            x, what = ((edges[1:] + edges[:-1]) / 2).tolist(), "Density"
            heights = counts / count / np.diff(edges)
            true = Series(target.label or "True density", target.x, [*target.y])
        title = f"Histogram of {len(kept):,} variate{'s' * (len(kept) != 1)}"
        return Chart(title, "X", what, [Series("Drawn", x, heights.tolist(), "bars"), true])

    def _summary(self, kept: list[float]) -> str:
        target = self.target
        if len(kept) < 2:
            return (
                f"The true mean is {shown(target.mean)} and standard deviation {shown(target.sd)}."
            )
        beyond = sum(not target.x[0] <= value <= target.x[-1] for value in kept)
        return (
            f"Mean {shown(math.fsum(kept) / len(kept))} (true {shown(target.mean)}), standard "
            f"deviation {shown(standard_deviation(kept))} (true {shown(target.sd)})."
        ) + (f" {beyond:,} fell beyond the ends of the histogram." if beyond else "")


class Inversion(Sampling):
    """Reads a distribution function backwards, from one random number to one variate."""

    cumulative: tuple[list[float], list[float]]  # points on F; if discrete, the top of each jump
    numbers: list[float]

    def invert(self, solve: Callable[[float], tuple[float, str]]) -> None:
        """`solve` gives the variate for a random number, and the working."""
        self._solve = solve
        self.numbers = [number for (number,) in self.uniforms()]
        self.results = [solve(number)[0] for number in self.numbers]
        self.columns = ["R", "Working", "X"]

    def working(self, index: int) -> str:
        value, working = self._solve(self.numbers[index])
        return f"R = {shown(self.numbers[index])}, so X = {working} = {shown(value)}."

    def row(self, index: int) -> list[Cell]:
        value, working = self._solve(self.numbers[index])
        return [self.numbers[index], working, value]

    def picture(self, step: int) -> Chart:
        x, y = self.cumulative
        if self.target.is_discrete:
            margin = (x[-1] - x[0]) / len(x) or 1
            x, y = [x[0] - margin, *x, x[-1] + margin], [0, *y, y[-1]]
        path = Series("From R across to F, then down to X", [], [])
        if step and (value := self.results[step - 1]) is not None:
            number = self.numbers[step - 1]
            path = Series(path.label, [x[0], value, value], [number, number, 0])
        curve = Series("F(x)", x, [*y], "steps" if self.target.is_discrete else "line")
        return Chart("The distribution function, read backwards", "X", "R = F(X)", [curve, path])
