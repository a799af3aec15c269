import pickle

import pytest

import queuewright as qw
from queuewright.control.controller import Controller
from queuewright.model.statistics import read_by_period
from support.models import EXAMPLES, line, once, source, station


@pytest.fixture(params=sorted(EXAMPLES.glob("*.qwm")), ids=lambda path: path.stem)
def model(request):
    return qw.load(request.param)


def test_a_run_pickled_half_way_resumes_bit_for_bit(model):
    straight = once(model)
    simulation = qw.Simulation(model)
    simulation.run_until(straight["model.clock"] / 2)
    resumed = pickle.loads(pickle.dumps(simulation))
    resumed.run_until()
    assert resumed.statistics() == straight


def test_stepping_and_watching_change_no_number(model):
    controller, straight = Controller(model), once(model)
    controller.record_moves(True)
    while not controller.finished:
        controller.step()
        controller.advance(controller.now + straight["model.clock"] / 17, 400)
        controller.statistics()
        for name in model.blocks:
            controller.picture(name)
    assert {**controller.statistics(), **read_by_period(controller.run)} == straight


def test_a_long_line_pickles():
    model = line(source(times=[0]), *[station(service=1)] * 600)
    resumed = pickle.loads(pickle.dumps(qw.Simulation(model)))
    resumed.run_until()
    assert resumed.now == 600


def test_a_step_is_one_event():
    simulation = qw.Simulation(line(source(times=[2, 3]), station(service=4)))
    times = []
    while not simulation.finished:
        simulation.step()
        times.append(simulation.now)
    assert times == [2, 3, 6, 10]


def test_adding_a_server_leaves_all_draws_as_they_were():
    door = source(interarrival="exponential(1)", limit=50)
    one, two = (once(line(door, station(servers=n, service="gamma(2, 1)"))) for n in (1, 2))
    assert one["Station.service.total"] == pytest.approx(two["Station.service.total"], rel=1e-12)
    assert one["Station.wait.total"] > two["Station.wait.total"]


def test_an_entity_can_be_looked_at():
    door = source(times=[1, 1], set=["entity.size = 7"])
    controller = Controller(line(door, station(service=4)))
    controller.advance(2)
    view = controller.entity(2)
    assert (view.block, view.doing) == ("Station", "waiting, number 1 in line")
    assert view.attributes == {"size": 7}
    controller.advance(9)
    assert controller.entity(2) is None
