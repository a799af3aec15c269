"""Candidates from Optuna, in batches whose size doesn't depend on the count of workers."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import NamedTuple

from queuewright.experiments.comparing.ranges import Range
from queuewright.experiments.trials import Parameters, pairs

_BATCH = 4
_AT_RANDOM = 16  # candidates, before the search follows what it has seen
_TRIES = 5  # suggestions for each candidate; repeats and refusals use them up


class Score(NamedTuple):
    objective: float  # less is better
    excesses: list[float]  # above 0 where a constraint is broken


def candidates(
    ranges: Sequence[Range],
    budget: int,
    seed: int,
    constraints: int,
    can_run: Callable[[Parameters], bool],
    score: Callable[[Parameters], Score | None],
) -> Iterator[list[Parameters]]:
    """Batches of new cases, which `score` must know on resuming. A small space is tried whole."""
    if math.prod(one.size for one in ranges) <= budget:
        names, grids = [one.name for one in ranges], [one.grid(budget) for one in ranges]
        cases = (pairs(dict(zip(names, values, strict=True))) for values in product(*grids))
        yield [case for case in cases if can_run(case)]
        return
    study = _Study(ranges, seed, constraints)
    seen: set[Parameters] = set()
    tries = budget * _TRIES
    while len(seen) < budget and tries:
        size = min(_BATCH if seen else _AT_RANDOM, budget - len(seen))
        batch: dict[Parameters, int] = {}
        while len(batch) < size and tries:
            tries -= 1
            number, case = study.ask()
            if case in seen:
                study.tell(number, score(case))
            elif case in batch:
                study.discard(number)
            elif can_run(case):
                batch[case] = number
            else:
                study.tell(number, None)
        yield list(batch)
        seen.update(batch)
        for case, number in batch.items():
            study.tell(number, score(case))


@contextmanager
def _quietly() -> Iterator[None]:
    from optuna import logging

    before = logging.get_verbosity()
    logging.set_verbosity(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.set_verbosity(before)


class _Study:
    @_quietly()
    def __init__(self, ranges: Sequence[Range], seed: int, constraints: int) -> None:
        import optuna

        self._ranges = ranges
        self._constraints = constraints
        self._asked: list[optuna.Trial] = []
        sampler = optuna.samplers.TPESampler(
            seed=seed % 2**32, n_startup_trials=_AT_RANDOM, multivariate=True, constant_liar=True
        )
        self._study = optuna.create_study(sampler=sampler)

    @_quietly()
    def ask(self) -> tuple[int, Parameters]:
        trial = self._study.ask()
        self._asked.append(trial)
        values = {}
        for one in self._ranges:
            if one.size < 2**53:
                values[one.name] = one.at(trial.suggest_int(one.name, 0, int(one.size) - 1))
            else:
                value = trial.suggest_float(one.name, one.low, one.high)
                places = 3 - math.floor(math.log10(one.high - one.low))
                values[one.name] = one.tidy(min(max(round(value, places), one.low), one.high))
        return len(self._asked) - 1, pairs(values)

    @_quietly()
    def tell(self, number: int, score: Score | None) -> None:
        """A case with no score counts as the worst, so that the search learns to keep away."""
        objective, excesses = score or (math.inf, [1e100] * self._constraints)
        for index, excess in enumerate(excesses):
            self._asked[number].set_constraint(str(index), excess)
        self._study.tell(self._asked[number], objective)

    @_quietly()
    def discard(self, number: int) -> None:
        from optuna.trial import TrialState

        self._study.tell(self._asked[number], state=TrialState.FAIL)
