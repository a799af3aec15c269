"""The canvas's edits. Each is one undoable step on the document."""

from collections.abc import Iterable, Mapping

from PySide6.QtGui import QGuiApplication

from queuewright.blocks.registry import DECLARATIONS
from queuewright.errors import ModelError
from queuewright.model import edits
from queuewright.model.model import Model
from queuewright.model.reading import loads
from queuewright.model.writing import dumps
from queuewright_studio.canvas.faces import face_of
from queuewright_studio.canvas.geometry import Box, Point, free_offset, snapped, union
from queuewright_studio.canvas.layout import COLUMN, ROW, arranged, positions
from queuewright_studio.canvas.scene import Diagram


class Editor:
    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.document = diagram.document

    def _pinned(self) -> Model:
        """The model with every block's place written in, so that an edit makes none jump."""
        model = self.document.model
        loose = {n: item.centre for n, item in self.diagram.blocks.items() if not model.position(n)}
        return edits.move(model, loose) if loose else model

    def _taken(self) -> list[Box]:
        return [item.box for item in self.diagram.blocks.values()]

    def add(self, block_type: str, centre: Point) -> str:
        model, name = edits.add_block(self._pinned(), block_type, snapped(centre))
        self.document.edit(f"Add {DECLARATIONS[block_type].label.lower()}", model)
        self.document.select([name])
        return name

    def free_place(self, block_type: str, view: Box) -> Point:
        """Next in line after the selected block, or else as near the middle of `view` as can be."""
        chosen = [self.diagram.blocks[name] for name in self.document.selection]
        if chosen and chosen[-1].box.meets(view):
            x, y = chosen[-1].centre
        elif self.diagram.blocks:
            x, y = snapped(view.centre)
        else:
            x, y = snapped((min(view.left + COLUMN / 2, view.centre[0]), view.centre[1]))
        dx, dy = free_offset([_box(block_type, (x, y))], self._taken(), (COLUMN, ROW), view)
        return x + dx, y + dy

    def move(self, places: Mapping[str, Point], merge: str = "") -> None:
        self.document.edit(f"Move {_called(places)}", edits.move(self._pinned(), places), merge)

    def nudge(self, shift: Point) -> None:
        if names := self.document.selection:
            places = {name: self.diagram.blocks[name].box.moved(shift).centre for name in names}
            self.move(places, merge=f"nudge {names}")

    def arrange(self) -> None:
        model = self.document.model
        self.document.edit("Arrange", edits.move(model, arranged(model, list(model.blocks))))

    def connect(self, source: str, key: str, target: str) -> None:
        model = edits.connect(self._pinned(), source, key, target)
        self.document.edit(f"Link {source} to {target}", model)

    def rename(self, old: str, new: str) -> None:
        """Raises ModelError if the name cannot be used."""
        self.document.edit(f"Rename {old}", edits.rename(self.document.model, "blocks", old, new))

    def delete(self, verb: str = "Delete") -> None:
        if names := self.document.selection:
            model = edits.remove_blocks(self._pinned(), set(names))
            self.document.edit(f"{verb} {_called(names)}", model)
        elif chosen := self.diagram.chosen_links:
            model = edits.disconnect(self._pinned(), chosen)
            self.diagram.choose_links(())  # another exit may come to have the same description
            self.document.edit("Delete link" if len(chosen) == 1 else "Delete links", model)

    def copy(self) -> None:
        """The clipboard gets the text of a model file, which any editor or window can take."""
        if self.document.selection:
            QGuiApplication.clipboard().setText(dumps(self._selected_part()))

    def cut(self) -> None:
        if self.document.selection:
            self.copy()
            self.delete("Cut")

    def paste(self, view: Box, centre: Point | None = None) -> None:
        """Raises ModelError if the clipboard's blocks cannot be added."""
        if part := clipboard_part():
            self._insert("Paste", part, view, centre)

    def duplicate(self, view: Box) -> None:
        if self.document.selection:
            self._insert("Duplicate", self._selected_part(), view, None)

    def _selected_part(self) -> Model:
        return edits.extract(self._pinned(), self.document.selection)

    def _insert(self, verb: str, part: Model, view: Box, centre: Point | None) -> None:
        places = positions(part)
        boxes = [_box(str(part.blocks[name].get("type")), places[name]) for name in places]
        whole = union(boxes)
        x, y = centre or (whole if whole.meets(view) else view).centre
        shift = snapped((x - whole.centre[0], y - whole.centre[1]))
        dx, dy = free_offset([whole.moved(shift)], self._taken(), (COLUMN, ROW), view)
        offset = shift[0] + dx, shift[1] + dy
        model, names = edits.paste(self._pinned(), edits.move(part, places), offset)
        self.document.edit(f"{verb} {_called(places)}", model)
        self.document.select(names)


def clipboard_part() -> Model | None:
    """The blocks on the clipboard, if it holds any."""
    try:
        part = loads(QGuiApplication.clipboard().text())
    except ModelError:
        return None
    return part if part.blocks else None


def _box(block_type: str, centre: Point) -> Box:
    face = face_of(block_type)
    return Box.centred(centre, face.width, face.height)


def _called(names: Iterable[str]) -> str:
    first, *others = names
    return f"{1 + len(others)} blocks" if others else first
