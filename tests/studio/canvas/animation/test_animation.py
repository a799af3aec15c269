"""What the canvas shows of a run. In the shop, customers come at 1, 2, 3, ... and each takes 10."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor

from queuewright.control.controller import Controller
from queuewright.model.reading import loads
from queuewright_studio.canvas.animation.glides import Polyline
from queuewright_studio.canvas.items.hints import room_for_names
from queuewright_studio.widgets import theme
from support import gestures as mouse


def show(view, until, animate=False, controller=None):
    controller = controller or Controller(view.document.model)
    controller.record_moves(animate)
    controller.advance(until)
    view.show_run(controller, controller.take_moves(), animate)
    return controller


def standing(view, block):
    return view.animation.standing(view.diagram.blocks[block].box)


def colour_at(view, point):
    return view.viewport().grab().toImage().pixelColor(mouse.pixel(view, point).toPoint())


def test_the_first_customer_sits_and_the_next_stand_behind_in_order(shop):
    show(shop, 4.5)
    spots = sorted(standing(shop, "Till"), key=lambda spot: -spot.x)
    first = spots[0].token.id
    assert [spot.token.id - first for spot in spots] == [0, 1, 2, 3]
    assert colour_at(shop, spots[1][1:3]) == QColor(theme.LIGHT.series[0])
    theme.use(theme.DARK)
    assert colour_at(shop, spots[1][1:3]) == QColor(theme.DARK.series[0])
    assert colour_at(shop, (90, 110)) == QColor(theme.DARK.canvas)


def test_a_long_queue_keeps_its_first_few_and_becomes_a_bar(shop):
    show(shop, 50.5)  # 50 have come, and services began at 1, 11, 21, 31 and 41
    assert shop.animation.picture("Till").waiting == 45
    assert sorted(spot.token.id for spot in standing(shop, "Till")) == [5, 6, 7, 8, 9, 10, 11]
    bar = colour_at(shop, (shop.diagram.blocks["Till"].centre[0] + 14, 10))
    assert bar.red() > 2 * bar.green() > 2 * bar.blue()


def test_a_click_picks_a_token_and_not_its_block(qtbot, shop):
    controller = show(shop, 4.5)
    with qtbot.waitSignal(shop.entity_clicked) as clicked:
        id = mouse.click_token(shop, "Till")
    assert clicked.args == [id] == [controller.picture("Till").queue[0].id]
    assert shop.document.selection == ()


def test_the_hops_of_one_instant_are_one_glide_that_ends_while_paused(qtbot, shop):
    controller = show(shop, 10.5)
    leaver = controller.picture("Till").seats[0].token.id
    show(shop, 11, True, controller)
    glide, items = shop.animation.glides.by_id[leaver], shop.diagram.blocks
    assert glide.path.point_at(0) == items["Till"].port_position("to")
    assert glide.path.point_at(glide.path.length) == items["Exit"].entry
    assert glide.token_at(glide.start) is None  # it has left
    assert shop.animation.picture("Exit").caption == "1 out"
    qtbot.waitUntil(lambda: not shop.animation.glides.by_id)
    assert controller.now == 11


def test_a_glide_ends_at_its_place_in_line_and_never_crosses_the_line_to_a_server(shop):
    controller = show(shop, 1, animate=True)
    glide = shop.animation.glides.by_id[1]
    assert glide.token_at(glide.end)[1:3] == pytest.approx(shop.diagram.blocks["Till"].entry)
    show(shop, 2, True, controller)
    glide, (place, _) = shop.animation.glides.by_id[2], standing(shop, "Till")
    assert glide.token_at(glide.end)[:3] == (place.token, pytest.approx(place.x), place.y)


def test_a_token_reaches_its_server_early_in_a_short_service(shop):
    shop.document.open(shop.document.model.with_value(("blocks", "Till", "service"), 0.5), None)
    shop.animation.clock = lambda: 0
    controller = show(shop, 1, animate=True)
    assert shop.animation.glides.carries(1)
    show(shop, 1.2, True, controller)
    assert not shop.animation.glides.by_id


def test_a_glide_keeps_an_even_pace_round_corners():
    path = Polyline([((0, 0), (50, 0)), ((50, 0), (50, 150))])
    assert path.point_at(path.length / 2) == pytest.approx((50, 50))
    assert list(path.between(40, 70)) == [
        (40, 50, ((40, 0), (50, 0))),
        (50, 70, ((50, 0), (50, 20))),
    ]


def test_many_moves_at_once_show_as_flow_which_stops_with_them(qtbot, shop):
    controller = show(shop, 0.5)
    plain = colour_at(shop, (110, 3))
    show(shop, 40, True, controller)
    assert not shop.animation.glides.by_id
    traffic = {item.link.source: n for item, n in shop.animation.flow.traffic.items()}
    assert traffic == {"Door": 40, "Till": 3, "Note": 3}
    assert colour_at(shop, (110, 3)) != plain
    qtbot.waitUntil(lambda: not shop.animation.flow.strength)
    assert colour_at(shop, (110, 3)) == plain


def test_a_reset_leaves_the_canvas_as_it_was(shop):
    before = shop.grab().toImage()
    show(shop, 30, animate=True)
    shop.highlight_entity(5)
    assert shop.grab().toImage() != before
    shop.show_run(None, [], False)
    assert shop.grab().toImage() == before


def test_blocks_can_be_added_and_deleted_under_a_run(shop):
    controller = show(shop, 12, animate=True)
    shop.document.select(["Till"])
    shop.delete_selection()
    shop.add_block("delay")
    show(shop, 25, True, controller)
    shop.grab()
    live = {name for name, item in shop.diagram.blocks.items() if item.is_live}
    assert live == {"Door", "Note", "Exit"}


def test_the_tank_drains_with_the_stock(view):
    text = """
        format = 1
        run.length = 100
        blocks.Door = { type = "source", interarrival = 1, to = "Shelf" }
        blocks.Shelf = { type = "inventory", initial = 10, to = "Exit" }
        blocks.Exit = { type = "sink" }
    """
    view.document.open(loads(text), None)
    x, y = view.diagram.blocks["Shelf"].centre

    def wet(until):
        show(view, until)
        colours = [colour_at(view, (x + 31, y + down)) for down in (-15, 20)]
        return [colour.green() > colour.red() + 20 for colour in colours]

    assert [wet(0.5), wet(5.5), wet(12.5)] == [[True, True], [False, True], [False, False]]
    assert len(standing(view, "Shelf")) == 2


def test_pointing_at_a_token_does_not_bring_out_the_ports_of_its_block(shop):
    show(shop, 4.5)
    spot = standing(shop, "Till")[0]
    for point, is_hovered in ((mouse.handle(shop, "Till"), True), ((spot.x, spot.y), False)):
        mouse.send(shop, QEvent.Type.MouseMove, mouse.pixel(shop, point), Qt.MouseButton.NoButton)
        assert shop.diagram.blocks["Till"].is_hovered == is_hovered


def test_the_flag_of_a_followed_entity_leaves_the_name_of_its_block_clear(shop):
    show(shop, 4.5)
    till = shop.diagram.blocks["Till"]
    name = shop.mapFromScene(till.name_rect.translated(till.pos())).boundingRect()
    before = shop.viewport().grab().toImage()
    shop.highlight_entity(standing(shop, "Till")[0].token.id)
    after = shop.viewport().grab().toImage()
    assert after != before
    name.adjust(0, 3, 0, -3)
    assert after.copy(name) == before.copy(name)


def test_the_names_of_ports_make_way_for_the_label_of_a_link(shop):
    stores = {"Store": {"type": "inventory", "supplier": "Depot"}, "Depot": {"type": "inventory"}}
    model = shop.document.model.with_value(("blocks",), stores)
    shop.document.open(model.with_value(("layout",), {"Store": [0, 0], "Depot": [-200, 0]}), None)
    (link,) = shop.diagram.links.values()
    row, passed = room_for_names(shop.diagram.blocks["Store"], 400)
    assert passed == [link.label]
    assert not row.intersects(link.label.rect())
