"""Recognises what theory can solve in a model."""

from queuewright.model.model import Model
from queuewright.theory.algebra import UnknownError
from queuewright.theory.assumptions import Trust
from queuewright.theory.inventory import solve_inventory
from queuewright.theory.layout import Layout
from queuewright.theory.network import Network
from queuewright.theory.report import Report
from queuewright.theory.routing import Routing
from queuewright.theory.solution import Arrivals, Solution


def solve(model: Model) -> Solution:
    """A model with mistakes gets no values, but still gets the loads that can be estimated."""
    try:
        network = Network(Routing(Layout(model)))
        report = Report(network)
    except (ArithmeticError, UnknownError):  # numbers at the very ends of what a float holds
        reason = "the model's numbers are too large or too small to work with"
        return Solution(reasons=dict.fromkeys(model.blocks, reason))
    solution, overall = report.solution, network.layout.overall
    for name in network.outcomes:
        if network.layout.type_of(name) != "inventory":
            continue
        if overall.trust:
            solution.reasons[name] = overall.reason
        else:
            stock = solve_inventory(model, name, _arrivals(network, name))
            solution.statistics |= stock.statistics
            solution.reasons |= stock.reasons
    report.add_outputs()
    return solution


def _arrivals(network: Network, name: str) -> Arrivals:
    doubt = network.arriving[name]
    if network.layout.doubts[name].trust:
        doubt = network.layout.doubts[name]
    rate = network.rate(name) if doubt.trust < Trust.NOTHING else 0.0
    # Clockwork survives only a single path through blocks that take no time.
    feeders = list(network.graph.predecessors(name))
    while len(feeders) == 1 and network.layout.type_of(feeders[0]) in ("assign", "record"):
        feeders = list(network.graph.predecessors(feeders[0]))
    supply = network.supplies.get(feeders[0]) if len(feeders) == 1 else None
    gap = supply.gap if supply and not network.layout.doubts[name].trust else None
    return Arrivals(rate or None, bool(rate) and not doubt.trust, gap, doubt.reason)
