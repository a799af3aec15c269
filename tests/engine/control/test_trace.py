"""The trace, the visits, journeys and the Gantt chart, against runs worked by hand."""

import csv
import subprocess
import sys

import pytest

from queuewright.blocks.parts.servers import pool_of
from queuewright.control.controller import Controller
from queuewright.control.timeline import Change
from queuewright.control.trace.export import export
from queuewright.control.trace.gantt import Gantt
from queuewright.control.trace.journey import Journey
from queuewright.control.trace.notes import Filter
from queuewright.control.trace.rows import Index, Trace, stream
from queuewright.control.trace.visits import visits
from queuewright.errors import QueuewrightError, RunError
from support.models import EXAMPLES, assign, block, delay, inventory, line, source, station
from support.random_models import random_model

SHOP = line(source(times=[1, 2, 3]), station(service=2), length=10)
JAM = line(
    source(times=[0, 0]),
    station(service=1),
    station(service=5, queue_capacity=0, when_full="block"),
    length=12,
)


def ran(model, until=1e9):
    controller = Controller(model)
    controller.seek(until)
    return controller


def rows(trace):
    while not trace.update(3):
        pass
    return [trace.row(place) for place in range(len(trace))]


def bars(controller, end):
    gantt = Gantt(controller.timeline, 0, end)
    while not gantt.update(end, 50):
        pass
    return {lane.label: list(gantt.bars(lane, 0, end)) for lane in gantt.lanes}


def test_rows_tell_what_happened_and_the_state_after():
    told = rows(Trace(ran(SHOP).timeline, Filter()))
    assert [row.time for row in told[:2]] == [1, 2]
    assert told[0].text == "#1 enters at Source and starts service at Station."
    assert told[1].state == "Station: 1 waiting, 1 of 1 busy; 2 in the model"
    assert "#3 starts service at Station after waiting 2." in " ".join(row.text for row in told)


def test_all_parts_of_a_filter_apply_to_the_same_happening():
    timeline = ran(SHOP).timeline
    assert [row.time for row in rows(Trace(timeline, Filter("Exit")))] == [3, 5, 7]
    assert [row.time for row in rows(Trace(timeline, Filter("Station", 3, "service")))] == [5, 7]
    assert rows(Trace(timeline, Filter(entity=99))) == []


def test_the_index_is_a_list_of_numbers():
    numbers, index = [1, 5, 8191, 8192, 50_000], Index()
    index.extend(numbers)
    assert [index[place] for place in range(5)] == numbers
    assert [index.count_to(last) for last in (0, 8191, 8192, 10**6)] == [0, 3, 4, 5]
    index.cut(8191)
    index.extend([9000])
    assert [index[place] for place in range(len(index))] == [1, 5, 8191, 9000]


class Hurry(Change):
    def describe(self):
        return "service takes 1"

    def apply(self, run):
        run.by_name["Station"].service = run.by_name["Delay"].duration


def test_a_rewritten_future_is_told_afresh():
    controller = ran(line(source(times=[1, 2, 3]), station(service=2), delay(duration=1), length=9))
    trace, journey = Trace(controller.timeline, Filter("Exit")), Journey(controller.timeline, 3)
    gantt = Gantt(controller.timeline, 0, 9)
    assert [row.time for row in rows(trace)] == [4, 6, 8]
    assert journey.update(100) and journey.steps()[-1].moment.time == 8
    controller.seek(2.5)
    controller.apply(Hurry())
    controller.seek(9)
    assert [row.time for row in rows(trace)] == [4, 5, 6]
    assert journey.update(100) and journey.steps()[-1].moment.time == 6
    assert not gantt.suits(0, 9)
    assert sum("service takes 1" in row.text for row in rows(Trace(trace.timeline, Filter()))) == 1


@pytest.mark.parametrize("seed", range(40))
def test_pages_match_the_stream_and_bars_match_the_servers(seed):
    controller = Controller(random_model(seed))
    seen = []
    try:
        while controller.events < 150 and not controller.finished:
            controller.step()
            if controller.now < controller.next_time:
                pictures = [controller.picture(b.name, 200) for b in _staffed_blocks(controller)]
                seen.append((controller.now, [[s.state for s in p.seats] for p in pictures]))
    except RunError:
        pass
    timeline, last = controller.timeline, controller.events
    straight = [row for row in stream(timeline.replay(0), Filter(), last=last) if row]
    trace = Trace(timeline, Filter())
    trace.update(1)
    assert [trace.row(place) for place in reversed(range(last))] == straight[::-1]
    lanes = list(bars(controller, controller.now or 1).values())
    counts = [len(block.pool.servers) for block in _staffed_blocks(controller)]
    for time, pools in seen:
        # A server that a statement opens later is off until then.
        states = [s for one, n in zip(pools, counts, strict=True) for s in (one + ["off"] * n)[:n]]
        for lane, state in zip(lanes, states, strict=True):
            exact = [bar for bar in lane if bar.start <= time < bar.end and bar.entity >= 0]
            assert all(bar.state == state for bar in exact if bar.end - time > 1e-9)


def _staffed_blocks(controller):
    return [block for block in controller.run.blocks if pool_of(block)]


def test_visits_have_their_times_and_outcomes():
    found = [v.cells() for v in visits(ran(JAM).timeline.replay(0), Filter(entity=2), 7) if v]
    assert [cells[2:] for cells in found] == [
        ("Station", 0, 0, 1, 2, 1, 1, "", "done"),
        ("Station2", 2, 6, 6, None, 0, None, "", "still there"),
    ]


def test_bars_show_blocking_set_ups_failures_and_shifts():
    spans = [bar[:3] for bar in bars(ran(JAM), 12)["Station"]]
    assert spans == [(0, 1, "busy"), (1, 2, "busy"), (2, 6, "blocked"), (6, 12, "idle")]
    model = line(
        source(times=[0, 1]),
        assign(set=["entity.type = 'A' if now < 1 else 'B'"]),
        station(service=1, setup=2, failures={"up": 2, "down": 1}, schedule=[[0, 1], [4, 0]]),
        length=8,
    )
    spans = [bar[:3] for bar in bars(ran(model), 8)["Station"]]
    assert spans == [
        *[(0, 1, "busy"), (1, 2, "setup"), (2, 3, "down")],
        *[(3, 4, "setup"), (4, 5, "busy"), (5, 8, "off")],
    ]


def test_bars_too_short_to_see_keep_their_share():
    lane = bars(ran(line(source(interarrival=1), station(service=0.75), length=5000)), 5000)
    assert len(lane["Station"]) <= 1002
    busy = sum(bar.end - bar.start for bar in lane["Station"] if bar.state == "busy")
    assert busy == pytest.approx(3750, abs=10)


@pytest.mark.parametrize(
    ("table", "why"),
    [
        (station(service=9), "No server is free. Station has 1 busy (with #1)."),
        (station(service=9, schedule=[[0, 0], [7, 1]]), "1 off shift (back at 7)"),
        (station(service=9, schedule=[[0, 1], [6, 0], [8, 2]]), "1 off shift (back at 8)"),
        (station(service=9, failures={"up": 3, "down": 9}), "1 down"),
        (block("gate")(open="now > 8"), "Gate is shut until this holds: now > 8"),
        (block("batch")(size=5), "has 2 of the 5"),
        (inventory(initial=0, on_order=[[8, 3]]), "3 on order, and the next delivery is at 8"),
    ],
)
def test_a_wait_has_its_reason(table, why):
    controller = ran(line(source(times=[1, 2]), table, length=20), 4)
    assert why in " ".join(controller.entity(2).reasons)


def test_an_export_keeps_text_as_text_and_leaves_nothing_when_cancelled(tmp_path):
    model = line(source(times=[1], set=["entity.type = '=1+1'"]), station(service=2), length=9)
    timeline, path = ran(model).timeline, tmp_path / "visits.csv"
    list(export(path, timeline, Filter(), True))
    written = path.read_text("utf-8-sig")
    assert next(csv.DictReader(written.splitlines()))["type"] == "'=1+1"
    writing = export(path, timeline, Filter(), False)
    next(writing)
    writing.close()
    assert list(tmp_path.iterdir()) == [path] and path.read_text("utf-8-sig") == written
    with pytest.raises(QueuewrightError, match="cannot be written"):
        list(export(tmp_path / "no" / "such.csv", timeline, Filter(), False))


def test_the_command_survives_a_closed_pipe():
    start = "from queuewright.cli.main import main; main()"
    command = [sys.executable, "-c", start, "trace", EXAMPLES / "single-queue.qwm"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert b"What happened" in process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_journey_tells_what_each_assign_set():
    model = line(
        source(times=[1, 2], set=["entity.size = now"]),
        assign(set=["entity.size *= 3", "entity.kind = 'big'"]),
        assign(set=["entity.size += 1"]),
        delay(duration=5),
        assign(set=["seen += 1"]),
        assign(set=["entity.size = -entity.size"]),
        variables={"seen": 0},
        length=10,
    )
    journey = Journey(ran(model).timeline, 2)
    while not journey.update(1):
        pass
    assert [step.text for step in journey.steps() if "Assign" in step.text] == [
        'Goes through Assign, which sets size to 6 and kind to "big"',
        "Goes through Assign2, which sets size to 7",
        "Goes through Assign3",
        "Goes through Assign4, which sets size to -7",
    ]
