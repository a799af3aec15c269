import pytest

from queuewright import installation
from queuewright_studio.window import engine_note
from support.studio import shop


@pytest.fixture
def status(tmp_path, monkeypatch):
    monkeypatch.setattr(installation, "_STATUS", tmp_path / "status")
    (tmp_path / "status").write_text("compiling\n")
    return tmp_path / "status"


def test_the_status_bar_follows_the_build_from_the_start_page_on(status, monkeypatch, request):
    monkeypatch.setattr(engine_note, "engine_kind", lambda: "interpreted")
    window = request.getfixturevalue("window")
    note = window.engine_note
    assert note.isVisible() and note.text() == "Compiling the engine in the background."
    assert "numbers are the same" in note.toolTip()
    assert not window.narration.isVisible()
    window.document.open(shop(), None)
    status.write_text("compiled\n")
    assert note.timer.isActive()
    note.timer.timeout.emit()
    assert note.isVisible() and "Start again" in note.text()
    assert window.narration.isVisible()


def test_a_compiled_engine_needs_no_note(status, monkeypatch, request):
    monkeypatch.setattr(engine_note, "engine_kind", lambda: "compiled")
    window = request.getfixturevalue("window")
    assert not window.statusBar().isVisible()
    window.document.open(shop(), None)
    assert window.statusBar().isVisible() and not window.engine_note.isVisible()
