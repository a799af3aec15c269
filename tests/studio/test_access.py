"""Names for a screen reader, a focus that can be seen and never sticks, and contrast."""

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

from queuewright_studio.widgets import theme
from support import tour
from support.access import controls, describe, keys, tab_round, unnamed
from support.charts import Recorder
from support.fit_window import skip_p_values
from support.studio import finish, shop


def test_every_control_has_a_name(qtbot, window, tmp_path, monkeypatch):
    skip_p_values(monkeypatch)
    for walk in tour.TOURS:
        for title, shown in walk(qtbot, window, tmp_path):
            assert unnamed(shown) == set(), title
        window.document.history.setClean()


def test_tab_is_trapped_in_no_dialog(qtbot, window, tmp_path):
    for title, dialog in tour.dialogs(qtbot, window, tmp_path):
        dialog.activateWindow()
        qtbot.waitUntil(dialog.isActiveWindow)
        assert len(tab_round()) > 1, title


@pytest.fixture
def station(qtbot, window):
    """The editor, with all of a station's form open."""
    window.files.open_copy(shop(Till__service="uniform(1, 2)"))
    window.document.select(["Till"])
    tour.unfold(window.editor.inspector)
    qtbot.wait(1)
    return window.editor


def test_tab_reaches_every_field_both_ways_and_the_focus_is_always_seen(window, station):
    stops = tab_round()
    fields = [one for one in controls(station.inspector) if one.isEnabled()]
    assert stops[0] is station.canvas and set(stops[1 : len(fields) + 1]) == set(fields)
    assert tab_round("Shift+Tab")[1:] == stops[:0:-1]

    kinds = set()
    while keys("Shift+Tab") or (here := QApplication.focusWidget()) is not station.canvas:
        assert not here.visibleRegion().isEmpty(), describe(here)
        if (kind := (type(here), here.property("role"))) not in kinds:
            kinds.add(kind)
            place = QRect(here.mapTo(window, QPoint()), here.size())
            focused = window.grab(place).toImage()
            here.clearFocus()
            assert window.grab(place).toImage() != focused, describe(here)
            here.setFocus()
    assert len(kinds) > 8


def contrast(one, other):
    """As in WCAG 2."""

    def luminance(colour):
        parts = QColor(colour).getRgbF()[:3]
        r, g, b = (p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b

    dark, light = sorted(map(luminance, (one, other)))
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_text_stands_out_from_every_background(colours):
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    inks = ("text", "muted", "accent", "error", "warning", "good")
    pairs = [(i, p) for i in inks for p in ("window", "surface", "canvas", "selection")]
    ratios = {
        pair: contrast(*(getattr(colours, name) for name in pair))
        for pair in [*pairs, ("on_accent", "accent")]
    }
    assert {pair: ratio for pair, ratio in ratios.items() if ratio < 4.5} == {}


def test_each_line_of_a_chart_has_a_shape_on_it_and_in_the_legend(qtbot, window):
    window.files.open_copy(shop())
    finish(qtbot, window.player)
    plot = window.editor.charts.stock.plot
    assert [(entry.text, entry.look.symbol) for entry in plot.legend.entries] == [
        ("on hand", "circle"),
        ("backorders", "square"),
        ("position", "triangle"),
    ]
    drawn = [Recorder(plot).of("dots", look.colour) for look in plot.looks]
    for (in_legend, on_line), look in zip(drawn, plot.looks, strict=True):
        assert in_legend[1] == on_line[1] == look.symbol
    # At 0.42, 2.92, 5.42 and 7.92. Two of the ten units go at 3, 5, 7 and 9.
    assert [plot.axes.values_at(at)[1] for at in drawn[0][1][0]] == pytest.approx([10, 10, 6, 4])
