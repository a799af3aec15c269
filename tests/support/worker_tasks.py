"""Tasks for worker processes, which must be able to import them."""

import os
import time
from pathlib import Path


def act(task):
    verb, argument = task
    if verb == "die once" and not Path(argument).exists():
        Path(argument).touch()
        os._exit(3)
    if verb == "die":
        os._exit(4)
    if verb == "raise":
        raise ValueError(argument)
    if verb == "hang":
        Path(argument).write_text(str(os.getpid()))
        time.sleep(60)
    if verb == "hold the lock":
        Path(argument).write_text(str(os.getpid()))
        sum(range(5 * 10**9))
    return os.environ[argument] if verb == "setting" else argument
