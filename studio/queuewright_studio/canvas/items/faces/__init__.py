"""What each type of block shows between its name and its caption: queue, servers or stock.

A face paints round the origin, which is the block's centre, and says where its tokens stand.
A type that is not in `_FACES` gets the plain face.
"""

from queuewright_studio.canvas.items.faces.base import Face
from queuewright_studio.canvas.items.faces.dial import Bar
from queuewright_studio.canvas.items.faces.flow import Barrier, Group, Line, Track, Tray
from queuewright_studio.canvas.items.faces.servers import Pool, Servers
from queuewright_studio.canvas.items.faces.tank import Tank

_PLAIN = Face()
_FACES: dict[str, Face] = {
    "station": Servers(),
    "delay": Track(),
    "gate": Barrier(),
    "batch": Tray(),
    "join": Line(),
    "submodel": Group(),
    "resource": Pool(),
    "seize": Line(),
    "inventory": Tank(),
    "level": Bar(),
}


def face_of(block_type: str) -> Face:
    return _FACES.get(block_type, _PLAIN)
