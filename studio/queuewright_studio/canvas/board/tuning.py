"""What a slider does: it changes the run that is under way, or else the model."""

from PySide6.QtCore import QObject, Signal

from queuewright.control.changes import SetParameter, written
from queuewright.errors import QueuewrightError
from queuewright_studio.canvas.board.layer import Board
from queuewright_studio.core.player import Player, State


class Tuner(QObject):
    refused = Signal(str)

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self._board = board
        self._player: Player | None = None

    def attach(self, player: Player) -> None:
        """The player of the run on the canvas, which tells the panels of a change."""
        self._player = player
        player.state_changed.connect(self._follow_state)

    def _follow_state(self) -> None:
        assert self._player is not None
        self._board.is_playing = self._player.state is State.RUNNING
        self._board.show_run(self._player.controller)  # a new run has drawn no frame yet

    @property
    def is_live(self) -> bool:
        """Whether there is a run with some of it still to come."""
        controller = self._board.controller
        return bool(controller and not controller.finished and not controller.run.failure)

    def set(self, parameter: str, value: float, merge: str = "") -> None:
        board, player = self._board, self._player
        if board.controller is None or not self.is_live:
            plain = int(value) if value.is_integer() and abs(value) < 1e15 else value
            model = board.document.model.with_value(("parameters", parameter), plain)
            board.document.edit(f"Set {parameter} to {written(value)}", model, merge)
            return
        change = SetParameter(parameter, written(value))
        is_playing = player and player.state is State.RUNNING and not player.task
        try:
            if player and player.controller is board.controller and not is_playing:
                player.apply(change)
            else:
                board.controller.apply(change)  # between two slices, so the run carries on
        except QueuewrightError as error:
            self.refused.emit(str(error))
        board.show_run(board.controller)
