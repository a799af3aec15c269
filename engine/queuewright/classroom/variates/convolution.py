"""Convolution: a variate as the sum of simpler ones."""

import math
from dataclasses import replace
from itertools import accumulate
from statistics import NormalDist

from queuewright.charts.description import Axis, Chart, Mark, Series
from queuewright.classroom.lab import Lab, alternatives
from queuewright.classroom.variates.sampling import SOURCE, Sampling, Target, shown, typed
from queuewright.experiments.findings import Cell
from queuewright.experiments.method import Setting

_ERLANG, _BINOMIAL, _NORMAL = "Erlang", "Binomial", "Nearly normal"


def _listed(values: list[float], between: str) -> str:
    words = [shown(value) for value in values]
    is_short = len(words) <= 6 or len(between.join(words)) <= 60
    return between.join(words if is_short else [*words[:4], "…", words[-1]])


class Convolution(Sampling):
    def sample(self) -> None:
        kind, k = self.values["distribution"], self.values["terms"]
        self.numbers = self.uniforms(k)
        {_ERLANG: self._erlang, _BINOMIAL: self._binomial, _NORMAL: self._normal}[kind](k)
        self.results = [math.fsum(terms) for terms in self.terms]
        self.columns = ["Random numbers", "Terms", "X"]

    def _erlang(self, k: int) -> None:
        mean = self.values["mean"]
        each, sd = mean / k, mean / math.sqrt(k)
        self.rule = (
            f"Add {k} exponential terms, each −{shown(each)} × ln R, with mean {shown(each)}."
        )
        self.terms = [[-each * math.log(r) for r in row] for row in self.numbers]
        self.target = Target.curve(
            lambda x: (x / each) ** (k - 1) * math.exp(-x / each) / math.factorial(k - 1) / each,
            0,
            mean + 4.5 * sd,
            mean,
            sd,
        )

    def _binomial(self, k: int) -> None:
        p = self.values["chance"]
        self.rule = f"Add {k} tries, each 1 if R ≤ {shown(p)} and otherwise 0."
        self.terms = [[float(r <= p) for r in row] for row in self.numbers]
        self.target = Target.masses(
            lambda x: math.comb(k, x) * p**x * (1 - p) ** (k - x),
            range(k + 1),
            k * p,
            math.sqrt(k * p * (1 - p)),
        )

    def _normal(self, k: int) -> None:
        self.rule = (
            f"Add {k} uniform terms, each R − 0.5. The more terms, the nearer the sum is to "
            "normal, but it is never exactly so. Twelve give a variance of 1."
        )
        self.terms = [[r - 0.5 for r in row] for row in self.numbers]
        sd = math.sqrt(k / 12)
        curve = Target.curve(NormalDist(0, sd).pdf, -3.6 * sd, 3.6 * sd, 0, sd)
        self.target = replace(curve, label="Normal density")

    def _sum(self, index: int) -> str:
        return _listed(self.terms[index], " + ").replace("+ −", "− ")

    def working(self, index: int) -> str:
        return f"X = {self._sum(index)} = {shown(math.fsum(self.terms[index]))}."

    def row(self, index: int) -> list[Cell]:
        return [_listed(self.numbers[index], ", "), self._sum(index), self.results[index]]

    def picture(self, step: int) -> Chart:
        k = self.values["terms"]
        sums: list[float | None] = [0.0, *accumulate(self.terms[step - 1])] if step else []
        places = [float(place) for place in range(k)] if step else []
        series = [
            Series("Term", places, sums[1:], "bars", sums[:-1], sums[1:]),
            Series("Sum so far", places, sums[1:], "points"),
        ]
        total = math.fsum(self.terms[step - 1])
        marks = [Mark("y", total)] if step else []
        names = [str(place) for place in range(1, k + 1)]
        up = Axis(includes=[self.target.x[0], self.target.x[-1]])  # still from one draw to the next
        return Chart("The terms, laid end to end", "Term", "Sum", series, marks, names, y_axis=up)


_TERMS = Setting("terms", "count", "Terms", "Each takes one random number.", 3, 1, 30)
_MEAN = Setting("mean", "number", "Mean", "Of the whole sum.", 1, 0.001, 10**6)
_CHANCE = Setting("chance", "number", "Chance", "That a try succeeds.", 0.3, 0, 1)

LAB = Lab(
    "convolution",
    "Variates",
    "Convolution",
    "Make a variate by adding up several simpler ones.",
    Convolution,
    alternatives(
        "distribution",
        "Distribution",
        "A sum of exponentials, of tries that succeed or fail, or of uniforms.",
        {_ERLANG: [_TERMS, _MEAN], _BINOMIAL: [_TERMS, _CHANCE], _NORMAL: [_TERMS]},
    )
    + SOURCE,
    {
        "Every second truck, at 10 an hour": {"terms": 2, "mean": 0.2} | typed("0.937 0.217"),
        "Successes in ten tries": {"distribution": _BINOMIAL, "terms": 10},
        "Two uniforms make a triangle": {"distribution": _NORMAL, "terms": 2, "draws": 3000},
        "Twelve uniforms are nearly normal": {"distribution": _NORMAL, "terms": 12, "draws": 3000},
    },
    order=2,
)
