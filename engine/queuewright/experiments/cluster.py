"""Sending trials to a Dask cluster. Only the user ever names one; a model file cannot."""

import asyncio
import re
import threading
import uuid
from collections import deque
from collections.abc import Awaitable, Sequence
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from queuewright.errors import QueuewrightError
from queuewright.experiments.trials import Outcome, Runner, Trial
from queuewright.model.building import Builder
from queuewright.version import version
from queuewright.workers import Finished, WorkerError

VERSION = version()
CONNECT_SECONDS = 5
ANSWER_SECONDS = 30
_MOST_FETCHES = 12  # which outlast the five minutes that Dask gives a silent worker
_CLOSE_SECONDS = 2
_COUNT_SECONDS = 0.5
_PAUSE_SECONDS = 0.005
_WORKERLESS_SECONDS = 60
_THREAD = "Queuewright's cluster"
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")

Result = Finished[Sequence[Trial], tuple[list[Outcome], float]]


class ClusterPool:
    """Like `workers.Pool`. It never waits for the scheduler, and `poll` raises if that fails."""

    def __init__(self, runner: Runner, address: str) -> None:
        if not _ADDRESS.fullmatch(address):
            raise QueuewrightError(
                f'"{address}" is not the address of a scheduler, such as tcp://localhost:8786.'
            )
        # Building this copy stores the columns of data files in it, so workers need no files.
        self._model = replace(runner.model, columns={})
        self._wanted, self._profiles = runner.wanted, runner.profiles
        self._cases: set[object] = set()
        self._latest: _Opaque | None = None
        self._connection = _Connection(address)
        self.deaths = self._connection.deaths

    @property
    def size(self) -> int:
        return max(1, len(self._connection.workers))

    def add(self, trials: Sequence[Trial]) -> None:
        self._connection.unsent.append((self._runner(trials), trials))

    def poll(self, timeout: float | None = 0) -> list[Result]:
        self._connection.start()
        failure = self._connection.failure  # read first, so that all before it is handed over
        finished = self._take(0 if failure else 1 if timeout is None else timeout)
        if failure and not finished:
            raise failure
        return finished

    def cancel(self) -> list[Result]:
        self._connection.is_cancelled = True
        return self._take(0)

    def _take(self, timeout: float) -> list[Result]:
        finished: list[Result] = []
        with suppress(Empty):
            while True:
                finished.append(self._connection.finished.get(timeout=0 if finished else timeout))
        return finished

    def _runner(self, trials: Sequence[Trial]) -> "_Opaque":
        """The same one for as long as the trials need no further columns."""
        columns = self._model.columns
        assert columns is not None
        count = len(columns)
        for trial in trials:
            if trial.parameters not in self._cases and (columns or not self._cases):
                self._cases.add(trial.parameters)
                Builder(trial.model(self._model))
        if self._latest is None or len(columns) != count:
            model = replace(self._model, columns=dict(columns), text="")
            self._latest = _Opaque(Runner(model, self._wanted, self._profiles))
        return self._latest


def is_connected() -> bool:
    """Whether a thread still talks to a scheduler, as it does for a moment after `cancel`."""
    return any(thread.name == _THREAD for thread in threading.enumerate())


class _Connection:
    """All talk with the scheduler, on a thread of its own, with a time-out on every call."""

    def __init__(self, address: str) -> None:
        self.address = address
        self.unsent: deque[tuple[_Opaque, Sequence[Trial]]] = deque()
        self.finished: SimpleQueue[Result] = SimpleQueue()
        self.workers: set[str] = set()
        self.deaths: list[str] = []
        self.failure: Exception | None = None
        self.is_cancelled = False
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve()), name=_THREAD, daemon=True
        )

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    async def _serve(self) -> None:
        # Calls that are given up fail later, unheard. `failure` says all that needs saying.
        asyncio.get_running_loop().set_exception_handler(lambda *_: None)
        client = None
        try:
            client = self._client()
            talk = asyncio.ensure_future(self._talk(client))
            while not (talk.done() or self.is_cancelled):
                await asyncio.wait([talk], timeout=0.05)
            if not talk.cancel():
                talk.result()
        except Exception as error:
            self.failure = error
        if client:
            with suppress(Exception):
                await _within(_CLOSE_SECONDS, client.close())

    def _client(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise QueuewrightError(
                "A cluster needs Dask. Install Queuewright with its cluster extra."
            ) from None
        return Client(
            self.address, timeout=CONNECT_SECONDS, set_as_default=False, asynchronous=True
        )

    async def _talk(self, client: Any) -> None:
        try:
            await _within(2 * CONNECT_SECONDS, client)
        except Exception as error:
            raise QueuewrightError(
                f"No Dask scheduler answers at {self.address}. Start one with `dask scheduler`."
            ) from error
        try:
            await self._check_versions(client)
            await self._exchange(client)
        except (OSError, RuntimeError) as error:  # a TimeoutError is an OSError
            raise self._lost() from error

    async def _check_versions(self, client: Any) -> None:
        self.workers = set(await _answer(client.nthreads()))
        if not self.workers:
            raise QueuewrightError(
                f"The cluster at {self.address} has no workers. Start some with `dask worker`."
            )
        try:
            theirs = {await _answer(client.run_on_scheduler(version))}
            theirs |= {*(await _answer(client.run(version))).values()}
        except TimeoutError as error:
            raise QueuewrightError(
                f"The scheduler at {self.address}, or one of its workers, has stopped answering."
            ) from error
        except Exception as error:
            raise QueuewrightError(
                f"Queuewright {VERSION} must be installed on the scheduler and every worker "
                f"of {self.address}."
            ) from error
        for found in theirs:
            _require_same(found, VERSION)

    async def _exchange(self, client: Any) -> None:
        fetches: set[asyncio.Task[None]] = set()
        latest = model_task = None
        counted = had_workers = monotonic()
        while client.status == "running":
            while self.unsent:
                runner, trials = self.unsent.popleft()
                if runner is not latest:
                    # As a task, so that the cluster can make it again when a worker is lost.
                    latest, model_task = runner, client.submit(_identity, runner, pure=False)
                key = f"queuewright-{uuid.uuid4().hex}"
                future = client.submit(_work, model_task, tuple(trials), VERSION, key=key)
                fetches.add(asyncio.create_task(self._fetch(future, trials)))
            for fetch in [fetch for fetch in fetches if fetch.done()]:
                fetches.remove(fetch)
                fetch.result()
            if monotonic() - counted > _COUNT_SECONDS:
                await self._count_workers(client)
                counted = monotonic()
                had_workers = counted if self.workers else had_workers
                if counted - had_workers > _WORKERLESS_SECONDS:
                    raise QueuewrightError(f"The cluster at {self.address} has no workers left.")
            await asyncio.sleep(_PAUSE_SECONDS)
        raise self._lost()

    async def _count_workers(self, client: Any) -> None:
        present = set(await _answer(client.nthreads()))
        self.deaths.extend(
            f"The cluster lost its worker {one}. Its work went to the others."
            for one in sorted(self.workers - present)
        )
        self.workers = present

    async def _fetch(self, future: Any, trials: Sequence[Trial]) -> None:
        """A run may take any time. Meanwhile, counting workers shows that the scheduler lives."""
        from distributed import KilledWorker

        for _ in range(_MOST_FETCHES):  # its worker may die with it, and then it is run again
            while not future.done():
                await asyncio.sleep(_PAUSE_SECONDS)
            try:
                self.finished.put(Finished(trials, await _answer(future.result())))
                return
            except KilledWorker:
                death = WorkerError("Every worker that tried this run died.")
                self.finished.put(Finished(trials, error=death))
                return
            except QueuewrightError:
                raise
            except Exception as error:
                if future.status == "error":
                    message = f"A worker of {self.address} failed: {error!r}"
                    raise QueuewrightError(message) from error
        raise self._lost()

    def _lost(self) -> QueuewrightError:
        return QueuewrightError(f"The scheduler at {self.address} has stopped answering.")


async def _answer(call: Awaitable[Any]) -> Any:
    return await _within(ANSWER_SECONDS, call)


async def _within(seconds: float, call: Awaitable[Any]) -> Any:
    """Unlike `asyncio.wait_for`, this does not wait for a call that ignores being cancelled."""
    task = asyncio.ensure_future(call)
    try:
        if not (await asyncio.wait([task], timeout=seconds))[0]:
            raise TimeoutError
        return task.result()
    finally:
        task.cancel()


class _Opaque:
    """Keeps Dask from taking what is inside for a part of its graph."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner


def _identity(wrapped: _Opaque) -> _Opaque:
    return wrapped


def _work(wrapped: _Opaque, trials: Sequence[Trial], sender: str) -> tuple[list[Outcome], float]:
    _require_same(version(), sender)  # this worker may have joined since the others were asked
    return wrapped.runner(trials)


def _require_same(theirs: str, ours: str) -> None:
    if theirs != ours:
        raise QueuewrightError(
            f"The cluster has Queuewright {theirs}, and this computer has {ours}. Install the same "
            f"version on both, so that the numbers agree."
        )
