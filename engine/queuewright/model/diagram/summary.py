"""The line that a block shows when no run is on: its main setting, in short."""

from queuewright.blocks.registry import declaration_of
from queuewright.model.links import staff_links_from
from queuewright.model.model import Table
from queuewright.runtime.captions import is_amount, short
from queuewright.runtime.declaration import Kind

_TIMES = (Kind.DURATION, Kind.DURATIONS)


def staff_needed(table: Table) -> str:
    """As in "Nurses × 2, Fitter (repair)". A seize's and a team's summaries name their own."""
    own = table.get("type") == "team"
    links = [one for one in staff_links_from("", table) if one.carries == "staff" and not own]
    named = (
        f"{one.target} ({one.label})" if one.label[:1].isalpha() else f"{one.target} {one.label}"
        for one in links
    )
    return ", ".join(dict.fromkeys(name.strip() for name in named))


def summary(table: Table) -> str:
    declaration = declaration_of(table)
    if declaration is None:
        return f'unknown type "{table["type"]}"' if "type" in table else "no type"
    own = declaration.summary
    if text := own if isinstance(own, str) else own(table):
        return text
    settings = [
        key
        for key in declaration.keys
        if key.common and key.name in table and key not in declaration.exits
    ]
    settings.sort(key=lambda key: key.kind not in _TIMES)
    if not settings:
        return ""
    value = table[settings[0].name]
    is_fixed_time = settings[0].kind in _TIMES and is_amount(value)
    return f"takes {short(value)}" if is_fixed_time else short(value)
