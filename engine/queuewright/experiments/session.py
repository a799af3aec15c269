"""An experiment being run: polled by the window, or driven to its end by a command."""

from collections.abc import Callable, Iterator
from datetime import datetime
from time import monotonic

from queuewright.experiments.dispatch import Dispatcher
from queuewright.experiments.findings import Findings, Text
from queuewright.experiments.replications import merged_warnings
from queuewright.experiments.settings import doubts, prepare
from queuewright.experiments.storage import Record, fingerprint
from queuewright.experiments.trials import Runner, Trial
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.version import version


class Session:
    """Raises ModelError if the model or the experiment is wrong. End with `cancel` or `run`."""

    def __init__(
        self, model: Model, name: str, workers: int | None = None, cluster: str | None = None
    ) -> None:
        self.model = model
        self.name = name
        self._warnings = [str(problem) for problem in require_sound(model)]
        self.method = prepare(model, name)
        self._warnings += doubts(self.method)
        self._fingerprint = fingerprint(model, name)
        runner = Runner(model, self.method.wanted(), self.method.profiles())
        self._dispatcher = Dispatcher(runner, workers, cluster)
        self._plan: Iterator[list[Trial]] = self.method.plan()
        self._planned: dict[Trial, None] = {}
        self._first: tuple[float, int] | None = None  # when the first results came, and how many
        self.done = False
        self.is_complete = False

    @property
    def finished_trials(self) -> int:
        return len(self.method.outcomes)

    @property
    def expected_trials(self) -> int:
        if self.is_complete:
            return self.finished_trials
        return max(self.method.expected or 0, len(self._planned), 1)

    @property
    def seconds_left(self) -> float | None:
        if self._first is None or self.finished_trials == self._first[1]:
            return None
        pace = (monotonic() - self._first[0]) / (self.finished_trials - self._first[1])
        return pace * (self.expected_trials - self.finished_trials)

    def poll(self, timeout: float | None = 0) -> bool:
        """Move the work on, and say whether anything changed. Raises QueuewrightError, and ends."""
        if self.done:
            return False
        try:
            self._plan_ahead()
            found = {} if self.done else self._dispatcher.poll(timeout)
        except BaseException:
            self.cancel()
            raise
        self.method.outcomes |= found
        if found and self._first is None:
            self._first = monotonic(), self.finished_trials
        return bool(found) or self.done

    def _plan_ahead(self) -> None:
        if not self._dispatcher.done:
            return
        batch = next(self._plan, None)
        if batch is None:
            self.is_complete = True
            self.cancel()
            return
        fresh = [trial for trial in dict.fromkeys(batch) if trial not in self._planned]
        self._planned |= dict.fromkeys(fresh)
        self._dispatcher.add(fresh)

    def cancel(self) -> None:
        """Stop the workers, and keep what is finished."""
        if not self.done:
            self.done = True
            self.method.outcomes |= self._dispatcher.cancel()

    def run(self, progress: Callable[["Session"], None] | None = None) -> None:
        try:
            while not self.done:
                if self.poll(0 if self._dispatcher.done else 1) and progress:
                    progress(self)
        finally:
            self.cancel()

    def finish(self) -> Record:
        self.run()
        return self.record()

    def findings(self) -> Findings:
        # In the order of the plan, so that sums come out the same for any count of workers.
        outcomes = self.method.outcomes
        ordered = {trial: outcomes[trial] for trial in self._planned if trial in outcomes}
        outcomes.clear()
        outcomes |= ordered
        warnings = [*self._warnings, *merged_warnings(outcomes), *self._dispatcher.deaths]
        failed = [(trial, one.error) for trial, one in outcomes.items() if one.error]
        if failed:
            warnings.insert(
                0,
                f"{len(failed):,} of {len(outcomes):,} runs failed, and are left out. The first "
                f"was {failed[0][0].describe()}. {failed[0][1]}",
            )
        stopped = f"This was stopped after {len(outcomes):,} runs, and shows only those."
        heading = [Text(stopped, "warning")] if self.done and not self.is_complete else []
        found = self.method.findings() if len(outcomes) > len(failed) else []
        return [*heading, *found, *(Text(warning, "warning") for warning in warnings)]

    def record(self) -> Record:
        return Record(
            self.name,
            dict(self.model.section("experiments")[self.name]),
            self.findings(),
            self._fingerprint,
            self.is_complete,
            self.finished_trials,
            self.method.run.scope.seed,
            version(),
            datetime.now().astimezone().isoformat(timespec="seconds"),
        )
