"""The data behind a drawing, read back from what is on its axes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from .._checks import Array

REFERENCE = "The paper's parameters"  # the gid of the grey curves, which are no data


def named(fig: Figure) -> Iterator[tuple[str, Array]]:
    """The name and the (x, y) points of each artist that has a gid, or else a label."""
    for ax in fig.axes:
        for name, artists in _groups(ax):
            is_data = name and not name.startswith("_") and name != REFERENCE
            drawn = [x for x in artists if isinstance(x, Line2D | Patch | Collection)]
            if is_data and drawn:
                yield name, np.vstack([points(artist) for artist in drawn])


def is_blank(ax: Axes) -> bool:
    """Whether the axes show no picture, and nothing else but zeros."""
    if ax.images or any(isinstance(x, QuadMesh) for x in ax.collections):
        return False
    artists: list[Artist] = [*ax.lines, *ax.patches, *ax.collections]
    return not any(points(artist)[:, 1].any() for artist in artists)


def points(artist: Any) -> Array:
    """An artist's vertices in the units of the axes, even if it is tied to the frame."""
    if isinstance(artist, PathCollection):  # scatter
        return np.asarray(artist.get_offsets(), dtype=np.float64)
    paths = artist.get_paths() if isinstance(artist, Collection) else [artist.get_path()]
    vertices = np.vstack([np.empty((0, 2)), *(path.vertices for path in paths)])
    to_data = artist.get_transform() - artist.axes.transData  # to the screen, and back to data
    xy = to_data.transform(vertices)
    if isinstance(artist, Patch):  # a band that is tied to the frame comes back with rounding noise
        xy[np.abs(xy) < 1e-12 * np.abs(xy).max(axis=0, initial=0)] = 0
    return xy


def _groups(ax: Axes) -> Iterator[tuple[str, list[Artist]]]:
    for artist in ax.get_children():
        yield artist.get_gid() or str(artist.get_label()), [artist]
    for container in ax.containers:
        parts = container.get_children()
        begins_with_a_line = bool(parts) and isinstance(parts[0], Line2D)  # as error bars do
        yield str(container.get_label()), parts[:1] if begins_with_a_line else parts
