"""The window speaks in days and clock times, and takes them, once a model has a start."""

from datetime import datetime

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

import queuewright as qw
from queuewright.errors import QueuewrightError
from queuewright.model.debugging import breakpoints
from queuewright_studio.panels.charts.histories import LinesChart
from queuewright_studio.panels.playback.timeline import TimelineBar
from queuewright_studio.panels.state.events_panel import EventsPanel
from queuewright_studio.panels.tracing.trace_panel import TracePanel
from queuewright_studio.widgets.message_boxes import Answer
from queuewright_studio.workspaces.experiments.edits import plain_numbers, with_parameter
from queuewright_studio.workspaces.experiments.starters import (
    first_range,
    first_scenarios,
    variable_parameters,
)
from queuewright_studio.workspaces.stage.film_dialog import FilmDialog
from support.studio import answering, click, open_tab, shop

START = datetime(2027, 3, 2, 14, 30)


@pytest.fixture
def dated(window):
    window.files.open_copy(shop(run__start=START, run__length="2 days"))
    return window


def named(window, name):
    return next(one for one in window.findChildren(QWidget, name) if one.isVisible())


def seek(qtbot, window, time):
    window.player.seek(time)
    qtbot.waitUntil(lambda: not window.player.task)


def retype(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def test_a_start_is_set_changed_and_removed_in_the_form(window):
    window.files.open_copy(shop())
    document = window.document
    assert window.clock.time.text() == "0.00 minutes"
    click(named(window, "add:start"))
    start = document.model.section("run")["start"]
    assert (start.weekday(), start.hour) == (0, 0)
    box = named(window, "field:start")
    for section, text in enumerate(["02", "Mar", "2027", "14", "30"]):
        box.setSelectedSection(box.sectionAt(section))
        QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert document.model.section("run")["start"] == START
    assert window.clock.time.text() == "Tue 2 Mar 14:30"
    click(named(window, "clear:start"))
    assert document.model == shop()


def test_a_field_takes_units_and_shows_what_they_come_to(dated):
    length = named(dated, "field:length")
    retype(length, "90 s")
    assert (dated.document.model.section("run")["length"], length.unit) == ("90 s", "= 1.5 min")
    retype(length, "2 ho")  # Return takes the suggestion
    QTest.keyClick(length, Qt.Key.Key_Return)
    assert (length.text(), length.unit) == ("2 hours", "= 120 min")
    dated.document.select(["Till"])
    retype(named(dated, "field:service"), "45 s")
    assert named(dated, "preview:service").caption == "always 0.75 minutes"
    assert named(dated, "family:service").currentText() == "Constant"
    dated.document.select(["Door"])
    retype(named(dated, "field:times"), "1, 14:45, 2 h")
    assert dated.document.model.blocks["Door"]["times"] == [1, "14:45", "2 h"]
    assert not dated.document.mistakes


def test_the_clock_and_the_panels_tell_the_day_and_the_hour(qtbot, dated):
    seek(qtbot, dated, 5)
    assert dated.clock.toolTip() == "Tue 2 Mar 14:35 · day 1 of 2"
    dated.editor.follower.follow(3)
    panel = dated.editor.follower.panel
    assert panel.journey.rows[0].time.text() == "Tue 2 Mar\n14:33:00"
    queues = next(one for one in dated.findChildren(LinesChart) if one.title == "Queues")
    qtbot.waitUntil(lambda: queues.chart is not None)
    assert queues.chart.x_axis.calendar == dated.document.model.calendar
    open_tab(dated, events := dated.findChild(EventsPanel))
    qtbot.waitUntil(lambda: events.table.index(0, 0).data() == "Tue 2 Mar 14:37:00")
    open_tab(dated, trace := dated.findChild(TracePanel))
    qtbot.waitUntil(lambda: trace.table.index(0, 1).data() == "Tue 2 Mar 14:31:00")


def test_the_timeline_knows_its_length_before_a_run_and_clicks_on_round_times(dated):
    bar = dated.findChild(TimelineBar)
    assert bar.span == (0, 2880)
    assert "Wed 3 Mar 14:30" in bar.tip_at(QPointF(bar.x_of(1441), 30))


def test_a_breakpoint_takes_a_clock_time_and_keeps_it_when_the_start_moves(dated):
    stops, document = dated.player.breakpoints, dated.document
    stop = stops.add("time", "Wed 08:00")
    assert (stop.time, stop.describe()) == (17.5 * 60, "At Wed 3 Mar 08:00")
    assert stops.add("time", 5.5).describe() == "At Tue 2 Mar 14:35:30"
    document.edit("Move", document.model.with_value(("run", "start"), datetime(2027, 3, 3)))
    assert (stop.time, breakpoints(document.model)[0].subject) == (480, "Wed 08:00")
    with pytest.raises(QueuewrightError, match="25:00 is not a time of day"):
        stops.add("time", "25:00")
    with pytest.raises(QueuewrightError, match="is not a time"):
        stops.add("time", "now + 1 h")


def test_a_film_is_given_its_stretch_in_clock_times(qtbot, dated):
    dialog = FilmDialog(dated.player, dated)
    qtbot.addWidget(dialog)
    assert dialog.start.text() == "Tue 2 Mar 14:30"
    dialog.end.setText("15:00")
    assert dialog.end.value() == 30
    dialog.end.setText("15:61")
    dialog.go.click()
    assert dialog.fault.text().startswith("To: 15:61 is not a time of day")


def choose_unit(window, unit, answer):
    choice = named(window, "field:time_unit")
    with answering(answer):
        choice.setCurrentText(unit)
    return choice.currentText()


def test_changing_the_unit_converts_as_one_edit_and_lists_what_to_check(window):
    before = shop(outputs={"cost": "2 * model.time"})
    window.files.open_copy(before)
    document, stops = window.document, window.player.breakpoints
    stop = stops.add("time", 5)
    assert choose_unit(window, "second", Answer.Yes) == "second"
    assert (document.model.blocks["Till"]["service"], stop.time) == (120, 300)
    notes = named(window, "conversion")
    assert "cost: it gives the same number as before" in notes.text()
    document.history.undo()
    assert document.model.with_value(("debug",), None) == before
    assert stop.time == 5 and not notes.isVisible()


def test_changing_the_unit_can_keep_the_numbers_or_be_cancelled(window):
    window.files.open_copy(shop())
    assert choose_unit(window, "hour", Answer.Cancel) == "minute"
    assert window.document.model == shop()
    assert choose_unit(window, "hour", Answer.No) == "hour"
    assert window.document.model == shop(time_unit="hour")


def test_an_inserted_file_is_converted_to_the_open_models_unit(window, tmp_path):
    qw.save(shop(time_unit="hour"), path := tmp_path / "part.qwm")
    window.files.new()
    window.commands.building_blocks.insert(path)
    assert window.document.model.blocks["Till"]["service"] == 120


def test_a_time_with_a_unit_becomes_a_parameter_that_every_experiment_can_vary():
    model = shop(Till__service="uniform(30 s, 50 s)", run__length="1 h")
    high = next(one for one in plain_numbers(model) if one.argument == "high")
    model, name = with_parameter(model, high)
    assert (model.parameters, variable_parameters(model)) == ({name: "50 s"}, [name])
    assert first_range(model, name) == ["40 s", "60 s"]
    ranges, common = {name: first_range(model, name)}, {"statistic": "Till.service.mean"}
    experiments = {
        "sweep": {"ranges": ranges},
        "sensitivity": {},
        "scenarios": {"scenarios": first_scenarios(model, name)},
        "optimization": {"ranges": ranges, "candidates": 4, "goal": "minimize"},
    }
    tables = {type: {"type": type, **common, **keys} for type, keys in experiments.items()}
    model = qw.build(model, experiments=tables)
    for type in experiments:
        assert name in qw.experiment(model, type).verdict
