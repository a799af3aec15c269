"""A lab's controls, made from its declaration."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QWidget

from queuewright.errors import Problem
from queuewright.experiments.method import Setting
from queuewright_studio.forms.field import Message
from queuewright_studio.widgets.controls import Choice, Label, button_text, restyle, tooltip
from queuewright_studio.widgets.layouts import column, row

_NUMERIC = ("number", "count")
_LABEL_WIDTH = 116
_LONGEST_BESIDE = 16  # letters of a choice that fit beside its label
_PAUSE_MS = 450  # in typing, after which the lab follows
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POWER = re.compile(r"(\d{1,9})(?:\^|\*\*)(\d{1,3})([-+]\d{1,99})?")


def number_in(text: str, is_whole: bool) -> object:
    """Reads 1,000, 1e6 and 2^31 - 1 too. What is no number comes back, for the lab to refuse."""
    text = "".join(text.split()).replace("\N{MINUS SIGN}", "-")
    if _GROUPED.fullmatch(text):
        text = text.replace(",", "")
    if power := _POWER.fullmatch(text):
        return int(power[1]) ** int(power[2]) + int(power[3] or 0)
    try:
        return int(text)
    except ValueError:
        try:
            number = float(text)
        except ValueError:
            return text
    return int(number) if is_whole and number.is_integer() and abs(number) < 2**53 else number


class ControlField(QWidget):
    """One control: its label, its editor, and what is wrong with it."""

    typed = Signal()
    settled = Signal()

    def __init__(self, control: Setting) -> None:
        super().__init__()
        self.control, self.message = control, Message()
        self.editor = self._make_editor()
        self.editor.setAccessibleName(control.label)
        self._content = self.editor.metaObject().userProperty()  # its text, or its tick
        self.setToolTip(tooltip(control.help))
        body, label = column(self, 3), Label(control.label)
        is_long = any(len(choice) > _LONGEST_BESIDE for choice in control.choices)
        if control.kind == "flag":
            label.setBuddy(self.editor)
            label.setText(button_text(control.label))
            label.mousePressEvent = self._flip  # type: ignore[method-assign]
            body.addLayout(row(self.editor, label, stretch=1))
        elif control.kind in ("numbers", "text") or is_long:
            body.addWidget(label)
            body.addWidget(self.editor)
        else:
            label.setFixedWidth(_LABEL_WIDTH)
            body.addLayout(row(label, self.editor, stretch=1))
        body.addWidget(self.message)

    @property
    def value(self) -> Any:
        content, kind = self._content.read(self.editor), self.control.kind
        return number_in(content, kind == "count") if kind in _NUMERIC else content

    def show_value(self, value: Any) -> None:
        editor = self.editor
        if isinstance(editor, Choice):
            editor.offer([(choice, choice) for choice in self.control.choices], value)
            return
        with QSignalBlocker(editor):
            self._content.write(editor, bool(value) if self.control.kind == "flag" else str(value))
        if isinstance(editor, QLineEdit):
            editor.setCursorPosition(0)

    def say(self, messages: Sequence[str]) -> None:
        # A lab words its refusals to follow the control's name: "must be at least 1."
        self.message.say([text[:1].upper() + text[1:] for text in messages])
        restyle(self.editor, "problem", self.message.severity)

    def _flip(self, event: object) -> None:
        assert isinstance(self.editor, QCheckBox)
        self.editor.toggle()

    def _make_editor(self) -> QCheckBox | Choice | QPlainTextEdit | QLineEdit:
        if self.control.kind == "flag":
            box = QCheckBox()
            box.toggled.connect(self.settled)
            return box
        if self.control.kind == "choice":
            return Choice(lambda _: self.settled.emit())
        if self.control.kind == "numbers":
            area = QPlainTextEdit()
            area.setTabChangesFocus(True)
            area.setFixedHeight(area.fontMetrics().lineSpacing() * 4 + 14)
            area.setPlaceholderText("Type or paste numbers")
            area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            area.textChanged.connect(self.typed)
            return area
        line = QLineEdit()
        line.textEdited.connect(self.typed)
        line.editingFinished.connect(self.settled)
        return line


class ControlPanel(QWidget):
    changed = Signal()

    def __init__(self, controls: Sequence[Setting]) -> None:
        super().__init__()
        self.entries = {control.name: ControlField(control) for control in controls}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._settle)
        self._reported: dict[str, Any] = {}
        body = column(self, 8)
        for entry in self.entries.values():
            body.addWidget(entry)
            entry.typed.connect(self._pause.start)
            entry.settled.connect(self._settle)
        self.show_values({})

    @property
    def values(self) -> dict[str, Any]:
        """A hidden control whose text is no number counts as its default."""
        found = {name: entry.value for name, entry in self.entries.items()}
        for name, entry in self.entries.items():
            if entry.isHidden() and entry.control.kind in _NUMERIC and isinstance(found[name], str):
                found[name] = entry.control.default
        return found

    @property
    def changes(self) -> dict[str, Any]:
        return {n: v for n, v in self.values.items() if v != self.entries[n].control.default}

    def show_values(self, values: Mapping[str, Any]) -> None:
        """Controls that are not named go back to their defaults."""
        for name, entry in self.entries.items():
            entry.show_value(values.get(name, entry.control.default))
        self._show_relevant()
        self._reported = self.values

    def show_problems(self, problems: Sequence[Problem]) -> list[ControlField]:
        """Returns the entries that have a problem."""
        for name, entry in self.entries.items():
            entry.say([one.message for one in problems if not one.section and one.key == name])
        entries = self.entries.values()
        return [entry for entry in entries if entry.message.severity and not entry.isHidden()]

    def commit(self) -> None:
        """Take what has just been typed, without waiting for a pause."""
        if self._pause.isActive():
            self._settle()

    def _show_relevant(self) -> None:
        for entry in self.entries.values():
            when = entry.control.when
            entry.setHidden(when is not None and self.entries[when[0]].value not in when[1])

    def _settle(self) -> None:
        self._pause.stop()
        self._show_relevant()
        if self.values != self._reported:
            self._reported = self.values
            self.changed.emit()
