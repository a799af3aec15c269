"""The buttons that change one entity: set an attribute, send it elsewhere, or remove it."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from queuewright.control import changes
from queuewright.control.timeline import Change
from queuewright.errors import QueuewrightError
from queuewright_studio.core.player import Player
from queuewright_studio.widgets.controls import Button, Choice, Label, button
from queuewright_studio.widgets.layouts import SPACE, column, row


class EntityActions(QWidget):
    """Each button pauses the run. The first two open a line below, to say what or where."""

    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player = player
        self._entity: int | None = None
        self._is_sending = False
        self.set_button = Button("pencil-outline", "Set…", partial(self._ask, False), "link")
        self.send_button = Button("arrow-right", "Send to…", partial(self._ask, True), "link")
        self.remove_button = Button("delete-outline", "Remove", self._remove, "link")
        self.set_button.setToolTip("Set one of its attributes")
        self.send_button.setToolTip("Take it from where it is, and send it to another block")
        self.remove_button.setToolTip("Take it out of the model. You can take that back.")
        self.choice = Choice(self._show_value)
        self.value = QLineEdit()
        self.value.setPlaceholderText("value")
        self.value.setAccessibleName("New value")
        self.confirm = button("", self._confirm)
        self.value.returnPressed.connect(self._confirm)
        self.refusal = Label(role="error")
        self._form = QWidget()
        row(self.choice, self.value, self.confirm, owner=self._form).setStretch(1, 1)
        buttons = row(self.set_button, self.send_button, self.remove_button, SPACE, stretch=-1)
        column(self, 4, parts=[buttons, self._form, self.refusal])
        player.advanced.connect(self.refusal.hide)
        self._close()
        self.hide()

    def show_entity(self, id: int | None) -> None:
        if id != self._entity:
            self._close()
        self._entity = id
        self.setVisible(id is not None)

    def _close(self) -> None:
        self._form.hide()
        self.refusal.hide()

    def _ask(self, is_sending: bool) -> None:
        self._player.pause()
        if (controller := self._player.controller) is None:
            return
        names = (changes.destinations if is_sending else changes.attributes)(controller.run)
        self.choice.setAccessibleName("Block to send it to" if is_sending else "Attribute")
        was_open = self._form.isVisible() and is_sending == self._is_sending
        self._close()
        self._is_sending = is_sending
        if not names:
            self.refusal.show_text("This model gives its entities no attributes.")
        elif not was_open:
            self.choice.offer([(name, name) for name in names], names[0])
            self.confirm.setText("Send" if is_sending else "Set")
            self.value.setVisible(not is_sending)
            self._form.show()
            self._show_value(names[0])

    def _show_value(self, name: str) -> None:
        controller = self._player.controller
        if controller and self._entity is not None and not self._is_sending:
            view = controller.entity(self._entity)
            value = view.attributes.get(name) if view else None
            self.value.setText("" if value is None else changes.written(value))
            self.value.selectAll()
            self.value.setFocus()

    def _confirm(self) -> None:
        if self._entity is None:
            return
        name = self.choice.currentText()
        if self._is_sending:
            self._apply(changes.Redirect(self._entity, name))
        else:
            self._apply(changes.SetAttribute(self._entity, name, self.value.text().strip()))

    def _remove(self) -> None:
        if self._entity is not None:
            self._apply(changes.Remove(self._entity))

    def _apply(self, change: Change) -> None:
        try:
            self._player.apply(change)
        except QueuewrightError as error:
            self.refusal.show_text(str(error))
        else:
            self._close()
