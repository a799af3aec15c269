"""What each type of block shows between its name and its caption: queue, servers or stock.

A face paints round the origin, which is the block's centre, and says where its tokens stand.
A block's declaration chooses among them.
"""

from queuewright.blocks.registry import DECLARATIONS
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


def face_of(block_type: str) -> Face:
    declaration = DECLARATIONS.get(block_type)
    return _FACES[declaration.face if declaration else Look.PLAIN]
