"""How a kind of experiment is declared and written."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

from queuewright.errors import ModelError, Problem
from queuewright.experiments.findings import Findings
from queuewright.experiments.phrases import with_unit
from queuewright.experiments.trials import Outcome, Profiles, Trial
from queuewright.kernel.cycle import without_period
from queuewright.model.building import Builder
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.statistics import describe
from queuewright.runtime.run import Run


@dataclass(frozen=True)
class Setting:
    """A key of an experiment, or a control of a lab. Its check and its form come from this.

    Its `kind` is "number", "count" (a whole number of any size), "flag" or "choice". A lab also has
    "text", and "numbers" for pasted text. An experiment also has these, each of which must be its
    name too, so that renaming a block or a parameter can follow it:

    - "statistic": the name of one; "statistics": a list of names.
    - "scenarios": `{ NAME = { PARAMETER = value } }`.
    - "ranges": `{ PARAMETER = [low, high] }` or `[low, high, step]`. `low` and `high` here bound
      how many parameters it has.
    - "constraints": a list such as `["Till.wait.mean <= 2"]`; see `constraints.py`.
    - "observed": `{ file = "waits.csv", column = "wait" }`, with any fields of a Recipe.
    """

    name: str
    kind: str
    label: str
    help: str
    default: Any = None
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    required: bool = False
    common: bool = True  # the others are folded away in an experiment's form
    placeholder: str = ""
    # A lab shows it only while that other control has one of those values.
    when: tuple[str, tuple[object, ...]] | None = None

    def fault(self, value: Any, largest: float = math.inf) -> str:
        """What is wrong with a choice, a number or a count, or ""."""
        if self.kind == "choice" and value not in self.choices:
            return f"must be one of {', '.join(self.choices)}."
        if self.kind not in ("number", "count"):
            return ""
        if type(value) is not int and (self.kind == "count" or type(value) is not float):
            return "must be a whole number." if self.kind == "count" else "must be a number."
        if not -largest < value < largest:
            return "is too large."
        if self.low is not None and value < self.low:
            return f"must be at least {self.low:,}."
        if self.high is not None and value > self.high:
            return f"must be at most {self.high:,}."
        return ""


STATISTIC = Setting("statistic", "statistic", "Statistic", "What to measure.", required=True)
CONFIDENCE = Setting(
    "confidence",
    "number",
    "Confidence",
    "The chance that an interval covers the true value.",
    0.95,
    common=False,
    low=0.5,
    high=0.9999,
)
REPLICATIONS = Setting(
    "replications",
    "count",
    "Replications",
    "Independent runs of each case.",
    20,
    low=2,
    high=1_000_000,
)


@dataclass(frozen=True)
class MethodSpec:
    type: str  # as in the model file
    label: str
    question: str  # the user's question that it answers
    help: str
    make: Callable[[Model, str, Mapping[str, Any]], "Method"]
    settings: tuple[Setting, ...]


class Method:
    """One experiment in progress. Its numbers never depend on the order in which trials finish."""

    def __init__(self, model: Model, name: str, settings: Mapping[str, Any]) -> None:
        """`settings` has every declared key, each valid by itself; None if it has no value."""
        self.model = model
        self.name = name
        self.settings = settings
        self.statistic: str = settings.get("statistic", "")
        named = [self.statistic, *(settings.get("statistics") or ())]
        self.statistics: list[str] = list(dict.fromkeys(filter(None, named)))
        self.confidence: float = settings.get("confidence", CONFIDENCE.default)
        self.outcomes: dict[Trial, Outcome] = {}
        self.expected: int | None = None  # trials in all, if `plan` foresees further batches

    @cached_property
    def run(self) -> Run:
        """The model as it is, built but never started."""
        return Builder(self.model).run

    def check(self) -> None:
        """Call `refuse` if the settings don't go together. The form calls this after each edit."""

    def wanted(self) -> list[str]:
        """The statistics to bring back from each trial."""
        return self.statistics

    def profiles(self) -> Profiles | None:
        """The statistics to bring back for every period too."""
        return None

    def plan(self) -> Iterator[list[Trial]]:
        """Yield batches of trials. On resuming, all of the batch are in `outcomes`.

        A batch is run in its order and in parallel, so fewer and larger ones are quicker. A trial
        that was run before is not run again.
        """
        raise NotImplementedError

    def findings(self) -> Findings:
        """What `outcomes` show so far. It is called at any point, and after Cancel.

        The session adds the runs' own warnings and errors, so this need not.
        """
        raise NotImplementedError

    def value(self, trial: Trial, statistic: str) -> float | None:
        """None if the trial is unfinished, has failed, or has no such value."""
        outcome = self.outcomes.get(trial)
        return outcome.statistics.get(statistic) if outcome else None

    def values(self, trials: Iterable[Trial], statistic: str) -> list[float]:
        """The values that there are."""
        return [value for trial in trials if (value := self.value(trial, statistic)) is not None]

    def unit(self, statistic: str = "") -> str:
        """Such as "minutes" for a time, and otherwise ""."""
        statistic = without_period(statistic or self.statistic)
        quantity, _, summary = statistic.rpartition(".")
        is_time = statistic in self._times or (quantity in self._times and summary != "count")
        return f"{self.model.time_unit}s" if is_time else ""

    @cached_property
    def _times(self) -> set[str]:
        return {one.name for one in describe(self.run) if one.statistic.is_time}

    def axis(self, statistic: str = "") -> str:
        return with_unit(statistic or self.statistic, self.unit(statistic))

    def first_mistake(self, trial: Trial) -> str:
        """In the model with this trial's parameters and settings; "" if it can run."""
        try:
            require_sound(trial.model(self.model))
        except ModelError as error:
            return str(error.problems[0])
        return ""

    def require_runnable(self, key: str, trial: Trial) -> None:
        if mistake := self.first_mistake(trial):
            values = trial.describe().partition(", ")[2]
            self.refuse(key, f"the model cannot run{values and f' with {values}'}. {mistake}")

    def refuse(self, key: str, message: str) -> NoReturn:
        raise ModelError([Problem(message, "", f"{self.name}.{key}", "experiments")])
