import pytest

from queuewright_studio.core.frame_budget import FrameBudget


def play(frame_cost, is_flat_out, pause=0.0, seconds=60):
    """How many frames come in a second, between slices of 8 ms."""
    now = frames = 0
    budget = FrameBudget(lambda: now)
    while now < seconds:
        started, now = now, now + 0.008
        is_due = budget.is_frame_due(started, is_flat_out)
        frames += is_due
        now += max(pause, frame_cost * is_due)
    return frames / seconds


@pytest.mark.parametrize("cost", [0.01, 0.03, 0.08])
def test_flat_out_there_are_twenty_parts_of_work_to_one_of_drawing(cost):
    assert play(cost, True) * cost == pytest.approx(1 / 21, rel=0.06)


def test_flat_out_frames_come_between_ten_a_second_and_one_in_two():
    assert 9 < play(0.001, True) <= 10
    assert play(0.5, True) == pytest.approx(0.5, rel=0.05)


def test_at_a_set_speed_only_costly_frames_are_spaced():
    assert play(0.005, False, pause=0.008) == pytest.approx(1 / 0.016, rel=0.01)
    assert play(0.2, False, pause=0.008) * 0.2 == pytest.approx(0.5, rel=0.05)


def test_a_frame_can_be_asked_for():
    budget = FrameBudget(lambda: 0.0)
    assert not budget.is_frame_due(0.0)
    budget.force_frame()
    assert [budget.is_frame_due(0.0) for _ in range(2)] == [True, False]
