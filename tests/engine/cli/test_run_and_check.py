import json
import sys

import pytest

from queuewright.cli.main import main
from queuewright.model.writing import save
from support.models import line, source, station


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    model = line(source(times=[0, 0]), station(service="pace"), parameters={"pace": 3})
    save(model, tmp_path / "shop.qwm")
    save(model.with_value(("blocks", "Station", "sevrers"), 2), tmp_path / "bad.qwm")
    monkeypatch.chdir(tmp_path)

    def call(words):
        monkeypatch.setattr(sys, "argv", ["queuewright", *words.split()])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return call


def test_the_json_form(command):
    status, out, _ = command("run shop.qwm --set pace=4 --json")
    report = json.loads(out)
    assert (status, list(report)) == (0, ["engine", "warnings", "statistics"])
    assert report["statistics"]["Station.wait.mean"] == {
        "estimate": 2,
        "half_width": None,
        "values": [2],
    }


def test_the_table(command):
    _, out, _ = command("run shop.qwm")
    assert ["Station.wait.mean", "1.5"] in [row.split() for row in out.splitlines()]


def test_a_sound_model_passes_the_check(command):
    assert command("check shop.qwm")[:2] == (0, "shop.qwm has no errors.\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check bad.qwm", "Did you mean servers?"),
        ("run bad.qwm", "Did you mean servers?"),
        ("run missing.qwm", "cannot be read"),
        ("run shop.qwm --set pase=1", "Did you mean pace?"),
        ("run shop.qwm --set pace", "NAME=VALUE"),
        ("run shop.qwm --length nan", "length"),
        ("run shop.qwm --replications 0", "replications"),
        ("rnu shop.qwm", "Did you mean run?"),
    ],
)
def test_bad_input_ends_with_status_2(command, words, message):
    status, out, err = command(words)
    assert (status, out) == (2, "")
    assert message in err


def test_check_names_an_overload(command, tmp_path):
    save(line(source(interarrival=2), station(service=96), length=99), tmp_path / "busy.qwm")
    status, out, _ = command("check busy.qwm")
    assert status == 0
    assert "Station: it is overloaded: it gets 48 times" in out
    assert "given in seconds" in out
