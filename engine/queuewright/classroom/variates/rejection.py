"""Acceptance-rejection: Poisson counts by products, and densities under an envelope."""

import math
from collections.abc import Callable
from statistics import NormalDist

from queuewright.charts.description import Chart, Mark, Series
from queuewright.classroom.lab import Demonstration, Lab, alternatives
from queuewright.classroom.variates.sampling import SOURCE, Sampling, Target, shown, typed
from queuewright.experiments.findings import Cell, Findings, Text
from queuewright.experiments.method import Setting
from queuewright.experiments.phrases import percent

_BETA, _HALF_NORMAL = "Beta, under a box", "Half-normal, under a curve"
_POISSON, _UNIFORM = "Poisson, by products", "Uniform, above a cut"
_MOST_POINTS = 1500


class Rejection(Sampling):
    step_name = "trial"
    chance: float  # that a trial is accepted, in the long run

    def outcome(self, index: int) -> list[Cell]:
        return ["Reject", ""] if self.results[index] is None else ["Accept", self.results[index]]

    def decision(self, index: int) -> str:
        value = self.results[index]
        return "so reject." if value is None else f"so accept X = {shown(value)}."

    def tally(self, step: int) -> str:
        accepted = sum(value is not None for value in self.results[:step])
        return (
            f"{accepted:,} of {step:,} accepted; {percent(round(self.chance, 3))} in the long run"
        )

    def scatter(self, step: int, points: list[tuple[float, float]]) -> list[Series]:
        """The latest trials, one point each."""
        recent = range(max(step - _MOST_POINTS, 0), step)
        groups = {
            "Accepted": [points[at] for at in recent if self.results[at] is not None],
            "Rejected": [points[at] for at in recent if self.results[at] is None],
        }
        return [
            Series(label, [x for x, _ in group], [y for _, y in group], "points")
            for label, group in groups.items()
        ]


class Envelope(Rejection):
    """Picks a point evenly under the envelope, and keeps its x if it is under the density too."""

    density: Callable[[float], float]
    envelope: Callable[[float], float]
    propose: Callable[[float], float]

    def sample(self) -> None:
        if self.values["method"] == _BETA:
            self._beta()
        else:
            self._half_normal()
        self.numbers = self.uniforms(2)
        self.points = [(y := self.propose(r), s * self.envelope(y)) for r, s in self.numbers]
        self.results = [y if height <= self.density(y) else None for y, height in self.points]
        self.columns = ["R₁", "R₂", "Y", "Height", "f(Y)", "Decision", "X"]

    def _beta(self) -> None:
        a, b = self.values["alpha"], self.values["beta"]
        scale = math.gamma(a + b) / math.gamma(a) / math.gamma(b)
        self.density = lambda x: scale * x ** (a - 1) * (1 - x) ** (b - 1)
        top = self.density((a - 1) / (a + b - 2) if a + b > 2 else 0.5) * self.values["slack"]
        self.envelope, self.propose, self.chance = lambda _: top, lambda r: r, 1 / top
        self.rule = (
            f"Pick a point in the box, at Y = R₁ and height R₂ × {shown(top)}. "
            "Accept X = Y if it is under the density f."
        )
        sd = math.sqrt(a * b / (a + b + 1)) / (a + b)
        self.target = Target.curve(self.density, 0, 1, a / (a + b), sd)

    def _half_normal(self) -> None:
        top, normal = math.sqrt(2 * math.e / math.pi) * self.values["slack"], NormalDist()
        self.density = lambda x: 2 * normal.pdf(x)
        self.envelope, self.propose = lambda x: top * math.exp(-x), lambda r: -math.log1p(-r)
        self.chance = 1 / top
        self.rule = (
            f"Pick a point under the envelope, at Y = −ln(1 − R₁) and height R₂ × {shown(top)} × "
            "exp(−Y). Accept X = Y if it is under the density f."
        )
        mean = math.sqrt(2 / math.pi)
        self.target = Target.curve(self.density, 0, 4, mean, math.sqrt(1 - mean**2))

    def working(self, index: int) -> str:
        y, height = self.points[index]
        side = "above" if self.results[index] is None else "under"
        return (
            f"at Y = {shown(y)} the height {shown(height)} is {side} "
            f"f(Y) = {shown(self.density(y))}, {self.decision(index)}"
        )

    def row(self, index: int) -> list[Cell]:
        y, height = self.points[index]
        return [*self.numbers[index], y, height, self.density(y), *self.outcome(index)]

    def picture(self, step: int) -> Chart:
        x = self.target.x
        y, height = self.points[step - 1]
        series = [
            *self.scatter(step, self.points),
            Series("Density f", x, [*self.target.y]),
            Series("Envelope", x, [self.envelope(one) for one in x]),
            Series("This trial", [y, y], [0, height]) if step else Series("This trial", [], []),
        ]
        return Chart(self.tally(step), "Y", "Height", series)


class AboveACut(Rejection):
    def sample(self) -> None:
        self.cut = cut = self.values["cut"]
        self.rule = f"Accept X = R if R ≥ {shown(cut)}. What is left is uniform from there to 1."
        self.numbers = [r for (r,) in self.uniforms()]
        self.results = [r if r >= cut else None for r in self.numbers]
        self.points = [(float(place), r) for place, r in enumerate(self.numbers, 1)]
        self.columns, self.chance = ["R", "Decision", "X"], 1 - cut
        sd = (1 - cut) / math.sqrt(12)
        self.target = Target.curve(lambda _: 1 / (1 - cut), cut, 1, (1 + cut) / 2, sd)

    def working(self, index: int) -> str:
        sign = "<" if self.results[index] is None else "≥"
        return f"R = {shown(self.numbers[index])} {sign} {shown(self.cut)}, {self.decision(index)}"

    def row(self, index: int) -> list[Cell]:
        return [self.numbers[index], *self.outcome(index)]

    def picture(self, step: int) -> Chart:
        marks = [Mark("y", self.cut, "Cut"), Mark("y", 0), Mark("y", 1)]
        return Chart(self.tally(step), "Trial", "R", self.scatter(step, self.points), marks)


class Products(Rejection):
    def sample(self) -> None:
        mean = self.values["mean"]
        self.limit, self.chance = math.exp(-mean), 1 / (mean + 1)
        self.rule = (
            f"Multiply random numbers until the product P falls below exp(−{shown(mean)}) = "
            f"{shown(self.limit)}. X is the number n of products that did not."
        )
        self.trials: list[tuple[int, float, float]] = []
        n, product = 0, 1.0
        for (r,) in self.uniforms():
            product *= r
            self.trials.append((n, r, product))
            n, product = (0, 1.0) if product < self.limit else (n + 1, product)
        self.results = [n if product < self.limit else None for n, _, product in self.trials]
        self.columns = ["n", "R", "P", "Decision", "X"]
        self.target = Target.masses(
            lambda x: self.limit * mean**x / math.factorial(x),
            range(math.ceil(mean + 4 * math.sqrt(mean)) + 2),
            mean,
            math.sqrt(mean),
        )

    def working(self, index: int) -> str:
        n, r, product = self.trials[index]
        before = self.trials[index - 1][2] if n else 1
        sign = "≥" if self.results[index] is None else "<"
        return (
            f"n = {n}, P = {shown(before)} × {shown(r)} = {shown(product)} {sign} "
            f"{shown(self.limit)}, {self.decision(index)}"
        )

    def row(self, index: int) -> list[Cell]:
        return [*self.trials[index], *self.outcome(index)]

    def picture(self, step: int) -> Chart:
        used = self.trials[step - 1][0] + 1 if step else 0
        products = [1.0, *(product for _, _, product in self.trials[step - used : step])]
        series = [Series("P", [float(place) for place in range(used + 1)], [*products])]
        marks = [Mark("y", self.limit, f"Accept below {shown(self.limit)}")]
        places = [str(place) for place in range(max(len(self.target.x), used + 1))]
        floor = Series("", [0, len(places) - 1], [0, 0], "faint")
        return Chart(
            self.tally(step), "Random numbers multiplied", "P", [*series, floor], marks, places
        )

    def remarks(self, step: int) -> Findings:
        if step < self.steps or self.results[-1] is not None:
            return []
        return [Text("The random numbers ran out before the last variate was finished.", "note")]


class AcceptanceRejection(Demonstration):
    """Shows whichever method is chosen."""

    step_name = Rejection.step_name

    def prepare(self) -> None:
        kinds: dict[str, type[Rejection]] = {_POISSON: Products, _UNIFORM: AboveACut}
        self.method = kinds.get(self.values["method"], Envelope)(self.values)
        self.steps = self.method.steps

    def findings(self, step: int) -> Findings:
        return self.method.findings(step)


_SHAPES = (
    Setting("alpha", "number", "First shape", "Larger moves the peak right.", 4, 1, 50),
    Setting("beta", "number", "Second shape", "Larger moves the peak left.", 3, 1, 50),
)
_SLACK = Setting(
    "slack",
    "number",
    "Envelope height",
    "At 1 it just touches the density. Higher is as exact, but wastes more trials.",
    1,
    1,
    10,
)
_MEAN = Setting(
    "mean", "number", "Mean", "A variate takes this many trials, plus 1, on average.", 2, 0.01, 30
)
_CUT = Setting("cut", "number", "Cut", "Numbers below it are rejected.", 0.25, 0, 0.99)

LAB = Lab(
    "acceptance-rejection",
    "Variates",
    "Acceptance-rejection",
    "Propose values that are easy to draw, and keep only those that pass a test.",
    AcceptanceRejection,
    alternatives(
        "method",
        "Distribution",
        "What the accepted values should follow, and how they are proposed.",
        {_BETA: [*_SHAPES, _SLACK], _HALF_NORMAL: [_SLACK], _POISSON: [_MEAN], _UNIFORM: [_CUT]},
    )
    + SOURCE,
    {
        "Three Poisson counts with mean 0.2": {"method": _POISSON, "mean": 0.2}
        | typed("0.4357 0.4146 0.8353 0.9952 0.8004"),
        "Poisson counts with mean 4": {"method": _POISSON, "mean": 4, "draws": 2000},
        "Uniform from 1/4 to 1": {"method": _UNIFORM},
        "A wasteful envelope": {"slack": 3, "draws": 1500},
        "Half of a normal curve": {"method": _HALF_NORMAL},
    },
    order=3,
)
