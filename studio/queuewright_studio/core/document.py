"""The open model, with its undo history, problems and selection. Every panel follows this."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from queuewright.errors import Problem
from queuewright.experiments.settings import experiment_problems
from queuewright.experiments.storage import Record, fingerprint, save_records
from queuewright.model.checks import check
from queuewright.model.model import FORMAT, Model
from queuewright.model.paths import moved
from queuewright.model.reading import MOST_BYTES
from queuewright.model.writing import save
from queuewright.theory.load_warnings import load_warnings
from queuewright.theory.solution import Solution
from queuewright_studio.core.fit_origins import without_stale_fits
from queuewright_studio.core.theory_cache import solution_of
from queuewright_studio.widgets.debouncer import FEW_BLOCKS, Debouncer


def new_model() -> Model:
    return Model({"format": FORMAT, "time_unit": "minute", "run": {"length": 480}})


def digest_of(path: Path | None) -> str:
    """Differs whenever the file's content does. Empty if there is no file to read."""
    with suppress(OSError):
        if path and path.is_file():
            with path.open("rb") as file:
                return sha256(file.read(MOST_BYTES + 1)).hexdigest()
    return ""


class Document(QObject):
    changed = Signal(object)  # the model as it was before; `model` is the new one
    replaced = Signal()  # another model was opened; comes just after `changed`
    problems_changed = Signal()  # after each edit or, in a large model, once the edits pause
    selection_changed = Signal()
    records_changed = Signal()
    experiment_renamed = Signal(str, str)  # comes just before `changed`
    revealed = Signal(object)  # a Problem whose block and field should be brought into view
    experiment_revealed = Signal(object)  # the same, for a Problem of an experiment

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = new_model()
        self.path: Path | None = None
        self.digest = ""  # of the file at `path`, as it was last read or written
        self.history = QUndoStack(self)
        self.selection: tuple[str, ...] = ()
        self.selected_items: tuple[str, ...] = ()  # of the board; never together with blocks
        # The results of experiments. Those of a deleted one stay, for an undo, but are not saved.
        self.records: dict[str, Record] = {}
        self.has_unsaved_records = False
        self.is_experimenting = False
        self._checked = check(self.model)
        self._needs_check = False
        self._run_problems: list[Problem] = []
        self._model_check = Debouncer(self, check, self._take_problems)
        self.solution = Solution()  # of a large model, as of the last pause in the edits
        self._load_problems: list[Problem] = []
        self._solved: Model | None = None
        self._theory = Debouncer(self, _judge_loads, self._take_loads)
        self._experiment_problems: list[Problem] = []
        self._experiments_checked: Model | None = None
        self._experiment_check = Debouncer(self, _check_experiments, self._take_experiment_problems)

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean() or self.has_unsaved_records

    @property
    def mistakes(self) -> list[Problem]:
        """What keeps the model from starting."""
        return [problem for problem in self._check() if problem.is_error]

    @property
    def kept_records(self) -> list[Record]:
        names = self.model.section("experiments")
        return [self.records[name] for name in names if name in self.records]

    @property
    def problems(self) -> list[Problem]:
        """Those of the present model, which is checked now if need be.

        Those of its experiments, and the loads of a large one, follow once the edits pause.
        """
        return self._run_problems + self._check() + self._load_problems + self._experiment_problems

    @property
    def known_problems(self) -> list[Problem]:
        """As of the last check, at no cost. For what is redrawn on `problems_changed` anyway."""
        return self._run_problems + self._checked + self._load_problems

    def open(self, model: Model, path: Path | None, records: Iterable[Record] = ()) -> None:
        """Show another model. Without `path`, as for an example, saving must ask where."""
        self.path, self.digest = path, digest_of(path)
        self.select(())
        self._experiment_problems, self._experiments_checked = [], None
        self.solution, self._load_problems, self._solved = Solution(), [], None
        self._show(replace(model, path=path or model.path), may_wait=False)
        # Last, since ending the selection commits half-typed text to the old model.
        self.records, self.has_unsaved_records = {one.name: one for one in records}, False
        self.history.clear()
        self.history.setClean()  # clearing an empty history leaves it as it was
        self.replaced.emit()

    def save(self, path: Path) -> None:
        """Raises QueuewrightError if the model or its results cannot be written.

        Whichever was not written stays unsaved.
        """
        model = moved(self.model, path)
        save(model, path)
        for record in self.kept_records:
            # Moving rewrites the names of data files, which makes no result stale.
            if model is not self.model and not record.is_stale(self.model):
                mark = fingerprint(model, record.name)
                self.records[record.name] = replace(record, fingerprint=mark)
        self.path, self.digest = path, digest_of(path)
        self._show(model)
        self.history.setClean()
        self.has_unsaved_records = True
        try:
            save_records(path, self.kept_records)
            self.has_unsaved_records = False
        finally:
            self.records_changed.emit()

    def keep(self, record: Record) -> None:
        self.records[record.name], self.has_unsaved_records = record, True
        self.records_changed.emit()

    def edit(self, label: str, model: Model, merge: str = "") -> None:
        """Make `model` the present one, undoably. Successive edits with one `merge` undo as one."""
        if model != self.model:
            self.history.push(_Edit(self, label, without_stale_fits(self.model, model), merge))

    def select(self, blocks: Iterable[str]) -> None:
        selection = tuple(name for name in blocks if name in self.model.blocks)
        if selection != self.selection or self.selected_items:
            self.selection, self.selected_items = selection, ()
            self.selection_changed.emit()

    def select_items(self, names: Iterable[str]) -> None:
        items = self._on_board(names)
        if items != self.selected_items or self.selection:
            self.selection, self.selected_items = (), items
            self.selection_changed.emit()

    def _on_board(self, names: Iterable[str]) -> tuple[str, ...]:
        board = self.model.section("board")
        return tuple(name for name in names if isinstance(board.get(name), Mapping))

    def reveal(self, problem: Problem) -> None:
        if problem.section == "experiments":
            self.experiment_revealed.emit(problem)
            return
        if problem.section == "board":
            self.select_items([problem.key.rpartition(".")[0]])
        else:
            self.select([problem.block])
        self.revealed.emit(problem)

    def set_run_problems(self, problems: Iterable[Problem]) -> None:
        """Show what stopped a run, and its warnings, until the next run or edit."""
        problems = [problem for problem in problems if problem not in self._check()]
        if problems != self._run_problems:
            self._run_problems = problems
            self._announce_problems()

    def _check(self) -> list[Problem]:
        if self._needs_check:
            self._checked, self._needs_check = check(self.model), False
            if self._model_check.is_pending:
                self._model_check.stop()
                QTimer.singleShot(0, self, self._announce_problems)  # the caller may be painting
        return self._checked

    def _take_problems(self, problems: list[Problem]) -> None:
        self._checked, self._needs_check = problems, False
        self._announce_problems()

    def _announce_problems(self) -> None:
        if not self._needs_check:  # or else a later edit's check will
            self._follow_loads()
            self._follow_experiments()
            self.problems_changed.emit()

    def _follow_loads(self) -> None:
        model, last = self.model, self._solved
        if self.mistakes or not model.blocks:
            self._theory.stop()
            self.solution, self._load_problems, self._solved = Solution(), [], None
        elif not (last and last.path == model.path and model.behaves_like(last)):
            self._solved = model
            if len(model.blocks) > FEW_BLOCKS:
                self._theory.start(model)
            else:
                self._theory.stop()
                self.solution, self._load_problems = _judge_loads(model)

    def _take_loads(self, judged: tuple[Solution, list[Problem]]) -> None:
        self.solution, self._load_problems = judged
        self._announce_problems()

    def _follow_experiments(self) -> None:
        model, last = self.model, self._experiments_checked
        experiments = model.section("experiments")
        if not experiments or self.mistakes:  # each would repeat the model's own errors
            self._experiment_check.stop()
            self._experiment_problems, self._experiments_checked = [], None
        elif not (last and model.behaves_like(last) and experiments == last.section("experiments")):
            self._experiments_checked = model
            self._experiment_check.start(model)

    def _take_experiment_problems(self, problems: list[Problem]) -> None:
        if problems != self._experiment_problems:
            self._experiment_problems = problems
            self._announce_problems()

    def _show(self, model: Model, may_wait: bool = True) -> None:
        before, self.model = self.model, moved(model, self.path)
        model = self.model
        selection, self.selection = self.selection, self._surviving_selection(before)
        items, self.selected_items = self.selected_items, self._on_board(self.selected_items)
        if (
            {**before.data, "layout": 0} != {**model.data, "layout": 0}
            or before.section("layout").keys() != model.section("layout").keys()
            or before.path != model.path  # its data files are looked for beside it
            or any(problem.section == "layout" for problem in self._checked)
        ):
            self._needs_check = True
        if may_wait and self._needs_check and len(model.blocks) > FEW_BLOCKS:
            self._model_check.start(model)
        else:
            self._model_check.stop()
            self._check()
        if not model.behaves_like(before):
            self._run_problems = []
        self._follow_renamed_experiment(before)
        self.changed.emit(before)
        self._announce_problems()
        if (selection, items) != (self.selection, self.selected_items):
            self.selection_changed.emit()

    def _follow_renamed_experiment(self, before: Model) -> None:
        was, now = before.section("experiments"), self.model.section("experiments")
        gone, come = was.keys() - now.keys(), now.keys() - was.keys()
        if len(gone) == len(come) == 1 and was[old := gone.pop()] == now[new := come.pop()]:
            names = {old: new, new: old}  # an exchange, so that undoing it loses nothing
            self.records = {
                names.get(name, name): replace(one, name=names.get(name, name))
                for name, one in self.records.items()
            }
            self.experiment_renamed.emit(old, new)

    def _surviving_selection(self, before: Model) -> tuple[str, ...]:
        # A renamed block keeps its place in the order, and stays selected.
        old, new = list(before.blocks), list(self.model.blocks)
        renamed = dict(zip(old, new, strict=True)) if len(old) == len(new) else {}
        names = (n if n in self.model.blocks else renamed.get(n) for n in self.selection)
        return tuple(name for name in names if name)


def _judge_loads(model: Model) -> tuple[Solution, list[Problem]]:
    solution = solution_of(model)
    return solution, load_warnings(model, solution)


def _check_experiments(model: Model) -> list[Problem]:
    """As warnings, since the model itself can run."""
    found = (
        one for name in model.section("experiments") for one in experiment_problems(model, name)
    )
    return [replace(problem, is_error=False) for problem in found]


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
