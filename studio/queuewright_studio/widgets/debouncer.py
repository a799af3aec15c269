"""Work on a large model, done off the window's thread once the edits pause."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, QTimer

from queuewright.model.model import Model
from queuewright_studio.widgets.background import Background

FEW_BLOCKS = 100  # up to which checks, theory and a pilot run are quick enough to wait for
_PAUSE_MS = 200

Result = TypeVar("Result")


class Debouncer(Generic[Result]):
    """Passes the result of `work` on the latest model to `then`. `work` must hold no Qt object."""

    def __init__(
        self, parent: QObject, work: Callable[[Model], Result], then: Callable[[Result], None]
    ) -> None:
        self._work, self._then = work, then
        self._model: Model | None = None
        self._timer = QTimer(parent, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._begin)
        self._background = Background(parent)
        self._background.failed.connect(self._work_here)

    @property
    def is_pending(self) -> bool:
        return self._model is not None

    def start(self, model: Model) -> None:
        self._model = model
        self._timer.start()

    def stop(self) -> None:
        self._model = None
        self._timer.stop()

    def _begin(self) -> None:
        if self._background.busy:  # a thread cannot be stopped, and they must not pile up
            self._timer.start()
        elif model := self._model:
            self._background.start(partial(self._work, model), partial(self._deliver, model))

    def _deliver(self, model: Model, result: Result) -> None:
        if model is self._model:
            self.stop()
            self._then(result)

    def _work_here(self) -> None:
        """Repeat failed work on this thread, so that its exception is reported like any other."""
        if model := self._model:
            self.stop()
            self._then(self._work(model))
