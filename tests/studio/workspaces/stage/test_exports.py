"""Pictures of the diagram and of charts, and films of the animation."""

from xml.etree import ElementTree

import pytest
from PIL import Image, ImageChops, ImageSequence
from PySide6.QtCore import QPoint
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QMenu

import queuewright as qw
from queuewright.charts.description import Chart, Series
from queuewright.errors import QueuewrightError
from queuewright.model.model import Model
from queuewright_studio.core import examples
from queuewright_studio.panels.findings.chart_card import FindingCard
from queuewright_studio.plots.export import chart_figure
from queuewright_studio.workspaces.stage.diagram_export import diagram_figure
from queuewright_studio.workspaces.stage.film import Film, Shot
from queuewright_studio.workspaces.stage.film_dialog import FilmDialog
from support.studio import answering


def coffee():
    return qw.load(examples.folder() / "coffee-shop.qwm")


def words_in(path):
    return " ".join(ElementTree.parse(path).getroot().itertext())


@pytest.fixture
def running(window):
    window.document.open(coffee().with_value(("title",), "Tea & <cake>"), None)
    window.player.step()
    window.player.controller.advance(60)
    window.player.step()
    return window


def test_the_diagram_is_saved_with_its_words_and_its_run(running, tmp_path):
    with answering(tmp_path / "shop.svg"):
        running.commands.export_diagram.trigger()
    words, came = words_in(tmp_path / "shop.svg"), running.player.controller.read("Door.count")
    assert all(word in words for word in ("Tea & <cake>", "Till", "Exit", f"{came:.0f} in"))


def test_the_selection_is_left_out_of_the_picture_and_kept(running, tmp_path):
    canvas = running.editor.canvas
    canvas.show_run(running.player.controller, [], False)
    plain = diagram_figure(canvas).png()
    running.document.select(["Till"])
    with answering(tmp_path / "shop"):
        running.commands.export_diagram.trigger()
    assert (tmp_path / "shop.png").read_bytes() == plain
    assert canvas.diagram.blocks["Till"].is_selected


def test_what_cannot_be_exported_gets_a_plain_message(running, tmp_path):
    figure = diagram_figure(running.editor.canvas)
    with pytest.raises(QueuewrightError, match="must end in .png or .svg"):
        figure.save(tmp_path / "shop.jpg")
    with pytest.raises(QueuewrightError, match="cannot be written"):
        figure.save(tmp_path / "missing" / "shop.png")
    running.document.open(Model(), None)
    with pytest.raises(QueuewrightError, match="diagram is empty"):
        diagram_figure(running.editor.canvas)


def test_the_file_menu_lists_the_charts_on_show(running, tmp_path):
    menu = running.commands.stage.chart_menu
    menu.aboutToShow.emit()
    assert [action.text() for action in menu.actions()] == ["Queues…", "Waits…", "Utilization…"]
    with answering(tmp_path / "queues.svg"):
        menu.actions()[0].trigger()
    words = words_in(tmp_path / "queues.svg")
    assert all(word in words for word in ("Queues", "Till", "Time (minutes)"))


def test_a_right_click_exports_a_chart_of_findings(qtbot, tmp_path):
    card = FindingCard()
    qtbot.addWidget(card)
    card.show_part(Chart("Wait by clerks", "Clerks", "Wait", [Series("Desk", [1, 2], [3, 1])]))
    card.show()
    click = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(80, 40), QPoint(80, 40))
    QApplication.sendEvent(card.view, click)
    menu = card.findChild(QMenu)
    menu.hide()
    with answering(tmp_path / "wait.svg"):
        menu.actions()[0].trigger()
    assert "Clerks" in words_in(tmp_path / "wait.svg")
    chart_figure(card).save(tmp_path / "wait.png")
    with Image.open(tmp_path / "wait.png") as image:
        assert image.size == (2 * card.width(), 2 * card.height())


@pytest.mark.parametrize("name", ["film.gif", "film.webp"])
def test_a_film_has_the_frames_and_length_asked_for_and_repeats_exactly(qapp, tmp_path, name):
    shot = Shot(30, 34, seconds=1, width=500, rate=15)
    for copy in (name, f"again-{name}"):
        film = Film(coffee(), shot)
        assert film.save(tmp_path / copy) and film.run.now == 34
    assert (tmp_path / name).read_bytes() == (tmp_path / f"again-{name}").read_bytes()
    with Image.open(tmp_path / name) as image:
        lengths = [one.convert("RGB").info["duration"] for one in ImageSequence.Iterator(image)]
        assert (image.width, len(lengths), sum(lengths)) == (500, 15, 1000)


def test_a_film_leaves_no_canvas_to_the_garbage_collector(qapp, tmp_path):
    before = set(qapp.topLevelWidgets())
    film = Film(coffee(), Shot(0, 1, seconds=1, width=200, rate=2))
    film.save(tmp_path / "film.gif")
    assert set(qapp.topLevelWidgets()) <= before


def link_frames(folder, length, rate=10, **arrivals):
    """The link from a source to a sink, in each frame of a film of one second."""
    blocks = {"In": {"type": "source", **arrivals, "to": "Out"}, "Out": {"type": "sink"}}
    layout = {"In": [0, 0], "Out": [600, 0]}
    model = Model({"format": 1, "run": {"length": length}, "blocks": blocks, "layout": layout})
    Film(model, Shot(0, length, seconds=1, width=600, rate=rate)).save(folder / "film.webp")
    with Image.open(folder / "film.webp") as image:
        link = (130, 40, 470, image.height)
        return [one.convert("L").crop(link) for one in ImageSequence.Iterator(image)]


def test_a_streak_runs_through_the_frames_after_one_move(qapp, tmp_path):
    first, *others = link_frames(tmp_path, 1, 20, times=[0.01])
    changes = [ImageChops.difference(first, one).point(lambda v: 255 * (v > 60)) for one in others]
    places = [box[0] for change in changes if (box := change.getbbox())]
    assert len(places) >= 5 and places == sorted(set(places))


def test_an_svg_has_no_bands_of_flow(running, tmp_path):
    canvas, run = running.editor.canvas, running.player.controller
    run.record_moves(True)
    run.advance(run.now + 30)
    canvas.show_run(run, run.take_moves(), False)
    assert canvas.animation.flow.strength == 1
    diagram_figure(canvas).save(tmp_path / "fast.svg")
    canvas.show_run(run, [], False)
    diagram_figure(canvas).save(tmp_path / "still.svg")
    assert (tmp_path / "fast.svg").read_text() == (tmp_path / "still.svg").read_text()


def test_a_fast_film_shows_an_unbroken_band_on_its_links(qapp, tmp_path):
    first, *others = link_frames(tmp_path, 200, interarrival=1)
    assert len(others) > 5
    for one in others:
        change = ImageChops.difference(first, one).point(lambda v: 255 * (v > 8))
        assert all(change.getprojection()[0][10:-10])  # between the port and the arrowhead


@pytest.mark.parametrize(
    ("shot", "message"),
    [
        (Shot(5, 5), "end after it starts"),
        (Shot(0, 500), "past the end of the run, at 480 minutes"),
        (Shot(0, 10, rate=0), "1 to 50 frames"),
        (Shot(0, 10, seconds=600, width=4000), "too large: 12,000 frames"),
    ],
)
def test_an_impossible_shot_is_refused(qapp, shot, message):
    with pytest.raises(QueuewrightError, match=message):
        Film(coffee(), shot)


def test_the_dialog_films_from_the_clock_and_cancel_writes_nothing(running, tmp_path):
    now = running.player.controller.now
    dialog = FilmDialog(running.player, running)
    assert dialog.start.value() == pytest.approx(now, abs=1e-3)
    dialog.seconds.setValue(1)
    dialog.rate.setValue(4)
    with answering(tmp_path / "kept"):
        dialog.go.click()
    assert dialog.saved == tmp_path / "kept.gif" and running.player.controller.now == now
    dialog = FilmDialog(running.player, running)
    dialog.progress.valueChanged.connect(lambda done: done > 1 and dialog.reject())
    with answering(tmp_path / "dropped"):
        dialog.go.click()
    assert dialog.saved is None and not (tmp_path / "dropped.gif").exists()
