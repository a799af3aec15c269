"""Renaming things, and removing entity types, so that whatever names them follows."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from queuewright.blocks.registry import declaration_of
from queuewright.errors import ModelError, Problem
from queuewright.expressions.tokens import Token, tokenize
from queuewright.expressions.tools import is_name
from queuewright.expressions.tools import rename as rename_in_text
from queuewright.model.entity_types import entity_types
from queuewright.model.model import DEBUG, Model, Table, spelled
from queuewright.model.names import NAMED_SECTIONS, name_fault, taken_names
from queuewright.model.references import Rewriter
from queuewright.runtime.declaration import UNNAMED_TYPE, Key, Kind

_COMPARISONS = ("==", "!=")


def rename(model: Model, section: str, old: str, new: str) -> Model:
    """Rename a block, parameter, variable, timetable or output.

    References follow, and draws stay the same. Raises ModelError if the name cannot be used.
    """
    if new == old:
        return model
    if fault := name_fault(new, section, taken_names(model) - {spelled(old)}):
        where = Problem(fault, old) if section == "blocks" else Problem(fault, "", old, section)
        raise ModelError([where])
    if section == "blocks":
        stream = model.blocks[old].get("stream", old)
        model = model.with_value(("blocks", old, "stream"), None if stream == new else stream)
        model = _with_entry_renamed(model, "layout", old, new)
    follower = _follower(section, old, new, model.timetables)
    return follower.model(_with_entry_renamed(model, section, old, new))


def with_debug_of(source: Model, model: Model) -> Model:
    """A model with the breakpoints and watches of an earlier or later version of itself.

    They follow whatever has another name in the two.
    """
    if source.data.get(DEBUG) is not model.data.get(DEBUG):
        model = model.with_value((DEBUG,), source.data.get(DEBUG))
    if source.former_names is model.former_names or not model.section(DEBUG):
        return model
    for section in (*NAMED_SECTIONS, "types"):
        was, now = _names_in(source, section), _names_in(model, section)
        come = {model.former_names.get((section, name), name): name for name in now - was}
        for old in was - now:
            if new := come.get(source.former_names.get((section, old), old)):
                model = _follower(section, old, new).debug(model)
    return model


def _names_in(model: Model, section: str) -> set[str]:
    return set(entity_types(model) if section == "types" else model.section(section))


def _follower(section: str, old: str, new: str, timetables: Collection[str] = ()) -> Rewriter:
    def renamed(name: str) -> str:
        return new if name == old else name

    def follow_timetable(text: str) -> str:
        quoted = [token for token in tokenize(text) if token.kind == "text"]
        return new if text == old else _with_texts(text, quoted, old, new)

    if section == "timetables":
        return Rewriter(timetable=follow_timetable)

    def follow(text: str) -> str:
        if text in timetables:  # a name with spaces, and no expression
            return text
        if section == "types":
            return _with_part_renamed(_with_texts(text, type_texts(text), old, new), "by", old, new)
        if section == "blocks":  # a branch's counts are named after its exits
            text = _with_part_renamed(text, "to", old, new)
            if "served_by" in text:
                compared = set(_compared(list(tokenize(text)), "entity.served_by"))
                text = _with_texts(text, sorted(compared, key=lambda one: one.start), old, new)
        return rename_in_text(text, spelled(old), spelled(new))

    return Rewriter(
        renamed if section == "blocks" else str, renamed if section == "types" else str, follow
    )


def rename_type(model: Model, old: str, new: str) -> Model:
    """Rename an entity type, wherever it is named. Raises ModelError if the name cannot be used."""
    if new == old:
        return model
    fault = ""
    if new != new.strip() or not is_name(spelled(new)):
        fault = (
            f'"{new}" cannot be a name. Start with a letter, and use only letters, digits, spaces '
            "and underscores."
        )
    elif spelled(new) in {spelled(name) for name in entity_types(model) if name != old}:
        fault = f'There is already a type named "{new}".'
    if fault:
        raise ModelError([Problem(fault, "", old, "types")])
    return _follower("types", old, new).model(_with_entry_renamed(model, "types", old, new))


def remove_type(model: Model, name: str) -> Model:
    """Remove an entity type and its route, and stop giving it to entities.

    Expressions that only read it are left as they are, for the checker to point out.
    """
    for block, table in model.blocks.items():
        declaration = declaration_of(table)
        for key in declaration.keys if declaration else ():
            value = table.get(key.name)
            if (rest := _without_type(key, value, name)) != value:
                model = model.with_value(("blocks", block, key.name), rest or None)
    return model.with_value(("types", name), None)


def _without_type(key: Key, value: object, name: str) -> object:
    if isinstance(value, list) and key.kind in (Kind.STATEMENTS, Kind.EXITS, Kind.TABLES):
        rest = (_without_type(key, item, name) for item in value)
        return [item for item in rest if item is not None]
    if isinstance(value, dict) and key.kind is Kind.SHARES:
        return {type: share for type, share in value.items() if type != name}
    if isinstance(value, dict):
        parts = [part for part in key.parts if part.name in value]
        if any(part.kind is Kind.ENTITY_TYPE and value[part.name] == name for part in parts):
            return None
        changed = value | {part.name: _without_type(part, value[part.name], name) for part in parts}
        return {part: inner for part, inner in changed.items() if inner is not None}
    if key.kind is Kind.STATEMENTS and isinstance(value, str):
        tokens = list(tokenize(value))
        given = list(_assigned(tokens))
        if len(tokens) == 4 and given and given[0].text[1:-1] == name:
            return None
        return _with_texts(value, given, name, UNNAMED_TYPE)
    return None if key.kind is Kind.ENTITY_TYPE and value == name else value


def type_texts(expression: str) -> list[Token]:
    """The quoted texts that are compared with `entity.type`, or assigned to it."""
    tokens = list(tokenize(expression))
    return sorted(
        {*_assigned(tokens), *_compared(tokens, "entity.type")}, key=lambda token: token.start
    )


def _assigned(tokens: list[Token]) -> Iterator[Token]:
    if [token.text for token in tokens[:2]] != ["entity.type", "="]:
        return
    conditions = 0  # texts between `if` and `else` are tested, not assigned
    for token in tokens:
        conditions += (token.kind == "if") - (token.kind == "else")
        if token.kind == "text" and not conditions:
            yield token


def _compared(tokens: list[Token], name: str) -> Iterator[Token]:
    for place, token in enumerate(tokens):
        if token.text != name:
            continue
        if place > 1 and tokens[place - 1].kind in _COMPARISONS:
            yield from (t for t in [tokens[place - 2]] if t.kind == "text")
        after = [t for t in tokens[place + 1 :] if t.kind != "not"]
        if after[0].kind in _COMPARISONS and after[1].kind == "text":
            yield after[1]
        elif after[0].kind == "in" and after[1].kind in ("[", "("):
            for item in after[2:]:
                if item.kind in ("]", ")"):
                    break
                if item.kind == "text":
                    yield item


def _with_texts(expression: str, texts: list[Token], old: str, new: str) -> str:
    for token in reversed(texts):
        if token.text[1:-1] == old:
            expression = expression[: token.start + 1] + new + expression[token.end - 1 :]
    return expression


def _with_part_renamed(expression: str, after: str, old: str, new: str) -> str:
    """Follow a name inside statistics' names, as VIP in Till.wait.by.VIP.mean."""
    part = re.compile(rf"(?<=\.{after}\.){re.escape(spelled(old))}(?=\.|$)")
    for token in reversed(list(tokenize(expression))):
        if token.kind == "name":
            name = part.sub(spelled(new), token.text)
            expression = expression[: token.start] + name + expression[token.end :]
    return expression


def _with_entry_renamed(model: Model, section: str, old: str, new: str) -> Model:
    """The entry keeps its place, and its comments when saved."""
    table: Table = {new if name == old else name: v for name, v in model.section(section).items()}
    former = dict(model.former_names)
    former[section, new] = former.get((section, old), old)
    return replace(model.with_value((section,), table or None), former_names=former)
