"""Compiled code never checks for signals, so long loops call into this interpreted module."""

from typing import Final

HEARD_EVERY: Final = 4096  # rounds of a loop inside one event


def check_signals() -> None:
    """Let Python run its signal handlers, which it does on entering any interpreted function."""
