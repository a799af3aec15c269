"""The frame of a chart by period, which the live chart and the experiments share."""

from queuewright.charts.description import Axis, Chart, Series
from queuewright.charts.time_ticks import STEPS
from queuewright.kernel.cycle import Cycle


def period_chart(
    name: str, y_label: str, cycle: Cycle, series: list[Series], is_share: bool, caption: str = ""
) -> Chart:
    """The x of each series counts the periods from 0."""
    strides = [int(step // cycle.every) for step in STEPS if step % cycle.every == 0]
    return Chart(
        f"{name} by {cycle.noun}",
        cycle.noun.capitalize(),
        y_label,
        series,
        categories=cycle.labels(),
        x_axis=Axis(strides=strides),
        y_axis=Axis(includes=[0, 1] if is_share else [0]),
        caption=caption,
    )
