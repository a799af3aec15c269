"""The buttons' icons, which are files."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QIcon

from queuewright_studio.widgets.icons import symbol_icon

ROOT = Path(__file__).resolve().parents[3]
SHIPPED = {file.stem for file in (ROOT / "resources/symbols").glob("*.svg")}


def texts_in(node):
    """What an argument may be, as far as the source says."""
    if isinstance(node, ast.IfExp):
        return texts_in(node.body) | texts_in(node.orelse)
    return {node.value} if isinstance(node, ast.Constant) and node.value else set()


def symbols_named(source):
    takers = {"Button", "set_icon", "set_symbol", "symbol_icon"}
    named = set()
    for call in ast.walk(ast.parse(source)):
        if isinstance(call, ast.Call):
            is_taker = ast.unparse(call.func).rpartition(".")[2] in takers
            keyed = [word.value for word in call.keywords if word.arg in ("icon", "symbol")]
            named = named.union(*map(texts_in, call.args[:is_taker] + keyed))
    return named


def test_every_symbol_that_the_studio_names_is_shipped():
    sources = [file.read_text(encoding="utf-8") for file in (ROOT / "studio").rglob("*.py")]
    named = set().union(*map(symbols_named, sources))
    assert {"undo", "pause", "close", "alert"} <= named
    missing = " ".join(sorted(named - SHIPPED))
    assert not missing, f"Run: python3 packaging/add_symbols.py {missing}"


def test_a_name_that_is_worked_out_and_has_no_file_is_an_error(qapp):
    with pytest.raises(LookupError, match="add_symbols.py no-such-icon"):
        symbol_icon("no-such-icon", "#000000")


def inks(pixmap):
    image = pixmap.toImage()
    colours = [image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height())]
    return {(colour.name(), colour.alpha()) for colour in colours if colour.alpha()}


def test_every_symbol_is_drawn_in_the_colour_that_is_asked_for(qapp):
    modes = {QIcon.Mode.Normal: "#0a65c2", QIcon.Mode.Selected: "#0a65c2"}
    for name in SHIPPED:
        icon = symbol_icon(name, "#0a65c2", "#999999")
        for mode, ink in (modes | {QIcon.Mode.Disabled: "#999999"}).items():
            solid = {colour for colour, alpha in inks(icon.pixmap(24, mode)) if alpha == 255}
            assert solid == {ink}, name


@pytest.mark.parametrize(("side", "scale"), [(16, 1.5), (24, 2), (24, 3)])
def test_edges_stay_sharp_on_a_dense_screen(qapp, side, scale):
    """The edges of a plus lie on a grid of 24, so no pixel is partly covered."""
    pixmap = symbol_icon("plus", "#000000").pixmap(QSize(side, side), scale)
    assert pixmap.width() == side * scale
    assert inks(pixmap) == {("#000000", 255)}


def test_the_studio_installs_no_font():
    script = """
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication
from queuewright_studio.window.main_window import MainWindow
app = QApplication([])
before = QFontDatabase.families()
window = MainWindow()
assert QFontDatabase.families() == before
"""
    subprocess.run([sys.executable, "-P", "-c", script], check=True)
