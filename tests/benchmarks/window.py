"""What the window costs, in CPU time: python tests/benchmarks/window.py [PART]..."""

import argparse
import gc
import math
import os
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from statistics import median
from time import perf_counter, process_time

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
sys.path.insert(0, str(Path(__file__).parents[1]))

from PySide6.QtCore import QEventLoop, QPoint, QSettings, QStandardPaths, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from targets import at_least, at_most

import queuewright as qw
import queuewright_resources
from queuewright.model.building import build
from queuewright_studio.core import speeds
from queuewright_studio.widgets import style, theme
from queuewright_studio.window.main_window import MainWindow
from support.window_rounds import census, one_round, settle

EXAMPLES = Path(next(iter(queuewright_resources.__path__))) / "examples"
# These never come back to the very same count, as caches fill and the allocator keeps pages.
MEMORY = {"Python objects": 1.01, "Python memory blocks": 1.01, "resident MB": 1.05}


def lines(count, stations):
    """Lines of stations at load 0.8."""
    blocks, places = [], []
    for row in range(count):
        names = [f"In{row}", *(f"S{row}_{n}" for n in range(stations)), f"Out{row}"]
        tables = ['type = "source", interarrival = "exponential(1)"']
        tables += ['type = "station", service = "exponential(0.8)"'] * stations
        blocks += [
            f'{a} = {{ {t}, to = "{b}" }}'
            for a, t, b in zip(names, tables, names[1:], strict=False)
        ]
        blocks.append(f'{names[-1]} = {{ type = "sink" }}')
        places += [f"{name} = [{280 * n}, {160 * row}]" for n, name in enumerate(names)]
    parts = ["format = 1", "run.length = 1e9", "[blocks]", *blocks, "[layout]", *places]
    return qw.loads("\n".join(parts))


def crowded():
    """200 blocks: a source, and a ring of stations and delays with 12,000 entities in it."""
    names = [f"S{number}" for number in range(198)]
    exits = ", ".join(f'"{name}"' for name in names)
    blocks = [
        'Door = { type = "source", times = [0], batch = 12000, to = "Deal" }',
        f'Deal = {{ type = "branch", rule = "round_robin", to = [{exits}] }}',
    ]
    kinds = (
        'type = "station", servers = 8, service = "exponential(8)"',
        'type = "delay", duration = "exponential(50)"',
    )
    blocks += [
        f'{name} = {{ {kinds[n % 2]}, to = "{names[(n + 1) % len(names)]}" }}'
        for n, name in enumerate(names)
    ]
    places = [
        f"{name} = [{280 * (n % 17)}, {160 * (n // 17)}]"
        for n, name in enumerate(["Door", "Deal", *names])
    ]
    parts = ["format = 1", "run.length = 1e9", "[blocks]", *blocks, "[layout]", *places]
    return qw.loads("\n".join(parts))


def show(window, model):
    window.document.open(model, None)
    window.pages.setCurrentWidget(window.editor)
    settle()


def play(seconds):
    """The CPU time that the window takes while it is left to itself."""
    loop, start = QEventLoop(), process_time()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()
    return process_time() - start


def frame_cost(window, model, zoom=None):
    """All that the window does while a run plays, live charts included, for each frame."""
    show(window, model)
    canvas, frames = window.editor.canvas, []
    if zoom:
        canvas.anchor(canvas.visible_box().centre, canvas.rect().center(), zoom)
    window.player.seek(20)
    while window.player.task:
        settle()
    window.player.run()
    play(0.6)
    paint = canvas.animation.paint
    canvas.animation.paint = lambda *arguments: frames.append(paint(*arguments))
    cost = play(1.5) / len(frames)
    del canvas.animation.paint
    window.player.pause()
    return cost, len(canvas.animation.standing(canvas.visible_box()))


def frames(window):
    smallest = min(map(qw.load, sorted(EXAMPLES.glob("*.qwm"))), key=_size)
    base, _ = frame_cost(window, smallest)
    limit = max(3 * base, 0.016)
    print(f"A frame of the smallest example takes {1000 * base:.1f} ms")
    for label, zoom in (("all in view", None), ("at 35%", 0.35), ("at 100%", 1)):
        cost, seen = frame_cost(window, crowded(), zoom)
        what = f"A frame of 200 blocks, {label}, {seen:,} entities, ms"
        at_most(what, 1000 * cost, round(1000 * limit, 1))


def _size(model):
    has_queue = any(table["type"] == "station" for table in model.blocks.values())
    return not has_queue, len(model.blocks), len(model.section("board"))


def bare_speed(model):
    """Events in a second of CPU time, as on the command line."""
    run, start = build(model), process_time()
    while process_time() - start < 0.7:
        run.advance(math.inf, 20_000)
    return run.events / (process_time() - start)


def flat_out(window):
    for label, model in (("3 blocks", lines(1, 1)), ("200 blocks", lines(10, 18))):
        show(window, model)
        player, bare, beats = window.player, bare_speed(model), []
        player.speed_setting.choose(speeds.FLAT_OUT)
        player.run()
        play(1.5)  # past the first frames, which fill the caches
        # A click on Pause is answered when any other event would be.
        pulse = QTimer(interval=1, timeout=lambda beats=beats: beats.append(process_time()))
        pulse.start()
        events, cost = player.controller.events, play(2.5)
        speed = (player.controller.events - events) / cost
        pulse.stop()
        pausing = timed(player.pause)
        waits = [b - a for a, b in pairwise(beats)]
        bare = (bare + bare_speed(model)) / 2
        at_least(f"Flat out, {label}, over the command line's speed", speed / bare, 0.7)
        at_most(f"Flat out, {label}, a click's usual wait, ms", 1000 * median(waits), 33)
        at_most(f"Flat out, {label}, a click's longest wait, ms", 1000 * max(waits), 200)
        at_most(f"Flat out, {label}, pausing and redrawing, ms", 1000 * pausing, 200)


def timed(action, *arguments):
    start = process_time()
    action(*arguments)
    settle()
    return process_time() - start


def editing_costs(window, model):
    canvas, history, left = window.editor.canvas, window.document.history, Qt.MouseButton.LeftButton
    costs = {"open": timed(show, window, model)}
    centre, viewport = canvas.diagram.blocks["S1_3"].centre, canvas.viewport()
    canvas.anchor(centre, canvas.rect().center(), 0.6)
    play(1)  # theory's labels come when the edits pause
    at = canvas.mapFromScene(*centre)
    costs["select"] = timed(lambda: QTest.mousePress(viewport, left, pos=at))
    steps = [at + QPoint(2 * n, 4 * n) for n in range(3, 12)]
    costs["drag"] = median(timed(QTest.mouseMove, viewport, step) for step in steps)
    costs["drop"] = timed(lambda: QTest.mouseRelease(viewport, left, pos=steps[-1]))
    costs["undo drop"] = timed(history.undo)
    window.document.select([f"S0_{n}" for n in range(10)])
    canvas.copy()
    settle()
    costs["paste 10"] = timed(canvas.paste)
    assert len(window.document.model.blocks) == len(model.blocks) + 10
    costs["undo paste"] = timed(history.undo)
    assert window.document.model.data == model.data
    return costs


def editing(window):
    small, large = (editing_costs(window, lines(count, 23)) for count in (4, 40))
    for name, cost in large.items():
        what = f"1,000 blocks, {name}, ms ({1000 * small[name]:.0f} with 100 blocks)"
        at_most(what, 1000 * cost, {"open": 1000, "drag": 33}.get(name, 200))


def leaks(window, rounds=50):
    model, counts = qw.load(EXAMPLES / "repair-crew.qwm"), []
    for count in (5, rounds):
        for _ in range(count):
            one_round(window, model, 100)
        counts.append(census(window) | {"Python objects": len(gc.get_objects())})
        counts[-1]["Python memory blocks"] = sys.getallocatedblocks()
        if (status := Path("/proc/self/statm")).exists():
            pages = int(status.read_text().split()[1])
            counts[-1]["resident MB"] = pages * os.sysconf("SC_PAGE_SIZE") // 10**6
    for name, before in counts[0].items():
        what, after = f"After {rounds} rounds, {name}", counts[1][name]
        if name in MEMORY:
            at_most(f"{what}, over {before:,} before", after / before, MEMORY[name])
        else:
            at_most(f"{what}, more than {before:,} before", after - before, 0)


PARTS = {"leaks": leaks, "frames": frames, "flat-out": flat_out, "editing": editing}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part named {unknown.pop()}")
    with tempfile.TemporaryDirectory() as folder:
        # The user's own preferences and recovery files are neither read nor touched.
        QStandardPaths.setTestModeEnabled(True)
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        app, started = QApplication([]), perf_counter()
        style.apply(app, theme.LIGHT)
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        print(f"A window of 1366 by 768 on {app.platformName()}, {qw.engine_kind()}")
        for part in parts:
            PARTS[part](window)
        window.document.history.setClean()
        window.close()
        print(f"This took {perf_counter() - started:.0f} s.")


if __name__ == "__main__":
    main()
