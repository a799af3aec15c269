"""The main job from end to end, by mouse: draw, fit, run, look, save, and run the file."""

import json
import subprocess
import sys

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLabel, QLineEdit
from scipy import stats

from queuewright.formatting import format_number
from queuewright_studio.core.player import State
from queuewright_studio.fitting.dialog import FitDialog
from support import gestures
from support.charts import points_of
from support.studio import answering, click, open_tab, press, table_cells, within_dialog


def test_draw_fit_run_inspect_add_stock_save_and_run_the_file(qtbot, window, tmp_path):
    editor, do, player = window.editor, window.commands, window.player
    canvas, charts = editor.canvas, editor.charts
    click(window.pages.start.new_button)
    qtbot.wait(1)

    source = gestures.drop_block(editor.blocks, canvas, "source", (-300, 0))
    station = gestures.drop_block(editor.blocks, canvas, "station", (-60, 0))
    sink = gestures.drop_block(editor.blocks, canvas, "sink", (320, 0))
    gestures.drag_link(canvas, source, station)
    gestures.drag_link(canvas, station, sink)
    assert window.document.problems == []

    gestures.click_block(canvas, station)
    fit_the_service_time(qtbot, editor.inspector, tmp_path / "services.csv")

    press(window, do.run)
    drag_speed(window, 0.6)
    qtbot.waitUntil(lambda: player.controller.now > 30 and charts.queues.isVisible())
    qtbot.waitUntil(lambda: points_of(charts.queues)[0][-1] > 30)
    press(window, do.run)
    assert player.state is State.PAUSED

    for _ in range(50):
        events = player.controller.events
        press(window, do.step)
        assert player.controller.events == events + 1
        if player.controller.read(f"{station}.queue", "last") > 0:
            break
    qtbot.waitUntil(lambda: len(canvas.animation.standing(canvas.diagram.blocks[station].box)) > 1)
    customer = gestures.click_token(canvas, station)
    said = " ".join(label.text() for label in editor.follower.panel.findChildren(QLabel))
    assert editor.follower.panel.isVisible() and f"#{customer}" in said and "waiting" in said

    store = gestures.drop_block(editor.blocks, canvas, "inventory", (160, 0))
    assert player.state is State.READY
    gestures.drag_link(canvas, station, store)
    gestures.drag_link(canvas, store, sink)
    drag_speed(window, 1)
    assert window.speed.label.text() == "Flat out"
    press(window, do.run)
    qtbot.waitUntil(lambda: player.state is State.FINISHED)
    changes = np.diff(points_of(charts.stock, "on hand")[1])
    assert charts.stock.isVisible() and changes.min() == -1 and changes.max() > 1

    open_tab(window, editor.statistics)
    path = tmp_path / "story.qwm"
    with answering(path):
        press(window, do.save)
    command = [sys.executable, "-m", "queuewright", "run", str(path), "--json"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    printed = {name: each["values"][0] for name, each in report["statistics"].items()}
    assert printed[f"{station}.served"] > 50 and printed[f"{store}.orders"] > 1
    assert editor.statistics.table.values == printed
    assert table_cells(editor.statistics) == {n: format_number(v) for n, v in printed.items()}


def fit_the_service_time(qtbot, inspector, path):
    """Fit generated times, in seconds, that follow a gamma of shape 4 and mean 4.5 minutes."""
    seconds = stats.gamma.ppf((np.arange(300) + 0.5) / 300, 4, scale=67.5)
    seconds = np.random.default_rng(1).permutation(seconds)
    path.write_text("service_seconds\n" + "\n".join(f"{value:.1f}" for value in seconds))

    def compare_and_accept(dialog):
        with answering(path):
            click(dialog.open_button)
        qtbot.waitUntil(dialog.use_button.isEnabled, timeout=30_000)
        candidates = dialog.results.candidates
        for row in range(candidates.model().rowCount()):
            cell = candidates.model().index(row, 1)
            place = candidates.visualRect(cell).center()
            QTest.mouseClick(candidates.viewport(), Qt.MouseButton.LeftButton, pos=place)
            if candidates.selected().expression.startswith("gamma("):
                break
        click(dialog.use_button)

    with within_dialog(qtbot, FitDialog, compare_and_accept):
        click(inspector.findChild(QAbstractButton, "fit:service"))
    text = inspector.findChild(QLineEdit, "field:service").text()
    shape, scale = map(float, text.removeprefix("gamma(").removesuffix(")").split(","))
    assert (shape, shape * scale) == pytest.approx((4, 4.5), rel=0.02)


def drag_speed(window, share):
    slider, left = window.speed.slider, Qt.MouseButton.LeftButton
    start, end = (
        QPoint(7 + round(part * (slider.width() - 14)), slider.height() // 2)
        for part in (slider.value() / slider.maximum(), share)
    )
    QTest.mousePress(slider, left, pos=start)
    QTest.mouseMove(slider, end)
    QTest.mouseRelease(slider, left, pos=end)
