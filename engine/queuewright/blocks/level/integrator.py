# mypyc: compile
"""Keeps all levels one step ahead of the clock."""

import math
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.blocks.level.inputs import derivative, inputs
from queuewright.blocks.level.stepper import Stepper
from queuewright.blocks.level.threshold import Threshold
from queuewright.expressions.readings import Readings
from queuewright.expressions.switches import Latches
from queuewright.kernel.clock import END, Event
from queuewright.runtime.block import Block
from queuewright.runtime.run import Run

FEWEST_STEPS: Final = 100  # in a run's length, so that a path drawn through the events is smooth
MOST_STEPS: Final = 100_000_000  # that the rest of a run may look set to take
MOST_STIFF_STEPS: Final = 1_000_000
MOST_LONE_STEPS: Final = 50_000  # with no other event, in a run with no length
_LATEST: Final = 1e15  # likewise
_MOST_FLICKERS: Final = 100  # steps in a row that a switch ends at once
_WINDOW: Final = 2000  # steps over which the pace is judged


@final
@mypyc_attr(serializable=True)
class Integrator(Block):
    """A step is taken with the rest of the model frozen. Its end or first crossing is an event.

    Only events begin a step, so the numbers don't depend on where the clock is paused. This is no
    block of the model, but the run's first poller, so that gates see the new step. It goes by the
    name of the level that ends the step.
    """

    def __init__(self, run: Run, name: str) -> None:
        super().__init__(run, name)
        self.latches = Latches(run.clock)
        self.stepper = Stepper(self.latches, run.nobody)
        self.thresholds: list[Threshold] = []
        self.step = Event(self, "step of the levels")
        self.inputs = Readings([], run.nobody)  # taken when the step began
        self.reads_clock = False
        self.reads_drift = False  # something whose course any event may change
        self.is_prepared = False
        self.is_stale = True
        self.size = 0.0  # of the next step to try
        self.began = 0.0
        self.is_cut_short = False
        self.flickers: i64 = 0
        self.lone_steps: i64 = 0
        self.latest_event: i64 = 0
        self.steps: i64 = 0  # in this window, like the next two
        self.stiff_steps: i64 = 0
        self.window_start = 0.0

    def start(self) -> None:
        if not self.step.is_scheduled():
            self.size = self.run.length if self.run.length < math.inf else 0.01
            self.stepper.next_size = self.size
            self.clock.after(0.0, END, self.step)

    def _prepare(self) -> None:
        equations = self.stepper.equations
        for one in equations:
            one.derivative = derivative(one, self.latches)
        formulas = [one.rate for one in equations] + [each.value for each in self.thresholds]
        read, self.reads_clock, self.reads_drift = inputs(formulas)
        self.inputs = Readings(read, self.run.nobody)
        self.is_prepared = True
        self.is_stale = True

    def fire(self, event: Event) -> None:
        """The poll that follows every event takes the next step."""
        self.is_stale = True
        if not self.is_cut_short:
            self.size = self.stepper.next_size
        self._guard_against_chatter()
        self._guard_the_pace()
        if self.run.length == math.inf:
            self._guard_the_end()

    def poll(self) -> None:
        if not self.is_prepared:
            self._prepare()
        if not (self.is_stale or self.reads_drift or self._is_disturbed()):
            return
        self.clock.cancel(self.step)
        for one in self.stepper.equations:
            one.curve.hold(one.curve.present())
        # Thresholds act before the next step is taken, since they may change or forbid it.
        self.is_stale = False
        for threshold in self.thresholds:
            threshold.look()
            self.is_stale = self.is_stale or len(threshold.pending) > 0
        for one in self.stepper.equations:
            one.curve.was_set = False
        self.inputs.take()
        if not self.is_stale and self.clock.now < self.run.length:
            self._step_ahead()

    def _is_disturbed(self) -> bool:
        for one in self.stepper.equations:
            if one.curve.was_set:
                return True
        return self.inputs.have_changed()

    def _step_ahead(self) -> None:
        now = self.began = self.clock.now
        self.latches.is_on = True
        try:
            if self.stepper.begin() or self.reads_clock or self.reads_drift:
                self._schedule(now)
        finally:
            self.clock.now = now
            self.latches.release()

    def _schedule(self, now: float) -> None:
        stepper, length = self.stepper, self.run.length
        stepper.take(min(max(self.size, 1e-14 * now), length / FEWEST_STEPS, length - now))
        self.size = stepper.size
        self.name = stepper.equations[stepper.worst].rate.place.block
        end = length if stepper.size == length - now else now + stepper.size
        self.is_cut_short = False
        for threshold in self.thresholds:
            threshold.value.number(self.run.nobody)  # which holds its switches
        for switch in self.latches.held.copy():
            end = self._cut(end, switch.first_change(self.run.nobody, now, end), switch.block)
        for threshold in self.thresholds:
            end = self._cut(end, threshold.first_crossing(end), threshold.owner())
        for one in stepper.equations:
            one.curve.until = end
        self.clock.exactly_at(end, END, self.step)

    def _cut(self, end: float, time: float, block: str) -> float:
        if time > end:
            return end
        self.is_cut_short = True
        self.name = block
        return time

    def _guard_against_chatter(self) -> None:
        now = self.clock.now
        is_brief = self.is_cut_short and now - self.began < 1e-9 * max(now, self.size)
        self.flickers = self.flickers + 1 if is_brief else 0
        if self.flickers > _MOST_FLICKERS:
            self.fail(
                "rate",
                f"it chatters at {self.clock.reading()}, switching back and forth with no "
                "time between. Switch it with two thresholds that have a gap between them.",
            )

    def _guard_the_pace(self) -> None:
        self.steps += 1
        if self.stepper.is_stiff:
            self.stiff_steps += 1
        if self.steps < _WINDOW:
            return
        now = self.clock.now
        pace = (now - self.window_start) / _WINDOW
        is_stiff = 2 * self.stiff_steps > _WINDOW
        self.steps = 0
        self.stiff_steps = 0
        self.window_start = now
        most = MOST_STIFF_STEPS if is_stiff else MOST_STEPS
        if pace * float(most) < self.run.length - now < math.inf:
            cause = "it is stiff: it settles" if is_stiff else "it changes"
            self.fail(
                "rate",
                f"{cause} so fast that by {self.clock.reading()} the steps are only {pace:.2g} "
                f"long, and the run would take over {most:,} more. Slow down its fastest part, or "
                "shorten the run.",
            )

    def _guard_the_end(self) -> None:
        is_alone = self.run.events == self.latest_event + 1
        is_idle = self.clock.size <= self.run.background
        self.latest_event = self.run.events
        self.lone_steps = self.lone_steps + 1 if is_alone or is_idle else 0
        if self.lone_steps > MOST_LONE_STEPS or self.clock.now > _LATEST:
            self.fail(
                "rate",
                "the run does not end, because this level never comes to rest. Give the run a "
                "length, or the level a threshold that ends the run.",
            )
