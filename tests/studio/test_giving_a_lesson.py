"""From the start page, by mouse: a lesson on why waits explode near full load."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from queuewright.model.overrides import overridden
from queuewright.theory.solve import solve
from queuewright_studio.core.player import State
from queuewright_studio.core.theory_cache import expected
from queuewright_studio.workspaces.stage.presentation import Presentation
from support import gestures
from support.charts import marks_of
from support.studio import click
from support.teaching import open_example


@pytest.fixture
def show(qtbot, window):
    open_example(qtbot, window, "Why waits explode")
    window.commands.present.trigger()
    show = window.findChild(Presentation)
    show.activateWindow()
    qtbot.waitUntil(show.isActiveWindow)
    click(show.play)
    assert window.player.state is State.PAUSED
    return show


def slide(canvas, name, value):
    slider = canvas.board.items[name]
    share, track = slider.item.scale.share_of(value), slider.track
    gestures.click(canvas, (track.x1() + share * track.dx(), track.y1()))


def waits_at(qtbot, window, time):
    """The board's simulated wait and its wait in theory."""
    window.player.seek(time)
    qtbot.waitUntil(lambda: window.player.state is not State.RUNNING, timeout=30_000)
    items = window.editor.canvas.board.items
    return float(items["Simulated"].reading), float(items["Theory"].reading)


def test_the_simulated_wait_follows_theory_as_the_sliders_move(qtbot, window, show):
    """Each margin is about three standard errors of a mean over 5,000 minutes."""
    canvas = window.editor.canvas
    window.player.seek(0)
    assert waits_at(qtbot, window, 5000) == (pytest.approx(1, abs=0.25), 1)
    slide(canvas, "Load", 0.8)
    assert waits_at(qtbot, window, 10_000) == (pytest.approx(0.8 / 0.2, abs=1.9), 4)
    slide(canvas, "Servers", 2)  # Erlang C: 0.64 / 0.36
    assert waits_at(qtbot, window, 15_000) == (pytest.approx(1.78, abs=0.7), 1.8)
    slide(canvas, "Servers", 1)
    slide(canvas, "Variability", 0)  # Pollaczek-Khinchine: half of 4
    assert waits_at(qtbot, window, 19_999) == (pytest.approx(2, abs=0.7), 2)

    run = window.player.controller
    assert expected(run)["Desk.wait.mean"].value == pytest.approx(2)
    assert len(run.timeline.changes) == 4
    assert run.watch("served_before") > 5000 * (0.5 + 0.8 + 1.6) * 0.97  # those are left out


def test_the_hall_sees_the_curve_and_what_a_second_server_does(qtbot, window, show):
    model = window.document.model.with_value(("run", "length"), 2000)
    for name, table in model.section("experiments").items():
        ranges = {**table["ranges"], "load": [0.5, 0.8, 0.3]}
        model = model.with_value(("experiments", name, "ranges"), ranges)
        model = model.with_value(("experiments", name, "replications"), 10)
    window.document.edit("Shorten the sweeps", model)
    slides, curves = show.slides, {}
    for title in ("Wait by load", "More or less variability", "A second server"):
        click(show.next_slide)
        qtbot.waitUntil(lambda: slides.runner.session is None, timeout=60_000)
        assert show.title.text() == title and slides.card.isVisible()
        assert "highest at load = 0.8" in slides.words.text()
        curves |= {one.label: one.y for one in slides.card.view.chart.series}
    assert curves["Exact, in the long run"] == pytest.approx([1 / 3, 16 / 9])
    for label, exact in {
        "Desk.wait.mean": [1, 4],
        "variability = 0": [0.5, 2],
        "variability = 2": [2.5, 10],
        "servers = 2": [0.25 / 0.75, 0.64 / 0.36],
    }.items():
        assert curves[label] == pytest.approx(exact, rel=0.3), label

    click(show.next_slide)
    assert window.editor.canvas.isVisible() and show.title.text() == "Why waits explode"
    QTest.keyClick(show, Qt.Key.Key_E)
    assert slides.card.isVisible() and slides.runner.session is None  # the results were kept
    show.close()
    assert window.editor.canvas.isVisible()


def test_the_run_lasts_ten_minutes_at_an_hour_a_second(window, show):
    assert window.player.controller.length >= 10 * 60 * 60


def test_the_line_over_the_waits_follows_a_slider(qtbot, window, show):
    show.charts.show()
    slide(window.editor.canvas, "Load", 0.8)
    waits_at(qtbot, window, 200)
    qtbot.waitUntil(
        lambda: (
            marks_of(show.charts.waits, "exact", "approximate") == pytest.approx([1 / (1 - 0.8)])
        )
    )


def test_the_experiments_button_stays_put_and_leave_leaves(qtbot, window, show):
    places = set()
    for _ in range(3):
        click(show.next_slide)
        show.layout().activate()
        places.add(show.next_slide.geometry().getRect())
    assert len(places) == 1 and show.next_slide.text() == "Model"
    with qtbot.waitSignal(show.ended):
        click(show.leave_button)


def test_the_charts_and_the_slides_are_in_large_type(qtbot, window, show):
    show.charts.show()
    waits_at(qtbot, window, 200)
    assert show.charts.queues.plot.style.size == 16
    show.slides.card.view.ensurePolished()
    assert show.slides.card.view.plot.style.size == 20


def test_leaving_in_mid_experiment_keeps_no_half_results(window, show):
    click(show.next_slide)
    assert window.document.is_experimenting
    show.close()
    assert not window.document.is_experimenting and not window.document.records


@pytest.mark.parametrize("servers", [1, 2])
def test_the_boards_formula_is_the_one_that_theory_gives(qtbot, window, servers):
    open_example(qtbot, window, "Why waits explode")
    model = overridden(window.document.model, {"load": 0.9, "variability": 2, "servers": servers})
    window.document.open(model, None)
    exact = solve(model).statistics["Desk.wait.mean"].value
    assert waits_at(qtbot, window, 1)[1] == pytest.approx(exact, abs=0.05)
