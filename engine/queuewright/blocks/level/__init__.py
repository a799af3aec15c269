"""The level: a continuous quantity, with a rate of change and thresholds."""

from typing import Final

from queuewright.blocks.level.level import ContinuousLevel
from queuewright.runtime import captions
from queuewright.runtime.declaration import (
    UNNAMED_TYPE,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)

_THRESHOLD = (
    Key(
        "value",
        Kind.NUMBER,
        "At",
        "The value at which it acts. It may change during the run, but cannot draw.",
        initial=0,
        required=True,
        has_entity=False,
        can_draw=False,
    ),
    Key(
        "direction",
        Kind.CHOICE,
        "When",
        "The way that the level must be going as it reaches the value.",
        default="either",
        choices=("either", "rising", "falling"),
        labels=("Rising or falling", "Rising", "Falling"),
    ),
    Key(
        "set",
        Kind.STATEMENTS,
        "Set",
        "Statements, run in order. They can use the entity, if one is sent.",
        placeholder="pumping = 0",
    ),
    Key("send", Kind.FLAG, "Send an entity", "Send a new entity to the next block.", default=False),
    Key("stop", Kind.FLAG, "End the run", "End the run at this instant.", default=False),
)


def _sends_nothing(table: Table) -> str:
    thresholds = captions.items(table, "thresholds")
    sends = any(isinstance(one, dict) and one.get("send") for one in thresholds)
    return "" if sends else "unless a threshold sends an entity"


def _limit(name: str, way: str) -> Key:
    return Key(
        name,
        Kind.NUMBER,
        name.title(),
        f"The level rests here for as long as its rate would take it {way}.",
        common=True,
        fixed=True,
        is_limit=name == "maximum",
        placeholder="none",
    )


DECLARATION: Final = Declaration(
    "level",
    "Level",
    "Data",
    "A quantity that changes continuously, such as the oil in a tank or the height of a ball.",
    ContinuousLevel,
    (
        Key(
            "initial",
            Kind.NUMBER,
            "Starts at",
            "Its value at time 0.",
            default=0,
            common=True,
            fixed=True,
            only_at_start=True,
        ),
        Key(
            "rate",
            Kind.NUMBER,
            "Rate",
            "Its change per unit of time. It may read levels, now, variables and the state of "
            "blocks, but cannot draw. Example: inflow - 0.1 * Tank.value.",
            per_time=True,
            default=0,
            initial=1,
            common=True,
            has_entity=False,
            can_draw=False,
        ),
        _limit("minimum", "lower"),
        _limit("maximum", "higher"),
        Key(
            "thresholds",
            Kind.TABLES,
            "Thresholds",
            "What happens when the level reaches or jumps past a value.",
            common=True,
            parts=_THRESHOLD,
        ),
        Key(
            "to",
            Kind.EXIT,
            "Next block",
            "Where the entities that thresholds send go.",
            unused=_sends_nothing,
        ),
        Key(
            "entity_type",
            Kind.ENTITY_TYPE,
            "Entity type",
            "The type of the entities that thresholds send.",
            unused=_sends_nothing,
            placeholder=UNNAMED_TYPE,
        ),
    ),
    (Statistic("value", Measure.LEVEL, "The quantity itself."),),
    has_entry=False,
    face=Face.DIAL,
    summary=lambda table: f"rate {captions.short(table.get('rate', 0))}",
    happenings=(
        Happening("rose", "", sentence="{block} rises to {amount}."),
        Happening("fell", "", sentence="{block} falls to {amount}."),
        Happening("ended", "", sentence="{block} ends the run."),
    ),
    synonyms="tank, container, continuous",
)
