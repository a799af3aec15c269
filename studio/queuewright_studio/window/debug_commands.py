"""The commands that stop a run somewhere, for whatever is selected, followed or right-clicked."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from queuewright.control.breakpoints import Breakpoint
from queuewright_studio.canvas.view import CanvasView
from queuewright_studio.core.player import Player, State
from queuewright_studio.panels.entity.follower import EntityFollower
from queuewright_studio.panels.playback.stop_dialog import StopDialog


class DebugCommands(QObject):
    def __init__(self, player: Player, canvas: CanvasView, follower: EntityFollower) -> None:
        super().__init__(canvas)
        self._player = player
        self._canvas = canvas
        self._follower = follower
        self._asked: dict[str, str] = {}  # the last subject of each kind
        canvas.menu_opening.connect(self._add_to_canvas_menu)
        follower.changed.connect(self._aim_camera)
        follower.panel.keep_in_view.toggled.connect(self._aim_camera)
        player.breakpoints.changed.connect(self._mark_canvas)

    def target(self) -> Breakpoint | None:
        """A stop at the followed entity, or else at the one selected block."""
        if self._follower.entity is not None:
            return Breakpoint("entity", self._follower.entity)
        selection = self._player.document.selection
        return Breakpoint("block", selection[0]) if len(selection) == 1 else None

    def next_of_target(self) -> None:
        if target := self.target():
            self._player.run_until(target)

    def previous_of_target(self) -> None:
        if target := self.target():
            self._player.search_back([target])

    def toggle_on_target(self) -> None:
        if target := self.target():
            self._player.breakpoints.toggle(target.kind, target.subject)

    def back_to_hit(self) -> None:
        self._player.search_back(self._player.breakpoints.armed())

    def ask_run_to(self, kind: str) -> None:
        self._ask("Run until", kind, self._player.run_until)

    def ask_search_back(self) -> None:
        self._ask("Search back", "condition", lambda goal: self._player.search_back([goal]))

    def _ask(self, verb: str, kind: str, go: Callable[[Breakpoint], None]) -> None:
        def take(kind: str, subject: str) -> None:
            goal = self._player.breakpoints.checked(kind, subject)
            self._asked[kind] = subject
            go(goal)

        self._player.pause()
        dialog = StopDialog(self._canvas, self._player.document.model, verb, take)
        dialog.ask(kind, self._asked.get(kind, ""))

    def _aim_camera(self) -> None:
        is_wanted = self._follower.panel.keep_in_view.isChecked()
        self._canvas.camera.follow(self._follower.entity if is_wanted else None)

    def _mark_canvas(self) -> None:
        breakpoints = self._player.breakpoints
        self._canvas.breakpoint_marks.show(
            one for one in breakpoints if one not in breakpoints.faults
        )

    def _add_to_canvas_menu(self, menu: QMenu) -> None:
        """Put the stops for the token or block that was clicked at the head of its menu."""
        player, target = self._player, self.target()
        is_on_token = menu.isEmpty()
        if target is None or (target.kind == "entity") != is_on_token:
            return
        where = f"of #{target.subject}" if is_on_token else "here"
        on = f"on #{target.subject}" if is_on_token else "here"
        is_set = player.breakpoints.find(target.kind, target.subject) is not None
        toggle = partial(player.breakpoints.toggle, target.kind, target.subject)
        forwards, backwards = (
            partial(player.run_until, target),
            partial(player.search_back, [target]),
        )
        others = menu.actions()
        for text, act, is_possible in (
            (f"{'Remove' if is_set else 'Set'} breakpoint {on}", toggle, True),
            (f"Next event {where}", forwards, player.state not in (State.FINISHED, State.FAILED)),
            (f"Previous event {where}", backwards, player.controller is not None),
        ):
            menu.addAction(text, act).setEnabled(is_possible)
        menu.addSeparator()
        menu.addActions(others)  # which moves them to the end
