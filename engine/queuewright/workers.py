"""The product's process pool, for work that is too long for the window's own process."""

import atexit
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import get_context, parent_process, resource_tracker
from multiprocessing.connection import wait
from typing import Any, Generic, Self, TypeVar

from queuewright.errors import QueuewrightError
from queuewright.stop_signals import stop_signals

Task = TypeVar("Task")
Result = TypeVar("Result")

_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_MOST_FALSE_STARTS = 4
_START_SECONDS = 0.5  # between looks at workers that are starting
_MOST_ON_WINDOWS = 61  # it cannot wait on many more pipes at once
_starting = threading.Lock()


class WorkerError(QueuewrightError):
    """A task has no result, because the processes that tried it died."""


@dataclass(frozen=True)
class Finished(Generic[Task, Result]):
    """The end of a task."""

    task: Task
    value: Any = None
    error: Exception | None = None

    def result(self) -> Result:
        """Return what the function returned, or raise what it raised, or WorkerError."""
        if self.error is not None:
            raise self.error
        value: Result = self.value
        return value


@dataclass
class _Job:
    task: Any
    is_retry: bool = False


class _Worker:
    def __init__(self) -> None:
        context = get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self.is_ready = False
        self.job: _Job | None = None
        with far_end, _inheritance():
            self.process.start()
            # Or else Python, on leaving, would send a SIGTERM that is ignored, and wait for ever.
            atexit.register(self.process.kill)

    def stop(self) -> int | None:
        atexit.unregister(self.process.kill)
        self.process.kill()
        self.process.join()
        self.pipe.close()
        return self.process.exitcode


def core_count() -> int:
    """Return how many cores this process may use."""
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool(Generic[Task, Result]):
    """Calls a picklable function on each task, and hands over the results as they arrive.

    Call `poll` to wait for them, or from a timer. Work is handed out only during those calls, so a
    task should last longer than the timer's interval. Use one thread, and end with `cancel` or a
    `with` block. With `workers=0`, the tasks run in this process, one to a poll.
    """

    def __init__(self, function: Callable[[Task], Result], workers: int | None = None) -> None:
        self.deaths: list[str] = []
        """A sentence for the user about each worker that died."""
        self._function = function
        self.size = core_count() if workers is None else workers
        if sys.platform == "win32":
            self.size = min(self.size, _MOST_ON_WINDOWS)
        self._waiting: deque[_Job] = deque()
        self._workers: list[_Worker] = []
        self._finished: list[Finished[Task, Result]] = []
        self._false_starts = 0

    def add(self, task: Task) -> None:
        self._waiting.append(_Job(task))

    @property
    def done(self) -> bool:
        """Whether nothing is left to run or to hand over."""
        return not (self._waiting or self._finished or any(w.job for w in self._workers))

    def poll(self, timeout: float | None = 0) -> list[Finished[Task, Result]]:
        """Return what has finished since the last call, waiting up to `timeout` seconds."""
        self._advance(timeout)
        return self._hand_over()

    def cancel(self) -> list[Finished[Task, Result]]:
        """Stop the workers at once. Return what was finished but not yet handed over."""
        try:
            for worker in self._workers:
                with suppress(EOFError, OSError):
                    if worker.is_ready and worker.job and worker.pipe.poll():
                        self._finish(worker.job, *worker.pipe.recv())
        finally:
            self._stop()
        return self._hand_over()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def _stop(self) -> None:
        self._waiting.clear()
        while self._workers:
            self._workers.pop().stop()

    def _hand_over(self) -> list[Finished[Task, Result]]:
        finished, self._finished = self._finished, []
        return finished

    def _finish(self, job: _Job, value: Any, error: Exception | None) -> None:
        self._finished.append(Finished(job.task, value, error))

    def _advance(self, timeout: float | None) -> None:
        if self.size == 0:
            if self._waiting:
                job = self._waiting.popleft()
                self._finish(job, *_call(self._function, job.task))
            return
        try:
            self._hand_out()
            pipes = [worker.pipe for worker in self._workers if worker.job or not worker.is_ready]
            if not all(worker.is_ready for worker in self._workers):
                timeout = _START_SECONDS if timeout is None else min(timeout, _START_SECONDS)
            heard = wait(pipes, 0 if self._finished else timeout) if pipes else []
            for worker in list(self._workers):
                if worker.pipe in heard:
                    self._hear(worker)
                elif not worker.is_ready and not worker.process.is_alive():
                    # On Windows, the pipe of one that dies before taking its end stays open.
                    self._bury(worker)
            self._hand_out()
        except BaseException:
            self._stop()
            raise

    def _hand_out(self) -> None:
        for worker in list(self._workers):
            if self._waiting and worker.is_ready and worker.job is None:
                job = self._waiting.popleft()
                try:
                    worker.pipe.send(job.task)
                    worker.job = job
                except OSError:
                    self._waiting.appendleft(job)
                    self._bury(worker)
        coming = sum(not worker.is_ready for worker in self._workers)
        for _ in range(min(self.size - len(self._workers), len(self._waiting) - coming)):
            if self._false_starts < _MOST_FALSE_STARTS:
                try:
                    self._workers.append(_Worker())
                except OSError:
                    self._false_starts = _MOST_FALSE_STARTS
        while self._waiting and not self._workers:
            error = WorkerError(
                "Worker processes cannot start. Memory may be short; or, in a script, "
                'the call must be under `if __name__ == "__main__":`.'
            )
            self._finish(self._waiting.popleft(), None, error)

    def _hear(self, worker: _Worker) -> None:
        try:
            message = worker.pipe.recv()
            if worker.job:
                self._finish(worker.job, *message)
                worker.job = None
            elif message == "started":
                # Only now, since a large message to a process that is starting would block.
                worker.pipe.send(self._function)
            else:
                worker.is_ready = True
                self._false_starts = 0
        except (EOFError, OSError):
            self._bury(worker)

    def _bury(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        death = f"A worker process died (exit code {worker.stop()})."
        job = worker.job
        if job is None:
            self._false_starts += not worker.is_ready
        elif job.is_retry:
            death += " Its task had been tried before, and was given up."
            self._finish(job, None, WorkerError(death))
        else:
            death += " Its task was tried again."
            self._waiting.appendleft(_Job(job.task, is_retry=True))
        self.deaths.append(death)


@contextmanager
def _inheritance() -> Iterator[None]:
    """Set what a worker must have before its first import: one BLAS thread, and no signals."""
    with _starting, ExitStack() as undo:
        for name in _THREAD_SETTINGS:
            if name in os.environ:
                undo.callback(os.environ.update, {name: os.environ[name]})
            else:
                undo.callback(os.environ.pop, name)
            os.environ[name] = "1"
        if sys.platform != "win32":
            resource_tracker.ensure_running()  # Starting it would undo the mask.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, stop_signals())
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _call(function: Callable[[Any], Any], task: Any) -> tuple[Any, Exception | None]:
    try:
        return function(task), None
    except Exception as error:
        return None, error


def _serve(pipe: Any) -> None:
    # These go to a whole group of processes. The parent decides what to keep, and ends us.
    for number in stop_signals():
        signal.signal(number, signal.SIG_IGN)
    _die_with_parent()
    with suppress(EOFError, OSError):
        pipe.send("started")
        function = pipe.recv()
        pipe.send("ready")
        while True:
            pipe.send(_call(function, pipe.recv()))


def _die_with_parent() -> None:
    parent = parent_process()
    assert parent is not None
    if sys.platform == "linux":
        # Compiled code holds the GIL, so a watching thread may never run. SIGIO needs no thread:
        # it comes when the parent's end of this pipe closes, and ends the process.
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(parent.sentinel, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent.sentinel, fcntl.F_SETFL, os.O_ASYNC)
        return

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
