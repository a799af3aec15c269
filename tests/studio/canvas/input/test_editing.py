"""Editing a model on the canvas, by mouse and keys."""

from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu

from queuewright.blocks.registry import DECLARATIONS
from queuewright.errors import Problem
from queuewright.geometry import union
from queuewright.model.reading import loads
from queuewright_studio.canvas.input.hit_test import Hit
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.icons import app_icon, block_icon
from support import gestures as mouse

RIGHT = Qt.MouseButton.RightButton


def blocks(view):
    return view.document.model.blocks


def assert_none_overlap(view):
    assert not any(a.box.meets(b.box) for a, b in combinations(view.diagram.blocks.values(), 2))


def shows(view, box):
    return union([view.visible_box(), box]) == view.visible_box()


def choose(view, label):
    (menu,) = [menu for menu in view.findChildren(QMenu) if menu.isVisible()]
    actions = [action for m in (menu, *menu.findChildren(QMenu)) for action in m.actions()]
    next(action for action in actions if action.text() == label).trigger()
    menu.close()


def test_three_drops_and_two_links_make_a_model_without_problems(view, palette):
    source = mouse.drop_block(palette, view, "source", (3, 108))
    station = mouse.drop_block(palette, view, "station", (245, 95))
    sink = mouse.drop_block(palette, view, "sink", (480, 100))
    assert view.diagram.blocks[source].problems
    mouse.drag_link(view, source, station)
    mouse.drag_link(view, station, sink)
    assert view.document.model.position(station) == (240, 100)
    assert (blocks(view)[source]["to"], blocks(view)[station]["to"]) == (station, sink)
    assert view.document.problems == []
    assert not view.diagram.blocks[source].problems
    for _ in range(5):
        view.document.history.undo()
    assert view.diagram.items() == []


def test_the_palette_offers_every_type_by_double_click_and_enter(qtbot, palette):
    assert set(palette.entries) == set(DECLARATIONS)
    chosen = []
    palette.chosen.connect(chosen.append)
    at = palette.visualItemRect(palette.entries["delay"]).center()
    qtbot.mouseClick(palette.viewport(), mouse.LEFT, pos=at)
    qtbot.mouseDClick(palette.viewport(), mouse.LEFT, pos=at)
    qtbot.mouseRelease(palette.viewport(), mouse.LEFT, pos=at)  # or later tests find it held
    qtbot.keyClick(palette, Qt.Key.Key_Return)
    assert chosen == ["delay", "delay"]


def test_every_type_has_its_own_icon_that_follows_the_theme(view):
    images = [block_icon(name).pixmap(32).toImage() for name in [*DECLARATIONS, "no such type"]]
    assert all(a != b for a, b in combinations([*images, app_icon().pixmap(32).toImage()], 2))
    theme.use(theme.DARK)
    assert block_icon("no such type").pixmap(32).toImage() != images[-1]


def test_added_blocks_line_up_in_view_and_never_overlap(view):
    for block_type in [*DECLARATIONS, *DECLARATIONS]:
        view.add_block(block_type)
        assert shows(view, view.diagram.blocks[view.document.selection[0]].box)
    (x0, y0), (x1, y1) = (item.centre for item in list(view.diagram.blocks.values())[:2])
    assert (x1 - x0, y1 - y0) == (240, 0)
    assert_none_overlap(view)


def test_a_link_is_refused_by_a_source_by_empty_space_and_by_a_slip_on_the_port(shop):
    x, y = shop.diagram.blocks["Till"].port_position("to")
    mouse.drag(shop, (x, y), (x, 200))
    mouse.drag(shop, (x, y), (x - 12, y))
    mouse.drag_link(shop, "Till", "Door")
    assert shop.document.history.count() == 0
    assert "cannot lead to Door" in shop.notice.text()
    mouse.drag_link(shop, "Till", "Till")
    assert blocks(shop)["Till"]["to"] == "Till"


def test_a_branch_labels_its_exits_and_loses_only_the_one_deleted(shop, palette):
    branch = mouse.drop_block(palette, shop, "branch", (240, 160))
    mouse.drag_link(shop, branch, "Note")
    mouse.drag_link(shop, branch, "Exit")
    labels = [item.label.text for item in shop.diagram.links.values() if item.label]
    assert labels == ["50%", "the rest"]
    mouse.click(shop, shop.diagram.link_between(branch, "Note").label.rect().center().toTuple())
    shop.delete_selection()
    assert blocks(shop)[branch]["to"] == [{"block": "Exit"}]
    assert blocks(shop)["Till"]["to"] == "Note"


def test_a_selection_moves_together_on_the_grid_as_one_undo_step(shop):
    before = shop.document.model
    mouse.drag(shop, (130, -100), (500, 100))
    assert shop.document.selection == ("Till", "Note")
    mouse.drag_block(shop, "Till", (7, 113))
    places = [shop.document.model.position(name) for name in blocks(shop)]
    assert places == [(0, 0), (240, 120), (480, 120), (720, 0)]
    assert shop.diagram.link_between("Door", "Till").points[-1][1] == 120
    shop.document.history.undo()
    assert shop.document.model == before
    assert shop.diagram.blocks["Note"].centre == (480, 0)


def test_clicks_select_add_remove_and_clear(shop):
    shift = Qt.KeyboardModifier.ShiftModifier
    mouse.click_block(shop, "Door")
    mouse.click_block(shop, "Exit", keys=shift)
    assert shop.document.selection == ("Door", "Exit")
    mouse.click_block(shop, "Door", keys=shift)
    assert shop.document.selection == ("Exit",)
    mouse.click(shop, (100, 200))
    assert shop.document.selection == ()
    assert shop.document.history.count() == 0


def test_escape_abandons_a_drag(qtbot, shop):
    mouse.drag_block(shop, "Till", (0, 100), release=False)
    assert shop.diagram.blocks["Till"].centre == (240, 100)
    qtbot.keyClick(shop, Qt.Key.Key_Escape)
    assert shop.diagram.blocks["Till"].centre == (240, 0)
    assert shop.document.history.count() == 0


def test_undoing_a_block_away_in_mid_drag_ends_the_drag(shop, palette):
    name = mouse.drop_block(palette, shop, "delay", (240, 160))
    mouse.drag_block(shop, name, (60, 0), release=False)
    shop.document.history.undo()
    mouse.click_block(shop, "Door")
    assert shop.document.selection == ("Door",)
    assert name not in shop.document.model.section("layout")


def test_arrow_keys_nudge_as_one_undo_step(qtbot, shop):
    mouse.click_block(shop, "Till")
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Left):
        qtbot.keyClick(shop, key)
    assert shop.document.model.position("Till") == (220, 40)
    assert shop.document.history.count() == 1


def test_renaming_in_place_refuses_a_taken_name_and_references_follow(qtbot, shop):
    field = shop.name_field
    mouse.double_click_block(shop, "Till")
    qtbot.keyClicks(field, "Door\r")
    assert field.isVisible()
    assert "already in use" in shop.notice.text()
    field.selectAll()
    qtbot.keyClicks(field, "Front desk\r")
    assert not field.isVisible()
    assert blocks(shop)["Door"]["to"] == "Front desk"
    assert blocks(shop)["Note"]["value"] == "Front_desk.queue"
    assert shop.diagram.blocks["Front desk"].is_selected
    shop.rename_selection()
    qtbot.keyClicks(field, "Never")
    qtbot.keyClick(field, Qt.Key.Key_Escape)
    assert "Front desk" in blocks(shop)


def test_pasted_blocks_keep_their_links_and_cover_nothing(shop):
    shop.document.select(["Till", "Note"])
    shop.copy()
    shop.paste()
    assert shop.document.selection == ("Till 2", "Note 2")
    assert blocks(shop)["Till 2"]["to"] == "Note 2"
    shop.paste()
    shop.duplicate()
    assert len(blocks(shop)) == 10
    assert_none_overlap(shop)


def test_a_duplicate_keeps_its_link_to_a_block_outside_it(shop):
    shop.document.select(["Till"])
    shop.duplicate()
    assert blocks(shop)["Till 2"]["to"] == blocks(shop)["Till"]["to"] == "Note"


def test_cut_and_paste_puts_a_block_back_in_its_place(shop):
    mouse.click_block(shop, "Till")
    shop.cut()
    assert "to" not in blocks(shop)["Door"]
    shop.paste()
    assert shop.document.model.position("Till") == (240, 0)


@pytest.mark.parametrize("text", ["", "hello", "format = 1", "format = 1\nblocks = 3"])
def test_pasting_other_text_changes_nothing(shop, text):
    QApplication.clipboard().setText(text)
    shop.paste()
    assert shop.document.history.count() == 0


def test_the_menus_of_a_link_a_block_and_the_background(shop):
    mouse.click_link(shop, "Door", "Till", RIGHT)
    choose(shop, "Delete link")
    assert "to" not in blocks(shop)["Door"]
    mouse.click_block(shop, "Note", RIGHT)
    choose(shop, "Delete")
    assert "Note" not in blocks(shop)
    mouse.click(shop, (400, 200), RIGHT)
    choose(shop, "Delay")
    assert shop.document.model.position("Delay") == (400, 200)


def test_the_wheel_zooms_about_the_pointer_and_a_right_drag_pans(shop):
    at, zoom = mouse.pixel(shop, (720, 0)), shop.zoom
    rest = Qt.MouseButton.NoButton, mouse.NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(shop.viewport(), QWheelEvent(at, at, QPoint(), QPoint(0, 360), *rest))
    assert shop.zoom > zoom
    assert (mouse.pixel(shop, (720, 0)) - at).manhattanLength() <= 1
    shop.zoom_reset()
    at = mouse.pixel(shop, (720, 0))
    mouse.drag(shop, (600, 100), (500, 150), RIGHT)
    assert mouse.pixel(shop, (720, 0)) - at == QPointF(-100, 50)
    assert shop.findChildren(QMenu) == []


def test_an_opened_model_stays_fitted_and_a_revealed_block_comes_into_view(shop):
    shop.resize(500, 300)
    assert shows(shop, shop.diagram.extent())
    shop.pan(QPointF(5000, 5000))
    shop.document.reveal(Problem("Look here.", "Exit"))
    assert shows(shop, shop.diagram.blocks["Exit"].box)


def test_arranging_tidies_and_can_be_undone(shop):
    mouse.drag_block(shop, "Till", (300, 140))
    shop.arrange()
    assert shop.document.model.position("Till") == (240, 0)
    shop.document.history.undo()
    assert shop.document.model.position("Till") == (540, 140)


MISTAKES = """
format = 1
[blocks]
A = { type = "source", interarrival = [], to = "<b>Nowhere</b>" }
B = { type = "statoin", to = "A" }
C = { type = ["station"] }
D = { type = "station", servers = -inf, service = { a = 1 }, to = "B" }
E = { type = "branch", to = [3, { block = "E", when = 1 }, { probability = 2 }] }
F = { type = "inventory", initial = 0, reorder_point = "x", order_up_to = -4, to = "D" }
G = {}
"""


def test_a_model_full_of_mistakes_draws_and_moving_one_block_moves_no_other(view):
    view.document.open(loads(MISTAKES), None)
    view.grab()
    assert all(item.problems for item in view.diagram.blocks.values())
    assert view.diagram.link_between("A", "<b>Nowhere</b>").is_dangling
    assert "&lt;b&gt;Nowhere" in Hit(view, mouse.handle(view, "A")).tip()
    before = {name: item.centre for name, item in view.diagram.blocks.items() if name != "D"}
    mouse.drag_block(view, "D", (200, 0))
    assert {name: view.diagram.blocks[name].centre for name in before} == before
