import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QToolTip, QWidget

from queuewright.blocks.registry import DECLARATIONS
from queuewright.errors import Problem
from queuewright.model.edits import add_block, remove_blocks
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.core.document import new_model
from queuewright_studio.forms.editors.registry import EDITORS, make_editor
from queuewright_studio.forms.place import Place
from queuewright_studio.panels.inspector.block_form import BlockForm


def test_every_kind_has_an_editor():
    assert set(EDITORS) == set(Kind)


@pytest.mark.parametrize("block_type", DECLARATIONS)
def test_every_key_has_a_field_and_the_form_fits(user, qapp, block_type):
    class Windows(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.isWidgetType() and watched.isWindow():
                flashed.append(watched)
            return False

    model, name = add_block(user.document.model, block_type, (0, 0))
    user.document.edit("Add", model)
    flashed, watcher = [], Windows()
    qapp.installEventFilter(watcher)
    user.select(name)
    user.look_into_folds()
    qapp.removeEventFilter(watcher)
    for key in DECLARATIONS[block_type].keys:
        assert user.find(f"field:{key.name}"), key.name
        if key.kind is Kind.DURATION:
            assert bool(user.find(f"fit:{key.name}")) == key.can_draw, key.name
        user.document.reveal(Problem("", name, key.name))
    area = user.panel.findChild(QScrollArea)
    assert area.widget().width() <= area.viewport().width()
    assert user.document.model == model
    assert not flashed


@pytest.mark.parametrize("value", [5, True, "<b>" + "W" * 300, [], [[1], {"a": 2}, "x"], {"a": 1}])
def test_values_of_any_shape_are_shown_and_left_alone(user, value):
    for name in ("Door", "Split", "Store"):
        kind = user.block(name)["type"]
        user.set("blocks", name, {"type": kind} | dict.fromkeys(DECLARATIONS[kind].by_name, value))
        before = user.document.model
        user.select(name)
        user.panel.commit()
        user.document.reveal(Problem("", name, "note"))
        area = user.panel.findChild(QScrollArea)
        assert area.widget().width() <= area.viewport().width()
        assert user.document.model == before
    labels = [label for label in user.panel.findChildren(QLabel) if label.text()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}


@pytest.mark.parametrize(("text", "value"), [("3", 3), (" 2.50", 2.5), ("pace + 1", "pace + 1")])
def test_numbers_are_saved_as_numbers(user, text, value):
    user.select("Till")
    user.type("field:servers", text)
    assert repr(user.block("Till")["servers"]) == repr(value)


def test_an_emptied_field_removes_its_key_and_shows_the_default(user):
    user.select("Till")
    field = user.type("field:servers", "", enter="leave")
    assert "servers" not in user.block("Till")
    assert field.placeholderText() == "1"


def test_problems_appear_while_typing_and_the_whole_edit_is_one_undo_step(user, qtbot):
    user.select("Till")
    field = user.type("field:servers", "-1", enter=False)
    qtbot.waitUntil(lambda: bool(user.problem("servers")))
    assert field.property("problem") == "error"
    field.setCursorPosition(1)
    qtbot.keyClick(field, Qt.Key.Key_Backspace)
    qtbot.waitUntil(lambda: not user.problem("servers"))
    assert (field.hasFocus(), field.cursorPosition()) == (True, 0)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    user.type("field:servers", "7")
    assert user.document.history.count() == 2
    qtbot.keyClick(field, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert field.text() == "1"
    user.document.history.undo()
    assert (field.text(), field.hasFocus()) == ("baristas", True)


def test_half_typed_text_goes_to_the_block_it_was_typed_for(user):
    user.select("Till")
    user.type("field:servers", "9", enter=False)
    user.select("Door")
    assert user.block("Till")["servers"] == 9


def test_half_typed_text_does_not_bring_back_a_deleted_block(user):
    user.select("Till")
    user.type("field:servers", "9", enter=False)
    user.document.edit("Delete", remove_blocks(user.document.model, ["Till"]))
    user.panel.commit()
    assert "Till" not in user.document.model.blocks


@pytest.mark.parametrize(("blocks", "field"), [(["Till"], "field:servers"), ([], "field:length")])
def test_half_typed_text_stays_out_of_the_next_model(user, blocks, field):
    user.select(*blocks)
    user.type(field, "9", enter=False)
    user.document.open(new_model(), None)
    user.panel.commit()
    assert (user.document.model, user.document.history.count()) == (new_model(), 0)


def test_renaming_keeps_the_form_and_references_follow(user):
    user.select("Till")
    servers = user.find("field:servers")
    user.type("field:name", "Front desk", enter=False)
    servers.setFocus()
    assert user.block("Door")["to"] == "Front desk"
    assert servers.hasFocus()
    user.type("field:servers", "4")
    assert user.block("Front desk")["servers"] == 4
    user.document.history.setIndex(0)
    assert user.find("field:name").text() == "Till"


def test_a_refused_name_says_why(user):
    user.select("Till")
    field = user.type("field:name", "Door", enter="leave")
    assert "already in use" in user.problem("name")
    assert (field.text(), user.document.history.count()) == ("Till", 0)


def test_keys_that_do_not_apply_are_hidden_unless_they_hold_a_value(user):
    user.select("Store")
    user.click("fold:Review")
    assert not user.find("field:first_review").isVisible()
    user.type("field:review", "7")
    assert user.find("field:first_review").isVisible()
    user.set("blocks", "Store", "policy", None)
    assert user.find("field:reorder_point").isVisible()
    user.set("blocks", "Store", "reorder_point", None)
    assert not user.find("field:reorder_point").isVisible()


def test_costs_are_a_form_within_the_form(user):
    user.select("Store")
    assert not user.find("field:costs.order").isVisible()
    user.click("fold:Costs")
    user.type("field:costs.order", "32")
    assert user.block("Store")["costs"] == {"order": 32}
    user.type("field:costs.order", "1 +")
    assert user.problem("costs.order")
    assert not user.problem("costs")
    user.type("field:costs.order", "")
    assert "costs" not in user.block("Store")


def test_a_revealed_problem_is_unfolded_scrolled_to_and_focused(user):
    user.document.reveal(Problem("Too dear.", "Store", "costs.backorder"))
    field = user.find("field:costs.backorder")
    assert field.hasFocus()
    assert field.visibleRegion().boundingRect().height() == field.height()


def test_an_exit_is_a_choice_among_blocks_that_take_entities(user):
    user.select("Till")
    assert user.find("field:to").findText("Door") == -1
    user.choose("field:to", "Exit")
    assert user.block("Till")["to"] == "Exit"


def test_times_are_a_list_of_numbers(user):
    user.select("Door")
    user.choose("way:Arrivals", "At these times")
    assert user.type("field:times", "1, 2.5 4").unit == "minutes"
    assert user.block("Door")["times"] == [1, 2.5, 4]


def test_statements_are_added_moved_and_removed(user):
    user.select("Pay")
    user.click("add:set")
    assert user.find("field:set[3]").hasFocus()
    assert user.document.history.count() == 0
    user.type("field:set[3]", "revenue -= 1")
    user.click("up:set[3]")
    user.click("remove:set[1]")
    assert user.block("Pay")["set"] == ["revenue -= 1", "revenue += entity.bill"]
    user.type("field:set[2]", "revenue +=")
    assert user.problem("set[2]")
    user.type("field:set[1]", "", enter="leave")
    assert user.block("Pay")["set"] == ["revenue +="]
    assert user.find("field:set[1]").text() == "revenue +="
    assert user.find("field:set[2]") is None


def test_a_branch_changes_from_probabilities_to_conditions(user):
    user.select("Split")
    user.type("field:to[1].probability", "0.25")
    assert user.block("Split")["to"][0] == {"block": "Store", "probability": 0.25}
    user.choose("way:to", "By condition")
    assert user.document.problems == []
    user.type("field:to[1].when", "entity.bill > 2")
    rule = {"block": "Store", "when": "entity.bill > 2"}
    assert user.block("Split")["to"] == [rule, {"block": "Exit"}]
    user.click("add:to")
    user.choose("field:to[2].block", "Pay")
    user.type("field:to[2].when", "1 >")
    assert user.problem("to[2].when")
    user.click("remove:to[3]")
    assert user.block("Split")["to"] == [rule, {"block": "Pay"}]


def test_unknown_keys_are_mended_or_removed(user):
    user.set("blocks", "Store", {"type": "inventory", "intial": 3, "zzz": 1, "costs": {"ordr": 2}})
    user.select("Store")
    assert "initial" in user.problem("intial")
    for button in ("mend:intial", "remove:zzz", "mend:costs.ordr"):
        user.click(button)
    assert user.block("Store") == {"type": "inventory", "initial": 3, "costs": {"order": 2}}
    user.set("blocks", "Store", "costs", 5)
    user.click("remove:costs")
    assert "costs" not in user.block("Store")


def test_an_unknown_type_is_mended(user):
    user.set("blocks", "Till", "type", "staton")
    user.select("Till")
    assert "station" in user.problem("type")
    user.choose("field:type", "station")
    assert user.find("field:service").text() == "triangular(1, 2, 6)"


def test_a_flag_is_saved_only_when_it_differs_from_its_default(user, qtbot):
    place = Place(user.document) / "blocks" / "Door" / "flag"
    editor = make_editor(Key("flag", Kind.FLAG, "Flag", ""), place)
    qtbot.addWidget(editor)
    editor.control.click()
    assert user.block("Door")["flag"] is True
    editor.control.click()
    assert "flag" not in user.block("Door")


def test_tab_goes_in_reading_order(user, qtbot):
    user.select("Till")
    user.find("field:service").setFocus()
    visited = []
    for _ in range(6):
        qtbot.wait(1)
        qtbot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        visited.append(user.window.focusWidget().objectName())
    arguments = [f"argument:service.{name}" for name in ("low", "mode", "high")]
    assert visited == ["family:service", "fit:service", *arguments, "field:to"]


def test_several_blocks_get_a_short_line(user):
    user.select("Till", "Door")
    shown = [w for w in user.panel.findChildren(QWidget) if w.isVisible()]
    assert "2 blocks selected" in [w.text() for w in shown if isinstance(w, QLabel)]


def test_a_fold_makes_its_fields_when_it_opens_or_has_a_problem(user):
    user.set("blocks", "Till", "note", "By the door")
    user.select("Till")
    assert user.panel.findChild(QWidget, "field:note") is None
    user.click("fold:More")
    note = user.panel.findChild(QWidget, "field:note")
    assert note.isVisible()
    assert user.panel.findChild(QWidget, "field:patience") is None
    user.set("blocks", "Till", "patience", "nonsense")
    assert "Nothing is called nonsense" in user.panel.findChild(QLabel, "problem:patience").text()


def test_tab_reaches_the_fields_of_an_exit_before_its_buttons(user, qtbot):
    user.select("Split")
    qtbot.wait(5)
    user.find("field:to[1].block").setFocus()
    for stop in ("field:to[1].probability", "remove:to[1]", "field:to[2].block"):
        qtbot.keyClick(user.window.focusWidget(), Qt.Key.Key_Tab)
        assert user.window.focusWidget().objectName() == stop


def test_a_new_inventory_has_no_problem_under_any_policy(user):
    model, name = add_block(user.document.model, "inventory", (0, 0))
    model = model.with_value(("blocks", "Store", "to"), name)
    user.document.edit("Add", model)
    user.select(name)
    for policy in ("(r, Q)", "Base stock", "(s, S)"):
        user.choose("field:policy", policy)
        assert not [problem for problem in user.document.problems if problem.block == name]
    assert user.document.history.undoText() == "Change Policy of Inventory"


def test_costs_that_run_with_time_show_their_unit(user):
    user.set("time_unit", "day")
    user.select("Store")
    units = [user.find(f"field:costs.{name}").unit for name in ("holding", "backorder", "order")]
    assert units == ["/ unit / day", "/ unit / day", ""]


def test_renaming_a_block_does_not_count_as_a_setting(user):
    user.select("Exit")
    user.type("field:name", "Way out")
    assert user.block("Way out")["stream"] == "Exit"
    assert user.panel.findChild(BlockForm).summary("More") == ""


def test_a_clipped_statement_is_whole_in_its_tooltip(user, qapp):
    user.set("blocks", "Pay", "set", ["entity.bill = 1" + " + 1" * 80 + " <b"])
    user.select("Pay")
    qapp.sendEvent(user.find("field:set[1]"), QHelpEvent(QEvent.Type.ToolTip, QPoint(), QPoint()))
    assert "entity.bill = 1" + " + 1" * 80 + " &lt;b" in QToolTip.text()
    QToolTip.hideText()


@pytest.mark.parametrize("held", ["ControlModifier", "MetaModifier"])
def test_space_lists_the_names_with_control_or_meta(user, qtbot, held):
    field = user.find("field:profit")
    qtbot.keyClick(field, Qt.Key.Key_Home)
    qtbot.keyClick(field, Qt.Key.Key_Space, Qt.KeyboardModifier[held])
    assert field.suggestions.popup().isVisible()
    field.suggestions.popup().hide()


def test_a_fold_that_is_opened_scrolls_into_view(user):
    user.select("Store")
    user.click("fold:Costs")
    fold, view = user.find("fold:Costs"), user.panel.findChild(QScrollArea).viewport()
    top = fold.mapTo(view, QPoint()).y()
    assert fold.is_open
    assert 0 <= top <= max(view.height() - fold.height(), 12)
