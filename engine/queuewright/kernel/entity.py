# mypyc: compile
"""The things that flow through a model."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from queuewright.kernel.drafts import frozen

# Shared by all entities that have no attribute yet, and never written to.
_NO_ATTRIBUTES: Final[list[object]] = []


@mypyc_attr(serializable=True)
class Attachment:
    """Something that an entity carries besides attributes: a resource, its batch, its copies."""

    def on_exit(self, entity: "Entity", block: str) -> None:
        """The entity leaves the model at `block`. Raises RunError if it may not."""

    def on_removal(self, entity: "Entity") -> None:
        """The user has taken the entity out of the model. Undo whatever would miss it."""

    def dependants(self, entity: "Entity") -> list["Entity"]:
        """Those elsewhere that have to be removed with it."""
        return []

    def why_not_moved(self) -> str:
        """Why the user cannot send the entity elsewhere now, as in "while it waits"."""
        return ""

    def size(self) -> int:
        """How many entities it stands for, if they travel inside this one."""
        return 0

    def describe(self) -> str:
        """A few words for the user, such as "holds 1 of Nurses"."""
        return ""


@final
@mypyc_attr(serializable=True, free_list_len=1)
class Entity:
    """A customer, part or order. Attributes live in slots that are numbered when a run is built."""

    def __init__(self, id: i64 = 0, born: float = 0.0, type: str = "") -> None:
        self.id = id
        self.born = born
        self.type = type
        self.numbered: object = None  # the type that `number` was looked up for
        self.number: i64 = -1
        self.attributes: list[object] = _NO_ATTRIBUTES
        self.shares_attributes = False  # with others, so they are copied before a change
        self.entered = born  # when it came to the block that holds it
        self.attachments: list[Attachment] | None = None
        self.place: object = None  # the block that it last entered; None while it is due to move
        self.handover: object = None  # set while the block that it has left keeps its place
        # The rest belongs to the block that holds it, and means nothing once it has moved on.
        self.slot: i64 = -1  # its place in a line
        self.rank = 0.0
        self.turn: i64 = 0
        self.began = 0.0  # when its wait ended
        self.work = -1.0  # the time drawn for its service or delay; negative before that begins
        self.left = 0.0  # of that work, while it is interrupted
        self.timer: object = None  # the event that ends its patience or its delay
        self.server: object = None  # that it has, where it may be put out or wait for staff

    def number_among(self, types: dict[str, int]) -> i64:
        """Its type's number, or -1. A run numbers its types alike everywhere, so this is kept."""
        if self.numbered is not self.type:
            self.numbered = self.type
            self.number = types.get(self.type, -1)
        return self.number

    def attach(self, attachment: Attachment) -> None:
        if self.attachments is None:
            self.attachments = []
        self.attachments.append(attachment)

    def detach(self, attachment: Attachment) -> None:
        if self.attachments is not None:
            self.attachments.remove(attachment)
            if len(self.attachments) == 0:
                self.attachments = None

    def held(self, slot: i64) -> object:
        """The attribute in `slot`, which may be a Draft, or None if it was never set."""
        return self.attributes[slot] if slot < len(self.attributes) else None

    def get(self, slot: i64) -> object:
        return frozen(self.held(slot))

    def values(self) -> list[object]:
        """A copy of the attributes."""
        return [frozen(value) for value in self.attributes]

    def take_shared(self, attributes: list[object]) -> bool:
        """Use a list that is never changed as its attributes, unless it has some of its own."""
        if not self.shares_attributes and len(self.attributes) > 0:
            return False
        self.attributes, self.shares_attributes = attributes, True
        return True

    def put(self, slot: i64, value: object) -> None:
        if slot < len(self.attributes) and not self.shares_attributes:
            self.attributes[slot] = value
            return
        self.shares_attributes = False
        attributes: list[object] = [None] * max(2 * slot + 4, len(self.attributes))
        for index in range(len(self.attributes)):
            attributes[index] = self.attributes[index]
        attributes[slot] = value
        self.attributes = attributes
