"""The functions of lists, against Python's own lists."""

import pytest

from queuewright.errors import RunError
from queuewright.expressions.values import MAX_ITEMS
from support.formulas import new_scope, refusal, value_of
from support.models import assign, expect, failure, line, source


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
