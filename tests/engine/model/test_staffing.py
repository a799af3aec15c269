"""Edits of models with teams, and with needs at any depth."""

import math
from itertools import combinations

import pytest

from queuewright.experiments.reports.diagram import draw_diagram
from queuewright.experiments.reports.inputs import inputs
from queuewright.geometry import Box
from queuewright.model import edits, grouping, reuse, staffing
from queuewright.model.conversion.model import converted
from queuewright.model.diagram.layout import positions
from queuewright.model.diagram.summary import staff_needed
from queuewright.model.groups import Groups
from queuewright.model.prices import rate_of, split_rate
from queuewright.model.reading import loads
from queuewright.model.renaming import rename
from queuewright.model.writing import dumps
from support.models import errors, once

WORKS = """
format = 1
time_unit = "minute"
run = { length = 100 }
[blocks]
Door = { type = "source", times = [0, 1], to = "Mill" }
Check = { type = "station", servers = inf, service = 5, needs = { Crew = 1 }, to = "Note" }
Note = { type = "record", value = "1 if entity.served_by == 'Ann' else 0", to = "Exit" }
Exit = { type = "sink" }
Ann = { type = "resource" }
Bob = { type = "resource", capacity = 2, failures = { up = 90, down = 1, needs = { Ann = 1 } } }
Crew = { type = "team", members = ["Ann", "Bob"] }
[blocks.Mill]
type = "station"
service = 10
needs = { Bob = 2 }
same = true
setup = 1
setup_needs = { Ann = 1 }
failures = [{ up = 50, down = 2 }, { up = 70, down = 3, needs = { Ann = 1 }, priority = 1 }]
to = "Check"
"""


@pytest.fixture
def works():
    return loads(WORKS)


def test_a_deleted_resource_leaves_every_need_and_team(works):
    model = edits.remove_blocks(works, ["Ann"])
    mill = model.blocks["Mill"]
    assert mill["failures"] == [{"up": 50, "down": 2}, {"up": 70, "down": 3}]
    assert "setup_needs" not in mill and mill["needs"] == {"Bob": 2}
    assert model.blocks["Bob"]["failures"] == {"up": 90, "down": 1}
    assert model.blocks["Crew"]["members"] == ["Bob"] and not errors(model)


def test_the_last_need_takes_its_dependent_keys_with_it(works):
    assert not {"needs", "same"} & set(edits.remove_blocks(works, ["Bob"]).blocks["Mill"])


def test_a_team_does_not_own_its_members(works):
    assert not Groups(works).parent
    model = edits.remove_blocks(works, ["Crew"])
    assert {"Ann", "Bob"} <= set(model.blocks) and "needs" not in model.blocks["Check"]
    grouped, name = grouping.group(works, ["Ann", "Mill"])
    assert grouping.ungroup(grouped, name).blocks["Crew"]["members"] == ["Ann", "Bob"]


def test_a_new_name_reaches_needs_members_and_served_by(works):
    model = rename(works, "blocks", "Ann", "Ann Lee")
    assert "Ann" not in dumps(model).replace("Ann Lee", "").replace('stream = "Ann"', "")
    assert once(model)["Note.value.mean"] == once(works)["Note.value.mean"] == 1


def test_copies_of_a_station_and_its_team_belong_together(works):
    part = loads(dumps(edits.extract(works, ["Check", "Crew", "Ann"])))
    model, names = edits.paste(works, part, (0, 500))
    check, ann, crew = names
    assert model.blocks[check]["needs"] == {crew: 1} and model.blocks[check]["servers"] == math.inf
    assert model.blocks[crew]["members"] == [ann, "Bob"]


def test_a_building_block_brings_its_teams_and_their_repairers(works):
    works = works.with_value(("blocks", "Crew", "members"), ["Bob"])
    model, name = grouping.group(works, ["Check"])
    part = reuse.building_block(model, name)
    assert set(part.blocks) == {name, "Check", "Crew", "Bob", "Ann"}
    assert reuse.as_building_block(part, "Other") is part
    again, added = reuse.insert(model, part, (0, 500))
    assert staffing.staff_of(again) == ["Ann", "Bob", "Crew"] and len(added) == 2


def test_teams_go_under_their_users_and_members_under_them(works):
    places = positions(works)
    assert places["Check"][1] < places["Crew"][1] < places["Bob"][1]


def test_new_staff_cover_nothing_and_move_nothing(works):
    model = works
    for user in ("Mill", "Crew", "") * 6:
        model, _ = staffing.add_staff(model, "resource", user)
    places = positions(model)
    assert positions(works).items() <= places.items()
    boxes = [Box.centred(place, 176, 108) for place in places.values()]
    assert not any(a.meets(b) for a, b in combinations(boxes, 2))


def test_a_team_cannot_join_itself_at_any_depth(works):
    model, outer = staffing.add_staff(works, "team")
    model = staffing.assign(model, outer, "Crew")
    assert "inside itself" in staffing.refusal(model, "Crew", outer)
    assert "inside itself" in staffing.refusal(model, "Crew", "Crew")
    assert "already" in staffing.refusal(model, "Crew", "Ann")
    assert not staffing.refusal(model, outer, "Ann")


def test_a_report_names_staff_and_limits_in_words(works):
    words = "Bob × 2, Ann (repair), Ann (set-up)"
    assert staff_needed(works.blocks["Mill"]) == words
    assert "Ann (repair)" in str(draw_diagram(works))
    assert ["Check", "Station", "Servers", "no limit"] in list(inputs(works))[-1].rows


@pytest.mark.parametrize(
    ("amount", "period", "written"),
    [
        (30, "hour", "30 per hour"),
        (0.5, "minute", 0.5),
        ("wage", "day", "wage per day"),
        ("(a) + (b)", "hour", "((a) + (b)) per hour"),
    ],
)
def test_a_rate_is_written_and_read_back(works, amount, period, written):
    assert rate_of(works, amount, period) == written
    assert split_rate(works, written) == (str(amount), period)


def test_a_sum_with_a_rate_in_it_is_not_taken_apart(works):
    assert split_rate(works, "(a) + (b) per hour") == ("(a) + (b) per hour", "minute")


def test_a_count_of_services_is_no_time_when_the_unit_changes(works):
    works = works.with_value(("blocks", "Mill", "failures", 0, "by"), "count")
    counted, timed = converted(works, "second").model.blocks["Mill"]["failures"]
    assert (counted["up"], counted["down"], timed["up"]) == (50, 120, 4200)
