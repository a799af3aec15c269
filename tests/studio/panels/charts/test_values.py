from queuewright.charts.bins import bin_tally
from queuewright.control.controller import Controller
from queuewright.model.reading import loads
from support.charts import legend_of, points_of
from support.studio import finish

# Six come, and note 100, 110, 120, 100, 110 and 120. The tank falls from 1 to -9.
MODEL = """
format = 1
run.length = 10
variables = { seen = 0, few = [1, 2.5] }
board.Few = { type = "number", value = "few" }
[blocks]
Door = { type = "source", times = [1, 2, 3, 4, 5, 6], set = ["seen += 1"], to = "Note" }
Note = { type = "record", value = "100 + 10 * ((seen - 1) % 3)", to = "Exit" }
Exit = { type = "sink" }
Tank = { type = "level", initial = 1, rate = -1 }
"""


def test_discrete_values_get_one_bar_each():
    controller = Controller(loads(MODEL))
    controller.advance()
    bins = bin_tally(controller.run.collectors()["Note.value"])
    assert list(bins.values) == [100, 110, 120]
    assert list(bins.counts) == [2, 2, 2]


def test_levels_variables_and_records_are_charted(window, qtbot):
    window.document.open(loads(MODEL), None)
    window.pages.setCurrentWidget(window.editor)
    finish(qtbot, window.player)
    charts = window.editor.charts
    assert not charts.nothing.isVisible()
    assert round(points_of(charts.levels)[1][-1], 6) == -9
    assert charts.levels.plot.axes.up.low < -9
    assert legend_of(charts.variables) == ["now 6"]
    assert legend_of(charts.records) == ["mean 110 of 6"]
    assert window.editor.canvas.board.items["Few"].reading == "1, 2.5"
