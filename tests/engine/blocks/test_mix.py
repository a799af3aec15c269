import pytest

import queuewright as qw
from queuewright.model.checks import check
from queuewright.model.entity_types import entity_types
from queuewright.model.renaming import remove_type, rename, rename_type
from support.models import agrees, errors, expect, failure, line, once, record, source, station

PARTS = {"Gear": 3, "Shaft": 1}


def parts(mix, *others, **rest):
    return line(source(interarrival="exponential(1)", limit=400, mix=mix), *others, **rest)


def test_types_come_in_proportion_to_their_shares():
    model = parts({"None at all": 0, **PARTS, "Nor these": 0}, replications=10)
    agrees(model, {"Exit.count.by.Gear": 300, "Exit.count.by.Shaft": 100})
    expect(model, {"Exit.count.by.None_at_all": 0, "Exit.count.by.Nor_these": 0})


def test_a_mix_leaves_every_other_draw_as_it_was():
    desk = station(service="exponential(0.8)")
    plain, mixed = (
        once(parts(None, desk).with_value(("blocks", "Source", "mix"), None)),
        once(parts(PARTS, desk)),
    )
    assert {name: mixed[name] for name in plain} == plain


def test_each_of_a_group_has_its_own_type_and_statements_see_it():
    group = source(times=[0], batch=200, mix=PARTS, set=["entity.gear = entity.type == 'Gear'"])
    found = once(line(group, record(value="1 if entity.gear else 0")))
    assert 100 < found["Record.value.total"] == found["Exit.count.by.Gear"] < 200


def test_shares_may_follow_the_clock():
    mix = {"Day": "1 if now < 10 else 0", "Night": "0 if now < 10 else 1"}
    model = line(source(times=[1, 2, 11], mix=mix))
    expect(model, {"Exit.count.by.Day": 2, "Exit.count.by.Night": 1})


@pytest.mark.parametrize(
    ("mix", "words"),
    [
        ({}, "Source, mix: must give types their shares"),
        (["Gear"], "Source, mix: must give types their shares"),
        ({"Gear": 0}, "Source, mix: the shares add up to 0"),
        ({"Gear": 2, "Shaft": -1}, "Source, mix.Shaft: is -1, and a share cannot be negative"),
        ({"2nd": 1}, "Source, mix.2nd: must start with a letter"),
        ({"Gear": True}, "Source, mix.Gear: must be a number"),
        ({"Gear": "entity.id"}, "Source, mix.Gear: There is no entity here"),
    ],
)
def test_a_bad_mix_is_refused(mix, words):
    assert words in errors(parts(mix))


def test_shares_that_come_to_nothing_during_a_run_stop_it():
    assert "add up to 0" in failure(parts({"Gear": "max(0, 5 - now)"})).message


def test_one_type_beside_a_mix_is_pointed_out():
    (problem,) = check(line(source(times=[0], mix=PARTS, entity_type="Bolt")))
    assert (problem.key, problem.is_error) == ("entity_type", False)


def test_renaming_and_removing_reach_the_mix_and_renaming_changes_no_draw():
    model = parts({"Gear": "gears * uniform(1, 2)", "Shaft": 1}, parameters={"gears": 3})
    renamed = rename(rename_type(model, "Gear", "Cog"), "parameters", "gears", "cogs")
    assert renamed.blocks["Source"]["mix"] == {"Cog": "cogs * uniform(1, 2)", "Shaft": 1}
    assert once(renamed)["Exit.count.by.Cog"] == once(model)["Exit.count.by.Gear"]
    assert entity_types(remove_type(model, "Gear")) == ["Shaft"]
    assert qw.run(model, parameters={"gears": 0})["Exit.count.by.Gear"].estimate == 0
