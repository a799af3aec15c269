"""Compiled code never checks for signals, so long loops call into this interpreted module."""


def check_signals() -> None:
    """Let Python run its signal handlers, which it does on entering any interpreted function."""
