"""Which model a lab works on: the one that is open, or one of the hand-table examples."""

from functools import cache

from PySide6.QtCore import Signal

from queuewright.model.model import Model
from queuewright_studio.core.examples import examples, topic_of
from queuewright_studio.widgets.controls import Choice

_OPEN = ""
_FIRST = "Grocery checkout"


@cache
def _by_hand() -> dict[str, Model]:
    found = [model for model in examples() if topic_of(model) == "By hand"]
    return {one.title: one for one in sorted(found, key=lambda one: one.title != _FIRST)}


class ModelChoice(Choice):
    changed = Signal()

    def __init__(self, opened: Model | None) -> None:
        super().__init__(lambda _: self.changed.emit())
        self.setAccessibleName("Model")
        self._opened: Model | None = None
        self._list(opened)

    @property
    def model_chosen(self) -> Model | None:
        return _by_hand().get(self.currentData(), self._opened)

    def follow(self, opened: Model | None) -> None:
        """An edit of the open model leaves a chosen example alone. Another model takes over."""
        before = self.model_chosen
        self._list(opened)
        if self.model_chosen != before:
            self.changed.emit()

    def _list(self, opened: Model | None) -> None:
        before, now = self._opened, opened if opened and opened.blocks else None
        self._opened = now
        options = [(_OPEN, f"Open model: {now.title or 'untitled'}")] if now else []
        options += [(title, title) for title in _by_hand()]
        is_same = (before and (before.path, before.title)) == (now and (now.path, now.title))
        current = self.currentData() if is_same and self.count() else options[0][0]
        self.offer(options, current)
