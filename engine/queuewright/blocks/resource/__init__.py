"""The resource: units that entities seize, hold across other blocks, and release."""

from queuewright.blocks.parts.shared_keys import (
    SERVER_HAPPENINGS,
    SERVER_KEYS,
    SERVER_STATISTICS,
    counted_by_shifts,
)
from queuewright.blocks.resource.resource import Resource
from queuewright.runtime import captions
from queuewright.runtime.declaration import (
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)
from queuewright.runtime.keys import is_infinite


def _summary(table: Table) -> str:
    if isinstance(table.get("schedule"), str):
        return f"by {table['schedule']}"
    if "schedule" in table:
        return f"{captions.span(captions.items(table, 'schedule')) or 'varies'} by shift"
    count = table.get("capacity", 1)
    if is_infinite(count):
        return "no limit"
    return captions.counted(count, "unit") if isinstance(count, int) else captions.short(count)


DECLARATION = Declaration(
    "resource",
    "Resource",
    "Resources",
    "Staff, beds or tools that entities share. A station needs units of it for its work, or a "
    "seize takes them and a release gives them back.",
    Resource,
    (
        Key(
            "capacity",
            Kind.COUNT,
            "Units",
            "How many units there are. With inf, nobody waits, and busy tells how many are needed.",
            1,
            common=True,
            fixed=True,
            is_limit=True,
            unused=counted_by_shifts("capacity"),
        ),
        *SERVER_KEYS,
    ),
    (
        *SERVER_STATISTICS,
        Statistic("preempted", Measure.COUNT, "Holders put out for a more urgent entity."),
    ),
    has_entry=False,
    face=Face.UNITS,
    summary=_summary,
    happenings=(
        Happening("seized", "resources", "seizes {amount} of {block}", ends_wait=True),
        Happening("released", "resources", "releases {amount} of {block}"),
        Happening("displaced", "preemption", "loses {amount} of {block} to a more urgent entity"),
        Happening("left by staff", "shifts", "loses {amount} of {block} at the end of a shift"),
        *SERVER_HAPPENINGS,
    ),
    synonyms="staff, operator, server, capacity",
)
