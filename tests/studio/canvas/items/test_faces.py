"""How blocks, servers, entity types and shipments are pictured."""

from itertools import combinations

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from queuewright.blocks.registry import DECLARATIONS
from queuewright.control.controller import Controller
from queuewright.geometry import Box
from queuewright.model.diagram.summary import summary
from queuewright.model.entity_types import ICONS
from queuewright.model.reading import loads
from queuewright.runtime.picture import Picture, Seat, Shipment, Token
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.animation.shipments import crates
from queuewright_studio.canvas.animation.tokens import TokenLooks
from queuewright_studio.canvas.input.hit_test import Hit
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.canvas.items.faces.seats import STATES, paint_seat
from queuewright_studio.widgets import icons, theme
from support import gestures as mouse

EVERYWHERE = Box(-5000, -5000, 5000, 5000)


def watch(view, blocks, until, types=""):
    view.document.open(loads(f"format = 1\nrun.length = 100\n{types}\n[blocks]\n{blocks}"), None)
    controller = Controller(view.document.model)
    controller.record_moves(True)
    controller.advance(until)
    view.show_run(controller, controller.take_moves(), True)
    view.grab()
    return controller


def painted(paint):
    image = QImage(200, 140, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.translate(100, 70)
        paint(painter)
    return image


def outline(image):
    """The pixels that are inked, in whatever colour."""
    mask = image.convertToFormat(QImage.Format.Format_Alpha8)  # which must outlive its bits
    alphas = bytes(mask.constBits())
    return {index for index, alpha in enumerate(alphas) if alpha > 80}


def all_differ(outlines, least):
    return all(len(a ^ b) > least * len(a | b) for a, b in combinations(outlines, 2))


def test_every_block_and_every_token_has_an_icon_of_its_own(qapp):
    blocks = [icons.block_icon(name) for name in [*DECLARATIONS, "no such type"]]
    tokens = [icons.token_icon("blue", name) for name in ICONS]
    images = [icon.pixmap(32).toImage() for icon in blocks + tokens]
    assert all(a != b for a, b in combinations(images, 2))


def test_the_states_of_a_server_differ_without_their_colours(qapp):
    def shape(state):
        return outline(painted(lambda painter: paint_seat(painter, state, QPointF(), 14, 0.5)))

    # A busy server differs from an idle one by the token in it.
    assert all_differ([shape(state) for state in STATES if state != "busy"], 0.3)


@pytest.mark.parametrize("block_type", ["station", "resource", "batch", "gate", "seize"])
@pytest.mark.parametrize("count", [0, 1, 3, 5, 8, 12, 18, 20, 30, 500])
def test_tokens_stay_inside_their_block_and_apart(qapp, block_type, count):
    face, shown = face_of(block_type), range(min(60, count))
    seats = [Seat(f"Server {n}", "busy", Token(n, "A"), 0, 2) for n in shown]
    picture = Picture("", count, [Token(n, "A") for n in shown], count, count, seats, wanted=count)
    painted(lambda painter: face.paint(painter, picture, 1))
    spots = face.spots(picture, 1)
    assert all(abs(spot.x) + spot.radius <= face.inner for spot in spots)
    for a, b in combinations(spots, 2):
        assert max(abs(a.x - b.x), abs(a.y - b.y)) >= a.radius + b.radius


@pytest.mark.parametrize("block_type", DECLARATIONS)
@pytest.mark.parametrize("junk", [-1, "x", [], [[]], [1, "a"], [[0, "a"]], {"a": []}, float("nan")])
def test_a_block_full_of_mistakes_still_has_a_face(qapp, block_type, junk):
    face, model = face_of(block_type), loads("format = 1")
    for key in DECLARATIONS[block_type].keys:
        table = {"type": block_type, key.name: junk}
        picture = face.at_rest(table, model)
        painted(lambda painter, picture=picture: face.paint(painter, picture, None))
        assert isinstance(summary(table), str)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"type": "source", "rate": [[0, 2], [5, 0.5]]}, "rate 0.5 to 2"),
        ({"type": "station", "servers": 2, "service": 3}, "takes 3"),
        ({"type": "branch", "rule": "round_robin"}, "round robin"),
        ({"type": "batch", "size": 4, "timeout": 9}, "4 at a time, or after 9"),
        ({"type": "seize", "take": {"Nurse": 2, "Bed": 1}}, "takes 2 Nurse, Bed"),
        ({"type": "resource", "schedule": [[0, 1], [8, 3]]}, "1 to 3 by shift"),
        (
            {"type": "inventory", "policy": "rQ", "reorder_point": 2, "order_quantity": 9},
            "lots of 9 at 2",
        ),
    ],
)
def test_summaries(table, words):
    assert summary(table) == words


def test_a_gate_looks_different_open_and_shut(qapp):
    def shape(is_open):
        picture = Picture(is_open=is_open)
        return outline(painted(lambda painter: face_of("gate").paint(painter, picture, 0)))

    assert all_differ([shape(True), shape(False)], 0.3)


def test_a_batch_fills_and_then_travels_with_its_size(view):
    blocks = """
        Door = { type = "source", interarrival = 1, to = "Pack" }
        Pack = { type = "batch", size = 3, to = "Van" }
        Van = { type = "delay", duration = 10, to = "Exit" }
        Exit = { type = "sink" }
    """
    watch(view, blocks, 5.5)
    sizes = {
        name: [spot.token.size for spot in view.animation.standing(item.box)]
        for name, item in view.diagram.blocks.items()
    }
    assert (sizes["Pack"], sizes["Van"]) == ([1, 1], [3])


def test_a_type_has_its_colour_and_its_line_in_the_legend(view):
    blocks = """
        Door = { type = "source", times = [1], to = "Mark" }
        Mark = { type = "assign", set = ["entity.type = 'VIP'"], to = "Till" }
        Till = { type = "station", service = 10, to = "Exit" }
        Exit = { type = "sink" }
    """
    controller = watch(view, blocks, 2, 'types.VIP = { color = "pink", icon = "square" }')
    view.show_run(controller, [], False)
    (spot,) = view.animation.standing(EVERYWHERE)
    pixel = mouse.pixel(view, (spot.x, spot.y)).toPoint()
    assert view.viewport().grab().toImage().pixelColor(pixel) == QColor(theme.LIGHT.series[3])
    assert legend.labels(view.animation.looks, view.animation.signs) == ["VIP"]


def test_a_plain_model_has_no_legend(shop):
    assert shop.animation.looks.of("Entity") == ("blue", "dot")
    assert legend.labels(shop.animation.looks, {"idle", "busy"}) == []


def test_entities_of_no_type_look_like_no_named_type():
    looks = TokenLooks(loads('format = 1\ntypes.A = { color = "orange", icon = "square" }'))
    assert looks.of("Entity") == ("blue", "dot")


def test_an_order_goes_upstream_and_its_shipment_comes_back(view):
    blocks = """
        Door = { type = "source", times = [1], to = "Shop" }
        Exit = { type = "sink" }
        Depot = { type = "inventory", initial = 50 }
        [blocks.Shop]
        type = "inventory"
        initial = 9
        demand = 7
        policy = "base_stock"
        order_up_to = 9
        supplier = "Depot"
        lead_time = 4
        to = "Exit"
    """
    controller = watch(view, blocks, 1)
    animation, items = view.animation, view.diagram.blocks

    def block_at(point):
        return [
            name for name, item in items.items() if Box.around([point]).meets(item.box.grown(9))
        ]

    (slip,) = [glide for glide in animation.glides.by_id.values() if glide.token.type == "Order"]
    ends = [block_at(slip.path.point_at(distance)) for distance in (0, slip.path.length)]
    assert ends == [["Shop"], ["Depot"]]
    assert animation.looks.of("Order").icon == "slip"
    for until, block in [(1, "Depot"), (4.999, "Shop")]:
        controller.advance(until)
        view.show_run(controller, [], False)
        (crate,) = animation.crates(EVERYWHERE)
        assert (crate.units, block_at((crate.x, crate.y))) == (7, [block])


def test_a_shipment_to_a_folded_submodel_is_drawn(view):
    blocks = """
        Depot = { type = "inventory", initial = 50 }
        Mall = { type = "submodel", members = ["Shop"], folded = true }
        [blocks.Shop]
        type = "inventory"
        supplier = "Depot"
        lead_time = 4
        policy = "base_stock"
        order_up_to = 7
    """
    watch(view, blocks, 1)
    assert [crate.units for crate in view.animation.crates(EVERYWHERE)] == [7]


def test_crates_keep_an_even_pace_and_those_that_touch_are_added_up():
    shipments = [Shipment(5, 0, 10), Shipment(2, 4, 14), Shipment(1, 4.5, 14.5)]
    found = crates(shipments, ((0, 0), (40, 0), (40, 60)), now=5)
    assert found == [(5, 40, 10), (3, 10, 0)]


def test_a_blocked_server_and_the_part_it_holds_back_are_explained(view):
    blocks = """
        Door = { type = "source", times = [0, 0], to = "Saw" }
        Saw = { type = "station", servers = ["Ann", "Bo"], service = 1, to = "Lathe" }
        Lathe = { type = "station", service = 9, queue_capacity = 0, when_full = "block", to = "E" }
        E = { type = "sink" }
    """
    watch(view, blocks, 2)
    saw, lathe = (Hit(view, view.diagram.blocks[name].centre).tip() for name in ("Saw", "Lathe"))
    assert "Ann: idle" in saw and "Bo: blocked" in saw
    assert "1 held back" in lathe
    labels = legend.labels(view.animation.looks, view.animation.signs)
    assert labels == ["idle", "busy", "blocked", "held back"]


def test_a_folded_submodel_shows_who_is_inside(view):
    blocks = """
        Door = { type = "source", times = [0, 0, 0], to = "Till" }
        Till = { type = "station", service = 9, to = "Exit" }
        Shop = { type = "submodel", members = ["Till"], folded = true }
        Exit = { type = "sink" }
    """
    watch(view, blocks, 2)
    assert sorted(spot.token.id for spot in view.animation.standing(EVERYWHERE)) == [1, 2, 3]


def test_the_palette_shows_every_block_at_once_on_a_small_screen(palette):
    palette.resize(palette.sizeHint().width(), 380)
    palette.doItemsLayout()
    area = palette.viewport().rect()
    assert all(area.contains(palette.visualItemRect(entry)) for entry in palette.entries.values())
