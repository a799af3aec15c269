"""What goes into the bundle, and what stays out."""

import ast
import re
import sys
import sysconfig
from collections.abc import Iterable, Mapping
from pathlib import Path, PurePath

Entry = tuple[str, str, str]
"""A file as PyInstaller lists it: its name in the bundle, its source and its kind."""

_UNDER_THE_GPL = ["readline", "_gdbm", "_dbm"]
_UNUSED = [
    *("curses", "_curses", "tkinter", "_tkinter", "_uuid"),
    *("pip", "pkg_resources", "setuptools", "_distutils_hack"),
    *("alembic", "greenlet", "mako", "sqlalchemy", "yaml"),  # optuna's databases and command
    *("PIL._avif", "PIL.AvifImagePlugin", "PIL.ImageTk", "PIL._imagingtk"),
    *("PySide6.QtNetwork", "PySide6.QtUiTools"),
]
LEFT_OUT = _UNDER_THE_GPL + _UNUSED

# A Dask client must match its cluster's versions, which a bundle cannot. This takes its place.
NO_DASK = """from queuewright.errors import QueuewrightError

raise QueuewrightError(
    "The desktop bundle cannot use a cluster, since it does not hold Dask. Use workers on this "
    "computer, or install Queuewright with pip and its cluster extra."
)
"""

MAC_IDENTIFIER = "org.queuewright.studio"
_MAC_TYPE = "org.queuewright.model"
MAC_PROPERTIES = {
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Queuewright model",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_MAC_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _MAC_TYPE,
            "UTTypeDescription": "Queuewright model",
            "UTTypeConformsTo": ["public.plain-text"],
            "UTTypeTagSpecification": {"public.filename-extension": ["qwm"]},
        }
    ],
}

# Qt is taken by list, since its wheel also holds modules that are under the GPL alone.
_QT_LIBRARY = re.compile(r"(?:^|/)(?:lib)?Qt6?([A-Z]\w+)\.(?:so|dll|framework|abi3|pyd)")
_QT_MODULES = {
    *("Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "PrintSupport", "Svg"),
    *("WaylandClient", "Widgets", "WlShellIntegration", "XcbQpa"),
}
_QT_PLUGIN = re.compile(r"PySide6/(?:Qt/)?plugins/([^/]+)/(?:lib)?([^.]+)")
_QT_PLUGINS = {
    "iconengines": "qsvgicon",
    "imageformats": "qgif|qico|qjpeg|qsvg",
    "platforminputcontexts": "(compose|ibus).*",
    "platforms": "qcocoa|qoffscreen|qwayland.*|qwindows|qxcb",
    "platformthemes": ".*",
    "styles": ".*",
    "wayland-decoration-client": ".*",
    "wayland-graphics-integration-client": "qt-plugin-wayland-egl",
    "wayland-shell-integration": "xdg-shell",
    "xcbglintegrations": ".*",
}

# Linux: what Python needs, and the small helpers of Qt that many desktops lack. The rest (X11, GL,
# glib, fonts, the C++ runtime) must be the user's own, to match their drivers and settings.
_CARRIED = re.compile(
    r"lib(python3.*|bz2|crypto|expat|ffi|lzma|mpdec|sqlite3|ssl|z"
    r"|xcb-(cursor|icccm|image|keysyms|render-util|util))\.so"
)
# Every Windows that Qt runs on has the universal C library.
_PART_OF_WINDOWS = re.compile(r"api-ms-win-|ucrtbase", re.IGNORECASE)


def modules(files: Iterable[str]) -> list[str]:
    """Every module among a wheel's files, since many are imported only by name."""
    names = {
        name.partition(".")[0].removesuffix("/__init__").replace("/", ".")
        for name in files
        if name.endswith((".py", ".so", ".pyd")) and not name.startswith("..")
    }
    return sorted(name for name in names if not name.endswith("__main__"))


def data(files: Iterable[str]) -> list[str]:
    """The rest of a wheel's files."""
    return [
        name
        for name in files
        if not name.endswith((".py", ".pyc", ".so", ".pyd")) and not name.startswith("..")
    ]


def compiled_imports(files: Mapping[str, Path]) -> str:
    """A module that imports all that the compiled modules do, where PyInstaller can read it."""
    lines = set()
    for name in files:
        source = files.get(f"{name.partition('.')[0]}.py")
        if source and name.endswith((".so", ".pyd")):
            for node in ast.walk(ast.parse(source.read_bytes())):
                match node:
                    case ast.Import() | ast.ImportFrom(level=0):
                        lines.add(ast.unparse(node))
                    case ast.Call(ast.Name("import_module"), [ast.Constant(str(module))]):
                        lines.add(f"import {module}")
    return "".join(f"{line}\n" for line in sorted(lines) if "__future__" not in line)


def choose(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Keep what is wanted of all that PyInstaller found, and the links to that."""
    files = [entry for entry in binaries + datas if entry[2] != "SYMLINK"]
    kept = {name for name, source, _ in files if is_wanted(name, Path(source))}
    dropped = {PurePath(name) for name, _, _ in files if name not in kept}

    def stays(entry: Entry) -> bool:
        name, source, kind = entry
        if kind != "SYMLINK":
            return name in kept
        return _suits_qt(name) and PurePath(name).parent / source not in dropped

    return list(filter(stays, binaries)), list(filter(stays, datas))


def is_wanted(name: str, source: Path) -> bool:
    if source.name == "direct_url.json":  # pip's note of the folder that the wheel was in
        return False
    if sys.platform == "linux" and _is_system_library(name, source):
        return bool(_CARRIED.match(name))
    if sys.platform == "win32" and _is_system_library(name, source):
        is_pythons = source.is_relative_to(sys.base_prefix)  # the rest came from the builder's PATH
        return is_pythons and not _PART_OF_WINDOWS.match(name)
    return _suits_qt(name)


def _is_system_library(name: str, source: Path) -> bool:
    is_library = re.fullmatch(r"lib[^/]+\.so[.\d]*|[^/\\]+\.dll", name, re.IGNORECASE)
    return bool(is_library) and not source.is_relative_to(sysconfig.get_path("platlib"))


def _suits_qt(name: str) -> bool:
    name = name.replace("\\", "/")
    if library := _QT_LIBRARY.search(name):
        return library[1] in _QT_MODULES
    if plugin := _QT_PLUGIN.match(name):
        return bool(re.fullmatch(_QT_PLUGINS.get(plugin[1], ""), plugin[2]))
    return not re.match(r"PySide6/((Qt/)?translations/|opengl32sw)", name)
