#!/usr/bin/env python3
"""On Debian, build Queuewright for Windows and try it under Wine.

It installs the Debian packages that it lacks, and needs micromamba to fetch a Windows Python.
The wheel, the bundle and the installer go into dist/, and all else into build/windows.
"""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable

from bundler.errors import BundleError
from cross import steps
from cross.wine import WORK, started

PACKAGES = [
    *("wine", "wine64", "gcc-mingw-w64-x86-64-win32", "nsis", "ca-certificates"),
    *("xvfb", "xdotool", "imagemagick", "fonts-dejavu-core", "fonts-liberation"),
]
STEPS: dict[str, Callable[..., None]] = {
    "wheel": steps.build_wheel,
    "bundle": steps.build_bundle,
    "installer": steps.build_installer,
    "install": steps.try_installer,
    "tests": steps.run_tests,
}


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Arguments after -- go to pytest.")
    parser.add_argument("steps", nargs="*", metavar="STEP", help=f"{', '.join(STEPS)}; or all")
    split = arguments.index("--") if "--" in arguments else len(arguments)
    chosen, tests = parser.parse_args(arguments[:split]).steps or STEPS, arguments[split + 1 :]
    if unknown := set(chosen) - set(STEPS):
        parser.error(f"There is no step {min(unknown)}. The steps are {', '.join(STEPS)}.")
    try:
        check_machine()
        install_packages()
        with started() as wine:
            for name in (one for one in STEPS if one in chosen):
                print(f"\n== {STEPS[name].__doc__}", flush=True)
                STEPS[name](wine, *(tests if name == "tests" else ()))
    except (BundleError, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    print(f"\nAll passed. Delete {WORK} to free its space.")
    return 0


def check_machine() -> None:
    if not shutil.which("apt-get") or os.uname().machine != "x86_64":
        raise BundleError("This needs Debian on x86-64. On Windows itself, use bundle.py.")
    if not shutil.which("micromamba"):
        raise BundleError(
            "micromamba is missing. It fetches a Python and ICU for Windows from conda-forge, and "
            "Debian has no package of it. Install it as its manual says, put it on the PATH, and "
            "start again."
        )


def install_packages() -> None:
    def is_installed(package: str) -> bool:
        asked = ["dpkg-query", "--show", "--showformat=${Status}", package]
        return b"ok installed" in subprocess.run(asked, capture_output=True, check=False).stdout

    if missing := [package for package in PACKAGES if not is_installed(package)]:
        apt = ["sudo"] * bool(os.geteuid()) + ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get"]
        for words in (["update"], ["install", "--yes", "--no-install-recommends", *missing]):
            if not shutil.which(apt[0]) or subprocess.call([*apt, "-qq", *words]):
                raise BundleError(f"As root, run: apt-get install {shlex.join(missing)}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
