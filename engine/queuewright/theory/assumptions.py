"""What the formulas allow. A block or key that is not listed here makes a model inexact."""

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Table


class Trust(IntEnum):
    """How far the formulas can be trusted, from most to least."""

    EXACT = 0
    RATES = 1  # flows are exact but not Poisson, so waits are approximate
    ROUGH = 2  # everything is approximate
    LOADS = 3  # no standard approximation applies, but loads can be estimated
    NOTHING = 4


class Doubt(NamedTuple):
    trust: Trust = Trust.EXACT
    reason: str = ""


def worst(*doubts: Doubt) -> Doubt:
    return max(doubts, key=lambda doubt: doubt.trust, default=Doubt())


_EVERYWHERE = {"type", "note", "stream", "fits"}

# Keys whose values the solvers either allow for or object to themselves.
ALLOWED: dict[str, set[str]] = {
    type: {*keys.split(), *_EVERYWHERE}
    for type, keys in {
        "source": "interarrival to times rate period first limit until entity_type mix batch set",
        "station": "servers service to discipline priority preempt queue_capacity when_full "
        "on_reject on_balk patience on_renege period batch_min target costs shift_end",
        "delay": "duration to",
        "sink": "target due",
        "branch": "to rule",
        "route": "to on_done",
        "assign": "set to",
        "record": "value to",
        "submodel": "members folded",
        "resource": "capacity period costs shift_end",
        "seize": "take to priority patience on_renege target",
        "release": "give to",
        "gate": "to",
        "batch": "to timeout",
        "unbatch": "to",
        "fork": "",
        "join": "to",
        # These are for the inventory's own solver to judge.
        "inventory": "initial demand policy reorder_point order_up_to order_quantity lead_time to "
        "supplier orders_to on_order review first_review shortage on_shortage spread shelf_life "
        "costs",
    }.items()
}
_ALLOWED_IN_EXITS = {"block", "probability", "when", "type", "time"}

_ABSENCES = {"schedule": "works in shifts", "failures": "has failures"}
# Keys that break the formulas, but only for their own block and those after it.
_LOCAL: dict[str, dict[str, str]] = {
    "source": {"saturated": "is saturated"},
    "station": _ABSENCES
    | {
        "balk": "has balking",
        "jockey": "has jockeying",
        "setup": "has set-ups",
        "batch_size": "serves in batches",
    },
    "resource": _ABSENCES,
    "seize": {"preempt": "preempts the holders of a resource"},
    "gate": {"open": "is a gate"},
    "batch": {"size": "forms batches"},
    "fork": {"to": "makes copies"},
}


def _keys_in_use(table: Table) -> Iterator[str]:
    declaration = declaration_of(table)
    for key, value in table.items():
        declared = declaration.by_name.get(key) if declaration else None
        if declared is None or value != declared.default:
            yield key


def local_doubt(name: str, table: Table) -> Doubt:
    features = _LOCAL.get(table["type"], {})
    found = [features[key] for key in _keys_in_use(table) if key in features]
    return Doubt(Trust.LOADS, f"{name} {' and '.join(found)}") if found else Doubt()


def unlisted_doubt(name: str, table: Table, owns_its_staff: bool) -> Doubt:
    """Whatever is not listed might act on any block, upstream ones included."""
    type = table["type"]
    if type not in ALLOWED:
        return Doubt(Trust.LOADS, f"{name} is a {type}, which theory does not cover")
    listed = ALLOWED[type] | set(_LOCAL.get(type, ())) | ({"needs"} if owns_its_staff else set())
    foreign = [key for key in _keys_in_use(table) if key not in listed]
    if isinstance(table.get("to"), list):
        entries = [entry for entry in table["to"] if isinstance(entry, dict)]
        foreign += [f"to.{key}" for each in entries for key in each if key not in _ALLOWED_IN_EXITS]
    if foreign:
        return Doubt(Trust.LOADS, f"{name} has {foreign[0]}, which theory does not cover")
    return Doubt()
