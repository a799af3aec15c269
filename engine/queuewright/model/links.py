"""The links between blocks, read from the keys that their declarations mark as exits."""

from collections.abc import Iterator
from dataclasses import dataclass

from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Model, Table
from queuewright.runtime.declaration import Key, Kind


@dataclass(frozen=True)
class Link:
    source: str
    key: str
    index: int | None  # its place in a list of exits
    target: str  # may name no block, in a model with mistakes
    label: str = ""
    port: str = ""  # "receive", for a link to "Store.receive"
    carries: str = "entities"  # as in `Key.carries`, or "resources"


def links_from(name: str, table: Table) -> Iterator[Link]:
    declaration = declaration_of(table)
    for key in declaration.exits if declaration else ():
        value = table.get(key.name)
        if isinstance(value, str):
            yield _link(name, key, None, value, _side_label(key))
        elif key.kind is Kind.EXITS and isinstance(value, list):
            for index, entry in enumerate(value):
                target = entry.get("block") if isinstance(entry, dict) else entry
                if isinstance(target, str):
                    yield _link(name, key, index, target, _label(entry, len(value)))


def links(model: Model) -> list[Link]:
    return [link for name, table in model.blocks.items() for link in links_from(name, table)]


def resource_links(model: Model) -> list[Link]:
    """From each seize and release to its resources. Nothing travels along these."""
    return [
        Link(name, key.name, None, target, "" if amount == 1 else f"× {amount}", "", "resources")
        for name, table in model.blocks.items()
        if (declaration := declaration_of(table))
        for key in declaration.keys
        if key.kind is Kind.AMOUNTS and isinstance(table.get(key.name), dict)
        for target, amount in table[key.name].items()
    ]


def exit_name(key: str) -> str:
    """An exit in one word: "balk" for on_balk, and "orders" for orders_to."""
    return key.removeprefix("on_").removesuffix("_to")


def _side_label(key: Key) -> str:
    return "" if key.name == "to" or key.carries == "switchers" else exit_name(key.name)


def _link(source: str, key: Key, index: int | None, target: str, label: str) -> Link:
    block, _, port = target.partition(".")
    return Link(source, key.name, index, block, label, port, key.carries)


def _label(entry: object, count: int) -> str:
    if not isinstance(entry, dict):
        return ""
    if "type" in entry:
        return str(entry["type"])
    share = entry.get("probability")
    if isinstance(share, int | float):
        return f"{100 * share:.4g}%"
    return str(entry.get("when", share or ("the rest" if count > 1 else "")))
