"""The canvas's edits of who is needed where, and who is in which team. Each is one step."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from queuewright.geometry import Box, Point
from queuewright.model import staffing
from queuewright.model.model import Model
from queuewright.runtime.declaration import STAFF
from queuewright_studio.canvas.editing import DiagramEditor

_PROMISES = {  # by the key that takes the staff
    "needs": "{block} will need {staff}",
    "take": "{block} will take {staff}",
    "give": "{block} will give back {staff}",
    "members": "{block} will include {staff}",
}


class StaffDrop(NamedTuple):
    """What letting go over a block would do."""

    block: str
    box: Box
    hint: str
    is_refused: bool = False


class StaffEditor:
    def __init__(self, editor: DiagramEditor, say: Callable[[str], None]) -> None:
        self._editor, self._say = editor, say
        self._diagram, self._document = editor.diagram, editor.document

    def are_staff(self, names: Collection[str]) -> bool:
        blocks = self._document.model.blocks
        return bool(names) and all(blocks[name].get("type") in STAFF for name in names)

    def drop_of(self, names: Sequence[str], point: Point) -> StaffDrop | None:
        """For blocks that are being dragged. None unless they are staff, over one who takes any."""
        block = self._taker_at(point, names) if self.are_staff(names) else None
        if block is None:
            return None
        refusals = [staffing.refusal(self._document.model, block, name) for name in names]
        if all(refusals):
            return StaffDrop(block, self._diagram.blocks[block].box, refusals[0], True)
        taken = [name for name, refusal in zip(names, refusals, strict=True) if not refusal]
        return self._promise(block, " and ".join(taken))

    def drop_of_new(self, type: str, point: Point) -> StaffDrop | None:
        """For a type of block that comes from the palette."""
        block = self._taker_at(point, ()) if type in STAFF else None
        return None if block is None else self._promise(block, f"a new {type}")

    def _taker_at(self, point: Point, dragged: Collection[str]) -> str | None:
        under = self._diagram.blocks_in(Box.around([point]))
        names = (one.name for one in under if staffing.staff_key(one.table))
        return next((name for name in names if name not in dragged), None)

    def _promise(self, block: str, staff: str) -> StaffDrop:
        item = self._diagram.blocks[block]
        key = staffing.staff_key(item.table)
        words = _PROMISES.get(key.name if key else "", _PROMISES["needs"])
        return StaffDrop(block, item.box, words.format(block=block, staff=staff))

    def assign(self, block: str, names: Sequence[str]) -> None:
        model = self._editor.with_positions()
        taken = [name for name in names if not staffing.refusal(model, block, name)]
        for name in taken:
            model = staffing.assign(model, block, name)
        self._commit(block, " and ".join(taken), model)

    def assign_new(self, block: str, type: str) -> None:
        model, name = staffing.add_staff(self._document.model, type, block)
        self._commit(block, name, staffing.assign(model, block, name))
        self._document.select([name])  # which has yet to be named and filled in

    def toggle(self, block: str, name: str) -> None:
        model = self._editor.with_positions()
        if name in staffing.assignments(model, block):
            model = staffing.unassign(model, block, name)
            self._document.edit(f"Remove {name} from {block}", model)
        else:
            self.assign(block, [name])

    def _commit(self, block: str, staff: str, model: Model) -> None:
        before = self._document.model.blocks[block]
        self._document.edit(f"Add {staff} to {block}", model)
        is_first = "needs" in model.blocks[block] and "needs" not in before
        if is_first and before.get("servers", 1) == 1 and "schedule" not in before:
            self._say(
                f"{block} has one server, so it serves one at a time. To let only its staff set "
                "the limit, tick No limit in its form."
            )
