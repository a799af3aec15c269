"""Getting trials done: in this process, in workers, or on a cluster."""

from collections import deque
from collections.abc import Iterable
from typing import Any

from queuewright.errors import Problem
from queuewright.experiments.trials import Outcome, Runner, Trial

_CHUNK_SECONDS = 0.2  # long enough to hide the cost of sending it, short enough to show progress


class Dispatcher:
    """`workers` is None for one on each core, and 0 for none but this process."""

    def __init__(self, runner: Runner, workers: int | None, cluster: str | None = None) -> None:
        self._runner = runner
        self._pool: Any = None
        if cluster:
            from queuewright.experiments.cluster import ClusterPool

            self._pool = ClusterPool(runner, cluster)
        elif workers != 0:
            from queuewright.workers import Pool

            self._pool = Pool(runner, workers=workers)
        self._waiting: deque[Trial] = deque()
        self._chunks_out = 0
        self._seconds: float | None = None  # of a trial, lately

    @property
    def done(self) -> bool:
        return not self._waiting and self._chunks_out == 0

    @property
    def deaths(self) -> list[str]:
        return list(self._pool.deaths) if self._pool else []

    def add(self, trials: Iterable[Trial]) -> None:
        self._waiting.extend(trials)

    def poll(self, timeout: float | None = 0) -> dict[Trial, Outcome]:
        """The outcomes since the last call. Raises QueuewrightError if the cluster is unusable."""
        if self._pool is None:
            chunk = self._chunk(1)
            return self._paired(chunk, *self._runner(chunk)) if chunk else {}
        size = max(1, self._pool.size)
        while self._waiting and self._chunks_out < 2 * size:
            self._pool.add(self._chunk(size))
            self._chunks_out += 1
        return self._take(self._pool.poll(timeout))

    def cancel(self) -> dict[Trial, Outcome]:
        """Stop at once, and give what was finished."""
        found = self._take(self._pool.cancel()) if self._pool else {}
        self._waiting.clear()
        self._chunks_out = 0
        return found

    def _chunk(self, workers: int) -> list[Trial]:
        by_time = int(_CHUNK_SECONDS / self._seconds) if self._seconds else 1
        count = max(1, min(by_time, -(-len(self._waiting) // workers)))
        return [self._waiting.popleft() for _ in range(min(count, len(self._waiting)))]

    def _paired(
        self, chunk: list[Trial], outcomes: list[Outcome], seconds: float
    ) -> dict[Trial, Outcome]:
        self._seconds = max(seconds / len(chunk), 1e-6)
        return dict(zip(chunk, outcomes, strict=True))

    def _take(self, finished: list[Any]) -> dict[Trial, Outcome]:
        from queuewright.workers import WorkerError

        found: dict[Trial, Outcome] = {}
        for one in finished:
            self._chunks_out -= 1
            if not isinstance(one.error, WorkerError):
                found |= self._paired(one.task, *one.result())
            elif len(one.task) == 1:
                found[one.task[0]] = Outcome(error=Problem(str(one.error), section=""))
            else:  # one at a time, so that a trial which kills its worker takes no other with it
                for trial in one.task:
                    self._pool.add([trial])
                    self._chunks_out += 1
        return found
