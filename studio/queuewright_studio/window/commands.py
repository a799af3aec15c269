"""What the menus, the toolbar and the keyboard can ask of a model, and when each is possible."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from queuewright_studio.canvas.board.editing import INSERTS
from queuewright_studio.canvas.input import menus
from queuewright_studio.core.player import Player, State
from queuewright_studio.forms.skills import SkillsDialog
from queuewright_studio.panels.playback.controls import SpeedControl
from queuewright_studio.widgets import preferences, style, theme
from queuewright_studio.widgets.command import Command
from queuewright_studio.window.building_blocks import BuildingBlocks
from queuewright_studio.window.files import Files
from queuewright_studio.window.pages import Pages
from queuewright_studio.window.stage_commands import StageCommands
from queuewright_studio.workspaces.experiments.workers_dialog import WorkersDialog

if TYPE_CHECKING:
    from queuewright_studio.workspaces.classroom.window import LabWindow

Keys = QKeySequence.StandardKey
_MODEL_SECTIONS = {
    "run": "Run se&ttings",
    "parameters": "&Parameters",
    "variables": "&Variables",
    "outputs": "&Outputs",
}


class Commands(QObject):
    def __init__(
        self, window: QWidget, pages: Pages, files: Files, player: Player, speed: SpeedControl
    ) -> None:
        super().__init__(window)
        self._pages, self._editor, self._player = pages, pages.editor, player
        self._window, self._document = window, player.document
        add = self._add = partial(Command, window)

        self.new = add("&New", files.new, Keys.New, icon="file-outline")
        self.open = add("&Open…", files.choose_and_open, Keys.Open, icon="folder-open-outline")
        self.home = add("Start &page", pages.show_start, icon="home-outline")
        self.quit = add("&Quit", window.close, "Ctrl+Q")
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.dark = add("&Dark theme", self._switch_theme)
        self.dark.setCheckable(True)
        topics = ("Hand simulation", "Random numbers", "Variates", "Intervals")
        self.labs = [add(f"&{topic}…", partial(self._open_labs, topic)) for topic in topics]
        self.lab_window: LabWindow | None = None
        self.stage = stage = StageCommands(window, pages, files, player)
        self.compare_lines = add("&One line against a line per till", stage.compare_lines)
        self._anywhere = set(window.actions())

        self.save = add("&Save", files.save, Keys.Save, icon="content-save-outline")
        self.save_as = add("Save &as…", files.save_as, "Ctrl+Shift+S")
        self.undo = add("&Undo", self._document.history.undo, Keys.Undo, icon="undo")
        self.redo = add("&Redo", self._document.history.redo, "Ctrl+Shift+Z", "Ctrl+Y", icon="redo")
        self._add_experiment_commands()
        self.sections = [
            add(text, partial(self._show_section, section))
            for section, text in _MODEL_SECTIONS.items()
        ]
        self.run = add("&Run", self._run_or_pause, "F5", "Ctrl+R", inks=("on_accent", "border"))
        self.present = add("&Present", stage.present, "Ctrl+Shift+P")
        self.compare = add("Run &side by side…", stage.compare)
        self.export_diagram = add("Export &diagram…", stage.export_diagram)
        self.export_animation = add("Export ani&mation…", stage.export_animation)
        self._of_document = set(window.actions())

        self._add_canvas_commands()
        self._add_submodel_commands(files)
        self._add_run_commands(speed)
        self.fit_data = add("&Fit from data…", self._editor.fits.fit_to_clipboard)
        self._all = window.actions() + self._editor.canvas.actions()

        player.breakpoints.changed.connect(self._update)
        self._editor.follower.changed.connect(self._update)
        pages.currentChanged.connect(self._update)
        player.state_changed.connect(self._update)
        self._document.selection_changed.connect(self._update)
        self._document.history.indexChanged.connect(self._update)
        self._document.records_changed.connect(self._update)
        self._document.replaced.connect(self._update)
        theme.changes.changed.connect(self._update)
        self._update()

    def _open_labs(self, topic: str) -> None:
        # Imported here, since the labs take a while to load.
        from queuewright_studio.workspaces.classroom.window import LabWindow

        self._pages.commit()
        self._player.pause()
        self.lab_window = self.lab_window or LabWindow(self._document, self._window)
        self.lab_window.open(topic)

    def _add_experiment_commands(self) -> None:
        add, pages = self._add, self._pages
        self.model_page = add("&Model", pages.show_editor, "Ctrl+Shift+M")
        self.experiments_page = add("&Experiments", pages.show_experiments, "Ctrl+Shift+E")
        switch = QActionGroup(self)
        for action in (self.model_page, self.experiments_page):
            action.setCheckable(True)
            switch.addAction(action)
        self.new_experiment = add("&New experiment…", self._new_experiment)
        self.report = add("Re&port on all experiments…", self._report)
        self.workers = add("&Workers and cluster…", self._ask_workers, icon="server-network")
        self._name_workers()

    def _add_canvas_commands(self) -> None:
        add, canvas = self._add, self._editor.canvas
        # These keys mean something else in fields and tables, so they work only on the canvas.
        local = partial(Command, canvas, is_local=True)
        self.cut = local("Cu&t", canvas.cut, Keys.Cut)
        self.copy = local("&Copy", canvas.copy, Keys.Copy)
        self.paste = local("&Paste", canvas.paste, Keys.Paste)
        self.duplicate = local("Dup&licate", canvas.duplicate, "Ctrl+D")
        self.delete = local("&Delete", canvas.delete_selection, "Del", "Backspace")
        self.rename = local("Re&name", canvas.rename_selection, "F2")
        self.add_block = local("Add &block…", partial(menus.choose_block, canvas), "A")
        self.staff = local("&Staff…", partial(menus.choose_staff, canvas), "N")
        self.skills = self._add("Skills grid…", self._show_skills)
        canvas.skills_wanted.connect(self.skills.trigger)
        self.link = local("L&ink to…", partial(menus.choose_target, canvas), "L")
        self.unlink = local("Unlink…", partial(menus.choose_link, canvas), "U")
        self.inserts = [add(text, partial(canvas.add_item, type)) for type, text in INSERTS.items()]
        self.select_all = local("Select &all", canvas.select_all, Keys.SelectAll)
        self.zoom_in = add(
            "Zoom &in", canvas.zoom_in, "Ctrl++", "Ctrl+=", icon="magnify-plus-outline"
        )
        self.zoom_out = add("Zoom &out", canvas.zoom_out, "Ctrl+-", icon="magnify-minus-outline")
        self.zoom_reset = add("Actual &size", canvas.zoom_reset, "Ctrl+1")
        self.fit_to_view = add(
            "&Fit to view", canvas.fit_to_view, "Ctrl+0", icon="fit-to-screen-outline"
        )
        self.arrange = add("Arrange &blocks", canvas.arrange, "Ctrl+L", icon="sitemap-outline")

    def _add_submodel_commands(self, files: Files) -> None:
        add, canvas = self._add, self._editor.canvas
        self.building_blocks = BuildingBlocks(self._window, self._editor, files)
        self.group = add("&Group", partial(canvas.attempt, canvas.groups.group), "Ctrl+G")
        self.ungroup = add("Ungr&oup", canvas.groups.ungroup, "Ctrl+Shift+G")
        self.fold = add("&Fold or unfold", canvas.groups.fold_or_unfold, "Ctrl+E")
        self.take_out = add("Ta&ke out of submodel", canvas.groups.take_out)
        self.save_block = add("Save as &building block…", self.building_blocks.choose_and_save)
        self.insert_block = add("&Insert from file…", self.building_blocks.choose_and_insert)
        canvas.saving_wanted.connect(self.save_block.trigger)
        canvas.insertion_wanted.connect(self.insert_block.trigger)

    def _after_commit(self, act: Callable[[], object]) -> None:
        self._editor.inspector.commit()
        act()

    def _add_run_commands(self, speed: SpeedControl) -> None:
        player, debugging = self._player, self._editor.debugging

        def add(text: str, act: Callable[[], object], *keys: str, icon: str = "") -> Command:
            return self._add(text, partial(self._after_commit, act), *keys, icon=icon)

        self.reset = self._add("R&eset", player.reset, "Shift+F5", "Ctrl+Shift+R", icon="restore")
        self.slower = self._add("S&lower", speed.slower, "F7", "Ctrl+[")
        self.faster = self._add("&Faster", speed.faster, "F8", "Ctrl+]")
        self.step = add("&Step", player.step, "F10", "Ctrl+.", icon="step-forward")
        self.step_back = add("Step &back", player.step_back, "F4", "Ctrl+,", icon="step-backward")
        self.step_back.setIconText("Back")
        self.step_instant = add("Step to the next ti&me", player.step_instant, "F11", "Ctrl+I")
        self.next_of_target = add("", debugging.next_of_target, "F12", "Ctrl+J")
        self.previous_of_target = add("", debugging.previous_of_target, "Shift+F12", "Ctrl+Shift+J")
        self.run_to_time = add("Run to a t&ime…", partial(debugging.ask_run_to, "time"), "Ctrl+T")
        self.run_to_end = add("Run to the en&d", player.run_to_end, "Ctrl+F5")
        self.run_until = add("Run &until…", partial(debugging.ask_run_to, "condition"), "Ctrl+U")
        self.search_back = add(
            "&When did it last hold?…", debugging.ask_search_back, "Ctrl+Shift+U"
        )
        self.back_to_hit = add("Back to the last &hit", debugging.back_to_hit, "Shift+F4")
        to_start = partial(player.go_to_event, 0)
        self.to_start = add("&Go to the start", to_start, "Ctrl+Home", icon="page-first")
        self.to_furthest = add(
            "Go to the furthest moment", player.go_to_frontier, "Ctrl+End", icon="page-last"
        )
        self.toggle_breakpoint = add("", debugging.toggle_on_target, "F9", "Ctrl+Shift+B")
        self.add_breakpoint = add("Add brea&kpoint…", self._editor.breakpoints.ask, "Ctrl+B")
        self.more = add("More ways to step, run and stop", lambda: None, icon="chevron-down")

    def _update(self) -> None:
        history, state = self._document.history, self._player.state
        selected = len(self._document.selection)
        can_copy = bool(selected or self._document.selected_items)
        canvas = self._editor.canvas
        submodels, parents = len(canvas.groups.selected()), canvas.diagram.groups.parent
        possible: dict[QAction, bool] = {
            self.group: selected > 0,
            self.ungroup: submodels > 0,
            self.fold: submodels > 0,
            self.take_out: any(name in parents for name in self._document.selection),
            self.save_block: submodels == 1,
            self.undo: history.canUndo(),
            self.redo: history.canRedo(),
            self.cut: can_copy,
            self.copy: can_copy,
            self.duplicate: can_copy,
            self.rename: selected == 1,
            self.link: selected == 1,
            self.staff: selected == 1,
            self.unlink: selected == 1,
            **self._update_run_commands(),
            self.report: bool(self._document.kept_records),
        }
        editing = self._pages.currentWidget() is self._editor
        experimenting = self._pages.shows_experiments
        for action in self._all:
            is_here = editing or (experimenting and action in self._of_document)
            action.setEnabled(action in self._anywhere or (is_here and possible.get(action, True)))
        (self.experiments_page if experimenting else self.model_page).setChecked(True)
        self.undo.set_text(f"&Undo {_as_phrase(history.undoText())}".strip())
        self.redo.set_text(f"&Redo {_as_phrase(history.redoText())}".strip())
        running = state is State.RUNNING
        words = "&Run or cancel the experiment" if experimenting else "&Run"
        self.run.set_text("P&ause" if running else words)
        self.run.set_icon("pause" if running else "play")
        self.dark.setChecked(theme.current() is theme.DARK)

    def _update_run_commands(self) -> dict[QAction, bool]:
        """Name the commands after their target, and say which are possible."""
        player, target = self._player, self._editor.debugging.target()
        whom = "the selection"
        if target:
            whom = f"{'#' * (target.kind == 'entity')}{target.subject}".replace("&", "&&")
        is_set = target and player.breakpoints.find(target.kind, target.subject)
        self.next_of_target.set_text(f"&Next event of {whom}")
        self.previous_of_target.set_text(f"Previous event of {whom}")
        self.toggle_breakpoint.set_text(f"{'Remove' if is_set else 'Set'} breakpoint on {whom}")
        controller, is_running = player.controller, player.state is State.RUNNING
        has_future = player.state not in (State.FINISHED, State.FAILED)
        has_past = controller is not None and (
            is_running or not has_future or controller.moment > (0, 0)
        )
        return {
            self.reset: player.state is not State.READY,
            self.step: has_future,
            self.step_instant: has_future,
            self.run_until: has_future,
            self.run_to_end: has_future,
            self.next_of_target: has_future and target is not None,
            self.step_back: has_past,
            self.to_start: has_past,
            self.search_back: has_past,
            self.previous_of_target: has_past and target is not None,
            self.back_to_hit: has_past and bool(player.breakpoints.armed()),
            self.to_furthest: controller is not None and controller.moment < controller.frontier,
            self.toggle_breakpoint: target is not None,
        }

    def _run_or_pause(self) -> None:
        if self._pages.shows_experiments:
            self._pages.workspace.run_or_cancel()
        elif self._player.state is State.RUNNING:
            self._player.pause()
        else:
            self._editor.inspector.commit()
            self._player.run()

    def _switch_theme(self) -> None:
        selected = theme.DARK if self.dark.isChecked() else theme.LIGHT
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        style.apply(app, selected)
        preferences.set_theme(selected)

    def _show_skills(self) -> None:
        self._editor.inspector.commit()
        SkillsDialog(self._window, self._document).open()

    def _show_section(self, section: str) -> None:
        self._pages.show_editor()
        self._editor.show_model(section)

    def _new_experiment(self) -> None:
        self._pages.show_experiments()
        self._pages.workspace.choose(None)

    def _report(self) -> None:
        from queuewright_studio.workspaces.experiments.export import export_dialog

        self._pages.commit()
        path = export_dialog(self._window, self._document.model, self._document.kept_records)
        self._pages.say_saved(path)

    def _ask_workers(self) -> None:
        dialog = WorkersDialog(self._window)
        dialog.exec()
        dialog.deleteLater()
        self._name_workers()

    def _name_workers(self) -> None:
        count, cluster = preferences.workers(), preferences.cluster()[:40].replace("&", "&&")
        workers = f"{count} worker{'s' * (count > 1)}" if count else "All cores"
        self.workers.setIconText(f"Cluster {cluster}" if cluster else workers)


def _as_phrase(label: str) -> str:
    return (label[:1].lower() + label[1:]).replace("&", "&&")
