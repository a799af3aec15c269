"""Ctrl-C, `kill` and a closed terminal. Each stops a command with a KeyboardInterrupt."""

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from time import monotonic

from queuewright.stop_signals import REPEAT_SECONDS, stop_signals


@dataclass
class _State:
    number: int = 0  # of the first signal
    heard_at: float = 0.0
    is_held: bool = False
    is_pending: bool = False


_state = _State()


@contextmanager
def heard() -> Iterator[None]:
    """Once the command has tidied up, any signal but Ctrl-C ends the process as it would have."""
    global _state
    _state = _State()
    try:
        with ExitStack() as undo:
            for number in stop_signals():
                undo.callback(signal.signal, number, signal.signal(number, _hear))
            yield
    finally:
        if _state.number not in (0, signal.SIGINT):
            signal.raise_signal(_state.number)


@contextmanager
def held() -> Iterator[None]:
    """Put off an interrupt until the end of this block, or until a block that is `allowed`."""
    with _holding(True):
        yield
    _raise_if_pending()


@contextmanager
def allowed() -> Iterator[None]:
    with _holding(False):
        _raise_if_pending()
        yield


@contextmanager
def _holding(is_held: bool) -> Iterator[None]:
    was_held, _state.is_held = _state.is_held, is_held
    try:
        yield
    finally:
        _state.is_held = was_held


def _hear(number: int, _: object) -> None:
    if _state.number and monotonic() - _state.heard_at < REPEAT_SECONDS:
        return
    _state.number, _state.heard_at = _state.number or number, monotonic()
    _state.is_pending = True
    _raise_if_pending()


def _raise_if_pending() -> None:
    if _state.is_pending and not _state.is_held:
        _state.is_pending = False
        raise KeyboardInterrupt
