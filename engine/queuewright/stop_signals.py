"""The signals that ask a program to end: Ctrl-C, `kill`, a closed terminal and Ctrl-Break."""

import signal

# A closed terminal, or a logout, sends several. Those within this time are one request.
REPEAT_SECONDS = 1.0


def stop_signals() -> list[signal.Signals]:
    """Those of this system, less any that were turned off for the program, as by `nohup`."""
    known = (getattr(signal, name, None) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"))
    return [one for one in known if one and signal.getsignal(one) is not signal.SIG_IGN]
