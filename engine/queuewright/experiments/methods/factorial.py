"""A two-level factorial design, and the regression metamodel that it gives."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from queuewright.charts.description import Chart, Mark
from queuewright.experiments.comparing.cases import RANGES, CaseMethod, series, trials_of
from queuewright.experiments.comparing.designs import MOST_FACTORS, Design, Term, two_level
from queuewright.experiments.comparing.wording import number, spoken
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.intervals import Interval, corrected, difference, mean_interval
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import Parameters, Trial, pairs
from queuewright.formatting import listed

_MOST_IN_FULL = 10
_MOST_DRAWN = 15
Fits = list[list[float] | None]  # the coefficients from each replication that is whole


class Factorial(CaseMethod):
    @cached_property
    def _design(self) -> Design:
        return two_level(len(self.ranges), self.settings["full"])

    @cached_property
    def _cases(self) -> list[Parameters]:
        sides = (zip(self.ranges, point, strict=True) for point in self._design.points)
        return [pairs({r.name: r.high if up > 0 else r.low for r, up in one}) for one in sides]

    @cached_property
    def _centre(self) -> Parameters:
        """Empty if there is none, as between 2 servers and 3."""
        if any(one.is_whole and (one.high - one.low) % 2 for one in self.ranges):
            return ()
        case = pairs({one.name: one.tidy(one.low / 2 + one.high / 2) for one in self.ranges})
        return () if self.refusal(case) else case

    def check(self) -> None:
        if self.settings["full"] and len(self.ranges) > _MOST_IN_FULL:
            self.refuse("full", f"a full design takes at most {_MOST_IN_FULL} parameters.")
        self.check_size(len(self._cases))
        for case in self._cases:
            self.require_runnable("ranges", Trial(1, case))

    def plan(self) -> Iterator[list[Trial]]:
        yield trials_of([*self._cases, *filter(None, [self._centre])], self.numbers)

    def findings(self) -> Findings:
        # The points of a replication share random numbers, so ordinary regression intervals would
        # be wrong. A fit to each replication gives independent estimates of every coefficient.
        fits: Fits = []
        for row in zip(*map(self.sample, self._cases), strict=True):
            known = [value for value in row if value is not None]
            fits.append(self._design.coefficients(known) if len(known) == len(row) else None)
        whole = [fit for fit in fits if fit]
        if len(whole) < 2:
            text = f"Too few replications have {spoken(self.statistic)} at every point to fit."
            return [Text(text, "verdict"), *self.omissions(), self.runs()]
        terms = self._design.terms
        level = corrected(self.confidence, len(terms) - 1)
        columns = dict(zip(terms, zip(*whole, strict=True), strict=True))
        coefficients = [math.fsum(column) / len(whole) for column in columns.values()]
        effects = {term: mean_interval([2 * b for b in columns[term]], level) for term in terms[1:]}
        # Rounding error would make an effect of exactly 0 look real.
        tiny = 1e-12 * max(map(abs, coefficients))
        effects = {
            t: Interval(0, 0, 0) if abs(e.estimate or 0) <= tiny else e for t, e in effects.items()
        }
        effects = dict(sorted(effects.items(), key=lambda item: -abs(item[1].estimate or 0)))
        drawn = list(effects)[:_MOST_DRAWN]
        return [
            Text(self._verdict(effects), "verdict"),
            *self.omissions(),
            *self._curvature(fits),
            Chart(
                "The largest effects, with their intervals",
                "",
                f"Change in {self.axis()}",
                [series("Effect", range(len(drawn)), [effects[t] for t in drawn], "points")],
                [Mark("y", 0, "no effect")],
                [self._name(term) for term in drawn],
                is_horizontal=True,
            ),
            Table(
                "Effects",
                ["Term", "Effect", "From", "To", "Coefficient"],
                [[self._name(t), *e, (e.estimate or 0) / 2] for t, e in effects.items()],
                highlighted=[row for row, e in enumerate(effects.values()) if e.side_of()],
            ),
            Text(self._equation(coefficients[0], effects)),
            Text(self._note(), "note"),
            self._points(coefficients),
            self.runs(),
        ]

    def _name(self, term: Term) -> str:
        return " \N{MULTIPLICATION SIGN} ".join(self.ranges[factor].name for factor in term)

    def _verdict(self, effects: dict[Term, Interval]) -> str:
        what = spoken(self.statistic)
        clear = [term for term, effect in effects.items() if effect.side_of()]
        sentences = []
        for term in [term for term in clear if len(term) == 1][:3]:
            moved, effect = self.ranges[term[0]], effects[term]
            sentences.append(
                f"Taking {moved.name} from {number(moved.low)} to {number(moved.high)} "
                f"{'raises' if effect.side_of() > 0 else 'cuts'} {what} by "
                f"{self.change(effect.size())} on average."
            )
        if joint := [self._name(term) for term in clear if len(term) == 2]:
            sentences.append(f"Some effects depend on each other: {listed(joint[:3])}.")
        return " ".join(sentences) or f"No parameter has a clear effect on {what} in these runs."

    def _equation(self, constant: float, effects: dict[Term, Interval]) -> str:
        terms = "".join(
            f" {'+' if e.side_of() > 0 else '-'} {number(abs(e.estimate or 0) / 2)} "
            + " ".join(f"[{self.ranges[factor].name}]" for factor in term)
            for term, e in effects.items()
            if e.side_of()
        )
        return (
            f"The metamodel, with its clear terms: {self.statistic} = {number(constant)}{terms}. "
            "A name in brackets runs from -1 at its low value to 1 at its high value."
        )

    def _curvature(self, fits: Fits) -> Findings:
        if not self._centre:
            return []
        fitted = [fit[0] if fit else None for fit in fits]
        gap = difference(self.sample(self._centre), fitted, self.confidence)
        if not gap.side_of() or abs(gap.estimate or 0) < 1e-9 * max(abs(f or 0) for f in fitted):
            return []
        text = (
            f"The response is curved: at the centre it differs from the metamodel by "
            f"{self.amount(gap)}. Use a sweep to see what lies between the low and high values."
        )
        return [Text(text, "warning")]

    def _note(self) -> str:
        design, count = self._design, len(self.ranges)
        text = f"A full design of {len(design.points):,} points."
        if not design.is_full:
            text = f"A fractional design of {len(design.points)} of the {2**count:,} points. "
            text += (
                "It assumes that no three parameters interact."
                if len(design.terms[-1]) == 2
                else "It gives main effects only, which interactions of pairs don't disturb."
            )
        return f"{text} The intervals hold together at {percent(self.confidence)}."

    def _points(self, coefficients: list[float]) -> Table:
        names = [one.name for one in self.ranges]
        table = Table("Design", [*names, "Mean", "From", "To", "Metamodel"], [], is_folded=True)
        points = list(zip(self._design.points, self._cases, strict=True))
        for point, case in points + [((0,) * len(names), self._centre)] * bool(self._centre):
            fitted = self._design.predict(coefficients, point)
            table.add([*map(dict(case).get, names), *self.mean(case), fitted], Trial(1, case))
        return table


DECLARATION = MethodSpec(
    "factorial",
    "Factorial design",
    "Which is better?",
    "Tries low and high values together, and fits each parameter's effect and their interactions.",
    Factorial,
    (
        replace(RANGES, low=2, high=MOST_FACTORS),
        STATISTIC,
        replace(REPLICATIONS, default=10),
        Setting(
            "full",
            "flag",
            "Every combination",
            "Otherwise, five or more parameters get a fractional design.",
            False,
            common=False,
        ),
        CONFIDENCE,
    ),
)
