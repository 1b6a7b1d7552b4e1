"""Where satellites stand, the ways to lose some, and the height solution from those that remain."""

import functools
import math
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from .._checks import Array

Mask = NDArray[np.bool_]

DAY = 86_400  # seconds
STEP = 300  # seconds between the skies that are counted
MOST_OUT = 2

_EQUATORIAL_RADIUS = 6_378_137.0  # WGS 84, m
_ECCENTRICITY_SQUARED = 6.69437999014e-3


def look_angles(positions: Array, lat_deg: float, lon_deg: float) -> tuple[Array, Array]:
    """Azimuth and elevation, in degrees, of Earth-fixed positions seen from height zero."""
    lat, lon = np.radians([lat_deg, lon_deg])
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    east = np.array([-math.sin(lon), math.cos(lon), 0])
    north = np.cross(up, east)
    curvature = _EQUATORIAL_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(lat) ** 2)
    observer = curvature * up * [1, 1, 1 - _ECCENTRICITY_SQUARED]

    sight = positions - observer
    eastward = sight @ east
    northward = sight @ north
    azimuth = np.arctan2(eastward, northward) % math.tau
    elevation = np.arctan2(sight @ up, np.hypot(eastward, northward))
    return np.degrees(azimuth), np.degrees(elevation)


@functools.lru_cache(maxsize=32)
def ways_to_lose(in_view: int, out: int) -> Mask:
    """One row for each way to lose so many satellites, which marks those that remain."""
    choices = list(combinations(range(in_view), min(out, in_view)))
    lost = np.array(choices[::-1], dtype=np.intp)  # the last satellites go first
    remain = np.ones((len(lost), in_view), dtype=bool)
    np.put_along_axis(remain, lost, False, axis=1)
    remain.setflags(write=False)
    return remain


def height_weights(
    azimuth_deg: Array, elevation_deg: Array, trust: Array, used: Mask
) -> tuple[Array, Mask]:
    """S_v of eq. 2 by weighted least squares, and whether there is a solution.

    Satellites run along the last axis. `used` has one more axis before that, for several choices
    among the same satellites, and so have the results.
    """
    az, el = np.radians([azimuth_deg, elevation_deg])
    east = -np.cos(el) * np.sin(az)
    north = -np.cos(el) * np.cos(az)
    g = np.stack([east, north, -np.sin(el), np.ones_like(el)], axis=-1)  # the last is the clock
    scale = trust.max(axis=-1, keepdims=True, initial=1e-300)  # keeps the determinant in range
    weighted = g * (trust / scale)[..., None]

    contributions = weighted[..., :, None] * g[..., None, :]  # of each satellite to G' D G
    flat = contributions.reshape(*contributions.shape[:-2], 4 * 4)
    summed = used.astype(float) @ flat
    normal = summed.reshape(*summed.shape[:-1], 4, 4)
    total_trust = normal[..., 3, 3]
    solvable = np.linalg.det(normal) > 1e-14 * total_trust**4  # above rounding noise
    normal[~solvable] = np.eye(4)
    height_row = np.linalg.solve(normal, np.array([0.0, 0.0, 1.0, 0.0]))
    return (height_row @ weighted.mT) * used, solvable
