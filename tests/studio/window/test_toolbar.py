from PySide6.QtGui import QFont
from PySide6.QtWidgets import QWidget

from queuewright_studio.core import speeds
from support.studio import shop
from support.window_rounds import settle


def parts(window):
    return [window.toolbar.widgetForAction(action) for action in window.toolbar.actions()]


def test_the_whole_toolbar_fits_a_narrow_window_in_any_usual_font(window):
    window.document.open(shop(), None)
    font = QFont(window.font())
    for pixels in (11, 16):
        font.setPixelSize(pixels)
        for widget in (window.toolbar, *window.toolbar.findChildren(QWidget)):
            widget.setFont(font)
        for width in (1272, 1024, 1900):
            window.resize(width, 680)
            settle()
            assert window.width() == width
            assert all(part.isVisible() for part in parts(window))
            assert window.clock.geometry().right() < width
        assert window.speed.label.isVisible() and window.clock.state.isVisible()


def test_nothing_on_the_toolbar_moves_as_the_run_goes_on(window):
    window.document.open(shop(run__length=1_000_000), None)
    window.resize(1024, 680)
    settle()
    before = [part.geometry() for part in parts(window)]
    for time, speed in ((1, speeds.nearest(0.003)), (999_999, speeds.FLAT_OUT)):
        window.player.seek(time)
        window.player.speed_setting.suit(speeds.nearest(0.003))
        window.player.speed_setting.choose(speed)
        settle()
        assert [part.geometry() for part in parts(window)] == before
        assert window.clock.time.width() >= window.clock.time.sizeHint().width()
