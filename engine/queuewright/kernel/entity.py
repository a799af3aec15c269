# mypyc: compile
"""The things that flow through a model."""

from typing import Final, final

from mypy_extensions import i64, mypyc_attr

# Shared by all entities that have no attribute yet, and never written to.
_NO_ATTRIBUTES: Final[list[object]] = []


@final
@mypyc_attr(serializable=True)
class Entity:
    """A customer, part or order. Attributes live in slots that are numbered when a run is built."""

    def __init__(self, id: i64 = 0, born: float = 0.0, type: str = "") -> None:
        self.id = id
        self.born = born
        self.type = type
        self.attributes: list[object] = _NO_ATTRIBUTES
        self.entered = born  # when it came to the block that holds it

    def get(self, slot: int) -> object:
        """The attribute in `slot`, or None if it was never set."""
        return self.attributes[slot] if slot < len(self.attributes) else None

    def put(self, slot: int, value: object) -> None:
        if slot < len(self.attributes):
            self.attributes[slot] = value
            return
        if len(self.attributes) == 0:
            self.attributes = []
        while len(self.attributes) < slot:
            self.attributes.append(None)
        self.attributes.append(value)
