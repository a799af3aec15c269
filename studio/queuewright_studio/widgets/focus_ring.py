"""A ring round whatever has the keyboard's focus, if the style sheet gives it none.

That is lists, tables and widgets that paint themselves. It shows once the keyboard has moved
the focus, and until the mouse does.
"""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSlider,
    QTabBar,
    QToolButton,
    QWidget,
)

from queuewright_studio.widgets import theme

_JUST_BY_KEYBOARD = Qt.WidgetAttribute.WA_KeyboardFocusChange  # Qt sets it on Tab or a shortcut
_BY_KEYBOARD = "by_keyboard"  # a property of the window, which lasts until the mouse is used
_STYLED = (
    QLineEdit,
    QPlainTextEdit,
    QAbstractSpinBox,
    QComboBox,
    QPushButton,
    QToolButton,
    QCheckBox,
    QSlider,
    QTabBar,
)
_WIDTH = 2


class FocusRing(QWidget):
    """Lies over the edge of its parent, until that loses the focus."""

    def __init__(self, owner: QWidget) -> None:
        super().__init__(owner)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        owner.installEventFilter(self)
        self._fit(owner)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self._fit(watched)
        elif event.type() == QEvent.Type.FocusOut:
            self.hide()
        return False

    def _fit(self, owner: QWidget) -> None:
        whole = owner.rect()
        self.setGeometry(whole)
        self.setMask(QRegion(whole) - QRegion(whole.adjusted(_WIDTH, _WIDTH, -_WIDTH, -_WIDTH)))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().accent))


def follow(app: QApplication) -> None:
    app.focusChanged.connect(_follow_focus)


def reveal(widget: QWidget) -> None:
    """Show the ring, since the keyboard is in use, even if a click gave `widget` the focus."""
    widget.window().setProperty(_BY_KEYBOARD, True)
    _follow_focus(None, QApplication.focusWidget())


def _follow_focus(old: QWidget | None, new: QWidget | None) -> None:
    if new is None or new.isWindow():
        return
    window = new.window()
    if QApplication.mouseButtons():
        window.setProperty(_BY_KEYBOARD, False)
        window.setAttribute(_JUST_BY_KEYBOARD, False)
    elif window.testAttribute(_JUST_BY_KEYBOARD):
        window.setProperty(_BY_KEYBOARD, True)
    if not window.property(_BY_KEYBOARD):
        return
    if old is not None:  # or the window has only come back to the front
        _scroll_to(new)
    if not isinstance(new, _STYLED):
        direct = Qt.FindChildOption.FindDirectChildrenOnly
        ring = new.findChild(FocusRing, options=direct) or FocusRing(new)
        ring.show()
        ring.raise_()


def _scroll_to(widget: QWidget) -> None:
    """Qt does so only when Tab comes from inside the same area."""
    outer = widget.parentWidget()
    while outer is not None and not outer.isWindow():
        if isinstance(outer, QScrollArea):
            outer.ensureWidgetVisible(widget, 0, 12)
        outer = outer.parentWidget()
