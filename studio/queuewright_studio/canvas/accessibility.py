"""What the canvas tells a screen reader, which cannot see its drawing."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent
from PySide6.QtWidgets import QWidget

from queuewright.model.diagram.summary import summary
from queuewright_studio.canvas.board.layer import Board

_MOST_NAMED = 8


def announce(widget: QWidget, words: str) -> None:
    if QAccessible.isActive():
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, words))


class Announcer(QObject):
    """Keeps the canvas's description in step with the selection, and announces it."""

    def __init__(self, canvas: QWidget, board: Board) -> None:
        super().__init__(canvas)
        self._canvas, self._board, self._document = canvas, board, board.document
        self._document.selection_changed.connect(self.say_selection)
        self._document.changed.connect(self.say_selection)
        self._document.problems_changed.connect(self.say_selection)
        self.say_selection()

    def say_selection(self) -> None:
        words = self._words()
        if words != self._canvas.accessibleDescription():
            self._canvas.setAccessibleDescription(words)
            if self._canvas.hasFocus():
                announce(self._canvas, words)

    def _words(self) -> str:
        blocks, items = self._document.model.blocks, self._board.selected()
        selected = [name for name in self._document.selection if name in blocks]
        if len(selected) == 1:
            return self._of_block(selected[0])
        if len(items) == 1:
            return items[0].spoken()
        if names := selected or [one.item.name for one in items]:
            return f"{len(names)} selected: {_listed(names)}."
        if not (blocks or self._board.items):
            return "The model is empty. Press A to add a block."
        return "Nothing is selected. Press Page Down to select a block."

    def _of_block(self, name: str) -> str:
        diagram = self._board.diagram
        item = diagram.item_for(name)
        kind = item.declaration.label.lower() if item.declaration else "unknown type"
        sentences = [", ".join(filter(None, (item.name, kind, summary(item.table))))]
        if sources := [link.source for link in diagram.links if link.target == item.name]:
            sentences.append(f"From {_listed(sources)}")
        if targets := [link.target for link in diagram.links if link.source == item.name]:
            sentences.append(f"To {_listed(targets)}")
        sentences += [
            f"{'Error' if problem.is_error else 'Warning'}: {str(problem).rstrip('.')}"
            for problem in item.problems[:1]
        ]
        return f"{'. '.join(sentences)}."


def _listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest} more" if rest > 0 else "")
