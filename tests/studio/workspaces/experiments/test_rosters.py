"""Comparing rosters by mouse, with no parameter."""

import queuewright as qw
from queuewright_studio.workspaces.experiments import edits
from support.models import line, source, station
from support.workspace import advice, ask, part, pick_from_menu, run, settings


def clinic(**parameters):
    desk = station(service="exponential(3)", schedule="Lean")
    model = line(source(rate="Calls"), desk, length=300, parameters=parameters)
    values = {"Calls": 0.5, "Lean": 1, "Full": 4}
    return qw.build(model, timetables={n: {"rows": [{"value": v}]} for n, v in values.items()})


def test_a_spare_roster_is_compared_at_once_and_the_winner_can_be_used(qtbot, window):
    ask(window, clinic(), "scenarios")
    wanted = {name: {"Station.schedule": name} for name in ("Lean", "Full")}
    assert settings(window)["scenarios"] == wanted
    record = run(qtbot, window)
    model = edits.applied(window.document.model, advice(record))
    assert model.blocks["Station"]["schedule"] == "Full"
    assert edits.is_applied(model, advice(record)) and not record.is_stale(model)


def test_a_cell_lists_the_timetables_of_its_kind_and_names_its_scenario(window):
    space = ask(window, clinic(), "scenarios")
    cell = part(space, "cell:Station.schedule 1")
    assert [cell.itemText(n) for n in range(cell.count())] == ["Lean", "Full", "as in the model"]
    cell.setCurrentIndex(2)
    assert settings(window)["scenarios"] == {"As it is": {}, "Full": {"Station.schedule": "Full"}}


def test_the_roster_takes_the_place_of_a_guessed_parameter(window):
    model = clinic(price=2).with_value(("timetables", "Full"), None)
    space = ask(window, model, "scenarios")
    pick_from_menu(part(space, "Swap a timetable"), "Station: Lean")
    assert settings(window)["scenarios"] == {"Lean": {"Station.schedule": "Lean"}}


def test_another_model_s_results_start_at_their_verdict(qtbot, window):
    bar = ask(window, clinic(), "scenarios").results.view.verticalScrollBar()
    run(qtbot, window)
    qtbot.waitUntil(lambda: bar.maximum() > 200)
    bar.setValue(200)
    window.document.open(clinic(price=2), None)
    ask(window, clinic(price=2), "scenarios")
    run(qtbot, window)
    qtbot.waitUntil(lambda: bar.maximum() > 200)
    assert bar.value() == 0
