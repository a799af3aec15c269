import numpy as np
import pytest

from queuewright.charts.bins import bin_cells, bin_tally
from queuewright.control.controller import Controller
from support.studio import shop


def test_bars_have_a_round_width_and_share_a_cell_that_lies_across_an_edge():
    bins = bin_cells(np.array([(0.5, 1.5, 4), (9.2, 9.4, 1)]), False, starts_at_zero=True)
    assert (bins.edges[0], bins.width) == (0, 1)
    assert list(bins.counts) == pytest.approx([2, 2, *[0] * 7, 1])


@pytest.mark.parametrize(("service", "waits"), [(2, {1: 1, 2: 1, 3: 1}), (1, {})])
def test_those_who_did_not_wait_can_be_left_out(service, waits):
    """Four come a minute apart, so each waits `service` - 1 longer than the one before."""
    controller = Controller(shop(Till__service=service))
    controller.advance()
    bins = bin_tally(controller.run.collectors()["Till.wait"], is_above_zero=True)
    assert {x: n for x, n in zip(bins.middles, bins.counts, strict=True) if n} == waits
