"""The station: a queue and its servers."""

from dataclasses import replace

from queuewright.blocks.parts.shared_keys import (
    ESCALATE,
    PATIENCE_KEYS,
    SAME,
    SERVER_HAPPENINGS,
    SERVER_KEYS,
    SERVER_STATISTICS,
    TARGET,
    WAITING_HAPPENINGS,
    WAITING_STATISTICS,
    counted_by_shifts,
    nobody_waits,
)
from queuewright.blocks.station.batching import BatchStation
from queuewright.blocks.station.preemptive import PreemptiveStation
from queuewright.blocks.station.shared import SharedStation
from queuewright.blocks.station.single import SingleStation
from queuewright.blocks.station.staffed import StaffedStation
from queuewright.blocks.station.station import Station
from queuewright.blocks.station.unlimited import UnlimitedStation
from queuewright.expressions.place import Place
from queuewright.runtime.declaration import (
    BLOCK,
    STAFF,
    TO,
    Attribute,
    Declaration,
    Face,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
    without,
)
from queuewright.runtime.keys import Keys, is_infinite
from queuewright.runtime.run import Run

_BY_PRIORITY = ("discipline", ("priority",))
_BATCH_SIZE = Key(
    "batch_size",
    Kind.COUNT,
    "Batch size",
    "The most entities that one server serves together, in one service time.",
    1,
    group="Set-ups and batches",
    fixed=True,
)


def _never_rejects(table: Table) -> str:
    if "queue_capacity" not in table:
        return "without a limit on waiting places"
    return "where newcomers are blocked" if table.get("when_full") == "block" else ""


def _way_of_serving(run: Run, name: str, table: Table) -> type[Station]:
    """Mistakes in these keys are found later, with all the others."""
    if table.get("discipline") == "sharing":
        return SharedStation
    if "batch_size" in table:
        keys = Keys(run, Place(name, ""), (_BATCH_SIZE,), {"batch_size": table["batch_size"]}, [])
        if keys.number("batch_size") > 1:
            return BatchStation
    if is_infinite(table.get("servers")) and "schedule" not in table:
        return UnlimitedStation if "needs" in table else SingleStation
    if "preempt" in table and table.get("discipline") == "priority":
        return PreemptiveStation
    return StaffedStation if "needs" in table or "setup_needs" in table else SingleStation


DECLARATION = Declaration(
    "station",
    "Station",
    "Queues",
    "A queue and the servers that work through it.",
    Station,
    (
        Key(
            "servers",
            Kind.SERVERS,
            "Servers",
            "How many can be served at once, or the servers' names in order of preference. Each "
            "named server has its own utilization. With inf, only the staff that it needs set a "
            "limit.",
            1,
            common=True,
            fixed=True,
            is_limit=True,
            unused=counted_by_shifts("servers"),
        ),
        Key(
            "service",
            Kind.DURATIONS,
            "Service time",
            "How long a server takes over one entity, or a list with a time for each server.",
            initial="triangular(2, 4, 6)",
            required=True,
            common=True,
        ),
        TO,
        Key(
            "needs",
            Kind.AMOUNTS,
            "Needs",
            "The staff that a service waits for, and keeps until it ends.",
            group="Staff",
            accepts=STAFF,
            placeholder="nobody",
        ),
        replace(SAME, needs=("needs", ())),
        Key(
            "discipline",
            Kind.CHOICE,
            "Discipline",
            "Who is served next: the first to come, the last, anyone, or the most urgent. With "
            "sharing, everyone is served at once.",
            "fifo",
            group="Queue",
            choices=("fifo", "lifo", "random", "priority", "sharing"),
            labels=(
                "First come, first served",
                "Last come, first served",
                "At random",
                "By priority",
                "All at once (sharing)",
            ),
        ),
        Key(
            "priority",
            Kind.NUMBER,
            "Priority",
            "The lowest is served first, and ties in order of arrival.",
            group="Queue",
            needs=_BY_PRIORITY,
            placeholder="by entity type",
        ),
        Key(
            "preempt",
            Kind.CHOICE,
            "Preempt",
            "A more urgent entity puts another out of service, which later resumes or restarts.",
            group="Queue",
            choices=("resume", "restart"),
            labels=("Yes, resume later", "Yes, restart later"),
            needs=_BY_PRIORITY,
            placeholder="never",
        ),
        replace(ESCALATE, needs=_BY_PRIORITY),
        Key(
            "queue_capacity",
            Kind.COUNT,
            "Waiting places",
            "How many can wait.",
            group="Queue",
            fixed=True,
            is_limit=True,
            placeholder="no limit",
        ),
        Key(
            "when_full",
            Kind.CHOICE,
            "When full",
            "Reject a newcomer, block it until there is room, or let it push out the least urgent "
            "if that one is less urgent. A blocked entity keeps its last server.",
            "reject",
            group="Queue",
            choices=("reject", "block", "displace"),
            labels=("Reject newcomers", "Block newcomers", "Push out the least urgent"),
            needs=("queue_capacity", ()),
        ),
        Key(
            "on_reject",
            Kind.EXIT,
            "Rejected",
            "Where those who find no room go.",
            unused=_never_rejects,
            group="Queue",
            placeholder="they leave",
        ),
        Key(
            "balk",
            Kind.CONDITION,
            "Balk when",
            "A newcomer does not join if this holds, as in Till.queue > 5.",
            group="Giving up",
            placeholder="never",
        ),
        Key(
            "on_balk",
            Kind.EXIT,
            "Balked",
            "Where those who balk go.",
            unused=without("balk", "a condition for balking"),
            group="Giving up",
            placeholder="they leave",
        ),
        *PATIENCE_KEYS,
        TARGET,
        Key(
            "jockey",
            Kind.EXITS,
            "Switch to",
            "Stations that the last in line switches to, when fewer would be ahead of it there.",
            group="Giving up",
            parts=(replace(BLOCK, accepts=("station",), carries="switchers"),),
            accepts=("station",),
            carries="switchers",
            unused=nobody_waits,
        ),
        *SERVER_KEYS,
        Key(
            "setup",
            Kind.DURATION,
            "Set-up time",
            "Comes before a service when the entity's type is not the server's last, which is "
            "entity.previous_type.",
            group="Set-ups and batches",
            placeholder="none",
        ),
        Key(
            "setup_needs",
            Kind.AMOUNTS,
            "Set-up needs",
            "The staff that a set-up waits for, in place of those that the service needs.",
            group="Set-ups and batches",
            accepts=STAFF,
            needs=("setup", ()),
            placeholder="the same as the service",
        ),
        _BATCH_SIZE,
        Key(
            "batch_min",
            Kind.COUNT,
            "Smallest batch",
            "A server waits until this many are there.",
            1,
            group="Set-ups and batches",
            fixed=True,
        ),
    ),
    (
        WAITING_STATISTICS[0],
        Statistic(
            "service",
            Measure.TALLY,
            "The service times of those who left.",
            is_time=True,
            by_type=True,
        ),
        Statistic(
            "time", Measure.TALLY, "Time from arriving to leaving.", is_time=True, by_type=True
        ),
        WAITING_STATISTICS[1],
        Statistic("contents", Measure.LEVEL, "Entities waiting or with a server.", by_type=True),
        Statistic("blocked", Measure.LEVEL, "Servers kept by an entity that cannot move on."),
        *SERVER_STATISTICS,
        *WAITING_STATISTICS[2:],
        Statistic("balked", Measure.COUNT, "Those who chose not to join.", by_type=True),
        Statistic("rejected", Measure.COUNT, "Those who found no room.", by_type=True),
        Statistic(
            "preempted", Measure.COUNT, "Services cut short for a more urgent entity.", by_type=True
        ),
    ),
    choose=_way_of_serving,
    face=Face.SERVERS,
    happenings=(
        *WAITING_HAPPENINGS[:1],
        Happening(
            "switched", "waiting", "leaves the line at {block} for a better one", is_loss=True
        ),
        Happening(
            "started", "service", "starts service at {block}{server}{waited}", ends_wait=True
        ),
        Happening("resumed", "service", "resumes service at {block}{server}"),
        Happening("unstaffed", "waiting resources", "waits for staff at {block}"),
        Happening("paused", "shifts", "is paused at {block}, with {span} still to do"),
        Happening("handed over", "shifts", "is handed over at {block}, with {span} still to do"),
        Happening("set-up", "service", "needs a set-up of {span} first"),
        Happening("finished", "service", "finishes service at {block}"),
        *WAITING_HAPPENINGS[1:],
        Happening("balked", "losses", "balks at {block}", is_loss=True),
        Happening("rejected", "losses", "is turned away from {block}, which is full", is_loss=True),
        Happening(
            "pushed out", "losses", "is pushed out of {block} by a more urgent one", is_loss=True
        ),
        Happening("preempted", "preemption", "is preempted at {block}, with {span} still to do"),
        *SERVER_HAPPENINGS,
    ),
    attributes=(Attribute("previous_type", "The type that the server worked on last.", "setup"),),
    synonyms="process, queue, server, service, machine, till",
)
