"""While a large model plays, every frame shows what drawing all blocks afresh would."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from queuewright.control.changes import SetParameter
from queuewright.control.controller import Controller
from queuewright.model.reading import loads
from queuewright_studio.canvas.animation.tiles import Tiles
from support.window_rounds import settle

KINDS = (
    'type = "station", service = "exponential(1.5)", servers = 2',
    'type = "delay", duration = "uniform(1, 4)"',
    'type = "station", service = 1, setup = 0.6, queue_capacity = 2',
    'type = "station", service = "pace", failures = { up = 1.3, down = 0.9 }',
)


def busy_model():
    blocks, places = ['Out.type = "sink"', 'Vat = { type = "level", rate = "pace" }'], []
    for n in range(20):
        blocks.append(
            f'In{n} = {{ type = "source", interarrival = "exponential(1)", to = "B{n}" }}'
        )
        blocks.append(f'B{n} = {{ {KINDS[n % 4]}, to = "Out" }}')
        places += [f"B{n} = [{220 * (n % 5)}, {140 * (n // 5)}]", f"In{n} = [-900, {140 * n}]"]
    places += ["Vat = [1100, 0]", "Out = [1100, 140]"]
    head = ["format = 1", "run.length = 99", "parameters.pace = 1", "[blocks]"]
    return loads("\n".join([*head, *blocks, "[layout]", *places]))


@pytest.fixture
def canvas(window):
    window.document.open(busy_model(), None)
    window.pages.setCurrentWidget(window.editor)
    settle()
    canvas = window.editor.canvas
    canvas.show_run(Controller(busy_model()), [], False)
    canvas.board.is_playing = True
    look(canvas, 0.5)
    return canvas


def look(canvas, zoom):
    canvas.anchor((0, 0), QPointF(60, 40), zoom)
    pixels(canvas)  # the next frame has the steady backdrop
    assert canvas.zoom == zoom


def pixels(canvas):
    image = canvas.viewport().grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.array(image.constBits(), dtype=int).reshape(image.height(), -1)
    return rows[:, : image.width()]


def afresh(canvas):
    kept, canvas.animation._tiles = canvas.animation._tiles, Tiles()
    frame = pixels(canvas)
    canvas.animation._tiles = kept
    return frame


def advance(canvas, until):
    controller = canvas.animation.controller
    controller.advance(until)
    canvas.show_run(controller, [], False)


def wrong(frame, truth):
    return (abs(frame - truth) > 100).sum()


def test_the_first_frame_after_a_leap_is_what_a_careful_one_is(canvas):
    look(canvas, 1)
    first = pixels(canvas)
    advance(canvas, 9.5)
    cached = pixels(canvas)
    canvas.board.is_playing = False
    careful = pixels(canvas)
    assert wrong(first, careful) > 500
    assert wrong(cached, careful) < 50


@pytest.mark.parametrize("zoom", [0.2, 0.5])
def test_no_block_lags(canvas, monkeypatch, zoom):
    # With no allowance for movements too small to see, frames must agree to the last pixel.
    monkeypatch.setattr("queuewright_studio.canvas.animation.tiles._UNSEEN", 1e-9)
    look(canvas, zoom)
    controller = canvas.animation.controller
    for step in range(18):
        gap = controller.next_time - controller.now
        advance(canvas, controller.now + (0.7, gap / 2, gap)[step % 3])
        if step == 10:
            controller.apply(SetParameter("pace", "2"))
        if step == 16:
            controller.seek(2)
        canvas.show_run(controller, [], False)
        assert (pixels(canvas) == afresh(canvas)).all()


def test_rings_and_tokens_creep_on_between_events(canvas):
    advance(canvas, 5)
    controller, tiles = canvas.animation.controller, canvas.animation._tiles
    for _ in range(20):
        advance(canvas, controller.now + 0.008)
        pixels(canvas)
        for name, tile in tiles._tiles.items():
            item = canvas.diagram.blocks[name]
            true = canvas.animation._standing(item)
            assert [spot.token for spot in tile.spots] == [spot.token for spot in true]
            assert all(abs(a.x - b.x) * 0.5 <= 0.5 for a, b in zip(tile.spots, true, strict=True))
            assert item.face.caption(tile.picture) == item.face.caption(controller.picture(name))


def test_a_block_that_looks_the_same_is_not_redrawn(canvas):
    look(canvas, 0.2)
    advance(canvas, 5)
    pixels(canvas)
    before = dict(canvas.animation._tiles._tiles)
    canvas.animation.controller.next_event()
    advance(canvas, canvas.animation.controller.now)
    pixels(canvas)
    kept = [tile is before[name] for name, tile in canvas.animation._tiles._tiles.items()]
    assert len(kept) / 2 < sum(kept) < len(kept)


@pytest.mark.parametrize("is_playing", [True, False])
def test_a_repaint_between_frames_stays_with_the_clock(canvas, qtbot, is_playing):
    canvas.board.is_playing = is_playing
    advance(canvas, 5)
    shown = [pixels(canvas) for _ in range(2)][-1]
    canvas.animation.controller.advance(9)
    with qtbot.assertNotEmitted(canvas.animation.ran_ahead):
        assert (pixels(canvas) == shown).all()
    with qtbot.waitSignal(canvas.animation.ran_ahead, timeout=100):
        look(canvas, 0.05)  # brings in blocks of which nothing is known at that time


def test_a_token_that_glides_is_left_out_of_its_tile_until_it_arrives(canvas):
    look(canvas, 1)
    animation, now = canvas.animation, 0.0
    animation.clock = lambda: now
    controller, glided = animation.controller, 0
    controller.record_moves(True)
    for _ in range(40):
        now += 0.15
        controller.next_event()
        canvas.show_run(controller, controller.take_moves(), True)
        glided += len(animation.glides.tokens(now))
        assert wrong(pixels(canvas), afresh(canvas)) < 20
    assert glided > 20
