# mypyc: compile
"""Servers that are stopped, in the account of who waits for whom."""

from typing import final

from queuewright.blocks.parts.server_wording import when_back
from queuewright.blocks.parts.servers import Server, ServerPool
from queuewright.runtime.block import Block
from queuewright.runtime.needs import Assured, Need, Outlook, Wording


def stops_of(server: Server, place: Block, subject: str) -> list[Need]:
    """What its work waits for, if it is stopped. `subject` is as in "Its server"."""
    found: list[Need] = []
    if server.stop is not None:
        found.append(Assured(server.block, place, [f"{subject} is {server.stop.describe()}."]))
        found += server.stop.needs()
    return [*found, NextShift(server, place, subject)] if server.is_paused() else found


def will_be_up(server: Server, outlook: Outlook) -> bool:
    return server.stop is None or all(outlook.meets(need) for need in server.stop.needs())


@final
class NextShift(Need):
    def __init__(self, server: Server, place: Block, subject: str) -> None:
        super().__init__(server.block, place, int(server.index))
        self.server = server
        self.subject = subject

    def can_be_met(self, outlook: Outlook) -> bool:
        pool = self.server.block.pool
        return self.server.index < pool.most_to_come() or may_be_set(pool, outlook)

    def explain(self) -> list[str]:
        pool = self.server.block.pool
        away = "on a break" if pool.is_on_break(self.server) else "off shift"
        return [f"{self.subject} is {away}{when_back(self.server)}, and the work is paused."]

    def wording(self) -> Wording | None:
        name = self.block.name
        advice = f"It has none to come. Add a shift to {name}, or let it hand its work over."
        return Wording(f"the next shift of its {self.server.block.noun}", "", "", advice)


def pool_will_change(pool: ServerPool, statistic: str, outlook: Outlook) -> bool:
    """Whether shifts or failures may yet change a statistic, if no entity moves."""
    is_changing = pool.shift.is_scheduled() or may_be_set(pool, outlook)
    if statistic == "present" or (is_changing and statistic == "busy" and pool.pauses):
        return is_changing
    if len(pool.failing) == 0 or statistic not in ("busy", "down", "failures"):
        return False
    by_clock = any(kind.by_clock for kind in pool.failing)
    return pool.busy.value + pool.down.value > 0.0 or (by_clock and statistic != "busy")


def may_go_off(server: Server, outlook: Outlook) -> bool:
    pool = server.block.pool
    roster = pool.roster
    if roster is not None and pool.shift.is_scheduled():
        if float(server.index) >= min(roster.values) or roster.settled_at() > pool.clock.now:
            return True
    return may_be_set(pool, outlook)


def may_be_set(pool: ServerPool, outlook: Outlook) -> bool:
    blocks = pool.block.run.by_name
    return any(outlook.changes(blocks[name], "") for name in pool.setters)
