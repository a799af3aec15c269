import pytest
from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QInputDialog

import queuewright
from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.edits import add_block
from queuewright.runtime.declaration import Kind
from queuewright_studio.core.document import new_model
from queuewright_studio.forms.editors import simple
from queuewright_studio.forms.editors.registry import make_editor
from queuewright_studio.forms.place import Place
from queuewright_studio.forms.vocabulary import completions

LEFT = Qt.MouseButton.LeftButton


def add(user, type):
    model, name = add_block(user.document.model, type, (0, 0))
    user.document.edit("Add", model)
    user.select(name)


def drag(user, key, start, end):
    user.bot.wait(5)
    chart = user.find(f"chart:{key}")
    start, end = chart.point(*start).toPoint(), chart.point(*end).toPoint()
    user.bot.mousePress(chart, LEFT, pos=start)
    user.bot.mouseMove(chart, end)
    user.bot.mouseRelease(chart, LEFT, pos=end)


def errors(user):
    return [problem for problem in user.document.problems if problem.is_error]


@pytest.mark.parametrize("type", DECLARATIONS)
def test_no_structure_has_to_be_typed(user, type):
    add(user, type)
    typed = (simple.TextEditor, simple.ExpressionEditor, simple.ConditionEditor)
    for key in DECLARATIONS[type].keys:
        place = Place(user.document) / "blocks" / user.document.selection[0] / key.name
        editor = make_editor(key, place)
        user.bot.addWidget(editor)
        editor.refresh()
        assert key.kind in (Kind.TEXT, Kind.CONDITION) or editor.__class__ not in typed, key.name
        assert len(key.labels) == len(key.choices), key.name


def test_a_call_centre_is_built_by_mouse_and_runs(user):
    user.document.open(new_model(), None)
    for type in ("sink", "station", "source"):
        add(user, type)
    user.choose("field:to", "Station")
    user.choose("way:Arrivals", "Rate over time")
    drag(user, "rate", (60, 0.1), (60, 0.25))
    drag(user, "rate", (360, 0.1), (300, 0.1))
    assert user.block("Source")["rate"] == [[0, 0.25], [120, 0.2], [300, 0.15]]
    user.select("Station")
    user.choose("field:to", "Sink")
    for button in ("fold:Shifts", "fold:Giving up"):
        user.click(button)
    user.choose("timetable:schedule", "A list of steps")
    drag(user, "schedule", (100, 1), (100, 2))
    chart = user.find("chart:schedule")
    user.bot.mouseDClick(chart, LEFT, pos=chart.point(400, 1).toPoint())
    user.bot.mouseRelease(chart, LEFT, pos=chart.point(400, 1).toPoint())
    assert user.block("Station")["schedule"] == [[0, 2], [240, 1], [400, 1]]
    user.choose("family:patience", "Exponential")
    assert user.document.problems == []
    user.set("run", "replications", 1)
    user.set("run", "length", 4800)
    results = queuewright.run(user.document.model)
    # Ten cycles of 120 * 0.25 + 180 * 0.2 + 180 * 0.15 Poisson calls, within four deviations.
    assert results["Source.count"].estimate == pytest.approx(930, abs=4 * 930**0.5)
    assert results["Station.present.mean"].estimate == pytest.approx(1.5, abs=0.02)
    assert results["Station.reneged"].estimate > 0


def test_choices_and_switches_leave_a_model_that_runs(user):
    user.select("Door")
    for way in ("Rate over time", "At these times", "Saturated", "Time between arrivals"):
        user.choose("way:Arrivals", way)
        assert not errors(user)
    assert set(user.block("Door")) == {"type", "to", "interarrival"}
    user.select("Store")
    user.choose("field:policy", "(r, Q)")
    assert "order_quantity" in user.block("Store") and "order_up_to" not in user.block("Store")
    user.click("add:on_order")
    user.select("Till")
    user.choose("field:discipline", "By priority")
    user.find("switch:failures").click()
    assert set(user.block("Till")["failures"]) == {"up", "down"}
    assert not errors(user)
    user.find("switch:failures").click()
    assert "failures" not in user.block("Till")
    user.select("Split")
    for way in ("Shortest queue", "Round robin", "By probability"):
        user.choose("way:to", way)
        assert not errors(user)
        assert ("rule" in user.block("Split")) == (way != "By probability")


def test_a_named_server_keeps_its_own_time(user):
    user.select("Till")
    user.type("field:servers", "2")
    user.panel.findChild(QObject, "list:servers").trigger()
    user.type("field:servers[2]", "Fast")
    user.click("each:service")
    user.type("field:service[2]", "1")
    user.click("up:servers[2]")
    assert user.block("Till")["servers"] == ["Fast", "Server 1"]
    assert user.block("Till")["service"] == [1, "triangular(1, 2, 6)"]
    assert not errors(user)


def test_resources_and_members_are_chosen(user):
    add(user, "seize")
    user.click("add:take")
    user.type("field:take.Resource", "2")
    assert user.block("Seize")["take"] == {"Resource": 2}
    assert user.find("field:to").findText("Store.receive") >= 0
    add(user, "submodel")
    user.choose("pick:members", "Till")
    user.choose("pick:members", "Pay")
    user.click("remove:members[1]")
    assert user.block("Submodel")["members"] == ["Pay"]


def test_types_are_made_routed_renamed_and_removed(user, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("VIP", True))
    user.select("Door")
    user.choose("field:entity_type", "New type…")
    add(user, "route")
    user.click("add:to")
    user.click("step:1")
    user.click("up:to[2]")
    assert user.block("Route")["to"] == [{"type": "VIP", "block": b} for b in ("Pay", "Till")]
    key = DECLARATIONS["record"].by_name["value"]
    words = {word.text for word in completions(user.document.model, key, "entity.")}
    words |= {word.text for word in completions(user.document.model, key, "Till.")}
    assert {"entity.step_time", "Till.wait.by.VIP.mean"} <= words
    user.select()
    user.type("type:VIP", "Gold")
    user.choose("field:Gold.icon", "Star")
    assert user.block("Door")["entity_type"] == "Gold"
    assert user.document.model.section("types")["Gold"]["icon"] == "star"
    user.click("remove:types.Gold")
    assert "entity_type" not in user.block("Door")


def test_a_layout_warning_goes_when_its_cause_does(user):
    user.set("layout", "Gone", [0, 0])
    assert [problem.section for problem in user.document.problems] == ["layout"]
    user.set("layout", "Gone", None)
    assert user.document.problems == []
