"""The computer systems, against theory and the published stack-distance trace."""

import random
import tomllib

import numpy as np
import pytest

import queuewright as qw
from support.models import EXAMPLES, agrees, once


def tables(name):
    return tomllib.loads((EXAMPLES / f"{name}.qwm").read_text(encoding="utf-8"))


def example(name, run=None, **parameters):
    data = tables(name)
    data["parameters"] |= parameters
    data["run"] |= run or {}
    return qw.Model(data)


def test_the_web_site_takes_the_sum_of_its_tiers():
    def mm1(rate, service):
        return service / (1 - rate * service)

    # By Burke's theorem the fork's arrivals are Poisson, so Nelson and Tantawi's result is exact.
    fork_to_join = (12 - 0.5) / 8 * mm1(20, 0.025)
    response = mm1(20, 0.01) + mm1(10, 0.06) + mm1(20, 0.03) + fork_to_join
    assert response == pytest.approx(0.3094, abs=5e-5)
    agrees(example("web-site"), {"Answered.time.mean": response, "Data_2.utilization": 0.5})


def test_modulated_arrivals_have_the_mean_rate_of_their_chain():
    given = tables("modulated-arrivals")["parameters"]
    switching = np.array(given["switching"])
    balance = (switching - np.diag(switching.sum(axis=1))).T
    shares = np.linalg.solve([*balance[:2], [1, 1, 1]], [0, 0, 1])
    assert shares @ given["rates"] == pytest.approx(0.75)
    exact = {"mean_rate": 0.75, "rate.mean": 0.75, "Server.utilization": 0.6}
    agrees(example("modulated-arrivals"), exact)


def test_bursts_wait_longer_than_steady_traffic():
    agrees(example("modulated-arrivals", rates=[0.75] * 3), {"Server.wait.mean": 1.2})
    assert once(example("modulated-arrivals"))["Server.wait.mean"] > 2 * 1.2


def test_a_pipeline_with_no_misses_completes_an_instruction_a_cycle():
    found = once(example("cpu-pipeline", {"length": 120, "warmup": 20.5}, miss_rate=0))
    assert (found["cycles_per_instruction"], found["Complete.count"]) == (1, 100)


def test_with_one_register_every_miss_stalls_the_pipeline_in_full():
    model = example("cpu-pipeline", {"replications": 6}, registers=1)
    agrees(model, {"cycles_per_instruction": 1 + 0.3 * 0.2 * 10})


def test_the_pipeline_agrees_with_a_recurrence_for_issue_times():
    draw, ready, clock, count = random.Random(1), [0] * 8, 0, 200_000
    for _ in range(count):
        clock = max(clock, draw.choice(ready)) + 1
        if draw.random() < 0.3 * 0.2:
            ready[draw.randrange(8)] = clock + 10
    model = example("cpu-pipeline", {"replications": 6})
    agrees(model, {"cycles_per_instruction": clock / count})


def test_paging_faults_once_for_each_page_that_a_phase_uses():
    agrees(example("paging", {"length": 8000}), {"Faults.value.mean": 0.08 / (1 + 0.07)})


def test_a_memory_of_half_the_working_set_faults_half_the_time():
    agrees(example("paging", frames=4, move_on=0), {"Faults.value.mean": 0.5})


@pytest.mark.parametrize(("size", "hits"), [(1, 0), (2, 1), (3, 6), (6, 15 - 6)])
def test_the_lru_cache_hits_as_published(size, hits):
    found = once(example("lru-cache", cache_size=size))
    assert (found["Hit.count"], found["Miss.count"]) == (hits, 15 - hits)


def test_the_token_ring_is_an_exhaustive_polling_system():
    load, hop = 0.6, 0.25
    cycle = 4 * hop / (1 - load)
    wait = (load + hop * (4 - load)) / (2 * (1 - load))
    exact = {"Cycle.value.mean": cycle, "mean_wait": wait, "Ring.utilization": load}
    agrees(example("token-ring"), exact)


@pytest.mark.parametrize(("hosts", "chance", "frame"), [(5, 0.2, 8), (3, 0.6, 2)])
def test_ethernet_has_the_efficiency_of_slotted_contention(hosts, chance, frame):
    won = hosts * chance * (1 - chance) ** (hosts - 1)
    model = example("ethernet", {"length": 1500}, hosts=hosts, chance=chance, frame=frame)
    agrees(model, {"efficiency": frame / (frame + (1 - won) / won)})
    assert once(model)["Send.queue.max"] == 0
