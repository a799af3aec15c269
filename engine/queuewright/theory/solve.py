"""Recognises what theory can solve in a model."""

from queuewright.model.model import Model
from queuewright.theory.algebra import UnknownError
from queuewright.theory.assumptions import Trust
from queuewright.theory.inventory import solve_inventory
from queuewright.theory.network import Network
from queuewright.theory.report import Reporter
from queuewright.theory.routing import Routing
from queuewright.theory.solution import Arrivals, Solution
from queuewright.theory.view import ModelView


def solve(model: Model) -> Solution:
    """A model with mistakes gets no values, but still gets the loads that can be estimated."""
    try:
        network = Network(Routing(ModelView(model)))
        report = Reporter(network)
    except (ArithmeticError, UnknownError):  # numbers at the very ends of what a float holds
        reason = "the model's numbers are too large or too small to work with"
        return Solution(reasons=dict.fromkeys(model.blocks, reason))
    solution, overall = report.solution, network.view.overall
    for name in network.outcomes:
        if network.view.type_of(name) != "inventory":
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
    if network.view.doubts[name].trust:
        doubt = network.view.doubts[name]
    rate = network.rate(name) if doubt.trust < Trust.NOTHING else 0.0
    # Arrivals stay evenly spaced only on a single path through blocks that take no time.
    feeders = list(network.graph.predecessors(name))
    while len(feeders) == 1 and network.view.type_of(feeders[0]) in ("assign", "record"):
        feeders = list(network.graph.predecessors(feeders[0]))
    supply = network.supplies.get(feeders[0]) if len(feeders) == 1 else None
    gap = supply.gap if supply and not network.view.doubts[name].trust else None
    return Arrivals(rate or None, bool(rate) and not doubt.trust, gap, doubt.reason)
