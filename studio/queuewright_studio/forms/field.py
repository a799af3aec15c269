"""One entry of a form: a label, an editor, and what is wrong with it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QWidget

from queuewright.errors import Problem
from queuewright.model.values import text_of
from queuewright_studio.forms.editor import Editor
from queuewright_studio.forms.place import Place
from queuewright_studio.widgets.controls import Button, FormPart, Label, restyle, set_role, tooltip
from queuewright_studio.widgets.layouts import column, row

LABEL_WIDTH = 108
_MOST_MESSAGE = 400


class Message(Label):
    """Problems in words. Takes no room while there are none."""

    def __init__(self) -> None:
        super().__init__()
        self.severity = ""
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hide()

    def say(self, lines: Sequence[str], is_error: bool = True) -> None:
        self.severity = "" if not lines else "error" if is_error else "warning"
        cut = (text if len(text) < _MOST_MESSAGE else f"{text[:_MOST_MESSAGE]}…" for text in lines)
        self.setText("\n".join(cut))
        set_role(self, self.severity)
        self.setVisible(bool(lines))


class ProblemHolder(FormPart):
    """A part of a form that shows the problems at its places, and at those below them."""

    def __init__(self, *places: Place) -> None:
        super().__init__()
        self.places = places
        self.message = Message()
        self.outlined: QWidget | None = None

    def claim(self, problem: Problem) -> int:
        """How closely a problem belongs here: 0 for not at all, and more for a deeper place."""
        return max(
            1 + len(place.key)
            if place.section == problem.section
            and (
                problem.key == place.key
                or problem.key.startswith((f"{place.key}.", f"{place.key}["))
            )
            else 0
            for place in self.places
        )

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self.message.setObjectName(f"problem:{self.places[0].key}")
        lines = [p.message if p.is_error else f"Warning: {p.message}" for p in problems]
        self.message.say(lines, any(p.is_error for p in problems))
        if self.outlined:
            restyle(self.outlined, "problem", self.message.severity)
            self.outlined.setAccessibleDescription(self.message.text())


class Field(ProblemHolder):
    """`label_width` is 0 for no label, and None for as wide as its text.

    The widgets in `beside` follow the editor. Problems at `also` show here too.
    """

    def __init__(
        self,
        editor: Editor,
        label_width: int | None = LABEL_WIDTH,
        beside: Sequence[QWidget] = (),
        also: Place | None = None,
    ) -> None:
        super().__init__(editor.place, *([also] if also else []))
        self.editor, self.outlined = editor, editor.control
        self._label = Label(editor.key.label, wrap=label_width is not None)
        self._label_width = self._label.sizeHint().width() if label_width is None else label_width
        self._remover: Button | None = None
        self._line = row(self._label, editor, *beside, stretch=1)
        self._body = column(self, 3, parts=[self._line, self.message])
        self._label.setVisible(label_width != 0)
        self.setToolTip(tooltip(editor.key.help))
        self.focus_target = editor.control
        editor.reshaped.connect(self._arrange)

    def refresh(self) -> None:
        self.editor.refresh()
        self._arrange()
        key, place = self.editor.key, self.editor.place
        value = place.value
        reason = key.why_unused(place.model.blocks.get(place.block, {}))
        if key.unused:
            self.editor.set_unused(bool(reason))
            self._label.setEnabled(not reason)
            self.setToolTip(tooltip(f"{key.help} It {reason}" if reason else key.help))
        is_removable = value is not None and (bool(reason) or not self.editor.can_show(value))
        if is_removable and not self._remover:
            self._remover = Button("close", "", lambda: self.editor.place.write(None), "link")
            self._remover.setObjectName(f"remove:{self.editor.place.key}")
            self._remover.setMinimumWidth(1)
            self._body.addWidget(self._remover)
        if self._remover:
            self._remover.setText(f"Remove the value {text_of(value)[:14]}".replace("&", "&&"))
            self._remover.setVisible(is_removable)

    def _arrange(self) -> None:
        if self.editor.is_wide:
            self._line.setDirection(QBoxLayout.Direction.TopToBottom)
            self._label.setMaximumWidth(10_000)
        else:
            self._line.setDirection(QBoxLayout.Direction.LeftToRight)
            self._label.setFixedWidth(self._label_width)
