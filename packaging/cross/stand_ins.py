"""What Windows 10 has and Debian 12's Wine lacks.

The libraries go into Wine's system folder, where Windows has its own, so no bundle takes them.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path

from bundler.errors import BundleError

GCC = "x86_64-w64-mingw32-gcc"
ICU = 78
# Qt calls Windows' ICU, whose names have no version. These pass the calls to an ordinary ICU.
_ICU_NAMES = """
    UCNV_FROM_U_CALLBACK_SUBSTITUTE UCNV_TO_U_CALLBACK_SUBSTITUTE ucnv_cbFromUWriteUChars
    ucnv_cbToUWriteUChars ucnv_close ucnv_countAvailable ucnv_fromUCountPending ucnv_fromUnicode
    ucnv_getAvailableName ucnv_getFromUCallBack ucnv_getMaxCharSize ucnv_getName
    ucnv_getStandardName ucnv_getToUCallBack ucnv_open ucnv_reset ucnv_setFromUCallBack
    ucnv_setToUCallBack ucnv_toUCountPending ucnv_toUnicode
"""
_COLOUR_NAMES = "CloseColorProfile GetColorProfileFromHandle OpenColorProfileW WcsCreateIccProfile"
# Each library's C source, and its exports.
_LIBRARIES = {
    "icuuc": ("", [f"{name} = icuuc{ICU}.{name}_{ICU}" for name in _ICU_NAMES.split()]),
    # Qt does without the screen's colour profile if there is none.
    "mscms": (
        "void *nothing(void) { return 0; }",
        [f"{name} = nothing" for name in _COLOUR_NAMES.split()],
    ),
    # Rust's source of random bytes, for python-calamine. It becomes RtlGenRandom.
    "bcryptprimitives": (
        "unsigned char SystemFunction036(void *, unsigned long);\n"
        "int fill(void *to, unsigned long long count) { return SystemFunction036(to, count); }",
        ["ProcessPrng = fill"],
    ),
}
NAMES = [*_LIBRARIES, f"icuuc{ICU}", f"icudt{ICU}", "ucrtbase"]
_SITE_CUSTOMIZE = """
import _winapi, functools, time

del _winapi.CopyFile2
# Windows' clock ticks 64 times a second. Dask waits for equal readings, which Wine's never gives.
time.time = functools.partial(lambda now: now() * 64 // 1 / 64, time.time)
"""


def add_libraries(system: Path, python: Path, icu: Path) -> list[str]:
    """Returns the names of those that Wine must prefer to its own."""
    with tempfile.TemporaryDirectory() as scratch:
        source, definition = Path(scratch, "library.c"), Path(scratch, "library.def")
        for name, (code, exports) in _LIBRARIES.items():
            source.write_text(f"{code}\n")
            definition.write_text("\n".join([f"LIBRARY {name}", "EXPORTS", *exports, ""]))
            target = system / f"{name}.dll"
            target.unlink(missing_ok=True)
            if subprocess.call([GCC, "-shared", "-o", target, source, definition, "-ladvapi32"]):
                raise BundleError(f"{target.name} could not be built, as shown above.")
    for name in (f"icuuc{ICU}.dll", f"icudt{ICU}.dll"):
        shutil.copy(icu / "Library" / "bin" / name, system)
    # Wine's C library lacks some of the mathematics that numpy calls.
    shutil.copy(python / "ucrtbase.dll", system)
    return NAMES


def adapt_python(home: Path) -> None:
    """WMI and CopyFile2 crash Wine, and Python has other ways for both."""
    (home / "DLLs" / "_wmi.pyd").unlink()
    (home / "Lib" / "sitecustomize.py").write_text(_SITE_CUSTOMIZE)
