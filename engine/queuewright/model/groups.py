"""Which blocks are in which submodels. Works on a model with mistakes, by ignoring them."""

from collections.abc import Iterable

from queuewright.blocks.registry import blocks_where
from queuewright.blocks.submodel import MOST_NESTING
from queuewright.model.model import Model


class Groups:
    """A forest: each block has at most one parent, and no submodel is inside itself."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.parent: dict[str, str] = {}
        self.members: dict[str, list[str]] = {
            name: [] for name in blocks_where(model.blocks, lambda one: one.is_group)
        }
        for group in self.members:
            listed = model.blocks[group].get("members")
            for name in listed if isinstance(listed, list) else ():
                is_free = isinstance(name, str) and name in model.blocks and name not in self.parent
                if is_free and not self.refusal(name, group):
                    self.parent[name] = group
                    self.members[group].append(name)

    def refusal(self, name: str, group: str) -> str:
        """Why a block cannot go into a submodel, or "" if it can."""
        chain = [group, *self.around(group)]
        if name in chain:
            return f"{name} cannot go inside itself."
        if len(chain) + self._height(name) > MOST_NESTING:
            return f"Submodels can be nested at most {MOST_NESTING} deep."
        return ""

    def _height(self, name: str) -> int:
        if name not in self.members:
            return 0
        return 1 + max(map(self._height, self.members[name]), default=0)

    def around(self, name: str) -> list[str]:
        """The submodels that hold a block, innermost first."""
        return [self.parent[name], *self.around(self.parent[name])] if name in self.parent else []

    def whole(self, names: Iterable[str]) -> list[str]:
        """The named blocks and all that is inside them."""
        found = (n for name in names for n in (name, *self.whole(self.members.get(name, ()))))
        return list(dict.fromkeys(found))

    def leaves(self, names: Iterable[str]) -> list[str]:
        """As `whole`, but only the blocks that have a place of their own: those with no members."""
        return [name for name in self.whole(names) if not self.members.get(name)]

    def outermost(self, names: Iterable[str]) -> list[str]:
        """The named blocks, less those that are inside another of them."""
        chosen = dict.fromkeys(names)
        return [name for name in chosen if not any(g in chosen for g in self.around(name))]

    def is_folded(self, name: str) -> bool:
        return name in self.members and self.model.blocks[name].get("folded") is True

    def shown_as(self, name: str) -> str:
        """The block itself, or the folded submodel that hides it."""
        return next((g for g in reversed(self.around(name)) if self.is_folded(g)), name)
