"""The chores of the drawings: their frames, where to sample, and what to do at the extremes.

A function that takes axes sets their limits and returns the points to draw. Those run on past the
frame where they can, in case you widen it. Text takes its size from the current style.
"""

import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoLocator, LogLocator
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from . import _peaks as peaks
from . import dual, single
from ._checks import Array
from .scenario import Scenario

__all__ = [
    "Contour", "allowed_vdops", "contour_styles", "contours", "fault_ranges", "fault_sizes",
    "name_contours", "name_corner", "name_peak", "name_region", "outline", "placed", "ridge",
    "scientific", "shade", "spike_sizes", "vdops",
]  # fmt: skip

_PAST_THE_FRAME = 5  # times its width
_RAYS = 121  # over one half of a contour
_DECADES_DOWN = np.array([0, 1, 3, 5, 7])  # of the contours, from the highest
_TOO_SMALL = 1e-280  # a probability whose lower contours would underflow


class Contour(NamedTuple):
    """The pairs of faults, in metres, that mislead with one probability."""

    level: float
    e1: Array
    e2: Array


class _TwelveDecades(LogLocator):
    """A logarithmic axis that hangs from the highest curve."""

    def view_limits(self, vmin: float, vmax: float) -> tuple[float, float]:
        top = 10.0 ** np.ceil(np.log10(2 * vmax))
        return top * 1e-12, top


class _FromZero(AutoLocator):
    """An axis that runs from 0 to 1 while all that is on it is zero."""

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return (0, 1) if v0 == v1 == 0 else super().nonsingular(v0, v1)


def fault_sizes(ax: Axes, s: Scenario) -> Array:
    """For Figures 1 and 4: the ends of the straight lines, and every size at which two cross."""
    vpl_window = (s.receivers - 1) * max(s.t_vpl, 0)  # half its height, in metres of W
    pd_window = (s.receivers - 1) * s.t_pd
    end = 1.6 * (s.val + vpl_window)
    height = max(s.val, vpl_window) / s.sigma_w
    peaks.set_frame(ax, xlim=(0, end), ylim=(-1.3 * height, 2.1 * height))
    tips = abs(s.val - vpl_window), abs(s.val - pd_window)
    corners = s.val + vpl_window, s.val + pd_window
    return np.unique([0, *tips, *corners, end, _PAST_THE_FRAME * end])


def placed(value: float) -> float:
    """A result to five digits, for placing things: its last ones depend on the processor."""
    return float(f"{value:.5g}")


def spike_sizes(ax: Axes, s: Scenario) -> Array:
    """For Figures 2 and 3: fault sizes, close enough for the corner of any added spike."""
    e_max = single.peak(s).error
    end = max(1.5 * e_max, e_max + 5 * s.sigma_v)
    peaks.set_frame(ax, xlim=(0, end))
    count = 400 if s.sigma_air else 24_000  # the aircraft's error rounds a corner, and is slow
    spread = np.geomspace(end / 20, _PAST_THE_FRAME * end, count)
    near = np.abs(e_max + 4 * s.sigma_v * np.linspace(-1, 1, 81) ** 3)
    return np.unique([*np.linspace(0, end / 20, 10), *spread, *near])


def outline(x: Array, y: Array) -> tuple[Array, Array]:
    """About 2,000 of a spike's points, its peak among them: enough to draw it, and to share."""
    regular = np.arange(0, x.size, 1 + x.size // 2000)
    kept = np.union1d(regular, y.argmax())
    return x[kept], y[kept]


def vdops(ax: Axes, s: Scenario) -> Array:
    """For Figures 5 and 6: the ends of straight lines that show both crossovers and the limit."""
    end = max(1.12 * s.worst_vdop, 1.2 * single.crossovers(s)[1])
    peaks.set_frame(ax, xlim=(0, end), ylim=(0, 1.6 * s.val))
    almost_zero = 1e-9  # a VDOP must be positive
    return end * np.array([almost_zero, 1, _PAST_THE_FRAME])


def allowed_vdops(ax: Axes, s: Scenario) -> Array:
    """For Figures 7 and 8: VDOPs up to the worst allowed, under twelve decades of probability."""
    design = ndtr(-min(s.k_md, 30))  # Q(K_MD), kept within floating point
    peaks.set_frame(ax, xlim=(0, s.worst_vdop))
    ax.set(yscale="log", ymargin=0)
    ax.yaxis.set_major_locator(_TwelveDecades())
    ax.update_datalim([(0, design)])
    ax.minorticks_off()
    knees = np.minimum(single.crossovers(s), s.worst_vdop)
    return np.unique([*np.linspace(0.002, 1, 200) * s.worst_vdop, *knees])


def fault_ranges(ax: Axes, s: Scenario) -> Array:
    """For Figures 11 and 12: half-widths, which crowd where the curve rises and turns."""
    worst = placed(dual.worst_uniform(s).half_width)
    end = 2.5 * max(worst, s.val)
    peaks.set_frame(ax, xlim=(0, end))
    foot = np.linspace(0, 0.6, 25) * worst
    hump = np.linspace(0.6, 1.15, 56) * worst
    tail = np.linspace(1.15 * worst, end, 35)
    beyond = np.geomspace(end, _PAST_THE_FRAME * end, 9)
    return np.unique([*foot, *hump, *tail, *beyond])


def contours(
    ax: Axes,
    s: Scenario,
    probability: Callable[[Array, Array], Array],
    levels: ArrayLike | None = None,
) -> list[Contour]:
    """For Figures 9 and 10: where `probability(e1, e2)` equals each level.

    It must be symmetric, and fall away from the top of eq. 68. The default levels are five
    powers of ten. The list is empty if no two faults mislead.
    """
    from scipy.optimize.elementwise import find_root  # slow to import

    centre, height = dual.peak(s)
    if height < _TOO_SMALL:
        return []
    centre = placed(centre)
    if levels is None:
        well_below_the_top = height / 1.5
        levels = 10.0 ** (np.floor(np.log10(well_below_the_top)) - _DECADES_DOWN)
    levels = np.asarray(levels, dtype=float)

    # Each contour is convex and symmetric, so it crosses every ray from the centre once. The rays
    # run in the faults' mean and half-difference, to the edge of a box that holds all contours.
    widest = (s.receivers - 1) * s.t_vpl  # a larger half-difference is sure to raise an alert
    longest = max(centre, s.receivers * widest / 2) + 7 * s.sigma_v
    angle = np.linspace(0, np.pi, _RAYS)
    along = min(7 * s.sigma_v, widest) * np.cos(angle)
    across = widest * np.sin(angle)
    outward = along / longest  # each is the share of the way to one side of the box
    inward = -along / max(centre, 1e-9)
    sideways = across / widest
    to_the_edge = 1 / np.max([outward, inward, sideways], axis=0)

    def faults(share: Array, along: Array, across: Array) -> tuple[Array, Array]:
        mean = centre + share * along
        return mean + share * across, mean - share * across

    def above(share: Array, along: Array, across: Array, level: Array) -> Array:
        """How far above the level a point is, in sigmas, in which eq. 68 is nearly linear."""
        here = probability(*faults(share, along, across))
        return np.clip(ndtri(here) - ndtri(level), -4, 40)  # finite, even for 0 and 1

    rays = along * to_the_edge, across * to_the_edge
    tolerances = {"fatol": 1e-3, "xatol": 1e-4}
    found = find_root(above, (0, 1), args=(*rays, levels[:, None]), tolerances=tolerances)
    shares = np.where(found.success, found.x.round(5), 1)  # a ray without a root ends on the box
    larger, smaller = faults(shares, *rays)
    e1 = np.hstack([larger, smaller[:, -2::-1]])  # and back along the mirror image
    e2 = np.hstack([smaller, larger[:, -2::-1]])
    frame = 0, placed(1.14 * e1.max())
    peaks.set_frame(ax, xlim=frame, ylim=frame)
    ax.set_aspect("equal")
    return [Contour(*ring) for ring in zip(levels.tolist(), e1, e2, strict=True)]


def contour_styles() -> Iterator[dict[str, Any]]:
    """A colour and dashes for each contour. They can be told apart in grey, in any style."""
    colours = "#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7"  # Okabe and Ito's
    dashes = "-", "--", "-.", ":", (0, (7, 1.5, 1, 1.5, 1, 1.5))
    for colour, dash in itertools.cycle(zip(colours, dashes, strict=True)):
        yield {"color": colour, "linestyle": dash}


def ridge(s: Scenario) -> tuple[list[float], list[float]] | None:
    """E1 and E2 at the two ends of eq. 68's flat top; None if the top is not flat."""
    centre, height = dual.peak(s)
    larger = s.val + (s.receivers - 1) * s.t_vpl  # the paper's VAL + 2T
    smaller = 2 * centre - larger
    if dual.pmi_given_errors(s, smaller, larger) < 0.999 * height:
        return None
    return [larger, smaller], [smaller, larger]


def shade(ax: Axes, x: Array, lower: Array, upper: Array, **style: Any) -> None:
    """Fill the region above `lower` and below `upper`, if there is one."""
    gap = upper - lower
    touching = 1e-9 * np.abs(gap).max()
    if (gap > touching).any():
        inside = gap > -touching
        ax.fill_between(x[inside], lower[inside], upper[inside], **style)


def scientific(value: float, digits: int = 3) -> str:
    r"""A number for a label, as it would be printed.

    >>> print(scientific(0.001866), scientific(0.01, digits=1))
    $1.87\times10^{-3}$ $10^{-2}$
    """
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if value > 0.1:
        return f"{value:.{digits}g}"
    factor = "" if mantissa == "1" else rf"{mantissa}\times"
    return f"${factor}10^{{{int(exponent)}}}$"


def name_peak(ax: Axes, place: float, height: float) -> None:
    """Write a peak's height and place above it. The axis starts at zero, and grows for more."""
    if height > 0:
        note = f"{scientific(height)} at {place:.2f} m"
        ax.annotate(note, (place, height), (0, 7), textcoords="offset points", ha="center")
    else:
        ax.yaxis.set_major_locator(_FromZero())
    ax.update_datalim([(place, 1.001 * height)])  # so that `height` sets the top, and no sample
    ax.margins(y=0.15)
    for line in ax.lines:
        line.sticky_edges.y.append(0)  # no margin lies below it


def name_region(ax: Axes, text: str, start: float, end: float = np.inf) -> None:
    """Write above a stretch of the horizontal axis."""
    middle = (start + min(end, ax.get_xlim()[1])) / 2
    top = ax.get_xaxis_transform()
    ax.annotate(text, (middle, 1), (0, 4), top, textcoords="offset points", ha="center")


def name_corner(ax: Axes, text: str, corner: str) -> None:
    """Write in a corner of the axes, such as "lower left"."""
    height, side = corner.split()
    x = {"left": 0.02, "right": 0.99}[side]
    y = {"lower": 0.02, "upper": 0.99}[height]
    alignment = {"lower": "bottom", "upper": "top"}[height]
    note = ax.text(x, y, text, transform=ax.transAxes, ha=side, va=alignment)
    note.set(fontsize="small", color="0.25", bbox={"facecolor": "white", "linewidth": 0, "pad": 1})


def name_contours(ax: Axes, s: Scenario, rings: list[Contour]) -> None:
    """Move each level from the legend to its contour's upper right side, if there is room."""
    width = ax.get_xlim()[1]
    tips = np.array([np.max(ring.e1 + ring.e2) / 2 for ring in rings])
    has_straight_side = s.receivers == 3
    if has_straight_side and np.diff(tips).min(initial=np.inf) > 0.035 * width:
        for ring, tip in zip(rings, tips + 0.011 * width, strict=True):
            slant: dict[str, Any] = {"rotation": -45, "rotation_mode": "anchor", "ha": "center"}
            name = f"$P$ = {scientific(ring.level, digits=1)}"
            ax.annotate(name, (tip, tip), **slant, fontsize="small")
            for line in ax.lines:
                if line.get_label() == name:
                    line.set_label(f"_{name}")  # a legend leaves this out
