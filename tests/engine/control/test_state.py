"""The rows that describe a run's present state."""

import pytest

import queuewright as qw
from queuewright.control import state
from queuewright.control.agenda import Agenda
from queuewright.control.controller import Controller
from support.models import delay, inventory, line, source, station
from support.random_models import random_model


def at(time, model):
    controller = Controller(model)
    controller.seek(time)
    return controller.run


def pairs(rows):
    return [(row.name, row.value) for row in rows]


def test_events_are_listed_as_they_will_happen_from_either_end():
    run = at(0, line(source(times=[0], batch=6000), delay(duration="integer(1, 50)")))
    heap = sorted(run.clock.heap, key=lambda event: (event.time, event.entity.id))
    agenda = Agenda(run)
    assert [agenda[n].entity.id for n in range(6000)] == [event.entity.id for event in heap]
    assert Agenda(run)[5999].entity.id == heap[-1].entity.id


def test_a_station_shows_its_servers_and_then_its_line():
    run = at(1, line(source(times=[0, 0]), station(servers=["Ann"], service=4)))
    assert pairs(state.block_rows(run)) == [("Station", "1 of 1 busy, 1 in line")]
    assert pairs(state.rows_inside(run, "Station")) == [
        ("Ann", "busy: Entity #1 in service with Ann until 4"),
        ("Entity #2", "waiting, number 1 in line"),
    ]


def test_a_long_line_shows_its_front_and_counts_the_rest():
    rows = state.rows_inside(
        at(1, line(source(times=[0], batch=800), station(service=4))), "Station"
    )
    assert (len(rows), rows[-1].value) == (502, "299 more entities")


def test_an_inventory_shows_its_stock_and_orders():
    store = inventory(initial=1, demand=3, policy="base_stock", order_up_to=1, lead_time=5)
    assert pairs(state.rows_inside(at(2, line(source(times=[1]), store)), "Inventory")) == [
        ("On hand", "0"),
        ("Backorders", "2"),
        ("On order", "3"),
        ("Position", "1"),
        ("Delivery", "3 due at 6"),
        ("Entity #1", "waiting for 2 more units"),
    ]


@pytest.mark.parametrize("seed", range(12))
def test_looking_changes_no_result(seed):
    def outcome(looks):
        controller = Controller(random_model(seed))
        try:
            while not controller.advance(most_events=5):
                for row in state.block_rows(controller.run) if looks else ():
                    state.rows_inside(controller.run, row.name)
                    assert state.watch_row(controller, "uniform(0, 1)").is_error
        except qw.RunError:
            pass
        return controller.statistics()

    assert outcome(True) == outcome(False)
