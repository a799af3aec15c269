"""The base of the methods that run several cases, each a set of parameter values."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from queuewright.charts.description import Series
from queuewright.experiments.comparing.ranges import read_ranges
from queuewright.experiments.comparing.wording import is_share, span
from queuewright.experiments.findings import Action, Findings, Table, Text
from queuewright.experiments.intervals import Interval, Sample, mean_interval
from queuewright.experiments.method import Method, Setting
from queuewright.experiments.phrases import in_units
from queuewright.experiments.trials import Parameters, Trial, pairs
from queuewright.model.model import Model
from queuewright.model.overrides import settable
from queuewright.runtime.captions import is_amount
from queuewright.runtime.keys import is_infinite

_TOGETHER = 32  # cases whose trials are interleaved; a worker keeps only so many models built
_MOST_ROWS = 5_000
_MOST_RUNS = 2_000_000

GOAL = Setting(
    "goal",
    "choice",
    "Goal",
    "Whether less or more of the statistic is better.",
    "minimize",
    choices=("minimize", "maximize"),
)
SCENARIOS = Setting(
    "scenarios",
    "scenarios",
    "Scenarios",
    "The alternatives, each with its parameter values.",
    required=True,
)
RANGES = Setting(
    "ranges", "ranges", "Parameters", "A low and a high value for each.", required=True
)
FURTHER = Setting("statistics", "statistics", "Also show", "Further statistics.", common=False)


def trials_of(cases: Sequence[Parameters], numbers: range) -> list[Trial]:
    """In an order that gives pairs early, so that an unfinished experiment can compare them."""
    return [
        Trial(number, case)
        for start in range(0, len(cases), _TOGETHER)
        for number in numbers
        for case in cases[start : start + _TOGETHER]
    ]


def series(name: str, x: Iterable[float], means: Sequence[Interval], style: str) -> Series:
    lows, highs = [one.low for one in means], [one.high for one in means]
    return Series(name, list(x), [one.estimate for one in means], style, lows, highs)


class CaseMethod(Method):
    def __init__(self, model: Model, name: str, settings: Mapping[str, Any]) -> None:
        super().__init__(model, name, settings)
        self.numbers = range(1, settings["replications"] + 1)
        self.sign = -1 if settings.get("goal") == "maximize" else 1  # less is better, times this
        self.ranges = read_ranges(settings.get("ranges") or {}, model.parameters)
        self.scenarios = {name: pairs(v) for name, v in (settings.get("scenarios") or {}).items()}
        self.present = settable(model)
        self._refusals: dict[Parameters, str] = {}

    def check_scenarios(self) -> None:
        if len(self.scenarios) < 2:
            self.refuse("scenarios", "needs at least 2 scenarios to compare.")
        for name, case in self.scenarios.items():
            if reason := self.refusal(case):
                self.refuse("scenarios", f"{name} cannot run with {self.label(case)}. {reason}")
        self.check_size(len(self.scenarios))

    def check_size(self, cases: int) -> None:
        if (runs := cases * len(self.numbers)) > _MOST_RUNS:
            self.refuse("replications", f"this takes {runs:,} runs; the most is {_MOST_RUNS:,}.")

    def refusal(self, case: Parameters) -> str:
        """Why the model cannot run with these values, or ""."""
        if case not in self._refusals:
            self._refusals[case] = self.first_mistake(Trial(1, case))
        return self._refusals[case]

    def sample(self, case: Parameters, statistic: str = "", numbers: range | None = None) -> Sample:
        statistic = statistic or self.statistic
        return [self.value(Trial(number, case), statistic) for number in numbers or self.numbers]

    def mean(self, case: Parameters, statistic: str = "", numbers: range | None = None) -> Interval:
        return mean_interval(self.sample(case, statistic, numbers), self.confidence)

    def label(self, case: Parameters) -> str:
        """Its values, in the model's order."""
        shown = {name: f"{v:.8g}" if isinstance(v, float) else v for name, v in case}
        values = (f"{name} = {shown[name]}" for name in self.present if name in shown)
        return ", ".join(values) or "the model as it is"

    def amount(self, mean: Interval, statistic: str = "", form: str = "{} to {}") -> str:
        if mean.estimate is None:
            return "missing"
        return span(mean.estimate, mean.half_width, self.unit(statistic), form)

    def change(self, mean: Interval) -> str:
        """To follow "by", where "13 to 31" would be read as by 13, down to 31."""
        form = "between {} and {}"
        if mean.estimate is not None and is_share(self.statistic):
            width = mean.half_width and 100 * mean.half_width
            return span(100 * mean.estimate, width, "percentage points", form)
        return self.amount(mean, form=form)

    def period(self) -> str:
        """A sentence on the time that totals cover, if that is plainly the run's length."""
        run = self.model.section("run")
        length = run.get("length")
        if run.keys() - {"start", "length", "periods", "replications", "seed"}:
            return ""
        if isinstance(length, str) and is_amount(length):
            return f" Each run covers {length.strip()}."
        if not isinstance(length, int | float) or is_infinite(length):
            return ""
        return f" Each run covers {in_units(f'{length:,.10g}', f'{self.model.time_unit}s')}."

    def use(self, case: Parameters, name: str = "") -> Action:
        values = {key: list(value) if isinstance(value, tuple) else value for key, value in case}
        return Action(f"Use {name or self.label(case)}", "parameters", values)

    def omissions(self) -> Findings:
        """Warnings of the cases that the model refused, and of values that runs lack."""
        found = []
        if refused := [(case, reason) for case, reason in self._refusals.items() if reason]:
            case, reason = refused[0]
            found.append(
                f"The model cannot run with {self.label(case)}, which is left out. {reason}"
                if len(refused) == 1
                else f"The model cannot run with {len(refused):,} sets of values, which are left "
                f"out. The first is {self.label(case)}. {reason}"
            )
        ran = [trial for trial, outcome in self.outcomes.items() if not outcome.error]
        for name in self.statistics:
            if lacking := [trial for trial in ran if self.value(trial, name) is None]:
                found.append(
                    f"{name} has no value in {len(lacking):,} of {len(ran):,} runs, first in "
                    f"{lacking[0].describe()}. Those runs are left out, which can bias the "
                    "results. A mean is missing when nothing was observed; a longer run may help."
                )
        return [Text(text, "warning") for text in found]

    def runs(self) -> Table:
        """Each replication, to be watched. Of very many, each case's lowest and highest."""
        by_case: dict[Parameters, list[Trial]] = {}
        for trial in self.outcomes:
            by_case.setdefault(trial.parameters, []).append(trial)
        names = {case: name for name, case in self.scenarios.items()}
        is_cut = len(self.outcomes) > _MOST_ROWS
        each = max(_MOST_ROWS // (2 * len(by_case) or 1), 1)
        title = "Lowest and highest replications" if is_cut else "Replications"
        table = Table(title, ["Case", "Replication", *self.statistics], [], is_folded=True)
        for case, trials in by_case.items():
            if is_cut and len(trials) > 2 * each:
                trials.sort(key=lambda trial: self.value(trial, self.statistic) or 0)
                del trials[each:-each]
            name = names.get(case) or self.label(case)
            for trial in sorted(trials, key=lambda trial: trial.replication):
                values = [self.value(trial, statistic) for statistic in self.statistics]
                table.add([name, trial.replication, *values], trial)
        return table
