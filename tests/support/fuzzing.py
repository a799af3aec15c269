"""What the fuzz tests share. QUEUEWRIGHT_FUZZ=N makes them N times as long, with fresh cases."""

import copy
import json
import os
import tomllib
from contextlib import suppress

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

import queuewright as qw
from queuewright.blocks.registry import DECLARATIONS
from queuewright.control.controller import Controller
from queuewright.experiments.reports.page import as_html
from queuewright.experiments.session import Session
from queuewright.experiments.storage import fingerprint
from queuewright.model.checks import check
from queuewright.model.writing import dumps
from queuewright.theory.health import diagnose
from queuewright.theory.solve import solve
from support.models import EXAMPLES

SCALE = int(os.environ.get("QUEUEWRIGHT_FUZZ", "1"))
TEXTS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(EXAMPLES.glob("*.qwm"))}
TABLES = {name: tomllib.loads(text) for name, text in TEXTS.items()}

NUMBERS = [0, 1, -1, 2, 0.5, 7, 1e-300, 1e18, -1e308, 1e308, 2**62, float("inf"), float("nan")]
WORDS = ["", " ", "x", "\0", "<b>&", "é𝄞", "a.b", "1/0", "now", "[1]", "'a'", "entity.a", "1e308"]
WORDS += ["exponential(1)", "column('none.csv')", "column('\0')", "pareto(0.1, 1)", "x = 1"]
ODD = [*NUMBERS, *WORDS, True, False, [], {}, [[]], [{}], [1, "a"], [0, 0], {"a": 1}, ["x", "x"]]
ODD += [[1e308, -1e308], [float("nan"), 1], tomllib.loads("d = 2020-01-01")["d"]]
KEYS = sorted({key.name for one in DECLARATIONS.values() for key in one.keys})
KEYS += ["fits", "note", "file", "observed", "board", "types", "experiments", "layout", "title"]


def fuzz(examples):
    return settings(
        max_examples=examples * SCALE,
        derandomize=SCALE == 1,
        suppress_health_check=list(HealthCheck),
    )


def places(value):
    """Every (container, key) within nested tables and lists. Of a long list, its start."""
    keys = list(value) if isinstance(value, dict) else range(min(len(value), 4))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def mutate(data, random, odd=ODD):
    """A copy with a few values replaced, removed, borrowed, wrapped or given another key."""
    data = copy.deepcopy(data)
    for _ in range(random.choice([1, 1, 2, 3])):
        if not (spots := list(places(data))):
            break
        (owner, key), (other, its_key) = random.choice(spots), random.choice(spots)
        match random.randrange(9):
            case 0:
                del owner[key]
            case 1:
                owner[key] = copy.deepcopy(other[its_key])
            case 2:
                owner[key] = random.choice([[owner[key]], its_key])
            case 3 if isinstance(owner, dict):
                owner[random.choice(KEYS + WORDS)] = owner.pop(key)
            case 4 if isinstance(owner, dict):
                owner[random.choice(KEYS)] = copy.deepcopy(random.choice(odd))
            case 5:
                owner[key] = random.choice(NUMBERS)
            case _:
                owner[key] = copy.deepcopy(random.choice(odd))
    return data


def toml(value):
    """Written without the product's writer, which may assume a model's shape."""
    if isinstance(value, dict):
        return f"{{{', '.join(f'{toml(key)} = {toml(item)}' for key, item in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)


RANDOMS = st.randoms(use_true_random=True)


@st.composite
def mutated_examples(draw):
    """The text of an example with a few things wrong."""
    random = draw(RANDOMS)
    data = mutate(TABLES[random.choice(list(TABLES))], random)
    return "".join(f"{toml(key)} = {toml(value)}\n" for key, value in data.items())


@st.composite
def damaged(draw, originals):
    """One of some files, with stretches of its bytes replaced, dropped or repeated."""
    random = draw(RANDOMS)
    content = random.choice(originals)
    marks = [b"", b"\0", b"\xff", b'"', b"\n", b"\r", b"[", b"=", b",", b".", b"-", b":", b"9" * 30]
    for _ in range(random.randint(1, 4)):
        start, source = (random.randrange(len(content) + 1) for _ in range(2))
        new = random.choice([*marks, random.randbytes(2), content[source : source + 20]])
        content = content[:start] + new + content[start + random.choice([0, 1, 1, 8]) :]
    return content


def use_model(path):
    """Do all that the engine does with a model file. Only the product's own errors are let by."""
    try:
        model = qw.load(path)
    except qw.ModelError as error:
        assert str(error)
        return
    problems = check(model)
    assert all(problem.message for problem in problems)
    edited = model.with_value(("title",), "Edited")
    assert repr(qw.loads(dumps(edited)).blocks.keys()) == repr(model.blocks.keys())
    for name in model.section("experiments"):
        fingerprint(model, name)
        with suppress(qw.QueuewrightError):
            Session(model, name, 1, None).cancel()
    with suppress(qw.QueuewrightError):
        as_html(model, [])
    if any(problem.is_error for problem in problems):
        return
    with suppress(qw.QueuewrightError):
        solution = solve(model)
        controller = Controller(model)
        for _ in range(25):
            controller.step()
        controller.statistics()
        diagnose(controller, solution, replays=False)
        controller.step_back()
