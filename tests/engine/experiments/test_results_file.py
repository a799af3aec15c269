"""Whoever keeps results merges them with those that are there."""

import json
from dataclasses import replace

import pytest

import queuewright as qw
from queuewright.experiments import results_file
from queuewright.experiments.findings import Text
from queuewright.experiments.results_file import (
    UnreadResultsError,
    keep_records,
    load_records,
    require_keepable,
    results_path,
)
from support.records import TWO, result

EDITED = TWO.with_value(("run", "seed"), 2)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "shop.qwm"


def test_each_experiment_keeps_its_own(path):
    keep_records(path, TWO, [result("A")])
    assert keep_records(path, TWO, [result("B")]).records == load_records(path)
    assert load_records(path) == {"A": result("A"), "B": result("B")}


@pytest.mark.parametrize("is_winner_first", [True, False])
@pytest.mark.parametrize(
    ("winner", "loser"),
    [
        (result("A", hour=9), result("A", hour=8)),
        (result("A", hour=8), result("A", EDITED, hour=9)),
        (result("A", hour=8, stopped_at=1), result("A", EDITED, hour=9)),
        (result("A", hour=8), result("A", hour=9, stopped_at=2)),
        (result("A", hour=8, stopped_at=2), result("A", hour=9, stopped_at=1)),
        (result("A", EDITED, hour=9), result("A", TWO.with_value(("run", "seed"), 3), hour=8)),
        (
            replace(result("A"), finished="2027-03-01T08:00:00-05:00"),
            replace(result("A"), finished="2027-03-01T12:00:00+01:00"),
        ),
        (result("A"), replace(result("A"), finished="some day")),
    ],
    ids=["later", "fresh", "fresh part", "whole", "fuller", "both stale", "zones", "no date"],
)
def test_which_of_two_results_stays(path, winner, loser, is_winner_first):
    for record in [winner, loser] if is_winner_first else [loser, winner]:
        keep_records(path, TWO, [record])
    assert load_records(path) == {"A": winner}


def test_a_result_follows_an_experiment_that_was_renamed_while_it_ran(path):
    tables = TWO.section("experiments")
    model = TWO.with_value(("experiments",), {"Waits": tables["A"], "Copy": tables["A"]})
    keep_records(path, model, [result("Waits", model)])
    kept = keep_records(path, model, [result("A"), result("B")]).records
    assert list(kept) == ["Waits", "Copy", "B"] and not kept["Copy"].is_stale(model)


def test_nothing_is_written_when_there_is_nothing_new(path):
    keep_records(path, TWO, [])
    assert not list(path.parent.iterdir())
    keep_records(path, TWO, [result("A")])
    results_path(path).write_bytes(content := results_path(path).read_bytes() + b"\n")
    keep_records(path, TWO, [result("A")])
    assert results_path(path).read_bytes() == content


@pytest.mark.parametrize(
    "content", [b"", b'{"experiments": [{"na', b"[]", b'{"experiments": [1]}', b'{"format": "1"}']
)
def test_a_damaged_file_is_set_aside(path, content):
    for number in (1, 2):
        results_path(path).write_bytes(content)
        require_keepable(path)
        note = keep_records(path, TWO, [result("A")]).note
        copy = path.with_name(f"shop.results.unread-{number}.json")
        assert copy.name in note and copy.read_bytes() == content
    assert list(load_records(path)) == ["A"]


def test_a_result_with_a_later_releases_fields_stays_as_it_is_until_it_is_replaced(path):
    newer = result("A").to_json() | {"cost": 3}
    text = json.dumps({"format": 1, "experiments": [newer]})
    results_path(path).write_text(text)
    assert keep_records(path, TWO, [result("B")]).note == ""
    assert newer in json.loads(results_path(path).read_text())["experiments"]
    with pytest.raises(UnreadResultsError, match='"A".*newer version') as caught:
        load_records(path)
    assert caught.value.records == [result("B")]
    assert "unread-1" in keep_records(path, TWO, [result("A")]).note
    assert sorted(load_records(path)) == ["A", "B"]


def test_a_file_of_a_newer_format_is_never_changed(path):
    results_path(path).write_text(text := '{"format": 2, "results": {}}')
    keep_records(path, TWO, [])
    for act in (load_records, require_keepable, lambda p: keep_records(p, TWO, [result("A")])):
        with pytest.raises(qw.QueuewrightError, match="saved by a newer version"):
            act(path)
    assert results_path(path).read_text() == text and len(list(path.parent.iterdir())) == 1


def test_a_file_that_cannot_be_opened_just_now_is_not_taken_for_damaged(path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    keep_records(path, TWO, [result("A")])
    with monkeypatch.context() as patch:
        patch.setattr("queuewright.ordinary_files._without_waiting", refuse)
        with pytest.raises(qw.QueuewrightError, match="Permission denied"):
            keep_records(path, TWO, [result("B")])
    assert list(load_records(path)) == ["A"]


def test_a_file_too_large_to_be_read_again_is_not_written(path, monkeypatch):
    keep_records(path, TWO, [result("A")])
    monkeypatch.setattr(results_file, "_MOST_BYTES", 10_000)
    with pytest.raises(qw.QueuewrightError, match="would be larger"):
        keep_records(path, TWO, [replace(result("B"), findings=[Text("x" * 10_000)])])
    assert list(load_records(path)) == ["A"]
