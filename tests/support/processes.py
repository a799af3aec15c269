"""Python in processes of its own, for tests of what happens between processes."""

import os
import subprocess
import sys
import threading
from contextlib import contextmanager

# As on a shared folder whose server has no locks.
WITHOUT_LOCKS = "from queuewright import file_locks; file_locks._lock = lambda _: None\n"
# As on one whose locks do not reach other machines: each process seems to be on its own.
ON_ANOTHER_MACHINE = (
    "import os; from queuewright import file_locks; file_locks._lock = lambda _: True\n"
    "file_locks.this_machine = lambda: f'lab-{os.getpid()}'\n"
)


def python(script, *arguments, **options):
    return interpreter("-c", script, *arguments, **options)


@contextmanager
def interpreter(*arguments, **options):
    """Yields the process, with pipes of text, and kills it at the end."""
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, env=environment, **pipes | options) as process:
        limit = threading.Timer(240, process.kill)
        limit.start()
        try:
            yield process
        finally:
            limit.cancel()
            process.kill()


def tell(process):
    """Let one go on that waits in `input()`."""
    process.stdin.write("\n")
    process.stdin.flush()
