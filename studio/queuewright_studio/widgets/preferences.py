"""What the studio remembers from one start to the next."""

import json
import os
import sys
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QGuiApplication

from queuewright_studio.widgets.theme import DARK, LIGHT, Theme

_MOST_RECENT = 8
MOST_WORKERS = 256


def choose_store() -> None:
    """XDG_CONFIG_HOME works on every system, so that a trial can stay out of the registry."""
    folder = os.environ.get("XDG_CONFIG_HOME")
    if folder and sys.platform in ("win32", "darwin"):
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)


def _settings() -> QSettings:
    return QSettings(
        QSettings.defaultFormat(), QSettings.Scope.UserScope, "Queuewright", "Queuewright"
    )


def theme() -> Theme:
    """The theme last chosen, or else the desktop's."""
    desktop_is_dark = QGuiApplication.styleHints().colorScheme() is Qt.ColorScheme.Dark
    name = _settings().value("theme", DARK.name if desktop_is_dark else LIGHT.name)
    return DARK if name == DARK.name else LIGHT


def set_theme(chosen: Theme) -> None:
    _settings().setValue("theme", chosen.name)


def recent_files() -> list[Path]:
    """The latest first."""
    stored = _settings().value("recent")
    # A settings file gives a list of one back as its only item.
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if name and isinstance(name, str)]


def set_recent_files(paths: list[Path]) -> None:
    _settings().setValue("recent", [str(path) for path in dict.fromkeys(paths)][:_MOST_RECENT])


def workers() -> int:
    """How many processes run experiments; 0 for one on each core."""
    stored = str(_settings().value("workers"))
    return min(int(stored), MOST_WORKERS) if stored.isdecimal() else 0


def cluster() -> str:
    """The address of the scheduler to which experiments go, or ""."""
    stored = _settings().value("cluster")
    return stored if isinstance(stored, str) else ""


def set_workers(count: int, cluster: str) -> None:
    _settings().setValue("workers", count)
    _settings().setValue("cluster", cluster)


def layout() -> dict[str, object]:
    """As it was stored, so no value can be trusted."""
    try:
        stored = json.loads(str(_settings().value("layout")))
    except (ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}


def set_layout(chosen: dict[str, object]) -> None:
    _settings().setValue("layout", json.dumps(chosen))


def geometry() -> QByteArray:
    stored = _settings().value("geometry")
    return stored if isinstance(stored, QByteArray) else QByteArray()


def set_geometry(saved: QByteArray) -> None:
    _settings().setValue("geometry", saved)
