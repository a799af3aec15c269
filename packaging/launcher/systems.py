"""Why pip could not install the libraries."""

import platform
import re
import sys

# The oldest systems for which there is a PySide6 that pyproject.toml allows.
_OLDEST_MACOS = 13
_OLDEST_GLIBC = {
    "x86_64": ((2, 34), "Debian 12, Ubuntu 22.04 or RHEL 9"),
    "aarch64": ((2, 39), "Debian 13, Ubuntu 24.04 or RHEL 10"),
}
_NETWORK = re.compile(r"Retrying|Connection\w*Error|ProxyError|SSLError|[Tt]imed out|HTTP error")


def explain_failure(complaint: str) -> str:
    """`complaint` is what pip wrote."""
    if need := _unmet_need():
        return f"PySide6, which draws the window, {need}."
    if "No space left" in complaint or "not enough space" in complaint:
        return "The disk is full. Make room, then start again."
    if _NETWORK.search(complaint):
        return "Check the network connection, then start again."
    if "No matching distribution" in complaint:
        return (
            "That library may have no release for this Python on this system. Delete .venv, and "
            "use a Python that docs/install.md lists."
        )
    return "Start again to try once more."


def _unmet_need() -> str:
    if sys.maxsize < 2**32:
        return "needs a 64-bit Python, and this is a 32-bit one"
    if platform.system() == "Darwin":
        release = platform.mac_ver()[0]
        # A Python that was built for macOS 10 is told 10.16 by every later one.
        if release != "10.16" and _numbers(release) < (_OLDEST_MACOS,):
            return f"needs macOS {_OLDEST_MACOS} or newer, and this is macOS {release}"
    if platform.system() == "Linux":
        machine, (library, release) = platform.machine(), platform.libc_ver()
        if machine not in _OLDEST_GLIBC:
            return f"is made for x86-64 and 64-bit ARM, and this processor is {machine}"
        oldest, systems = _OLDEST_GLIBC[machine]
        if library != "glibc" or _numbers(release) < oldest:
            found = f"glibc {release}" if library == "glibc" else "another C library"
            return (
                f"needs glibc {oldest[0]}.{oldest[1]} or newer on {machine}, as in {systems}. "
                f"This system has {found}"
            )
    return ""


def _numbers(release: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", release)))
