import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from queuewright.control.timeline import Change
from queuewright_studio.core.theory_cache import expected
from queuewright_studio.panels.health import HealthPanel
from queuewright_studio.panels.statistics.table import THEORY_COLUMN
from support.charts import legend_of, marks_of, points_of
from support.models import block, line, source, station
from support.studio import finish, open_tab, shop, table_cells


class Nudge(Change):
    def describe(self):
        return "Set <b>x</b> to 1"

    def apply(self, run):
        pass


def queue(arrivals="exponential(1)", service="exponential(0.5)"):
    return line(source(interarrival=arrivals), station(service=service), length=100)


def play(qtbot, window, model, panel):
    window.document.open(model, None)
    open_tab(window, panel)
    finish(qtbot, window.player)
    return panel


def cell(panel, name):
    table = panel.table
    rows, columns = range(table.rowCount()), range(table.columnCount())
    cells = (table.index(row, column) for row in rows for column in columns)
    return next(one for one in cells if one.data(Qt.ItemDataRole.UserRole) == name)


def theory(panel, name, role=Qt.ItemDataRole.DisplayRole):
    return cell(panel, name).siblingAtColumn(THEORY_COLUMN).data(role)


def click_cell(view, index):
    view.scrollTo(index)
    QTest.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(index).center()
    )


def test_exact_values_stand_beside_the_estimates_until_the_run_is_changed(qtbot, window):
    panel = play(qtbot, window, queue(), window.editor.statistics)
    assert theory(panel, "Station.wait.mean") == "0.5  exact"
    assert not panel.changes.isVisible()
    window.player.seek(50)
    assert theory(panel, "Station.served") == "50  exact"
    window.player.apply(Nudge())
    assert theory(panel, "Station.wait.mean") == "≈ 0.5  approx."
    assert panel.changes.isVisible()
    assert "Set <b>x</b> to 1 (at 50 minutes)" in panel.changes.text()
    window.player.take_back(window.player.controller.timeline.changes[0])
    assert theory(panel, "Station.wait.mean") == "0.5  exact"


def test_an_approximation_is_marked_and_explained(qtbot, window):
    panel = play(qtbot, window, queue("uniform(0, 2)", "uniform(0, 1)"), window.editor.statistics)
    assert theory(panel, "Station.wait.mean").endswith("approx.")
    assert "Why it is not exact" in theory(panel, "Station.wait.mean", Qt.ItemDataRole.ToolTipRole)


def test_charts_draw_the_exact_means(qtbot, window):
    charts = play(qtbot, window, queue(), window.editor.charts)
    assert marks_of(charts.queues, "exact") == pytest.approx([0.5])
    assert marks_of(charts.waits, "exact") == pytest.approx([1 / (2 - 1)])  # of those who wait
    assert marks_of(charts.utilization, "exact") == pytest.approx([0.5])


def test_the_mean_of_all_is_not_drawn_over_those_who_waited(qtbot, window):
    model = queue("uniform(0, 2)", "uniform(0, 1)")  # theory has no share who wait
    charts = play(qtbot, window, model, window.editor.charts)
    assert "Station.wait.mean" in expected(window.player.controller)
    assert not charts.waits.chart.marks and "mean" not in " ".join(legend_of(charts.waits))


def test_a_click_on_a_maximum_takes_table_and_charts_to_its_moment(qtbot, window):
    panel = play(qtbot, window, shop(), window.editor.statistics)
    click_cell(panel.view, cell(panel, "Till.queue.max"))
    assert window.player.controller.now == 4
    cells = table_cells(panel)
    assert (cells["Till.queue.last"], cells["Till.served"]) == ("2", "1")
    open_tab(window, window.editor.charts)
    times, lengths = points_of(window.editor.charts.queues)
    assert (times.max(), lengths[-1]) == (4, 2)


def test_a_station_shows_its_load_before_any_run(window):
    window.document.open(queue(), None)
    blocks = window.editor.canvas.diagram.blocks
    assert blocks["Station"].load.label == "load 0.50"
    window.document.edit("Busier", queue("exponential(0.5)"))
    assert blocks["Station"].load.label == "overloaded: 1.00"
    assert ["it is overloaded" in one.message for one in window.document.problems] == [True]
    window.document.edit("Broken", queue("exponential("))
    assert blocks["Station"].load is None


def test_a_click_on_a_finding_selects_its_entity_or_block(qtbot, window):
    model = line(source(interarrival=1), block("gate")(open="now < 2.5"), length=50)
    panel = play(qtbot, window, model, window.editor.findChild(HealthPanel))
    row = [finding.topic for finding in panel.findings].index("Stuck")
    click_cell(panel.view, panel.view.model().index(row, 2))
    assert window.editor.follower.entity == 3
    row = [finding.topic for finding in panel.findings].index("Little’s law")
    click_cell(panel.view, panel.view.model().index(row, 2))
    assert window.document.selection == ("Gate",)
