"""The window goes on answering while a scheduler does not. The scheduler here is a mock."""

import asyncio
import gc
import sys
import threading
from types import SimpleNamespace

import pytest

from queuewright.experiments import cluster
from queuewright_studio.widgets import preferences
from support.records import TWO
from support.studio import click


@pytest.fixture
def asked(window, monkeypatch):
    """Gives the threads that have asked for the count of workers."""
    threads = []

    class Client:
        def __init__(self, *_, **__):
            pass

        def __await__(self):
            return asyncio.sleep(0).__await__()

        async def nthreads(self):
            threads.append(threading.current_thread())
            await asyncio.Event().wait()

        close = nthreads

    monkeypatch.setitem(sys.modules, "distributed", SimpleNamespace(Client=Client))
    preferences.set_workers(0, "tcp://127.0.0.1:8786")
    window.files.open_copy(TWO)
    window.pages.show_experiments()
    return threads


def test_cancel_works_while_it_is_silent(qtbot, window, asked):
    results = window.pages.workspace.results
    click(results.run)
    qtbot.waitUntil(lambda: bool(asked))
    assert threading.main_thread() not in asked and not gc.isenabled()
    click(results.run)
    assert window.pages.runner.session is None and results.run.text() == "Run"
    qtbot.waitUntil(gc.isenabled, timeout=60_000)


def test_it_is_given_up_with_a_message(qtbot, window, asked, monkeypatch):
    monkeypatch.setattr(cluster, "ANSWER_SECONDS", 0.1)
    results = window.pages.workspace.results
    click(results.run)
    qtbot.waitUntil(lambda: "has stopped answering" in results.notice.text(), timeout=60_000)
    qtbot.waitUntil(gc.isenabled, timeout=60_000)
