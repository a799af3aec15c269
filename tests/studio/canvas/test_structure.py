"""Submodels, side ports and the kinds of link, by mouse."""

from itertools import combinations

import pytest

from queuewright.errors import Problem
from queuewright.geometry import union
from queuewright.model.reading import loads
from queuewright_studio.core.player import State
from support import gestures as mouse
from support import studio

NETWORK = """
format = 1
run = { length = 10 }
[blocks]
Door = { type = "source", interarrival = 1, to = "Take" }
Take = { type = "seize", take = { Nurse = 1 }, to = "Plan" }
Plan = { type = "route", to = [
    { type = "A", block = "Till" }, { type = "B", block = "Till" }, { block = "Shop" }] }
Till = { type = "station", service = 1, to = "Plan" }
Shop = { type = "inventory", policy = "base_stock", order_up_to = 1, supplier = "Plant" }
Plant = { type = "inventory", policy = "base_stock", order_up_to = 1, orders_to = "Make" }
Make = { type = "station", service = 1, to = "Plant.receive" }
Nurse = { type = "resource" }
Bed = { type = "resource" }
"""


@pytest.fixture
def network(view):
    view.document.open(loads(NETWORK), None)
    return view


@pytest.fixture
def grouped(shop):
    shop.document.select(["Till", "Note"])
    shop.groups.group()
    return shop


def table(view, name):
    return view.document.model.blocks[name]


def heading(view, name):
    box = view.diagram.frames[name].box
    return box.left + 60, box.top + 16


def click_fold_button(view, name="Submodel"):
    item = view.diagram.item_for(name)
    mouse.click(view, (item.centre[0] + item.fold_button[0], item.centre[1] + item.fold_button[1]))


def assert_tidy(view):
    diagram = view.diagram
    for a, b in combinations([*diagram.blocks.values(), *diagram.frames.values()], 2):
        if b.name in diagram.groups.around(a.name):
            assert union([a.box, b.box]) == b.box
        else:
            assert not a.box.meets(b.box), (a.name, b.name)


def test_kinds_of_link_differ_by_dash_and_ends(network):
    pairs = ["Door Take", "Shop Plant", "Plant Make", "Make Plant.receive", "Take Nurse"]
    styles = [network.diagram.link_between(*pair.split()).style for pair in pairs]
    assert len({(style.dashes, style.head, style.tail) for style in styles}) == 5
    delivery = network.diagram.link_between("Make", "Plant")
    assert delivery.points[-1] == network.diagram.blocks["Plant"].entries["receive"]


def test_suppliers_and_resources_are_laid_out_below_their_users(network):
    places = network.diagram.places
    for user, used in [("Take", "Nurse"), ("Shop", "Plant")]:
        assert places[used][0] == places[user][0] and places[used][1] > places[user][1]
    assert_tidy(network)


def test_steps_to_one_block_are_one_line_and_are_deleted_together(network):
    (line,) = [k for k in network.diagram.links if (k.source, k.target) == ("Plan", "Till")]
    assert line.label == "A, B"
    network.diagram.select_links([line])
    network.delete_selection()
    assert table(network, "Plan")["to"] == [{"block": "Shop"}]


def test_side_ports_ties_and_the_receive_entry_are_linked_by_mouse(network):
    mouse.drag_link(network, "Till", "Make", "jockey")
    mouse.drag_link(network, "Take", "Bed", "take")
    blocks = network.diagram.blocks
    mouse.drag(network, blocks["Make"].port_position("to"), blocks["Shop"].entries["receive"])
    assert table(network, "Till")["jockey"] == ["Make"]
    assert table(network, "Take")["take"] == {"Nurse": 1, "Bed": 1}
    assert table(network, "Make")["to"] == "Shop.receive"
    mouse.drag_link(network, "Shop", "Till", "supplier")
    assert "of type inventory" in network.notice.text()


def test_a_ring_is_marked_on_its_links_and_through_blocks_that_hold_nobody(network):
    network.document.set_run_problems([Problem("stuck", "Take", others=("Nurse", "Till"))])
    marked = {(k.source, k.target) for k, item in network.diagram.links.items() if item.is_in_ring}
    assert marked == {("Take", "Nurse"), ("Take", "Plan"), ("Plan", "Till"), ("Till", "Plan")}


def test_a_frame_drags_its_members(grouped):
    x, y = heading(grouped, "Submodel")
    mouse.drag(grouped, (x, y), (x + 20, y + 100))
    assert [grouped.document.model.position(n) for n in ("Till", "Note", "Exit")] == [
        (260, 100),
        (500, 100),
        (720, 0),
    ]


def test_a_folded_box_takes_the_links_and_problems_of_its_members(grouped):
    grouped.document.set_run_problems([Problem("stuck", "Till")])
    click_fold_button(grouped)
    diagram = grouped.diagram
    assert set(diagram.blocks) == {"Door", "Submodel", "Exit"}
    assert diagram.link_between("Door", "Till").points[-1] == diagram.blocks["Submodel"].entry
    assert diagram.link_between("Till", "Note") is None
    stuck, overloaded = diagram.blocks["Submodel"].problems
    assert (stuck.block, stuck.message, overloaded.block) == ("Till", "stuck", "Till")
    grouped.document.reveal(Problem("stuck", "Till"))
    assert diagram.blocks["Submodel"].is_selected


def test_a_folded_copy_is_linked_through_its_box(grouped):
    click_fold_button(grouped)
    grouped.duplicate()
    mouse.drag_link(grouped, "Door", "Submodel 2")
    mouse.drag_link(grouped, "Submodel 2", "Exit")
    assert (table(grouped, "Door")["to"], table(grouped, "Note 2")["to"]) == ("Till 2", "Exit")
    grouped.delete_selection()
    assert list(grouped.document.model.blocks) == ["Door", "Till", "Note", "Exit", "Submodel"]


def test_unfolding_and_arranging_leave_room_for_frames(grouped):
    click_fold_button(grouped)
    grouped.arrange()
    assert grouped.diagram.places["Exit"][0] - grouped.diagram.places["Door"][0] == 480
    click_fold_button(grouped)
    assert_tidy(grouped)
    grouped.document.select(["Submodel", "Exit"])
    grouped.groups.group()
    grouped.arrange()
    assert_tidy(grouped)


def test_blocks_join_by_being_dropped_and_leave_by_command(grouped, palette):
    mouse.drag_block(grouped, "Exit", (-340, 20))
    assert table(grouped, "Submodel")["members"] == ["Till", "Note", "Exit"]
    grouped.groups.take_out()
    assert table(grouped, "Submodel")["members"] == ["Till", "Note"]
    assert_tidy(grouped)
    name = mouse.drop_block(palette, grouped, "delay", (380, 0))
    assert table(grouped, "Submodel")["members"] == ["Till", "Note", name]


def test_folding_keeps_a_run_and_shows_how_many_are_inside(window):
    window.document.open(studio.shop(), None)
    window.document.select(["Till", "Store"])
    window.commands.group.trigger()
    window.player.step()
    window.commands.fold.trigger()
    assert window.player.state is State.PAUSED
    assert window.editor.canvas.animation.picture("Submodel").caption == "1 inside"
    window.commands.ungroup.trigger()
    assert window.document.model.blocks == studio.shop().blocks


def test_a_building_block_is_saved_and_inserted_into_another_model(window, tmp_path):
    path = tmp_path / "checkout.qwm"
    window.document.open(studio.shop(parameters__slow=3, Till__service="slow"), None)
    window.document.select(["Till", "Store"])
    window.commands.group.trigger()
    with studio.answering(path):
        window.commands.save_block.trigger()
    window.document.open(studio.shop(), None)
    with studio.answering(path):
        window.commands.insert_block.trigger()
    assert table(window, "Submodel")["members"] == ["Till 2", "Store 2"]
    assert window.document.model.parameters == {"slow": 3}
    assert_tidy(window.editor.canvas)
    window.commands.undo.trigger()
    assert window.document.model == studio.shop()
