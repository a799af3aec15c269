"""P-values that allow for estimated parameters, by a seeded parametric bootstrap.

Each resample is drawn from the fit, recorded as the data was, fitted again and measured. A test
stops once enough resamples have been as far off as the data (Besag and Clifford's sequential
p-value), so only doubtful fits use the whole budget.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from queuewright.distributions.fitted import Fitted
from queuewright.distributions.observations import NoFitError, Observations
from queuewright.fitting.goodness import FitTest, Goodness, goodness
from queuewright.fitting.ranking import Fit, Ranking
from queuewright.fitting.resampling import Resampler
from queuewright.workers import Finished, Pool, WorkerError

RESAMPLES = 199
MOST_VALUES = 5000
_CHUNK = 20
_SEED = 1


@dataclass(frozen=True)
class _Chunk:
    """Some resamples of one fit. Their numbers depend only on the seed, family and `first`."""

    resampler: Resampler
    distribution: Fitted
    seed: int
    first: int
    size: int


def _distances(data: Observations, distribution: Fitted) -> list[float]:
    return [test.statistic for test in goodness(data, distribution).tests()]


def _measure(chunk: _Chunk) -> list[list[float]]:
    """Return the distances of the data, then of each resample that could be fitted."""
    data, distribution = chunk.resampler.data, chunk.distribution
    key = zlib.crc32(distribution.name.encode())
    random = np.random.default_rng([chunk.seed, key, chunk.first])
    with np.errstate(all="ignore"):
        rows = [_distances(data, distribution)]
        for _ in range(chunk.size):
            try:
                sample = chunk.resampler.sample(distribution, random)
                row = _distances(sample, distribution.estimate(sample))
            except (NoFitError, ArithmeticError, ValueError):
                continue  # The data could be fitted, so it is compared with samples that can.
            if np.isfinite(row).all():
                # A resample may happen to have no censored value, and so more distances.
                rows.append(row[: len(rows[0])])
    return rows


@dataclass
class _Resamples:
    """The resamples of one fit so far."""

    budget: int
    tried: int = 0
    rows: list[list[float]] = field(default_factory=list)
    p: list[float] | None = None
    is_over: bool = False

    def add(self, size: int, observed: list[float], rows: list[list[float]]) -> None:
        self.tried += size
        self.rows += rows
        enough = max(10, (self.budget + 1) // 8)
        table = np.array(self.rows).reshape(-1, len(observed))
        hits = [np.flatnonzero(far) for far in (table >= np.array(observed) * (1 - 1e-9)).T]
        self.is_over = self.tried >= self.budget or min(map(len, hits)) >= enough
        if self.is_over and 2 * len(table) >= self.tried:
            self.p = [
                enough / int(at[enough - 1] + 1)
                if len(at) >= enough
                else (len(at) + 1) / (len(table) + 1)
                for at in hits
            ]


class Bootstrap:
    """Fills in the p-values of a ranking. They are the same for any count of `workers`.

    Call `poll` from a timer until `done`, or call `finish`. `ranking` always holds what is known.
    `only` limits the work to those of the ranking's fits. `workers=0` uses this process.
    """

    def __init__(
        self,
        ranking: Ranking,
        resamples: int = RESAMPLES,
        *,
        only: Iterable[Fit] | None = None,
        workers: int | None = None,
        seed: int = _SEED,
    ) -> None:
        self.ranking = ranking
        self._pool: Pool[_Chunk, list[list[float]]] = Pool(_measure, workers=workers)
        self._resamples: dict[str, _Resamples] = {}
        self._is_cancelled = False
        # The verdict waits for the fits that have no flaw, so they come first.
        everything = sorted(ranking.fits, key=lambda fit: bool(fit.flaw)) + ranking.others
        wanted = everything if only is None else list(only)
        fits = wanted if resamples else []
        self._resampler = _resampler(ranking, seed)
        is_part = self._resampler.data is not ranking.data
        if fits and is_part:
            self._warn(f"The p-values are for a random {MOST_VALUES:,} of the values.")
        self._queue: list[_Chunk] = []
        for fit in fits:
            try:
                data = self._resampler.data
                distribution = fit.distribution.estimate(data) if is_part else fit.distribution
            except NoFitError:
                continue
            self._resamples[fit.family] = _Resamples(resamples)
            self._queue.append(_Chunk(self._resampler, distribution, seed, 0, 0))
        # Only a few fits at a time, so that the best get their p-values first.
        for _ in range(max(self._pool.size, 1)):
            self._start_next()

    @property
    def done(self) -> bool:
        return self._pool.done

    @property
    def progress(self) -> float:
        """The share of the work that is done, from 0 to 1."""
        shares = [1 if one.is_over else one.tried / one.budget for one in self._resamples.values()]
        return sum(shares) / len(shares) if shares else 1.0

    def poll(self, timeout: float | None = 0) -> bool:
        """Take in what the workers have done. Return whether `ranking` changed."""
        before = self.ranking
        self._take(self._pool.poll(timeout))
        if self.done:
            self._pool.cancel()
        return self.ranking is not before

    def finish(self) -> Ranking:
        with self._pool:
            while not self.done:
                self.poll(None)
        return self.ranking

    def cancel(self) -> None:
        """Stop at once, and keep the p-values that are complete."""
        self._is_cancelled = True
        self._take(self._pool.cancel())

    def _take(self, results: Iterable[Finished[_Chunk, list[list[float]]]]) -> None:
        for finished in results:
            chunk = finished.task
            done = self._resamples[chunk.distribution.name]
            try:
                observed, *rows = finished.result()
                done.add(chunk.size, observed, rows)
            except WorkerError as error:
                done.is_over = True
                self._warn(f"Some p-values are missing. {error}")
            if done.p:
                self._fill(chunk.distribution.name, done.p)
            if done.is_over:
                self._start_next()
            else:
                self._continue(chunk)
        for death in self._pool.deaths:
            self._warn(death)

    def _start_next(self) -> None:
        if self._queue:
            self._continue(self._queue.pop(0))

    def _continue(self, chunk: _Chunk) -> None:
        if not self._is_cancelled:
            done = self._resamples[chunk.distribution.name]
            size = min(_CHUNK, done.budget - done.tried)
            self._pool.add(replace(chunk, first=done.tried, size=size))

    def _fill(self, family: str, p: list[float]) -> None:
        def filled(fit: Fit) -> Fit:
            if fit.family != family:
                return fit
            pairs = zip(fit.goodness.tests(), p, strict=False)
            ks, *rest = (FitTest(test.statistic, value) for test, value in pairs)
            return replace(fit, goodness=Goodness(ks, *(rest or (None, None))))

        fits, others = (list(map(filled, x)) for x in (self.ranking.fits, self.ranking.others))
        self.ranking = replace(self.ranking, fits=fits, others=others)

    def _warn(self, warning: str) -> None:
        if not any(warning in given for given in self.ranking.warnings):
            self.ranking = replace(self.ranking, warnings=[*self.ranking.warnings, warning])


def _resampler(ranking: Ranking, seed: int) -> Resampler:
    sample, data = ranking.sample, ranking.data
    # People often round more coarsely than the form of the record shows.
    step = max(sample.step, data.step)
    if step and not np.isclose(step, sample.step):
        step = float(f"{step:.9g}")
    if len(sample.values) > MOST_VALUES:
        rows = np.random.default_rng(seed).choice(len(sample.values), MOST_VALUES, replace=False)
        censored = None if sample.censored is None else sample.censored[rows]
        data = Observations.of(sample.values[rows], censored, sample.step)
    return Resampler(data, step, sample.stamps is not None)
