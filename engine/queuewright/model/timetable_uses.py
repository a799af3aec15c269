"""Which blocks follow which timetables."""

from collections.abc import Mapping
from typing import NamedTuple

from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Model, spelled
from queuewright.model.timetables import rows_of
from queuewright.runtime.declaration import Key, Kind


class TimetableUse(NamedTuple):
    block: str
    key: str
    timetable: str  # its name, or the key's expression if that does not plainly give one
    is_rate: bool

    @property
    def setting(self) -> str:
        """What a scenario or `--set` calls the key."""
        return f"{spelled(self.block)}.{self.key}"


def is_rate_key(key: Key) -> bool:
    """Of a key that can follow a timetable: whether it takes rates, and not head counts."""
    return key.parts[1].kind is Kind.NUMBER


def named_by(model: Model, source: str) -> str:
    """The timetable that a key's value names, itself or through a parameter; or else that value."""
    given = model.parameters.get(source, source)
    name = given.strip("'\"") if isinstance(given, str) else source
    return name if name in model.timetables else source


def timetable_uses(model: Model) -> list[TimetableUse]:
    uses = []
    for block, table in model.blocks.items():
        declaration = declaration_of(table)
        for key in declaration.keys if declaration else ():
            if key.kind is Kind.STEPS and isinstance(text := table.get(key.name), str):
                uses.append(TimetableUse(block, key.name, named_by(model, text), is_rate_key(key)))
    return uses


def rate_timetables(model: Model) -> set[str]:
    """Those that hold rates rather than head counts, by their blocks or else their values."""
    followed = {use.timetable: use.is_rate for use in timetable_uses(model)}
    return {
        name
        for name, table in model.timetables.items()
        if followed.get(name, any(map(_has_a_rate, rows_of(table))))
    }


def _has_a_rate(row: object) -> bool:
    value = row.get("value") if isinstance(row, Mapping) else None
    return " per " in f"{value} " or (isinstance(value, float) and not value.is_integer())


def timetables_for(model: Model, is_rate: bool) -> list[str]:
    """Those that a rate can follow, or those that shifts can."""
    rates = rate_timetables(model)
    return [name for name in model.timetables if (name in rates) == is_rate]
