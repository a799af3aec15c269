"""The manual's code, models and commands work as they are printed."""

import re
import shlex
import shutil
import tomllib

import click
import pytest
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.main import commands
from queuewright.experiments.settings import experiment_problems
from queuewright.model.checks import check
from support.manual import EXAMPLES, ROOT, name_of

MODELS = [example for example in EXAMPLES if example.language == "toml"]
FILES = {name[1]: one.code for one in MODELS if (name := re.match(r"# (\S+\.qwm)\n", one.code))}
SCRIPTS = [example for example in EXAMPLES if example.language == "python"]

_COMMAND = re.compile(r"(?m)^(?:queuewright|python3 packaging/launch\.py(?! +test)) +([^#\s].*)")
COMMANDS = [
    pytest.param(shlex.split(line, comments=True), example.output, id=f"{example} {line[:12]}")
    for example in EXAMPLES
    if example.language in ("sh", "")
    for line in _COMMAND.findall(example.code)
]


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    for folder in ("data", "examples"):
        shutil.copytree(ROOT / "resources" / folder, tmp_path / "resources" / folder)
    (tmp_path / "march.csv").write_text("wait\n1.5\n2.5\n3.0\n")
    monkeypatch.chdir(tmp_path)


def test_no_example_escapes_by_its_language():
    assert {example.language for example in EXAMPLES} <= {"python", "toml", "sh", "text", ""}
    assert len(SCRIPTS) > 5 and len(MODELS) > 10 and len(COMMANDS) > 8


@pytest.mark.parametrize("page", sorted({example.page for example in SCRIPTS}), ids=name_of)
def test_the_python_of_a_page_runs_in_order(page, capsys, qapp):
    names = {"__name__": "__main__"}
    for example in (example for example in SCRIPTS if example.page == page):
        exec(compile("\n" * example.line + example.code, page, "exec"), names)
        printed = capsys.readouterr().out
        assert not example.output or printed == example.output, str(example)


@pytest.mark.parametrize("example", MODELS, ids=str)
def test_a_model_or_a_fragment_of_the_shop_runs(example):
    data = tomllib.loads(example.code)
    if "format" in data:
        model = qw.loads(example.code)
    else:
        model = qw.build(qw.load("shop.qwm"), **data)
    # The shop does not lead to a fragment's new blocks, which is only a warning.
    assert [p for p in check(model) if p.is_error or "reach" not in p.message] == []
    for name in model.section("experiments"):
        assert experiment_problems(model, name) == []
    assert qw.run(model, replications=1)["model.clock"].estimate > 0


@pytest.mark.parametrize(("args", "output"), COMMANDS)
def test_a_command_succeeds(args, output):
    args = ["shop.qwm" if arg == "MODEL" else arg for arg in args]
    if args[0].endswith(".qwm"):
        assert check(qw.load(args[0])) == []  # the command would open the studio on it
        return
    if "--cluster" in args or args[0] == "desktop":
        # These reach outside the folder, and have tests of their own: here they are only parsed.
        command = commands.get_command(None, args[0])
        assert command.make_parser(click.Context(command)).parse_args(args[1:])[1] == []
        return
    if args[0] == "experiment":
        args = [*args, "--workers", "1"]
    result = CliRunner().invoke(commands, args, catch_exceptions=False)
    assert result.exit_code == 0 and result.stdout, result.output
    assert output in result.stdout
