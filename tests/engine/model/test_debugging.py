"""Breakpoints and watches in the model file."""

import pytest

import queuewright as qw
from queuewright.experiments.storage import fingerprint
from queuewright.model.checks import check
from queuewright.model.debugging import (
    SavedBreakpoint,
    breakpoints,
    watches,
    with_breakpoints,
    with_watches,
)
from queuewright.model.renaming import rename, rename_type, with_debug_of
from queuewright.model.writing import dumps, save
from support.interface import EVERY_KEY
from support.records import TWO

TEXT = """
[parameters]
most = 1

[blocks.Door]
type = "source"
times = [1, 2]
entity_type = "VIP"
to = "Till"

[blocks.Till]  # the only one
type = "station"
service = 2
to = "Exit"

[blocks.Exit]
type = "sink"
"""
PLAIN = qw.loads(f"format = 1\n{TEXT}")
SET = [SavedBreakpoint("block", "Till"), SavedBreakpoint("condition", "Till.queue > most")]
MARKED = with_watches(with_breakpoints(PLAIN, SET), ["Till.wait.by.VIP.mean"])


def test_the_keys_mean_what_they_meant():
    model = qw.load(EVERY_KEY.with_name("debug.qwm"))
    assert breakpoints(model) == [
        SavedBreakpoint("block", "Front till", is_enabled=False),
        SavedBreakpoint("entity", 3, from_hit=2),
        SavedBreakpoint("time", 4.5),
        SavedBreakpoint("condition", "Front_till.queue > 0"),
        SavedBreakpoint("change", "sold"),
    ]
    assert watches(model) == ["Front_till.queue * 10"] and not check(model)


def test_they_are_written_briefly_and_leave_no_trace_when_removed():
    wanted = [SavedBreakpoint("time", 120.0, False), SavedBreakpoint("entity", 10**19, True, 3)]
    model = with_breakpoints(PLAIN, wanted)
    assert dumps(model) == (
        f"{PLAIN.text}\n[debug]\n"
        "breakpoints = [{time = 120, enabled = false}, {entity = 1e+19, from_hit = 3}]\n"
    )
    assert breakpoints(qw.loads(dumps(model))) == wanted
    assert dumps(with_breakpoints(model, [])) == PLAIN.text


def test_they_change_no_number_and_make_no_result_stale():
    model = with_watches(with_breakpoints(TWO, SET), ["exponential(1)"])
    assert model.behaves_like(TWO) and fingerprint(model, "A") == fingerprint(TWO, "A")
    assert dict(qw.run(model)) == dict(qw.run(TWO)) and not qw.run(model).warnings


def test_they_follow_renames_forwards_and_backwards():
    model = rename(rename(MARKED, "blocks", "Till", "Front desk"), "parameters", "most", "limit")
    model = rename_type(model, "VIP", "Gold")
    assert [one.subject for one in breakpoints(model)] == ["Front desk", "Front_desk.queue > limit"]
    assert watches(model) == ["Front_desk.wait.by.Gold.mean"]
    assert with_debug_of(model, PLAIN) == MARKED
    assert with_debug_of(MARKED, model.with_value(("debug",), None)) == model


def test_a_block_in_the_place_of_another_is_not_taken_for_it():
    blocks = {"Desk" if name == "Till" else name: one for name, one in PLAIN.blocks.items()}
    other = rename(PLAIN, "parameters", "most", "limit").with_value(("blocks",), blocks)
    assert breakpoints(with_debug_of(MARKED, other))[0].subject == "Till"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("debug = 3", "must be a table"),
        ("debug = [{ block = 'Till' }]", "must be a table"),
        ("debug.watch = ['now']", "Did you mean watches?"),
        ("debug.watches = 'now'", "must be a list"),
        (f"debug.watches = {['now'] * 1001}", "at most 1,000"),
        ("debug.watches = [1]", "number 1 is ignored"),
        ("debug.breakpoints = ['Till']", "must be a table"),
        ("debug.breakpoints = [{ blok = 'Till' }]", "Did you mean block?"),
        ("debug.breakpoints = [{ block = 'Till', time = 1 }]", "exactly one"),
        ("debug.breakpoints = [{ block = 1 }]", "text in quotes"),
        ("debug.breakpoints = [{ time = nan }]", "0 or more"),
        ("debug.breakpoints = [{ time = 12:00:00 }]", "0 or more"),
        ("debug.breakpoints = [{ time = 1, enabled = 1 }]", "true or false"),
        ("debug.breakpoints = [{ time = 1, from_hit = 0 }]", "from 1 to"),
    ],
    ids=lambda text: text[:50],
)
def test_a_mistake_is_a_warning_and_is_saved_as_it_was(tmp_path, line, words):
    model, path = qw.loads(text := f"format = 1\n{line}\n{TEXT}"), tmp_path / "shop.qwm"
    (problem,) = check(model)
    assert words in str(problem) and not problem.is_error
    assert qw.run(model)["Exit.count"].estimate == 2
    assert breakpoints(model) == watches(model) == []
    save(model, path)
    assert path.read_text() == text
    save(with_breakpoints(rename(model, "blocks", "Exit", "Out"), SET), path)
    assert breakpoints(qw.load(path)) == SET and "# the only one" in path.read_text()


def test_an_entry_that_is_not_understood_outlives_changes_to_the_others():
    odd = {"block": "Till", "colour": "red"}
    model = PLAIN.with_value(("debug", "breakpoints"), [{"time": 1}, odd, {"time": 2}])
    changed = with_breakpoints(model, breakpoints(model)[1:])
    assert changed.section("debug")["breakpoints"] == [{"time": 2}, odd]
