"""Runs the open model in slices short enough for the window to keep answering."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from time import perf_counter

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.controller import Controller
from queuewright.control.timeline import Change, Moment, Placed
from queuewright.errors import ModelError, Problem, QueuewrightError, RunError
from queuewright.experiments.trials import Trial
from queuewright.kernel.time_units import SECONDS
from queuewright.model.model import Model
from queuewright.runtime.picture import Move
from queuewright_studio.core import seeking, speeds
from queuewright_studio.core.breakpoints import Breakpoints
from queuewright_studio.core.document import Document
from queuewright_studio.core.frame_budget import FrameBudget
from queuewright_studio.core.moves import FrameMoves
from queuewright_studio.core.seeking import BatchStepper, SeekTask
from queuewright_studio.core.speeds import SpeedSetting
from queuewright_studio.core.wording import journeys, place_in_run
from queuewright_studio.widgets.debouncer import FEW_BLOCKS

_SLICE = 0.008  # seconds of simulating before the window handles its events
_FLAT_OUT_SLICE = 0.016  # with no frame to paint, a click still waits no longer than for one
_FIRST_SLICE = 0.05  # of a task, so that a short one looks like a single step
_FRAME_MS = 16
_LONGEST_GAP = 0.25  # after a stall the run carries on, rather than leaping ahead
_WARNINGS_EVERY = 1.0
_LONGEST_INSTANT = 1000  # events


class State(Enum):
    READY = auto()  # there is no run
    RUNNING = auto()
    PAUSED = auto()
    FINISHED = auto()
    FAILED = auto()


class Player(QObject):
    """Plays the first replication, or a trial. Pacing and stepping never change its numbers."""

    advanced = Signal(object, bool)  # the moves since the last time, and whether those are all
    state_changed = Signal()
    stepped = Signal(str)  # what happened
    stopped = Signal(str)  # why, when it was a breakpoint or a search that found nothing
    refused = Signal(object)  # the Problems that keep the model from starting
    failed = Signal(object)  # the Problem that stopped the run
    trial_changed = Signal()
    outdated = Signal()  # an edit has reset the run

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.controller: Controller | None = None
        self.trial: Trial | None = None
        self.state = State.READY
        self.breakpoints = Breakpoints(document, self)
        self.task: SeekTask | None = None  # while it lasts, the state is RUNNING
        self.interrupted: tuple[Moment, list[Placed]] | None = None  # the run that an edit reset
        self.speed_setting = SpeedSetting(speeds.nearest(SECONDS[document.model.time_unit]), self)
        self._stepper = BatchStepper()
        self._moves = FrameMoves()
        self._frame_budget = FrameBudget()
        self._ticked = self._warned = 0.0
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.speed_setting.changed.connect(self._follow_speed)
        document.changed.connect(self._follow_edit)
        document.replaced.connect(self._follow_opening)

    def run(self) -> None:
        """Carry on, or start afresh if there is no run or it is over."""
        if self.state in (State.FINISHED, State.FAILED):
            self.reset()
        if self.state is not State.RUNNING and self._prepare():
            self._ticked = perf_counter()
            self._timer.start(0 if self.speed_setting.is_flat_out else _FRAME_MS)
            self._enter(State.RUNNING)

    def watch(self, trial: Trial | None) -> None:
        """Play this run of an experiment from now on, or with None the plain model."""
        self.trial = trial
        self.reset()
        self.trial_changed.emit()

    def pause(self) -> None:
        """This also cancels a task."""
        if self.state is State.RUNNING:
            self._halt(State.PAUSED)

    def step(self) -> None:
        """Pause, and make one event happen."""
        if self.state in (State.FINISHED, State.FAILED):
            return
        if controller := self._prepare():
            with self._guarded():
                controller.record_moves(True)
                sentence = controller.step()
                moves = self._halt(State.FINISHED if controller.finished else State.PAUSED)
                self.stepped.emit(" ".join([sentence, *journeys(moves)]))

    def step_instant(self) -> None:
        """Make everything happen up to and at the next reading of the clock."""
        self._start_task(lambda run: SeekTask("Stepping", seeking.next_instant(run)))

    def run_until(self, goal: Breakpoint) -> None:
        """Run flat out to a one-off stop, or to a breakpoint on the way."""
        if goal.kind == "time" and self.controller and goal.time <= self.controller.now:
            self.seek(goal.time)
            return
        self._start_task(lambda run: seeking.to_goal(run, goal))

    def run_to_end(self) -> None:
        """Run flat out to the end, or to a breakpoint on the way. The chosen speed stays."""
        self._start_task(
            lambda run: SeekTask("Running to the end", seeking.run_to(run, math.inf)), animate=False
        )

    def search_back(self, breakpoints: list[Breakpoint]) -> None:
        """Go to the last earlier moment at which one of them was hit, or stay."""
        self._start_task(lambda run: seeking.back_to(run, breakpoints))

    def seek(self, time: float) -> None:
        """Go to a time. Beyond the furthest moment reached, this may take many slices."""
        self._start_task(
            lambda run: SeekTask("Going ahead", seeking.to_time(run, time)), animate=False
        )

    def step_back(self) -> None:
        self._jump(Controller.step_back)

    def go_to(self, moment: Moment) -> None:
        self._jump(lambda controller: controller.go_to(moment))

    def go_to_event(self, events: int) -> None:
        self._jump(lambda controller: controller.go_to_event(events))

    def go_to_frontier(self) -> None:
        self._jump(lambda controller: controller.go_to(controller.frontier))

    def apply(self, change: Change) -> None:
        """Pause, and make a change. Raises QueuewrightError if it cannot be made."""
        self.pause()
        controller = self._prepare()
        if controller is None:
            raise QueuewrightError("The model cannot run yet.")
        revision, refusal = controller.timeline.revision, None
        with self._guarded():
            try:
                controller.record_moves(False)
                controller.apply(change)
            except QueuewrightError as error:
                if controller.timeline.revision != revision:
                    raise  # it was made, and it has made the run fail
                refusal = error
            else:
                self._come_to_stop(animate=False)
                self.stepped.emit(f"Your change: {change.describe()}")
        if refusal:
            raise refusal

    def take_back(self, placed: Placed) -> None:
        self._start_task(
            lambda run: SeekTask("Rerunning", seeking.take_back(run, placed)), animate=False
        )

    def rerun(self) -> None:
        """Run the edited model to the time at which the edit came, with the user's changes."""
        if (interrupted := self.interrupted) and (controller := self._prepare()):
            moment, changes = interrupted
            controller.timeline.changes += [Placed(one.change, one.time, None) for one in changes]
            self.seek(moment.time)

    def reset(self) -> None:
        self._timer.stop()
        self.controller = self.task = self.interrupted = None
        self.breakpoints.attach(None)
        self.advanced.emit([], False)
        self.document.set_run_problems([])
        self._enter(State.READY)

    @property
    def is_flat_out(self) -> bool:
        """Whether the run is going as fast as it can, so that drawing slows it down."""
        return self.state is State.RUNNING and (self.speed_setting.is_flat_out or bool(self.task))

    def show_soon(self) -> None:
        """Emit `advanced` after the next slice, even if no frame is due."""
        self._frame_budget.force_frame()

    def _prepare(self) -> Controller | None:
        if self.controller is None:
            try:
                trial = self.trial or Trial(1)
                model = trial.model(self.document.model)
                if self.trial:  # it is not one of the model's own replications
                    model = model.with_value(("run", "replications"), None)
                self.controller = Controller(model, trial.replication - 1, trial.antithetic)
            except (ModelError, RunError) as error:
                found = error.problems if isinstance(error, ModelError) else (error.problem,)
                self.document.set_run_problems(found)
                self.refused.emit([problem for problem in found if problem.is_error])
                return None
            self._stepper, self.interrupted = BatchStepper(), None
            self.breakpoints.attach(self.controller)
            self._suit_speed()
        return self.controller

    def _suit_speed(self, keep_choice: bool = True) -> None:
        model = self.document.model
        can_wait = self.controller is None and len(model.blocks) > FEW_BLOCKS
        suited = speeds.nearest(SECONDS[model.time_unit]) if can_wait else speeds.suited_to(model)
        self.speed_setting.suit(suited, keep_choice)

    def _jump(self, act: Callable[[Controller], object]) -> None:
        if controller := self._prepare():
            with self._guarded():
                act(controller)
                self._come_to_stop(animate=False)
                self.stepped.emit(place_in_run(controller.events))

    def _start_task(self, plan: Callable[[Controller], SeekTask], animate: bool = True) -> None:
        """A short task is over when this returns, and its moves are shown like a step's."""
        if controller := self._prepare():
            self.task = plan(controller)
            controller.record_moves(animate)
            self._continue_task(controller, self.task, _FIRST_SLICE)
            if self.task:
                controller.record_moves(False)
                self._timer.start(0)
                self._enter(State.RUNNING)

    def _continue_task(
        self, controller: Controller, task: SeekTask, seconds: float = _SLICE
    ) -> None:
        started = perf_counter()
        with self._guarded():
            for share in task.work:
                task.share = share
                if perf_counter() - started > seconds:
                    if self._frame_budget.is_frame_due(started):
                        self.advanced.emit([], False)
                    return
            moves = self._come_to_stop(animate=True)
            if controller.hit and controller.hit is task.goal:
                self.stepped.emit(" ".join([f"{controller.hit.describe()}.", *journeys(moves)]))
            elif controller.hit and task.is_backward:
                self._tell_stop(f"Went back to: {controller.hit.describe()}.")
            elif controller.hit:
                self._tell_hit(controller, controller.hit)
            elif task.miss_message:
                self._tell_stop(task.miss_message)
            else:
                self.stepped.emit(" ".join([place_in_run(controller.events), *journeys(moves)]))

    def _tell_hit(self, controller: Controller, hit: Breakpoint) -> None:
        count = hit.hits_until(controller.moment)
        self._tell_stop(f"Stopped at a breakpoint: {hit.describe()} (hit {count:,}).")

    def _tell_stop(self, sentence: str) -> None:
        self.stepped.emit(sentence)
        self.stopped.emit(sentence)

    def _tick(self) -> None:
        # The last frame is painted before the run moves on from the time that the clock shows.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.UpdateRequest)
        controller = self.controller
        assert controller is not None
        if self.task:
            self._continue_task(controller, self.task)
            return
        started = perf_counter()
        elapsed, self._ticked = min(started - self._ticked, _LONGEST_GAP), started
        flat_out = self.speed_setting.is_flat_out
        span = elapsed * self.speed_setting.speed.seconds / SECONDS[self.document.model.time_unit]
        with self._guarded():
            self._advance(controller, math.inf if flat_out else controller.now + span, started)
            if controller.finished or controller.hit:
                self._come_to_stop(animate=True)
                if controller.hit:
                    self._tell_hit(controller, controller.hit)
            elif self._frame_budget.is_frame_due(started, flat_out):
                moves, are_all = self._moves.take(controller)
                self.advanced.emit(moves, are_all and not flat_out)
                if started - self._warned > _WARNINGS_EVERY:
                    self._warned = started
                    self.document.set_run_problems(controller.warnings())

    def _advance(self, controller: Controller, until: float, started: float) -> None:
        """Run towards `until` for one slice."""
        seconds = _FLAT_OUT_SLICE if self.is_flat_out else _SLICE
        while not (self._stepper.advance(controller, until, moves=self._moves) or controller.hit):
            if perf_counter() - started > seconds:
                # Within an instant, an entity may be in no block, so a frame waits for its end.
                controller.advance(controller.now, self._moves.allow(controller, _LONGEST_INSTANT))
                return

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except RunError as error:
            self._halt(State.FAILED, animate=False, problem=error.problem)
            self.failed.emit(error.problem)
        except Exception:
            # Left running, the timer would raise the same fault sixty times a second.
            self._timer.stop()
            self.task = None
            self._enter(State.FAILED)
            raise

    def _come_to_stop(self, animate: bool) -> list[Move]:
        assert self.controller is not None
        if failure := self.controller.run.failure:
            return self._halt(State.FAILED, False, failure)
        return self._halt(State.FINISHED if self.controller.finished else State.PAUSED, animate)

    def _halt(
        self, state: State, animate: bool = True, problem: Problem | None = None
    ) -> list[Move]:
        assert self.controller is not None
        self._timer.stop()
        self.task = None
        moves = self.controller.take_moves()
        self.advanced.emit(moves if animate else [], animate)
        self.document.set_run_problems(([problem] if problem else []) + self.controller.warnings())
        self._enter(state)
        return moves

    def _enter(self, state: State) -> None:
        self._frame_budget, self._moves = FrameBudget(), FrameMoves()
        self.state = state
        self.state_changed.emit()

    def _follow_speed(self) -> None:
        self._timer.setInterval(0 if self.speed_setting.is_flat_out or self.task else _FRAME_MS)

    def _follow_edit(self, before: Model) -> None:
        controller = self.controller
        if self.trial:
            if not before.behaves_like(self.document.model):
                self.watch(None)
        elif controller and not controller.model.behaves_like(self.document.model):
            self.reset()
            if before.time_unit == self.document.model.time_unit:  # or its times mean others
                self.interrupted = controller.moment, controller.timeline.changes
                self.outdated.emit()
        self.breakpoints.follow_edit(before)
        if before.time_unit != self.document.model.time_unit:
            self._suit_speed(keep_choice=self.speed_setting.is_flat_out)

    def _follow_opening(self) -> None:
        self.watch(None)
        self._suit_speed(keep_choice=False)
