"""SHOP's events: arrivals at 1, 2, 3 and 4, and ends of service at 3, 5, 7 and 9."""

import pytest

from queuewright.control.breakpoints import Breakpoint
from queuewright.control.timeline import Change
from queuewright.errors import QueuewrightError
from queuewright.model.renaming import rename
from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player, State
from support.studio import finish, shop


@pytest.fixture
def player(qapp):
    player = Player(Document())
    player.document.open(shop(), None)
    yield player
    player.pause()


def settle(qtbot, player):
    qtbot.waitUntil(lambda: player.state is not State.RUNNING, timeout=30_000)
    return player.controller.now


def endless():
    return shop(Door__times=None, Door__interarrival=3, Store__demand=0, run__length=1e12)


def test_steps_by_the_clock_take_in_every_event_of_an_instant(qtbot, player):
    seen = []
    for _ in range(8):
        player.step_instant()
        seen.append((settle(qtbot, player), player.controller.watch("Till.contents")))
    assert seen == [(1, 1), (2, 2), (3, 2), (4, 3), (5, 2), (7, 1), (9, 0), (10, 0)]
    assert player.state is State.FINISHED


def test_a_finished_run_steps_back_and_returns_to_the_same_end(qtbot, player):
    finish(qtbot, player)
    numbers = player.controller.statistics()
    player.step_back()
    assert (player.state, player.controller.now) == (State.PAUSED, 9)
    player.go_to_event(0)
    player.go_to_frontier()
    assert (player.state, player.controller.statistics()) == (State.FINISHED, numbers)


def test_a_failed_run_steps_back_and_fails_again(qtbot, player):
    player.document.open(shop(Till__service="4 / (3 - entity.id)"), None)
    finish(qtbot, player)
    player.step_back()
    assert player.state is State.PAUSED
    assert not any(problem.is_error for problem in player.document.problems)
    player.seek(10)
    settle(qtbot, player)
    assert player.state is State.FAILED


@pytest.mark.parametrize(
    ("kind", "subject", "time"),
    [
        ("block", "Exit", 3),
        ("entity", "#4", 4),
        ("time", "6.5", 6.5),
        ("condition", "Store.on_hand < 5", 7),
        ("change", "Store.on_hand", 3),
    ],
)
def test_each_kind_stops_a_run_and_says_why(qtbot, player, kind, subject, time):
    added = player.breakpoints.add(kind, subject)
    with qtbot.waitSignal(player.stopped) as told:
        finish(qtbot, player)
    assert (player.state, player.controller.now) == (State.PAUSED, time)
    assert added.describe() in told.args[0]


def test_early_hits_pass_and_are_counted_afresh_after_a_reset(qtbot, player):
    added = player.breakpoints.add("block", "Exit")
    player.breakpoints.stop_from(added, 3)
    for _ in range(2):
        finish(qtbot, player)
        assert (player.controller.now, added.hit_times(9)) == (7, [3, 5, 7])
        player.reset()
        assert added.hit_times(9) == []


def test_seeking_passes_breakpoints_but_counts_them(qtbot, player):
    added = player.breakpoints.add("block", "Exit")
    player.seek(8)
    assert (settle(qtbot, player), added.hit_times(9)) == (8, [3, 5, 7])


def test_breakpoints_follow_a_rename_and_sleep_while_their_subject_is_gone(qtbot, player):
    document, breakpoints = player.document, player.breakpoints
    on_block, on_stock = (
        breakpoints.add("block", "Store"),
        breakpoints.add("change", "Store.on_hand"),
    )
    document.edit("Rename", rename(document.model, "blocks", "Store", "Top shelf"))
    assert (on_block.subject, on_stock.subject) == ("Top shelf", "Top_shelf.on_hand")
    document.edit("Remove", shop(Till__to="Exit").with_value(("blocks", "Store"), None))
    finish(qtbot, player)
    assert (player.state, breakpoints.armed()) == (State.FINISHED, [])
    document.history.undo()
    assert breakpoints.armed() == [on_block, on_stock]
    document.open(shop(), None)
    assert list(breakpoints) == []


@pytest.mark.parametrize(
    ("kind", "subject"),
    [("block", "Til"), ("entity", "1.5"), ("time", "-1"), ("condition", "uniform(0, 1) > 0")],
)
def test_a_wrong_subject_is_refused(player, kind, subject):
    with pytest.raises(QueuewrightError):
        player.breakpoints.add(kind, subject)
    assert list(player.breakpoints) == []


def test_a_long_journey_is_sliced_and_a_cancelled_search_stays_put(qtbot, player):
    player.document.open(endless(), None)
    player.seek(1e11)
    assert player.state is State.RUNNING
    qtbot.waitUntil(lambda: player.controller.events > 20_000, timeout=30_000)
    player.pause()
    moment = player.controller.moment
    player.search_back([Breakpoint("condition", "Till.queue > 5")])
    player.pause()
    assert (player.task, player.state, player.controller.moment) == (
        None,
        State.PAUSED,
        moment,
    )


def test_a_search_in_vain_says_so(qtbot, player):
    finish(qtbot, player)
    with qtbot.waitSignal(player.stopped) as told:
        player.search_back([Breakpoint("condition", "Till.queue > 5")])
    assert told.args[0].startswith("Nothing earlier") and player.state is State.FINISHED


def test_a_refused_change_is_raised_and_leaves_the_run_paused(player):
    class Impossible(Change):
        def apply(self, run):
            raise QueuewrightError("No.")

    player.step()
    with pytest.raises(QueuewrightError, match="No"):
        player.apply(Impossible())
    assert (player.state, player.controller.timeline.changes) == (State.PAUSED, [])


def test_taking_back_a_change_of_long_ago_returns_to_the_present(qtbot, player):
    class Nothing(Change):
        def describe(self):
            return "Nothing"

        def apply(self, run):
            pass

    player.document.open(endless(), None)
    player.step()
    player.apply(Nothing())
    player.seek(9001)
    settle(qtbot, player)
    player.take_back(player.controller.timeline.changes[0])
    assert (settle(qtbot, player), player.controller.timeline.changes) == (9001, [])
    assert player.controller.watch("Door.count") == 3000
