"""A large model is checked once the edits pause, yet nobody is given an old answer."""

import gc
from threading import Event, current_thread, main_thread

import pytest
from pytestqt.exceptions import capture_exceptions

import queuewright as qw
from queuewright.model.checks import check
from queuewright_studio.core import document as document_module
from queuewright_studio.core.document import Document, new_model
from queuewright_studio.widgets.debouncer import Debouncer

DELAYS = "".join(
    f'D{n} = {{ type = "delay", duration = 1, to = "D{n + 1}" }}\n' for n in range(110)
)
LARGE = qw.loads(f"""
format = 1
run.length = 10
[blocks]
Door = {{ type = "source", interarrival = "exponential(2)", to = "Till" }}
Till = {{ type = "station", service = "exponential(1)", to = "D0" }}
{DELAYS}
D110 = {{ type = "sink" }}
""")


def set_service(document, value):
    document.edit("Set", document.model.with_value(("blocks", "Till", "service"), value))


def test_many_edits_get_one_check_off_the_windows_thread(qtbot, monkeypatch):
    threads = []
    monkeypatch.setattr(
        document_module, "check", lambda model: threads.append(current_thread()) or check(model)
    )
    document = Document()
    document.open(LARGE, None)
    threads.clear()
    with qtbot.waitSignal(document.problems_changed):
        for value in (1, 2, "oops"):
            set_service(document, value)
        assert not threads
    assert [(one.block, one.key) for one in document.problems] == [("Till", "service")]
    assert len(threads) == 1 and threads[0] is not main_thread()


def test_whoever_asks_gets_present_problems_and_the_panels_follow(window, qtbot):
    document = window.document
    document.open(LARGE, None)
    set_service(document, "oops")
    assert not document.known_problems
    assert [one.block for one in document.mistakes] == ["Till"]
    qtbot.waitUntil(lambda: "oops" in window.editor.problems.item(0).text())
    document.history.undo()
    assert not document.problems


def test_run_refuses_a_mistake_made_just_before(window, qtbot):
    window.document.open(LARGE, None)
    set_service(window.document, "oops")
    with qtbot.waitSignal(window.player.refused):
        window.player.run()
    qtbot.waitUntil(lambda: bool(window.editor.canvas.diagram.blocks["Till"].problems))
    assert len(window.document.problems) == 1


def test_loads_follow_an_edit(window, qtbot):
    blocks = window.editor.canvas.diagram.blocks
    window.document.open(LARGE, None)
    qtbot.waitUntil(
        lambda: blocks["Till"].load and blocks["Till"].load.mean == pytest.approx(1 / 2)
    )
    set_service(window.document, 1.5)
    qtbot.waitUntil(
        lambda: blocks["Till"].load and blocks["Till"].load.mean == pytest.approx(1.5 / 2)
    )


def test_the_result_for_an_overtaken_model_is_dropped(qtbot):
    begun, go_on, given, parent = Event(), Event(), [], Document()

    def work(model):
        begun.set()
        go_on.wait(5)
        return len(model.blocks)

    debouncer = Debouncer(parent, work, given.append)
    debouncer.start(LARGE)
    qtbot.waitUntil(begun.is_set)
    debouncer.start(new_model())
    go_on.set()
    qtbot.waitUntil(lambda: not debouncer.is_pending)
    assert given == [0]


def test_garbage_is_collected_only_on_the_windows_thread(qtbot):
    threads, parent = set(), Document()

    def note(phase, info):
        threads.add(current_thread())

    debouncer = Debouncer(parent, check, len)
    gc.callbacks.append(note)
    try:
        debouncer.start(LARGE)
        qtbot.waitUntil(lambda: not debouncer.is_pending and gc.isenabled())
        assert [[] for _ in range(5000)]
    finally:
        gc.callbacks.remove(note)
    assert threads == {main_thread()}


def test_a_fault_in_the_work_is_not_swallowed(qtbot):
    parent = Document()
    debouncer = Debouncer(parent, lambda model: 1 / 0, print)
    with capture_exceptions() as faults:
        debouncer.start(LARGE)
        qtbot.waitUntil(lambda: bool(faults))
    assert faults[0][0] is ZeroDivisionError
