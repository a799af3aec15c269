"""The state of a pool of servers, in words."""

import math
from copy import copy
from typing import Final

from queuewright.blocks.parts.servers import Server, ServerPool
from queuewright.formatting import nonzero, numbered
from queuewright.runtime.picture import STATE_WORDS

_MOST_STEPS: Final = 5000  # of a roster


def pool_caption(pool: ServerPool) -> str:
    return f"{pool.busy.value:,.0f} busy" if pool.is_unlimited else pool.utilization.caption()


def describe_pool(pool: ServerPool, blocked: float = 0.0, held_back: float = 0.0) -> str:
    present = "" if pool.is_unlimited else f" of {max(pool.present.value, pool.busy.value):,.0f}"
    others = [(blocked, "blocked"), (held_back, "held back"), (pool.down.value, "down")]
    return ", ".join([f"{pool.busy.value:,.0f}{present} busy", *nonzero(others)])


def when_back(server: Server) -> str:
    """As in " (back at 480)", for one that is away. Empty if no shift near at hand has it."""
    pool = server.block.pool
    roster = copy(pool.roster)
    for _step in range(_MOST_STEPS):
        if roster is None or (time := roster.end()) == math.inf:
            break
        roster.advance()
        if roster.value() > float(server.index):
            return f" (back at {pool.clock.describe(time)})"
    return ""


def explain_pool(pool: ServerPool) -> str:
    """As in "Till has 2 busy (with #3, #4), 1 down."."""
    parts: list[str] = []
    for state, words in STATE_WORDS.items():
        servers = [server for server in pool.servers if server.state() == state]
        ids = [int(one.id) for server in servers for one in server.occupants() if one.id != 0]
        note = f" (with {numbered(ids)})" if len(ids) > 0 else ""
        if len(servers) > 0 and state != "idle":
            is_away = state in ("break", "off")
            parts.append(f"{len(servers):,} {words}{when_back(servers[0]) if is_away else note}")
    parts += ["no limit"] if pool.is_unlimited else nonzero([(float(pool.free), "free")])
    return f"{pool.block.name} has {', '.join(parts) or 'none open'}."
