"""Frames as they are painted must agree with the counters, however the run is played."""

import pytest
from PIL import Image, ImageSequence

from queuewright.control.controller import Controller
from queuewright.errors import RunError
from queuewright.model.reading import load, loads
from queuewright_studio.canvas.animation.glides import LONGEST_GLIDE
from queuewright_studio.core import examples, speeds
from queuewright_studio.workspaces.stage.film import Film, Shot
from queuewright_studio.workspaces.stage.paired_runs import PairedRuns, Side
from queuewright_studio.workspaces.stage.presentation import Presentation
from queuewright_studio.workspaces.stage.side_by_side import SideBySide
from support.frames import COUNTABLE, Clock, check, patches, record
from support.random_models import random_model
from support.window_rounds import settle

BANK = """
format = 1
time_unit = "minute"
run.length = 1e7
[blocks]
Door = { type = "source", entity_type = "Customer", interarrival = "exponential(2)", to = "Desk" }
Desk = { type = "station", servers = 2, service = "exponential(2.6)", to = "Exit" }
Exit = { type = "sink" }
"""


def bank():
    return loads(BANK).with_value(("types", "Customer"), COUNTABLE)


def why_waits_explode():
    model = load(examples.folder() / "why-waits-explode.qwm")
    return model.with_value(("types", "Customer"), COUNTABLE).with_value(("run", "length"), 1e7)


def made_of(blocks):
    model = loads(f"format = 1\nrun.length = 100\n[blocks]\nExit.type = 'sink'\n{blocks}")
    return model.with_value(("types", "Entity"), COUNTABLE)


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    for module in ("core.player", "workspaces.stage.paired_runs"):
        monkeypatch.setattr(f"queuewright_studio.{module}.perf_counter", clock)
    return clock


def agrees(canvas):
    """Record a frame of a source, a station and a sink, and count the tokens in its pixels."""
    frame, run = record(canvas), canvas.animation.controller
    check(frame, canvas)
    source = next(iter(run.model.blocks))
    inside = run.read(f"{source}.count") - run.read("Exit.count")
    if run.read("Desk.queue", "last") <= 6:  # beyond that, one that glides may hide a small one
        assert patches(frame.image) == inside
    if run.read("Desk.queue", "last") <= 36:
        assert len(frame.tokens) == inside
    return frame


def play(window, clock, frames):
    for _ in range(frames):
        clock.now += 0.04
        window.player.show_soon()
        window.player._tick()
        yield agrees(window.editor.canvas)


def open_in(window, model, clock):
    window.document.open(model, None)
    window.pages.setCurrentWidget(window.editor)
    settle()
    window.editor.canvas.animation.clock = lambda: clock.now
    return window.editor.canvas


@pytest.mark.parametrize("model", [bank, why_waits_explode])
def test_at_every_speed_the_tokens_are_those_who_came_and_have_not_left(window, clock, model):
    canvas, setting = open_in(window, model(), clock), window.player.speed_setting
    own, glided, flowed = setting.speed, set(), set()
    window.player.run()
    for speed in setting.speeds:
        setting.choose(speed)
        is_slow = speed.seconds < own.seconds / 3
        for frame in play(window, clock, 2 if is_slow else 90 if speed is own else 15):
            if frame.on_links(canvas.diagram):
                glided.add(speed)
                assert not canvas.animation.flow.is_on
        if canvas.animation.flow.is_on:
            flowed.add(speed)
    assert own in glided - flowed
    assert {speed for speed in setting.speeds if speed.seconds >= 20 * 60} <= flowed
    assert speeds.FLAT_OUT in flowed - glided


def test_going_back_leaves_nothing_on_the_links(window, clock):
    canvas, player = open_in(window, bank(), clock), window.player
    player.seek(60)
    for back in (player.step_back, lambda: player.seek(player.controller.now - 3)) * 8:
        for _ in range(2):
            player.step()
            clock.now += 0.05
            agrees(canvas)
        back()
        assert not agrees(canvas).on_links(canvas.diagram)
        assert not canvas.animation.glides.by_id
        clock.now += 1


def test_presenting_shows_the_same(window, clock):
    open_in(window, why_waits_explode(), clock)
    window.commands.present.trigger()
    (show,) = window.findChildren(Presentation)
    settle()
    show.run_or_pause()
    for _ in range(3):
        assert sum(len(frame.tokens) for frame in play(window, clock, 25))
        show.speed.faster()
        show.speed.faster()
    show.close()


def test_both_sides_agree_with_their_own_counters(qtbot, clock):
    slower = bank().with_value(("blocks", "Desk", "service"), "exponential(3.2)")
    pair = PairedRuns(Side("Quick", bank()), Side("Slow", slower))
    stage = SideBySide(pair)
    qtbot.addWidget(stage)
    stage.show()
    settle()
    for canvas in stage.canvases:
        canvas.animation.clock = lambda: clock.now
    pair.run_or_pause()
    for speed in (pair.speed_setting.speed, speeds.nearest(20 * 60), speeds.FLAT_OUT):
        pair.speed_setting.choose(speed)
        for _ in range(25):
            clock.now += 0.04
            pair._tick()
            for canvas in stage.canvases:
                agrees(canvas)
        is_fast = speed.seconds >= 20 * 60
        assert [canvas.animation.flow.is_on for canvas in stage.canvases] == [is_fast] * 2
    for move in (pair.step, pair.step, pair.step_back, pair.step_back):
        move()
        for canvas in stage.canvases:
            agrees(canvas)
    assert not any(canvas.animation.flow.strength for canvas in stage.canvases)


@pytest.mark.parametrize("model", [bank, why_waits_explode])
@pytest.mark.parametrize("minutes", [6, 40, 20_000])
def test_each_frame_of_a_film_has_a_token_for_each_entity(qapp, tmp_path, model, minutes):
    model, shot = model(), Shot(10, 10 + minutes, seconds=2, width=1000, rate=10)
    Film(model, shot).save(tmp_path / "film.webp")
    run, counted = Controller(model), 0
    with Image.open(tmp_path / "film.webp") as film:
        assert film.n_frames == shot.frames
        for index, image in enumerate(ImageSequence.Iterator(film)):
            run.advance(shot.start + minutes * index / (shot.frames - 1))
            if run.read("Desk.queue", "last") <= 6:
                assert patches(image) == run.read("model.contents", "last")
                counted += 1
    assert counted > shot.frames / 2


def stepped(view, model, pause=0.12):
    """A checked frame after each event."""
    view.document.open(model, None)
    run, clock = Controller(model), Clock()
    view.animation.clock = lambda: clock.now
    run.record_moves(True)
    while not run.finished:
        run.next_event()
        clock.now += pause
        view.show_run(run, run.take_moves(), True)
        frame = record(view)
        check(frame, view)
        yield run, frame


@pytest.mark.parametrize("seed", range(12))
def test_any_model_is_drawn_truly_after_each_event(view, seed):
    view.resize(1800, 500)
    try:
        for run, _ in stepped(view, random_model(seed)):
            if run.events == 60:
                break
    except RunError:
        pass
    assert view.animation.controller.events > 5


def at_rest(view, blocks, until):
    """The last frame at that time, once all glides have ended."""
    for run, _ in stepped(view, made_of(blocks)):
        if run.next_time > until:
            break
    view.show_run(run, [], False)
    frame = record(view)
    assert patches(frame.image) == len(frame.tokens)
    found = {}
    for spot in frame.tokens:
        found.setdefault(view.diagram.block_at((spot.x, spot.y)).name, []).append(spot.token)
    return found, frame


def ids(found):
    return {name: sorted(token.id for token in tokens) for name, tokens in found.items()}


def test_a_holder_is_drawn_in_its_block_and_not_in_its_resource(view):
    blocks = """
        Door = { type = "source", times = [1], to = "Take" }
        Take = { type = "seize", take = { Nurse = 2 }, to = "Care" }
        Care = { type = "delay", duration = 9, to = "Free" }
        Free = { type = "release", to = "Exit" }
        Nurse = { type = "resource", capacity = 3 }
    """
    found, frame = at_rest(view, blocks, 2)
    assert ids(found) == {"Care": [1]}
    assert [state for state, _ in frame.seats] == ["busy", "busy", "idle"]
    assert [view.animation.entity_at(centre, 0) for _, centre in frame.seats] == [1, 1, None]


FORK = """
    Door = { type = "source", times = [0, 0], to = "Cut" }
    Cut = { type = "station", service = 1, to = "Both" }
    Both = { type = "fork", to = ["Dry", "Oven"] }
    Dry = { type = "delay", duration = 30, to = "Exit" }
    Oven = { type = "station", service = 9, queue_capacity = 0, when_full = "block", to = "Exit" }
"""


def test_a_blocked_server_shows_the_copy_that_is_held_back(view):
    """#1 is cut by 1, and its copy #3 takes the oven until 10. #2's copy #4 waits from 2."""
    found, frame = at_rest(view, FORK, 3)
    assert ids(found) == {"Dry": [1, 2], "Oven": [3], "Cut": [4]}
    assert sorted(state for state, _ in frame.seats) == ["blocked", "busy"]


def test_one_that_is_held_back_glides_only_when_it_is_let_in(view):
    times = {
        run.now for run, _ in stepped(view, made_of(FORK), 1) if 4 in view.animation.glides.by_id
    }
    assert times == {10, 19}  # into the oven, and out of it


def test_a_batch_is_one_token_and_its_members_are_none(view):
    blocks = """
        Door = { type = "source", times = [1, 2, 3, 4], to = "Pack" }
        Pack = { type = "batch", size = 3, to = "Van" }
        Van = { type = "delay", duration = 5, to = "Open" }
        Open = { type = "unbatch", to = "Till" }
        Till = { type = "station", service = 9, to = "Exit" }
    """
    found, _ = at_rest(view, blocks, 4)
    assert {name: [one.size for one in found[name]] for name in found} == {"Pack": [1], "Van": [3]}
    assert ids(at_rest(view, blocks, 8)[0]) == {"Pack": [5], "Till": [1, 2, 3]}


def test_a_folded_submodel_shows_each_once_and_not_one_that_is_blocked_outside(view):
    blocks = f"{FORK}Back = {{ type = 'submodel', members = ['Dry', 'Oven'], folded = true }}"
    assert ids(at_rest(view, blocks, 3)[0]) == {"Back": [1, 2, 3], "Cut": [4]}


@pytest.mark.parametrize(
    ("keys", "states"),
    [
        ("batch_size = 3, batch_min = 3", ["gathering"] * 3),
        ("discipline = 'sharing'", ["busy", "busy", "idle"]),
    ],
)
def test_a_free_server_beside_two_entities_is_explained(view, keys, states):
    blocks = f"""
        Door = {{ type = "source", times = [1, 2], to = "Till" }}
        Till = {{ type = "station", servers = 3, service = 9, {keys}, to = "Exit" }}
    """
    found, frame = at_rest(view, blocks, 3)
    assert ids(found) == {"Till": [1, 2]}
    assert [state for state, _ in frame.seats] == states


def test_within_an_instant_a_freed_server_is_about_to_start(view):
    """At 3 one service ends as the third arrives, and the second's starts an event later."""
    blocks = """
        Door = { type = "source", times = [1, 2, 3], to = "Till" }
        Till = { type = "station", service = 2, to = "Exit" }
    """
    states = [frame.seats[0][0] for run, frame in stepped(view, made_of(blocks)) if run.now == 3]
    assert (states[0], states[-1]) == ("ready", "busy")


def test_a_glide_is_brief_however_long_its_way_and_the_next_move_cuts_it_short(view):
    blocks = """
        Door = { type = "source", times = [1], to = "Near" }
        Near = { type = "delay", duration = 1, to = "Far" }
        Far = { type = "delay", duration = 1, to = "Exit" }
        [layout]
        Door = [0, 0]
        Near = [300, 0]
        Far = [9000, 0]
        Exit = [9300, 0]
    """
    frames = stepped(view, made_of(blocks), pause=0.01)
    starts = [frame.tokens[0][1:3] for _, frame in (next(frames), next(frames))]
    assert starts == [view.diagram.blocks[name].port_position("to") for name in ("Door", "Near")]
    (glide,) = view.animation.glides.by_id.values()
    assert glide.end - glide.start == pytest.approx(LONGEST_GLIDE) and LONGEST_GLIDE < 0.5
    assert not next(frames)[1].tokens
