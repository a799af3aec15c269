"""The commands that move a run forwards and backwards, and stop it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from queuewright_studio.core.player import Player, State
from queuewright_studio.panels.playback.controls import SpeedControl
from queuewright_studio.window.actions import Actions, set_text
from queuewright_studio.window.editor import Editor


class RunCommands(Actions):
    """The part of `Commands` that only the player and the debugger answer."""

    def __init__(self, window: QWidget, editor: Editor, player: Player) -> None:
        super().__init__(window)
        self._editor = editor
        self._player = player

    def _after_commit(self, act: Callable[[], object]) -> None:
        self._editor.inspector.commit()
        act()

    def _add_run_commands(self, speed: SpeedControl) -> None:
        player, debugging = self._player, self._editor.debugging

        def add(text: str, act: Callable[[], object], *keys: str, icon: str = "") -> QAction:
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

    def _update_run_commands(self) -> dict[QAction, bool]:
        """Name the commands after their target, and say which are possible."""
        player, target = self._player, self._editor.debugging.target()
        whom = "the selection"
        if target:
            whom = f"{'#' * (target.kind == 'entity')}{target.subject}".replace("&", "&&")
        is_set = target and player.breakpoints.find(target.kind, target.subject)
        set_text(self.next_of_target, f"&Next event of {whom}")
        set_text(self.previous_of_target, f"Previous event of {whom}")
        set_text(self.toggle_breakpoint, f"{'Remove' if is_set else 'Set'} breakpoint on {whom}")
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
            self.next_of_target: has_future and target is not None,
            self.step_back: has_past,
            self.to_start: has_past,
            self.search_back: has_past,
            self.previous_of_target: has_past and target is not None,
            self.back_to_hit: has_past and bool(player.breakpoints.armed()),
            self.to_furthest: controller is not None and controller.moment < controller.frontier,
            self.toggle_breakpoint: target is not None,
        }
