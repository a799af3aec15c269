import pytest

from queuewright.control.controller import Controller
from queuewright.kernel.calendar import Calendar
from queuewright.model.edits import move
from queuewright_studio.core import speeds
from queuewright_studio.core.document import Document
from queuewright_studio.core.player import Player, State
from queuewright_studio.core.wording import reading
from support.studio import finish, shop


@pytest.fixture
def play(qapp):
    players = []

    def play(model):
        document = Document()
        players.append(Player(document))
        document.open(model, None)
        return players[-1]

    yield play
    for player in players:
        player.pause()


def busy(**changes):
    return shop(Door__times=None, Door__interarrival="exponential(3)", Store__demand=0, **changes)


def test_a_run_ends_with_the_numbers_worked_out_by_hand(qtbot, play):
    player = play(shop())
    finish(qtbot, player)
    numbers = player.controller.statistics()
    assert player.state is State.FINISHED
    assert (numbers["Till.wait.mean"], numbers["Till.utilization"]) == (1.5, 0.8)


def test_pacing_pausing_and_stepping_leave_the_numbers_alone(qtbot, play):
    model = busy(run__length=5000)
    player = play(model)
    player.speed_setting.choose(speeds.nearest(3600 * 8))
    player.run()
    qtbot.waitUntil(lambda: player.controller.now > 30)
    player.step()
    assert player.state is State.PAUSED
    finish(qtbot, player)
    straight = Controller(model)
    straight.advance()
    assert player.controller.statistics() == straight.statistics()


def test_a_step_makes_one_event_happen_and_reports_it(qtbot, play):
    player = play(shop())
    with qtbot.waitSignal(player.stepped) as told, qtbot.waitSignal(player.advanced) as drawn:
        player.step()
    assert (player.controller.now, player.controller.events) == (1, 1)
    assert told.args[0].startswith("Door: ") and told.args[0].endswith("#1 moves: Door → Till.")
    assert [(move.source, move.target) for move in drawn.args[0]] == [("Door", "Till")]


def test_flat_out_records_only_a_sample_of_moves_and_can_be_paused(qtbot, play):
    player = play(busy(run__length=1e12))
    frames = []
    player.advanced.connect(lambda moves, animate: frames.append((moves, animate)))
    player.speed_setting.choose(speeds.FLAT_OUT)
    player.run()
    qtbot.waitUntil(lambda: len(frames) > 1)
    assert all(0 < len(moves) < 1000 and not are_all for moves, are_all in frames)
    player.pause()
    paused_at = player.controller.now
    qtbot.wait(30)
    assert 0 < paused_at == player.controller.now


def test_at_a_set_speed_the_frames_are_told_of_every_move(qtbot, play):
    player, moves = play(shop()), []
    player.advanced.connect(lambda some, _: moves.extend(some))
    player.speed_setting.choose(speeds.nearest(30 * 60))
    player.run()
    qtbot.waitUntil(lambda: player.state is State.FINISHED)
    assert [move.time for move in moves if move.target == "Exit"] == [3, 5, 7, 9]
    assert len(moves) == 4 * 3


def test_flat_out_no_frame_falls_within_an_instant(qtbot, play):
    ticks = {"type": "source", "interarrival": 1, "batch": 7, "to": "Till"}
    model = shop(blocks__Door=ticks, Till__servers=7, Till__service=1, Till__to="Exit")
    player, gaps = play(model.with_value(("run", "length"), 1e12)), []
    player.run()
    run = player.controller
    player.advanced.connect(lambda: gaps.append(run.next_time - run.now))
    player.speed_setting.choose(speeds.FLAT_OUT)
    qtbot.waitUntil(lambda: len(gaps) > 4)
    assert set(gaps) == {1}


def test_run_after_the_end_starts_again(qtbot, play):
    player = play(shop())
    finish(qtbot, player)
    player.run()
    assert (player.state, player.controller.now) == (State.RUNNING, 0)


def test_moving_a_block_keeps_the_run_and_any_other_edit_resets_it(qtbot, play):
    player = play(shop())
    document = player.document
    player.step()
    document.edit("Move", move(document.model, {"Till": (40, 80)}))
    assert player.controller.now == 1
    with qtbot.waitSignal(player.outdated):
        document.edit("Edit", document.model.with_value(("blocks", "Till", "servers"), 2))
    assert (player.controller, player.state) == (None, State.READY)


def test_a_model_with_a_mistake_is_refused(qtbot, play):
    player = play(shop(Till__to="Stor"))
    with qtbot.waitSignal(player.refused) as refusal:
        player.run()
    assert [(problem.block, problem.key) for problem in refusal.args[0]] == [("Till", "to")]
    assert player.state is State.READY


def test_a_failure_stops_the_run_and_marks_the_block_until_reset(qtbot, play):
    model = shop(Till__service="4 / (3 - entity.id)")
    player = play(model)
    finish(qtbot, player)
    first = player.document.problems[0]
    assert (player.state, first.block, first.key) == (State.FAILED, "Till", "service")
    assert player.document.model == model
    player.reset()
    assert first not in player.document.problems


def test_the_warnings_of_a_run_are_listed(qtbot, play):
    player = play(shop(Till__service="2 - entity.id"))
    finish(qtbot, player)
    assert ("Till", False) in [(each.block, each.is_error) for each in player.document.problems]


def test_a_fault_of_our_own_is_raised_once(qtbot, play, monkeypatch):
    player = play(shop())
    player.run()
    monkeypatch.setattr(Controller, "advance", lambda *_: 1 / 0)
    with qtbot.captureExceptions() as raised:
        qtbot.waitUntil(lambda: player.state is State.FAILED)
        qtbot.wait(40)
    assert len(raised) == 1


@pytest.mark.parametrize(
    ("unit", "gap", "label"),
    [("minute", 2, "3 minutes a second"), ("day", 5, "1 week a second")],
)
def test_the_first_speed_shows_about_three_events_a_second(unit, gap, label):
    # Each customer makes two events, so three take 1.5 gaps.
    model = shop(
        time_unit=unit,
        Door__times=None,
        Door__interarrival=gap,
        Till__service=1,
        Store__demand=0,
        run__length=1e5,
    )
    assert speeds.suited_to(model).label == label


@pytest.mark.parametrize("seconds", [0, 1, 60, 1e7, 1e30])
def test_speeds_go_from_below_real_time_to_flat_out(seconds):
    suited = speeds.nearest(seconds)
    offered = speeds.around(suited)
    assert offered[0].seconds < 1 and suited in offered and offered[-1] is speeds.FLAT_OUT
    assert [speed.seconds for speed in offered] == sorted({speed.seconds for speed in offered})


def test_a_chosen_speed_lasts_until_another_model_is_opened(play):
    player = play(shop())
    player.speed_setting.choose(speeds.FLAT_OUT)
    player.step()
    assert player.speed_setting.speed is speeds.FLAT_OUT
    player.document.open(shop(), None)
    assert player.speed_setting.speed is not speeds.FLAT_OUT


def test_the_speed_follows_a_change_of_time_unit(play):
    # As above, three events take 1.5 gaps. Of the speeds in hours, 4 is the nearest to 3.
    model = busy(Till__service=1, run__length=1e5).with_value(("blocks", "Door", "interarrival"), 2)
    player = play(model)
    player.speed_setting.choose(speeds.nearest(60))
    player.document.edit("Change unit", player.document.model.with_value(("time_unit",), "hour"))
    assert player.speed_setting.speed.label == "4 hours a second"
    player.document.history.undo()
    assert player.speed_setting.speed.label == "3 minutes a second"


def test_the_clock_reads_in_the_models_unit():
    assert reading(12.5, 480, Calendar(60)) == "12.50 of 480 minutes"
    assert reading(1234.4, 100_000, Calendar(86_400)) == "1,234 of 100,000 days"
    assert reading(3, None, Calendar(3600)) == "3.00 hours"
