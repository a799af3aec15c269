"""The look of the widgets: Fusion, a palette and a style sheet, all from one theme.

A widget asks for a look through its "role" property. Labels have "title", "heading", "muted",
"error" and "warning"; buttons have "primary" and "link". A field with "invalid" set turns red.
"""

from dataclasses import asdict
from string import Template

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from queuewright.charts.surface import blend
from queuewright.output_files import scratch_folder
from queuewright_studio.widgets import focus_ring
from queuewright_studio.widgets import theme as themes
from queuewright_studio.widgets.theme import Theme

_SHEET = Template("""
QToolTip { background: $surface; color: $text; border: 1px solid $border; padding: 5px; }
QMainWindow::separator, QSplitter::handle { background: $grid; }
QMainWindow::separator { width: 1px; height: 1px; }
QMenuBar { background: $window; padding: 2px 4px; }
QMenuBar::item { padding: 4px 9px; border-radius: 4px; }
QMenuBar::item:selected, QMenu::item:selected { background: $selection; color: $text; }
QMenu { background: $surface; border: 1px solid $border; padding: 4px; }
QMenu::item { padding: 5px 22px 5px 10px; border-radius: 4px; }
QMenu::item:disabled { color: $faint; }
QMenu::icon, QMenu::indicator { left: 5px; }
QMenu::separator { height: 1px; background: $grid; margin: 4px 6px; }
QToolBar { background: $window; border: 0; border-bottom: 1px solid $grid;
    padding: 3px 8px; spacing: 2px; }
QToolBar::separator { background: $grid; width: 1px; margin: 6px; }
QStatusBar { border-top: 1px solid $grid; color: $muted; }
QStatusBar::item { border: 0; }

QLabel[role="title"] { font-size: ${title}pt; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="error"] { color: $error; }
QLabel[role="warning"] { color: $warning; }

QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 3px; }
QToolButton:hover { background: $grid; }
QToolButton:pressed { background: $selection; }
QToolButton:focus { border-color: $accent; }
QPushButton { background: $surface; border: 1px solid $border; border-radius: 5px;
    padding: 5px 12px; }
QPushButton:hover, QPushButton:focus { border-color: $accent; }
QPushButton:pressed, QPushButton:checked { background: $selection; }
QPushButton:disabled { color: $faint; background: $window; border-color: $grid; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QDialogButtonBox QPushButton { padding: 5px 20px; }
QPushButton:default, QAbstractButton[role="primary"] { background: $accent; color: $on_accent;
    border: 1px solid $accent; }
QPushButton:default:hover, QAbstractButton[role="primary"]:hover { background: $hover; }
QPushButton:default:focus, QAbstractButton[role="primary"]:focus { border-color: $text; }
QPushButton:default:disabled, QAbstractButton[role="primary"]:disabled { background: $grid;
    color: $faint; border-color: $grid; }
QAbstractButton[role="link"] { background: transparent; border: 1px solid transparent;
    color: $accent; padding: 3px 4px; text-align: left; }
QAbstractButton[role="link"]:hover, QAbstractButton[role="link"]:focus { background: $selection; }
QAbstractButton[role="link"]:focus { border-color: $accent; }

QLineEdit, QPlainTextEdit, QTextEdit, QAbstractSpinBox, QComboBox { background: $surface;
    border: 1px solid $border; border-radius: 5px; padding: 3px 5px; }
QLineEdit:focus, QPlainTextEdit:focus, QTextEdit:focus, QAbstractSpinBox:focus, QComboBox:focus {
    border-color: $accent; }
QLineEdit:disabled, QAbstractSpinBox:disabled, QComboBox:disabled { background: $window; }
QWidget[invalid="true"] { border: 1px solid $error; }
QWidget[invalid="true"]:focus { border: 2px solid $error; padding: 2px 4px; }
QComboBox { combobox-popup: 0; }
QComboBox::drop-down, QDateTimeEdit::drop-down,
QAbstractSpinBox::up-button, QAbstractSpinBox::down-button {
    border: 0; width: 20px; }
QComboBox::down-arrow, QAbstractSpinBox::down-arrow { image: url("$down"); }
QAbstractSpinBox::up-arrow { image: url("$up"); }
QCheckBox::indicator { width: 14px; height: 14px; border: 1px solid $faint; border-radius: 4px;
    background: $surface; }
QCheckBox::indicator:checked { background: $accent; border-color: $accent; image: url("$tick"); }
QCheckBox::indicator:focus { width: 12px; height: 12px; border: 2px solid $text; }

QTabWidget::pane { border: 0; border-top: 1px solid $grid; }
QTabBar { qproperty-drawBase: 0; outline: 0; }
QTabBar::tab { background: transparent; color: $muted; padding: 6px 12px;
    border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:selected:focus { background: $selection; }
QTableView, QTreeView, QListView { gridline-color: $grid; selection-background-color: $selection;
    selection-color: $text; }
QHeaderView { background: $surface; }
QHeaderView::section, QTableCornerButton::section { background: $surface; color: $muted; border: 0;
    border-bottom: 1px solid $grid; padding: 3px 6px; }

QScrollBar { background: transparent; }
QScrollBar:vertical { width: 11px; }
QScrollBar:horizontal { height: 11px; }
QScrollBar::handle { background: $border; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $faint; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QAbstractScrollArea::corner { background: transparent; }
QSlider::groove:horizontal { height: 4px; background: $border; border-radius: 2px; }
QSlider::sub-page:horizontal { background: $accent; border-radius: 2px; }
QSlider::handle:horizontal { width: 14px; margin: -5px 0; border-radius: 7px; background: $accent; }
QSlider::handle:horizontal:focus { background: $text; }
QProgressBar { background: $grid; border: 0; border-radius: 2px; text-align: center; }
QProgressBar::chunk { background: $accent; border-radius: 2px; }

QFileDialog #backButton { qproperty-icon: url("$left"); }
QFileDialog #forwardButton { qproperty-icon: url("$right"); }
QFileDialog #toParentButton { qproperty-icon: url("$up"); }
QFrame[role="sheet"] { background: $surface; }
QFrame[role="banner"] { background: $selection; border-bottom: 1px solid $grid; }
QFrame[role="alarm"] { background: $alarm; border-bottom: 1px solid $error; }
QPushButton[role="chip"] { border-radius: 11px; padding: 3px 10px; min-width: 0; }
QPushButton[role="chip"]:checked { background: $accent; border-color: $accent; color: $on_accent; }
QPushButton[role="chip"]:checked:focus { border-color: $text; }
QPushButton[role="card"] { border-radius: 8px; border-color: $grid; padding: 0; }
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus { border-color: $accent; }
""")
_STROKES = {
    "down": "M2 4l4 4 4-4",
    "up": "M2 8l4-4 4 4",
    "left": "M8 2L4 6l4 4",
    "right": "M4 2l4 4-4 4",
    "tick": "M2 6.5l3 3 5-7",
}


def apply(app: QApplication, theme: Theme) -> None:
    """Apply `theme` to the whole application, and make it the current one."""
    if not app.styleSheet():
        app.setStyle("Fusion")
        focus_ring.follow(app)
    app.setPalette(_palette(theme))
    app.setStyleSheet(
        _SHEET.substitute(
            asdict(theme),
            faint=theme.faint,
            hover=blend(theme.accent, theme.text, 0.15),
            alarm=blend(theme.surface, theme.error, 0.14),
            title=round(max(app.font().pointSize(), 9) * 2.2),
            down=_mark("down", theme.muted),
            up=_mark("up", theme.muted),
            left=_mark("left", theme.muted),
            right=_mark("right", theme.muted),
            tick=_mark("tick", theme.on_accent),
        )
    )
    themes.use(theme)


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.surface), QColor(theme.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for colour, roles in (
        (theme.text, texts),
        (theme.surface, (role.Base, role.Button, role.ToolTipBase)),
        (blend(theme.surface, theme.window, 0.6), (role.AlternateBase,)),
        (theme.accent, (role.Highlight, role.Accent, role.Link, role.LinkVisited)),
        (theme.on_accent, (role.HighlightedText,)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.border, (role.Mid, role.Dark)),
        (theme.grid, (role.Midlight,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.faint))
    return palette


def _mark(name: str, colour: str) -> str:
    # A style sheet takes its pictures only from files.
    drawing = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="12" height="12">'
        f'<path d="{_STROKES[name]}" fill="none" stroke="{colour}" stroke-width="1.6" '
        'stroke-linecap="round" stroke-linejoin="round"/></svg>'
    )
    try:
        path = scratch_folder() / f"{name}-{colour[1:]}.svg"
        path.write_text(drawing, encoding="utf-8")
    except OSError:
        return ""
    return path.as_posix()
