"""Opens the studio, after ruling out what would make Qt abort with an obscure message."""

import ctypes
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from queuewright.errors import QueuewrightError
from queuewright.installation import how_to_install
from queuewright.model.model import Model

if TYPE_CHECKING:
    from queuewright.experiments.storage import Record

# The system libraries that Qt's wheels link to, and the Debian package of each.
_COMMON = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}
_BY_PLATFORM = {
    "xcb": {
        "libX11-xcb.so.1": "libx11-xcb1",
        "libxcb.so.1": "libxcb1",
        "libxcb-cursor.so.0": "libxcb-cursor0",
        "libxcb-icccm.so.4": "libxcb-icccm4",
        "libxcb-image.so.0": "libxcb-image0",
        "libxcb-keysyms.so.1": "libxcb-keysyms1",
        "libxcb-randr.so.0": "libxcb-randr0",
        "libxcb-render.so.0": "libxcb-render0",
        "libxcb-render-util.so.0": "libxcb-render-util0",
        "libxcb-shape.so.0": "libxcb-shape0",
        "libxcb-shm.so.0": "libxcb-shm0",
        "libxcb-sync.so.1": "libxcb-sync1",
        "libxcb-util.so.1": "libxcb-util1",
        "libxcb-xfixes.so.0": "libxcb-xfixes0",
        "libxcb-xkb.so.1": "libxcb-xkb1",
        "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    },
    "wayland": {
        "libwayland-client.so.0": "libwayland-client0",
        "libwayland-cursor.so.0": "libwayland-cursor0",
    },
}
_WITHOUT_A_WINDOW = (
    "Start it from a desktop, or connect with `ssh -X`. "
    "`queuewright run MODEL` and the other commands need no display."
)


@click.command(hidden=True)
@click.argument("model", required=False, type=click.Path(path_type=Path))
def studio(model: Path | None) -> None:
    """Open the studio."""
    sys.exit(open_studio(model))


def open_studio(model: Path | None) -> int:
    """Show the studio until it is closed, and return its exit status."""
    if sys.platform == "linux":
        check_desktop()
    from queuewright_studio.application import main

    return main(model)


def write_pdf(model: Model, records: list["Record"], path: Path) -> None:
    """Qt lays out the pages. It needs its libraries for that, but no display."""
    check_libraries()
    from queuewright_studio.workspaces.experiments import pdf

    pdf.write_pdf(model, records, path)


def check_libraries() -> None:
    """Raise QueuewrightError, saying what to do, unless Qt can draw off the screen."""
    if sys.platform == "linux":
        _require(_COMMON)


def _require(needed: dict[str, str]) -> None:
    missing = {
        library: package
        for library, package in needed.items()
        if not _is_carried(library) and not _loads(library)
    }
    if missing:
        lack = f"The studio needs system libraries that are missing: {', '.join(missing)}."
        provided = [f"'{library}()(64bit)'" for library in missing]
        raise QueuewrightError(f"{lack} {how_to_install(missing.values(), provided)}")
    if not _has_fonts():
        advice = how_to_install(["fontconfig-config", "fonts-dejavu-core"], ["'font(dejavusans)'"])
        raise QueuewrightError(f"The studio needs fonts, and there are none. {advice}")


def check_desktop() -> None:
    """Raise QueuewrightError, saying what to do, unless Qt can open a window on this Linux."""
    platform = _qt_platform()
    _require(_COMMON | _BY_PLATFORM.get(platform, {}))
    if platform == "xcb" and not _x_server_answers():
        raise QueuewrightError(
            f"The studio cannot open the display {os.environ['DISPLAY']}. {_WITHOUT_A_WINDOW}"
        )


def _qt_platform() -> str:
    """The plug-in that Qt will draw with."""
    asked = [name.partition(":")[0] for name in os.environ.get("QT_QPA_PLATFORM", "").split(";")]
    for name in [name for name in asked if name] or ["wayland", "xcb"]:
        variable = {"xcb": "DISPLAY", "wayland": "WAYLAND_DISPLAY"}.get(name)
        if variable is None or os.environ.get(variable):
            return name
    raise QueuewrightError(f"The studio needs a display, and there is none. {_WITHOUT_A_WINDOW}")


def _is_carried(library: str) -> bool:
    """A bundle's own copy fails to load only for want of a system library, which is named."""
    folder = getattr(sys, "_MEIPASS", None)
    return folder is not None and Path(folder, library).exists()


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_fonts() -> bool:
    """Without any, Qt draws every letter as a box."""
    fontconfig = ctypes.CDLL("libfontconfig.so.1")
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)
    fonts = fontconfig.FcConfigGetFonts(None, 0)  # the system's FcFontSet, whose count comes first
    return bool(fonts) and fonts[0] > 0


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    # The connection stays open: a bare X server resets when its last client leaves, and would
    # refuse Qt meanwhile.
    return True
