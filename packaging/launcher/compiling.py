"""Compiles the engine into a wheel, in the background unless the tests are waiting for it."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress

from launcher import copies, environment, wheels
from launcher.environment import BUILD, PIP, ROOT, SetUpError, say
from launcher.locks import Lock, try_lock, wait_for_lock
from launcher.sources import Sources, write_files

IN_THE_BACKGROUND = "--compile-in-the-background"
_LOCK = BUILD / "compile.lock"
_LOG = BUILD / "compile.log"
_WORK = BUILD / "compiling"
_STATUS = copies.FOLDER / "engine-status.txt"  # queuewright/installation.py reads it
_HEARTBEAT = 5  # seconds


def is_due(sources: Sources) -> bool:
    """Whether there is a wheel to build, or to copy from. If not, the product is told why."""
    built = wheels.built(sources)
    is_tried = copies.is_current(sources)
    if copies.is_compiled():
        _tell("compiled")
    elif copies.is_to_be_interpreted():
        _tell("unwanted")
    elif not wheels.may_have_a_compiler():
        _tell("no compiler")
    elif built and is_tried:
        # The build falls back to a pure wheel if the compiler turns out not to work.
        _tell("no compiler" if built.name.endswith("-any.whl") else "failed")
    else:
        return True
    return False


def start() -> None:
    """Leave a process to do it, which outlives this one and its terminal."""
    if _told() == "failed":
        say(f"The engine could not be compiled last time. {_LOG} will show how this try goes.")
    _tell("compiling")
    command = [sys.executable, str(ROOT / "packaging" / "launch.py"), IN_THE_BACKGROUND]
    nowhere = subprocess.DEVNULL
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        flags |= subprocess.IDLE_PRIORITY_CLASS
        subprocess.Popen(
            command, stdin=nowhere, stdout=nowhere, stderr=nowhere, creationflags=flags
        )
    else:
        # Not a session of its own: Linux shares the processor out by session before priority.
        subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere, process_group=0)


def compile_in_the_background() -> None:
    if sys.platform != "win32":
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        os.nice(19)
    # A launcher that came with other sources meanwhile has left them to this process.
    while (sources := _sources_to_compile()) and (lock := try_lock(_LOCK)):
        with lock, _LOG.open("w", encoding="utf-8") as log, redirect_stderr(log):
            try:
                _compile(sources, lock)
            except (SetUpError, OSError) as error:
                say(str(error))
                _tell("failed")
                return


def compile_now(sources: Sources) -> None:
    """Return once the engine is compiled, or cannot be for want of a compiler."""
    if not is_due(sources):
        return
    with wait_for_lock(_LOCK, "Waiting for the engine, which is being compiled...") as lock:
        try:
            _compile(sources, lock)
        except SetUpError as error:
            _LOG.write_text(str(error), encoding="utf-8")
            _tell("failed")
            raise


def _sources_to_compile() -> Sources | None:
    """The checkout, unless it has been edited since a launcher last copied it."""
    sources = Sources.read(ROOT)
    return sources if copies.is_made_from(sources) and is_due(sources) else None


def _compile(sources: Sources, lock: Lock) -> None:
    if is_due(sources) and not wheels.built(sources):  # another process may have done it
        with _saying_so():
            if not environment.has("build tools", sources):
                with environment.only_launcher() as launchers:
                    environment.install("build tools", sources, launchers)
            _build_wheel(sources, lock)
    with environment.only_launcher():
        if copies.is_made_from(sources):
            copies.renew(sources)
            is_due(sources)


def _build_wheel(sources: Sources, lock: Lock) -> None:
    say("Compiling the engine. This can take a few minutes...")
    shutil.rmtree(_WORK, ignore_errors=True)
    write_files(_WORK / "source", sources.files)
    options = ["--no-deps", "--no-build-isolation", "--wheel-dir", str(_WORK / "wheel")]
    done = subprocess.run(
        [*PIP, "wheel", *options, str(_WORK / "source")],
        env={"QUEUEWRIGHT_BUILD_CACHE": str(BUILD / "compiled")} | environment.variables(),
        stdin=lock,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
        check=False,
    )
    if done.returncode != 0:
        raise SetUpError(
            f"{done.stdout.strip()}\n\nCompiling failed, as shown above. To run without it, more "
            "slowly, set QUEUEWRIGHT_INTERPRETED=1 and start again."
        )
    with environment.only_launcher():
        shutil.rmtree(wheels.BUILT, ignore_errors=True)
        wheels.BUILT.mkdir(exist_ok=True)
        (_WORK / "wheel").replace(wheels.built_folder(sources))
    shutil.rmtree(_WORK, ignore_errors=True)


@contextmanager
def _saying_so() -> Iterator[None]:
    """Keep the status fresh. If this process is killed, it lapses."""
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(_HEARTBEAT):
            _tell("compiling")

    _tell("compiling")
    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _told() -> str:
    try:
        return _STATUS.read_text(encoding="utf-8").partition("\n")[0]
    except OSError:
        return ""


def _tell(word: str) -> None:
    if word == "compiling" or word != _told():
        with suppress(OSError):  # on Windows, a window may be reading it
            copies.replace_file(_STATUS, f"{word}\n{_LOG}".encode())
