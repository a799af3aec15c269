"""The public face of one replication."""

import math
from collections.abc import Mapping
from typing import Any

from queuewright.control.timeline import Timeline
from queuewright.errors import QueuewrightError
from queuewright.model.building import build
from queuewright.model.checks import require_sound
from queuewright.model.model import Model
from queuewright.model.overrides import overridden
from queuewright.model.statistics import read_by_period, read_statistics
from queuewright.runtime.checkpoint import freeze, thaw


class Simulation:
    """One replication of a model, under the caller's control. It can be pickled at any moment.

    Replication n gives the n-th of the `values` that `run` reports, counting from 1.
    """

    def __init__(
        self,
        model: Model,
        *,
        parameters: Mapping[str, object] | None = None,
        seed: int | None = None,
        replication: int = 1,
    ) -> None:
        if replication < 1:
            raise QueuewrightError(f"Replications count from 1, so there is no {replication}.")
        model = overridden(model, parameters, seed=seed)
        require_sound(model)
        self._timeline = Timeline(build(model, replication - 1))

    @property
    def now(self) -> float:
        return self._timeline.present.moment.time

    @property
    def finished(self) -> bool:
        return self._timeline.present.run.finished

    def run_until(self, time: float = math.inf) -> None:
        """Run up to and including `time`, or to the end of the run if that comes first."""
        if not time >= self.now:
            raise QueuewrightError(f"Cannot run until {time:g}: the clock is at {self.now:g}.")
        self._timeline.seek(float(time))

    def step(self) -> None:
        """Make the next event happen, or end the run if none is left."""
        self._timeline.advance(math.inf, 1)

    def step_back(self) -> None:
        """Go to just after the previous event. Going forward again gives the same future."""
        self._timeline.go_to_event(self._timeline.previous())

    def seek(self, time: float) -> None:
        """Go to a time, earlier or later, just after all that happens at it."""
        self._timeline.seek(float(time))

    def statistics(self) -> dict[str, float | None]:
        """Every statistic so far, by name. One that has no value yet is None."""
        run = self._timeline.present.run
        return {**read_statistics(run), **read_by_period(run)}

    def __getstate__(self) -> dict[str, Any]:
        # The start is enough to go back from, and keeps the pickle small.
        return {
            "start": freeze(self._timeline.replay(0).run),
            "now": freeze(self._timeline.present.run),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._timeline = Timeline(thaw(state["start"]))
        self._timeline.present.run = thaw(state["now"])
