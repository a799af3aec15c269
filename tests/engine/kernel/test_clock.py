from hypothesis import given
from hypothesis import strategies as st

from queuewright.kernel.clock import CHECK, END, MOVE, Clock, Event, Handler

entries = st.tuples(st.integers(0, 5), st.sampled_from([END, MOVE, CHECK]), st.booleans())


@given(st.lists(entries, max_size=40))
def test_events_come_by_time_phase_and_turn_and_cancelled_ones_never(plan):
    clock = Clock()
    events = [Event(Handler(), str(turn)) for turn in range(len(plan))]
    for event, (time, phase, _) in zip(events, plan, strict=True):
        clock.at(float(time), phase, event)
    for event, (_, _, cancelled) in zip(events, plan, strict=True):
        if cancelled:
            clock.cancel(event)
    kept = sorted((time, phase, turn) for turn, (time, phase, off) in enumerate(plan) if not off)
    assert [int(clock.advance().kind) for _ in kept] == [turn for _, _, turn in kept]
    assert not clock.heap
