"""For sliders: the paper's curves in grey, and axes that hold still."""

import functools
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .. import _peaks as peaks
from .._checks import Array
from ..scenario import Scenario
from . import series
from .frames import Draw

_Limits = tuple[float, float]
_CROWDED = 1.4  # times as wide as the frame that a drawing chose


@functools.lru_cache(maxsize=8)  # every move of a slider needs the same ones
def drawn(draw: Draw, s: Scenario) -> Axes:
    """A drawing on axes of its own, to be read and not shown."""
    ax = Figure().add_subplot()
    draw(ax, s)
    peaks.hold(ax)
    return ax


def add(ax: Axes, other: Axes) -> None:
    """Copy another drawing's curves in faint grey, and make room for them."""
    hold(ax, frame=ax, other=other)
    curves = [line for line in other.lines if line.get_linestyle() != "None"]
    for curve in curves:
        x, y = series.points(curve).T
        label = series.REFERENCE if curve is curves[0] else None
        ax.plot(x, y, "-", color="0.72", linewidth=1, zorder=1, gid=series.REFERENCE, label=label)


def hold(ax: Axes, frame: Axes, other: Axes) -> None:
    """Give `ax` the limits of `frame`, widened in coarse steps only where something would be lost.

    They widen for each marker, peak or whole curve that `ax`, or `other`, has in view.
    """
    xlim = frame.get_xlim()
    ylim = frame.get_ylim()
    for source in (ax, other):
        for x, y in _wholly_in_view(source):
            xlim = _widened(xlim, x, min(source.get_xlim()), ax.get_xscale())
            ylim = _widened(ylim, y, min(source.get_ylim()), ax.get_yscale())
    is_shrunk = np.ptp(xlim) > _CROWDED * np.ptp(ax.get_xlim())
    ax.set(xlim=xlim, ylim=ylim)
    if is_shrunk:  # labels that run along the curves no longer fit between them
        _back_to_the_legend(ax)


def _back_to_the_legend(ax: Axes) -> None:
    for text in ax.texts:
        if not text.get_rotation():
            continue
        text.set_visible(False)
        for line in ax.lines:
            if line.get_label() == f"_{text.get_text()}":
                line.set_label(text.get_text())


def _wholly_in_view(ax: Axes) -> Iterator[Array]:
    low = min(ax.get_xlim()), min(ax.get_ylim())
    high = max(ax.get_xlim()), max(ax.get_ylim())
    own = [line for line in ax.lines if line.get_gid() != series.REFERENCE]
    for xy in [*map(series.points, own), *peaks.of_each(own)]:
        inside = (xy >= low) & (xy <= high)
        if xy.size and inside.all():
            yield xy.T


def _widened(limits: _Limits, values: Array, own_bottom: float, scale: str) -> _Limits:
    """Limits that hold the values: raised step by step, or lowered to `own_bottom`."""
    bottom, top = limits
    step = 10 if scale == "log" else 1.5
    usable = 1 if scale == "log" else 0.93  # a peak needs room for its label
    can_grow = top > max(bottom, 0)
    while can_grow and values.max() > usable * top:
        top *= step
    if values.min() < bottom:
        bottom = own_bottom
    return bottom, top
