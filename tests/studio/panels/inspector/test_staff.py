"""Staff, teams, stops and wages, by mouse."""

import math

import pytest
from PySide6.QtCore import Qt

from queuewright.model.reading import loads
from queuewright.model.writing import dumps
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.skills import SkillsDialog
from queuewright_studio.forms.vocabulary import completions
from support.access import unnamed
from support.models import errors, once


@pytest.fixture
def till(user):
    for name in ("Ann", "Bob"):
        user.set("blocks", name, {"type": "resource"})
    user.set("blocks", "Crew", {"type": "team", "members": ["Ann"]})
    user.select("Till")
    return user


def test_no_limit_is_offered_once_a_station_needs_staff_and_is_saved(till):
    assert till.find("unlimited:servers").isHidden()
    till.choose("pick:needs", "Crew")
    till.find("unlimited:servers").click()
    field = till.find("field:servers")
    assert (field.text(), field.placeholderText()) == ("", "no limit")
    saved = loads(dumps(till.document.model))
    assert saved.blocks["Till"]["servers"] == math.inf and not errors(saved)
    till.type("field:servers", "3")
    assert till.block("Till")["servers"] == 3 and not till.find("unlimited:servers").isChecked()


def test_a_resource_can_have_no_limit(till):
    till.select("Bob")
    till.find("unlimited:capacity").click()
    assert till.block("Bob")["capacity"] == math.inf
    till.find("unlimited:capacity").click()
    assert "capacity" not in till.block("Bob")


def test_a_second_kind_of_stop_is_counted_and_has_a_repairer(till):
    till.find("switch:failures").click()
    first = till.block("Till")["failures"]
    till.find("add:failures").click()
    till.choose("field:failures[2].by", "Number of services")
    assert till.type("field:failures[2].up", "20").unit == ""
    till.choose("pick:failures[2].needs", "Bob")
    till.type("field:failures[2].priority", "1")
    second = first | {"up": 20, "by": "count", "needs": {"Bob": 1}, "priority": 1}
    assert till.block("Till")["failures"] == [first, second] and not errors(till.document.model)
    till.find("remove:failures[1]").click()
    assert till.block("Till")["failures"] == second
    till.find("remove:failures.needs[1]").click()
    assert till.block("Till")["failures"] == first | {"up": 20, "by": "count"}


def test_a_set_up_gets_a_new_resource(till):
    till.type("field:setup", "2")
    till.find("add:setup_needs").click()
    assert till.block("Till")["setup_needs"] == {"Resource": 1} and not errors(till.document.model)


def test_each_step_of_an_escalation_is_later_and_more_urgent(till):
    till.choose("field:discipline", "By priority")
    for _ in range(2):
        till.find("add:escalate").click()
    steps = [{"after": 30, "priority": 0}, {"after": 60, "priority": -1}]
    assert till.block("Till")["escalate"] == steps
    assert till.find("field:escalate[1].after").unit == "minutes"


def test_a_wage_is_typed_per_hour_in_a_model_of_minutes(till):
    till.type("field:costs.present", "30")
    assert till.block("Till")["costs"] == {"present": "30 per hour"}
    assert once(till.document.model)["Till.cost.total"] == pytest.approx(2 * 8 * 30)
    till.choose("per:costs.present", "per day")
    assert once(till.document.model)["Till.cost.total"] == pytest.approx(2 * 30 / 3)
    assert till.find("field:costs.present").text() == "30"


def test_a_teams_form_offers_only_staff_and_keeps_their_order(till):
    till.set("blocks", "Group", {"type": "submodel", "members": ["Bob"]})
    till.select("Crew")
    picker = till.find("pick:members")
    assert [picker.itemText(n) for n in range(1, picker.count())] == ["Bob"]
    till.choose("pick:members", "Bob")
    till.find("up:members[2]").click()
    assert till.block("Crew")["members"] == ["Bob", "Ann"]
    assert till.block("Group")["members"] == ["Bob"]


def test_skills_are_ticked_in_a_grid(till, qtbot):
    till.find("team:needs").click()
    dialog = till.window.findChild(SkillsDialog)
    grid = dialog.grid
    assert till.block("Till")["needs"] == {"Team": 1} and not unnamed(dialog)
    assert dialog.message.text() == "Nobody is in Team yet."
    dialog.name_line.setText("Till")
    dialog.add_person.click()
    assert "already in use" in dialog.message.text()
    dialog.name_line.setText("Cy")
    dialog.add_person.click()
    assert (dialog.people, dialog.teams) == (["Ann", "Bob", "Cy"], ["Crew", "Team"])
    for cell in ((2, 1), (0, 1), (1, 0), (0, 0)):
        place = grid.visualItemRect(grid.item(*cell)).center()
        qtbot.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert [till.block(name)["members"] for name in dialog.teams] == [["Bob"], ["Cy", "Ann"]]
    qtbot.keyClick(grid, Qt.Key.Key_Space)
    assert till.block("Crew")["members"] == ["Bob", "Ann"]
    till.document.history.undo()
    assert grid.item(0, 0).data(Qt.ItemDataRole.AccessibleTextRole) == "Ann, Crew: not a member"
    dialog.close()


@pytest.mark.parametrize("word", ["Till.servers", "Ann.capacity", "entity.served_by"])
def test_completion_knows_head_counts_and_who_served(till, word):
    key = Key("set", Kind.STATEMENTS, "", "")
    assert word in [one.text for one in completions(till.document.model, key, word[:-3])]


@pytest.mark.parametrize("key", ["queue_capacity", "patience"])
def test_other_limits_that_are_inf_stay_so_as_the_form_is_used(till, key):
    till.set("blocks", "Till", key, math.inf)
    field = till.find(f"field:{key}")
    field.setFocus()
    till.type("field:service", "2")
    assert field.text() == "inf" and till.block("Till")[key] == math.inf
    assert not errors(till.document.model)
