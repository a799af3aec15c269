"""What all editors share."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from queuewright.model.values import text_of
from queuewright.runtime.declaration import Key
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import FormPart


class Editor(FormPart):
    """Shows and edits the value at one place. The model is its only state.

    An editor with parts gets their editors from `make`, whatever their kind.
    """

    is_wide = False  # whether it goes under its label, not beside it
    reshaped = Signal()  # `is_wide` may have changed

    def __init__(self, key: Key, place: Place, make: "Make") -> None:
        super().__init__()
        self.key, self.place, self.make = key, place, make
        self.control: QWidget = self  # what takes the focus, and is outlined for a problem
        self.build()
        self.control.setObjectName(f"field:{place.key}")
        self.control.setAccessibleName(key.label)

    def build(self) -> None:
        """Make the widgets, and set `control`."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Show the model's present value."""
        raise NotImplementedError

    def set_unused(self, is_unused: bool) -> None:
        """Its key has no effect, as the block's other keys stand."""
        self.setEnabled(not is_unused)

    def can_show(self, value: object) -> bool:
        """False for a value of the wrong shape, which the form then offers to remove."""
        return True

    @property
    def placeholder(self) -> str:
        return self.key.placeholder or text_of(self.key.default)


Make = Callable[[Key, Place], Editor]
