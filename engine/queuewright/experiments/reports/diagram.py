"""The model's diagram as SVG, with every submodel open."""

import math
import re
import textwrap
from collections import Counter
from functools import cache
from importlib.resources import files
from itertools import pairwise

from queuewright.blocks.registry import declaration_of
from queuewright.charts.svg import (
    ACCENT,
    MUTED,
    PAPER,
    RULE,
    SERIES,
    Drawing,
    Sheet,
    elided,
    text_width,
)
from queuewright.geometry import Box, BoxIndex, union
from queuewright.model.diagram.layout import FRAME_HEADING, FRAME_MARGIN, arranged, positions
from queuewright.model.diagram.routing import DOWN, RIGHT, UP, Ends, Route, route, separated
from queuewright.model.diagram.summary import staff_needed, summary
from queuewright.model.groups import Groups
from queuewright.model.links import Link, links, resource_links
from queuewright.model.model import Model

_CARD = 160, 84
_LOOKS = {  # colour and dashes, by what a link carries
    "entities": (MUTED, "none"),
    "supplies": (SERIES[2], "9 7"),
    "orders": (SERIES[4], "9 5 2 5"),
    "switchers": (MUTED, "4 4"),
    "resources": (MUTED, "2 5"),
}


def draw_diagram(model: Model) -> Drawing | None:
    """None if the model has no blocks."""
    groups, sheet = Groups(model), Sheet()
    cards = _cards(model)
    if not cards:
        return None
    extent = list(cards.values())

    def frame(name: str) -> Box:
        if name in cards:
            return cards[name]
        box = union(map(frame, groups.members[name])).grown(FRAME_MARGIN)
        box = box._replace(top=box.top - FRAME_HEADING + 6)
        sheet.rect(box, MUTED, fill_opacity=0.05, stroke=RULE, rx=14)
        label = elided(name, box.right - box.left - 28, 16)
        sheet.text((box.left + 14, box.top + 20), label, "start", 15, fill=MUTED)
        return box

    extent += map(frame, groups.outermost(model.blocks))
    every = *links(model), *resource_links(model)
    drawn = [link for link in every if link.target in cards and link.carries != "staff"]
    counts = Counter((link.source, link.key) for link in drawn)
    obstacles = BoxIndex(cards.values())
    ends = [_ends(link, cards, counts[link.source, link.key] > 1) for link in drawn]
    routes = separated([route(one, obstacles) for one in ends])
    labels: dict[Route, list[str]] = {}
    for link, points in zip(drawn, routes, strict=True):
        if len(points) > 1:
            _link(sheet, link, points)
            extent.append(Box.around(points))
            labels.setdefault(points, []).extend([link.label] if link.label else [])
    for name, box in cards.items():
        _card(sheet, model, name, box)
    taken = list(cards.values())
    for points, texts in labels.items():
        if texts:
            taken.append(_label(sheet, ", ".join(dict.fromkeys(texts)), points, taken))
    return sheet.finish("Diagram", union(extent + taken).grown(12))


def _cards(model: Model) -> dict[str, Box]:
    cards = {name: Box.centred(place, *_CARD) for name, place in positions(model).items()}
    index = BoxIndex(cards.values())
    is_stacked = len(set(cards.values())) < len(cards)
    # The members of a folded submodel may lie on top of the blocks round it.
    if is_stacked or any(len(index.meeting(box)) > 1 for box in cards.values()):
        data = {name: {**table, "folded": False} for name, table in model.blocks.items()}
        places = arranged(model.with_value(("blocks",), data), list(cards))
        return {name: Box.centred(place, *_CARD) for name, place in places.items()}
    return cards


def _ends(link: Link, cards: dict[str, Box], fans_out: bool) -> Ends:
    source, target = cards[link.source], cards[link.target]
    (x0, y0), (x1, y1) = source.centre, target.centre
    is_demand = link.carries == "supplies" and target.left >= source.right
    if is_demand or link.carries in ("entities", "orders"):
        end = target.left, y1 + (24 if link.port else 0)
        if link.key == "to":
            return Ends((source.right, y0), RIGHT, end, fans_out)
        aside = {"on_balk": -40, "on_reject": 40, "orders_to": 40}.get(link.key, 0)
        return Ends((x0 + aside, source.bottom), DOWN, end)
    if target.bottom + 30 <= source.top:
        return Ends((x0 - 16, source.top), UP, (x1 - 16, target.bottom), arrives=UP)
    if target.top >= source.bottom + 30:
        return Ends((x0, source.bottom), DOWN, (x1, target.top), arrives=DOWN)
    return Ends((x0, source.bottom), DOWN, (x1 + 16, target.bottom), arrives=UP)


def _link(sheet: Sheet, link: Link, points: Route) -> None:
    colour, dashes = _LOOKS.get("supplies" if link.port else link.carries, _LOOKS["entities"])
    (x0, y0), (x, y) = points[-2:]
    length = math.hypot(x0 - x, y0 - y) or 1
    dx, dy = (x0 - x) / length, (y0 - y) / length
    sheet.line([*points[:-1], (x + 6 * dx, y + 6 * dy)], colour, 2, stroke_dasharray=dashes)
    head = [(0, 0), (11, 5), (11, -5)]
    if link.carries == "resources":
        head = [(0, 0), (5, 4), (10, 0), (5, -4)]
    sheet.polygon([(x + a * dx + b * dy, y + a * dy - b * dx) for a, b in head], colour)


def _label(sheet: Sheet, text: str, points: Route, taken: list[Box]) -> Box:
    """On the last run with room for it, since exits share their first."""
    runs = [Box.around(run) for run in reversed(list(pairwise(points)))]
    # Above a short run, since on it the label would hide the arrowhead.
    middles = [run.moved((0, -15 * (0 < run.right - run.left < 110))).centre for run in runs]
    spots = [(x, y + lift) for lift in (0, -20, 20) for x, y in middles]
    tries = [
        (short, Box.centred(spot, text_width(short, 13) + 6, 18))
        for short in (elided(text, room, 13) for room in (170, 100, 64))
        for spot in spots
    ]
    free = (one for one in tries if not any(one[1].grown(1).meets(other) for other in taken))
    text, box = next(free, tries[-len(spots)])
    sheet.rect(box, PAPER, rx=5)
    sheet.text(box.centre, text, size=13, fill=MUTED)
    return box


def _card(sheet: Sheet, model: Model, name: str, box: Box) -> None:
    declaration, room = declaration_of(model.blocks[name]), _CARD[0] - 12
    sheet.rect(box, PAPER, stroke="#aab3bf", stroke_width=1.5, rx=12)
    if staff := elided(staff_needed(model.blocks[name]), room, 12):
        tag = Box.centred((box.centre[0], box.top - 1), text_width(staff, 12) + 12, 18)
        sheet.rect(tag, PAPER, stroke=ACCENT, rx=9)
        sheet.text(tag.centre, staff, size=12, fill=ACCENT)
    size = max(12, min(16, 0.92 * (room - 32) / max(1, text_width(name, 1))))
    label = elided(name, room - 32, size)
    sheet.text((box.left + 38, box.top + 22), label, "start", size, font_weight="bold")
    sheet.add(
        "g",
        _icon(declaration.type if declaration else "unknown"),
        transform=f"translate({box.left + 10} {box.top + 11}) scale(0.92)",
        fill="none",
        stroke=ACCENT,
        stroke_width=1.9,
        stroke_linecap="round",
        stroke_linejoin="round",
    )
    text = summary(model.blocks[name])[:200]
    lines = textwrap.wrap(text, 21, break_long_words=False)
    if lines and len(lines[0]) > 22 and "(" in text:
        lines = [text[: text.index("(") + 1], text.partition("(")[2]]
    lines = [*lines[:1], " ".join(lines[1:])] if len(lines) > 1 else lines
    for number, line in enumerate(lines):
        y = box.top + 57 + 17 * (number - (len(lines) - 1) / 2)
        sheet.text((box.centre[0], y), elided(line, room + 6, 13), size=13, fill=MUTED)


@cache
def _icon(type: str) -> str:
    """The shapes inside a block type's icon."""
    drawing = (files("queuewright_resources") / "icons" / f"{type}.svg").read_text("utf-8")
    return re.sub(r"</?svg[^>]*>", "", drawing).replace("currentColor", ACCENT).strip()
