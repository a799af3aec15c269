"""Automatic layout and the routing of links."""

from itertools import combinations, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from queuewright.geometry import Box, BoxIndex, free_offset
from queuewright.model.diagram.layout import positions
from queuewright.model.diagram.routing import DOWN, RIGHT, Ends, route, separated
from queuewright.model.model import Model


def network(exits, layout=None):
    blocks = {name: {"type": "branch", "to": list(targets)} for name, targets in exits.items()}
    return Model({"format": 1, "blocks": blocks, "layout": layout or {}})


def test_a_line_runs_left_to_right_whatever_the_order_in_the_file_and_despite_feedback():
    places = positions(network({"C": "BD", "D": "", "B": "BC", "A": "B"}))
    assert places == {"A": (0, 0), "B": (240, 0), "C": (480, 0), "D": (720, 0)}


def test_a_diamond_is_symmetric_with_its_exits_in_order():
    places = positions(network({"A": "BC", "B": "D", "C": "D", "D": ""}))
    assert places == {"A": (0, 80), "B": (240, 0), "C": (240, 160), "D": (480, 80)}


def test_blocks_with_no_place_go_below_those_that_have_one():
    places = positions(network({"A": "B", "B": "C", "C": ""}, {"A": [100, 40], "B": "here"}))
    assert places == {"A": (100, 40), "B": (100, 200), "C": (340, 200)}


@settings(max_examples=60)
@given(st.lists(st.text("ABCDEFGHIJX", max_size=3), min_size=10, max_size=10))
def test_no_two_blocks_of_any_network_are_crowded(exits):
    places = positions(network(dict(zip("ABCDEFGHIJ", exits, strict=True))))
    assert len(places) == 10
    assert all(x % 20 == y % 20 == 0 for x, y in places.values())
    for (x0, y0), (x1, y1) in combinations(places.values(), 2):
        assert abs(x1 - x0) >= 240 or abs(y1 - y0) >= 160


cells = st.tuples(st.integers(0, 4), st.integers(0, 3))


@settings(max_examples=150)
@given(cells, cells, st.sets(cells), st.sampled_from([RIGHT, DOWN]), st.booleans())
def test_routes_are_orthogonal_and_pass_through_no_block(source, target, others, heading, early):
    boxes = {c: Box.centred((240 * c[0], 160 * c[1]), 176, 128) for c in {source, target, *others}}
    x, y = boxes[source].centre
    start, end = (x + 88 * heading[0], y + 64 * heading[1]), (boxes[target].left, 160 * target[1])
    points = route(Ends(start, heading, end, early), BoxIndex(boxes.values()))
    assert (points[0], points[-1]) == (start, end)
    assert points[-2][0] < end[0]
    for a, b in pairwise(points):
        assert a[0] == b[0] or a[1] == b[1]
        assert not any(box.meets(Box.around([a, b])) for box in boxes.values())


def test_a_self_loop_hangs_below_its_block():
    points = route(Ends((70, 0), RIGHT, (-70, 0)), BoxIndex([Box(-70, -34, 70, 34)]))
    assert points == ((70, 0), (94, 0), (94, 58), (-94, 58), (-94, 0), (-70, 0))


def test_unrelated_links_get_lanes_of_their_own_but_siblings_share_a_trunk():
    one = ((0, 0), (50, 0), (50, 200), (100, 200))
    sibling = ((0, 0), (50, 0), (50, 400), (100, 400))
    stranger = ((0, 100), (50, 100), (50, 300), (100, 300))
    trunks = [points[1][0] for points in separated([one, sibling, stranger])]
    assert trunks[0] == trunks[1] != trunks[2]


def test_a_free_place_is_found_even_when_all_nearby_is_taken():
    box, wall = Box(0, 0, 100, 100), Box(-5000, -5000, 5000, 5000)
    assert not box.moved(free_offset([box], [wall], (240, 160), wall)).meets(wall)
