"""The dialog advises what the command does, and its offers work by mouse."""

from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLabel, QPushButton

import queuewright as qw
from queuewright.fitting.bootstrap import Bootstrap
from queuewright_studio.fitting import bootstrap
from queuewright_studio.fitting.dialog import FitDialog
from queuewright_studio.fitting.outcome import FitPurpose
from support.arrival_logs import PEAKED, poisson, saved
from support.fit_window import LEFT, choose, click_column, settle, skip_p_values, values
from support.studio import click

SERVICE = np.random.default_rng(2).gamma(9, 10, 40).round().tolist()


@pytest.fixture
def opened(qtbot, tmp_path, monkeypatch):
    def opened(text, arrivals=False, tested=False):
        if tested:
            monkeypatch.setattr(bootstrap, "Bootstrap", partial(Bootstrap, workers=0))
        else:
            skip_p_values(monkeypatch)
        dialog = FitDialog(None, "minute", FitPurpose("Till, service", is_arrivals=arrivals))
        qtbot.addWidget(dialog, before_close_func=lambda dialog: dialog.reject())
        dialog.show()
        if text:
            (tmp_path / "log.csv").write_text(text.replace("|", "\n"))
        dialog.load(tmp_path / "log.csv")
        settle(qtbot, dialog)
        return dialog

    return opened


def press(qtbot, dialog, text):
    qtbot.wait(1)  # for new buttons to be shown
    (found,) = (
        b for b in dialog.findChildren(QAbstractButton) if b.isVisible() and b.text() == text
    )
    click(found)
    settle(qtbot, dialog)


def words(dialog):
    return " ".join(label.text() for label in dialog.findChildren(QLabel) if label.isVisible())


def blue(dialog):
    (found,) = (button for button in dialog.findChildren(QPushButton) if button.isDefault())
    return found


@pytest.mark.parametrize(
    "sample",
    [
        np.abs(np.random.default_rng(1).normal(10, 3.5, 60)).round(2),
        np.random.default_rng(1).normal(np.tile([10, 20, 30], 30), 1).round(2),
    ],
    ids=["the first is negative", "nothing fits"],
)
def test_the_headline_and_the_blue_button_are_the_commands(qtbot, opened, tmp_path, sample):
    dialog = opened("|".join(["t", *map(str, sample)]), tested=True)
    result, card = qw.fit(tmp_path / "log.csv", value_unit="minute"), dialog.results.card
    assert not blue(dialog).isEnabled() and dialog.fit_button.isVisible()
    qtbot.waitUntil(lambda: "running" not in card.verdict.text(), timeout=120_000)
    assert result.recommendation != result.fits[0].family
    assert card.verdict.text().lower() == result.verdict.lower()
    assert result.recommendation in blue(dialog).text().lower()
    click(blue(dialog))
    assert dialog.outcome.value == result.expression


def test_a_changing_rate_has_the_blue_button_whatever_is_selected(opened, tmp_path):
    saved(tmp_path, poisson(np.random.default_rng(1), 10, 60, shape=PEAKED))
    dialog = opened("", arrivals=True)
    result, view = qw.fit(tmp_path / "log.csv", gaps=True, bootstrap=0), dialog.results.candidates
    assert dialog.results.card.verdict.text() == result.verdict
    assert "See Breaks, under" in words(dialog) and "--" not in words(dialog)
    view.setCurrentItem(view.topLevelItem(3))
    assert blue(dialog).text() == "&Use the rate table"
    click(blue(dialog))
    assert dialog.outcome.value == {"rows": result.to_json()["rate_table"]["timetable"]}


def test_a_field_that_takes_no_table_is_not_advised_one(opened, tmp_path):
    saved(tmp_path, poisson(np.random.default_rng(1), 10, 60, shape=PEAKED))
    dialog = opened("")
    assert "rate table" not in words(dialog) + blue(dialog).text()
    assert "Take care: the arrival rate changes" in words(dialog)
    saved(tmp_path, poisson(np.random.default_rng(1), 100, 3))
    said = words(opened(""))
    assert "% too many arrivals" in said and "gaps hold" not in said


def test_steady_arrivals_can_keep_their_opening_hours(qtbot, opened, tmp_path):
    times = poisson(np.random.default_rng(1), 5, 100)
    saved(tmp_path, times)
    dialog = opened("", arrivals=True)
    assert "one rate from 09:00 to 17:00" in words(dialog)
    press(qtbot, dialog, "Keep to the opening hours")
    rate = f"{len(times) / 40:g} per hour"
    assert dialog.outcome.value == {"rows": [{"from": "09:00", "to": "17:00", "value": rate}]}


def test_enter_in_the_list_uses_the_fit_that_was_picked(opened):
    dialog = opened("|".join(["t", *map(str, SERVICE)]))
    view = dialog.results.candidates
    view.setCurrentItem(view.topLevelItem(5))
    QTest.keyClick(view, Qt.Key.Key_Return)
    assert dialog.outcome.value == view.selected().expression


def test_an_outlier_is_left_out_and_taken_in_again(qtbot, opened):
    dialog = opened("|".join(["service_s", "3800", *map(str, SERVICE)]))
    assert "(3800 in row 2) is far from" in words(dialog)
    press(qtbot, dialog, "Leave out 3800")
    assert len(values(dialog)) == 40
    press(qtbot, dialog, "3800 is left out")
    assert len(values(dialog)) == 41
    press(qtbot, dialog, "Leave out 3800")
    click(dialog.trace_button)
    assert dialog.outcome.value.endswith('"service_s", value_unit="second", leave_out=["3800"]))')


def test_a_frequency_table_is_offered(qtbot, opened):
    dialog = opened("arrivals,frequency|0,2|1,0|2,3|3,1")
    press(qtbot, dialog, "Read it as a frequency table")
    assert values(dialog) == [0, 0, 2, 2, 2, 3]
    assert not dialog.trace_button.isEnabled()
    click(blue(dialog))
    assert dialog.outcome.origin.options["counts"] == "frequency"


def test_one_arrival_for_each_order_is_offered_and_can_be_chosen(qtbot, opened):
    rows = "A,9:00:00|B,9:02:00|B,9:02:00|C,9:07:00|C,9:07:00|D,9:08:00"
    dialog = opened(f"Order,Placed|{rows}", arrivals=True)
    press(qtbot, dialog, "Count each Order once")
    assert values(dialog) == [2, 5, 1]
    click(dialog.data.options.links["rows"])
    choose(qtbot, dialog, "one_per", "None")
    assert values(dialog) == [2, 0, 5, 0, 1]


def test_days_are_pooled_by_the_offer_the_list_or_ctrl_clicks(qtbot, opened):
    dialog = opened("Mon,Tue,Wed|0.5,1.5,2.5|2.5,2.5,6.5|5.5,8.5,7.5")
    press(qtbot, dialog, "Pool all 3 columns")
    choose(qtbot, dialog, "way", "Gaps between time stamps")
    assert values(dialog) == [2, 3, 1, 6, 4, 1]
    view = dialog.data.preview.cells
    place = view.visualRect(view.model().index(0, 1)).center()
    QTest.mouseClick(view.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, place)
    settle(qtbot, dialog)
    assert values(dialog) == [2, 3, 4, 1]
    assert dialog.data.recipe.pool == ("Mon", "Wed")
    click_column(qtbot, dialog, 1)
    assert values(dialog) == [1, 6]
    choose(qtbot, dialog, "column", "All 3 columns, pooled")
    click(dialog.trace_button)
    assert dialog.outcome.value.endswith('gaps=true, value_unit="minute", pool=["all"]))')


def test_date_serials_are_read_as_dates_and_the_next_column_is_not(qtbot, opened):
    stamps = (45355.375 + seconds / 86400 for seconds in (10, 130, 430, 490))
    text = "arrived,items|" + "|".join(f"{x:.10f},{n % 3}" for n, x in enumerate(stamps))
    assert values(opened(text)) == [0, 1, 2, 0]
    dialog = opened(text, arrivals=True)
    assert values(dialog) == [2, 5, 1]
    click_column(qtbot, dialog, 1)
    assert values(dialog) == [0, 1, 2, 0]


def test_a_ticket_number_is_never_the_first_choice(opened):
    rows = [f"{48974 - 37 * n};{n % 5 + 1} minutos" for n in range(12)]
    assert values(opened("|".join(["ID;Tempo gasto", *rows])))[:3] == [1, 2, 3]
    dialog = opened("|".join(["ID;Note", *(f"{48974 - 37 * n};done" for n in range(12))]))
    assert "seems to number the rows" in dialog.notice.message.text()
    assert not dialog.use_button.isEnabled()
