"""Runs the open model in slices short enough for the window to keep answering."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from time import perf_counter

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from queuewright.control.controller import Controller, Move
from queuewright.errors import ModelError, Problem, RunError
from queuewright.fitting.units import SECONDS
from queuewright_studio.document import Document
from queuewright_studio.playback import pace
from queuewright_studio.playback.wording import journeys

_SLICE = 0.008  # seconds of simulating before the window gets its turn
_FRAME_MS = 16
_FLAT_OUT_FRAME = 0.1  # drawing more often would only slow the run
_LONGEST_GAP = 0.25  # after a stall the run carries on, rather than leaping ahead
_WARNINGS_EVERY = 1.0
_MOST_ANIMATED_HASTE = 10  # times the suited speed; faster, gliding tokens would bury the queues
_MOST_ANIMATED_EVENTS = 200  # in one frame; more would be a blur


class State(Enum):
    READY = auto()  # there is no run
    RUNNING = auto()
    PAUSED = auto()
    FINISHED = auto()
    FAILED = auto()


class Player(QObject):
    """Plays the first replication. How it is paced, paused or stepped never changes its numbers."""

    advanced = Signal(object, bool)  # the moves since the last time, and whether to animate them
    state_changed = Signal()
    speed_changed = Signal()
    stepped = Signal(str)  # what happened
    refused = Signal(object)  # the Problems that keep the model from starting
    failed = Signal(object)  # the Problem that stopped the run
    outdated = Signal()  # an edit has reset the run

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.controller: Controller | None = None
        self.state = State.READY
        self.speed = pace.nearest(SECONDS[document.model.time_unit])
        self.speeds = pace.ladder(self.speed)
        self._suited = self.speed
        self._speed_is_chosen = False
        self._batch = 1  # events between looks at the wall clock
        self._is_blur = False
        self._ticked = self._drawn = self._warned = 0.0
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        document.changed.connect(self._follow_edit)
        document.replaced.connect(self._follow_opening)

    def run(self) -> None:
        """Carry on, or start afresh if there is no run or it is over."""
        if self.state in (State.FINISHED, State.FAILED):
            self.reset()
        if self.state is not State.RUNNING and self._prepare():
            self._ticked = perf_counter()
            self._timer.start(0 if self.speed is pace.FLAT_OUT else _FRAME_MS)
            self._enter(State.RUNNING)

    def pause(self) -> None:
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

    def reset(self) -> None:
        self._timer.stop()
        self.controller = None
        self.advanced.emit([], False)
        self.document.set_run_problems([])
        self._enter(State.READY)

    def set_speed(self, speed: pace.Speed) -> None:
        """Use this speed until another model is opened."""
        self.speed, self._speed_is_chosen = speed, True
        self._timer.setInterval(0 if speed is pace.FLAT_OUT else _FRAME_MS)
        self.speed_changed.emit()

    def _prepare(self) -> Controller | None:
        if self.controller is None:
            try:
                self.controller = Controller(self.document.model)
            except (ModelError, RunError) as error:
                found = error.problems if isinstance(error, ModelError) else (error.problem,)
                self.document.set_run_problems(found)
                self.refused.emit([problem for problem in found if problem.is_error])
                return None
            self._batch, self._is_blur = 1, False
            self._suit_speed()
        return self.controller

    def _suit_speed(self) -> None:
        suited = self._suited = pace.suited_to(self.document.model)
        self.speeds = pace.ladder(suited)
        if not self._speed_is_chosen or self.speed not in self.speeds:
            self.speed = suited
        self.speed_changed.emit()

    def _tick(self) -> None:
        controller = self.controller
        assert controller is not None
        started = perf_counter()
        elapsed, self._ticked = min(started - self._ticked, _LONGEST_GAP), started
        flat_out = self.speed is pace.FLAT_OUT
        span = elapsed * self.speed.seconds / SECONDS[self.document.model.time_unit]
        haste = self.speed.seconds / self._suited.seconds
        animate = haste <= _MOST_ANIMATED_HASTE and not self._is_blur
        with self._guarded():
            controller.record_moves(animate)
            events = controller.events
            self._advance(controller, math.inf if flat_out else controller.now + span, started)
            self._is_blur = controller.events - events > _MOST_ANIMATED_EVENTS
            if controller.finished:
                self._halt(State.FINISHED, animate)
            elif not flat_out or started - self._drawn > _FLAT_OUT_FRAME:
                self._drawn = started
                self.advanced.emit(controller.take_moves(), animate)
                if started - self._warned > _WARNINGS_EVERY:
                    self._warned = started
                    self.document.set_run_problems(controller.warnings())

    def _advance(self, controller: Controller, until: float, started: float) -> None:
        """Head for `until` for one slice, in batches of about a millisecond."""
        before = started
        while not controller.advance(until, self._batch):
            after = perf_counter()
            self._batch = self._batch * 2 if after - before < 0.001 else max(self._batch // 2, 1)
            if after - started > _SLICE:
                return
            before = after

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
            self._enter(State.FAILED)
            raise

    def _halt(
        self, state: State, animate: bool = True, problem: Problem | None = None
    ) -> list[Move]:
        assert self.controller is not None
        self._timer.stop()
        moves = self.controller.take_moves()
        self.advanced.emit(moves, animate)
        self.document.set_run_problems(([problem] if problem else []) + self.controller.warnings())
        self._enter(state)
        return moves

    def _enter(self, state: State) -> None:
        self.state = state
        self.state_changed.emit()

    def _follow_edit(self) -> None:
        if self.controller and not self.controller.model.behaves_like(self.document.model):
            self.reset()
            self.outdated.emit()

    def _follow_opening(self) -> None:
        self.reset()
        self._speed_is_chosen = False
        self._suit_speed()
