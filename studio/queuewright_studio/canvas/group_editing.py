"""The canvas's edits of submodels. Each is one undoable step, or raises ModelError."""

from collections.abc import Sequence

from queuewright.geometry import GRID, Box, snapped, union
from queuewright.model import edits, grouping, reuse
from queuewright.model.diagram.layout import folded_centre, positions
from queuewright.model.groups import Groups
from queuewright.model.model import Model
from queuewright_studio.canvas.editing import DiagramEditor, box_at
from queuewright_studio.canvas.items.frame_item import framed


class GroupEditor:
    def __init__(self, editor: DiagramEditor) -> None:
        self.editor = editor
        self.diagram = editor.diagram
        self.document = editor.document

    def selected(self) -> list[str]:
        """The selected submodels."""
        return [name for name in self.document.selection if name in self.diagram.groups.members]

    def group(self) -> None:
        if self.document.selection:
            model, name = grouping.group(self.editor.with_positions(), self.document.selection)
            self.document.edit("Group", model)
            self.document.select([name])

    def ungroup(self) -> None:
        groups = self.diagram.groups
        if names := groups.outermost(self.selected()):
            model = self._unfolded(names)
            for name in names:
                model = grouping.ungroup(model, name)
            self.document.edit("Ungroup", model)
            self.document.select(member for name in names for member in groups.members[name])

    def would_fold(self, names: Sequence[str]) -> bool:
        return not all(map(self.diagram.groups.is_folded, names))

    def fold_or_unfold(self, names: Sequence[str] = ()) -> None:
        """Fold the named or selected submodels, or unfold them if all are folded."""
        names = names or self.selected()
        if self.would_fold(names):
            self.document.edit("Fold", grouping.fold(self.editor.with_positions(), names, True))
        elif names:
            self.document.edit("Unfold", self._unfolded(names))

    def _unfolded(self, names: Sequence[str]) -> Model:
        model = self.editor.with_positions()
        for name in filter(self.diagram.groups.is_folded, names):
            model = _with_room(model, name)
        return model

    def put_in(self, group: str) -> None:
        model = grouping.put_in(self.editor.with_positions(), self.document.selection, group)
        self.document.edit(f"Add to {group}", model)

    def take_out(self) -> None:
        """Each selected block goes up one level, and from under its frame if it must."""
        groups, model = self.diagram.groups, self.editor.with_positions()
        names = [n for n in groups.outermost(self.document.selection) if n in groups.parent]
        for name in names:
            model = grouping.put_in(model, [name], groups.parent.get(groups.parent[name]))
        after = Groups(model)
        for group in dict.fromkeys(groups.parent[name] for name in names):
            leavers = [name for name in names if groups.parent[name] == group]
            frame, box = _outline(after, group), union(_outline(after, n) for n in leavers)
            if box.meets(frame):
                shift = snapped((0, frame.bottom - box.top + 2 * GRID))
                model = edits.move(model, self.diagram.shifted(leavers, shift))
        self.document.edit("Take out of submodel", model)

    def insert(self, part: Model, name: str, view: Box) -> None:
        """Add another file's blocks as one submodel, which is called `name` if it is new."""
        part = reuse.as_building_block(part, name)
        spare = reuse.shared_resources(self.document.model, part)
        self.editor.insert("Insert", part, view, view.centre, reuse.insert, spare)


def _outline(groups: Groups, name: str) -> Box:
    """The box that a block, a folded submodel or a frame takes up."""
    places = positions(groups.model)

    def box(name: str) -> Box:
        if groups.members.get(name) and not groups.is_folded(name):
            return framed(map(box, groups.members[name]))
        type = str(groups.model.blocks[name].get("type"))
        return box_at(type, folded_centre(groups, name, places))

    return box(name)


def _with_room(model: Model, name: str) -> Model:
    """Unfold a submodel. If its frame would cover other blocks, those on that side make way."""
    small = _outline(Groups(model), name)
    model = grouping.fold(model, [name], False)
    groups, places = Groups(model), positions(model)
    large, outer = _outline(groups, name).grown(GRID), groups.around(name)
    others = [n for n in model.blocks if n != name and n not in outer]
    others = [n for n in others if groups.parent.get(n) in (None, *outer)]
    sides: dict[tuple[int, int], dict[str, float]] = {}  # by axis and direction: the overlaps
    for other in others:
        box = _outline(groups, other)
        is_beside = box.right <= small.left or box.left >= small.right
        axis = 0 if is_beside else 1
        sign = 1 if box.centre[axis] >= small.centre[axis] else -1
        overlap = large[axis + 2] - box[axis] if sign > 0 else box[axis + 2] - large[axis]
        sides.setdefault((axis, sign), {})[other] = overlap + GRID if box.meets(large) else 0
    for (axis, sign), overlaps in sides.items():
        if distance := sign * max(overlaps.values()):
            dx, dy = snapped((0, distance) if axis else (distance, 0))
            moved = {n: (places[n][0] + dx, places[n][1] + dy) for n in groups.leaves(overlaps)}
            model = edits.move(model, moved)
    return model
