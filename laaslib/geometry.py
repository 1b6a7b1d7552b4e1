"""What a constellation gives at one site: its skies, and the position solution in each."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._files.coordinates import coordinate
from ._numerics import checks
from ._numerics.checks import Array
from .almanac import Almanac

__all__ = ["Skies", "Survey", "coefficients", "skies", "survey", "weights"]

_EQUATORIAL_RADIUS = 6_378_137.0  # WGS 84, m
_ECCENTRICITY_SQUARED = 6.69437999014e-3


class Survey(NamedTuple):
    """One entry per epoch and outage, in order of epoch. Infinity marks no solution."""

    satellites: NDArray[np.int64]
    vdop: Array
    vmax: Array


class Skies(NamedTuple):
    """One row per sky. The columns hold the satellites in view, in order of PRN, then padding."""

    second: Array
    outages: NDArray[np.int64]
    prn: NDArray[np.int64]
    azimuth_deg: Array
    elevation_deg: Array
    in_view: NDArray[np.bool_]
    used: NDArray[np.bool_]  #: in view, and not lost to the outage


def skies(
    alm: Almanac,
    lat_deg: float | str,
    lon_deg: float | str,
    seconds: ArrayLike | None = None,
    mask_deg: float = 5.0,
    outages: int | Sequence[int] = 0,
) -> Skies:
    """The healthy satellites above the mask, seen from height zero. Arguments are as in `survey`.

    With several numbers of `outages`, the skies of each follow one another.
    """
    times = _times(alm, seconds)
    lat, lon = np.radians([coordinate("lat_deg", lat_deg), coordinate("lon_deg", lon_deg)])
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    east = np.array([-math.sin(lon), math.cos(lon), 0])
    normal = _EQUATORIAL_RADIUS / math.sqrt(1 - _ECCENTRICITY_SQUARED * math.sin(lat) ** 2)
    site = normal * up * [1, 1, 1 - _ECCENTRICITY_SQUARED]
    sight = (alm.positions(times) - site) @ np.array([east, np.cross(up, east), up]).T
    e, n, u = np.moveaxis(sight, -1, 0)
    azimuth, elevation = np.degrees([np.arctan2(e, n) % math.tau, np.arctan2(u, np.hypot(e, n))])
    visible = (elevation >= checks.number("mask_deg", mask_deg, -90, 90)) & np.array(alm.healthy)

    counts = visible.sum(1)
    columns = np.arange(counts.max(initial=0))
    order = np.argsort(~visible, axis=1, kind="stable")[:, columns]
    used, epoch = [np.empty((0, columns.size), bool)], []
    lost: list[int] = []
    for given in np.ravel(np.array(outages, dtype=object)):
        out = checks.whole("outages", given, 0, 2)
        kept = {k: list(combinations(range(k), max(k - out, 0))) for k in set(counts)}
        ways = {k: (np.array(x)[..., None] == columns).any(1) for k, x in kept.items()}
        used += [ways[k] for k in counts]
        epoch += [i for i, k in enumerate(counts) for _ in range(len(ways[k]))]
        lost += [out] * (len(epoch) - len(lost))
    rows = np.array(epoch, dtype=np.intp)
    fields = np.broadcast_to(alm.prn, visible.shape), azimuth, elevation, visible
    picked = (np.take_along_axis(field, order, 1)[rows] for field in fields)
    return Skies._make((times[rows], np.array(lost, dtype=np.int64), *picked, np.vstack(used)))


def weights(azimuth_deg: ArrayLike, elevation_deg: ArrayLike, sigma: ArrayLike = 1.0) -> Array:
    """S_v of eq. 2, by least squares: metres of height per metre of each satellite's range.

    Satellites run along the last axis, and each counts as 1 / `sigma`^2; infinity leaves it out.
    A sky with no solution gives infinity.
    """
    az = np.radians(checks.array("azimuth_deg", azimuth_deg, finite=True))
    el = np.radians(checks.array("elevation_deg", elevation_deg, finite=True))
    spread = checks.array("sigma", sigma)
    if az.shape != el.shape or not az.ndim or not (spread > 0).all():
        raise ValueError("give one azimuth_deg, elevation_deg and positive sigma per satellite")
    g = -np.stack([np.cos(el) * np.sin(az), np.cos(el) * np.cos(az), np.sin(el), 0 * el - 1], -1)
    weighted = g / spread[..., None] ** 2
    normal = g.mT @ weighted
    solvable = np.linalg.det(normal) > 1e-14 * normal[..., 3, 3] ** 4  # above rounding noise
    normal = np.where(solvable[..., None, None], normal, np.eye(4))
    s_v = (weighted @ np.linalg.solve(normal, np.eye(4)[:, 2:3]))[..., 0]
    return np.where(solvable[..., None], s_v, np.inf)


def survey(
    alm: Almanac,
    lat_deg: float | str,
    lon_deg: float | str,
    seconds: ArrayLike | None = None,
    mask_deg: float = 5.0,
    outages: int = 0,
) -> Survey:
    """Satellite count, VDOP (eq. 3, 58) and VMAX (eq. 33), both without unit, at height zero.

    `seconds` count from the start of the almanac's week; the default is 24 hours from its time
    of applicability in steps of 300 s. With `outages` = 1 or 2, each epoch gives an entry for
    every way to lose that many of the healthy satellites in view.
    """
    times, parts = _times(alm, seconds), []
    for part in np.array_split(times, 1 + times.size // 288):
        sky = skies(alm, lat_deg, lon_deg, part, mask_deg, checks.whole("outages", outages, 0, 2))
        s_v = weights(sky.azimuth_deg, sky.elevation_deg, np.where(sky.used, 1, np.inf))
        sizes = np.linalg.norm(s_v, axis=1), np.abs(s_v).sum(1)
        parts.append((sky.used.sum(1), *np.where(sky.used.any(1), sizes, np.inf)))
    return Survey(*map(np.concatenate, zip(*parts, strict=True)))


def coefficients(
    alm: Almanac, lat_deg: float | str, lon_deg: float | str, second: float, mask_deg: float = 5.0
) -> Array:
    """S_v of eq. 2 for each healthy satellite in view: metres of height per metre of range."""
    sky = skies(alm, lat_deg, lon_deg, checks.number("second", second), mask_deg)
    s_v = weights(sky.azimuth_deg[0], sky.elevation_deg[0])
    if np.isinf(s_v).all():
        raise ValueError(f"the {s_v.size} satellites in view give no position solution")
    return s_v


def _times(alm: Almanac, seconds: ArrayLike | None) -> Array:
    day = alm.toa + np.arange(0, 86_400, 300)
    return checks.array("seconds", day if seconds is None else seconds, finite=True).ravel()
