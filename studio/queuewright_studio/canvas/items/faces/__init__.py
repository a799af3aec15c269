"""What each type of block shows between its name and its caption: queue, servers or stock.

A face paints round the origin, which is the block's centre, and says where its tokens stand.
A block's declaration chooses among them.
"""

from queuewright.blocks.registry import DECLARATIONS
from queuewright.model.model import Table
from queuewright.model.staffing import has_no_limit
from queuewright.runtime.declaration import Face as Look
from queuewright_studio.canvas.items.faces.base import Face
from queuewright_studio.canvas.items.faces.dial import LevelFace
from queuewright_studio.canvas.items.faces.flow import (
    BatchFace,
    DelayFace,
    GateFace,
    QueueFace,
    SubmodelFace,
)
from queuewright_studio.canvas.items.faces.servers import ResourceFace, StationFace
from queuewright_studio.canvas.items.faces.staff import (
    TeamFace,
    UnlimitedFace,
    UnlimitedStationFace,
)
from queuewright_studio.canvas.items.faces.tank import InventoryFace

_FACES: dict[Look, Face] = {
    Look.PLAIN: Face(),
    Look.SERVERS: StationFace(),
    Look.TRACK: DelayFace(),
    Look.BARRIER: GateFace(),
    Look.TRAY: BatchFace(),
    Look.LINE: QueueFace(),
    Look.GROUP: SubmodelFace(),
    Look.UNITS: ResourceFace(),
    Look.TANK: InventoryFace(),
    Look.DIAL: LevelFace(),
}
_UNLIMITED: dict[Look, Face] = {Look.SERVERS: UnlimitedStationFace(), Look.UNITS: UnlimitedFace()}
_TEAM = TeamFace()


def face_of(block_type: str, table: Table | None = None) -> Face:
    """The block's `table` may change how it paints, but never its size or what it `arranged`."""
    declaration = DECLARATIONS.get(block_type)
    look = declaration.face if declaration else Look.PLAIN
    if declaration and look is Look.UNITS and "members" in declaration.by_name:
        return _TEAM
    return _UNLIMITED[look] if look in _UNLIMITED and has_no_limit(table or {}) else _FACES[look]
