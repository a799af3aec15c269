"""Reading what a chart shows."""

from collections import defaultdict
from xml.etree import ElementTree

import numpy as np

from queuewright.charts.layout import lay_out
from queuewright.charts.svg import PRINTED
from queuewright.geometry import Box


class Recorder:
    """A surface that keeps the arguments of everything that a plot draws on it."""

    def __init__(self, plot):
        self.calls = defaultdict(list)
        plot.draw(self)

    def __getattr__(self, shape):
        return lambda *arguments, **named: self.calls[shape].append((*arguments, *named.values()))

    def of(self, shape, colour):
        return [call for call in self.calls[shape] if colour in [a for a in call if type(a) is str]]

    @property
    def words(self):
        return [call[1] for call in self.calls["text"]]


def shapes(drawing, tag):
    return ElementTree.fromstring(drawing.markup).findall(f"{{*}}{tag}")


def laid_out(chart, width=600, height=300, style=PRINTED):
    return lay_out(chart, style, Box(0, 0, width, height))


def points_of(view, label=None):
    """The x and y of the series with this label, or of the first."""
    series = next(one for one in view.chart.series if label in (None, one.label))
    return np.array(series.x), np.array(series.y)


def marks_of(view, *styles):
    return [mark.value for mark in view.chart.marks if mark.style in styles]


def legend_of(view):
    return [entry.text for entry in view.plot.legend.entries]
