"""Running all the replications of a model."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from queuewright.errors import Problem, RunError
from queuewright.experiments.dispatch import Dispatcher
from queuewright.experiments.results import Results
from queuewright.experiments.trials import Outcome, Runner, Trial
from queuewright.model.building import Builder
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.overrides import overridden


def run(
    model: Model,
    *,
    replications: int | None = None,
    parameters: Mapping[str, object] | None = None,
    seed: int | None = None,
    length: float | str | None = None,
    warmup: float | str | None = None,
    workers: int = 1,
    cluster: str | None = None,
) -> Results:
    """Run a model. Arguments that are given replace the model's own settings.

    Raises ModelError if the model has mistakes, and RunError if a replication cannot go on.
    The numbers are the same for any count of `workers`.
    """
    settings = {"replications": replications, "seed": seed, "length": length, "warmup": warmup}
    return Replications(overridden(model, parameters, **settings), workers, cluster).finish()


class Replications:
    """Raises ModelError if the model has mistakes."""

    def __init__(self, model: Model, workers: int = 1, cluster: str | None = None) -> None:
        self._warnings = [str(problem) for problem in require_sound(model)]
        self._trials = [Trial(number + 1) for number in range(Builder(model).replications)]
        workers = workers if min(workers, len(self._trials)) > 1 else 0
        runner = Runner(model)
        runner.is_reused = len(self._trials) > 1
        self._dispatcher = Dispatcher(runner, workers, cluster)
        # The first ones, with no gap: those that happen to end soonest are no fair sample.
        self.outcomes: dict[Trial, Outcome] = {}

    def finish(self, progress: Callable[[int, int], None] | None = None) -> Results:
        found: dict[Trial, Outcome] = {}
        try:
            self._dispatcher.add(self._trials)
            # In order, so that the error is the same for any count of workers.
            for trial in self._trials:
                while trial not in found:
                    found |= self._dispatcher.poll(1)
                    if progress:
                        progress(len(found), len(self._trials))
                if error := found[trial].error:
                    where = f" (In replication {trial.replication}.)" * (trial.replication > 1)
                    raise RunError(replace(error, message=error.message + where))
                self.outcomes[trial] = found[trial]
        finally:
            self._dispatcher.cancel()
        return self.results()

    def results(self) -> Results:
        warnings = self._warnings + merged_warnings(self.outcomes) + self._dispatcher.deaths
        if (done := len(self.outcomes)) < (count := len(self._trials)):
            stopped = f"This was stopped after {done:,} of {count:,} replications"
            warnings.insert(0, f"{stopped}, and shows only those.")
        outcomes = self.outcomes.values()
        by_period = [one.by_period for one in outcomes]
        return Results([one.statistics for one in outcomes], warnings, by_period)


def merged_warnings(outcomes: Mapping[Trial, Outcome]) -> list[str]:
    """One warning for each place, in the words of the first run that gave it."""
    found: dict[tuple[str, str, str], list[tuple[Trial, Problem]]] = {}
    for trial, outcome in outcomes.items():
        for problem in outcome.warnings:
            place = problem.section, problem.block, problem.key
            found.setdefault(place, []).append((trial, problem))
    merged = []
    for cases in found.values():
        trial, problem = cases[0]
        where = f" (In {trial.describe()}; {len(cases)} of {len(outcomes)} have this warning.)"
        merged.append(f"{problem}{where if len(outcomes) > 1 else ''}")
    return merged
