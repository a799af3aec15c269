"""One parameter at a time, moved down and up from the model's values: a tornado chart."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from queuewright.charts.description import Chart, Mark, Series
from queuewright.experiments.comparing.cases import RANGES, CaseMethod, trials_of
from queuewright.experiments.comparing.ranges import Range
from queuewright.experiments.comparing.wording import number, spoken
from queuewright.experiments.findings import Findings, Table, Text
from queuewright.experiments.intervals import Interval, corrected, difference
from queuewright.experiments.method import CONFIDENCE, REPLICATIONS, STATISTIC, MethodSpec, Setting
from queuewright.experiments.phrases import percent
from queuewright.experiments.trials import Parameters, Trial
from queuewright.formatting import listed
from queuewright.model.building import number_of
from queuewright.model.values import split_amount


class _End(NamedTuple):
    value: float
    case: Parameters
    change: Interval  # from the model as it is


class _Swing(NamedTuple):
    name: str
    low: _End
    high: _End

    @property
    def width(self) -> float:
        changes = [0, self.low.change.estimate or 0, self.high.change.estimate or 0]
        return max(changes) - min(changes)

    @property
    def is_clear(self) -> bool:
        return bool(self.low.change.side_of() or self.high.change.side_of())


class Sensitivity(CaseMethod):
    @cached_property
    def _moved(self) -> list[Range]:
        if self.ranges:
            return self.ranges
        found = []
        for name, value in self.model.parameters.items():
            value = number_of(self.model, value) if split_amount(value) else value
            if type(value) in (int, float) and value:
                is_whole, step = isinstance(value, int), abs(value) * self.settings["change"]
                step = max(round(step), 1) if is_whole else step
                found.append(Range(name, value - step, value + step, None, is_whole))
        return found

    @cached_property
    def _cases(self) -> list[Parameters]:
        ends = [((one.name, one.tidy(end)),) for one in self._moved for end in (one.low, one.high)]
        return [case for case in ends if not self.refusal(case)]

    def check(self) -> None:
        if not self._moved:
            self.refuse("ranges", "the model has no parameter that is a number other than 0.")
        if not self._cases:
            first = self._moved[0]
            self.require_runnable("ranges", Trial(1, ((first.name, first.tidy(first.low)),)))
        self.check_size(len(self._cases) + 1)

    def plan(self) -> Iterator[list[Trial]]:
        yield trials_of([(), *self._cases], self.numbers)

    def findings(self) -> Findings:
        base, level = self.sample(()), corrected(self.confidence, len(self._cases))

        def end(moved: Range, value: float) -> _End:
            case = ((moved.name, moved.tidy(value)),)
            return _End(moved.tidy(value), case, difference(self.sample(case), base, level))

        swings = [_Swing(one.name, end(one, one.low), end(one, one.high)) for one in self._moved]
        swings.sort(key=lambda swing: -swing.width)
        table = Table("Changes", ["Parameter", "Value", "Mean", "Change", "From", "To"], [])
        for swing in swings:
            for one in (swing.low, swing.high):
                if one.case in self._cases:
                    mean = self.mean(one.case).estimate
                    table.add([swing.name, one.value, mean, *one.change], Trial(1, one.case))
        note = (
            "Each parameter moves alone, on common random numbers, and the intervals hold "
            f"together at {percent(self.confidence)}. A factorial design shows how they interact."
        )
        return [
            Text(self._verdict(swings), "verdict"),
            *self.omissions(),
            self._tornado(swings),
            table,
            Text(note, "note"),
            self.runs(),
        ]

    def _verdict(self, swings: list[_Swing]) -> str:
        what = spoken(self.statistic)
        top = next((swing for swing in swings if swing.is_clear), None)
        if top is None:
            return f"No parameter has a clear effect on {what} in these runs."
        moves = [
            f"by {self.change(end.change)} at {number(end.value)}"
            for end in (top.low, top.high)
            if end.change.estimate is not None
        ]
        text = f"{top.name} has the largest clear effect: it changes {what} {listed(moves)}."
        if unclear := [swing.name for swing in swings if not swing.is_clear]:
            text += f" No clear effect was found for {listed(unclear)}."
        return text

    def _tornado(self, swings: list[_Swing]) -> Chart:
        base = self.mean(()).estimate or 0
        sides = {"Low value": [s.low for s in swings], "High value": [s.high for s in swings]}
        bars = []
        for name, ends in sides.items():
            tips = [None if e.change.estimate is None else base + e.change.estimate for e in ends]
            lows = [None if tip is None else min(tip, base) for tip in tips]
            highs = [None if tip is None else max(tip, base) for tip in tips]
            trials = [Trial(1, end.case) if end.case in self._cases else None for end in ends]
            bars.append(Series(name, list(range(len(ends))), tips, "bars", lows, highs, trials))
        names = [f"{s.name} ({number(s.low.value)} to {number(s.high.value)})" for s in swings]
        marks = [Mark("y", base, "as it is")]
        return Chart(f"What moves {self.statistic}", "", self.axis(), bars, marks, names, True)


DECLARATION = MethodSpec(
    "sensitivity",
    "Sensitivity",
    "Which is better?",
    "Moves each parameter down and up in turn, and ranks them in a tornado chart.",
    Sensitivity,
    (
        STATISTIC,
        replace(
            RANGES,
            help="A low and a high value for each. Without any, every parameter is moved.",
            required=False,
            placeholder="all of them",
        ),
        Setting(
            "change",
            "number",
            "Change",
            "Without ranges, the share by which each parameter moves; a whole one by at least 1.",
            0.1,
            low=0.0001,
            high=1,
        ),
        REPLICATIONS,
        CONFIDENCE,
    ),
)
