"""Keeps the panel of a clicked entity up to date as the run goes on."""

from PySide6.QtCore import QObject, QTimer, Signal

from queuewright_studio.inspector.entity import EntityPanel
from queuewright_studio.playback.player import Player

_INTERVAL_MS = 200  # finding an entity means searching the whole model


class EntityFollower(QObject):
    changed = Signal()  # another entity is followed, or none

    def __init__(self, player: Player) -> None:
        super().__init__(player)
        self._player = player
        self.entity: int | None = None
        self.panel = EntityPanel()
        self.panel.closed.connect(self.stop)
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._refresh)
        player.document.selection_changed.connect(self.stop)
        player.document.revealed.connect(self.stop)
        player.advanced.connect(self._refresh_soon)
        player.state_changed.connect(self._refresh)

    def follow(self, entity: int) -> None:
        # The panel takes the place of a block's form, which a click on the block brings back.
        self._player.document.select(())
        self.entity = entity
        self._refresh()
        self.changed.emit()

    def stop(self) -> None:
        self.entity = None
        self.changed.emit()

    def _refresh_soon(self) -> None:
        if self.entity is not None and not self._timer.isActive():
            self._timer.start(_INTERVAL_MS)

    def _refresh(self) -> None:
        if self.entity is None:
            return
        if controller := self._player.controller:
            unit = self._player.document.model.time_unit
            self.panel.show_entity(
                controller.entity(self.entity), self.entity, controller.now, unit
            )
        else:
            self.stop()
