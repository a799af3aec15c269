"""What each type of block shows between its name and its caption: queue, servers or stock.

A face paints round the origin, which is the block's centre, and says where its tokens stand.
A type that is not in `_FACES` gets the plain face.
"""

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

_PLAIN = Face()
_FACES: dict[str, Face] = {
    "station": StationFace(),
    "delay": DelayFace(),
    "gate": GateFace(),
    "batch": BatchFace(),
    "join": QueueFace(),
    "submodel": SubmodelFace(),
    "resource": ResourceFace(),
    "seize": QueueFace(),
    "inventory": InventoryFace(),
    "level": LevelFace(),
}


def face_of(block_type: str) -> Face:
    return _FACES.get(block_type, _PLAIN)
