"""The open model, with its undo history, problems and selection. Every panel follows this."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from queuewright.errors import Problem
from queuewright.experiments.results_file import (
    UnreadResultsError,
    keep_records,
    load_records,
    merged,
    results_path,
)
from queuewright.experiments.settings import experiment_problems
from queuewright.experiments.storage import Record, fingerprint
from queuewright.model import debugging
from queuewright.model.checks import check
from queuewright.model.model import DEBUG, FORMAT, Model
from queuewright.model.paths import moved
from queuewright.model.reading import MOST_BYTES
from queuewright.model.renaming import with_debug_of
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
    debug_changed = Signal()  # a breakpoint or watch was set or removed, which is no edit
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
        # Of the results in the file when it was last read or written. Others are someone else's.
        self.known_stamps: set[str] = set()
        self.is_experimenting = False
        self._saved_debug = repr(None)  # as text, in which nan equals itself
        self._blocks_seen: set[str] = set()  # since the model was opened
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
        return (
            not self.history.isClean()
            or self.has_unsaved_records
            or repr(self.model.data.get(DEBUG)) != self._saved_debug
        )

    @property
    def model_to_save(self) -> Model:
        """A breakpoint at a deleted block stays in `model`, for an undo, but is not saved."""
        deleted = self._blocks_seen - self.model.blocks.keys()
        found = debugging.breakpoints(self.model)
        kept = [one for one in found if one.kind != "block" or one.subject not in deleted]
        return debugging.with_breakpoints(self.model, kept)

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

    def open(self, model: Model, path: Path | None, records: Sequence[Record] = ()) -> None:
        """Show another model. Without `path`, as for an example, saving must ask where."""
        self.path, self.digest = path, digest_of(path)
        self.select(())
        self._experiment_problems, self._experiments_checked = [], None
        self.solution, self._load_problems, self._solved = Solution(), [], None
        self._saved_debug, self._blocks_seen = repr(model.data.get(DEBUG)), set()
        self._show(replace(model, path=path or model.path), may_wait=False)
        # Last, since ending the selection commits half-typed text to the old model.
        self.records, self.has_unsaved_records = merged(model, records), False
        self.known_stamps = {record.stamp for record in records}
        self.history.clear()
        self.history.setClean()  # clearing an empty history leaves it as it was
        self.replaced.emit()

    def save(self, path: Path) -> str:
        """Write the model and merge its results. Gives a note for the user, or "".

        Raises QueuewrightError if either cannot be written, and then that one stays unsaved.
        """
        model = moved(self.model, path)
        save(moved(self.model_to_save, path), path)
        self._saved_debug = repr(model.data.get(DEBUG))
        is_new_home = self.path is None or _results_file(self.path) != _results_file(path)
        if is_new_home:
            self._take_along_results()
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
            return self._save_records(path, is_new_home)
        finally:
            self.records_changed.emit()

    def keep(self, record: Record) -> None:
        """In place of the experiment's earlier results, unless it is only a part of them."""
        if not record.is_part_of(self.records.get(record.name, record)):
            self.records[record.name], self.has_unsaved_records = record, True
            self.records_changed.emit()

    def _take_along_results(self) -> None:
        """Those that others have kept meanwhile beside the file that the model is leaving."""
        with suppress(UnreadResultsError):
            found = load_records(self.path).values() if self.path else []
            theirs = [record for record in found if record.stamp not in self.known_stamps]
            self.records |= merged(self.model, [*theirs, *self.kept_records])

    def _save_records(self, path: Path, is_new_home: bool) -> str:
        ours = {record.stamp for record in self.kept_records}

        def is_dropped(record: Record) -> bool:
            if is_new_home:  # they were those of the model that this one has replaced
                return record.is_stale(self.model)
            return record.stamp in self.known_stamps and record.stamp not in ours

        kept = keep_records(path, self.model, self.kept_records, is_dropped)
        names = self.model.section("experiments")
        found = {name: record for name, record in kept.records.items() if name in names}
        self.records, self.has_unsaved_records = self.records | found, False
        self.known_stamps = {record.stamp for record in found.values()}
        return kept.note

    def edit(self, label: str, model: Model, merge: str = "") -> None:
        """Make `model` the present one, undoably. Successive edits with one `merge` undo as one."""
        if model != self.model:
            self.history.push(_Edit(self, label, without_stale_fits(self.model, model), merge))

    def set_debug(self, model: Model) -> None:
        """Take the breakpoints and watches of `model`, which differs in nothing else.

        They are outside the undo history, so that setting one does not cost the edits to redo.
        """
        if model is not self.model:
            self.model = model
            if any(problem.section == DEBUG for problem in self._checked):
                self._take_problems(check(model))
            self.debug_changed.emit()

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

    def _return_to(self, model: Model) -> None:
        self._show(with_debug_of(self.model, moved(model, self.path)))

    def _show(self, model: Model, may_wait: bool = True) -> None:
        before, self.model = self.model, moved(model, self.path)
        model = self.model
        self._blocks_seen.update(model.blocks)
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


def _results_file(path: Path) -> str:
    return os.path.normcase(os.path.realpath(results_path(path)))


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
        self.document._return_to(self.after)

    def undo(self) -> None:
        self.document._return_to(self.before)
