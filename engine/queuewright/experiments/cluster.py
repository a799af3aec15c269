"""Sending trials to a Dask cluster. Only the user ever names one; a model file cannot."""

import re
import uuid
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from time import monotonic, sleep
from typing import Any

from queuewright.errors import QueuewrightError
from queuewright.experiments.trials import Outcome, Runner, Trial
from queuewright.model.building import Builder
from queuewright.version import version
from queuewright.workers import Finished, WorkerError

VERSION = version()
CONNECT_SECONDS = 5
_WORKERLESS_SECONDS = 60
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")

Result = Finished[Sequence[Trial], tuple[list[Outcome], float]]


class ClusterPool:
    """Like `workers.Pool`. It connects in the background, and `poll` raises if that fails."""

    def __init__(self, runner: Runner, address: str) -> None:
        if not _ADDRESS.fullmatch(address):
            raise QueuewrightError(
                f'"{address}" is not the address of a scheduler, such as tcp://localhost:8786.'
            )
        self.address = address
        self.size = 1
        self.deaths: list[str] = []
        # Building this copy stores the columns of data files in it, so workers need no files.
        self._model = replace(runner.model, columns={})
        self._wanted = runner.wanted
        self._cases: set[object] = set()
        self._model_task: tuple[int, Any] | None = None
        self._unsent: list[Sequence[Trial]] = []
        self._sent: dict[Any, Sequence[Trial]] = {}
        self._workers: set[str] = set()
        self._counted = self._had_workers = monotonic()
        thread = ThreadPoolExecutor(1)
        self._connecting = thread.submit(self._connect)
        thread.shutdown(wait=False)

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise QueuewrightError(
                "A cluster needs Dask. Install Queuewright with its cluster extra."
            ) from None
        try:
            client: Any = Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise QueuewrightError(
                f"No Dask scheduler answers at {self.address}. Start one with `dask scheduler`."
            ) from error
        try:
            self._check_versions(client)
        except BaseException:
            client.close()
            raise
        return client

    def _check_versions(self, client: Any) -> None:
        self._workers = set(client.nthreads())
        if not self._workers:
            raise QueuewrightError(
                f"The cluster at {self.address} has no workers. Start some with `dask worker`."
            )
        self.size = len(self._workers)
        try:
            theirs = {*client.run(version).values(), client.run_on_scheduler(version)}
        except Exception as error:
            raise QueuewrightError(
                f"Queuewright {VERSION} must be installed on the scheduler and every worker "
                f"of {self.address}."
            ) from error
        for found in theirs:
            _require_same(found, VERSION)

    def add(self, trials: Sequence[Trial]) -> None:
        self._unsent.append(trials)

    def poll(self, timeout: float | None = 0) -> list[Result]:
        if not wait([self._connecting], timeout).done:
            return []
        client = self._connecting.result()
        try:
            self._send(client)
            self._count_workers(client)
        except (OSError, RuntimeError) as error:
            raise self._lost() from error
        deadline = monotonic() + (1 if timeout is None else timeout)
        while not any(future.done() for future in self._sent) and monotonic() < deadline:
            sleep(0.005)
        return [self._collect(future) for future in list(self._sent) if future.done()]

    def _send(self, client: Any) -> None:
        if client.status != "running":
            raise self._lost()
        while self._unsent:
            trials = self._unsent.pop(0)
            key = f"queuewright-{uuid.uuid4().hex}"
            future = client.submit(
                _work, self._runner(client, trials), tuple(trials), VERSION, key=key
            )
            self._sent[future] = trials

    def _runner(self, client: Any, trials: Sequence[Trial]) -> Any:
        """The model, as a task, so that the cluster can make it again when a worker is lost."""
        columns = self._model.columns
        assert columns is not None
        for trial in trials:
            if trial.parameters not in self._cases and (columns or not self._cases):
                self._cases.add(trial.parameters)
                Builder(trial.model(self._model))
        if self._model_task is None or self._model_task[0] != len(columns):
            model = replace(self._model, columns=dict(columns), text="")
            self._model_task = (
                len(columns),
                client.submit(_identity, _Opaque(Runner(model, self._wanted)), pure=False),
            )
        return self._model_task[1]

    def _count_workers(self, client: Any) -> None:
        if monotonic() - self._counted < 0.5:
            return
        self._counted, present = monotonic(), set(client.nthreads())
        self.deaths += [
            f"The cluster lost its worker {one}. Its work went to the others."
            for one in sorted(self._workers - present)
        ]
        self._workers, self.size = present, max(1, len(present))
        if present:
            self._had_workers = self._counted
        elif self._counted - self._had_workers > _WORKERLESS_SECONDS:
            raise QueuewrightError(f"The cluster at {self.address} has no workers left.")

    def _collect(self, future: Any) -> Result:
        from distributed import KilledWorker

        trials = self._sent.pop(future)
        try:
            return Finished(trials, future.result())
        except KilledWorker:
            return Finished(trials, error=WorkerError("Every worker that tried this run died."))
        except QueuewrightError:
            raise
        except Exception as error:
            if future.cancelled():
                raise self._lost() from error
            raise QueuewrightError(f"A worker of {self.address} failed: {error!r}") from error

    def _lost(self) -> QueuewrightError:
        return QueuewrightError(f"The scheduler at {self.address} has stopped answering.")

    def cancel(self) -> list[Result]:
        finished = []
        for future in [future for future in self._sent if future.status == "finished"]:
            with suppress(QueuewrightError):
                finished.append(self._collect(future))
        self._sent.clear()
        self._model_task = None
        self._connecting.add_done_callback(_close)
        return finished


def _close(connecting: Any) -> None:
    if connecting.exception() is None:
        with suppress(OSError):
            connecting.result().close()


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
