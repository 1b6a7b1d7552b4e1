"""Widening a drawing's frame for the curves that a reader adds.

A spike beyond the frame would look like no risk at all.
"""

import weakref
from collections.abc import Iterable, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ._checks import Array

_ROOM = 1.14  # times as far as the furthest peak
_OUR_LIMITS: weakref.WeakKeyDictionary[Axes, dict[str, tuple[float, float]]]
_OUR_LIMITS = weakref.WeakKeyDictionary()


def set_frame(ax: Axes, **limits: tuple[float, float]) -> None:
    """Set `xlim` or `ylim`, and note that these are not the reader's choice."""
    ax.set(**limits)
    _OUR_LIMITS.setdefault(ax, {}).update(limits)


def hold(ax: Axes) -> None:
    """Widen the frame until it has every peak, unless the reader has set its limits."""
    points = np.vstack([np.empty((0, 2)), *of_each(ax.lines)])
    furthest = points.max(axis=0, initial=-np.inf)
    if ax.get_aspect() == 1:  # a square stays one
        furthest[:] = furthest.max()
    now = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    for (name, (low, high)), peak in zip(now.items(), furthest, strict=True):
        is_ours = _OUR_LIMITS.get(ax, {}).get(name) == (low, high)
        if is_ours and peak > high:
            set_frame(ax, **{name: (low, _ROOM * peak)})


def of_each(lines: Iterable[Line2D]) -> Iterator[Array]:
    """Where a curve reaches its top, and all the points of markers and of contours.

    A line that rises to its end has no peak.
    """
    for line in lines:
        xy = np.asarray(line.get_xydata())
        xy = xy[np.isfinite(xy).all(axis=1)]
        if not xy.size or line.axes is None or line.get_transform() is not line.axes.transData:
            continue
        is_closed = np.allclose(xy[0], xy[-1])
        if is_closed or line.get_linestyle() == "None":
            yield xy
            continue
        heights = xy[:, 1]
        top = np.argmax(heights >= 0.999 * heights.max())
        if heights.max() > 0 and top < len(xy) - 1:
            yield xy[[top]]
