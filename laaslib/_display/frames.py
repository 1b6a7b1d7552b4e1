"""What surrounds a drawing: style, title, legend, the paper's curves, steady axes, and its data."""

import functools
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._numerics.checks import Array
from ..scenario import Scenario
from . import drawings, wording

Draw = Callable[[Axes, Scenario], object]
REFERENCE = "The paper's parameters"

_GIVEN = "Probability of misleading information, "
_WHERE = "Where misleading information lies"
_PAIRS: dict[tuple[int, ...], tuple[Draw, str]] = {
    (1,): (drawings.draw_constraints, _WHERE),
    (4,): (
        functools.partial(drawings.draw_constraints, comparison=True),
        _WHERE + ", with a position comparison",
    ),
    (2, 3): (drawings.draw_spike, _GIVEN + "given the fault"),
    (5, 6): (drawings.draw_thresholds, "Thresholds and bounds against geometry"),
    (7, 8): (drawings.draw_peaks, "Peak probability of misleading information against geometry"),
    (9, 10): (drawings.draw_contours, _GIVEN + "given two faults"),
    (11, 12): (drawings.draw_dual_uniform, _GIVEN + "two uniform faults"),
}
FIGURES = {number: entry for numbers, entry in _PAIRS.items() for number in numbers}
OVER_VDOP = 5, 6, 7, 8  # these have VDOP as an axis, so the scenario's own is beside the point

STYLE: list[Any] = [
    "default",
    {
        "figure.figsize": (7.2, 3.9),
        "figure.constrained_layout.use": True,
        # Okabe and Ito's colour-blind palette. Each colour has its own dashes, for print in grey.
        "axes.prop_cycle": cycler(
            color=["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7"],
            linestyle=["-", "--", "-.", ":", (0, (7, 1.5, 1, 1.5, 1, 1.5))],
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
        "lines.solid_capstyle": "butt",
        "legend.frameon": False,
        "legend.fontsize": 9.5,
        "legend.handlelength": 2.8,
        "pdf.fonttype": 42,
    },
]


def caption(fig: Figure, number: int, s: Scenario) -> None:
    """Give the figure its title: what it shows, for which system, and what to beware of."""
    name, facts = wording.name(s), [f"VAL {s.val:.4g} m", f"{s.receivers} receivers"]
    facts += [f"σ_air {s.sigma_air:.3g} m"] if s.sigma_air else []
    facts += [] if number in OVER_VDOP else [wording.geometry(s)]
    parts = [f"{name if len(name) <= 70 else name[:69] + '…'}:", ", ".join(facts)]
    lines = [f"Figure {number}. {FIGURES[number][1]}"]
    lines += parts if len(" ".join(parts)) > 76 else [" ".join(parts)]
    if s.t_vpl <= 0 and number not in OVER_VDOP:
        lines.append(wording.ALWAYS_ALERTS)
    elif not any(np.any(line.get_ydata()) for line in fig.axes[0].lines):
        lines.append("The probability is too small to draw.")
    elif s.sigma_air and number in (1, 4):
        lines.append("This is the slice where the aircraft's own error is zero.")
    fig.suptitle("\n".join(lines), fontsize=11, linespacing=1.5, parse_math=False)


def legend(fig: Figure) -> None:
    """One legend below the axes, of all that has a label by now, unless the axes have their own."""
    fig.legends.clear()
    texts = [text for ax in fig.axes for text in ax.texts]
    if any(ax.get_legend_handles_labels()[1] for ax in fig.axes) and not fig.axes[0].get_legend():
        columns = 4 if fig.axes[0].get_aspect() == 1 else 2
        texts += fig.legend(loc="outside lower center", ncols=columns, columnspacing=1.2).texts
    for text in texts:  # Python's 1.87e-03 becomes a power of ten
        text.set_text(re.sub(r"(\d\.\d+)e([-+]\d\d+)", _power, text.get_text()))


def _power(match: re.Match[str]) -> str:
    exponent = str(int(match[2])).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return match[1] if exponent == "⁰" else f"{match[1]}×10{exponent}"


@functools.lru_cache(maxsize=8)  # every move of a slider needs the same ones
def drawn(draw: Draw, s: Scenario) -> Axes:
    """A drawing on axes of its own, to be read and not shown."""
    ax = Figure().add_subplot()
    draw(ax, s)
    return ax


def add_reference(ax: Axes, other: Axes) -> None:
    """Copy another drawing's curves in faint grey, and make room for them."""
    hold(ax, ax, other)
    curves = [x for x in other.lines if x.get_linestyle() != "None" and x.get_linewidth() > 1]
    for index, curve in enumerate(curves):
        label = None if index else REFERENCE
        ax.plot(*_points(curve).T, "-", color="0.72", linewidth=1.1, zorder=1, label=label)


def hold(ax: Axes, frame: Axes, *others: Axes) -> None:
    """Give `ax` the limits of `frame`, widened in coarse steps only where something would be lost.

    That is a marker or a whole curve, of `ax` or the others, which its own drawing has in view.
    """
    limits = [list(frame.get_xlim()), list(frame.get_ylim())]
    for source in (ax, *others):
        low, high = np.sort([source.get_xlim(), source.get_ylim()]).T
        for xy in (_points(line) for line in source.lines if line.get_linewidth() != 1.1):
            if xy.size and ((low <= xy) & (xy <= high)).all():
                for axis, log in enumerate(x == "log" for x in (ax.get_xscale(), ax.get_yscale())):
                    bottom, top = limits[axis]
                    while top > bottom and xy[:, axis].max() > top * (1 if log else 0.93) > 0:
                        top *= 10 if log else 1.5
                    limits[axis] = [low[axis] if xy[:, axis].min() < bottom else bottom, top]
    ax.set(xlim=limits[0], ylim=limits[1])


def series(fig: Figure) -> Iterator[tuple[str, Array]]:
    """The name (its gid, or else its label) and the (x, y) points of all that is named."""
    for ax in fig.axes:
        items: list[Any] = [*ax.get_children(), *ax.containers]
        for item in items:
            whole = isinstance(item, Container)  # such as error bars, which begin with their data
            name = (None if whole else item.get_gid()) or str(item.get_label())
            if name and not name.startswith("_") and name != REFERENCE:
                parts = item.get_children() if whole else [item]
                parts = parts[:1] if isinstance(parts[0], Line2D) else parts
                if points := [_points(x) for x in parts if isinstance(x, _DRAWN)]:
                    yield name, np.vstack(points)


_DRAWN = Line2D, Patch, Collection


def _points(artist: Any) -> Array:
    """An artist's vertices in the units of the axes, even if it is tied to the frame."""
    if isinstance(artist, PathCollection):  # scatter
        return np.asarray(artist.get_offsets(), dtype=np.float64)
    paths = artist.get_paths() if isinstance(artist, Collection) else [artist.get_path()]
    vertices = np.vstack([np.empty((0, 2)), *(path.vertices for path in paths)])
    return (artist.get_transform() - artist.axes.transData).transform(vertices)
