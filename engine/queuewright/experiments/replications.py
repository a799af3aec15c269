"""Running all the replications of a model."""

import math
import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from queuewright.errors import Problem, QueuewrightError, RunError
from queuewright.experiments.results import Results
from queuewright.model.building import Builder, build
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.overrides import overridden
from queuewright.model.statistics import read_statistics


@dataclass(frozen=True)
class Outcome:
    statistics: dict[str, float | None]
    warnings: list[Problem]


def run(
    model: Model,
    *,
    replications: int | None = None,
    parameters: Mapping[str, object] | None = None,
    seed: int | None = None,
    length: float | None = None,
    warmup: float | None = None,
    workers: int = 1,
) -> Results:
    """Run a model. Arguments that are given replace the model's own settings.

    Raises ModelError if the model has mistakes, and RunError if a replication cannot go on.
    The numbers are the same for any count of `workers`.
    """
    settings = {"replications": replications, "seed": seed, "length": length, "warmup": warmup}
    return replicate(overridden(model, parameters, **settings), workers)


def replicate(
    model: Model, workers: int = 1, progress: Callable[[int, int], None] | None = None
) -> Results:
    warnings = [str(problem) for problem in require_sound(model)]
    count = Builder(model).replications
    outcomes = []
    for outcome in _outcomes(model, count, workers):
        outcomes.append(outcome)
        if progress:
            progress(len(outcomes), count)
    rows = [outcome.statistics for outcome in outcomes]
    return Results(rows, warnings + _merged_warnings(outcomes))


def run_one(model: Model, replication: int) -> Outcome:
    try:
        one = build(model, replication)
        one.complete(math.inf)
        return Outcome(read_statistics(one), one.warnings())
    except RunError as error:
        if replication == 0:
            raise
        message = f"{error.problem.message} (In replication {replication + 1}.)"
        raise RunError(replace(error.problem, message=message)) from None


def _outcomes(model: Model, count: int, workers: int) -> Iterator[Outcome]:
    work = partial(run_one, model)
    if min(workers, count) <= 1:
        yield from map(work, range(count))
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    interruptible = (signal.SIGINT, signal.SIG_DFL)
    pool = ProcessPoolExecutor(
        min(workers, count), get_context("spawn"), signal.signal, interruptible
    )
    try:
        yield from pool.map(work, range(count), chunksize=max(1, count // (workers * 20)))
    except BrokenExecutor:
        raise QueuewrightError("A worker process died. Try again with fewer workers.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _merged_warnings(outcomes: Sequence[Outcome]) -> list[str]:
    """One warning for each place, in the words of the first replication that gave it."""
    found: dict[tuple[str, str, str], list[tuple[int, Problem]]] = {}
    for number, outcome in enumerate(outcomes, 1):
        for problem in outcome.warnings:
            place = problem.section, problem.block, problem.key
            found.setdefault(place, []).append((number, problem))
    merged = []
    for cases in found.values():
        number, problem = cases[0]
        where = f" (In replication {number}; {len(cases)} of {len(outcomes)} have this warning.)"
        merged.append(f"{problem}{where if len(outcomes) > 1 else ''}")
    return merged
