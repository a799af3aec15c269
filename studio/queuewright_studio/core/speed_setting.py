"""The speed in use, which suits the model until the user chooses another."""

from PySide6.QtCore import QObject, Signal

from queuewright_studio.core.speeds import FLAT_OUT, Speed, ladder

MOST_ANIMATED_HASTE = 10  # times the suited speed; faster, gliding tokens would bury the queues


class Throttle(QObject):
    changed = Signal()

    def __init__(self, suited: Speed, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.speed = self._suited = suited
        self._is_chosen = False

    @property
    def speeds(self) -> list[Speed]:
        return ladder(self._suited)

    @property
    def is_flat_out(self) -> bool:
        return self.speed is FLAT_OUT

    @property
    def is_watchable(self) -> bool:
        """Whether moves are worth animating."""
        return self.speed.seconds / self._suited.seconds <= MOST_ANIMATED_HASTE

    def choose(self, speed: Speed) -> None:
        self.speed, self._is_chosen = speed, True
        self.changed.emit()

    def suit(self, suited: Speed, keep_choice: bool = True) -> None:
        """Offer the speeds around this one. A choice can be kept only if it is among them."""
        self._suited = suited
        self._is_chosen &= keep_choice
        if not self._is_chosen or self.speed not in self.speeds:
            self.speed = suited
        self.changed.emit()
