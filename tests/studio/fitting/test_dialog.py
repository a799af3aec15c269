import gc
import sys
import zipfile

import pytest
from PySide6.QtCore import QMimeData, QUrl
from PySide6.QtWidgets import QApplication, QFileDialog

from queuewright.tables.recipe import Recipe
from queuewright.tables.table import read_table
from queuewright_studio.fitting.dialog import FitDialog
from queuewright_studio.fitting.outcome import FitPurpose
from queuewright_studio.fitting.table_preview import TablePreview
from queuewright_studio.widgets import theme
from queuewright_studio.widgets.background import Background
from support.access import unnamed
from support.fit_window import (
    choose,
    click_column,
    drop,
    settle,
    shown,
    skip_p_values,
    use_family,
    values,
)
from support.studio import click

TILL = "n,service_s,items,note\n1,60,4,a\n2,NA,8,b\n3,120,1,a\n4,360,3,b\n5,180,2,b\n"
CLOCKS = "n,came,began,left\n1,9:00:00,9:00:30,9:02:30\n2,9:01:00,9:02:30,9:03:00\n3,9:05:00,9:05:00,9:09:00\n"  # noqa: E501


@pytest.fixture
def opened(qtbot, tmp_path, monkeypatch):
    skip_p_values(monkeypatch)

    def opened(text=None, arrivals=False):
        dialog = FitDialog(None, "minute", FitPurpose("Till, service", is_arrivals=arrivals))
        qtbot.addWidget(dialog, before_close_func=lambda dialog: dialog.reject())
        dialog.show()
        if text is not None:
            (tmp_path / "till.csv").write_text(text)
            dialog.load(tmp_path / "till.csv")
        settle(qtbot, dialog)
        return dialog

    return opened


def test_a_fit_to_seconds_arrives_in_the_models_minutes(qtbot, opened, tmp_path, monkeypatch):
    dialog, path = opened(), tmp_path / "till.csv"
    path.write_text(TILL)
    assert not dialog.use_button.isEnabled()
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    click(dialog.open_button)
    settle(qtbot, dialog)
    assert values(dialog) == [1, 2, 6, 3]
    assert dialog.data.preview.tabText(2) == "Skipped (1)"
    assert shown(dialog.data.preview.skipped) == ['missing value "NA"']
    use_family(dialog, "exponential")
    assert dialog.outcome.value == "exponential(3)"
    assert dialog.outcome.origin.file == path
    assert dialog.outcome.origin.options == {
        "column": "service_s", "unit": "minute", "value_unit": "second"
    }  # fmt: skip


def test_another_column_and_unit_give_another_empirical_distribution(qtbot, opened):
    dialog = opened(TILL)
    click_column(qtbot, dialog, 2)
    assert values(dialog) == [4, 8, 1, 3, 2]
    choose(qtbot, dialog, "value_unit", "hours")
    click(dialog.empirical_button)
    assert dialog.outcome.value == "empirical([60, 120, 180, 240, 480])"


def test_clock_times_give_durations_or_gaps(qtbot, opened):
    dialog = opened(CLOCKS)
    assert values(dialog) == [2, 0.5, 4]
    choose(qtbot, dialog, "minus", "came")
    assert values(dialog) == [2.5, 2, 4]
    choose(qtbot, dialog, "way", "Gaps between time stamps")
    assert values(dialog) == [0.5, 6]
    assert values(opened(CLOCKS, arrivals=True)) == [1, 4]


def test_rows_are_filtered_and_grouped(qtbot, opened):
    dialog = opened(TILL)
    click(dialog.data.options.links["rows"])
    filters = dialog.data.options.filters
    filters.column.setCurrentText("items")
    filters.sign.setCurrentText(">")
    filters.value.setCurrentText("2")
    filters.add.click()
    settle(qtbot, dialog)
    assert values(dialog) == [1, 6]
    filters.removers.buttons[0].click()
    choose(qtbot, dialog, "group_by", "note")
    choose(qtbot, dialog, "group", "b (2 values, mean 4.5)")
    assert values(dialog) == [6, 3]
    click(dialog.trace_button)
    assert dialog.outcome.origin.options["where"] == ["note=b"]


def test_censored_values_are_marked(opened):
    dialog = opened("life,censored\n3,0\n9,1\n5,0\n4,0\n")
    assert shown(dialog.data.preview.values) == ["3", "9 or more", "5", "4"]


def test_an_ambiguity_is_a_question(qtbot, opened):
    results = {}
    for index in range(2):
        dialog = opened("id\tt\na\t1,234\nb\t2,345\nc\t7,001\n")
        assert "1,234" in dialog.notice.message.text()
        assert "--" not in dialog.notice.message.text()
        assert not dialog.use_button.isEnabled()
        dialog.notice.buttons[index].click()
        settle(qtbot, dialog)
        results[dialog.data.recipe.decimal] = values(dialog)[0]
    assert results == {"point": 1234, "comma": 1.234}


def test_a_wrong_header_is_corrected(qtbot, opened):
    dialog = opened("2024\n3\n5\n4\n")
    click(dialog.data.options.links["reading"])
    choose(qtbot, dialog, "header", "Row 1")
    assert values(dialog) == [3, 5, 4]


def test_pasted_cells_are_replayed_as_they_are(qtbot, opened):
    dialog = opened()
    QApplication.clipboard().setText("who\twait_s\r\nx\t90\r\ny\t30\r\nz\t60\r\n")
    click(dialog.paste_button)
    settle(qtbot, dialog)
    click(dialog.trace_button)
    assert (dialog.outcome.value, dialog.outcome.origin) == ("trace([1.5, 0.5, 1])", None)


def test_a_dropped_workbook_offers_its_sheets(qtbot, opened, tmp_path):
    cell = '<table:table-row><table:table-cell office:value-type="float" office:value="{}"/>'
    sheets = "".join(
        f'<table:table table:name="{name}">'
        + "".join(cell.format(value) + "</table:table-row>" for value in column)
        + "</table:table>"
        for name, column in {"Mon": [3, 1, 7], "Tue": [9, 4, 5]}.items()
    )
    with zipfile.ZipFile(tmp_path / "week.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        book.writestr("content.xml", f"<office:document-content>{sheets}</office:document-content>")
    dialog, data = opened(), QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "week.ods")])
    drop(dialog, data)
    settle(qtbot, dialog)
    choose(qtbot, dialog, "sheet", "Tue")
    assert values(dialog) == [9, 4, 5]


def test_the_sample_data_is_converted(qtbot, opened):
    dialog = opened()
    dialog.notice.buttons[0].click()
    settle(qtbot, dialog)
    assert dialog.data.summary.text().startswith("200 values, converted to minutes")
    before = theme.current()
    try:
        theme.use(theme.DARK)
        swatch = dialog.results.candidates.topLevelItem(0).icon(0).pixmap(48).toImage()
        assert swatch.pixelColor(swatch.rect().center()).name() == theme.DARK.series[0]
        assert dialog.results.histogram.view.plot.looks[1].colour == theme.DARK.series[0]
    finally:
        theme.use(before)


@pytest.mark.parametrize("text", ["", "\0\1\2\3" * 50, "name\nann\nbob\n", "t\n2\n2\n2\n"])
def test_a_bad_file_is_refused_in_plain_words(opened, text):
    dialog = opened(text)
    assert dialog.notice.isVisible()
    assert dialog.notice.message.text().startswith("till.csv")
    assert not dialog.use_button.isEnabled()


def test_a_bad_column_leaves_nothing_to_accept(qtbot, opened):
    dialog = opened(TILL)
    click_column(qtbot, dialog, 3)
    assert "no numbers" in dialog.notice.message.text()
    for button in (dialog.use_button, dialog.empirical_button, dialog.trace_button):
        assert not button.isEnabled()
    click_column(qtbot, dialog, 1)
    assert dialog.use_button.isEnabled()


def test_cancel_while_reading_gives_nothing(opened, tmp_path):
    dialog = opened(TILL)
    dialog.load(tmp_path / "till.csv")
    dialog.reject()
    assert (dialog.busy, dialog.outcome) == (False, None)


def test_a_job_collects_no_cycles_and_lets_the_window_in_often(qtbot, opened):
    dialog, seen = opened(), []
    Background(dialog).start(lambda: (gc.isenabled(), sys.getswitchinterval() < 1e-3), seen.append)
    qtbot.waitUntil(lambda: seen == [(False, True)] and gc.isenabled(), timeout=30_000)


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ("Arrived,Service start,Service end,Left,Till", [2, 3]),
        ("a,b,c,d,Items", [1, 2]),
        ("a,b,c,d,Service time", [7, 4]),
    ],
)
def test_a_duration_is_end_less_start_unless_a_number_is_named_a_time(opened, headers, expected):
    rows = "9:00:00,9:01:00,9:03:00,9:04:00,7\n9:02:00,9:03:00,9:06:00,9:08:00,4\n"
    assert values(opened(f"{headers}\n{rows}")) == expected


def test_every_control_has_a_name(opened):
    dialog = opened(TILL)
    for panel in dialog.data.options.links:
        dialog.data.options.unfold(panel)
        assert not unnamed(dialog)
    for tabs in (dialog.data.preview, dialog.results.tabs):
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            assert not unnamed(dialog)


def test_the_table_scrolls_to_a_column_without_cutting_the_first_in_view(qtbot, tmp_path):
    path = tmp_path / "wide.csv"
    path.write_text("\n".join(",".join(f"{cell}{n}" for n in range(30)) for cell in "c12"))
    preview = TablePreview()
    qtbot.addWidget(preview)
    preview.resize(311, 300)
    preview.show()
    preview.show_table(read_table(path, Recipe()), ["number"] * 30)
    for column in (15, 16, 17):
        preview.show_columns([column])
        first = preview.cells.columnAt(0)
        assert 0 < first <= column
        assert preview.cells.columnViewportPosition(first) == 0
