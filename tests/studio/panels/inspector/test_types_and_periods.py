import pytest

from queuewright.model.entity_types import entity_types, look
from queuewright_studio.forms.field import Field
from queuewright_studio.forms.picker import Picker


def test_periods_are_chosen_from_a_list(user):
    user.choose("field:periods", "By weekday")
    assert user.document.model.data["run"]["periods"] == {"every": "1 day", "cycle": "1 week"}
    assert not user.find("field:periods.every").isVisible()
    user.choose("field:periods", "None")
    assert "periods" not in user.document.model.data["run"]


def test_other_periods_have_fields_that_stay_and_show_their_faults(user):
    user.choose("field:periods", "Other…")
    user.type("field:periods.every", "7 hours")
    assert "whole number" in user.problem("periods.cycle")
    assert user.type("field:periods.every", "1 hour").isVisible()
    assert user.document.problems == []


def test_a_mix_is_made_by_mouse_and_shows_percentages(user):
    user.set("blocks", "Door", "entity_type", "Gear")
    user.select("Door")
    user.find("add:mix").click()
    user.type("type:Type 2", "Shaft")
    user.type("field:mix.Gear", "3")
    assert user.block("Door")["mix"] == {"Gear": 3, "Shaft": 1}
    assert [user.find(f"percent:mix.{one}").text() for one in ("Gear", "Shaft")] == ["75%", "25%"]
    assert "entity_type" not in user.block("Door") and user.document.problems == []
    user.find("remove:mix[1]").click()
    assert user.block("Door")["mix"] == {"Shaft": 1}
    user.choose("pick:mix", "Gear")
    assert user.block("Door")["mix"] == {"Shaft": 1, "Gear": 1}


def test_a_share_may_be_a_parameter_and_a_bad_one_is_marked_in_its_row(user):
    user.set("blocks", "Door", "mix", {"Gear": "baristas", "Shaft": 8})
    user.select("Door")
    assert user.find("percent:mix.Gear").text() == "20%"
    user.type("field:mix.Shaft", "-1")
    assert "cannot be negative" in user.problem("mix.Shaft")
    assert user.find("percent:mix.Gear").text() == ""


def test_types_are_given_priorities_where_the_line_is_told_to_use_them(user):
    user.set("blocks", "Door", "mix", {"Minor": 3, "Grave": 1})
    looks = [look(user.document.model, name) for name in ("Minor", "Grave")]
    user.select("Till")
    user.choose("field:discipline", "By priority")
    assert "Give the types priorities" in user.problem("priority")
    user.choose("field:Grave.priority", "Priority 1 (first)")
    model = user.document.model
    assert model.data["types"]["Grave"]["priority"] == 1 and "priority" not in user.block("Till")
    assert user.document.problems == []
    assert [look(model, name) for name in entity_types(model)] == looks
    user.select()
    assert user.find("field:Grave.priority").currentText() == "Priority 1 (first)"


def test_a_target_is_one_line_with_no_distributions_to_choose_from(user):
    user.select("Till")
    user.type("field:target", "90 s")
    assert user.block("Till")["target"] == "90 s"
    (field,) = [one for one in user.panel.findChildren(Field) if one.editor.key.name == "target"]
    assert field.findChild(Picker) is None


@pytest.mark.parametrize(
    ("other", "typed", "share"),
    [(85, "15%", 15), (1, "15 %", 15), (0.85, "15%", 0.15), (0.5, "99.5%", 99.5)],
)
def test_a_percentage_is_taken_in_the_scale_of_the_other_shares(user, other, typed, share):
    user.set("blocks", "Door", "mix", {"Gear": 1, "Shaft": other})
    user.select("Door")
    user.type("field:mix.Gear", typed)
    assert user.block("Door")["mix"] == {"Gear": share, "Shaft": other}


@pytest.mark.parametrize(("typed", "chance"), [("30%", 0.3), ("0.7%", 0.007), ("7 % 2", "7 % 2")])
def test_a_probability_may_be_typed_as_a_percentage(user, typed, chance):
    exits = [{"to": "Door", "probability": 0.5}, {"to": "Door"}]
    user.set("blocks", "Split", {"type": "branch", "to": exits})
    user.select("Split")
    user.type("field:to[1].probability", typed)
    assert user.block("Split")["to"][0]["probability"] == chance
