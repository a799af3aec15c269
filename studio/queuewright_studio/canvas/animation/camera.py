"""Keeps a followed entity in view."""

from PySide6.QtCore import QObject, QTimer

from queuewright_studio.canvas.animation.layer import Animation
from queuewright_studio.canvas.surface import Surface

_INTERVAL_MS = 150  # finding an entity means searching the whole model


class Camera(QObject):
    def __init__(self, surface: Surface, animation: Animation) -> None:
        super().__init__(surface)
        self.entity: int | None = None
        self._surface = surface
        self._animation = animation
        self._block = ""  # while the entity stays there, the user is free to scroll away
        self._timer = QTimer(self, singleShot=True, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._look)
        animation.changed.connect(self._look_soon)

    def follow(self, entity: int | None) -> None:
        self.entity, self._block = entity, ""
        self._look()

    def _look_soon(self) -> None:
        if self.entity is not None and not self._timer.isActive():
            self._timer.start()

    def _look(self) -> None:
        controller, diagram = self._animation.controller, self._animation.diagram
        found = controller.entity(self.entity) if controller and self.entity else None
        if found and found.block != self._block and found.block in diagram.document.model.blocks:
            self._block = found.block
            self._surface.bring_into_view(diagram.item_for(found.block).box)
