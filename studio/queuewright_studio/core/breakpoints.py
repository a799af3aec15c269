"""The open model's breakpoints. They outlive its runs, follow its edits, and are saved with it."""

from collections.abc import Iterator
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.controller import Controller
from queuewright.errors import ModelError, QueuewrightError, RunError
from queuewright.expressions.tokens import has_units
from queuewright.model import debugging
from queuewright.model.debugging import SavedBreakpoint
from queuewright.model.model import Model
from queuewright_studio.core.document import Document


class Breakpoints(QObject):
    """One whose subject an edit has removed is kept, inactive, in case the edit is undone."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.faults: dict[Breakpoint, str] = {}  # why each inactive one cannot be used
        self._document = document
        self._all: list[Breakpoint] = []
        self._controller: Controller | None = None
        document.replaced.connect(self._load)
        self._load()

    def __iter__(self) -> Iterator[Breakpoint]:
        return iter(list(self._all))

    def armed(self) -> list[Breakpoint]:
        return [one for one in self._all if one.is_enabled and one not in self.faults]

    def find(self, kind: str, subject: str | float) -> Breakpoint | None:
        return next((one for one in self._all if one.is_like(kind, subject)), None)

    def checked(self, kind: str, subject: str | float) -> Breakpoint:
        """A breakpoint that is in no list. Raises QueuewrightError if the subject is wrong."""
        made = Breakpoint(kind, subject)
        if kind == "block" and subject in self._document.model.blocks:
            return made
        controller = self._controller or self._new_controller()
        if controller is None:
            raise QueuewrightError("The model cannot run yet. Mend what is under Problems first.")
        wire = made.trigger(controller.run)
        # A time in words is kept so, and then outlives a change of the start or the time unit.
        if kind == "entity" or (kind == "time" and not has_units(str(subject))):
            made.subject = wire.entity if kind == "entity" else made.time
        return made

    def add(self, kind: str, subject: str | float) -> Breakpoint:
        """Or enable the one that is there. Raises QueuewrightError if the subject is wrong."""
        made = self.checked(kind, subject)
        added = self.find(kind, made.subject) or made
        if added is made:
            self._all.append(made)
        self.enable(added, True)
        return added

    def toggle(self, kind: str, subject: str | float) -> None:
        if found := self.find(kind, subject):
            self.remove(found)
        else:
            self.add(kind, subject)

    def enable(self, breakpoint: Breakpoint, wanted: bool) -> None:
        breakpoint.is_enabled = wanted
        self._store()

    def stop_from(self, breakpoint: Breakpoint, hit: int) -> None:
        breakpoint.from_hit = hit
        self._store()

    def remove(self, breakpoint: Breakpoint) -> None:
        self._all.remove(breakpoint)
        self._store()

    def attach(self, controller: Controller | None) -> None:
        """Apply them to another run, or to none. The hits are counted afresh."""
        self._controller = controller
        for one in self._all:
            one.forget_after(-1)
        if controller:
            self._find_faults(controller)
        self._publish()

    def follow_edit(self, before: Model) -> None:
        model = self._document.model
        saved = debugging.breakpoints(model)
        if [one.kind for one in saved] != [one.kind for one in self._all]:
            return  # another model is being opened
        if saved and (saved != self._as_saved() or not model.behaves_like(before)):
            for one, renamed in zip(self._all, saved, strict=True):
                one.subject = renamed.subject
            self._find_faults(self._controller or self._new_controller())
            self._publish()

    def _load(self) -> None:
        self._all, self.faults = [], {}
        for saved in debugging.breakpoints(self._document.model):
            self._all.append(one := Breakpoint(saved.kind, saved.subject))
            one.is_enabled, one.from_hit = saved.is_enabled, saved.from_hit
        if self._all:
            self._find_faults(self._new_controller())
        self._publish()

    def _store(self) -> None:
        document = self._document
        document.set_debug(debugging.with_breakpoints(document.model, self._as_saved()))
        self._publish()

    def _as_saved(self) -> list[SavedBreakpoint]:
        return [
            SavedBreakpoint(one.kind, one.subject, one.is_enabled, one.from_hit)
            for one in self._all
        ]

    def _new_controller(self) -> Controller | None:
        with suppress(ModelError, RunError):
            return Controller(self._document.model)
        return None

    def _find_faults(self, controller: Controller | None) -> None:
        self.faults = {}
        for one in self._all:
            try:
                if controller:
                    one.trigger(controller.run)
                elif one.kind == "block" and one.subject not in self._document.model.blocks:
                    self.faults[one] = f"There is no block named {one.subject}."
            except QueuewrightError as error:
                self.faults[one] = str(error)

    def _publish(self) -> None:
        if self._controller:
            self._controller.breakpoints = [one for one in self._all if one not in self.faults]
        self.changed.emit()
