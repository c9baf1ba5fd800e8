"""A study of curves with an obvious answer, and a way to read a plot's dots."""

import pyqtgraph as pg

from engine.study import Response
from tests.studies import exactly, run


def two_curves():
    """Height sets the groups apart only on day 2, with B ahead of C and A. Width does so only on day 1."""
    columns = exactly(h1=[10, 10, 10], h2=[20, 40, 30], w1=[1, 5, 3], w2=[7, 7, 7])
    curves = {"h": "Height", "w": "Width"}
    return columns, run(columns, *(Response(name, curve=curves[name[0]]) for name in list(columns)[1:]))


def dots_of(chart):
    """Each series of dots, of which each is (x, y, tip)."""
    return [
        [(dot.pos().x(), dot.pos().y(), dot.data()) for dot in item.points()]
        for plot in chart.content.items
        if isinstance(plot, pg.PlotItem)
        for item in plot.items
        if isinstance(item, pg.ScatterPlotItem)
    ]
