"""Comparing an output of the model with what was observed in the real system."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from queuewright.charts.description import Chart, Series
from queuewright.errors import QueuewrightError
from queuewright.experiments.differences import ENOUGH_POWER, Difference, Mean
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.experiments.intervals import Interval, standard_deviation, weighted_mean_and_error
from queuewright.experiments.long_runs import tally_of
from queuewright.experiments.method import (
    CONFIDENCE,
    REPLICATIONS,
    STATISTIC,
    Method,
    MethodSpec,
    Setting,
)
from queuewright.experiments.phrases import figure, missing, percent, span
from queuewright.experiments.steady_state import FEWEST_BATCHES, Batches
from queuewright.experiments.trials import Trial, pairs
from queuewright.expressions.columns import DataColumn

_USUAL_TOLERANCE = 0.1  # of the observed mean
_MOST_POINTS = 500


class Validation(Method):
    def check(self) -> None:
        if self.settings["tolerance"] == 0:
            self.refuse("tolerance", "must be above 0, since no model is exact.")
        if self.settings["each_row"] == "entity" and not self._tally:
            self.refuse(
                "each_row",
                "values of single entities can be compared only with a mean over entities, such "
                f"as a mean wait, and {self.statistic} is not one.",
            )
        if not self._observed.values:
            self.refuse("observed", "the column has no values.")

    @cached_property
    def _tally(self) -> str | None:
        return tally_of(self.run, self.statistic)

    @cached_property
    def _observed(self) -> DataColumn:
        options = dict(pairs(self.settings["observed"]))
        if any(isinstance(value, dict) for value in options.values()):
            self.refuse("observed", "cannot hold a table inside it.")
        if options.get("censored"):
            self.refuse("observed", "censored values have no mean to compare.")
        try:
            return self.model.files.read(options.pop("file"), options)
        except QueuewrightError as error:
            self.refuse("observed", str(error))

    def wanted(self) -> list[str]:
        more = [f"{self._tally}.count", f"{self._tally}.sd"] if self._tally else []
        return [self.statistic, *more]

    def plan(self) -> Iterator[list[Trial]]:
        yield [Trial(number + 1) for number in range(self.settings["replications"])]

    def findings(self) -> Findings:
        name, confidence = self.statistic, self.confidence
        trials = [trial for trial in self.outcomes if self.value(trial, name) is not None]
        values, observed = self.values(trials, name), self._observed.values
        runs = sum(not outcome.error for outcome in self.outcomes.values())
        warnings = missing(name, len(values), runs)
        warnings += [Text(note, "warning") for note in self._observed.notes]
        if len(values) < 2:
            return [Text(f"There are too few values of {name} to compare.", "verdict"), *warnings]

        choice, seeming = self.settings["each_row"], self._look_like_entities(trials, values)
        are_entities = bool(seeming) if choice == "auto" else choice == "entity"
        if are_entities:
            counts = self.values(trials, f"{self._tally}.count")
            difference = compare_entities(values, counts, observed)
        else:
            difference = compare_runs(values, observed)
        if seeming is not None and seeming != are_entities:
            text = (
                f"The rows vary as {'single entities' if seeming else 'whole runs'} do in the "
                'model. Check "Each row is".'
            )
            warnings.append(Text(text, "warning"))
        tolerance = self.settings["tolerance"] or _USUAL_TOLERANCE * (
            abs(difference.second.value) or abs(difference.first.value)
        )
        power = difference.power(tolerance, confidence)
        test: list[Cell] = [difference.t, difference.freedom, difference.p, tolerance, power]
        return [
            Text(self._verdict(difference, tolerance, power), "verdict"),
            Text(self._about_power(difference, tolerance, power)),
            *warnings,
            Text(self._about_rows(are_entities), "note"),
            self._table(difference),
            Table("Test", ["t", "Degrees of freedom", "p", "Tolerance", "Power"], [test]),
            self._chart(difference, trials, values, () if are_entities else observed),
        ]

    def _look_like_entities(self, trials: list[Trial], values: list[float]) -> bool | None:
        """Whether the rows vary more as the model's entities do than as its runs; None if moot."""
        observed = self._observed.values
        spreads = self.values(trials, f"{self._tally}.sd")
        seen, between = standard_deviation(observed), standard_deviation(values)
        if not spreads or not seen:
            return None
        within = math.hypot(between, math.hypot(*spreads) / math.sqrt(len(spreads)))
        if min(observed) >= 0 and min(values) >= 0:
            # Spreads are compared relative to their means, in case the model's scale is wrong.
            seen *= Mean.of(values).value / Mean.of(observed).value
        return seen * seen > max(between, within / 10) * within

    def _verdict(self, difference: Difference, tolerance: float, power: float) -> str:
        name, confidence = self.statistic, self.confidence
        found, unit = difference.interval(confidence), self.unit(name)
        low, high = found.low or 0.0, found.high or 0.0
        near, far = sorted([abs(low), abs(high)])
        matters, sure = figure(tolerance, unit), f"with {percent(confidence)} confidence"
        between = f"model less observed is {span(found, unit)}, {sure}"
        if far <= tolerance:
            return f"The model's {name} agrees with the data to within {matters}: {between}."
        if not found.covers(0):
            size = span(Interval(None, near, far), unit) if near < far else figure(far, unit)
            return (
                f"The model's {name} is too {'high' if low > 0 else 'low'}, by {size}, {sure}. "
                f"That {'is' if near > tolerance else 'may be'} more than the {matters} allowed."
            )
        if power >= ENOUGH_POWER:
            return (
                f"No difference in {name} was found, though one of {matters} is not quite ruled "
                f"out: {between}."
            )
        return f"There is not enough data to tell whether {name} is within {matters}: {between}."

    def _about_power(self, difference: Difference, tolerance: float, power: float) -> str:
        size = figure(tolerance, self.unit())
        usual = "" if self.settings["tolerance"] else " (a tenth of the mean)"
        text = f"The test would find a difference of {size}{usual} {power:.0%} of the time."
        if power >= ENOUGH_POWER:
            return f"{text} That is enough data to tell."
        needed = difference.counts_needed(tolerance, self.confidence)
        if needed is None:
            return f"{text} No practical amount of data would find one so small."
        return (
            f"{text} To reach {ENOUGH_POWER:.0%} takes about {needed[1]:,} observed values and "
            f"{needed[0]:,} replications; there are {difference.second.count:,} and "
            f"{difference.first.count:,}."
        )

    def _about_rows(self, are_entities: bool) -> str:
        is_guess = self.settings["each_row"] == "auto" and self._tally
        guess = ' If that is wrong, set "Each row is".' if is_guess else ""
        if are_entities:
            return (
                "Each row is taken as one entity, in the order observed. Neighbours in a queue "
                f"fare alike, so the rows count for less than independent ones would.{guess}"
            )
        text = f"Each row is taken as the result of one whole run, such as a day.{guess}"
        if not standard_deviation(self._observed.values):
            text += " The data show no spread of their own, so the model's is used."
        return text

    def _table(self, difference: Difference) -> Table:
        model, observed = difference.first, difference.second
        rows: list[list[Cell]] = [
            ["Model", *model.interval(self.confidence), model.count],
            ["Observed", *observed.interval(self.confidence), observed.count],
            ["Model less observed", *difference.interval(self.confidence), None],
        ]
        return Table("Comparison", ["Source", "Mean", "Low", "High", "Values"], rows)

    def _chart(
        self,
        difference: Difference,
        trials: list[Trial],
        values: list[float],
        days: Sequence[float],
    ) -> Chart:
        series = [replace(_jittered("Replications", 0, values), trials=[*trials[:_MOST_POINTS]])]
        if days:
            series.append(_jittered("Observed values", 1, days))
        sides = difference.first, difference.second
        means, lows, highs = zip(*(side.interval(self.confidence) for side in sides), strict=True)
        series.append(Series("Means", [0, 1], [*means], "points", [*lows], [*highs]))
        return Chart("Model and data", "", self.axis(), series, categories=["Model", "Observed"])


def _jittered(label: str, place: int, values: Sequence[float]) -> Series:
    """Points spread out beside a category."""
    shown = values[:_MOST_POINTS]
    x = [place + 0.08 + 0.25 * index / len(shown) for index in range(len(shown))]
    return Series(label, x, [*shown], "points")


def compare_runs(values: Sequence[float], observed: Sequence[float]) -> Difference:
    """Observed days against replications. A single day is as uncertain as one replication."""
    model, seen = Mean.of(values), Mean.of(observed)
    if not seen.error:
        error = standard_deviation(values) / math.sqrt(seen.count)
        seen = replace(seen, error=error, freedom=model.freedom)
    return Difference(model, seen)


def compare_entities(
    means: Sequence[float], counts: Sequence[float], observed: Sequence[float]
) -> Difference:
    """Successive observed entities against replications, each a mean of so many entities.

    A short record hides its own correlation, most of all if it was a quiet time. So its error
    is the larger of that from its batches and that which the model has over as many entities.
    """
    model = Mean(*weighted_mean_and_error(means, counts), len(means) - 1, len(means))
    count = len(observed)
    batches = Batches(observed, [1.0] * count).merged(min(count, FEWEST_BATCHES))
    mean, own = weighted_mean_and_error(batches.means, batches.weights)
    modelled = model.error * math.sqrt(sum(counts) / count)
    freedom = max(len(batches.means) - 1, 1) if own > modelled else model.freedom
    return Difference(model, Mean(mean, max(own, modelled), freedom, count))


DECLARATION = MethodSpec(
    "validation",
    "Validation",
    "Does it match the real system?",
    "Compares a statistic with observed values, and says whether there are enough to tell.",
    Validation,
    (
        STATISTIC,
        Setting(
            "observed",
            "observed",
            "Observed values",
            "A file and its column, with values from the real system.",
            required=True,
        ),
        Setting(
            "each_row",
            "choice",
            "Each row is",
            "One run, such as a day's mean wait, or one entity, such as a customer's wait. "
            "With auto, it is judged from how much the rows vary.",
            "auto",
            choices=("auto", "run", "entity"),
        ),
        Setting(
            "tolerance",
            "number",
            "Difference that matters",
            "The model is good enough if it is within this of the truth, in the statistic's unit.",
            low=0,
            placeholder="10% of the observed mean",
        ),
        replace(REPLICATIONS, default=100, help="Runs of the model to compare with."),
        CONFIDENCE,
    ),
)
