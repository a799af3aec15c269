"""Stations that need staff. Every expected number is worked out by hand."""

from math import inf

import pytest

import queuewright as qw
from queuewright.model.checks import check
from support.models import (
    agrees,
    assign,
    batch,
    branch,
    delay,
    errors,
    expect,
    failure,
    inventory,
    level,
    line,
    network,
    once,
    release,
    resource,
    seize,
    sink,
    source,
    station,
)

ONE = {"Operator": 1}


def shop(times, length=None, operator=None, others=None, door=None, **keys):
    """One station, Mill, that needs an operator unless it is told otherwise."""
    keys = {key: value for key, value in ({"needs": ONE} | keys).items() if value is not None}
    blocks = {
        "Operator": resource(**operator or {}),
        "Door": source(times=times, to="Mill", **door or {}),
        "Mill": station(**{"to": "Exit"} | keys),
        "Exit": sink(),
    }
    return network(blocks | (others or {}), **{"length": length} if length else {})


def errand(at, lasts, **keys):
    """Takes the operator away for a while."""
    return {
        "Call": source(times=[at], entity_type="Errand", to="Away"),
        "Away": station(servers=inf, needs=ONE, service=lasts, to="Back", **keys),
        "Back": sink(),
    }


def ranks(*values):
    return {"set": [f"entity.rank = trace({list(values)})"]}


URGENT = {"discipline": "priority", "priority": "entity.rank"}


def warnings(model):
    return " ".join(map(str, qw.run(model).warnings))


def test_a_server_that_waits_for_staff_is_not_at_work_and_its_entity_is_in_the_queue():
    model = shop([1], 20, others=errand(0, 10), service=5)
    wanted = {"Mill.wait.mean": 9, "Mill.utilization": 0.25, "Mill.queue.mean": 9 / 20}
    expect(model, wanted | {"Operator.utilization": 0.75})


def test_staff_go_to_the_longest_waiting_and_not_to_the_next_at_the_same_machine():
    expect(shop([0, 2], others=errand(1, 3), service=10), {"Away.wait.max": 9, "Mill.wait.max": 11})


@pytest.mark.parametrize("is_tied", [False, True])
def test_the_next_at_a_machine_keeps_its_turn_for_staff(is_tied):
    others = errand(2, 3) | {"Noise": source(times=[10 if is_tied else 50], to="Back")}
    expect(shop([0, 1], others=others, service=10), {"Mill.wait.max": 9, "Away.wait.max": 18})


def test_patience_runs_out_while_waiting_for_staff_and_frees_the_server():
    model = shop([1, 2], others=errand(0, 5), service=1, patience="trace([2, 9])")
    expect(model, {"Mill.reneged": 1, "Mill.wait.mean": 3, "Exit.time.mean": 4})


def test_a_blocked_server_has_given_its_staff_back():
    ahead = {"Oven": station(service=10, queue_capacity=0, when_full="block", to="Exit")}
    model = shop([0, 0], 21, others=ahead | errand(3, 1), service=1, to="Oven")
    expect(model, {"Away.wait.max": 0, "Mill.blocked.mean": 9 / 21, "Operator.busy.mean": 3 / 21})


def test_a_machine_that_fails_lets_its_operator_repair_it():
    """Work 0-4, repair 4-7, work 7-9."""
    model = shop([0], 10, service=6, failures={"up": 4, "down": 3, "needs": ONE})
    expect(model, {"Exit.time.mean": 9, "Operator.busy.mean": 0.9, "Mill.down.mean": 0.3})


def test_a_server_is_down_while_it_waits_for_its_repairer():
    failures = {"up": "trace([2, 99])", "down": 3, "needs": ONE}
    model = shop([0], 20, others=errand(1, 9), needs=None, service=4, failures=failures)
    expect(model, {"Mill.down.mean": 11 / 20, "Exit.time.mean": 15})


@pytest.mark.parametrize(("shift_end", "done"), [("finish", 7), ("pause", 9), ("hand_over", 9)])
def test_a_break_during_a_repair(shift_end, done):
    """It fails at 2 with 2 to do, and needs 3. The repairer is away from 3 to 5."""
    operator = {"schedule": [[0, 1], [3, 0], [5, 1]], "shift_end": shift_end}
    failures = {"up": "trace([2, 99])", "down": 3, "needs": ONE}
    expect(
        shop([0], 20, operator, needs=None, service=4, failures=failures), {"Exit.time.max": done}
    )


def test_an_urgent_repair_goes_before_work_that_has_waited_longer():
    failures = {"up": "trace([2, 99])", "down": 1, "needs": ONE, "priority": -1}
    others = errand(0, 5) | {"Early": source(times=[1], to="Away")}
    expect(shop([30], 20, others=others, service=1, failures=failures), {"Away.wait.max": 5})


def test_service_stands_still_while_its_staff_is_down():
    operator = {"failures": {"up": "trace([2, 99])", "down": 3}}
    expect(shop([0], 10, operator, service=4), {"Exit.time.mean": 7, "Mill.busy.mean": 0.4})


TWO_TYPES = {"set": ["entity.type = trace(['A', 'B'])"]}


def test_a_set_up_has_its_own_staff_and_then_the_service_waits_for_its():
    """The second's set-up is 4-6, once the setter comes. The operator is away from 5 to 8."""
    others = errand(5, 3) | {"Setter": resource(schedule=[[4, 1]])}
    model = shop([0, 0], 10, None, others, TWO_TYPES, service=1, setup=2, setup_needs={"Setter": 1})
    wanted = {"Mill.wait.max": 4, "Exit.time.max": 9, "Mill.busy.mean": 0.4}
    expect(model, wanted | {"Setter.busy.mean": 0.2, "Operator.busy.mean": 0.5})


def test_without_staff_of_its_own_a_set_up_keeps_those_of_the_service():
    expect(shop([0, 0], 10, door=TWO_TYPES, service=1, setup=2), {"Operator.busy.mean": 0.4})


def test_a_batch_waits_for_staff_once():
    model = shop([1, 1, 2], 20, others=errand(0, 5), service=4, batch_size=2)
    expect(model, {"Mill.wait.total": 4 + 4 + 7, "Operator.busy.mean": 13 / 20})


def test_a_batch_that_loses_a_member_before_it_starts_waits_to_be_whole_again():
    keys = {"batch_size": 2, "batch_min": 2, "patience": "trace([2, 99, 99])"}
    model = shop([1, 1, 8], others=errand(0, 5), service=1, **keys)
    expect(model, {"Mill.reneged": 1, "Mill.wait.max": 7, "Mill.served": 2})


def test_one_who_has_not_started_goes_back_to_the_line_when_the_shift_ends():
    """So the machine does not run at 5, when it is closed."""
    model = shop([1], 20, others=errand(0, 5), service=1, schedule=[[0, 1], [3, 0], [10, 1]])
    expect(model, {"Mill.wait.mean": 9, "Mill.present.mean": 13 / 20})


def test_one_who_goes_back_to_the_line_may_switch_to_a_free_server():
    others = errand(0, 50) | {"Spare": station(service=1, to="Exit")}
    model = shop([1], 20, others=others, service=1, schedule=[[0, 1], [3, 0]], jockey=["Spare"])
    expect(model, {"Spare.wait.mean": 2, "Mill.jockeyed": 1})


@pytest.mark.parametrize(("preempt", "done"), [("resume", 13), ("restart", 17)])
@pytest.mark.parametrize("servers", [1, 2, inf])
def test_an_urgent_entity_takes_the_staff_of_another(servers, preempt, done):
    keys = {"servers": servers, "service": "trace([10, 3])", "preempt": preempt, **URGENT}
    model = shop([0, 4], door=ranks(2, 1), **keys)
    expect(model, {"Exit.time.min": 3, "Exit.time.max": done, "Mill.preempted": 1})


def test_staff_are_taken_from_a_station_by_a_seize_and_from_a_delay_by_a_station():
    others = {
        "Call": source(times=[2, 20], to="Ask", **ranks(0, 5)),
        "Ask": seize(take=ONE, priority="entity.rank", preempt="resume", to="Talk"),
        "Talk": delay(duration=3, to="Free"),
        "Free": release(to="Back"),
        "Back": sink(),
    }
    model = shop([0, 21], None, None, others, ranks(1, 1), service=4, preempt="resume", **URGENT)
    expect(model, {"Exit.time.max": 7, "Exit.time.min": 4, "Back.time.max": 7})


def test_an_urgent_entity_takes_a_server_that_only_waits_for_staff():
    keys = {"service": 1, "preempt": "resume", **URGENT}
    others = errand(0, 5, discipline="priority", priority=0)
    model = shop([1, 2], others=others, door=ranks(2, 1), **keys)
    expect(model, {"Mill.wait.min": 3, "Mill.wait.max": 5, "Mill.preempted": 0})


def test_with_no_limit_on_servers_it_is_erlang_c():
    """Five agents and a load of 4, for which 0.55411 have to wait, on average 4 of it."""
    blocks = {
        "Agents": resource(capacity=5),
        "Door": source(interarrival="exponential(1)", to="Call"),
        "Call": station(servers=inf, needs={"Agents": 1}, service="exponential(4)", to="Exit"),
        "Exit": sink(),
    }
    model = network(blocks, length=12_000, warmup=300, replications=12)
    agrees(model, {"Call.wait.mean": 0.55411 * 4, "Call.queue.mean": 0.55411 * 4})


def test_with_no_limit_on_servers_the_waiting_places_are_for_those_without_staff():
    keys = {"servers": inf, "service": 10}
    expect(shop([0, 1, 2, 10], queue_capacity=1, **keys), {"Mill.rejected": 1, "Mill.served": 3})
    expect(shop([0, 1, 2, 10], queue_capacity=0, **keys), {"Mill.rejected": 2, "Mill.served": 2})
    model = shop([0, 1, 2], queue_capacity=1, when_full="block", **keys)
    expect(model, {"Mill.held_back.max": 1, "Exit.time.max": 28})


def test_inf_is_no_limit():
    keys = {"servers": inf, "queue_capacity": inf, "patience": "inf", "service": 10}
    found = once(shop([0, 1, 2], operator={"capacity": inf}, **keys))
    assert (found["Mill.wait.max"], found["Operator.busy.max"]) == (0, 3)
    assert found["Mill.utilization"] is None


def test_a_statement_opens_and_closes_servers():
    """The second desk opens at 3. It is closed at 5, and finishes its work at 13."""
    door = {"set": ["Mill.servers = trace([1, 1, 2, 1])"]}
    model = shop([0, 1, 3, 5], 40, door=door, needs=None, service=10)
    expect(model, {"Mill.wait.total": 0 + 2 + 7 + 15, "Mill.present.mean": 50 / 40})


def test_a_station_may_start_closed_if_a_statement_opens_it():
    others = {"Key": source(times=[4], set=["Mill.servers += 1"], to="Exit")}
    expect(shop([1], others=others, needs=None, servers=0, service=1), {"Mill.wait.mean": 3})
    assert "must be from 1" in errors(shop([1], needs=None, servers=0, service=1))


def test_staff_who_are_called_in_go_to_those_who_were_waiting():
    others = errand(5, 1)
    others["Call"]["set"] = ["Operator.capacity = 2"]
    model = shop([0, 1], others=others, servers=inf, service=10)
    expect(model, {"Mill.wait.max": 4, "Away.wait.max": 5})


def test_a_roster_takes_over_again_at_its_next_change():
    others = {"Key": source(times=[2], set=["Mill.servers = 3"], to="Exit")}
    model = shop([50], 10, others=others, service=1, schedule=[[0, 1], [6, 2]])
    expect(model, {"Mill.present.mean": (2 * 1 + 4 * 3 + 4 * 2) / 10})


@pytest.mark.parametrize(
    ("servers", "statement", "message"),
    [
        (["Ann", "Bo"], "Mill.servers = 3", "Mill can have at most 2, and is set to 3"),
        (1, "Mill.servers = 1.5", "whole number"),
        (1, "Mill.servers -= 2", "-1"),
    ],
)
def test_an_impossible_head_count_stops_the_run(servers, statement, message):
    problem = failure(shop([1], door={"set": [statement]}, servers=servers, service=1))
    assert problem.block == "Door" and message in problem.message


@pytest.mark.parametrize("servers", [1, inf])
def test_one_who_has_waited_long_moves_up(servers):
    keys = {"servers": servers, "service": 10, "escalate": [{"after": 5, "priority": 1}], **URGENT}
    door = {"set": ["entity.rank = trace([2, 3, 2])", "entity.type = trace(['A', 'B', 'A'])"]}
    expect(shop([0, 1, 7], door=door, **keys), {"Mill.wait.by.B.max": 9})


def test_escalation_never_demotes_and_may_preempt():
    keys = {"service": 10, "escalate": [{"after": 2, "priority": 1}], **URGENT, "needs": None}
    door = {"set": ["entity.rank = trace([2, 3, 0])", "entity.type = trace(['A', 'B', 'C'])"]}
    expect(shop([0, 1, 2], door=door, **keys), {"Mill.wait.by.C.max": 8})
    expect(shop([0, 1], door=door, preempt="resume", **keys), {"Mill.wait.by.B.max": 2})


def test_a_seize_escalates_too():
    blocks = {
        "Bed": resource(),
        "Door": source(times=[0, 1, 7], to="Ask", **ranks(2, 3, 2)),
        "Ask": seize(take={"Bed": 1}, priority="entity.rank", to="Lie"),
        "Lie": delay(duration=10, to="Free"),
        "Free": release(to="Exit"),
        "Exit": sink(),
    }
    expect(network(blocks), {"Ask.wait.max": 19})
    blocks["Ask"]["escalate"] = [{"after": 5, "priority": 1}]
    expect(network(blocks), {"Ask.wait.max": 13})


@pytest.mark.parametrize("servers", [1, inf])
def test_a_newcomer_pushes_out_the_last_of_the_least_urgent(servers):
    """The one from 2 is pushed out at 3. The one from 4 is no more urgent than any, and leaves."""
    keys = {"servers": servers, "service": 10, "queue_capacity": 2, "when_full": "displace"}
    keys |= {"on_reject": "Out", "target": 99, **URGENT}
    model = shop([0, 1, 2, 3, 4], others={"Out": sink()}, door=ranks(0, 5, 5, 1, 5), **keys)
    wanted = {"Mill.rejected": 2, "Out.time.total": 1, "Mill.wait.max": 19}
    expect(model, wanted | {"Mill.within_target": 3 / 5})


def wards(**each):
    blocks = {"Door": source(times=[1], to="Pick"), "Exit": sink()}
    blocks["Pick"] = branch(rule="least_busy", to=list(each))
    for name, (inside, keys) in each.items():
        blocks[name] = station(service=10, to="Exit", **keys)
        blocks[f"{name} door"] = source(times=[0] * inside + [500], to=name)
    return network(blocks | {"Operator": resource(capacity=4)}, length=2)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((1, {}), (3, {"servers": 4})),
        ((3, {}), (7, {"servers": 4})),
        ((0, {"schedule": [[9, 1]]}), (9, {})),
        ((3, {}), (7, {"servers": inf, "needs": ONE})),
        ((5, {"servers": inf, "needs": ONE}), (0, {})),
    ],
)
def test_least_busy_looks_at_free_servers_then_the_line_for_each_and_at_closed_ones_last(
    first, second
):
    expect(wards(A=first, B=second), {"Pick.to.B": 1})


def test_least_busy_gives_ties_to_the_first():
    expect(wards(A=(2, {}), B=(4, {"servers": 2})), {"Pick.to.A": 1})


DAYS, NIGHTS = ({"schedule": [[0, n], [8, 1 - n]], "period": 24} for n in (1, 0))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"needs": {"Operator": 2}}, "Operator never has more than 1"),
        ({"needs": {"Exit": 1}}, "must be of type resource or team"),
        ({"operator": DAYS, **NIGHTS}, "the shifts of Operator and Mill never bring them together"),
        ({"servers": inf, "setup": 1}, "Mill, setup: needs a number of servers"),
        ({"servers": inf, "failures": {"up": 1, "down": 1}}, "servers that can fail"),
        ({"servers": inf, "costs": {"present": 1}}, "servers to pay"),
        ({"servers": inf, "discipline": "lifo"}, "the most urgent or the first to come"),
        ({"discipline": "sharing"}, "Mill, needs: has no meaning"),
        ({"queue_capacity": 1, "when_full": "displace"}, "only a line by priority"),
        ({"batch_size": 2, "shift_end": "hand_over"}, "a batch cannot be handed over"),
        ({"servers": inf, "door": {"set": ["Mill.servers = 2"]}}, "Mill has no limit"),
        ({"failures": [{"up": 1, "down": 1}, {"up": 1}]}, "failures[2].down: this is missing"),
        (
            {"discipline": "priority", "priority": 1}
            | {"escalate": [{"after": 5, "priority": 0}, {"after": 2, "priority": 0}]},
            "the times must rise",
        ),
    ],
)
def test_mistakes_are_found_before_the_run(keys, message):
    assert message in errors(shop([1], 50, service=1, **keys))


def test_keys_that_can_have_no_effect_are_named():
    found = " ".join(map(str, check(shop([1], service=1, shift_end="pause", same=True))))
    assert "shift_end: has no effect without shifts" in found and "names no team" in found


def test_waiting_for_staff_who_never_come_again_is_told():
    told = warnings(shop([5, 6], 50, {"schedule": [[0, 1], [4, 0]]}, service=1))
    assert "2 entities at Mill can never move again" in told
    assert "Operator has no shift to come" in told


def test_a_repair_that_can_never_start_is_told():
    failures = {"up": 5, "down": 1, "needs": ONE}
    model = shop([4], 50, {"schedule": [[0, 1], [4, 0]]}, needs=None, service=2, failures=failures)
    assert "waits at Mill for 1 of Operator" in warnings(model)


def test_a_ring_of_a_server_and_its_staff_is_told():
    """One holds the operator and waits for the server, whose entity waits for the operator."""
    others = {
        "Call": source(times=[0], to="Ask"),
        "Ask": seize(take=ONE, to="Walk"),
        "Walk": delay(duration=2, to="Note"),
        "Note": assign(set=["entity.seen = 1"], to="Mill"),
    }
    told = warnings(shop([1], 50, others=others, service=1))
    assert "2 entities at Mill can never move again" in told and "a holder of Operator" in told


def test_other_limits_take_inf_too():
    steps = source(times=[0, 5], limit=inf, until=inf), batch(size=2, timeout=inf)
    model = line(*steps, inventory(initial=3, shelf_life=inf), length=inf)
    model = model.with_value(("blocks", "Tank"), level(initial=7, rate=0, maximum=inf))
    expect(model, {"Exit.time.max": 5, "Inventory.on_hand.last": 2, "Tank.value.last": 7})
