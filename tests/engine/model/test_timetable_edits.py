"""Timetables through renaming, removing, copying and saving."""

import pytest

import queuewright as qw
from queuewright.experiments.reports.inputs import inputs
from queuewright.experiments.storage import fingerprint
from queuewright.model import edits, grouping, reuse
from queuewright.model.overrides import overridden
from queuewright.model.renaming import rename
from queuewright.model.writing import dumps
from support.models import errors

TEXT = """\
format = 1

[parameters]
early = 2
roster = "'Winter'"

[run]
length = 600

# Agreed in October.
[timetables.Winter]
rows = [
    # The early shift.
    { days = "Mon-Fri", from = "07:00", to = "15:00", value = "early", breaks = ["11:00-11:30"] },
    { from = "22:00", to = "07:00", value = 1, pay = 1.5 },  # nights
]

[timetables.Summer]
rows = [{ value = 1 }]

[blocks]
Door = { type = "source", rate = "Summer", to = "Desk" }
Desk = { type = "station", service = 1, schedule = "Winter", to = "Till" }
Till = { type = "station", service = 1, schedule = "roster", to = "Exit" }
Exit = { type = "sink" }

[experiments.Rosters]
type = "scenarios"
scenarios = { Cold = { roster = "Winter" }, Warm = { roster = "Summer" } }
"""
MODEL = qw.loads(TEXT)


def test_whatever_names_a_timetable_follows_its_new_name_and_comments_stay():
    model = rename(MODEL, "timetables", "Winter", "Cold months")
    assert errors(model) == ""
    wanted = TEXT.replace(".Winter", '."Cold months"').replace("Winter", "Cold months")
    assert dumps(model).replace(" ", "") == wanted.replace(" ", "")


def test_comments_stay_beside_their_rows_when_one_is_added_or_removed():
    early, night = MODEL.timetables["Winter"]["rows"]
    for rows in ([early, night, {"value": 3}], [early, {"value": 3}, night], [night]):
        model = MODEL.with_value(("timetables", "Winter", "rows"), rows)
        assert qw.loads(dumps(model)) == model
        assert "pay = 1.5 },  # nights" in dumps(model)


def test_rows_follow_a_renamed_parameter():
    model = rename(rename(MODEL, "parameters", "early", "dawn"), "parameters", "roster", "plan")
    assert errors(model) == ""
    assert "# nights" in dumps(model) and 'value = "dawn"' in dumps(model)


def test_a_timetable_shares_its_name_with_nothing():
    with pytest.raises(qw.ModelError, match="already in use"):
        rename(MODEL, "timetables", "Winter", "early")


def test_removing_one_takes_it_off_its_blocks():
    model = edits.remove_timetable(MODEL, "Winter")
    assert "schedule" not in model.blocks["Desk"]
    assert errors(model) == "Till, schedule: roster is Winter, and no timetable has that name."


def test_a_copied_block_brings_its_timetable():
    part = qw.loads(dumps(edits.extract(MODEL, ["Desk"])))
    assert edits.paste(MODEL, part, (0, 0))[0].timetables == MODEL.timetables
    other = qw.build(timetables={"Winter": {"rows": [{"value": 9}]}})
    pasted, _ = edits.paste(other, part, (0, 0))
    assert pasted.blocks["Desk"]["schedule"] == "Winter 2"
    assert pasted.timetables == {**other.timetables, "Winter 2": MODEL.timetables["Winter"]}


def test_a_building_block_has_the_timetable_behind_a_parameter_and_the_parameters_in_it():
    model, name = grouping.group(MODEL, ["Till"], "Part")
    part = reuse.building_block(model, name)
    assert (list(part.timetables), list(part.parameters)) == (["Winter"], ["early", "roster"])
    other = qw.build(timetables={"Winter": {"rows": [{"value": 9}]}})
    joined, _ = reuse.insert(other, part, (0, 0))
    assert joined.parameters["roster"] == "'Winter_2'"
    assert list(joined.timetables) == ["Winter", "Winter_2"]


def test_an_edit_to_a_timetable_is_a_change_of_behaviour():
    assert not MODEL.behaves_like(MODEL.with_value(("timetables", "Summer", "rows"), []))


def test_a_report_lists_the_rows():
    table = next(one for one in inputs(MODEL) if one.title == "Timetable Winter")
    assert table.rows == [
        ["Mon-Fri", "07:00", "15:00", "early", "11:00-11:30", "1"],
        ["Every day", "22:00", "07:00", "1", "", "1.5"],
    ]


def test_a_name_with_spaces_is_not_taken_for_an_expression():
    model = rename(rename(MODEL, "timetables", "Winter", "Very early"), "parameters", "early", "n")
    assert model.blocks["Desk"]["schedule"] == "Very early"


def test_a_block_is_given_another_timetable_as_if_by_a_parameter():
    assert qw.run(MODEL, parameters={"Desk.schedule": "Summer"})["Desk.present.min"].estimate == 1
    with pytest.raises(qw.ModelError, match=r"Did you mean Desk\.schedule"):
        qw.run(MODEL, parameters={"Desk.shedule": "Summer"})
    with pytest.raises(qw.ModelError, match=r"no timetable named Sumer\. Did you mean Summer"):
        qw.run(MODEL, parameters={"Desk.schedule": "Sumer"})


def test_scenarios_swap_timetables_through_renaming_and_go_stale_with_them():
    cases = {name: {"Desk.schedule": name} for name in ("Winter", "Summer")}
    settings = {"scenarios": cases, "statistic": "Desk.present.mean", "replications": 2}
    model = qw.build(MODEL, experiments={"Rosters": settings})
    model = rename(rename(model, "blocks", "Desk", "Help desk"), "timetables", "Summer", "Warm")
    # In the first ten hours, Winter has one for seven hours and two for three.
    assert "by 0.3" in qw.experiment(model, "Rosters").verdict
    mark = fingerprint(model, "Rosters")
    assert fingerprint(overridden(model, {"Help_desk.schedule": "Warm"}), "Rosters") == mark
    assert fingerprint(model.with_value(("timetables", "Warm", "rows"), []), "Rosters") != mark
