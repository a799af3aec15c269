"""The canvas's edits. Each is one undoable step on the document."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress

from PySide6.QtGui import QGuiApplication

from queuewright.blocks.registry import DECLARATIONS
from queuewright.errors import ModelError
from queuewright.geometry import Box, Point, free_offset, snapped, union
from queuewright.model import edits, grouping
from queuewright.model.diagram.layout import COLUMN, ROW, arranged, positions
from queuewright.model.groups import Groups
from queuewright.model.links import Link
from queuewright.model.model import Model
from queuewright.model.reading import loads
from queuewright.model.renaming import rename
from queuewright.model.writing import dumps
from queuewright_studio.canvas.items.faces import face_of
from queuewright_studio.canvas.items.frame_item import framed
from queuewright_studio.canvas.items.scene import Diagram
from queuewright_studio.core.wording import name_or_count


class DiagramEditor:
    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.document = diagram.document

    def with_positions(self) -> Model:
        """The model with every block's place written in, so that an edit moves no other block."""
        model = self.document.model
        loose = {n: place for n, place in self.diagram.places.items() if not model.position(n)}
        return edits.move(model, loose) if loose else model

    def _taken(self) -> list[Box]:
        return [item.box for item in (*self.diagram.blocks.values(), *self.diagram.frames.values())]

    def add(self, block_type: str, centre: Point) -> str:
        model, name = edits.add_block(self.with_positions(), block_type, snapped(centre))
        if submodel := drop_target_at(self.diagram.drop_targets(), centre):
            with suppress(ModelError):  # a submodel that would nest too deep stays outside
                model = grouping.put_in(model, [name], submodel)
        self.document.edit(f"Add {DECLARATIONS[block_type].label.lower()}", model)
        self.document.select([name])
        return name

    def free_place(self, block_type: str, view: Box) -> Point:
        """Next in line after the selected block, or else as near the middle of `view` as can be."""
        selected = [self.diagram.item_for(name) for name in self.document.selection]
        if selected and selected[-1].box.meets(view):
            x, y = (
                snapped(selected[-1].centre)
                if selected[-1].name in self.diagram.frames
                else selected[-1].centre
            )
        elif self.diagram.blocks:
            x, y = snapped(view.centre)
        else:
            x, y = snapped((min(view.left + COLUMN / 2, view.centre[0]), view.centre[1]))
        dx, dy = free_offset([box_at(block_type, (x, y))], self._taken(), (COLUMN, ROW), view)
        return x + dx, y + dy

    def move(self, shift: Point, submodel: str | None = None, merge: str = "") -> None:
        """Move the selection, perhaps into the submodel `submodel`."""
        names = self.document.selection
        model = edits.move(self.with_positions(), self.diagram.shifted(names, shift))
        if submodel is None:
            self.document.edit(f"Move {name_or_count(names)}", model, merge)
        else:
            self.document.edit(f"Add to {submodel}", grouping.put_in(model, names, submodel))

    def nudge(self, shift: Point) -> None:
        if names := self.document.selection:
            self.move(shift, merge=f"nudge {names}")

    def arrange(self) -> None:
        model = self.document.model
        places = arranged(model, list(self.diagram.places))
        self.document.edit("Arrange blocks", edits.move(model, places))

    def connect(self, source: str, key: str, target: str) -> None:
        model = edits.connect(self.with_positions(), source, key, target)
        self.document.edit(f"Link {source} to {target}", model)

    def rename(self, old: str, new: str) -> None:
        """Raises ModelError if the name cannot be used."""
        self.document.edit(f"Rename {old}", rename(self.document.model, "blocks", old, new))

    def delete(self, verb: str = "Delete") -> None:
        if names := self.document.selection:
            model = edits.remove_blocks(self.with_positions(), set(names))
            self.document.edit(f"{verb} {name_or_count(names)}", model)
        elif selected := self.diagram.selected_links:
            self.unlink(selected)

    def unlink(self, drawn: Collection[Link]) -> None:
        behind = [real for link in drawn for real in self.diagram.link_bundles[link]]
        model = edits.disconnect(self.with_positions(), behind)
        self.diagram.select_links(())  # another exit may come to have the same description
        self.document.edit("Delete link" if len(drawn) == 1 else "Delete links", model)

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
            self.insert("Paste", part, view, centre)

    def duplicate(self, view: Box) -> None:
        if self.document.selection:
            self.insert("Duplicate", self._selected_part(), view, None)

    def _selected_part(self) -> Model:
        return edits.extract(self.with_positions(), self.document.selection)

    def insert(
        self,
        verb: str,
        part: Model,
        view: Box,
        centre: Point | None,
        paste: Callable[[Model, Model, Point], tuple[Model, list[str]]] = edits.paste,
        spare: Collection[str] = (),
    ) -> None:
        """Add the blocks of `part` where there is room. `paste` will leave out the `spare` ones."""
        places = positions(part)
        needed = [name for name in places if name not in spare] or list(places)
        boxes = [box_at(str(part.blocks[name].get("type")), places[name]) for name in needed]
        if Groups(part).parent:
            boxes = [framed(boxes)]
        whole = union(boxes)
        x, y = centre or (whole if whole.meets(view) else view).centre
        shift = snapped((x - whole.centre[0], y - whole.centre[1]))
        dx, dy = free_offset([whole.moved(shift)], self._taken(), (COLUMN, ROW), view)
        offset = shift[0] + dx, shift[1] + dy
        model, names = paste(
            self.with_positions(), edits.move(part, {n: places[n] for n in needed}), offset
        )
        if names := Groups(model).outermost(names):
            self.document.edit(f"{verb} {name_or_count(names)}", model)
            self.document.select(names)


def clipboard_part() -> Model | None:
    """The blocks on the clipboard, if it holds any."""
    try:
        part = loads(QGuiApplication.clipboard().text())
    except ModelError:
        return None
    return part if part.blocks else None


def drop_target_at(boxes: Mapping[str, Box], point: Point) -> str | None:
    return next((name for name, box in boxes.items() if box.meets(Box.around([point]))), None)


def box_at(block_type: str, centre: Point) -> Box:
    face = face_of(block_type)
    return Box.centred(centre, face.width, face.height)
