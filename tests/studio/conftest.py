import pytest

from queuewright_studio.widgets import style, theme


def _leave_nothing_to_save(window):
    window.pages.runner.abandon()
    window.files.may_close = lambda: True


@pytest.fixture
def window(qtbot, qapp):
    """The whole studio, on its start page."""
    # Imported here, so that tests of one panel do not load all the others.
    from queuewright_studio.window.main_window import MainWindow

    if not qapp.styleSheet() or theme.current() is not theme.LIGHT:
        style.apply(qapp, theme.LIGHT)
    window = MainWindow()
    window.resize(1366, 720)
    qtbot.addWidget(window, before_close_func=_leave_nothing_to_save)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    if theme.current() is not theme.LIGHT:
        style.apply(qapp, theme.LIGHT)
