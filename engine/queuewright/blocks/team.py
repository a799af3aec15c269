"""The team: a choice among resources, any of which can do a job."""

from queuewright.blocks.resource.teams import Team
from queuewright.runtime import captions
from queuewright.runtime.declaration import (
    STAFF,
    Attribute,
    Declaration,
    Face,
    Key,
    Kind,
    Measure,
    Statistic,
    Table,
)


def _summary(table: Table) -> str:
    members = [str(one) for one in captions.items(table, "members")]
    return captions.short(", ".join(members)) if members else "no members yet"


DECLARATION = Declaration(
    "team",
    "Team",
    "Resources",
    "A choice among resources, any of which can do a job. Its name stands wherever a resource's "
    "does. A resource in several teams has several skills.",
    Team,
    (
        Key(
            "members",
            Kind.MEMBERS,
            "Members",
            "The resources, or other teams, in order of preference.",
            common=True,
            accepts=STAFF,
        ),
        Key(
            "rule",
            Kind.CHOICE,
            "Choose",
            "Which member is taken when several are free: the first listed, the one idle longest, "
            "the one with the lowest utilization since time 0, or any free unit.",
            "first",
            common=True,
            choices=("first", "longest_idle", "least_used", "random"),
            labels=("The first listed", "The longest idle", "The least used", "At random"),
        ),
    ),
    (
        Statistic("busy", Measure.LEVEL, "How many of its members' units are at any work."),
        Statistic("present", Measure.LEVEL, "How many are on shift or on overtime."),
        Statistic("utilization", Measure.RATIO, "Time at work over time present."),
    ),
    has_entry=False,
    face=Face.UNITS,
    summary=_summary,
    attributes=(Attribute("served_by", "The last member of a team that it took."),),
    synonyms="set, skill, pool, group, staff, alternative",
)
