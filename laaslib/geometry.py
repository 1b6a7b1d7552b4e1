"""What a constellation gives at one site: VDOP and VMAX of the unweighted position solution."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._numerics import checks
from ._numerics.checks import Array
from .almanac import Almanac

__all__ = ["Survey", "coefficients", "survey"]

_EQUATORIAL_RADIUS = 6_378_137.0  # WGS 84, m
_ECCENTRICITY_SQUARED = 6.69437999014e-3


class Survey(NamedTuple):
    """One entry per epoch and outage, in order of epoch. Infinity marks no solution."""

    satellites: NDArray[np.int64]
    vdop: Array
    vmax: Array


def survey(
    alm: Almanac,
    lat_deg: float,
    lon_deg: float,
    seconds: ArrayLike | None = None,
    mask_deg: float = 5.0,
    outages: int = 0,
) -> Survey:
    """Satellite count, VDOP (eq. 3, 58) and VMAX (eq. 33), both without unit, at height zero.

    `seconds` count from the start of the almanac's week; the default is 24 hours from its time
    of applicability in steps of 300 s. With `outages` = 1 or 2, each epoch gives an entry for
    every way to lose that many of the healthy satellites in view.
    """
    outages = checks.whole("outages", outages, 0, 2)
    day = alm.toa + np.arange(0, 86_400, 300)
    times = checks.array("seconds", day if seconds is None else seconds, finite=True).ravel()
    blocks = [
        _block(*_sky(alm, lat_deg, lon_deg, part, mask_deg), outages)
        for part in np.array_split(times, 1 + times.size // 512)
    ]
    return Survey(*map(np.concatenate, zip(*blocks, strict=True)))


def coefficients(
    alm: Almanac, lat_deg: float, lon_deg: float, second: float, mask_deg: float = 5.0
) -> Array:
    """S_v of eq. 2 for each healthy satellite in view: metres of height per metre of range."""
    time = np.array(checks.number("second", second))
    rows, visible = _sky(alm, lat_deg, lon_deg, time, mask_deg)
    s_v = _vertical(rows[visible])
    if np.isinf(s_v).all():
        raise ValueError(f"the {visible.sum()} satellites in view give no position solution")
    return s_v


def _sky(
    alm: Almanac, lat_deg: float, lon_deg: float, seconds: Array, mask_deg: float
) -> tuple[Array, NDArray[np.bool_]]:
    """Each satellite's row (-east, -north, -up, 1) of the geometry matrix; whether it is usable."""
    lat = math.radians(checks.number("lat_deg", lat_deg, -90, 90))
    lon = math.radians(checks.number("lon_deg", lon_deg, -180, 360))
    mask = math.radians(checks.number("mask_deg", mask_deg, -90, 90))
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    east = np.array([-math.sin(lon), math.cos(lon), 0])
    normal = _EQUATORIAL_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(lat) ** 2)
    site = normal * up * [1, 1, 1 - _ECCENTRICITY_SQUARED]
    sight = (alm.positions(seconds) - site) @ np.array([east, np.cross(up, east), up]).T
    sight /= np.linalg.norm(sight, axis=-1, keepdims=True)
    rows = np.concatenate([-sight, np.ones_like(sight[..., :1])], axis=-1)
    return rows, (sight[..., 2] >= math.sin(mask)) & np.array(alm.healthy)


def _block(rows: Array, visible: NDArray[np.bool_], outages: int) -> Survey:
    """Solve together all the epochs that have equally many satellites in view."""
    in_view = visible.sum(1)
    entries = np.array([max(math.comb(n, outages), 1) for n in in_view], dtype=np.int64)
    satellites = np.repeat(np.maximum(in_view - outages, 0), entries)
    vdop, vmax = np.full((2, satellites.size), np.inf)
    for used in np.unique(satellites[satellites >= 4]):
        n = used + outages
        seen = rows[in_view == n][visible[in_view == n]].reshape(-1, n, 4)
        s_v = _vertical(seen[:, np.array(list(combinations(range(n), used)))]).reshape(-1, used)
        vdop[satellites == used] = np.linalg.norm(s_v, axis=1)
        vmax[satellites == used] = np.abs(s_v).sum(1)
    return Survey(satellites, vdop, vmax)


def _vertical(g: Array) -> Array:
    """The vertical row of (G'G)^-1 G' for a stack of geometry matrices; infinite if singular."""
    normal = g.mT @ g
    solvable = np.linalg.det(normal) > 1e-14 * g.shape[-2] ** 4  # above rounding noise
    normal = np.where(solvable[..., None, None], normal, np.eye(4))
    s_v = (g @ np.linalg.solve(normal, np.eye(4)[:, 2:3]))[..., 0]
    return np.where(solvable[..., None], s_v, np.inf)
