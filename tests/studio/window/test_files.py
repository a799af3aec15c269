import pytest
from PySide6.QtWidgets import QMessageBox

from queuewright.model.reading import load
from queuewright_studio.core import examples
from queuewright_studio.core.player import State
from queuewright_studio.widgets import preferences
from support.studio import SHOP, answering, click, press

Button = QMessageBox.StandardButton


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "R&D shop.qwm"
    path.write_text(SHOP)
    return path


def edit(window):
    window.document.edit("Edit", window.document.model.with_value(("run", "seed"), 77))


def test_an_opened_file_is_edited_saved_and_listed_as_recent(window, path):
    with answering(path):
        click(window.pages.start.open_button)
    edit(window)
    assert window.editor.isVisible() and window.isWindowModified()
    assert path.name in window.windowTitle()
    press(window, window.commands.save)
    assert load(path).section("run")["seed"] == 77 and not window.isWindowModified()
    press(window, window.commands.new)
    press(window, window.commands.home)
    click(window.pages.start.recent_buttons[0])
    assert window.document.path == path and preferences.recent_files() == [path]


@pytest.mark.parametrize(
    ("answer", "closes", "seed"),
    [(Button.Save, True, 77), (Button.Discard, True, None), (Button.Cancel, False, None)],
)
def test_closing_asks_about_unsaved_work(window, path, answer, closes, seed):
    window.files.open(path)
    edit(window)
    with answering(answer):
        assert window.close() == closes
    assert load(path).section("run").get("seed") == seed


def test_cancelling_the_save_keeps_the_work_open(window):
    click(window.pages.start.new_button)
    edit(window)
    with answering(Button.Save, None):
        press(window, window.commands.new)
    assert window.document.is_modified


def test_a_failed_save_is_explained_and_keeps_the_work_open(window, tmp_path):
    folder = tmp_path / "gone"
    folder.mkdir()
    (folder / "a.qwm").write_text(SHOP)
    window.files.open(folder / "a.qwm")
    edit(window)
    folder.rename(tmp_path / "elsewhere")
    with answering(Button.Save, Button.Cancel) as said:
        assert not window.close()
    assert "a.qwm" in said[1] and window.document.is_modified


def test_a_file_that_is_no_model_is_explained_and_changes_nothing(window, path):
    window.files.open(path)
    path.write_text("<b>hello</b>")
    with answering(Button.Ok) as said:
        assert not window.files.open(path)
    assert "not a Queuewright model" in said[0]
    assert "Till" in window.document.model.blocks and preferences.recent_files() == []


def test_every_example_runs_at_one_click(qtbot, window):
    assert len(window.pages.start.gallery.cards) >= 4
    for card in window.pages.start.gallery.cards:
        click(card)
        qtbot.waitUntil(lambda: window.player.controller.now > 0)
        assert window.player.state is State.RUNNING and not window.document.is_modified
        press(window, window.commands.home)


def test_saving_an_example_asks_where_however_it_was_opened(window, tmp_path):
    original = examples.examples()[0]
    window.files.open(original.path)
    edit(window)
    with answering(tmp_path / "mine"):
        press(window, window.commands.save)
    assert load(tmp_path / "mine.qwm").section("run")["seed"] == 77
    assert load(original.path) == original
