"""The state of a pool of servers, in words."""

from typing import Final

from queuewright.blocks.parts.servers import ServerPool
from queuewright.formatting import nonzero, numbered

_STATE_WORDS: Final = {
    "busy": "busy",
    "unstaffed": "waiting for staff",
    "paused": "paused",
    "blocked": "blocked",
    "down": "down",
    "break": "on a break",
    "off": "off shift",
}


def pool_caption(pool: ServerPool) -> str:
    return f"{pool.busy.value:,.0f} busy" if pool.is_unlimited else pool.utilization.caption()


def describe_pool(pool: ServerPool, blocked: float = 0.0, held_back: float = 0.0) -> str:
    present = "" if pool.is_unlimited else f" of {max(pool.present.value, pool.busy.value):,.0f}"
    others = [(blocked, "blocked"), (held_back, "held back"), (pool.down.value, "down")]
    return ", ".join([f"{pool.busy.value:,.0f}{present} busy", *nonzero(others)])


def next_change(pool: ServerPool) -> str:
    when = pool.clock.describe(pool.shift.time)
    return f" (next change at {when})" if pool.shift.is_scheduled() else ""


def explain_pool(pool: ServerPool) -> str:
    """As in "Till has 2 busy (with #3, #4), 1 down."."""
    parts: list[str] = []
    for state, words in _STATE_WORDS.items():
        servers = [server for server in pool.servers if server.state() == state]
        ids = [int(one.id) for server in servers for one in server.occupants() if one.id != 0]
        note = f" (with {numbered(ids)})" if len(ids) > 0 else ""
        if len(servers) > 0:
            is_away = state in ("break", "off")
            parts.append(f"{len(servers):,} {words}{next_change(pool) if is_away else note}")
    parts += ["no limit"] if pool.is_unlimited else nonzero([(float(pool.free), "free")])
    return f"{pool.block.name} has {', '.join(parts) or 'none open'}."
