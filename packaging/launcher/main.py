"""Brings .venv into step with the checkout, and runs a command in it."""

import os
import signal
import subprocess
import sys

from launcher import compiling, copies, environment
from launcher.environment import PYTHON, ROOT, VENV, SetUpError, say
from launcher.sources import Sources

_LIBRARY_CHECK = """
from queuewright.cli.studio import QueuewrightError, check_libraries
try:
    check_libraries()
except QueuewrightError as error:
    raise SystemExit(error)
"""
_ENGINE_NOTE = "from queuewright.installation import interpreted_note as note; print(*note())"


def main(arguments: list[str]) -> int:
    try:
        if arguments == [compiling.IN_THE_BACKGROUND]:
            compiling.compile_in_the_background()
            return 0
        if arguments[:1] == ["test"]:
            _set_up_for_tests()
            os.chdir(ROOT)
            return _hand_over("pytest", "-n", "2", *arguments[1:])
        sources = Sources.read(ROOT)
        _set_up(sources, "libraries")
        if compiling.is_due(sources):
            compiling.start()
        return _hand_over("queuewright", *arguments)
    except SetUpError as error:
        say(str(error))
    except OSError as error:
        say(f"Cannot set up Queuewright in {VENV}: {error}")
    except KeyboardInterrupt:
        say("Set-up was interrupted. The next start will finish it.")
        return 130
    return 2


def _set_up(sources: Sources, *groups: str) -> None:
    """Do whichever steps are out of date. A step counts as done only once it has succeeded."""
    if all(environment.has(group, sources) for group in groups) and copies.is_current(sources):
        return
    with environment.only_launcher() as lock:
        for group in groups:
            environment.install(group, sources, lock)
        copies.renew(sources)


def _set_up_for_tests() -> None:
    sources = Sources.read(ROOT)
    _set_up(sources, "libraries", "test tools", "build tools")
    environment.ask_python(_LIBRARY_CHECK)  # the tests need no display, but do need Qt's libraries
    compiling.compile_now(sources)
    if not copies.is_compiled() and not copies.is_to_be_interpreted():
        say(environment.ask_python(_ENGINE_NOTE))


def _hand_over(module: str, *arguments: str) -> int:
    """Let the module have the terminal, Ctrl-C and the exit status."""
    command = [str(PYTHON), "-P", "-m", module, *arguments]
    if sys.platform == "win32":  # where exec would return to the prompt at once
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command)
    os.execv(command[0], command)
