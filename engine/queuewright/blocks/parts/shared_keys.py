"""Keys, statistics and happenings that stations have in common with resources and seizes."""

from collections.abc import Callable

from queuewright.runtime.declaration import (
    STAFF,
    Happening,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
    without,
)

FROM = Key("from", Kind.TIME, "From", "The clock time at which this step begins.")


def period(of: str, group: str) -> Key:
    help = f"The {of} starts again after this long."
    return Key(
        "period",
        Kind.TIME,
        "Repeat every",
        help,
        group=group,
        fixed=True,
        is_span=True,
        needs=(of, ()),
        placeholder="no repeat",
        starter=480,
        unused=lambda table: "with a weekly timetable" if isinstance(table.get(of), str) else "",
    )


def nobody_waits(table: Table) -> str:
    return "with no waiting places" if table.get("queue_capacity") == 0 else ""


def counted_by_shifts(key: str) -> Callable[[Table], str]:
    def reason(table: Table) -> str:
        is_counted = "schedule" in table and not isinstance(table.get(key), list)
        return "with shifts, which give the count" if is_counted else ""

    return reason


def _cost(name: str, label: str, help: str) -> Key:
    return Key(name, Kind.NUMBER, label, help, 0, fixed=True, per_time=name != "use")


SERVER_KEYS = (
    Key(
        "schedule",
        Kind.STEPS,
        "Shifts",
        "How many are on shift, in place of a constant count: the name of a timetable, or the "
        "count from each time on, as [from, count].",
        group="Shifts",
        starter=[[0, 1], [240, 1]],
        starts_from=("servers", "capacity"),
        parts=(FROM, Key("count", Kind.COUNT, "On shift", "How many are on shift.")),
    ),
    period("schedule", "Shifts"),
    Key(
        "shift_end",
        Kind.CHOICE,
        "At shift end",
        "When the head count falls during work, one who goes off finishes it on overtime, pauses "
        "it until back, or hands it over: it then goes to the front of the line with what is left.",
        "finish",
        group="Shifts",
        choices=("finish", "pause", "hand_over"),
        labels=("Finish the work", "Pause the work", "Hand it over"),
    ),
    Key(
        "failures",
        Kind.TABLE,
        "Failures",
        "Each one fails and is repaired by itself. Interrupted work resumes after the repair. A "
        "list gives several kinds of stop.",
        group="Failures",
        may_repeat=True,
        parts=(
            Key(
                "up",
                Kind.DURATION,
                "Time up",
                "From a repair to the next failure; or, by count, how many services or uses.",
                initial="exponential(100)",
                required=True,
                has_entity=False,
            ),
            Key(
                "down",
                Kind.DURATION,
                "Time down",
                "How long a repair takes.",
                initial="exponential(10)",
                required=True,
                has_entity=False,
            ),
            Key(
                "by",
                Kind.CHOICE,
                "Counted by",
                "Whether time up is clock time, only time spent working, or a count of services.",
                "clock",
                choices=("clock", "busy", "count"),
                labels=("Clock time", "Busy time", "Number of services"),
            ),
            Key(
                "needs",
                Kind.AMOUNTS,
                "Repair needs",
                "The staff that a repair waits for, and keeps until it ends.",
                has_entity=False,
                accepts=STAFF,
                placeholder="nobody",
            ),
            Key(
                "priority",
                Kind.NUMBER,
                "Repair's priority",
                "Among all who want that staff. The lowest goes first.",
                has_entity=False,
                needs=("needs", ()),
                placeholder="0",
            ),
        ),
    ),
    Key(
        "costs",
        Kind.TABLE,
        "Costs",
        "What each server or unit costs. They give the statistics cost.total and model.cost.",
        group="Costs",
        parts=(
            _cost(
                "present",
                "On shift",
                "Per unit of time on shift, breaks included, times the shift's pay.",
            ),
            _cost("overtime", "Overtime", "Per unit of time past the shift."),
            _cost("busy", "At work", "Per unit of time at work."),
            _cost("use", "Per use", "Each time that one is taken."),
        ),
    ),
)
FAILURES = next(key for key in SERVER_KEYS if key.name == "failures")
SERVER_STATISTICS = (
    Statistic("busy", Measure.LEVEL, "How many are at work."),
    Statistic("present", Measure.LEVEL, "How many are on shift or on overtime."),
    Statistic("down", Measure.LEVEL, "How many are under repair, or wait for one."),
    Statistic("utilization", Measure.RATIO, "Time at work over time present."),
    Statistic("failures", Measure.COUNT, "Failures."),
)
SERVER_HAPPENINGS = (
    Happening("failed", "failures", "is interrupted, because {which} fails", "{which} fails."),
    Happening(
        "repaired", "failures", "can go on, because {which} is repaired", "{which} is repaired."
    ),
    Happening("repair started", "failures", "", "Staff start work on the repair of {which}."),
    Happening("repair stopped", "failures", "", "The repair of {which} stops for want of staff."),
    Happening("opened", "shifts", "", "{block} is set to {amount} on duty."),
    Happening("shift", "shifts", "", "The shift changes at {block}, to {amount} on duty."),
)

PATIENCE_KEYS = (
    Key(
        "patience",
        Kind.DURATION,
        "Patience",
        "How long an entity waits before it gives up (reneges).",
        group="Giving up",
        placeholder="waits for ever",
        is_limit=True,
        unused=nobody_waits,
    ),
    Key(
        "on_renege",
        Kind.EXIT,
        "Gave up",
        "Where those who give up go. To let them retry, lead them back through a delay.",
        group="Giving up",
        placeholder="they leave",
        unused=without("patience"),
    ),
)
ESCALATE = Key(
    "escalate",
    Kind.TABLES,
    "Escalate",
    "Steps by which one who is still waiting becomes more urgent. No step makes it less urgent.",
    group="Queue",
    parts=(
        Key("after", Kind.DURATION, "After", "Counted from arriving.", initial=30, required=True),
        Key("priority", Kind.NUMBER, "Priority", "Its new priority.", initial=0, required=True),
    ),
)
SAME = Key(
    "same",
    Kind.FLAG,
    "Same person",
    "Wait for the member that this entity last had from the team. Others may pass it meanwhile.",
    False,
    group="Staff",
)
TARGET = Key(
    "target",
    Kind.DURATION,
    "Target wait",
    "The longest wait that is good enough. The statistic within_target is the share who were "
    "served that soon. Those who give up, balk or are rejected have missed it.",
    group="Targets",
    can_draw=False,
    placeholder="none",
)
WAITING_STATISTICS = (
    Statistic(
        "wait",
        Measure.TALLY,
        "Time from arriving to first being served.",
        is_time=True,
        by_type=True,
    ),
    Statistic("queue", Measure.LEVEL, "Entities waiting.", by_type=True),
    Statistic("arrived", Measure.COUNT, "All who came.", by_type=True),
    Statistic("served", Measure.COUNT, "Those who were served and went on.", by_type=True),
    Statistic("waited", Measure.COUNT, "Those whose wait was above 0."),
    Statistic("reneged", Measure.COUNT, "Those who gave up waiting.", by_type=True),
)
WAITING_HAPPENINGS = (
    Happening("queued", "waiting", "joins the line at {block}, which makes {amount} waiting"),
    Happening("escalated", "waiting", "moves up to priority {amount} at {block}"),
    Happening("reneged", "losses", "gives up at {block}{waited}", is_loss=True),
)
