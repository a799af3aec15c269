"""The seize: entities wait here until they can have the resources that they ask for."""

from queuewright.blocks.parts.shared_keys import PATIENCE_KEYS, WAITING_STATISTICS
from queuewright.blocks.seize.seize import Seize
from queuewright.runtime.declaration import TO, Declaration, Key, Kind

DECLARATION = Declaration(
    "seize",
    "Seize",
    "Resources",
    "An entity waits here until it can take all the resources that it needs at once.",
    Seize,
    (
        Key(
            "take",
            Kind.AMOUNTS,
            "Take",
            "The units of each resource to take.",
            common=True,
            accepts=("resource",),
            placeholder="nothing",
        ),
        TO,
        Key(
            "priority",
            Kind.NUMBER,
            "Priority",
            "The lowest is served first, also among different seizes, and ties in order of "
            "arrival.",
            group="Queue",
            placeholder="0",
        ),
        Key(
            "preempt",
            Kind.CHOICE,
            "Preempt",
            "Take units from less urgent holders who are in a delay, which they later resume or "
            "restart.",
            group="Queue",
            choices=("resume", "restart"),
            labels=("Yes, resume later", "Yes, restart later"),
            needs=("priority", ()),
            placeholder="never",
        ),
        *PATIENCE_KEYS,
    ),
    WAITING_STATISTICS,
)
