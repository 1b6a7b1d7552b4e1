"""The twelve figures, and their style for any further plot."""

import textwrap
from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from cycler import cycler
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from . import _charts, _words, paper
from ._checks import Array
from .scenario import Scenario

__all__ = ["axes", "figure", "use_style"]

# Okabe and Ito's colour-blind palette. Each colour has its own dashes, for print in grey.
_LINES: dict[str, dict[str, Any]] = {
    "solid": {"color": "#0072B2", "linestyle": "-"},
    "dashed": {"color": "#D55E00", "linestyle": "--"},
    "dashdot": {"color": "#009E73", "linestyle": "-."},
    "dotted": {"color": "#000000", "linestyle": ":"},
    "long": {"color": "#CC79A7", "linestyle": (0, (7, 1.5, 1, 1.5, 1, 1.5))},
}
_POINT = {"linestyle": "", "color": "black", "markersize": 6, "zorder": 4}
_MARKS: dict[str, dict[str, Any]] = _LINES | {
    "wide": {"color": "#56B4E9", "linestyle": "-", "linewidth": 4.5, "solid_capstyle": "butt"},
    "guide": {"color": "0.3", "linestyle": ":", "linewidth": 1},
    "dot": _POINT | {"marker": "o"},
    "square": _POINT | {"marker": "s", "markerfacecolor": "white"},
}
_AREAS: dict[str, dict[str, Any]] = {
    "area": {"facecolor": "#F0C060", "linewidth": 0, "zorder": 0.4},
    "pale": {"facecolor": "#EBEBEB", "linewidth": 0, "zorder": 0.3},
}
_STYLE: list[Any] = [
    "default",
    {
        "figure.figsize": (7.2, 3.9),
        "figure.constrained_layout.use": True,
        "axes.prop_cycle": cycler(
            color=[line["color"] for line in _LINES.values()],
            linestyle=[line["linestyle"] for line in _LINES.values()],
        ),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.titlesize": 11,
        "axes.formatter.limits": (-3, 4),
        "grid.color": "0.85",
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.8,
        "legend.frameon": False,
        "legend.fontsize": 9.5,
        "legend.handlelength": 2.8,
        "pdf.fonttype": 42,
    },
]


def use_style() -> None:
    """Make the figures' style matplotlib's current one, whatever matplotlibrc says."""
    style.use(_STYLE)


def axes(xlabel: str, ylabel: str, **settings: Any) -> Axes:
    """A new plot with labelled axes; `settings` go to `Axes.set`."""
    ax = plt.figure().add_subplot()
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    return ax


def figure(number: int, s: Scenario | None = None, *, reference: bool = False) -> Figure:
    """Draw figure 1 to 12 for a scenario (by default the paper's).

    `reference` adds the paper's curves in faint grey.
    """
    s = paper.scenario(number) if s is None else s
    chart = _charts.chart(number, s)
    with _styled():
        fig = plt.figure(figsize=(7.2, 7.0 if chart.square else 5.3))
        ax = fig.add_subplot(xlabel=chart.xlabel, ylabel=chart.ylabel)
        ax.set(xlim=chart.xlim, ylim=chart.ylim, aspect="equal" if chart.square else "auto")
        if chart.log:
            ax.set_yscale("log")
            ax.minorticks_off()
        for series in sorted(chart.series, key=lambda series: series.style not in _AREAS):
            _draw(ax, series)
        if reference:
            _draw_reference(
                ax, _charts.chart(number, paper.scenario(number)), alone=bool(chart.message)
            )
        for note in chart.notes:
            lift = (1.5, 1.5) if note.rotation else (0, 6)
            cramped = (
                chart.ylim[1] > note.y and note.x < 0.15 * ax.get_xlim()[1] and not chart.square
            )
            ax.annotate(
                note.text, (note.x, note.y), lift, textcoords="offset points", fontsize=9.5,
                ha="left" if cramped else "center", va="bottom", rotation=note.rotation,
                rotation_mode="anchor", annotation_clip=False,
            )  # fmt: skip
        _caption(fig, ax, f"Figure {number}. {chart.title}", chart, s)
        ax.tick_params(labelsize=10)
    return fig


def _styled() -> AbstractContextManager[None]:
    return style.context(_STYLE)


def _draw(ax: Axes, series: _charts.Series) -> None:
    names: dict[str, Any] = {"gid": series.name, "label": series.legend or None}
    if series.style in _AREAS:
        ax.fill(series.x, series.y, **_AREAS[series.style], **names)
    else:
        ax.plot(series.x, series.y, **_MARKS[series.style], **names)


def _draw_reference(ax: Axes, chart: _charts.Chart, alone: bool) -> None:
    curves = [series for series in chart.series if series.style in (*_LINES, "wide")]
    for index, series in enumerate(curves):
        label = None if index else "The paper's parameters"
        ax.plot(series.x, series.y, "-", color="0.72", linewidth=1.1, zorder=1, label=label)
    if not chart.straight:
        limits = [*chart.ylim, *(() if alone else ax.get_ylim())]
        ax.set(xlim=(0, max(ax.get_xlim()[1], chart.xlim[1])), ylim=(min(limits), max(limits)))


def _caption(fig: Figure, ax: Axes, title: str, chart: _charts.Chart, s: Scenario) -> None:
    name = _words.name(s)
    facts = [f"VAL {s.val:.4g} m", f"{s.receivers} receivers"]
    facts += [_words.geometry(s)] if chart.has_vdop else []
    line = f"{name if len(name) <= 70 else name[:69] + '…'}: {', '.join(facts)}"
    lines = [title, *textwrap.wrap(line, 76), *([chart.message] if chart.message else [])]
    fig.suptitle("\n".join(lines), fontsize=11, linespacing=1.5, parse_math=False)
    if ax.get_legend_handles_labels()[1]:
        if chart.square:
            fig.legend(loc="outside lower center", ncols=4, columnspacing=1.2)
        else:
            fig.legend(loc="outside lower center", ncols=2)


def _drawn(fig: Figure) -> Iterator[tuple[str, Array]]:
    """The name and (x, y) points of each series, read back from the figure itself."""
    for artist in fig.axes[0].get_children():
        if (name := artist.get_gid()) and isinstance(artist, Line2D | Polygon):
            points = artist.get_xydata() if isinstance(artist, Line2D) else artist.get_xy()
            yield name, np.asarray(points, dtype=np.float64)
