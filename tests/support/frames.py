"""What a canvas really paints of a run: by its pixels, and by the tokens and seats it draws."""

from collections import Counter
from dataclasses import dataclass, field
from unittest.mock import patch

import numpy as np
from scipy import ndimage

from queuewright_studio.canvas.animation import layer
from queuewright_studio.canvas.items.faces import servers
from queuewright_studio.widgets import theme
from queuewright_studio.workspaces.stage.film import pixels_of

# Nothing else on a canvas has this colour at full strength, so its patches are the tokens.
COUNTABLE = {"color": "pink", "icon": "square"}


class Clock:
    """Stands for the wall clock. Each reading takes a little time, so that a slice ends."""

    def __init__(self):
        self.now = 100.0

    def __call__(self):
        self.now += 0.0008
        return self.now


def patches(image, foot=36):
    """How many COUNTABLE tokens a Pillow image has, above the legend at its foot."""
    pink = np.frombuffer(bytes.fromhex(theme.current().series[3][1:]), np.uint8)
    pixels = np.asarray(image.convert("RGB"))[: image.height - foot]
    is_pink = (np.abs(pixels.astype(np.int16) - pink) <= 6).all(axis=2)
    sizes = np.bincount(ndimage.label(is_pink)[0][is_pink])
    return int((sizes >= 4).sum())


@dataclass
class Frame:
    tokens: list = field(default_factory=list)  # their spots
    seats: list = field(default_factory=list)  # (state, centre), in the scene
    image: object = None

    def on_links(self, diagram):
        return [spot for spot in self.tokens if not diagram.block_at((spot.x, spot.y))]


def record(canvas):
    """Paint the canvas now. Tokens and seats in tiles that are not redrawn go unseen."""
    frame, to_scene = Frame(), canvas.viewportTransform().inverted()[0]
    paint_tokens, paint_seat = layer.paint_tokens, servers.paint_seat

    def tokens(painter, spots, looks):
        frame.tokens += spots
        paint_tokens(painter, spots, looks)

    def seat(painter, state, centre, *rest):
        frame.seats.append((state, to_scene.map(painter.worldTransform().map(centre)).toTuple()))
        paint_seat(painter, state, centre, *rest)

    with patch.object(layer, "paint_tokens", tokens), patch.object(servers, "paint_seat", seat):
        frame.image = pixels_of(canvas.viewport().grab().toImage())
    return frame


def check(frame, canvas):
    """What must hold of any frame. The truth is taken from the blocks, not from their pictures."""
    run, diagram = canvas.animation.controller.run, canvas.diagram
    homes = {entity.id: block.name for block in run.blocks for entity, _ in block.residents()}
    entities = [spot for spot in frame.tokens if spot.token.id >= 0]  # the rest are orders
    drawn = Counter(spot.token.id for spot in entities)
    assert max(drawn.values(), default=0) <= 1, "an entity is drawn twice"
    assert drawn.keys() <= homes.keys(), "one that is in no block is drawn"
    gliding = {spot.token.id for spot in canvas.animation.glides.tokens(canvas.animation._time)}
    for spot in entities:
        if spot.token.id not in gliding:
            assert diagram.block_at((spot.x, spot.y)) is diagram.item_for(homes[spot.token.id])
    bound_for = Counter(homes[id] for id in gliding & homes.keys())
    assert max(bound_for.values(), default=0) <= 1, "tokens line up on the way to a block"
    for item in {diagram.block_at(centre) for state, centre in frame.seats if state == "idle"}:
        seats = [centre for _, centre in frame.seats if diagram.block_at(centre) is item]
        lane = item.box.grown(-6)._replace(right=min(x for x, _ in seats) - 6)
        inside = [s for s in frame.tokens if lane.meets(type(lane)(s.x, s.y, s.x, s.y))]
        assert not inside, f"somebody waits beside an idle server of {item.name}"
