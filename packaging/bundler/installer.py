"""Makes the Windows installer from a bundle, with NSIS, on Windows or on Linux."""

import shutil
import subprocess
import sys
from pathlib import Path

from bundler.errors import BundleError

_RECIPE = Path(__file__).with_name("installer.nsi")


def path_of(bundle: Path) -> Path:
    return bundle.with_name(f"{bundle.name}-setup.exe")


def build(bundle: Path) -> Path:
    makensis = shutil.which("makensis")
    if not makensis:
        raise BundleError("The installer needs NSIS, and its makensis is not on the PATH.")
    if not (bundle / "queuewright-studio.exe").is_file():
        raise BundleError(f"{bundle} is not a bundle for Windows.")
    size = sum(file.stat().st_size for file in bundle.rglob("*") if file.is_file())
    names = {
        "BUNDLE": bundle,
        "OUTPUT": path_of(bundle),
        "ICON": bundle / "_internal" / "queuewright.ico",
        "VERSION": bundle.name.split("-")[1],
        "KILOBYTES": size // 1024,
        # NSIS for Windows makes only 32-bit installers, which a 64-bit Wine cannot run.
        "TARGET": "x86-unicode" if sys.platform == "win32" else "amd64-unicode",
    }
    definitions = [f"-D{name}={value}" for name, value in names.items()]
    if subprocess.call([makensis, "-V2", "-WX", *definitions, str(_RECIPE)]):
        raise BundleError("NSIS failed, as shown above.")
    return path_of(bundle)
