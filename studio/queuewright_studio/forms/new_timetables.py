"""Making a block follow a timetable."""

from queuewright.model.model import Model
from queuewright.model.names import fresh_name, taken_names
from queuewright.model.timetable_uses import is_rate_key
from queuewright.runtime.declaration import Key
from queuewright_studio.forms.dependent_keys import switched


def with_timetable(model: Model, block: str, key: Key, rows: object) -> tuple[Model, str]:
    """Add a timetable that the block follows, and give its name."""
    name = fresh_name(f"{block} {'rates' if is_rate_key(key) else 'roster'}", taken_names(model))
    model = model.with_value(("timetables", name), {"rows": rows})
    return following(model, block, key, name), name


def following(model: Model, block: str, key: Key, name: str) -> Model:
    """With the block's key set, and the keys that it replaces dropped."""
    table = switched(model.blocks[block], {key.name: name})
    table.pop("period", None)
    return model.with_value(("blocks", block), table)
