"""Which lines the canvas draws for a model's links and ties. Free of Qt."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from queuewright.blocks.registry import blocks_where
from queuewright.errors import Problem
from queuewright.graphs import reachable
from queuewright.model.groups import Groups
from queuewright.model.links import Link, links, resource_links
from queuewright.model.model import Model


def link_bundles(groups: Groups) -> dict[Link, list[Link]]:
    """Each line, between blocks that are on show, with the links that it stands for.

    A route's steps to one block share a line, as do like links to or from a folded submodel.
    """
    model = groups.model
    routes = set(blocks_where(model.blocks, lambda one: any(k.is_sequence for k in one.exits)))
    bundles: dict[object, list[Link]] = {}
    for link in (*links(model), *resource_links(model)):
        source, target = groups.shown_as(link.source), groups.shown_as(link.target)
        is_moved = (source, target) != (link.source, link.target)
        if is_moved and source == target:
            continue
        shared = source, target, link.carries, link.port, link.key if source == link.source else ""
        bundles.setdefault(shared if is_moved or link.source in routes else link, []).append(link)
    return {_line(bundle, groups): bundle for bundle in bundles.values()}


def _line(bundle: list[Link], groups: Groups) -> Link:
    first = bundle[0]
    source, target = groups.shown_as(first.source), groups.shown_as(first.target)
    if len(bundle) == 1 and (source, target) == (first.source, first.target):
        return first
    return replace(
        first,
        source=source,
        target=target,
        label=", ".join(dict.fromkeys(link.label for link in bundle if link.label)),
    )


def ring_links(model: Model, problems: Iterable[Problem]) -> set[Link]:
    """The links and ties among the blocks that an error names together, such as a deadlock."""
    rings = [{p.block, *p.others} for p in problems if p.is_error and p.others]
    every = [*links(model), *resource_links(model)] if rings else []
    passing = set(blocks_where(model.blocks, lambda one: one.has_entry and not one.holds_entities))
    forward, backward = defaultdict(list), defaultdict(list)
    for link in (link for link in every if link.carries == "entities"):
        if link.target in passing:
            forward[link.source].append(link.target)
        if link.source in passing:
            backward[link.target].append(link.source)
    marked = set()
    for ring in rings:
        ring |= set(reachable(ring, forward.get)).intersection(reachable(ring, backward.get))
        marked |= {
            link
            for link in every
            if {link.source, link.target} <= ring and link.carries != "switchers"
        }
    return marked
