"""Where each command sits in the menus and on the toolbar."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QMenuBar,
    QSizePolicy,
    QToolBar,
    QToolButton,
    QWidget,
)

from queuewright_studio.widgets import preferences
from queuewright_studio.widgets.controls import button_text, set_role
from queuewright_studio.widgets.layouts import row
from queuewright_studio.window.commands import Commands
from queuewright_studio.window.files import Files
from queuewright_studio.window.help_commands import HelpCommands
from queuewright_studio.window.layout import PanelLayout

_SWITCH = """
QToolButton { padding: 3px 4px; }
QToolButton:checked { background: palette(base); border-color: palette(highlight);
    color: palette(highlight); }
"""


class RecentMenu(QMenu):
    def __init__(self, files: Files, parent: QWidget) -> None:
        super().__init__("Open &recent", parent)
        self._files = files
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        paths = preferences.recent_files()
        for path in paths:
            text = button_text(f"{path.name}  —  {path.parent}")
            self.addAction(text, partial(self._files.open, path))
        self.addSeparator()
        text = "Clear the list" if paths else "No recent files"
        self.addAction(text, self._files.clear_recent).setEnabled(bool(paths))


def fill_menus(
    bar: QMenuBar, do: Commands, layout: PanelLayout, help: HelpCommands, files: Files
) -> None:
    recent = RecentMenu(files, bar).menuAction()
    menus: dict[str, list[Sequence[QAction]]] = {
        "&File": [
            [do.new, do.open, recent, do.home],
            [do.save, do.save_as],
            [do.insert_block, do.save_block],
            [do.export_diagram, do.stage.chart_menu.menuAction(), do.export_animation],
            [do.quit],
        ],
        "&Edit": [
            [do.undo, do.redo],
            [do.cut, do.copy, do.paste, do.duplicate, do.delete],
            [do.link, do.unlink],
            [do.staff, do.skills],
            [do.rename, do.select_all, do.arrange],
            [do.group, do.ungroup, do.fold, do.take_out],
        ],
        "&Insert": [[do.add_block], do.inserts],
        "&View": [
            [do.zoom_in, do.zoom_out, do.zoom_reset, do.fit_to_view],
            list(layout.switches.values()),
            [layout.next_panel, layout.previous_panel],
            [layout.reset, do.dark],
        ],
        "&Run": [
            [do.run, do.step, do.step_back, do.reset],
            *_more_run_commands(do),
            [do.slower, do.faster],
            do.sections,
        ],
        "&Analyse": [
            [do.model_page, do.experiments_page],
            [do.new_experiment, do.report, do.workers],
            [do.fit_data],
        ],
        "&Classroom": [do.labs, [do.present, do.compare, do.compare_lines]],
        "&Help": [[help.search, help.start_guide], [help.explain, *help.pages], [help.about]],
    }
    for title, groups in menus.items():
        _add_groups(bar.addMenu(title), groups)


def help_buttons(help: HelpCommands, window: QWidget) -> QWidget:
    corner = QWidget(window)
    layout = row(owner=corner, spacing=2, margin=(0, 0, 6, 0))
    for action, words in ((help.search, "Search"), (help.explain, "Help")):
        action.setIconText(words)
        button = QToolButton()
        button.setDefaultAction(action)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the help is about whatever has the focus
        button.setStyleSheet("QToolButton { padding: 1px 3px; }")
        if action is help.search:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        layout.addWidget(button)
    return corner


def _more_run_commands(do: Commands) -> list[list[QAction]]:
    return [
        [do.step_instant, do.next_of_target],
        [do.run_to_end, do.run_to_time, do.run_until, do.to_furthest],
        [do.previous_of_target, do.back_to_hit, do.search_back, do.to_start],
        [do.toggle_breakpoint, do.add_breakpoint],
    ]


def fill_timeline_row(row: QHBoxLayout, do: Commands) -> None:
    for place, action in ((0, do.to_start), (-1, do.to_furthest)):
        button = QToolButton()
        button.setDefaultAction(action)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        row.insertWidget(place, button)


def _start_toolbar(bar: QToolBar, do: Commands) -> None:
    """What both pages' toolbars begin with, so that the switch stays under the mouse."""
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    bar.toggleViewAction().setVisible(False)
    _add_groups(
        bar,
        [
            [do.home, do.new, do.open, do.save],
            [do.undo, do.redo],
            [do.model_page, do.experiments_page],
        ],
    )
    for action in (do.model_page, do.experiments_page):
        bar.widgetForAction(action).setStyleSheet(_SWITCH)


def fill_experiment_toolbar(bar: QToolBar, do: Commands) -> None:
    _start_toolbar(bar, do)
    bar.addWidget(_spacer())
    bar.addAction(do.workers)
    button = bar.widgetForAction(do.workers)
    assert isinstance(button, QToolButton)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)


def view_tools(do: Commands) -> QToolBar:
    """For the corner of the status bar."""
    bar = QToolBar()
    bar.setIconSize(QSize(16, 16))
    bar.setStyleSheet("QToolBar { border: 0; padding: 0 4px; } QToolButton { padding: 1px; }")
    bar.addActions([do.zoom_out, do.zoom_in, do.fit_to_view, do.arrange])
    return bar


def fill_toolbar(bar: QToolBar, do: Commands, speed: QWidget, clock: QWidget) -> None:
    _start_toolbar(bar, do)
    bar.addWidget(_spacer())
    bar.addActions([do.reset, do.step_back, do.run, do.step, do.more])
    more = bar.widgetForAction(do.more)
    assert isinstance(more, QToolButton)
    menu = QMenu(more)
    _add_groups(menu, _more_run_commands(do))
    more.setMenu(menu)
    more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    more.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    bar.addWidget(speed)
    bar.addWidget(_spacer())
    bar.addWidget(clock)
    set_role(bar.widgetForAction(do.run), "primary")


def _add_groups(target: QMenu | QToolBar, groups: Iterable[Sequence[QAction]]) -> None:
    for index, group in enumerate(groups):
        if index:
            target.addSeparator()
        target.addActions(group)


def _spacer() -> QWidget:
    spring = QWidget()
    spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    return spring
