"""All block types, in the order of the palette."""

from collections.abc import Mapping

from queuewright.blocks import assign, branch, delay, inventory, record, sink, source, station
from queuewright.blocks.declaration import Declaration

DECLARATIONS: dict[str, Declaration] = {
    module.DECLARATION.type: module.DECLARATION
    for module in (source, station, delay, sink, branch, assign, record, inventory)
}


def declaration_of(table: Mapping[str, object]) -> Declaration | None:
    return DECLARATIONS.get(str(table.get("type")))
