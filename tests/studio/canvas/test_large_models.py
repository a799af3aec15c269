from queuewright.control.controller import Controller
from queuewright.geometry import Box, BoxIndex
from queuewright.model.diagram.routing import RIGHT, Ends, Router, route
from queuewright.model.reading import loads
from queuewright_studio.canvas.animation import legend
from queuewright_studio.canvas.items.hints import needs_links
from support.studio import shop


def line(count):
    names = [f"S{number}" for number in range(count)]
    text = 'format = 1\nrun.length = 99\n[blocks]\nOut.type = "sink"\n'
    text += 'In = { type = "source", interarrival = 1, to = "S0" }\n'
    for name, to in zip(names, [*names[1:], "Out"], strict=True):
        text += f'{name} = {{ type = "station", service = 2, to = "{to}" }}\n'
    return loads(text)


def show(window, model):
    window.document.open(model, None)
    window.pages.setCurrentWidget(window.editor)
    return window.editor.canvas


def test_a_large_model_gets_its_loads_when_the_edits_pause(window, qtbot):
    canvas = show(window, line(120))
    qtbot.waitUntil(lambda: canvas.diagram.blocks["S0"].load == (2, 0, True))


def test_a_remembered_route_makes_way_for_a_new_block_and_comes_back():
    router, ends, wall = Router(), Ends((0, 0), RIGHT, (400, 0)), Box(150, -40, 250, 40)
    straight = ((0, 0), (400, 0))
    assert router.routes([ends], [])[ends] == straight
    assert router.routes([ends], [wall])[ends] == route(ends, BoxIndex([wall])) != straight
    assert router.routes([ends], [])[ends] == straight


def test_levels_need_no_links(window):
    text = 'format = 1\n[blocks]\nA.type = "{}"\nB.type = "{}"'
    assert not needs_links(show(window, loads(text.format("level", "level"))).diagram)
    assert needs_links(show(window, loads(text.format("source", "sink"))).diagram)


def test_fitting_leaves_room_for_the_legend(window):
    places = {"Door": [0, 0], "Till": [0, 300], "Store": [0, 600], "Exit": [0, 900]}
    canvas = show(window, shop(layout=places))
    canvas.fit_to_view()
    foot = canvas.mapFromScene(0, canvas.diagram.extent().bottom).y()
    assert foot <= canvas.height() - legend.height(canvas.animation.looks, (), canvas.width()) + 1


def test_a_large_model_keeps_the_histories_that_are_charted_or_asked_for():
    chart = {"type": "chart", "kind": "time", "y": "S1.busy"}
    controller = Controller(line(40).with_value(("board", "Busy"), chart))
    controller.advance(10)
    times, values = controller.series("S1.busy")
    assert times[values.index(1)] == 3  # the first comes at 1, and leaves S0 at 3
    controller.series("S9.busy")
    controller.advance(30)
    times, values = controller.series("S9.busy")
    assert times[values.index(1)] == 19
