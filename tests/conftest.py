"""Makes every test repeatable, and keeps it off the user's screen and out of their settings."""

import os

import pytest
from hypothesis import settings
from PySide6.QtCore import QSettings

# Set QUEUEWRIGHT_TEST_PLATFORM=xcb, say, to watch the tests in real windows.
os.environ["QT_QPA_PLATFORM"] = os.environ.get("QUEUEWRIGHT_TEST_PLATFORM", "offscreen")

settings.register_profile("repeatable", derandomize=True, database=None, deadline=None)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True)
def _private_settings(tmp_path_factory, monkeypatch):
    """Each test starts with empty settings, as do the processes that it starts."""
    folder = str(tmp_path_factory.mktemp("settings"))
    monkeypatch.setenv("XDG_CONFIG_HOME", folder)
    monkeypatch.setenv("XDG_DATA_HOME", folder)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    for form in (QSettings.Format.IniFormat, QSettings.Format.NativeFormat):
        QSettings.setPath(form, QSettings.Scope.UserScope, folder)
