"""Choosing the model's time unit, which asks whether to convert its numbers."""

from queuewright.model.conversion.model import converted
from queuewright.model.model import DEBUG, TIME_UNITS
from queuewright.runtime.declaration import Key, Kind
from queuewright_studio.forms.drafts import finish_drafts
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.field import Message
from queuewright_studio.widgets.controls import Button, Choice
from queuewright_studio.widgets.layouts import column
from queuewright_studio.widgets.message_boxes import Answer, ask_to_convert

TIME_UNIT = Key(
    "time_unit",
    Kind.CHOICE,
    "Time unit",
    "The unit of the results, and of every time that is written without one.",
    default="minute",
    choices=TIME_UNITS,
)
_MOST_NOTES = 40


class TimeUnitEditor(Editor):
    """`notes` lists what the last conversion left to check. It goes below the field."""

    def build(self) -> None:
        self.control = self._choice = Choice(self._choose)
        column(self).addWidget(self._choice)
        self.notes = Message()
        self.notes.setObjectName("conversion")
        self.dismiss = Button("close", "Hide this list", self._forget, "link")
        self._noted: tuple[str, list[str]] = ("", [])
        self.place.document.replaced.connect(self._forget)

    def refresh(self) -> None:
        written = self.place.value
        unit = self.key.default if written is None else written
        self._choice.offer([(one, one) for one in TIME_UNITS], str(unit))
        lines = self._noted[1] if self._noted[0] == unit else []
        self.notes.say(lines, is_error=False)
        self.dismiss.setVisible(bool(lines))

    def _forget(self) -> None:
        self._noted = ("", [])
        self.refresh()

    def _choose(self, unit: str) -> None:
        finish_drafts(self.window())
        model = self.place.model
        answer = Answer.No
        if unit != model.time_unit and (model.blocks or model.parameters):
            answer = ask_to_convert(self.window(), model.time_unit, unit)
        if answer == Answer.Yes:
            self._convert(unit)
        elif answer == Answer.No:
            self._noted = ("", [])
            self.place.write(unit)
        self.refresh()

    def _convert(self, unit: str) -> None:
        document = self.place.document
        model, notes = converted(document.model, unit)
        lines = [f"• {note}" for note in notes[:_MOST_NOTES]]
        if len(notes) > _MOST_NOTES:
            lines.append(f"And {len(notes) - _MOST_NOTES:,} more.")
        self._noted = unit, ["Converted. Check these:", *lines] if lines else []
        # The breakpoints are outside the undo history, and an edit keeps the present ones.
        document.set_debug(document.model.with_value((DEBUG,), model.data.get(DEBUG)))
        document.edit(f"Convert to {unit}s", model)
