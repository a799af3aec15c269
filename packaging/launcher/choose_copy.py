"""Puts the newest whole copy of Queuewright on the path, and holds it until this process ends.

The launcher puts this file in .venv, where every Python runs it at its start. A worker then takes
its parent's path in place of its own, and with it the parent's copy.
"""

# pathlib would slow every start.
# ruff: noqa: PTH110, PTH112, PTH118, PTH120, PTH208

import os
import sys


def _hold(marker: str) -> bool:
    """The file stays open. On Windows, that alone keeps it from being removed."""
    try:
        descriptor = os.open(marker, os.O_RDONLY)
    except OSError:
        return False
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_SH)
    return os.path.exists(marker)


def _choose(copies: str) -> None:
    # Between the listing and the holding, a newer copy may have replaced all that were listed.
    for _ in range(3):
        for name in sorted(os.listdir(copies), reverse=True):
            if _hold(os.path.join(copies, name, "whole")):
                site = os.path.dirname(__file__)
                place = sys.path.index(site) if site in sys.path else len(sys.path)
                sys.path.insert(place, os.path.join(copies, name))
                return


if os.path.isdir(_copies := os.path.join(sys.prefix, "copies")):
    _choose(_copies)
