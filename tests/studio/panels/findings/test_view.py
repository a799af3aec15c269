import math

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication

from queuewright.charts.description import Chart, HeatMap, Mark, Series
from queuewright.experiments.findings import Action, Table, Text
from queuewright.experiments.trials import Trial
from queuewright_studio.panels.findings.table_model import PADDING
from queuewright_studio.panels.findings.view import FindingsView
from queuewright_studio.widgets import theme
from support.charts import Recorder, legend_of

LEFT = Qt.MouseButton.LeftButton
TRIALS = [Trial(1), Trial(2), Trial(3)]
TABLE = Table("Waits", ["Name", "Wait"], [["=a", 2.5], ["b", None], ["c", 1.0]], TRIALS)
CHART = Chart("Waits", "Tills", "Wait", [Series("a", [1, 2, 3], [9, 4, 2], trials=TRIALS)])
HEAT = HeatMap("Cost", "s", "S", "Cost", [1, 2, 5], [7, 8], [[1, 2, 3], [4, None, 6]], [[], TRIALS])


@pytest.fixture
def view(qtbot):
    view = FindingsView()
    view.resize(800, 600)
    qtbot.addWidget(view)
    view.show()
    view.watched = []
    view.watch_requested.connect(view.watched.append)
    return view


def show(view, *parts):
    view.show_findings(list(parts))
    for _ in range(3):
        QGuiApplication.processEvents()
    view.widget().grab()
    return view.cards


def position_of(card, across, up):
    point = QPointF(*card.view.plot.axes.points(across, up)[0])
    return card.view.mapTo(card, point.toPoint())


def click(qtbot, grid, row, column):
    centre = grid.visualRect(grid.cells.index(row, column)).center()
    qtbot.mouseClick(grid.viewport(), LEFT, pos=centre)


def test_new_results_keep_widgets_folds_selection_and_scroll_position(view, qtbot):
    detail = Table("Detail", ["n"], [[1]], is_folded=True)
    before = show(view, TABLE, detail, CHART, Text("and"), HEAT)
    plot = before[2].view
    assert before[1].grid.isHidden()
    qtbot.mouseClick(before[1].fold, LEFT)
    click(qtbot, before[0].grid, 1, 1)
    view.verticalScrollBar().setValue(150)
    longer = Table("Waits of 4", TABLE.columns, [*TABLE.rows, ["d", 3]])
    after = show(view, Text("Done", "verdict"), longer, detail, CHART, Text("so"), HEAT)
    assert after[1:] == before
    assert after[3].view is plot
    assert not after[2].grid.isHidden()
    assert [index.data() for index in after[1].grid.selectedIndexes()] == ["b"]
    assert view.verticalScrollBar().value() == 150
    view.show_findings(None)
    assert view.cards == []


def test_plots_stand_side_by_side_only_when_there_is_room(view):
    chart, heat = show(view, CHART, HEAT)
    assert chart.y() == heat.y()
    view.resize(500, 600)
    show(view, CHART, HEAT)
    assert heat.y() > chart.geometry().bottom()


def test_an_action_is_a_button(view, qtbot):
    action = Action("Use R&D's", "run", {"warmup": 5})
    (card,) = show(view, action)
    with qtbot.waitSignal(view.action_requested) as caught:
        qtbot.mouseClick(card.button, LEFT)
    assert caught.args == [action]
    assert card.button.text() == "Use R&&D's"


def test_a_sorted_row_opens_its_own_trial(view, qtbot):
    grid = show(view, TABLE)[0].grid
    grid.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    assert [grid.cells.cell(row, 1) for row in range(3)] == ["c", "=a", "b"]
    click(qtbot, grid, 0, 0)
    click(qtbot, grid, 2, 1)
    qtbot.keyClick(grid, Qt.Key.Key_Return)
    assert view.watched == [Trial(3), Trial(2)]


def test_a_table_or_its_selection_is_copied_for_a_spreadsheet(view, qtbot):
    (card,) = show(view, TABLE)
    click(qtbot, card.grid, 0, 2)
    qtbot.keyClick(card.grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text() == "2.5\n"
    qtbot.mouseClick(card.copy_button, LEFT)
    assert QGuiApplication.clipboard().text() == "Name\tWait\n'=a\t2.5\nb\t\nc\t1\n"


@pytest.mark.parametrize(
    ("part", "place", "words", "trial"),
    [
        (CHART, (2, 4), "Tills: 2\nWait: 4\n", Trial(2)),
        (HEAT, (2, 1), "s: 5\nS: 8\nCost: 6\n", Trial(3)),
    ],
)
def test_a_point_or_cell_tells_its_values_and_opens(view, qtbot, part, place, words, trial):
    (card,) = show(view, part)
    assert card.hint.isVisible()
    qtbot.mouseClick(card, LEFT, pos=position_of(card, *place))
    assert card.readout.text().startswith(words)
    show(view, part)
    qtbot.mouseClick(card.watch_button, LEFT)
    qtbot.mouseDClick(card, LEFT, pos=position_of(card, *place))
    qtbot.mouseRelease(card, LEFT, pos=position_of(card, *place))
    assert view.watched == [trial, trial]


def test_markup_stays_text(view):
    name = "<b>{x}</b>"
    chart = Chart(name, name, name, [Series(name, [1], [1])] * 2, [Mark("x", 1, name)])
    text, card = show(view, Text(name, "warning"), chart)
    assert text.words.textFormat() == card.heading.textFormat() == Qt.TextFormat.PlainText
    assert legend_of(card.view) == [name]
    # Both axes, the mark and the legend. The renderer knows only plain text.
    assert Recorder(card.view.plot).words.count(name) == 4


@pytest.mark.parametrize("style", ["line", "points", "steps", "bars", "faint"])
@pytest.mark.parametrize("y", [[], [None], [0], [math.inf, math.nan, 1e12], [None] * 5000])
def test_empty_and_missing_values_leave_a_finite_range(view, style, y):
    x = list(range(len(y)))
    chart = Chart("", "", "", [Series("", x, y, style, y, y)], [Mark("y", math.nan)])
    cards = show(view, chart, HeatMap("", "", "", "", x, [1], [y]), Table("", [], []))
    for axes in (card.view.plot.axes for card in cards[:2]):
        assert np.isfinite([axes.across.low, axes.across.high, axes.up.low, axes.up.high]).all()


def test_plots_follow_the_theme(view):
    (card,) = show(view, CHART)
    theme.use(theme.DARK)
    colour = card.view.grab().toImage().pixelColor(*map(int, card.view.plot.point(2, 4))).name()
    theme.use(theme.LIGHT)
    assert colour == theme.DARK.series[0]


def test_a_narrow_table_wraps_phrases_and_cuts_no_word(view):
    name, phrase = "Assessment.within_target", "Doctors.schedule = the one with a twilight shift"
    view.resize(480, 400)
    (card,) = show(view, Table("Scenarios", ["Values", "Statistic", "Mean"], [[phrase, name, 0.9]]))
    grid, width = card.grid, card.grid.fontMetrics().horizontalAdvance
    assert grid.columnWidth(1) < width(phrase)
    assert grid.columnWidth(2) - 2 * PADDING >= width(name)
