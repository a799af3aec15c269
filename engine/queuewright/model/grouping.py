"""Edits of submodels. None of them changes a result."""

from collections.abc import Collection, Iterable

from queuewright.errors import ModelError, Problem
from queuewright.model import edits
from queuewright.model.groups import Groups
from queuewright.model.model import Model
from queuewright.model.names import fresh_name, taken_names


def group(model: Model, names: Collection[str], wanted: str = "Submodel") -> tuple[Model, str]:
    """Put blocks in a new submodel, and give its name. Raises ModelError if it nests too deep."""
    groups = Groups(model)
    members = groups.outermost(name for name in model.blocks if name in names)
    shared = (g for g in groups.around(members[0]) if all(g in groups.around(m) for m in members))
    name = fresh_name(wanted, taken_names(model))
    model = put_in(edits.insert(model, name, {"type": "submodel"}), [name], next(shared, None))
    return put_in(model, members, name), name


def ungroup(model: Model, name: str) -> Model:
    """Remove a submodel, and leave its members where it was."""
    groups = Groups(model)
    model = put_in(model, groups.members[name], groups.parent.get(name))
    return edits.remove_blocks(model, [name])


def put_in(model: Model, names: Iterable[str], group: str | None) -> Model:
    """Move blocks into a submodel, or out of all. Raises ModelError if they cannot go there."""
    groups = Groups(model)
    moved = groups.outermost(names)
    if group is None:
        return edits.without_members(model, moved)
    for name in moved:
        if refusal := groups.refusal(name, group):
            raise ModelError([Problem(refusal, group)])
    model = edits.without_members(model, moved)
    present = model.blocks[group].get("members")
    members = [*(present if isinstance(present, list) else ()), *moved]
    model = model.with_value(("blocks", group, "members"), members or None)
    return model.with_value(("layout", group), None) if members else model


def fold(model: Model, names: Iterable[str], is_folded: bool) -> Model:
    for name in names:
        model = model.with_value(("blocks", name, "folded"), is_folded or None)
    return model
