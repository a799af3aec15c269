"""The small widgets from which the studio is made, and the forms' style sheet."""

from collections.abc import Callable, Sequence
from html import escape
from typing import cast

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from queuewright_studio.widgets import theme
from queuewright_studio.widgets.drawing import RIGHT
from queuewright_studio.widgets.icons import symbol_icon
from queuewright_studio.widgets.layouts import column, row, rule

_DISPOSED = "disposed"


def style_sheet() -> str:
    """What the forms add to the application's style sheet."""
    t = theme.current()
    return f"""
        QLabel[role="title"] {{ font-size: 15px; font-weight: 600; }}
        QLineEdit[role="title"] {{ font-size: 15px; font-weight: 600; padding: 1px 2px;
            background: transparent; border-color: transparent; }}
        QLineEdit[role="title"]:hover {{ border-color: {t.border}; }}
        QLineEdit[role="title"]:focus {{ background: {t.surface}; border-color: {t.accent}; }}
        QLineEdit[problem="error"], QComboBox[problem="error"],
        ControlField QPlainTextEdit[problem="error"] {{ border: 1px solid {t.error}; }}
        QLineEdit[problem="warning"], QComboBox[problem="warning"] {{
            border: 1px dashed {t.warning}; }}
        QLineEdit[problem="error"]:focus, QComboBox[problem="error"]:focus,
        QLineEdit[problem="warning"]:focus, QComboBox[problem="warning"]:focus {{
            border-width: 2px; padding: 2px 4px; }}
        QFrame[role="card"] {{ border: 1px solid {t.grid}; border-radius: 7px;
            background: {t.canvas}; }}
        QFrame[role="rule"] {{ border: none; background: {t.grid}; }}
        QToolButton[role] {{ border: 1px solid transparent; border-radius: 5px; padding: 2px;
            background: transparent; }}
        QToolButton[role]:hover {{ background: {t.selection}; }}
        QToolButton[role]:focus {{ border-color: {t.accent}; }}
        QToolButton[role="link"] {{ color: {t.accent}; }}
        QToolButton[role="link"]:disabled {{ color: {t.muted}; }}
        QToolButton[role="fold"] {{ font-weight: 600; color: {t.text}; padding: 3px 0; }}
    """


class _FormStyle(QObject):
    def apply(self) -> None:
        cast(QWidget, self.parent()).setStyleSheet(style_sheet())


def use_form_style(widget: QWidget) -> None:
    """Give a widget the forms' style sheet, now and whenever the theme changes."""
    follower = _FormStyle(widget)
    theme.changes.changed.connect(follower.apply)
    follower.apply()


def restyle(widget: QWidget, name: str, value: str) -> None:
    """Set a property that the style sheet selects on, and restyle the widget if it changed."""
    if (widget.property(name) or "") != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def set_role(widget: QWidget, role: str) -> None:
    """Give a widget one of the style sheet's looks, even if it is already on show."""
    restyle(widget, "role", role)


def tooltip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    return f"<qt>{escape(text)}</qt>".replace("\n", "<br>") if text else ""


def button_text(text: str) -> str:
    """Plain text for a button or a menu, where & would mark a key."""
    return text.replace("&", "&&")


def button(text: str, action: Callable[[], object], role: str = "") -> QPushButton:
    """A button that Enter presses only if it is made the default."""
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("role", role)
    widget.clicked.connect(lambda _checked: action())
    return widget


def filter_line(hint: str, name: str, width: int, changed: Callable[[], object]) -> QLineEdit:
    """A line that narrows a list as one types. `name` is spoken."""
    line = QLineEdit(placeholderText=hint, clearButtonEnabled=True)
    line.setAccessibleName(name)
    line.setFixedWidth(width)
    line.textChanged.connect(changed)
    return line


def dispose(widget: QWidget) -> None:
    """Remove a widget. It may be handling a click, so it is only marked now, and deleted later."""
    for part in (widget, *widget.findChildren(QWidget)):
        part.setObjectName(_DISPOSED)
    widget.hide()
    widget.deleteLater()


def is_disposed(widget: QWidget) -> bool:
    return widget.objectName() == _DISPOSED


class FormPart(QWidget):
    """A part of a form, which passes the focus on to its `focus_target`.

    A Qt focus proxy would be an extra tab stop, out of order, and make Tab go in a circle.
    """

    focus_target: QWidget | None = None

    def setFocus(self, reason: Qt.FocusReason = Qt.FocusReason.OtherFocusReason) -> None:
        if self.focus_target is not None and self.focus_target is not self:
            self.focus_target.setFocus(reason)


class Label(QLabel):
    """Text that is never taken for HTML. If it wraps, it never makes its form wider."""

    def __init__(self, text: str = "", role: str = "", wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        self.setProperty("role", role)
        self.setMinimumWidth(1 if wrap else 0)

    def show_text(self, text: str) -> None:
        """Without text, it takes no room."""
        self.setText(text)
        self.setVisible(bool(text))


class DialogButtons(QDialogButtonBox):
    """Cancel, and the default button, `ok`, which accepts the dialog."""

    def __init__(self, dialog: QDialog, text: str = "OK") -> None:
        super().__init__(self.StandardButton.Ok | self.StandardButton.Cancel)
        self.ok = self.button(self.StandardButton.Ok)
        self.ok.setText(text)
        self.accepted.connect(dialog.accept)
        self.rejected.connect(dialog.reject)


class Button(QToolButton):
    """A flat button. With an icon alone, `text` is its tooltip."""

    follows: QWidget | None = None  # Tab comes here after that widget, wherever this one stands

    def __init__(
        self, symbol: str, text: str, action: Callable[[], object], role: str = "icon"
    ) -> None:
        super().__init__()
        self._symbol, self._action = symbol, action
        self.setProperty("role", role)
        self.setIconSize(QSize(16, 16))
        self.setMinimumHeight(22)  # squeezed while a form is laid out, it could not draw its icon
        self.setText(text)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        if role == "icon":
            self.setToolTip(tooltip(text))
        else:
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(self._act)
        theme.changes.changed.connect(self._paint)
        self._paint()

    def set_symbol(self, symbol: str) -> None:
        self._symbol = symbol
        self._paint()

    def _act(self) -> None:
        self._action()

    def _paint(self) -> None:
        colours = theme.current()
        is_link = self.property("role") == "link"
        self.setIcon(symbol_icon(self._symbol, colours.accent if is_link else colours.muted))


class Choice(QComboBox):
    """A drop-down that shrinks to fit, and leaves the wheel to scroll the form."""

    def __init__(self, chosen: Callable[[str], object]) -> None:
        super().__init__()
        self._chosen = chosen
        self._options: list[tuple[str, str]] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(3)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(18)
        # The index also changes when a model is shown, but then signals are blocked.
        self.currentIndexChanged.connect(self._choose)

    def offer(self, options: Sequence[tuple[str, str]], current: str) -> None:
        """Show (value, label) pairs. A `current` value that is not among them is added."""
        options = list(options)
        if current not in dict(options):
            options.append((current, current))
        self.blockSignals(True)
        if options != self._options:
            self._options = options
            self.clear()
            for value, label in options:
                self.addItem(label, value)
        self.setCurrentIndex([value for value, _ in options].index(current))
        self.blockSignals(False)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(360, self.view().sizeHintForColumn(0) + 28))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _choose(self, index: int) -> None:
        self._chosen(self._options[index][0])


class Fold(QWidget):
    """A heading that shows or hides the widgets in `body`."""

    opening = Signal(str)  # its title
    unfolded = Signal(QWidget)  # itself, when the user has opened it

    def __init__(self, title: str, is_open: bool = False) -> None:
        super().__init__()
        self.title = title
        self.setObjectName(f"fold:{title}")
        self.button = Button("chevron-right", title, self._toggle, "fold")
        self._summary = Label(role="muted")
        self._summary.setAlignment(RIGHT)
        self._content = QWidget()
        self.body: QBoxLayout = column(self._content, 8)
        column(self, 4, parts=[rule(), row(self.button, self._summary, stretch=1), self._content])
        self.set_open(is_open)

    @property
    def is_open(self) -> bool:
        return not self._content.isHidden()

    def set_open(self, is_open: bool) -> None:
        if is_open:
            self.opening.emit(self.title)
        self._content.setVisible(is_open)
        self.button.set_symbol("chevron-down" if is_open else "chevron-right")
        self.button.setAccessibleDescription("Open" if is_open else "Closed")

    def summarise(self, text: str, role: str = "muted") -> None:
        self._summary.setText(text)
        set_role(self._summary, role)

    def _toggle(self) -> None:
        self.set_open(not self.is_open)
        if self.is_open:
            self.unfolded.emit(self)
