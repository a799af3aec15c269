"""Lists the public interface, a fact on each line. Run it to print the list."""

import inspect
import json
import re
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path

import click
from click.testing import CliRunner

import queuewright as qw
from queuewright.cli.main import commands
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.fitting.api import Candidate, FitResult
from queuewright.tables.recipe import Recipe

FOLDER = Path(__file__).parents[1] / "compatibility"
EVERY_KEY = FOLDER / "format1" / "every-key.qwm"


def facts():
    return list(dict.fromkeys([*python(), *command_line(), *json_fields(), *model_names()]))


def python():
    for name in qw.__all__:
        thing = getattr(qw, name)
        if not inspect.isclass(thing):
            yield from _arguments(name, thing)
        elif issubclass(thing, Exception):
            yield f"class {name}({thing.__base__.__name__})"
        elif thing is qw.Model:
            yield "class Model"  # whose members are internal
        else:
            yield from _members(thing)
    yield from _arguments("Simulation", qw.Simulation)
    yield from _members(FitResult)
    yield from _members(Candidate)
    for field in fields(Recipe):
        yield f"fit option {field.name}" + (field.default is not MISSING) * f" = {field.default!r}"


def _members(kind):
    yield f"class {kind.__name__}"
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else []
    names += re.findall(r"self\.(\w+)(?::.*)? = ", inspect.getsource(kind))
    for name in [*names, *vars(kind)]:
        if not name.startswith("_"):
            member, title = getattr(kind, name, None), f"{kind.__name__}.{name}"
            yield from _arguments(title, member) if inspect.isfunction(member) else [title]


def _arguments(title, function):
    yield f"{title}()"
    arguments = inspect.signature(function).parameters.values()
    for place, one in enumerate(one for one in arguments if one.name != "self"):
        where = {one.KEYWORD_ONLY: "keyword", one.VAR_KEYWORD: "keywords"}.get(one.kind, place + 1)
        default = "" if one.default is one.empty else f" = {one.default!r}"
        yield f"{title} argument {where} {one.name}{default}"


def command_line():
    for name in commands.list_commands(None):
        command = commands.get_command(None, name)
        yield f"queuewright {name}"
        for one in command.params:
            words = one.opts if isinstance(one, click.Option) else [one.name.upper()]
            yield from (f"queuewright {name} {word}" for word in words)


def _printed(*arguments):
    result = CliRunner().invoke(commands, [*map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(result.stdout)


def json_fields():
    shop = Path(__file__).parents[2] / "resources/examples/coffee-shop.qwm"
    data = EVERY_KEY.with_name("observed.csv")
    for command, *rest in (
        ("run", EVERY_KEY),
        ("theory", shop),
        ("experiment", EVERY_KEY, "Staff", "--workers", 1),
        ("fit", data, "--column", "wait", "--family", "exponential", "--bootstrap", 0),
        ("fit", data.with_name("orders.csv"), "--gaps", "--one-per", "order", "--bootstrap", 0),
    ):
        yield from (f"{command} --json {path}" for path in _paths(_printed(command, *rest), ""))


def _paths(value, path):
    is_by_name = path.endswith((".statistics", ".experiments", ".parameters", ".loads", ".reasons"))
    if isinstance(value, dict) and not path.endswith(".tables"):  # whose headings are for people
        for key, inner in value.items():
            yield from _paths(inner, f"{path}.{'NAME' if is_by_name else key}")
    elif isinstance(value, list):
        yield path
        for inner in value:
            yield from _paths(inner, f"{path}[]") if isinstance(inner, dict) else ()
    else:
        yield path


def model_names():
    yield from (f"function {name}" for name in FUNCTIONS)
    yield from _statistics(qw.load(EVERY_KEY))
    yield from _statistics(qw.load(EVERY_KEY.with_name("measures.qwm")))
    yield from _statistics_by_period(qw.load(EVERY_KEY.with_name("measures.qwm")))


def _statistics_by_period(model):
    """Those of one quantity of each kind."""
    kinds = ("wait", "queue", "arrived", "utilization", "within_target")
    stems = tuple(f"Desk.{quantity}.by.period_9" for quantity in kinds)
    for name in qw.run(model):
        if name.startswith(stems):
            yield f"statistic station{name.removeprefix('Desk')}"


def _statistics(model):
    types = {name.replace(" ", "_"): table["type"] for name, table in model.blocks.items()}
    summaries = {}
    for name in qw.run(model):
        if ".by.period_" in name:
            continue
        owner, *words = name.split(".")
        last = [words.pop()] if len(words) > (owner in types) else []
        summaries.setdefault((types.get(owner, owner), ".".join(words), owner), []).extend(last)
    for (owner, quantity, _), found in summaries.items():
        if "by" not in quantity.split(".") or "VIP" in (*quantity.split("."), *found):
            yield f"statistic {owner}{'.' * bool(quantity)}{quantity} {' '.join(found)}".strip()


if __name__ == "__main__":
    print(*facts(), sep="\n")
