"""Two runs on one clock and the same random numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from time import perf_counter

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from queuewright.control.controller import Controller
from queuewright.errors import QueuewrightError, RunError
from queuewright.kernel.time_units import SECONDS
from queuewright.model.model import Model
from queuewright.runtime.picture import Move
from queuewright_studio.core import speeds
from queuewright_studio.core.moves import FrameMoves
from queuewright_studio.core.speeds import SpeedSetting

_SLICE = 0.012  # seconds of simulating before the window handles its events
_LONGEST_GAP = 0.25
_LONGEST_INSTANT = 1000  # events
SideMoves = Sequence[tuple[list[Move], bool]]
JUMP: SideMoves = [([], False)] * 2


@dataclass(frozen=True)
class Side:
    name: str
    model: Model


class PairedRuns(QObject):
    """The second side takes the first's seed. Raises QueuewrightError if they cannot be paired."""

    advanced = Signal(object)  # for each side, its moves and whether those are all

    def __init__(self, first: Side, second: Side, parent: QObject | None = None) -> None:
        super().__init__(parent)
        units = first.model.time_unit, second.model.time_unit
        if units[0] != units[1]:
            raise QueuewrightError(
                f"{first.name} counts in {units[0]}s and {second.name} in {units[1]}s. "
                "To share a clock, they need the same time unit."
            )
        seed = first.model.section("run").get("seed")
        self.sides = first, Side(second.name, second.model.with_value(("run", "seed"), seed))
        self.replication = 0
        self.runs = [self._start(side) for side in self.sides]
        self.now = 0.0
        self.fault = ""
        self.speed_setting = SpeedSetting(speeds.suited_to(first.model), self)
        self._ticked = 0.0
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    @property
    def is_running(self) -> bool:
        return self._timer.isActive()

    @property
    def is_over(self) -> bool:
        return bool(self.fault) or all(run.finished for run in self.runs)

    @property
    def length(self) -> float | None:
        longest = max(run.run.length for run in self.runs)
        return None if math.isinf(longest) else longest

    def run_or_pause(self) -> None:
        if self.is_running:
            self._timer.stop()
        else:
            if self.is_over:
                self.reset()
            self._ticked = perf_counter()
            self._timer.start()
        self.advanced.emit([([], True)] * 2)

    def reset(self) -> None:
        self._timer.stop()
        try:
            self.runs = [self._start(side) for side in self.sides]
            self.now, self.fault = 0.0, ""
        except QueuewrightError as error:
            self.fault = str(error)
        self.advanced.emit(JUMP)

    def draw_again(self) -> None:
        """Start both on the next replication's random numbers."""
        self.replication += 1
        self.reset()

    def step(self) -> None:
        """Pause, and go to the next time at which something happens on either side."""
        self._timer.stop()
        if not self.is_over:
            self.advanced.emit(self._go(self._next_time(), _LONGEST_GAP))

    def step_back(self) -> None:
        """Pause, and go to the last earlier time at which something happened."""
        self._timer.stop()
        self.fault = ""
        for run in self.runs:
            run.record_moves(False)
            run.go_to_event(run.events)  # its clock goes back to its own last event
            while run.events and run.now >= self.now:
                run.go_to_event(run.events - 1)
        self.now = max(run.now for run in self.runs)
        self._go(self.now)
        self.advanced.emit(JUMP)

    def _start(self, side: Side) -> Controller:
        try:
            return Controller(side.model, self.replication)
        except QueuewrightError as error:
            raise QueuewrightError(f"{side.name} cannot run. {error}") from error

    def _next_time(self) -> float:
        times = [min(run.next_time, run.run.length) for run in self.runs if not run.finished]
        return min(times, default=self.now)

    def _tick(self) -> None:
        before, self._ticked = self._ticked, perf_counter()
        unit = SECONDS[self.sides[0].model.time_unit]
        span = min(self._ticked - before, _LONGEST_GAP) * self.speed_setting.speed.seconds / unit
        is_flat_out = self.speed_setting.is_flat_out
        self.advanced.emit(self._go(math.inf if is_flat_out else self.now + span))

    def _go(self, until: float, seconds: float = _SLICE) -> SideMoves:
        """An instant at a time, so that both clocks agree wherever the slice ends."""
        deadline, frames = perf_counter() + seconds, [FrameMoves() for _ in self.runs]
        while not self.is_over:
            time = min(self._next_time(), until)
            for side, run, frame in zip(self.sides, self.runs, frames, strict=True):
                try:
                    frame.allow(run, _LONGEST_INSTANT)  # an instant is not cut short for this
                    run.advance(time, _LONGEST_INSTANT)
                except RunError as error:
                    self.fault = f"{side.name} has stopped. {error.problem}"
            self.now = max(run.now for run in self.runs)
            if perf_counter() > deadline or (time == until and self._next_time() > until):
                break
        taken = [frame.take(run) for run, frame in zip(self.runs, frames, strict=True)]
        if self.is_over:
            self._timer.stop()
        # A sample stays on show until the next frame, so the last frame must not be one.
        return [(moves, are_all or not self.is_running) for moves, are_all in taken]
