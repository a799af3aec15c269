"""What `queuewright --probe MODEL` does in a bundle: the part of the check that needs a window."""

import json
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

import queuewright
import queuewright_studio
from queuewright.cli.studio import open_studio
from queuewright_studio.core.examples import examples
from queuewright_studio.window.main_window import MainWindow

_STEPS = 20


def probe(model: Path) -> int:
    """Import every module, open the model in the studio, step it, and print what was seen."""
    for package in (queuewright, queuewright_studio):
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    app = QApplication(sys.argv[:1])
    timer = QTimer(app, interval=200)
    timer.timeout.connect(lambda: _look(app))
    timer.start()
    return open_studio(model)


def _look(app: QApplication) -> None:
    try:
        if app.activeModalWidget():
            raise RuntimeError("The studio shows a message in place of the model.")
        window = next(one for one in app.topLevelWidgets() if isinstance(one, MainWindow))
        if not window.document.model.section("blocks"):
            return
        steps: list[str] = []
        window.player.stepped.connect(steps.append)
        for _ in range(_STEPS):
            window.player.step()
        seen = {
            "platform": app.platformName(),
            "title": window.windowTitle(),
            "drawn": window.isVisible() and not window.grab().isNull(),
            "steps": steps,
            "examples": len(examples()),
            "passed_on": dict(os.environ),
        }
        print(json.dumps(seen), flush=True)
        app.exit(0)
    except Exception:  # or the studio's own dialog would wait for an answer
        traceback.print_exc()
        app.exit(1)
