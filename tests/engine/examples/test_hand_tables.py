"""The examples that books work by hand, against the printed tables."""

import pytest

import queuewright as qw
from support.models import EXAMPLES, agrees, expect

TABLES = {
    "grocery-checkout": {
        "Till.wait.total": 56,
        "Till.waited": 13,
        "Till.utilization": 68 / 86,
        "Exit.count": 20,
        "model.clock": 86,
    },
    "able-and-baker": {
        "Carhop.utilization.Able": 56 / 62,
        "Carhop.utilization.Baker": 43 / 62,
        "Carhop.wait.total": 11,
        "Carhop.waited": 9,
        "Exit.count": 26,
    },
    "dump-trucks": {
        "Loader.utilization": 44 / 48,
        "Scale.utilization": 1,
        "Scale.queue.max": 3,
        "Road.contents.last": 2,
    },
    "periodic-review": {"Store.on_hand.mean": 88 / 25, "Store.ordered": 45, "Store.orders": 5},
    "repair-crew": {"Running.time.mean": 2.9, "Repair.wait.total": 3, "model.clock": 9},
    "two-stage-line": {
        "model.clock": 600,
        "First.blocked.mean": 60 / 600,
        "First.utilization": 470 / 600,
        "Second.utilization": 430 / 600,
    },
    "loan": {"Closed.time.mean": 11, "payment.last": 4.858472, "owed.last": 0},
}

# Parameters for a longer run, its length if it needs one, and the means of the books' tables.
DRAWN = {
    "grocery-checkout": (
        {"shoppers": 500},
        None,
        {"Till.service.mean": 3.2, "Till.utilization": 3.2 / 4.5},
    ),
    "able-and-baker": ({"cars": 500}, None, {"model.clock": 499 * 2.25 + 4}),
    "dump-trucks": (
        {},
        8000,
        {"Loader.service.mean": 9.5, "Scale.service.mean": 13.2, "Road.time.mean": 60},
    ),
    "periodic-review": ({"days": 500}, 501, {"Store.demanded": 500 * 1.94}),
    "repair-crew": (
        {"breakdowns": 500},
        None,
        {"Repair.service.mean": 1.925, "Repair.utilization": 1.925 / 1.55 / 2},
    ),
    "two-stage-line": (
        {"items": 500},
        None,
        {"First.service.mean": 45.9, "Second.service.mean": 46.4},
    ),
}


def example(name, **parameters):
    model = qw.load(EXAMPLES / f"{name}.qwm")
    for parameter, value in parameters.items():
        model = model.with_value(("parameters", parameter), value)
    return model


@pytest.mark.parametrize("name", TABLES)
def test_the_run_is_the_printed_table(name):
    expect(example(name), TABLES[name])


@pytest.mark.parametrize("name", DRAWN)
def test_random_times_come_from_the_printed_distributions(name):
    parameters, length, means = DRAWN[name]
    model = example(name, random_times=1, **parameters).with_value(("run", "replications"), 10)
    agrees(model.with_value(("run", "length"), length) if length else model, means)


def test_a_loan_whose_interest_outruns_the_instalment_still_ends():
    expect(example("loan", instalment=0.5), {"model.clock": 600})
