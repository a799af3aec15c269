"""Teams, and resources with several skills. Every expected number is worked out by hand."""

from math import inf

import pytest

from support.models import (
    agrees,
    block,
    delay,
    errors,
    expect,
    network,
    record,
    release,
    resource,
    seize,
    sink,
    source,
    station,
)

team = block("team")


def office(*jobs, rule="first", people=None, length=None, **others):
    """Ann and Bea are in Both, and Bea in Spanish too. A job is (times, needs, service, keys)."""
    blocks = {name: resource(**(people or {}).get(name, {})) for name in ("Ann", "Bea")}
    blocks |= {"Both": team(members=["Ann", "Bea"], rule=rule), "Spanish": team(members=["Bea"])}
    for number, (times, needs, service, *keys) in enumerate(jobs, 1):
        keys = {"servers": inf, "needs": needs, "service": service, "to": "Exit"} | dict(*keys)
        blocks[f"Door{number}"] = source(times=times, to=f"Job{number}")
        blocks[f"Job{number}"] = station(**keys)
    return network(blocks | others | {"Exit": sink()}, **{"length": length} if length else {})


BOTH, SPANISH = {"Both": 1}, {"Spanish": 1}


def test_a_freed_member_goes_to_the_longest_waiting_of_those_who_can_use_it():
    model = office(([0, 1, 3], BOTH, 10), ([2], SPANISH, 5))
    expect(model, {"Job1.wait.max": 7, "Job2.wait.max": 9})


def test_the_most_urgent_goes_before_the_longest_waiting():
    urgent = {"discipline": "priority", "priority": -1}
    model = office(([0, 0, 1, 1], BOTH, 10), ([5], SPANISH, 5, urgent))
    expect(model, {"Job2.wait.max": 5, "Job1.wait.max": 14})


@pytest.mark.parametrize(
    ("rule", "ann"), [("first", 5 + 1 + 1), ("longest_idle", 5 + 1), ("least_used", 5)]
)
def test_the_rule_chooses_among_those_who_are_free(rule, ann):
    """Ann works 0-5 and Bea 6-7 if she is chosen. At 8 Ann is longer idle, and more used."""
    model = office(([0, 6, 8], BOTH, "trace([5, 1, 1])"), rule=rule, length=10)
    expect(model, {"Ann.busy.mean": ann / 10, "Both.busy.mean": 0.7, "Both.utilization": 0.35})


def test_at_random_each_free_unit_is_equally_likely():
    blocks = office(([0], BOTH, 1), rule="random", people={"Bea": {"capacity": 3}}).blocks
    blocks = blocks | {"Door1": source(interarrival=2, to="Job1")}
    agrees(network(blocks, length=2000, replications=10), {"Ann.busy.mean": 0.5 / 4})


def test_teams_that_share_a_member_are_matched():
    """Anyone's first choice is Bea, who must be kept for the Spanish."""
    model = office(([0], {"Anyone": 1, "Spanish": 1}, 4), Anyone=team(members=["Bea", "Ann"]))
    expect(model, {"Job1.wait.max": 0, "Ann.utilization": 1, "Bea.utilization": 1})


def test_one_member_does_not_stand_for_two():
    model = office(([0], {"Ann": 1}, 4), ([1], BOTH | SPANISH, 1))
    expect(model, {"Job2.wait.max": 3})
    assert "never have more than 2" in errors(office(([1], {"Both": 2} | SPANISH, 1)))


def test_served_by_names_the_member():
    note = record(value="1 if entity.served_by == 'Bea' else 0", to="Exit")
    expect(office(([0, 0, 9], BOTH, 2, {"to": "Note"}), Note=note), {"Note.value.total": 1})


@pytest.mark.parametrize(("same", "waits"), [(False, (0, 0)), (True, (7, 0))])
def test_the_same_member_is_waited_for_and_others_pass_meanwhile(same, waits):
    """Ann sees the first 0-1, and is then busy 2-10. It is back at 3, and a stranger comes at 4."""
    model = office(
        ([0], BOTH, 1, {"to": "Scan"}),
        ([2], {"Ann": 1}, 8),
        ([4], BOTH, 0.5, {"same": same}),
        Scan=delay(duration=2, to="Job3"),
    )
    expect(model, {"Job3.wait.max": waits[0], "Job3.wait.min": waits[1]})


def test_a_team_is_seized_and_released_by_its_name_or_a_members():
    for give in ({"give": {"Both": 2}}, {"give": {"Ann": 1, "Spanish": 1}}, {}):
        others = {
            "Door": source(times=[0, 0], to="Ask"),
            "Ask": seize(take={"Both": 2}, to="Work"),
            "Work": delay(duration=3, to="Free"),
            "Free": release(to="Exit", **give),
        }
        expect(office(**others), {"Ask.wait.max": 3, "Both.utilization": 1})


def test_work_is_handed_over_to_another_member():
    people = {"Ann": {"schedule": [[0, 1], [4, 0]], "shift_end": "hand_over"}}
    model = office(([0], BOTH, 10), ([1], SPANISH, 5), ([2], BOTH, 1), people=people)
    expect(model, {"Job1.time.max": 12, "Job3.wait.max": 10, "Ann.utilization": 1})


@pytest.mark.parametrize(("same", "done"), [(False, 13), (True, 15)])
def test_the_least_urgent_in_the_team_is_put_out_and_goes_on_with_whoever_is_free(same, done):
    """Ann is taken from it at 2, until 7. Bea is free at 5."""

    def rank(number, **keys):
        return {"discipline": "priority", "priority": number, **keys}

    model = office(
        ([0], BOTH, 10, rank(3, same=same)),
        ([1], BOTH, 4, rank(2)),
        ([2], BOTH, 5, rank(1, preempt="resume")),
    )
    expect(model, {"Job1.time.max": done, "Job2.time.max": 4, "Job3.wait.max": 0})


def test_a_team_inside_a_team_counts_each_member_once():
    model = office(([0, 0, 0], {"All": 1}, 2), All=team(members=["Spanish", "Both"]))
    expect(model, {"All.present.max": 2, "Job1.wait.max": 2, "Bea.utilization": 1})


SHIFTS = [{"schedule": [[0, n], [8, 1 - n]], "period": 24} for n in (1, 0)]


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ({"Odd": team()}, "Odd, members: a team needs a member"),
        ({"Odd": team(members=[])}, "Odd, members: a team needs a member"),
        ({"Odd": team(members=["Odd"])}, "Odd, members: the team is inside itself."),
        ({"Odd": team(members=["Even"]), "Even": team(members=["Odd"])}, "itself, through Even"),
        ({"Odd": team(members=["Exit"])}, "must be of type resource or team"),
        ({"Odd": team(members=["Anne"])}, "Did you mean Ann?"),
        (
            {"people": dict(zip(("Ann", "Bea"), SHIFTS, strict=True))},
            "Job1, needs: asks for 2 of Both, and the shifts of Ann and Bea never",
        ),
    ],
)
def test_mistakes_are_found_before_the_run(others, message):
    assert message in errors(office(([0], {"Both": 2}, 1), **others))
