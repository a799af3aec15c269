"""The places where a model draws, and the run that takes a student's numbers there instead."""

import json
import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import Any

from queuewright.blocks.registry import declaration_of
from queuewright.blocks.source import Source
from queuewright.classroom.hand.digits import STEPWISE, Digits
from queuewright.errors import ExpressionError, ModelError
from queuewright.expressions.catalogue import FUNCTIONS
from queuewright.expressions.parser import Tree, parse, parse_statement
from queuewright.kernel.streams import Stream
from queuewright.model.building import Builder
from queuewright.model.model import NOT_KEYS, Model, stream_of
from queuewright.runtime.run import Run

Path = tuple[str | int, ...]


@dataclass(frozen=True)
class DrawCall:
    """One call that draws. `A if parameter else trace(...)` is one draw, with two spans."""

    label: str
    path: Path  # from the block's name to the expression
    spans: tuple[tuple[int, int], ...]
    text: str
    functions: frozenset[str]  # that draw, in `text`


@dataclass(frozen=True)
class Field:
    """The draws that share one column of random digits, as a station's servers do."""

    label: str
    block: str
    key: str  # as the names of its streams have it
    draws: tuple[DrawCall, ...]

    @property
    def takes_digits(self) -> bool:
        return not any("trace" in draw.functions for draw in self.draws)

    @property
    def is_stepwise(self) -> bool:
        return any(draw.functions & STEPWISE for draw in self.draws)


def fields_of(model: Model) -> list[Field]:
    """Of a sound model, in the order of its blocks."""
    found: dict[tuple[str, str], Field] = {}
    for block, table in model.blocks.items():
        declaration = declaration_of(table)
        labels = {key.name: key.label for key in declaration.keys} if declaration else {}
        for path, text in _texts(table, (block,)):
            target, calls = _calls_in(text, model)
            top = str(path[1])
            label = own = f"{block}: {target or labels.get(top, top).lower()}"
            key = "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in path[1:])[1:]
            if top == "service" and isinstance(index := path[-1], int):
                key, names = top, table.get("servers")
                own += f" ({names[index] if isinstance(names, list) else index + 1})"
            elif len(path) > 2 and not target:
                label = own = f"{block}: {key}"
            for number, (call, *others) in enumerate(calls, 1):
                spans = tuple((one.start, one.end) for one in (call, *others))
                name = f"{own}, draw {number}" if len(calls) > 1 else own
                draw = DrawCall(name, path, spans, text[call.start : call.end], _functions(call))
                field = found.get((block, key), Field(label, block, key, ()))
                found[block, key] = replace(field, draws=(*field.draws, draw))
        if chance := _chance(block, table):
            found[block, "to"] = chance
    return list(found.values())


def _texts(value: object, path: Path) -> Iterator[tuple[Path, str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, Mapping):
        for key in value:
            if key not in (*NOT_KEYS, "note"):
                yield from _texts(value[key], (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from _texts(item, (*path, index))


def _calls_in(text: str, model: Model) -> tuple[str, list[list[Tree]]]:
    """What a statement sets, and its draws."""
    try:
        return "", list(_calls(parse(text), model))
    except ExpressionError:
        try:
            target, _, value = parse_statement(text)
        except ExpressionError:
            return "", []  # a name or a remark
    name = text[target.start : target.end].removeprefix("entity.")
    return name, list(_calls(value, model))


def _calls(tree: Tree, model: Model) -> Iterator[list[Tree]]:
    if _draws(tree):
        yield [tree]
        return
    if tree.kind == "if" and all(map(_draws, tree.children[1:])):
        test, *ways = tree.children
        is_fixed = all(one.value in model.parameters for one in test.walk() if one.kind == "name")
        if is_fixed and not _functions(test) and [way.value for way in ways].count("trace") == 1:
            yield sorted(ways, key=lambda way: way.value == "trace")
            return
    for child in tree.children:
        yield from _calls(child, model)


def _draws(tree: Tree) -> bool:
    function = FUNCTIONS.get(str(tree.value)) if tree.kind == "call" else None
    return function is not None and function.kind not in ("math", "file")


def _functions(tree: Tree) -> frozenset[str]:
    return frozenset(str(part.value) for part in tree.walk() if _draws(part))


def _chance(block: str, table: Mapping[str, Any]) -> Field | None:
    """A branch by chance, written as the draw that it amounts to. It has no text to replace."""
    exits = table.get("to")
    if table.get("type") != "branch" or not isinstance(exits, list):
        return None
    exits = [one if isinstance(one, Mapping) else {"block": one} for one in exits]
    shares = [f"({one['probability']})" for one in exits if "probability" in one]
    if not shares:
        return None
    names = [one["block"] for one in sorted(exits, key=lambda one: "probability" not in one)]
    shares += [f"max(0, 1 - {' - '.join(shares)})"] * (len(names) - len(shares))
    text = f"discrete({json.dumps(names, ensure_ascii=False)}, [{', '.join(shares)}])"
    label = f"{block}: way out"
    return Field(label, block, "to", (DrawCall(label, (), (), text, frozenset({"discrete"})),))


class Script:
    """A model without its warm-up, with times or random digits in place of some draws."""

    def __init__(
        self, model: Model, times: Mapping[DrawCall, list[float]], digits: Mapping[Field, Digits]
    ) -> None:
        texts = {draw: draw.text for field in digits for draw in field.draws}
        texts |= {draw: f"trace({values})" for draw, values in times.items()}
        self.model = _rewritten(model, texts).with_value(("run", "warmup"), None)
        self.digits = digits

    def start(self) -> tuple[Run, dict[Field, Stream]]:
        """Raises QueuewrightError."""
        streams = {field: Stream(digits) for field, digits in self.digits.items()}
        given = {
            (stream_of(field.block, self.model.blocks[field.block]), field.key): stream
            for field, stream in streams.items()
        }
        builder = _BuilderWithStreams(self.model, given)
        if errors := [problem for problem in builder.problems if problem.is_error]:
            raise ModelError(errors)
        for field, digits in self.digits.items():
            source, table = builder.run.by_name[field.block], self.model.blocks[field.block]
            # As in the books, the arrivals end with their digits.
            if isinstance(source, Source) and field.key == "interarrival" and "batch" not in table:
                source.limit = min(source.limit, float(len(digits.numbers) + ("first" in table)))
        builder.run.start()
        return builder.run, streams


class _Streams(dict[str, Stream]):
    """A field's digits serve all its draws, for all its servers."""

    given: dict[tuple[str, str], Stream]

    def __missing__(self, name: str) -> Stream:
        owner, key = json.loads(name[name.index("[") : name.rindex("/")])
        return self.given[owner.partition("#")[0], re.sub(r"^service\[\d+\]$", "service", key)]


class _BuilderWithStreams(Builder):
    """Puts streams in place before the blocks ask for theirs."""

    def __init__(self, model: Model, given: dict[tuple[str, str], Stream]) -> None:
        self._given = given
        super().__init__(model)

    def _make_blocks(self) -> None:
        streams = self.run.scope.streams = _Streams(self.run.scope.streams)
        streams.given = self._given
        super()._make_blocks()


def _rewritten(model: Model, texts: Mapping[DrawCall, str]) -> Model:
    blocks = deepcopy(dict(model.blocks))
    edits = [(span, draw.path, text) for draw, text in texts.items() for span in draw.spans]
    for (start, end), path, text in sorted(edits, key=lambda edit: edit[0], reverse=True):
        holder: Any = blocks
        for step in path[:-1]:
            holder = holder[step]
        holder[path[-1]] = holder[path[-1]][:start] + text + holder[path[-1]][end:]
    return model.with_value(("blocks",), blocks)
