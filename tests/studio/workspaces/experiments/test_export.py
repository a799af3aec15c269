import os
import re
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QFileDialog, QWidget

from queuewright.experiments.findings import Table
from queuewright_studio.workspaces.experiments import export
from queuewright_studio.workspaces.experiments.pdf import write_pdf
from queuewright_studio.workspaces.experiments.pdf_strips import (
    HEIGHT,
    Strip,
    paginated,
    table_strips,
)
from support.reports import SHOP, everything, record


def test_a_pdf_has_a4_pages_and_no_pictures(qapp, tmp_path):
    write_pdf(SHOP, [record(everything("<b>=x\0"))], tmp_path / "r.pdf")
    content = (tmp_path / "r.pdf").read_bytes()
    assert re.search(rb"/MediaBox \[0 0 595\.?0* 842", content)
    assert b"/Subtype /Image" not in content


def test_a_pdf_needs_neither_screen_nor_application(tmp_path):
    script = (
        "import pathlib, sys, queuewright as qw\n"
        "from queuewright_studio.workspaces.experiments.pdf import write_pdf\n"
        "write_pdf(qw.Model(), [], pathlib.Path(sys.argv[1]))"
    )
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    bare = {name: value for name, value in os.environ.items() if name not in hidden}
    subprocess.run([sys.executable, "-c", script, tmp_path / "r.pdf"], env=bare, check=True)
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_a_long_table_repeats_its_heading_and_loses_no_row(qapp):
    heading, *rows = table_strips(Table("", ["n"], [[n] for n in range(200)]))
    pages = paginated([heading, *rows])
    assert len(pages) > 2
    assert all(page[0].paint is heading.paint for page in pages)
    assert [strip for page in pages for strip in page[1:]] == rows
    assert all(sum(strip.height for strip in page) <= HEIGHT for page in pages)


def test_a_caption_moves_to_the_page_of_its_chart():
    text, caption, chart = Strip(HEIGHT - 50, print), Strip(20, print, True), Strip(300, print)
    assert paginated([text, caption, chart]) == [[text], [caption, chart]]


@pytest.fixture
def save_as(qtbot, monkeypatch):
    parent, complaints = QWidget(), []
    qtbot.addWidget(parent)
    monkeypatch.setattr(export, "show_error", lambda *words: complaints.append(words[-1]))

    def save_as(path, kind):
        def choose(chooser):
            chooser.setOption(QFileDialog.Option.DontUseNativeDialog)
            chooser.filterSelected.emit(chooser.nameFilters()[kind])
            chooser.selectFile(str(path))
            return 1

        monkeypatch.setattr(QFileDialog, "exec", choose)
        return export.export_dialog(parent, SHOP, [record([])]), complaints

    return save_as


@pytest.mark.parametrize(
    ("kind", "name", "start"),
    [(0, "r.html", b"<!DOC"), (1, "r.pdf", b"%PDF"), (2, "r.xlsx", b"PK"), (3, "r.csv", b"\xef")],
)
def test_the_chosen_kind_gives_the_suffix_and_the_file(save_as, tmp_path, kind, name, start):
    assert save_as(tmp_path / "r", kind) == (tmp_path / name, [])
    assert (tmp_path / name).read_bytes().lstrip().startswith(start)


def test_another_suffix_is_refused(save_as, tmp_path):
    complaint = "r.doc must end in .html, .pdf, .xlsx or .csv."
    assert save_as(tmp_path / "r.doc", 0) == (None, [complaint])
