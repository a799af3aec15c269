import numpy as np
import pytest
from PySide6.QtGui import QColor

from queuewright.charts.description import Chart, Series
from queuewright_studio.plots.view import ChartView
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import font


@pytest.fixture
def view(qtbot):
    view = ChartView()
    qtbot.addWidget(view)
    view.resize(500, 300)
    return view


def colour_at(view, x, y):
    return view.grab().toImage().pixelColor(*map(int, view.plot.point(x, y)))


@pytest.mark.parametrize("style", ["line", "path", "steps", "curve", "points"])
@pytest.mark.parametrize("count", [3, 2001])
def test_ink_lands_where_the_value_is_in_the_themes_colour(view, style, count):
    x = np.linspace(0, 2, count).tolist()
    view.show_chart(Chart("", "", "", [Series("", x, [5] * count, style, weight=2)]))
    for colours in (theme.DARK, theme.LIGHT):
        theme.use(colours)
        found, wanted = colour_at(view, 1, 5), QColor(colours.series[0])
        assert found.getRgb() == pytest.approx(wanted.getRgb(), abs=10)
        assert colour_at(view, 1.13, 5.33).name() == colours.surface


def test_larger_type_gets_fewer_ticks_and_more_room(view):
    view.show_chart(Chart("", "x", "y", [Series("", [0, 1000], [0, 1000])]))
    usual = view.plot.axes
    view.setFont(font(24))
    assert len(view.plot.axes.across_ticks) < len(usual.across_ticks)
    assert view.plot.axes.area.left > usual.area.left


def test_a_screen_reader_is_told_the_legend(view):
    view.show_chart(Chart("", "", "", [Series("Till", [0], [1])], caption="now 1"))
    view.grab()
    assert view.accessibleDescription() == "Till, now 1"
