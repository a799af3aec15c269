"""Edits follow every kind of key that names a block, a type or a parameter."""

import pytest

import queuewright as qw
from queuewright.model import edits
from queuewright.model.links import resource_links
from queuewright.model.reading import loads
from queuewright.model.renaming import remove_type, rename, rename_type
from queuewright.model.writing import dumps
from support.models import errors, line, network, once, sink, source, station

TEXT = """format = 1

[parameters]
Ann = 1  # also a server's name
twice = "2 * Ann"

[types.A]  # the urgent ones
color = "red"

[types.B]  # the others
color = "blue"

[blocks.Door]
type = "source"
times = [0]
entity_type = "A"
to = "Plan"

[blocks.Plan]
type = "route"
to = [
    { type = "A", block = "Till", time = "Ann" },  # first
    { type = "B", block = "Till", time = 2 },  # second
    { type = "A", block = "Take" },
]

[blocks.Till]
type = "station"
servers = ["Ann", "A"]
service = ["Ann", 2]
schedule = [[0, "Ann"]]
jockey = ["Other"]
to = "Plan"

[blocks.Other]
type = "station"
service = 1
to = "Store.receive"

[blocks.Take]
type = "seize"
take = { Nurse = "Ann", Bed = 1 }
to = "Store"

[blocks.Nurse]
type = "resource"

[blocks.Bed]
type = "resource"

[blocks.Store]
type = "inventory"
supplier = "Depot"

[blocks.Depot]
type = "inventory"

[blocks.Ward]
type = "submodel"
members = ["Take", "Nurse"]

[outputs]
urgent = "Till.wait.by.A.mean + Till.wait.by.AB.mean"
"""
MODEL = loads(TEXT)


def test_a_renamed_block_is_followed_by_every_key_that_names_it():
    model = MODEL
    for name in ("Nurse", "Store", "Depot", "Other", "Till"):
        model = rename(model, "blocks", name, f"My {name}")
    blocks = model.blocks
    assert blocks["Take"]["take"] == {"My Nurse": "Ann", "Bed": 1}
    assert blocks["Ward"]["members"] == ["Take", "My Nurse"]
    assert blocks["My Other"]["to"] == "My Store.receive"
    assert blocks["My Store"]["supplier"] == "My Depot"
    assert blocks["My Till"]["jockey"] == ["My Other"]
    assert [step["block"] for step in blocks["Plan"]["to"]] == ["My Till", "My Till", "Take"]


def test_a_renamed_parameter_is_followed_but_a_server_keeps_its_name():
    model = rename(MODEL, "parameters", "Ann", "n")
    till = model.blocks["Till"]
    assert (till["servers"], till["service"]) == (["Ann", "A"], ["n", 2])
    assert till["schedule"] == [[0, "n"]]
    assert model.blocks["Take"]["take"]["Nurse"] == model.blocks["Plan"]["to"][0]["time"] == "n"
    assert model.parameters["twice"] == "2 * n"


def test_a_renamed_type_changes_nothing_else_in_the_file():
    wanted = TEXT.replace('type = "A"', 'type = "Gold"').replace("types.A", "types.Gold")
    assert dumps(rename_type(MODEL, "A", "Gold")) == wanted.replace("by.A.", "by.Gold.")


def test_comments_above_entries_follow_them_through_renaming_and_reordering():
    a, b = "# about a\na = 1\n", "# about b\nb = 2  # beside b\n"
    one, two = '# first\n[types.A]\ncolor = "red"\n', "# second\n[types.B]  # beside B\n"
    model = loads(f"format = 1\n[parameters]\n{a}{b}{one}{two}")
    model = rename(model, "parameters", "b", "c")
    for section in ("parameters", "types"):
        model = model.with_value((section,), dict(reversed(list(model.section(section).items()))))
    assert dumps(model) == f"format = 1\n[parameters]\n{b.replace('b =', 'c =')}{a}{two}{one}"


@pytest.mark.parametrize(
    "statement",
    [
        "x = entity.type == '@' and entity.grade == 'A'",
        "x = '@' != entity.type",
        "x = entity.type not in ['B', '@'] or y == 'A'",
        "entity.type = '@' if entity.grade == 'A' else 'B'",
        "entity.type = discrete(['@', 'B'], [0.5, 0.5])",
        "entity.grade = 'A'",
        "entity.type ==",
    ],
)
def test_only_texts_that_stand_for_the_type_follow_it(statement):
    model = network({"Set": {"type": "assign", "set": [statement.replace("@", "A")]}})
    assert rename_type(model, "A", "Z").blocks["Set"]["set"] == [statement.replace("@", "Z")]


@pytest.mark.parametrize("name", ["B", "2nd", "", "a'b"])
def test_a_type_cannot_take_a_bad_name(name):
    with pytest.raises(qw.ModelError):
        rename_type(MODEL, "A", name)


def test_a_removed_type_is_given_to_nobody():
    statements = ["entity.type = 'A'", "entity.type = 'A' if now > 1 else 'B'"]
    model = remove_type(MODEL.with_value(("blocks", "Door", "set"), statements), "A")
    assert list(model.section("types")) == ["B"]
    assert "entity_type" not in model.blocks["Door"]
    assert model.blocks["Door"]["set"] == ["entity.type = 'Entity' if now > 1 else 'B'"]
    assert model.blocks["Plan"]["to"] == [{"type": "B", "block": "Till", "time": 2}]


def test_nothing_names_a_deleted_block_and_the_other_steps_stay_whole():
    blocks = edits.remove_blocks(MODEL, ["Nurse", "Store"]).blocks
    assert (blocks["Take"]["take"], blocks["Ward"]["members"]) == ({"Bed": 1}, ["Take"])
    assert "to" not in blocks["Other"]
    assert (
        edits.remove_blocks(MODEL, ["Take"]).blocks["Plan"]["to"] == MODEL.blocks["Plan"]["to"][:2]
    )


def test_a_copy_of_a_group_has_its_own_members_and_shares_outside_resources():
    model, names = edits.paste(MODEL, edits.extract(MODEL, ["Ward"]), (0, 0))
    assert names == ["Take 2", "Nurse 2", "Ward 2"]
    assert model.blocks["Ward 2"]["members"] == ["Take 2", "Nurse 2"]
    assert [tie.target for tie in resource_links(model) if tie.source == "Take 2"] == [
        "Nurse 2",
        "Bed",
    ]


@pytest.mark.parametrize(
    ("source", "key", "allowed"),
    [
        ("Store", "supplier", ["Depot"]),
        ("Till", "jockey", ["Other"]),
        ("Take", "take", ["Nurse"]),
        ("Till", "to", ["Till", "Other", "Store", "Depot", "Store.receive"]),
    ],
)
def test_a_link_leads_only_where_its_key_allows(source, key, allowed):
    targets = [
        "Door",
        "Till",
        "Other",
        "Nurse",
        "Store",
        "Depot",
        "Ward",
        "Store.receive",
        "Till.receive",
    ]
    assert [name for name in targets if not edits.link_fault(MODEL, source, key, name)] == allowed


@pytest.mark.parametrize(
    ("table", "counts"),
    [({"type": "fork"}, (2, 2)), ({"type": "branch", "rule": "round_robin"}, (1, 1))],
)
def test_drawn_exits_run(table, counts):
    blocks = {"Door": source(times=[0, 1], to="Split"), "Split": table, "A": sink(), "B": sink()}
    model = edits.connect(edits.connect(network(blocks), "Split", "to", "A"), "Split", "to", "B")
    found = once(model)
    assert (found["A.count"], found["B.count"]) == counts


def test_a_drawn_route_runs():
    model = line(source(times=[0], entity_type="A"), {"type": "route"}, station(service=3))
    model = model.with_value(("blocks", "Route", "to"), None)
    for origin, target in [("Route", "Station"), ("Station", "Route"), ("Route", "Exit")]:
        model = edits.connect(model, origin, "to", target)
    assert once(model)["Exit.time.mean"] == 3


def test_a_drawn_jockey_link_runs_and_is_listed_once():
    model = line(source(times=[0]), station(service=1), station(service=1))
    for _ in range(2):
        model = edits.connect(model, "Station", "jockey", "Station2")
    assert model.blocks["Station"]["jockey"] == ["Station2"]
    assert errors(model) == ""
