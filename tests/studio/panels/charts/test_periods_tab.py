"""The tab of periods, and choosing their statistics and targets for an experiment."""

from datetime import date

import pytest

from queuewright.experiments.methods import declarations
from queuewright.model.periods import USUAL_PERIODS
from queuewright_studio.workspaces.experiments.starters import first_constraint, starter
from queuewright_studio.workspaces.experiments.statistic_picker import StatisticList
from support.models import line, source, station
from support.studio import finish, open_tab

HOURS = USUAL_PERIODS["hour of the day"]


def desk(**run):
    """Two come at 09:00 and 09:50 on Monday, and one at 09:00 on Tuesday. The second waits."""
    blocks = source(times=[540, 590, 1980]), station(service="pace", target=5)
    return line(*blocks, parameters={"pace": 60}, length=2880, **run)


def pick(box, text):
    assert box.findText(text) >= 0
    box.setCurrentIndex(box.findText(text))


def heights(panel):
    chart = panel.card.view.chart
    return dict(zip(chart.categories, chart.series[0].y, strict=True))


def show(window, model):
    window.document.open(model, None)
    window.pages.show_editor()
    return window.editor.periods


def test_the_tab_shows_only_for_a_model_with_periods_or_a_calendar(window):
    tabs = window.editor.tabs
    for run, is_shown in (({}, False), ({"periods": HOURS}, True), ({}, False)):
        assert tabs.isTabVisible(tabs.indexOf(show(window, desk(**run)))) == is_shown
    window.document.edit("Start", desk(start=date(2027, 3, 1)))
    assert tabs.isTabVisible(tabs.indexOf(window.editor.periods))


def test_periods_are_turned_on_from_the_chart_and_the_run_is_made_again(window, qtbot):
    panel = show(window, desk(start=date(2027, 3, 1)))
    open_tab(window, panel)
    finish(qtbot, window.player)
    assert panel.hint.isVisible() and not panel.measure.isVisible()
    pick(panel.cycle, "By hour of the day")
    qtbot.waitUntil(lambda: panel.card.isVisible() and window.player.controller.finished)
    panel.refresh()
    assert (heights(panel)["09:00"], heights(panel)["10:00"]) == (pytest.approx(10 / 3), None)
    pick(panel.measure, "Within target")
    pick(panel.cycle, "By weekday")
    qtbot.waitUntil(lambda: window.player.controller.finished)
    panel.refresh()
    assert [heights(panel)[day] for day in ("Mon", "Tue", "Wed")] == [0.5, 1, None]
    window.document.history.undo()
    assert window.document.model.data["run"]["periods"] == HOURS


def test_the_chart_follows_the_selection_and_goes_back_with_the_run(window, qtbot):
    panel = show(window, desk(periods=HOURS))
    open_tab(window, panel)
    finish(qtbot, window.player)
    window.document.select(["Source"])
    assert (panel.measure.currentText(), heights(panel)["09:00"]) == ("Count, total", 3)
    window.player.seek(1000)
    qtbot.waitUntil(lambda: heights(panel)["09:00"] == 2)


def test_the_table_and_the_picker_list_no_period_until_one_is_asked_for(window, qtbot):
    show(window, desk(periods=HOURS))
    finish(qtbot, window.player)
    assert not any("period_" in info.name for info in window.player.controller.quantities())
    picker = StatisticList(window, window.document.model, print)

    def listed(text):
        picker.search.setText(text)
        return [picker.names.item(row).text() for row in range(picker.names.count())]

    assert not any("period_" in name for name in listed("wait"))
    assert listed("wait mean 09:00") == ["Station.wait.by.period_9.mean"]
    assert listed("target period_23") == ["Station.within_target.by.period_23"]
    picker.close()


def test_a_new_experiment_measures_the_share_within_target():
    model = desk()
    assert (
        starter(model, declarations()["replications"])["statistics"][0] == "Station.within_target"
    )
    assert starter(model, declarations()["selection"])["goal"] == "maximize"
    assert starter(model, declarations()["optimization"])["statistic"] == "Station.wait.mean"
    assert first_constraint(model, ()) == "Station.within_target >= 80%"
    with_output = model.with_value(("outputs", "cost"), "pace")
    scenarios = starter(with_output, declarations()["scenarios"])
    assert (scenarios["statistic"], scenarios["statistics"]) == ("cost", ["Station.within_target"])


def test_new_scenarios_compare_the_share_within_target_and_the_cost_of_staff():
    model = desk().with_value(("blocks", "Station", "costs"), {"present": 1})
    scenarios = starter(model, declarations()["scenarios"])
    assert [scenarios["statistic"], *scenarios["statistics"]] == [
        "Station.within_target",
        "model.cost",
    ]
    assert starter(model, declarations()["optimization"])["statistic"] == "model.cost"


def test_charts_of_waits_start_at_the_block_with_a_target(window, qtbot):
    model = desk(periods=HOURS).with_value(("blocks", "Station", "target"), None)
    last = model.blocks["Station"]["to"]
    doctor = {"type": "station", "service": 1, "target": 5, "to": last}
    model = model.with_value(("blocks", "Doctor"), doctor)
    panel = show(window, model.with_value(("blocks", "Station", "to"), "Doctor"))
    finish(qtbot, window.player)
    for tab, choice in (
        (panel, panel.block),
        (window.editor.charts, window.editor.charts.waits.choice),
    ):
        open_tab(window, tab)
        qtbot.waitUntil(lambda choice=choice: choice.currentText() == "Doctor")


def test_a_model_with_a_calendar_has_its_costs_by_the_hour(window, qtbot):
    model, costs = desk(start=date(2027, 3, 1)), window.editor.charts.costs
    show(window, model.with_value(("blocks", "Station", "costs"), {"use": 32}))
    open_tab(window, window.editor.charts)
    finish(qtbot, window.player)
    qtbot.waitUntil(lambda: costs.chart.y_label == "2 per hour")  # three uses in 48 hours
