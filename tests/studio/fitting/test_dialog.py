import gc

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog

from queuewright_studio import theme
from queuewright_studio.fitting.background import Background
from queuewright_studio.fitting.dialog import FitDialog

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "till.csv"
    path.write_text("n,service_s,items,note\n1,60,4,a\n2,NA,8,b\n3,120,1,c\n4,360,3,d\n")
    return path


@pytest.fixture
def opened(qtbot):
    def opened(path=None):
        dialog = FitDialog(None, "minute", path)
        qtbot.addWidget(dialog)
        dialog.show()
        settle(qtbot, dialog)
        return dialog

    return opened


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


def click_family(qtbot, dialog, name):
    view = dialog.results.candidates
    (item,) = view.findItems(name, Qt.MatchFlag.MatchExactly)
    view.scrollToItem(item)
    qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualItemRect(item).center())
    return item


def click_column(qtbot, dialog, column):
    view = dialog.preview.cells
    index = view.model().index(0, column)
    view.scrollTo(index)
    qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
    settle(qtbot, dialog)


def test_a_fit_to_seconds_arrives_in_the_models_minutes(qtbot, opened, path, monkeypatch):
    dialog = opened()
    assert not dialog.use_button.isEnabled()
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    qtbot.mouseClick(dialog.open_button, LEFT)
    settle(qtbot, dialog)
    assert (dialog.column.currentText(), dialog.unit.currentText()) == ("service_s", "seconds")
    assert dialog.preview.tabText(1) == "Skipped rows (1)"
    click_family(qtbot, dialog, "Exponential")
    qtbot.mouseClick(dialog.use_button, LEFT)
    assert dialog.result() == QDialog.DialogCode.Accepted
    assert dialog.expression == "exponential(3)"


def test_another_column_and_unit_give_another_empirical_distribution(qtbot, opened, path):
    dialog = opened(path)
    click_column(qtbot, dialog, 2)
    assert dialog.unit.currentText() == "minutes"
    dialog.unit.setCurrentText("hours")
    assert not dialog.empirical_button.isEnabled()
    settle(qtbot, dialog)
    qtbot.mouseClick(dialog.empirical_button, LEFT)
    assert dialog.expression == "empirical([60, 180, 240, 480])"


def test_ticked_and_selected_fits_are_drawn_over_the_sample_data(qtbot, opened):
    dialog = opened()
    qtbot.mouseClick(dialog.sample_button, LEFT)
    settle(qtbot, dialog)
    assert dialog.summary.text().startswith("200 values, converted to minutes")

    def curves():
        return {curve.name() for curve in dialog.results.histogram.plot.listDataItems()} - {None}

    best = curves()
    assert len(best) == 3
    click_family(qtbot, dialog, "Uniform").setCheckState(0, Qt.CheckState.Checked)
    click_family(qtbot, dialog, "Pareto")
    click_family(qtbot, dialog, "Normal")
    assert curves() == best | {"Uniform", "Normal"}
    assert dialog.results.quantiles.heading.text() == "Q-Q plot: Normal"
    assert "negative value" in dialog.results.warnings.text()


def test_a_bad_column_or_file_leaves_nothing_to_accept(qtbot, opened, path):
    dialog = opened(path)
    click_column(qtbot, dialog, 3)
    assert dialog.message.isVisible()
    assert "no numbers" in dialog.message.text()
    assert not dialog.use_button.isEnabled()
    click_column(qtbot, dialog, 1)
    assert dialog.use_button.isEnabled()
    dialog.load(path.with_name("<b>gone.csv"))
    settle(qtbot, dialog)
    assert "There is no file" in dialog.message.text()
    assert dialog.message.textFormat() == dialog.file_name.textFormat() == Qt.TextFormat.PlainText
    assert not dialog.empirical_button.isEnabled()


def test_cancel_while_reading_gives_no_expression(opened, path):
    dialog = opened()
    dialog.load(path)
    dialog.reject()
    assert (dialog.busy, dialog.expression) == (False, "")


def test_cycles_are_never_collected_on_the_worker_thread(qtbot, opened):
    dialog, seen = opened(), []
    Background(dialog).start(gc.isenabled, seen.append)
    qtbot.waitUntil(lambda: seen == [False] and gc.isenabled())


def test_curves_follow_the_theme(opened, path):
    dialog, before = opened(path), theme.current()
    try:
        theme.use(theme.DARK)
        assert dialog.results.candidates.compared()[0][1] == theme.DARK.series[0]
    finally:
        theme.use(before)
