"""A longer line looks longer, on every face that has one."""

from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage, QPainter

from queuewright.model.reading import load, loads
from queuewright.runtime.picture import Picture, Token
from queuewright_studio.canvas.animation.tokens import TokenLooks, paint_tokens
from queuewright_studio.canvas.items.block_item import BlockItem
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.core import examples
from queuewright_studio.widgets import theme
from queuewright_studio.workspaces.stage.film import pixels_of
from support.window_rounds import settle

LINES = [("station", servers) for servers in (1, 2, 3, 8, 18, 40)]
LINES += [(kind, 0) for kind in ("seize", "gate", "join", "inventory", "submodel")]
LENGTHS = [*range(38), 45, 60, 100, 300, 5000]


def picture_of(waiting, servers=0):
    queue = [Token(n, "Entity") for n in range(min(waiting, 36))]
    return Picture("", waiting, queue, seat_count=servers)


def drawn(paint):
    """Its pixels, at two to a canvas unit."""
    image = QImage(440, 320, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.current().surface))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(220, 160)
        painter.scale(2, 2)
        paint(painter)
    return np.asarray(pixels_of(image), dtype=int)


@pytest.mark.parametrize(("kind", "servers"), LINES)
def test_each_one_that_joins_makes_the_line_larger(qapp, kind, servers):
    face, looks = face_of(kind), TokenLooks(loads("format = 1"))

    def ink(waiting):
        def paint(painter):
            face.paint_from_afar(painter, picture := picture_of(waiting, servers))
            paint_tokens(painter, face.spots(picture, 0), looks)

        return (255 - drawn(paint).min(axis=2)).sum()

    def strip(waiting):
        pixels = drawn(lambda painter: face.paint_from_afar(painter, picture_of(waiting, servers)))
        return (pixels.min(axis=2) < 240).any(axis=0).sum()

    assert all(less < more for less, more in pairwise(map(ink, LENGTHS)))
    assert all(less < more for less, more in pairwise(map(strip, [*range(6, 37, 3), 45, 100, 999])))
    for waiting in LENGTHS:
        assert len(face.spots(picture_of(waiting, servers), 0)) == (waiting if waiting <= 36 else 6)


def test_equal_lines_look_equal_at_stations_of_up_to_four_servers(qapp):
    face = face_of("station")
    first, *others = (face.spots(picture_of(18, servers), 0) for servers in (1, 2, 3, 4))
    assert others == [first] * 3


@pytest.mark.parametrize(("kind", "servers"), LINES)
@pytest.mark.parametrize("waiting", [6, 36, 10**7])
def test_no_line_reaches_beyond_its_card(qapp, kind, servers, waiting):
    item = BlockItem("A", loads(f"format = 1\nblocks.A.type = '{kind}'"))
    picture = picture_of(waiting, servers)

    def paint(painter):
        item.paint_crowding(painter, picture)
        item.paint_state(painter, picture, 0)
        paint_tokens(painter, item.face.spots(picture, 0), TokenLooks(loads("format = 1")))

    rows, columns = np.nonzero(drawn(paint).min(axis=2) < 250)
    assert abs(columns - 219.5).max() / 2 <= item.face.width / 2
    assert abs(rows - 159.5).max() / 2 <= item.face.height / 2


def test_those_in_service_do_not_make_a_submodel_look_crowded(window):
    text = """
        format = 1
        run.length = 9
        [blocks]
        Door = { type = "source", times = [0], batch = 50, to = "Till" }
        Till = { type = "station", servers = 30, service = 5, to = "Exit" }
        Inner = { type = "submodel", members = ["Till"] }
        Shop = { type = "submodel", members = ["Inner"], folded = true }
        Exit = { type = "sink" }
    """
    window.document.open(loads(text), None)
    window.player.seek(1)
    picture = window.editor.canvas.animation.picture("Shop")
    assert (picture.waiting, face_of("submodel").kept_waiting(picture)) == (50, 20)


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_the_longest_line_of_the_job_shop_is_seen_from_afar(window, colours):
    """Each card is blurred to one colour, which is the warmer the longer its line."""
    theme.use(colours)
    window.document.open(load(examples.folder() / "job-shop.qwm"), None)
    window.pages.setCurrentWidget(window.editor)
    settle()
    window.player.seek(140)
    while window.player.task:
        settle()
    canvas, run = window.editor.canvas, window.player.controller
    warmth = {}
    for name in ("Saws", "Lathes", "Mills", "Drills", "Grinders"):
        item = canvas.diagram.blocks[name]
        card = canvas.mapFromScene(item.card.translated(item.pos())).boundingRect()
        red, _, blue = np.mean(pixels_of(canvas.viewport().grab(card).toImage()), axis=(0, 1))
        warmth[run.read(f"{name}.queue", "last")] = red - blue
    *short, long, longest = sorted(warmth)
    assert max(short) < 5 < 20 < long < 40 < longest
    assert max(warmth[n] for n in short) + 20 < warmth[long] < warmth[longest] - 20
