"""Giving staff to stations and teams on the canvas."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from queuewright.model.reading import loads
from support import gestures as mouse

WARD = """
format = 1
run = { length = 100 }
[blocks]
Door = { type = "source", interarrival = 1, to = "Bed" }
Bed = { type = "station", service = 10, to = "Exit" }
Exit = { type = "sink" }
Ann = { type = "resource" }
Bob = { type = "resource", capacity = 2 }
Crew = { type = "team", members = ["Ann"] }
[layout]
Door = [0, 0]
Bed = [240, 0]
Exit = [480, 0]
Ann = [0, 200]
Bob = [240, 200]
Crew = [480, 200]
"""


@pytest.fixture
def ward(view):
    view.document.open(loads(WARD), None)
    return view


def table(view, name):
    return view.document.model.blocks[name]


def drop(view, name, target, release=True):
    mouse.drag(view, mouse.handle(view, name), view.diagram.blocks[target].centre, release=release)


def is_at_rest(view, name):
    item = view.diagram.blocks[name]
    return (item.centre, item.opacity()) == (loads(WARD).position(name), 1)


@pytest.mark.parametrize("name", ["Bob", "Crew"])
def test_staff_dropped_on_a_station_are_needed_there_and_go_back(ward, name):
    before = ward.document.model
    drop(ward, name, "Bed")
    assert table(ward, "Bed")["needs"] == {name: 1} and is_at_rest(ward, name)
    assert ward.diagram.blocks["Bed"].staff == name and "No limit" in ward.notice.text()
    ward.document.history.undo()
    assert ward.document.model.data == before.data


def test_a_resource_dropped_on_a_team_joins_it_and_adds_its_seats(ward):
    drop(ward, "Bob", "Crew")
    crew = ward.diagram.blocks["Crew"]
    assert table(ward, "Crew")["members"] == ["Ann", "Bob"] and is_at_rest(ward, "Bob")
    assert crew.face.at_rest(crew.table, ward.document.model).seat_count == 3


def test_a_second_drop_changes_nothing_and_says_why(ward):
    drop(ward, "Ann", "Crew")
    assert ward.notice.text() == "Ann is already in Crew." and is_at_rest(ward, "Ann")
    assert not ward.document.history.canUndo()


def test_a_hint_says_what_a_drop_would_do_and_escape_abandons_it(ward, qtbot):
    assert ward.staff.drop_of(["Ann", "Bob"], (240, 0)).hint == "Bed will need Ann and Bob"
    assert ward.staff.drop_of(["Ann"], (480, 0)) is ward.staff.drop_of(["Door"], (240, 0)) is None
    drop(ward, "Bob", "Bed", release=False)
    ward.viewport().grab()
    qtbot.keyClick(ward, Qt.Key.Key_Escape)
    assert is_at_rest(ward, "Bob") and "needs" not in table(ward, "Bed")


def test_a_resource_from_the_palette_lands_beside_the_station_that_needs_it(ward, palette):
    name = mouse.drop_block(palette, ward, "resource", (240, 0))
    assert table(ward, "Bed")["needs"] == {name: 1} and ward.document.selection == (name,)
    assert len(ward.diagram.blocks_in(ward.diagram.blocks[name].box)) == 1
    ward.document.history.undo()
    assert not ward.document.history.canUndo()


@pytest.mark.parametrize(("selected", "entry"), [("Bed", "Bob"), ("Bob", "Bed")])
def test_n_ticks_and_unticks_staff_from_either_end(ward, qtbot, selected, entry):
    for wanted in ({"Bob": 1}, None):
        ward.document.select([selected])
        qtbot.keyClick(ward, Qt.Key.Key_N)
        (menu,) = [one for one in ward.findChildren(QMenu) if one.isVisible()]
        next(one for one in menu.actions() if one.text() == entry).trigger()
        menu.close()
        assert table(ward, "Bed").get("needs") == wanted


def test_lines_to_staff_show_only_for_the_selection_and_can_be_deleted(ward):
    drop(ward, "Bob", "Bed")
    line = ward.diagram.link_between("Bed", "Bob")
    assert line.isVisible() and not ward.diagram.link_between("Crew", "Ann").isVisible()
    ward.document.select([])
    assert not line.isVisible() and ward.diagram.link_at((240, 100), 6) is None
    ward.document.select(["Bob"])
    mouse.click(ward, (240, 110))
    assert line.isVisible()
    ward.delete_selection()
    assert "needs" not in table(ward, "Bed")


def test_a_station_has_no_ports_for_staff(ward):
    assert list(ward.diagram.blocks["Bed"].ports) == [
        *("to", "on_reject", "on_balk", "on_renege", "jockey")
    ]


def test_a_teams_context_menu_has_its_work_and_its_members(ward):
    mouse.click_block(ward, "Crew", Qt.MouseButton.RightButton)
    menus = {one.title(): one for one in ward.findChildren(QMenu)}
    work, members = (menus[title].actions() for title in ("Work and teams", "Members"))
    assert [one.text() for one in work if one.isCheckable()] == ["Bed"]
    ticks = {one.text(): one.isChecked() for one in members if one.isCheckable()}
    assert ticks == {"Ann": True, "Bob": False}
    next(one for one in members if one.text() == "New resource").trigger()
    menus[""].close()
    assert table(ward, "Crew")["members"] == ["Ann", "Resource"]
