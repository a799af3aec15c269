import pytest

import queuewright as qw
from queuewright.blocks.registry import DECLARATIONS
from queuewright.model import edits, staffing
from queuewright.model.checks import check
from queuewright.model.entity_types import ICONS, look
from queuewright.model.links import links
from queuewright.model.renaming import rename
from support.models import EXAMPLES, errors, line, once, source, station

WORKSHOP = qw.load(EXAMPLES / "workshop-with-rework.qwm").with_value(("run", "length"), 300)


def test_references_follow_a_rename_and_the_numbers_stay():
    before = WORKSHOP.with_value(("outputs", "x"), "Make.served + Result.to.Make")
    after = rename(before, "blocks", "Make", "Big lathe")
    assert after.outputs["x"] == "Big_lathe.served + Result.to.Big_lathe"
    assert list(once(after).values()) == list(once(before).values())
    assert rename(after, "blocks", "Big lathe", "Make") == before


def test_a_name_in_use_is_refused():
    with pytest.raises(qw.ModelError, match="already in use"):
        rename(WORKSHOP, "blocks", "Make", "failure_rate")


def test_a_new_block_never_shares_the_stream_of_a_renamed_one():
    model = rename(line(source(times=[0]), station(service=1)), "blocks", "Station", "Till")
    model, name = edits.add_block(model, "station", (0, 0))
    assert name == "Station"
    assert not [problem for problem in check(model) if problem.key == "stream"]


def test_a_copy_keeps_its_supplier_wherever_there_is_one_of_that_name():
    shop = {"type": "inventory", "policy": "base_stock", "order_up_to": 3, "supplier": "Depot"}
    chain = qw.build(blocks={"Depot": {"type": "inventory"}, "Shop": shop})
    part = edits.extract(chain, ["Shop"])
    assert edits.paste(chain, part, (0, 0))[0].blocks["Shop 2"]["supplier"] == "Depot"
    for other in (WORKSHOP, qw.build(blocks={"Depot": {"type": "sink"}})):
        assert "supplier" not in edits.paste(other, part, (0, 0))[0].blocks["Shop"]


def test_pasted_blocks_link_to_each_other():
    part = edits.extract(WORKSHOP, ["Make", "Test"])
    model, names = edits.paste(WORKSHOP, part, (0, 200))
    assert names == ["Make 2", "Test 2"]
    assert model.blocks["Make 2"]["to"] == "Test 2"
    assert model.blocks["Test 2"]["to"] == WORKSHOP.blocks["Test"]["to"]
    assert model.position("Make 2") == (220, 200)


def test_removing_a_block_removes_the_links_to_it():
    model = edits.remove_blocks(WORKSHOP, ["Make"])
    assert all(link.target in model.blocks for link in links(model))


def test_a_branch_runs_however_many_exits_are_drawn():
    model = WORKSHOP
    for target in ("Test", "Shipped"):
        model = edits.connect(model, "Result", "to", target)
        assert errors(model) == ""


def test_renaming_a_resource_keeps_the_draws_of_its_amounts():
    take = {"type": "seize", "take": {"Pool": "integer(1, 9)"}}
    model = line(source(interarrival=1, limit=20), take, station(service=1), {"type": "release"})
    model = model.with_value(("blocks", "Pool"), {"type": "resource", "capacity": 99})
    renamed = rename(model, "blocks", "Pool", "Crew")
    assert once(renamed)["Crew.busy.mean"] == once(model)["Pool.busy.mean"]


@pytest.mark.parametrize("block_type", DECLARATIONS)
def test_a_new_block_lacks_nothing_but_links(block_type):
    model, name = edits.add_block(line(source(times=[0])), block_type, (0, 0))
    model = model.with_value(("run", "length"), 10)
    for key in DECLARATIONS[block_type].exits:
        model = edits.connect(model, name, key.name, "Exit") if key.required else model
    if block_type in ("seize", "team"):
        model, resource = edits.add_block(model, "resource", (0, 0))
        model = staffing.assign(model, name, resource)
    messages = {problem.message for problem in check(model) if problem.block == name}
    assert messages <= {
        "no entity can reach it. Link a block to it.",
        "nothing needs it. Drag it onto a station, or link a seize to it.",
    }


def test_a_key_without_effect_is_explained_in_the_words_of_the_form():
    model, name = edits.add_block(line(source(times=[0])), "inventory", (0, 0))
    model = model.with_value(("blocks", name, "order_quantity"), 15)
    (warning,) = [problem for problem in check(model) if problem.key == "order_quantity"]
    assert warning.message == 'has no effect unless policy is "(r, Q)".'


def test_new_types_differ_in_shape_until_the_shapes_run_out():
    types = {f"T{n}": {} for n in range(len(ICONS))}
    model = line(source(times=[0])).with_value(("types",), types)
    assert {look(model, name)[1] for name in types} == set(ICONS)
