"""The open model, with its undo history, problems and selection. Every panel follows this."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from queuewright.errors import Problem
from queuewright.model.checks import check
from queuewright.model.model import FORMAT, Model
from queuewright.model.writing import save
from queuewright_studio.fitting.memory import moved, without_stale_fits


def new_model() -> Model:
    return Model({"format": FORMAT, "time_unit": "minute", "run": {"length": 480}})


class Document(QObject):
    changed = Signal(object)  # the model as it was before; `model` is the new one
    replaced = Signal()  # another model was opened; comes just after `changed`
    problems_changed = Signal()
    selection_changed = Signal()
    revealed = Signal(object)  # a Problem whose block and field should be brought into view

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = new_model()
        self.path: Path | None = None
        self.history = QUndoStack(self)
        self.selection: tuple[str, ...] = ()
        self._checked = check(self.model)
        self._run_problems: list[Problem] = []

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    @property
    def problems(self) -> list[Problem]:
        return self._run_problems + self._checked

    def open(self, model: Model, path: Path | None) -> None:
        """Show another model. Without `path`, as for an example, saving must ask where."""
        self.path = path
        self.select(())
        self._show(replace(model, path=path or model.path))
        # Last, since ending the selection commits half-typed text to the old model.
        self.history.clear()
        self.replaced.emit()

    def save(self, path: Path) -> None:
        """Raises ModelError, and changes nothing, if the file cannot be written."""
        model = moved(self.model, path)
        save(model, path)
        self.path = path
        self._show(model)
        self.history.setClean()

    def edit(self, label: str, model: Model, merge: str = "") -> None:
        """Make `model` the present one, undoably. Successive edits with one `merge` undo as one."""
        if model != self.model:
            self.history.push(_Edit(self, label, without_stale_fits(self.model, model), merge))

    def select(self, blocks: Iterable[str]) -> None:
        selection = tuple(name for name in blocks if name in self.model.blocks)
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def reveal(self, problem: Problem) -> None:
        self.select([problem.block])
        self.revealed.emit(problem)

    def set_run_problems(self, problems: Iterable[Problem]) -> None:
        """Show what stopped a run, and its warnings, until the next run or edit."""
        problems = [problem for problem in problems if problem not in self._checked]
        if problems != self._run_problems:
            self._run_problems = problems
            self.problems_changed.emit()

    def _show(self, model: Model) -> None:
        before, self.model = self.model, moved(model, self.path)
        model = self.model
        selection, self.selection = self.selection, self._surviving_selection(before)
        if (
            {**before.data, "layout": 0} != {**model.data, "layout": 0}
            or before.section("layout").keys() != model.section("layout").keys()
            or before.path != model.path  # its data files are looked for beside it
            or any(problem.section == "layout" for problem in self._checked)
        ):
            self._checked = check(self.model)
        if not model.behaves_like(before):
            self._run_problems = []
        self.changed.emit(before)
        self.problems_changed.emit()
        if selection != self.selection:
            self.selection_changed.emit()

    def _surviving_selection(self, before: Model) -> tuple[str, ...]:
        # A renamed block keeps its place in the order, and stays selected.
        old, new = list(before.blocks), list(self.model.blocks)
        renamed = dict(zip(old, new, strict=True)) if len(old) == len(new) else {}
        names = (n if n in self.model.blocks else renamed.get(n) for n in self.selection)
        return tuple(name for name in names if name)


class _Edit(QUndoCommand):
    def __init__(self, document: Document, label: str, model: Model, merge: str) -> None:
        super().__init__(label)
        self.document = document
        self.before = document.model
        self.after = model
        self.merge = merge

    def id(self) -> int:
        return 1 if self.merge else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other.merge != self.merge:
            return False
        self.after = other.after
        return True

    def redo(self) -> None:
        self.document._show(self.after)

    def undo(self) -> None:
        self.document._show(self.before)
