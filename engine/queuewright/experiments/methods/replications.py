"""Independent replications, and intervals from them."""

import math
import operator
from collections.abc import Iterator
from dataclasses import replace

from queuewright.charts.description import Chart, Mark, Series
from queuewright.experiments.by_period import first_profiles, period_findings
from queuewright.experiments.constraints import constraint
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.experiments.intervals import (
    Interval,
    mean_and_half_width,
    mean_interval,
    proportion_interval,
    quantile_interval,
    quantile_sample_size,
    replications_needed,
    standard_deviation,
    variance_saved,
)
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, Method, MethodSpec, Setting
from queuewright.experiments.phrases import estimated, figure, missing, percent
from queuewright.experiments.trials import Profiles, Trial

_MOST_CHARTS = 4
_MOST_POINTS = 1000
_MOST_ROWS = 10_000


class Replications(Method):
    """A unit is what counts as one independent value: a run, or an antithetic pair of them."""

    def check(self) -> None:
        settings = self.settings
        if settings["antithetic"] and settings["replications"] < 4:
            self.refuse("replications", "must be at least 4, to make two antithetic pairs.")
        for key in ("precision", "relative_precision"):
            if settings[key] == 0:
                self.refuse(key, "must be above 0, since no count of runs leaves no error.")
        if self._has_goal and settings["most_replications"] < settings["replications"]:
            self.refuse(
                "most_replications",
                f"must be at least the {settings['replications']:,} replications to begin with.",
            )

    def wanted(self) -> list[str]:
        tested = [constraint(text).statistic for text in self.settings["constraints"] or ()]
        return list(dict.fromkeys([*self.statistics, *tested]))

    def profiles(self) -> Profiles | None:
        return first_profiles(self)

    def plan(self) -> Iterator[list[Trial]]:
        sides = (False, True)[: self._size]
        made, count = 0, math.ceil(self.settings["replications"] / self._size)
        most = self.settings["most_replications"] // self._size
        self.expected = count * self._size
        while count > made:
            yield [Trial(n + 1, antithetic=side) for n in range(made, count) for side in sides]
            made, needed = count, max(self._needed(name) for name in self.statistics)
            if needed:
                # An early estimate of the variance is rough, so it is not trusted far.
                needed = min(max(needed, math.ceil(made * 1.1)), most)
                count, self.expected = min(needed, 4 * made), needed * self._size

    @property
    def _size(self) -> int:
        return 2 if self.settings["antithetic"] else 1

    @property
    def _has_goal(self) -> bool:
        return bool(self.settings["precision"] or self.settings["relative_precision"])

    @property
    def _plain(self) -> list[Trial]:
        """The runs that are independent of each other."""
        return [trial for trial in self.outcomes if not trial.antithetic]

    def _pairs(self, name: str) -> list[tuple[float, float]]:
        both = (self.values([one, replace(one, antithetic=True)], name) for one in self._plain)
        return [(pair[0], pair[1]) for pair in both if len(pair) == 2]

    def _units(self, name: str) -> list[float]:
        if self.settings["antithetic"]:
            return [(first + second) / 2 for first, second in self._pairs(name)]
        return self.values(self.outcomes, name)

    def _goal(self, name: str, mean: float) -> float:
        """The half-width that is asked for. The absolute one is in the first statistic's unit."""
        absolute, relative = self.settings["precision"], self.settings["relative_precision"]
        goal = absolute if absolute and name == self.statistics[0] else math.inf
        return float(min(goal, relative * abs(mean)) if relative else goal)

    def _needed(self, name: str) -> int:
        """The units in all that the goal seems to need, or 0 if no more would help."""
        values, confidence = self._units(name) if self._has_goal else [], self.confidence
        if not values:
            return 0
        found, made = mean_interval(values, confidence), len(self._plain)
        goal = self._goal(name, found.estimate or 0.0)
        if math.isinf(goal) or (found.half_width is not None and found.half_width <= goal):
            return 0
        if found.half_width is None:
            return 2 * made
        needed = replications_needed(standard_deviation(values), max(goal, 1e-300), confidence)
        return math.ceil(needed * made / len(values))

    def findings(self) -> Findings:
        units = {name: self._units(name) for name in self.statistics}
        means = {name: mean_interval(values, self.confidence) for name, values in units.items()}
        runs = [trial for trial, outcome in self.outcomes.items() if not outcome.error]
        found: Findings = [Text(self._verdict(means[self.statistics[0]], len(runs)), "verdict")]
        found += self._about_precision(means)
        for name in self.wanted():
            found += missing(name, len(self.values(runs, name)), len(runs))
        count = "Pairs" if self.settings["antithetic"] else "Replications"
        rows: list[list[Cell]] = [
            [name, *mean_and_half_width(units[name], self.confidence), *one[1:], len(units[name])]
            for name, one in means.items()
        ]
        columns = ["Statistic", "Mean", "Half-width", "Low", "High", count]
        found.append(Table("Estimates", columns, rows))
        found += [note for name in units for note in _about_skew(name, units[name])]
        found += [*self._proportions(), *self._quantiles(), *self._savings()]
        sides = (False, True)[: self._size]
        together = [[Trial(one.replication, antithetic=s) for s in sides] for one in self._plain]
        found += period_findings(self, {"Mean": together})
        found += [
            self._chart(name, means[name]) for name in self.statistics[:_MOST_CHARTS] if units[name]
        ]
        return found + self._each_run()

    def _verdict(self, mean: Interval, runs: int) -> str:
        name = self.statistics[0]
        if mean.estimate is None or mean.half_width is None:
            return f"There are too few values of {name} for an interval."
        if mean.half_width == 0:
            value = figure(mean.estimate, self.unit(name))
            where = "every antithetic pair" if self.settings["antithetic"] else "every run"
            return f"{name} is {value} in {where}, though a rare event could still change it."
        sentence = estimated(name, mean, self.unit(name), self.confidence)
        return f"On average over {runs:,} replications, {sentence}"

    def _about_precision(self, means: dict[str, Interval]) -> Findings:
        if not self._has_goal:
            return []
        found: Findings = []
        most = self.settings["most_replications"]
        is_capped = len(self.outcomes) + self._size > most
        for name, mean in means.items():
            goal = self._goal(name, mean.estimate or 0.0)
            if mean.half_width is None or math.isinf(goal):
                continue
            unit, needed = self.unit(name), self._needed(name) * self._size
            text = f"{name} is known to within {figure(mean.half_width, unit)}"
            if not needed:
                found.append(Text(f"{text}, which meets the goal of {figure(goal)}.", "note"))
                continue
            text += f", short of the goal of {figure(goal)}"
            text += f", at the limit of {most:,} replications." if is_capped else "."
            if self.settings["relative_precision"] and mean.covers(0):
                text += " Its mean may be 0, and no share of 0 can be reached."
            else:
                text += f" It needs about {needed:,}."
            found.append(Text(text, "warning" if is_capped else "note"))
        return found

    def _proportions(self) -> Findings:
        rows: list[list[Cell]] = []
        found: Findings = []
        for text in self.settings["constraints"] or ():
            name, is_upper, bound = constraint(text)
            # "rejected > 0" must not count the runs with none.
            is_strict = not set(text) & set("=≤≥")
            tests = (operator.lt, operator.gt) if is_strict else (operator.le, operator.ge)
            values = self.values(self._plain, name)
            met = sum(tests[not is_upper](value, bound) for value in values)
            share = proportion_interval(met, len(values), self.confidence)
            rows.append([text, *share, met, len(values)])
            if values:
                middle, low, high = (f"{100 * (end or 0):.3g}%" for end in share)
                found.append(Text(f"{text} holds in {middle} of runs ({low} to {high})."))
        columns = ["Condition", "Proportion", "Low", "High", "Runs that meet it", "Runs"]
        return [*found, Table("Proportions", columns, rows)] if rows else []

    def _quantiles(self) -> Findings:
        share = self.settings["quantile"]
        if share is None:
            return []
        ends = {
            name: quantile_interval(self.values(self._plain, name), share, self.confidence)
            for name in self.statistics
        }
        rows: list[list[Cell]] = [[name, share, *one] for name, one in ends.items()]
        found: Findings = []
        name = self.statistics[0]
        if ends[name].half_width is not None:
            subject = f"The value that {name} does not pass in {percent(share)} of runs"
            found.append(Text(estimated(subject, ends[name], self.unit(name), self.confidence)))
        found.append(Table("Quantiles", ["Statistic", "Share", "Quantile", "Low", "High"], rows))
        if any(one.estimate is not None and one.half_width is None for one in ends.values()):
            needed = quantile_sample_size(share, self.confidence) * self._size
            text = f"Both ends of this quantile's interval need at least {needed:,} replications."
            found.append(Text(text, "note"))
        return found

    def _savings(self) -> Findings:
        if not self.settings["antithetic"]:
            return []
        rows: list[list[Cell]] = []
        found: Findings = []
        for name in self.statistics:
            pairs = self._pairs(name)
            saved = variance_saved(pairs)
            if saved is None:
                continue
            worth = round(2 * len(pairs) / (1 - saved)) if saved < 1 - 1e-9 else None
            rows.append([name, 100 * saved, 2 * len(pairs), worth])
            if found:
                continue
            text = f"Antithetic pairs saved {saved:.0%} of the variance of {name}."
            if saved <= 0:
                text = f"Antithetic pairs saved nothing for {name}: its variance rose {-saved:.0%}."
            # The saving is minus the correlation within pairs, whose error is 1 / sqrt(n).
            if abs(saved) < 2 / math.sqrt(len(pairs)):
                text += " With so few pairs, that may be chance."
            found.append(Text(text))
        columns = ["Statistic", "Variance saved (%)", "Runs", "Worth in independent runs"]
        return [*found, Table("Antithetic pairs", columns, rows)] if rows else []

    def _points(self, name: str) -> list[tuple[Trial, float]]:
        return [(one, v) for one in self.outcomes if (v := self.value(one, name)) is not None]

    def _chart(self, name: str, mean: Interval) -> Chart:
        points, title = self._points(name), f"{name} in each replication"
        if len(points) > _MOST_POINTS:
            ordered, step = sorted(points, key=lambda one: one[1]), len(points) // _MOST_POINTS + 1
            points = [*ordered[:50], *ordered[50:-50:step], *ordered[-50:]]
            title = f"{name} in a sample of replications, with the 50 lowest and highest"
        series = [
            Series(
                label,
                [trial.replication for trial, _ in side],
                [value for _, value in side],
                "points",
                trials=[trial for trial, _ in side],
            )
            for label, is_mirror in (("Replications", False), ("Antithetic", True))
            if (side := [one for one in points if one[0].antithetic == is_mirror])
        ]
        marks = [Mark("y", mean.estimate or 0.0, "mean")]
        return Chart(title, "Replication", self.axis(name), series, marks)

    def _each_run(self) -> Findings:
        extremes = Table("Lowest and highest runs", ["Statistic", "Run", "Value"], [])
        for name in self.statistics:
            points = sorted(self._points(name), key=lambda one: one[1])
            if points and points[0][1] < points[-1][1]:
                for trial, value in (points[0], points[-1]):
                    extremes.add([name, trial.describe(), value], trial)
        names, trials = self.wanted(), list(self.outcomes)[:_MOST_ROWS]
        rows: list[list[Cell]] = [
            [f"{one.replication} (antithetic)" if one.antithetic else one.replication]
            + [self.value(one, name) for name in names]
            for one in trials
        ]
        is_all = len(trials) == len(self.outcomes)
        title = "Each replication" if is_all else f"The first {_MOST_ROWS:,} replications"
        each = Table(title, ["Replication", *names], rows, [*trials], is_folded=True)
        return [extremes, each] if extremes.rows else [each]


def _about_skew(name: str, values: list[float]) -> list[Text]:
    sd, count = standard_deviation(values), len(values)
    if not 0 < sd < math.inf:
        return []
    mean = math.fsum(value / count for value in values)
    skew = math.fsum(((value - mean) / sd) ** 3 for value in values) / count
    if abs(skew) < 0.45 * math.sqrt(count):
        return []
    text = (
        f"A few runs dominate {name}, so its interval is less sure than it claims. "
        "Watch the extreme runs, and make more replications."
    )
    return [Text(text, "note")]


DECLARATION = MethodSpec(
    "replications",
    "Replications",
    "How sure is it?",
    "Runs the model many times, and gives an interval for each statistic.",
    Replications,
    (
        Setting("statistics", "statistics", "Statistics", "What to measure.", required=True),
        replace(REPLICATIONS, help="How many runs. With a precision, how many to begin with."),
        Setting(
            "precision",
            "number",
            "Go on until within",
            "Replicate until the first statistic's half-width is at most this, in its own unit.",
            low=0,
            placeholder="no goal",
        ),
        Setting(
            "relative_precision",
            "number",
            "Or within a share",
            "Replicate until every half-width is at most this share of its mean: 0.05 for 5%.",
            low=0,
            high=1,
            placeholder="no goal",
        ),
        Setting(
            "most_replications",
            "count",
            "Most replications",
            "Stop here, even if the precision is not reached.",
            10_000,
            common=False,
            low=2,
            high=1_000_000,
        ),
        Setting(
            "constraints",
            "constraints",
            "Conditions",
            "Estimate the proportion of runs that meet each of these.",
            common=False,
        ),
        Setting(
            "quantile",
            "number",
            "Quantile",
            "Estimate the value that this share of runs stay within: 0.9 for 9 days in 10.",
            common=False,
            low=0.001,
            high=0.999,
            placeholder="none",
        ),
        Setting(
            "antithetic",
            "flag",
            "Antithetic pairs",
            "Run in pairs with mirrored random numbers, which often narrows the intervals.",
            False,
            common=False,
        ),
        CONFIDENCE,
    ),
)
