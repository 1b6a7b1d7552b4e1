"""The twelve figures, and their style for any further plot."""

import functools
import weakref
from typing import Any

import matplotlib.pyplot as plt
from matplotlib import style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import _checks as checks
from . import _peaks as peaks
from . import paper
from ._lessons import frames, watch
from ._lessons import reference as grey
from .scenario import Scenario

__all__ = ["axes", "drawing", "figure", "legend", "use_style"]


def use_style() -> None:
    """Make the figures' style matplotlib's current one, whatever matplotlibrc says."""
    style.use(frames.STYLE)


def axes(xlabel: str, ylabel: str, **settings: Any) -> Axes:
    """A new plot with labelled axes; `settings` go to `Axes.set`."""
    ax = plt.figure().add_subplot()
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    return ax


def drawing(number: int) -> frames.Draw:
    """The notebooks' `draw(ax, s)` for figure 1 to 12, as saved in the package.

    On axes of your own it takes your style, as a journal needs; `figure` keeps ours.
    """
    return frames.DRAWINGS[checks.whole("figure", number, 1, 12)]


def figure(
    number: int,
    s: Scenario | None = None,
    *,
    reference: bool = False,
    draw: frames.Draw | None = None,
) -> Figure:
    """Figure 1 to 12 for a scenario (by default the paper's), with its title and legend.

    `draw(ax, s)` fills the axes; the default is `drawing(number)`.
    `reference` adds the paper's curves in faint grey.

    >>> fig = figure(2)
    >>> fig.axes[0].get_xlabel()
    'Size of the fault, $|E|$ (m)'
    >>> plt.close(fig)
    """
    number = checks.whole("figure", number, 1, 12)
    s = s or paper.scenario(number)
    draw = draw or drawing(number)
    _load_back_end()
    with style.context(frames.STYLE):
        fig = plt.figure()
        ax = frames.axes(fig, number)
        try:
            draw(ax, s)
        except Exception:
            plt.close(fig)
            raise
        peaks.hold(ax)
        frames.caption(fig, number, s)
        if reference:
            grey.add(ax, grey.drawn(draw, paper.scenario(number)))
        frames.legend(fig)
        frames.uncover_data(ax)
    marks = weakref.WeakSet[Artist]([*ax.lines, *ax.collections, *ax.images] or [ax])
    watch.DRAWINGS[fig] = watch.Drawing(number, s, draw, reference, marks)
    return fig


def legend(fig: Figure) -> None:
    """Renew a figure's legend and frame, so that they have the curves added after `figure`."""
    with style.context(frames.STYLE):
        for ax in fig.axes:
            peaks.hold(ax)
        frames.legend(fig)


@functools.cache
def _load_back_end() -> None:
    """Make a first figure outside any style, since leaving one would undo interactive mode."""
    plt.close(plt.figure())
