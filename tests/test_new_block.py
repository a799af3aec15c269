"""A new block type takes one file: support/new_block.py, put into a copy of the engine."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import queuewright as qw
from support.engines import ROOT

USE = """
import pickle
import sys

import queuewright as qw
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel
from queuewright.control.controller import Controller
from queuewright.control.trace.notes import Filter
from queuewright.control.trace.rows import stream
from queuewright.model.checks import check
from queuewright.model.reference import page
from queuewright_studio.window.main_window import MainWindow

assert qw.engine_kind() == sys.argv[1]
door = {"type": "source", "times": [0, 0, 0], "to": "Desk"}
desk = {"type": "station", "service": 1, "to": "Turnstile"}
ends = qw.build(blocks={"Door": door, "Desk": desk, "Exit": {"type": "sink"}})

app = QApplication([])
window = MainWindow()
window.show()
window.document.open(ends, None)
palette = window.editor.blocks
assert palette.findItems("Turnstile", Qt.MatchFlag.MatchRecursive)
palette.chosen.emit("turnstile")
app.processEvents()
assert "Turn" in [label.text() for label in window.editor.inspector.findChildren(QLabel)]
assert not window.grab().isNull()

# With the turn of 2 that a new block has, they enter it at 1, 3 and 5, and leave at 3, 5 and 7.
# The desk is blocked from 2 to 3, and from 4 to 5.
model = qw.build(window.document.model, blocks={"Turnstile": {"to": "Exit"}})
results = qw.run(model, replications=3)
assert results["Exit.time.total"].values == (15, 15, 15)
assert results["Desk.blocked.mean"].estimate == 2 / 7
simulation = qw.Simulation(model)
simulation.run_until()
simulation.seek(5.5)
simulation = pickle.loads(pickle.dumps(simulation))
assert simulation.statistics()["Exit.count"] == 2
simulation.run_until()
assert simulation.now == 7

controller = Controller(model)
controller.advance(2.5)
assert controller.entity(2).reasons == ["Turnstile is full."]
rows = stream(controller.timeline.replay(0), Filter(kind="service"))
assert "#1 starts to turn Turnstile." in " ".join(row.text for row in rows if row)

misspelt = qw.build(model, blocks={"Turnstile": {"turnn": 1}})
assert "Did you mean turn?" in str(check(misspelt)[0])
assert "How long one takes to pass." in page()
"""
ENGINES = {"interpreted": ROOT / "engine/queuewright", qw.engine_kind(): Path(qw.__file__).parent}


@pytest.mark.parametrize("kind", ENGINES)
def test_one_file_gives_a_block_that_is_edited_run_traced_and_documented(kind, tmp_path):
    engine = shutil.copytree(ENGINES[kind], tmp_path / "engine/queuewright")
    shutil.copy(ROOT / "tests/support/new_block.py", engine / "blocks/turnstile.py")
    paths = [str(engine.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    process = subprocess.run(
        [sys.executable, "-P", "-c", USE, kind],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert process.returncode == 0, process.stderr
