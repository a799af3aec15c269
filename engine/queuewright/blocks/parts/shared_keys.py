"""Keys, statistics and happenings that stations have in common with resources and seizes."""

from collections.abc import Callable

from queuewright.runtime.declaration import Happening, Key, Kind, Measure, Statistic, Table, without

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


SERVER_KEYS = (
    Key(
        "schedule",
        Kind.STEPS,
        "Shifts",
        "How many are on shift, in place of a constant count: the name of a timetable, or the "
        "count from each time on, as [from, count]. One whose shift ends finishes the work in "
        "hand.",
        group="Shifts",
        starter=[[0, 1], [240, 1]],
        starts_from=("servers", "capacity"),
        parts=(FROM, Key("count", Kind.COUNT, "On shift", "How many are on shift.")),
    ),
    period("schedule", "Shifts"),
    Key(
        "failures",
        Kind.TABLE,
        "Failures",
        "Each one fails and is repaired by itself. Interrupted work resumes after the repair.",
        group="Failures",
        parts=(
            Key(
                "up",
                Kind.DURATION,
                "Time up",
                "From a repair to the next failure.",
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
                "Whether time up is clock time, or only time spent working.",
                "clock",
                choices=("clock", "busy"),
                labels=("Clock time", "Busy time"),
            ),
        ),
    ),
)
FAILURES = next(key for key in SERVER_KEYS if key.name == "failures")
SERVER_STATISTICS = (
    Statistic("busy", Measure.LEVEL, "How many are at work."),
    Statistic("present", Measure.LEVEL, "How many are on shift or on overtime."),
    Statistic("down", Measure.LEVEL, "How many are under repair."),
    Statistic("utilization", Measure.RATIO, "Time at work over time present."),
    Statistic("failures", Measure.COUNT, "Failures."),
)
SERVER_HAPPENINGS = (
    Happening("failed", "failures", "is interrupted, because {which} fails", "{which} fails."),
    Happening(
        "repaired", "failures", "can go on, because {which} is repaired", "{which} is repaired."
    ),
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
    Happening("reneged", "losses", "gives up at {block}{waited}", is_loss=True),
)
