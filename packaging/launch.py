#!/usr/bin/env python3
"""Start Queuewright from a checkout, setting up .venv first if that is needed.

    python3 packaging/launch.py [ARGS]         run `queuewright ARGS`
    python3 packaging/launch.py test [ARGS]    run the tests, passing ARGS to pytest

This file keeps to syntax that every Python reads, so that an old one gets the message below.
"""

import platform
import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.stderr.write(
            "Queuewright needs Python 3.11 or newer, and this is "
            + platform.python_version()
            + ".\nInstall one from https://www.python.org/downloads/ and start this with it.\n"
        )
        sys.exit(2)

    sys.dont_write_bytecode = True
    from launcher.main import main

    sys.exit(main(sys.argv[1:]))
