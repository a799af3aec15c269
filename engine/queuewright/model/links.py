"""The links between blocks, read from the keys that their declarations mark as exits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from queuewright.blocks.registry import declaration_of
from queuewright.model.model import Model, Steps, Table
from queuewright.model.values import as_list
from queuewright.runtime.declaration import Key, Kind


@dataclass(frozen=True)
class Link:
    source: str
    key: str
    index: int | None  # its place in the key's list
    target: str  # may name no block, in a model with mistakes
    label: str = ""
    port: str = ""  # "receive", for a link to "Store.receive"
    # As in `Key.carries`; "resources" from a seize or release; or "staff" to those that any other
    # block needs, and to a team's members. A diagram names staff on the block, to stay readable.
    carries: str = "entities"
    part: str = ""  # "needs", for a link from failures.needs

    @property
    def steps(self) -> Steps:
        """From its source's table to the value that names the target."""
        return self.key, *([] if self.index is None else [self.index]), *filter(None, [self.part])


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
    """From each block to the resources and teams that it names. Nothing travels along these."""
    return [link for name, table in model.blocks.items() for link in staff_links_from(name, table)]


def staff_links_from(name: str, table: Table) -> Iterator[Link]:
    declaration = declaration_of(table)
    for key in declaration.keys if declaration else ():
        if (value := table.get(key.name)) is None:
            continue
        if key.kind is Kind.AMOUNTS:
            yield from _amounts(Link(name, key.name, None, ""), key, value)
        elif key.kind is Kind.MEMBERS and key.accepts and isinstance(value, list):
            for index, member in enumerate(value):
                if isinstance(member, str):
                    yield Link(name, key.name, index, member, carries="staff")
        for part in (part for part in key.parts if part.kind is Kind.AMOUNTS):
            for index, entry in enumerate(as_list(value)):
                if isinstance(entry, dict):
                    place = index if isinstance(value, list) else None
                    origin = Link(name, key.name, place, "", part=part.name)
                    yield from _amounts(origin, part, entry.get(part.name))


def _amounts(origin: Link, key: Key, value: object) -> Iterator[Link]:
    """The label says what they are for, as "repair" does for the key labelled "Repair needs"."""
    purpose = key.label.lower().removesuffix("needs").strip() * (not key.common)
    carries = "resources" if key.common else "staff"
    for target, amount in value.items() if isinstance(value, dict) else ():
        label = purpose if amount == 1 else f"{purpose} × {amount}".strip()
        yield replace(origin, target=target, label=label, carries=carries)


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
