"""Keeps the panel of a clicked entity up to date as the run goes on."""

from PySide6.QtCore import QObject, QTimer, Signal

from queuewright.control.trace.journey import Journey
from queuewright_studio.core.player import Player
from queuewright_studio.core.slices import TimeSlicer
from queuewright_studio.panels.entity.actions import EntityActions
from queuewright_studio.panels.entity.panel import EntityPanel

_INTERVAL_MS = 200  # finding an entity means searching the whole model


class EntityFollower(QObject):
    changed = Signal()  # another entity is followed, or none

    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self.entity: int | None = None
        self.panel = EntityPanel()
        self.setParent(self.panel)  # so that no timer outlives the widgets that it redraws
        self.panel.closed.connect(self.stop)
        self.panel.journey.chosen.connect(player.go_to)
        self._actions = EntityActions(player)
        self.panel.buttons.addWidget(self._actions)
        self._journey: Journey | None = None
        self._slicer = TimeSlicer(self, self._extend_journey)
        self._timer = QTimer(self, singleShot=True)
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
        self.entity = self._journey = None
        self.changed.emit()

    def _refresh_soon(self) -> None:
        if self.entity is not None and not self._timer.isActive():
            self._timer.start(_INTERVAL_MS)

    def _refresh(self) -> None:
        controller, id = self._player.controller, self.entity
        if id is None:
            return
        if controller is None:
            self.stop()
            return
        view = controller.entity(id)
        calendar, is_born = controller.run.scope.calendar, id <= controller.run.created
        self.panel.show_entity(view, id, controller.now, calendar, is_born)
        self._actions.show_entity(id if view else None)
        journey = self._journey
        if journey is None or journey.entity != id or journey.timeline is not controller.timeline:
            self._journey = Journey(controller.timeline, id)
        self._extend_journey()

    def _extend_journey(self) -> None:
        if self._journey is not None:
            self.panel.show_journey(self._journey, self._slicer.work(self._journey.update))
