"""The best parameter values under constraints: a search, a run-off, and a confirmation.

Each stage has replications of its own, so the winner's estimate has no selection bias.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

from queuewright.charts.description import Chart, Series
from queuewright.experiments.comparing.cases import GOAL, RANGES, CaseMethod, trials_of
from queuewright.experiments.comparing.search import Score, candidates
from queuewright.experiments.comparing.wording import number, span, spoken
from queuewright.experiments.constraints import Constraint, constraint
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.intervals import Interval, corrected, difference, mean_interval
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import Parameters, Trial, pairs
from queuewright.formatting import listed
from queuewright.model.checks import check
from queuewright.model.model import Model
from queuewright.model.overrides import overridden

_FINALISTS = 6
_MET, _UNCLEAR, _BROKEN = "met", "too close to call", "broken"


class Optimization(CaseMethod):
    def __init__(self, model: Model, name: str, settings: Mapping[str, Any]) -> None:
        super().__init__(model, name, settings)
        self._limits = [constraint(text) for text in settings["constraints"] or ()]
        self.statistics = list(
            dict.fromkeys([self.statistic, *(limit.statistic for limit in self._limits)])
        )
        count, start = settings["confirmations"], self.numbers.stop
        self._until_final = range(1, start + count)
        self._fresh = range(start + count, start + 2 * count)
        self._present = pairs({one.name: model.parameters[one.name] for one in self.ranges})
        self._tried: list[Parameters] = []
        self._finalists: list[Parameters] = []
        self._winner: Parameters | None = None

    def check(self) -> None:
        self.check_size(self.settings["candidates"])
        for low, high in product(self._limits, repeat=2):
            is_pair = low.statistic == high.statistic and high.is_upper and not low.is_upper
            if is_pair and low.bound > high.bound:
                message = f"{low.statistic} cannot be both {_bound(low)} and {_bound(high)}."
                self.refuse("constraints", message)

    def plan(self) -> Iterator[list[Trial]]:
        budget = int(min(self.settings["candidates"], math.prod(r.size for r in self.ranges)))
        later = (min(_FINALISTS, budget) + 2) * len(self._fresh)
        self.expected = budget * len(self.numbers) + later
        for batch in candidates(
            self.ranges,
            budget,
            self.run.scope.seed,
            len(self._limits),
            lambda case: not self.refusal(case),
            lambda case: self._score(case, self.numbers),
        ):
            self._tried += batch
            yield trials_of(batch, self.numbers)
        if not self._tried:
            case, reason = next(iter(self._refusals.items()))
            message = f"the model can run with none of the values tried. With {self.label(case)}: "
            self.refuse("ranges", message + reason)
        self._finalists = self._shortlist()
        yield trials_of(self._finalists, self._until_final)
        if ranked := self._ranked(self._finalists, self._until_final):
            self._winner = ranked[0]
            yield trials_of([self._winner, self._present], self._fresh)

    def _score(self, case: Parameters, numbers: range) -> Score | None:
        """None if a run has failed, or if no run has one of the statistics."""
        if any(o.error for n in numbers if (o := self.outcomes.get(Trial(n, case)))):
            return None
        found = {name: self.mean(case, name, numbers).estimate for name in self.statistics}
        means = {name: value for name, value in found.items() if value is not None}
        if len(means) < len(found):
            return None
        excesses = [
            (means[name] - bound) * (1 if is_upper else -1) / (abs(bound) or 1)
            for name, is_upper, bound in self._limits
        ]
        return Score(self.sign * means[self.statistic], excesses)

    def _ranked(self, cases: list[Parameters], numbers: range) -> list[Parameters]:
        """Those whose means keep the constraints, best first, then the rest, nearest first."""
        keys = {
            case: (sum(max(excess, 0) for excess in score.excesses), score.objective)
            for case in cases
            if (score := self._score(case, numbers))
        }
        return sorted(keys, key=keys.__getitem__)

    def _shortlist(self) -> list[Parameters]:
        """The leaders, better ones that may have broken a constraint by chance, and a safe one."""
        ranked = self._distinct(self._ranked(self._tried, self.numbers))
        safe = [case for case in ranked if self._feasibility(case, self.numbers) == _MET]
        contenders = self._contenders(ranked, self.numbers)
        chosen = dict.fromkeys([*ranked[:1], *safe[:1], *contenders[: _FINALISTS // 3], *ranked])
        return list(chosen)[:_FINALISTS]

    def _distinct(self, cases: list[Parameters]) -> list[Parameters]:
        """One of each set that gave the same numbers in every run, so that finalists differ."""
        found: dict[object, Parameters] = {}
        for case in cases:
            found.setdefault(tuple(tuple(self.sample(case, one)) for one in self.statistics), case)
        return list(found.values())

    def _contenders(self, ranked: list[Parameters], numbers: range) -> list[Parameters]:
        """Those that beat the leader's objective, and are not clearly against a constraint."""
        values = [self.sign * (self.mean(case, numbers=numbers).estimate or 0) for case in ranked]
        return [
            case
            for case, value in zip(ranked, values, strict=True)
            if value < values[0] and self._feasibility(case, numbers) != _BROKEN
        ]

    def _judge(self, case: Parameters, limit: Constraint, numbers: range) -> tuple[Interval, str]:
        level = corrected(self.confidence, len(self._limits))
        mean = mean_interval(self.sample(case, limit.statistic, numbers), level)
        if mean.low == mean.high == limit.bound:
            return mean, _MET
        side = mean.side_of(limit.bound) * (1 if limit.is_upper else -1)
        return mean, (_UNCLEAR, _BROKEN, _MET)[side]

    def _feasibility(self, case: Parameters, numbers: range) -> str:
        found = {self._judge(case, limit, numbers)[1] for limit in self._limits}
        return next((one for one in (_BROKEN, _UNCLEAR) if one in found), _MET)

    def findings(self) -> Findings:
        ranked = self._ranked(self._tried, self.numbers)
        finalists = self._ranked(self._finalists, self._until_final)
        winner = self._winner
        if winner and all(trial in self.outcomes for trial in trials_of([winner], self._fresh)):
            answer = self._answer(winner, finalists)
        elif ranked:
            leader = self.label((finalists or ranked)[0])
            answer = [Text(f"The best so far is {leader}, which is not confirmed.", "verdict")]
        else:
            needed = " and ".join(self.statistics)
            answer = [Text(f"No candidate has run soundly with a value of {needed}.", "verdict")]
        return [
            *answer,
            *self.omissions(),
            *([self._table("Finalists", finalists, self._until_final)] if finalists else []),
            self._progress(),
            replace(self._table("Candidates", ranked, self.numbers), is_folded=True),
            self.runs(),
        ]

    def _answer(self, winner: Parameters, finalists: list[Parameters]) -> Findings:
        name, fresh = self.label(winner), self._fresh
        feasibility = self._feasibility(winner, fresh)
        opening = {
            _MET: f"The best found is {name}.",
            _UNCLEAR: f"The best found is {name}, but it may not keep the constraints.",
            _BROKEN: f"Nothing was found that keeps the constraints. The nearest is {name}.",
        }[feasibility]
        if feasibility == _BROKEN and self._feasibility(winner, self._until_final) != _BROKEN:
            opening = f"{name} led the search, but broke a constraint when it was confirmed."
        mean = self.mean(winner, numbers=fresh)
        sentences = [
            opening,
            f"On {len(fresh):,} fresh replications, {spoken(self.statistic)} is "
            f"{self.amount(mean)}.",
        ]
        table = Table("Confirmation", ["Statistic", "Mean", "From", "To", "Aim", "Result"], [])
        table.add([self.statistic, *mean, self.settings["goal"], None], Trial(fresh[0], winner))
        for limit, typed in zip(self._limits, self.settings["constraints"] or (), strict=True):
            mean, result = self._judge(winner, limit, fresh)
            table.add([limit.statistic, *mean, _bound(limit), result], Trial(fresh[0], winner))
            bound, level = number(limit.bound), self.amount(mean, limit.statistic)
            if "%" in typed and mean.estimate is not None:
                bound = percent(limit.bound)
                level = span(100 * mean.estimate, 100 * (mean.half_width or 0), form="{}% to {}")
                level += "%"
            sentences.append(
                f"The limit of {bound} on {spoken(limit.statistic)} is {result}, at {level}."
            )
        found: Findings = [Text(" ".join(sentences), "verdict")]
        if feasibility != _BROKEN and winner != self._present:
            found += [self.use(winner), Text(self._gain(winner))]
        if feasibility != _MET:
            found += self._fallback(winner, finalists)
        if feasibility != _BROKEN and (rivals := self._contenders(finalists, self._until_final)):
            rival = self.label(rivals[0])
            text = f"{rival} may be better still: its constraints are too close to call."
            found.append(Text(text, "warning"))
        found += self._edges(winner) + self._ties(winner)
        note = (
            f"{len(self._tried):,} candidates had {len(self.numbers):,} replications each, and "
            f"the {len(self._finalists)} finalists {len(fresh):,} more. The winner's "
            f"{percent(self.confidence)} intervals come from seeds that had no part in choosing it."
        )
        return [*found, table, Text(note + self.period(), "note")]

    def _edges(self, winner: Parameters) -> Findings:
        """A warning if the search was stopped by a range, and not by the model or by zero."""
        values, ends = dict(winner), []
        for one in self.ranges:
            step = one.step or (1 if one.is_whole else (one.high - one.low) / 100)
            for word, side in (("bottom", -1), ("top", 1)):
                beyond = one.tidy(values[one.name] + side * step)
                if one.low <= beyond <= one.high or beyond < 0 <= one.low:
                    continue
                further = overridden(self.model, values | {one.name: beyond})
                if not any(problem.is_error for problem in check(further)):
                    ends.append(f"{one.name} is at the {word} of its range")
        text = f"{listed(ends)}. A wider range may hold something better." if ends else ""
        return [Text(text, "warning")] if text else []

    def _ties(self, winner: Parameters) -> Findings:
        """A note if the winner is one of several that cannot be told apart."""
        others = (case for case in self._tried if case != winner)
        ties = [case for case in others if len(self._distinct([winner, case])) == 1]
        if not ties:
            return []
        more = f", and so did {len(ties) - 1:,} more" if ties[1:] else ""
        text = f"{self.label(ties[0])} gave the same results in every run of the search{more}."
        return [Text(text, "note")]

    def _gain(self, winner: Parameters) -> str:
        samples = [self.sample(case, numbers=self._fresh) for case in (winner, self._present)]
        change = difference(samples[0], samples[1], self.confidence)
        what, start = spoken(self.statistic), f"Against the starting {self.label(self._present)}"
        if self._feasibility(self._present, self._fresh) == _BROKEN:
            start += ", which breaks a constraint"
        if not change.side_of():
            return f"{start}, it makes no clear difference to {what} ({self.amount(change)})."
        size = self.change(change.size())
        return f"{start}, it {'raises' if change.side_of() > 0 else 'cuts'} {what} by {size}."

    def _fallback(self, winner: Parameters, finalists: list[Parameters]) -> Findings:
        texts = []
        if is_unclear := self._feasibility(winner, self._fresh) == _UNCLEAR:
            texts.append("More confirming replications may show whether it keeps the constraints.")
        others = (case for case in finalists if case != winner)
        if safe := [case for case in others if self._feasibility(case, self._until_final) == _MET]:
            texts.append(f"The best finalist that clearly kept them is {self.label(safe[0])}.")
        offers = map(self.use, safe[:1]) if is_unclear else ()
        return [Text(" ".join(texts), "warning"), *offers] if texts else []

    def _table(self, title: str, cases: list[Parameters], numbers: range) -> Table:
        names = [one.name for one in self.ranges]
        table = Table(title, [*names, *self.statistics, *["Constraints"] * bool(self._limits)], [])
        for case in cases:
            means = [self.mean(case, name, numbers).estimate for name in self.statistics]
            feasibility = [self._feasibility(case, numbers)] * bool(self._limits)
            row = [*map(dict(case).get, names), *means, *feasibility]
            table.add(row, Trial(1, case), case == self._winner)
        return table

    def _progress(self) -> Chart:
        kept = Series("Candidates", [], [], "points")
        broke = Series("Against a constraint", [], [], "points")
        record, best = Series("Best so far", [], [], "steps"), math.inf
        for place, case in enumerate(self._tried, 1):
            if score := self._score(case, self.numbers):
                dots = broke if any(excess > 0 for excess in score.excesses) else kept
                dots.x.append(place)
                dots.y.append(self.sign * score.objective)
                dots.trials.append(Trial(1, case))
                best = min(best, score.objective) if dots is kept else best
            if best < math.inf:
                record.x.append(place)
                record.y.append(self.sign * best)
        drawn = [one for one in (kept, broke, record) if one.x]
        return Chart("The search", "Candidate", self.axis(), drawn)


def _bound(limit: Constraint) -> str:
    return f"at {'most' if limit.is_upper else 'least'} {limit.bound:g}"


DECLARATION = MethodSpec(
    "optimization",
    "Optimization",
    "Which is better?",
    "Finds the cheapest or best values within your limits, and confirms them on fresh runs.",
    Optimization,
    (
        replace(STATISTIC, label="Objective", help="The statistic to make least or greatest."),
        GOAL,
        replace(
            RANGES,
            help="Where to search. Whole numbers give whole values; write 1.0 for real ones.",
            low=1,
        ),
        Setting(
            "constraints",
            "constraints",
            "Constraints",
            "Limits on the means of statistics. A share may be written as 95%.",
            placeholder="Till.wait.mean <= 2",
        ),
        Setting(
            "candidates",
            "count",
            "Candidates",
            "How many sets of values to try.",
            80,
            low=2,
            high=5_000,
        ),
        replace(REPLICATIONS, default=10, help="Runs of each candidate.", common=False),
        Setting(
            "confirmations",
            "count",
            "Confirming replications",
            "Further runs of each finalist, and as many again of the winner on fresh seeds.",
            50,
            common=False,
            low=2,
            high=100_000,
        ),
        CONFIDENCE,
    ),
)
