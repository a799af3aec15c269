import pytest
from PySide6.QtCore import Qt

from queuewright.errors import Problem
from queuewright_studio.core.values import literal_of, numbers_of
from queuewright_studio.widgets.controls import Fold
from queuewright_studio.widgets.message_boxes import Answer
from support.studio import answering


def test_heading_and_run_settings(user):
    user.type("field:title", "12")
    user.type("field:note", "Busy at noon")
    with answering(Answer.No):
        user.choose("field:time_unit", "day")
    assert user.type("field:warmup", "30").unit == "days"
    data = user.document.model.data
    assert (data["title"], data["note"], data["time_unit"]) == ("12", "Busy at noon", "day")
    assert data["run"] == {"length": 480, "warmup": 30}
    user.type("field:warmup", "500")
    assert "shorter than the length" in user.problem("warmup")
    user.document.history.setIndex(0)
    assert user.find("field:note").toPlainText() == ""


def test_a_parameter_is_added_named_given_a_value_and_removed(user, qtbot):
    user.click("add:parameters")
    name = user.find("name:parameter1")
    assert name.hasFocus()
    qtbot.keyClicks(name, "price")
    qtbot.keyClick(name, Qt.Key.Key_Return)
    user.type("field:price", "2.5")
    assert user.document.model.parameters["price"] == 2.5
    assert user.type("field:price", "", enter="leave").text() == "2.5"
    user.click("remove:baristas")
    assert list(user.document.model.parameters) == ["pace", "price"]
    user.document.history.undo()
    assert user.find("field:baristas").text() == "2"


def test_references_follow_a_renamed_variable(user):
    user.type("name:revenue", "takings")
    assert user.block("Pay")["set"][1] == "takings += entity.bill"
    assert user.find("field:profit").text() == "takings - 120 * baristas"


def test_a_problem_shows_on_its_own_entry(user):
    user.type("field:profit", "revenu * 2")
    assert "revenue" in user.problem("profit")
    user.select("Till")
    user.document.reveal(user.document.problems[0])
    assert user.find("field:profit").hasFocus()


def test_a_problem_with_no_field_shows_at_the_top(user):
    user.document.set_run_problems([Problem("Out of memory.", section="")])
    assert user.problem("") == "Out of memory."


def test_show_model_brings_a_section_into_view(user):
    user.select("Till")
    user.panel.show_model("outputs")
    assert user.document.selection == ()
    assert not user.find("add:outputs").visibleRegion().isEmpty()


def test_unknown_keys_outside_blocks_are_mended_or_removed(user):
    user.set("titel", "Shop")
    user.set("run", "sed", 4)
    user.set("layout", "Gone", [0, 0])
    for button in ("remove:Gone", "mend:titel", "mend:sed"):
        user.click(button)
    assert user.document.problems == []
    assert (user.document.model.title, user.find("field:seed").text()) == ("Shop", "4")


@pytest.mark.parametrize(
    ("text", "value"),
    [("1e3", 1000.0), (".5", 0.5), ("-2", -2), ("9" * 20, 1e20), ("1e999", "1e999"), ("nan", "nan"),
     ("1_0", "1_0"), ("true", True), ("[1, 2.5]", [1, 2.5]), ('"VIP"', '"VIP"'),
     ('["a"]', '["a"]'), ("[1, 2][0]", "[1, 2][0]"), ("[inf]", "[inf]"), (" ", None)],
)  # fmt: skip
def test_what_typed_text_is_saved_as(text, value):
    assert repr(literal_of(text)) == repr(value)


def test_a_list_of_times_may_be_an_expression():
    assert numbers_of("[start, 2]") == "[start, 2]"
    assert numbers_of("5") == [5]


@pytest.mark.parametrize("name", ["pace", "revenue", "profit"])
def test_tab_goes_from_a_name_to_its_value_and_then_to_remove(user, qtbot, name):
    for fold in user.panel.findChildren(Fold):
        fold.set_open(True)
    qtbot.wait(5)
    user.find(f"name:{name}").setFocus()
    for stop in ("field", "remove"):
        qtbot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        assert user.window.focusWidget().objectName() == f"{stop}:{name}"


def test_tab_reaches_the_look_of_a_type_before_its_remove_button(user, qtbot):
    user.set("types", "VIP", {})
    user.panel.show_model("types")
    qtbot.wait(5)
    user.find("type:VIP").setFocus()
    for stop in ("field:VIP.color", "field:VIP.icon", "remove:types.VIP"):
        qtbot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        assert user.window.focusWidget().objectName() == stop
