"""Does one job for growth.py in a process of its own, and prints peak memory. Linux or macOS."""

import contextlib
import io
import re
import resource
import sys
from pathlib import Path

import queuewright as qw
from queuewright.cli.main import commands
from queuewright.control.controller import Controller


def peak():
    """In MB. On Linux, getrusage would count the memory of the process that started this one."""
    if (status := Path("/proc/self/status")).exists():
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def command_line(*arguments):
    with contextlib.redirect_stdout(io.StringIO()):
        commands(["run", *arguments], standalone_mode=False)
    print(peak())


def controller(path, budget):
    """The peak when the history first drops a checkpoint, and at ten times that run length."""
    watched = Controller(qw.load(path))
    timeline = watched.timeline
    timeline.budget = float(budget) * 1e6
    kept = set()
    while kept <= set(timeline.stretches()):
        kept = set(timeline.stretches())
        watched.advance(watched.now + 5000)
    print(peak())
    watched.advance(10 * watched.now)
    print(peak())


if __name__ == "__main__":
    {"command-line": command_line, "controller": controller}[sys.argv[1]](*sys.argv[2:])
