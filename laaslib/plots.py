"""The twelve figures, and their style for any further plot."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import paper
from ._display import frames
from ._numerics import checks
from .scenario import Scenario

__all__ = ["axes", "figure", "use_style"]


def use_style() -> None:
    """Make the figures' style matplotlib's current one, whatever matplotlibrc says."""
    style.use(frames.STYLE)


def axes(xlabel: str, ylabel: str, **settings: Any) -> Axes:
    """A new plot with labelled axes; `settings` go to `Axes.set`."""
    ax = plt.figure().add_subplot()
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    return ax


def figure(
    number: int,
    s: Scenario | None = None,
    *,
    reference: bool = False,
    draw: frames.Draw | None = None,
) -> Figure:
    """Figure 1 to 12 for a scenario (by default the paper's), with its title and legend.

    `draw(ax, s)` fills the axes; the default is the notebooks' function, as saved in the package.
    `reference` adds the paper's curves in faint grey.
    """
    number = checks.whole("figure", number, 1, 12)
    s, draw = s or paper.scenario(number), draw or frames.FIGURES[number][0]
    with style.context(frames.STYLE):
        fig = plt.figure(figsize=(7.2, 7.0 if number in (9, 10) else 5.3))
        try:
            draw(ax := fig.add_subplot(), s)
        except Exception:
            plt.close(fig)
            raise
        frames.caption(fig, number, s)
        if reference:
            frames.add_reference(ax, frames.drawn(draw, paper.scenario(number)))
        frames.legend(fig)
    return fig
