"""The functions of lists, against Python's own lists."""

import copy
import random

import pytest

from queuewright.errors import RunError
from queuewright.expressions.values import MAX_ITEMS
from queuewright.kernel.entity import Entity
from support.formulas import PLACE, new_scope, refusal, value_of
from support.models import assign, delay, expect, failure, fork, line, network, sink, source


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("len([])", 0),
        ("len([[1, 2], 'a'])", 2),
        ("sum([])", 0),
        ("sum([1, 2.5, -4])", -0.5),
        ("find(['a', 'b', 'b'], 'b')", 1),
        ("find([1, [2]], [2])", 1),
        ("find([1, 2], '1')", -1),
        ("insert([], 0, 'a')", ("a",)),
        ("remove([4, 7, 9], 1)", (4, 9)),
        ("remove([4, 7, 9], -1)", (4, 7)),
        ("slice([4, 7, 9], stop=1e300, start=-1e300)", (4, 7, 9)),
        ("len([1]) == 1", 1),
    ],
)
def test_values(text, wanted):
    assert value_of(text) == wanted


@pytest.mark.parametrize("start", range(-5, 6))
def test_positions_mean_what_they_do_in_python(start):
    items = [4, 7, 9]
    scope = new_scope(items=items)
    assert value_of(f"slice(items, {start})", scope) == tuple(items[start:])
    for stop in range(-5, 6):
        assert value_of(f"slice(items, {start}, {stop})", scope) == tuple(items[start:stop])
    items.insert(start, 0)
    assert value_of(f"insert(items, {start}, 0)", scope) == tuple(items)
    assert value_of("items", scope) == (4, 7, 9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("len(3)", "A list is needed, not 3."),
        ("find(3, now)", "A list is needed, not 3."),
        ("sum([1, 'a'])", 'A number is needed, not the text "a".'),
        ("sum([1e308, 1e308])", "too large a number"),
        ("remove([], 0)", "The list is empty"),
        ("remove([1, 2], 2)", "its items are 0 to 1"),
        ("slice([1, 2], 0.5)", "a whole number, not 0.5"),
        ("insert([1], 'a', now)", "A number is needed"),
        ("insert([1], 0)", "lacks its item"),
    ],
)
def test_mistakes_are_found_before_the_run(text, message):
    assert message in refusal(text)


def test_a_list_can_be_kept_as_a_queue_and_named_like_a_function():
    keep_three = assign(set=["slice = slice(insert(slice, len(slice), now), -3)"])
    model = line(
        source(interarrival=1, limit=10),
        keep_three,
        variables={"slice": []},
        outputs={"last_three": "sum(slice)"},
    )
    expect(model, {"last_three": 8 + 9 + 10})


def test_a_list_cannot_grow_without_end():
    nesting = line(
        source(interarrival=1, limit=20, set=["x = insert(x, 0, x)"]), variables={"x": []}
    )
    assert "nested more than 8 deep" in failure(nesting).message
    with pytest.raises(RunError, match="more than 1,000,000 items"):
        value_of("insert(full, 0, 1)", new_scope(full=[0] * MAX_ITEMS))


def test_long_lists_count_towards_the_limit_on_a_loop():
    with pytest.raises(RunError, match="1,000,000"):
        value_of("total(1000, slice(long, 1)[0])", new_scope(long=[0] * 50_000))


def as_tuples(value):
    return tuple(map(as_tuples, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("seed", range(5))
def test_changes_in_place_never_reach_another_holder(seed):
    chance = random.Random(seed)
    scope, entity = new_scope(a=[[], [1]], b=[[2], [3]]), Entity()
    scope.statement("entity.c = a", PLACE).run(entity)
    lists = {"a": [[], [1]], "b": [[2], [3]], "entity.c": [[], [1]]}
    for step in range(1500):
        name, other = chance.choice(list(lists)), chance.choice(list(lists))
        row = chance.randrange(2)
        items, target = lists[name][row], f"{name}[{row}]"
        at = chance.choice([0, 0, len(items), chance.randint(0, len(items))])
        kind = chance.choices(["put", "take", "add", "row", "all"], [50, 45, 20, 1, 1])[0]
        if kind == "all":
            text, lists[name] = f"{name} = {other}", copy.deepcopy(lists[other])
        elif kind == "row":
            text = f"{target} = insert({other}[0], 0, {step})"
            lists[name][row] = [step, *lists[other][0]]
        elif kind == "put" or at == len(items):
            text = f"{target} = insert({target}, {at}, {step}) if now == 0 else {target}"
            items.insert(at, step)
        elif kind == "take":
            text = f"{target} = remove({target}, {at})"
            del items[at]
        else:
            text = f"{target}[{at}] += len({other}[1]) + sum(slice({other}[0], -2)) % 7"
            items[at] += len(lists[other][1]) + sum(lists[other][0][-2:]) % 7
        scope.statement(text, PLACE).run(entity)
        if chance.random() < 0.1:
            found = {one: value_of(one, scope, entity) for one in lists}
            assert found == {one: as_tuples(lists[one]) for one in lists}


def test_a_long_queue_is_emptied_in_order():
    model = line(
        source(times=[0] * 500, set=["v = insert(v, len(v), entity.id)"]),
        delay(duration=1),
        assign(set=["wrong += v[0] != entity.id", "v = remove(v, 0)"]),
        variables={"v": [], "wrong": 0},
        outputs={"left": "len(v)"},
    )
    expect(model, {"wrong.last": 0, "left": 0, "Exit.count": 500})


@pytest.mark.parametrize(
    "text", ["v = insert(v, 0, 1)", "v[0] = [1]", "v[1] = insert(v[1], 0, 1)", "v[1][0] = v[1]"]
)
def test_a_change_that_is_too_large_sets_nothing(text):
    scope = new_scope(v=[0, [0] * (MAX_ITEMS - 3)])
    scope.statement("v[1] = insert(v[1], 0, 5)", PLACE).run(Entity())
    with pytest.raises(RunError, match="more than 1,000,000 items"):
        scope.statement(text, PLACE).run(Entity())
    assert value_of("[len(v), len(v[1]), v[0], v[1][0]]", scope) == (2, MAX_ITEMS - 2, 0, 5)


def test_the_copies_of_a_fork_change_their_lists_alone():
    blocks = {
        "Door": source(times=[0], set=["entity.v = [0, 0]", "entity.v[0] += 1"], to="Fork"),
        "Fork": fork(to=["One", "Other"]),
        "One": assign(set=["entity.v[1] += 10", "total += sum(entity.v)"], to="Exit"),
        "Other": assign(set=["entity.v[1] += 100", "total += sum(entity.v)"], to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks, variables={"total": 0}), {"total.last": 11 + 101})
