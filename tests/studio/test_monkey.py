"""Random work in the real window raises nothing, and undoing all of it restores the file.

pytest-qt fails a test for any exception in a slot, a timer or a painter.
QUEUEWRIGHT_FUZZ=N runs N seeds, from QUEUEWRIGHT_SEED on.
"""

import os
import random

import pytest

import queuewright as qw
from queuewright.model.debugging import with_watches
from queuewright_studio.widgets import preferences
from support.fuzzing import SCALE, TEXTS
from support.monkey import Monkey, cancelling_dialogs, settle

FIRST_SEED = int(os.environ.get("QUEUEWRIGHT_SEED", "0"))


@pytest.mark.parametrize("seed", range(FIRST_SEED, FIRST_SEED + SCALE))
def test_undoing_everything_restores_the_file(window, tmp_path, monkeypatch, seed):
    if seed % 2:  # as in a large model, whose checks and theory lag behind the edits
        monkeypatch.setattr("queuewright_studio.core.document.FEW_BLOCKS", 0)
        monkeypatch.setattr("queuewright_studio.canvas.items.scene.FEW_BLOCKS", 0)
    path = tmp_path / "model.qwm"
    names = [name for name, text in TEXTS.items() if "column(" not in text]
    original = TEXTS[random.Random(seed).choice(names) if seed else "coffee-shop"].encode()
    path.write_bytes(original)
    preferences.set_workers(1, "")
    assert window.files.open(path)
    monkey, history = Monkey(window, seed), window.document.history
    with cancelling_dialogs():
        for _ in range(80):
            monkey.act()
        window.pages.runner.abandon()
        assert window.files.save()
        assert repr(qw.load(path).blocks.keys()) == repr(window.document.model.blocks.keys())
        assert qw.load(path).section("debug") == window.document.model_to_save.section("debug")
        for breakpoint in window.player.breakpoints:  # which are outside the history
            window.player.breakpoints.remove(breakpoint)
        window.document.set_debug(with_watches(window.document.model, []))
        assert window.files.save()
        edited, done = path.read_bytes(), history.index()

        while history.canUndo():
            window.commands.undo.trigger()
        settle()
        assert window.files.save()
        assert path.read_bytes() == original

        for _ in range(done):
            window.commands.redo.trigger()
        assert window.files.save()
        assert path.read_bytes() == edited
