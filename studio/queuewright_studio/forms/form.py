"""What the block's form and the model's form share: folds, and putting problems on fields."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from queuewright.errors import Problem
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.model.names import taken_names
from queuewright_studio.core.document import Document
from queuewright_studio.forms.dependent_keys import OneOf
from queuewright_studio.forms.field import Message, ProblemHolder
from queuewright_studio.forms.named_list import NamedList
from queuewright_studio.forms.tab_order import order_tabs
from queuewright_studio.forms.unknown_keys import FormEntry
from queuewright_studio.widgets.controls import Fold, is_disposed
from queuewright_studio.widgets.layouts import column

Entry = FormEntry | NamedList | OneOf


class Form(QWidget):
    unfolded = Signal(QWidget)  # by the user

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.body = column(self, 8, margin=12)
        self.banner = Message()  # for problems that belong to no field
        self.banner.setObjectName("problem:")
        self.folds: dict[str, Fold] = {}
        self._folds_with_problems: set[str] = set()
        self._entries: list[Entry] = []

    def focusNextPrevChild(self, next: bool) -> bool:
        # Qt also asks as it hides the field with the focus, which must keep its place.
        if (focus := self.focusWidget()) and focus.isVisible():
            order_tabs(self)
        return super().focusNextPrevChild(next)

    def refresh(self) -> None:
        """Show the model's present values."""
        for entry in self._entries:
            entry.refresh()

    def add(self, *entries: Entry, fold: Fold | None = None) -> None:
        """Lay entries out, and keep them up to date from the next `refresh` on."""
        self._entries += entries
        for entry in entries:
            (fold or self).body.addWidget(entry)

    def owns(self, problem: Problem) -> bool:
        return False

    def summary(self, title: str) -> str:
        """A word or two beside a fold's heading about what it holds."""
        return ""

    def add_fold(self, title: str, is_open: bool = False) -> Fold:
        fold = self.folds[title] = Fold(title, is_open)
        fold.unfolded.connect(self.unfolded)
        self.body.addWidget(fold)
        return fold

    def show_problems(self) -> None:
        parts = self._parts()
        found: dict[ProblemHolder | None, list[Problem]] = {}
        own = list(filter(self.owns, self.document.known_problems))
        names = taken_names(self.document.model) if own else set()
        for problem in own:
            found.setdefault(_closest(parts, problem), []).append(self._as_sentence(problem, names))
        for part in parts:
            part.show_problems(found.get(part, []))
        rest = found.pop(None, [])
        lines = [f"{p.key}: {p.message}" if p.key else p.message for p in rest]
        self.banner.say(lines, any(problem.is_error for problem in rest))
        for title, fold in self.folds.items():
            inside = [p for part in found if part and fold.isAncestorOf(part) for p in found[part]]
            if not inside:
                fold.summarise(self.summary(title))
                self._folds_with_problems.discard(title)
                continue
            role = "error" if any(problem.is_error for problem in inside) else "warning"
            fold.summarise("1 problem" if len(inside) == 1 else f"{len(inside)} problems", role)
            if title not in self._folds_with_problems:
                self._folds_with_problems.add(title)
                fold.set_open(True)

    def unfold(self, problem: Problem) -> QWidget | None:
        """Open whatever hides the field of a problem, and give that field."""
        part = _closest(self._parts(), problem) if self.owns(problem) else None
        for fold in self.folds.values():
            if part and fold.isAncestorOf(part):
                fold.set_open(True)
        return part

    def _as_sentence(self, problem: Problem, names: set[str] | None = None) -> Problem:
        """Give a capital to a message written to follow its place, unless a name begins it."""
        word = problem.message.partition(" ")[0]
        is_name = word in FUNCTIONS or word in (names or taken_names(self.document.model))
        if is_name or word == problem.key or not word.isalpha():
            return problem
        return replace(problem, message=word[0].upper() + problem.message[1:])

    def _parts(self) -> list[ProblemHolder]:
        return [part for part in self.findChildren(ProblemHolder) if not is_disposed(part)]


def _closest(parts: list[ProblemHolder], problem: Problem) -> ProblemHolder | None:
    best = max(parts, key=lambda part: part.claim(problem), default=None)
    return best if best and best.claim(problem) else None
