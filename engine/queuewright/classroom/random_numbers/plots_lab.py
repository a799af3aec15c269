"""The lab that plots successive numbers against each other, to show a generator's lattice."""

import math

import numpy as np

from queuewright.charts.description import Chart, Series
from queuewright.classroom.lab import Demonstration, Lab
from queuewright.classroom.random_numbers import sources
from queuewright.classroom.random_numbers.generators import Congruential
from queuewright.classroom.random_numbers.sources import linear
from queuewright.experiments.findings import Findings, Text
from queuewright.experiments.method import Setting

PAIRS, TRIPLES = "Pairs", "Triples"
_RANDU = linear(65539, 0, 2**31, 1)
_RANDU_NORMAL = (9, -6, 1)
_STEPS = 18
_DEGREES = 90  # turned in all


class PlotsLab(Demonstration):
    def prepare(self) -> None:
        numbers = sources.numbers_of(self)
        self.is_cube = self.values["view"] == TRIPLES
        size = 3 if self.is_cube else 2
        if len(numbers) < size:
            sources.refuse_numbers(self, f"this plot needs at least {size} numbers.")
        self.points = np.lib.stride_tricks.sliding_window_view(numbers, size)
        self.steps = _STEPS if self.is_cube else min(_STEPS, len(self.points))
        self.step_name = "turn" if self.is_cube else "step"
        generator = None if self.values["source"] == sources.PASTED else sources.generator_of(self)
        self.is_linear = isinstance(generator, Congruential)
        self.normal = generator.planes() if isinstance(generator, Congruential) else None
        self.different = len(np.unique(self.points, axis=0))

    def findings(self, step: int) -> Findings:
        return self._triples(step) if self.is_cube else self._pairs(step)

    def _pairs(self, step: int) -> Findings:
        total = len(self.points)
        x, y = self.points[: total * step // self.steps].T
        series = [
            Series("", [0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "faint"),
            Series("", x.tolist(), y.tolist(), "points"),
        ]
        words = "Independent numbers fill the square evenly, with no pattern."
        if self.is_linear:
            words += " A congruential generator's pairs lie on a lattice, fine or coarse."
        if step == self.steps and self.different < total:
            words += f" Only {self.different:,} of these {total:,} pairs are different."
        title = f"Each number against the next: {len(x):,} of {total:,} pairs"
        return [Text(words), Chart(title, "R(i)", "R(i + 1)", series)]

    def _triples(self, step: int) -> Findings:
        """The cube turns about its upright axis, until the planes' normal lies in the screen."""
        i, j, _ = self.normal or _RANDU_NORMAL
        angle = math.atan2(j, i) + math.radians(_DEGREES) * (1 - step / self.steps)
        cos, sin = math.cos(angle), math.sin(angle)
        across = (self.points[:, 0] - 0.5) * cos + (self.points[:, 1] - 0.5) * sin
        edges = sorted((x * cos + y * sin) for x in (-0.5, 0.5) for y in (-0.5, 0.5))
        reach = math.sqrt(0.5)  # the widest that the cube gets, which holds the axis still
        series = [
            Series("", [-reach, reach], [0, 0], "faint"),
            Series("", [edges[0], edges[-1]], [1, 1], "faint"),
            *(Series("", [edge, edge], [0, 1], "faint") for edge in edges),
            Series("", across.tolist(), self.points[:, 2].tolist(), "points"),
        ]
        title = f"{len(across):,} triples in a cube, turned {_DEGREES * step // self.steps}°"
        chart = Chart(title, "R(i) and R(i + 1), seen from the side", "R(i + 2)", series)
        if step < self.steps:
            return [Text("Every three numbers in a row are a point. Watch the cube turn."), chart]
        return [Text(self._verdict(), "verdict"), chart]

    def _verdict(self) -> str:
        if self.normal:
            sums = self.points @ np.array(self.normal)
            count = len(np.unique(np.round(sums - sums[0])))
            terms = [
                f"{'−' if times < 0 else '+'} {abs(times) if abs(times) != 1 else ''}{name}"
                for times, name in zip(self.normal, ("R(i)", "R(i + 1)", "R(i + 2)"), strict=True)
                if times
            ]
            planes = "one plane" if count == 1 else f"{count} planes"
            formula = " ".join(terms).removeprefix("+ ")
            return f"The triples lie on just {planes}, seen edge-on. {formula} is constant on each."
        if self.is_linear:
            return "These triples lie on planes too, but the planes are too close together to see."
        return "This is the angle that exposes RANDU. Good numbers look alike from every side."


LAB = Lab(
    "pairs-and-triples",
    "Random numbers",
    "Pairs and triples",
    "Plot successive numbers against each other. Good ones leave no pattern.",
    PlotsLab,
    (
        Setting(
            "view",
            "choice",
            "Plot",
            "Pairs fill a square. Triples fill a cube, which turns.",
            TRIPLES,
            choices=(PAIRS, TRIPLES),
        ),
        *sources.source_controls(_RANDU, 3000, 4000),
    ),
    {
        "RANDU's 15 planes": _RANDU | {"view": TRIPLES},
        "RANDU's pairs look fine": _RANDU | {"view": PAIRS},
        "A poor lattice: 5 mod 256": linear(5, 1, 256, 1, view=PAIRS, count=257),
        "A better lattice: 137 mod 256": linear(137, 187, 256, 1, view=PAIRS, count=257),
        "Minimal standard's triples": linear(16807, 0, 2**31 - 1, 123457, view=TRIPLES),
        "Queuewright's own triples": {"source": sources.OWN, "view": TRIPLES},
    },
    order=1,
)
