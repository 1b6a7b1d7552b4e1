"""What a constellation gives at one site: its skies, and the position solution in each."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _checks as checks
from ._checks import Array
from ._model.station import height_weights
from ._readers.coordinates import position
from ._readers.settings import DEFAULTS
from ._sites.airport import DAY, MOST_OUT, Airport, in_blocks, view, ways_to_lose
from ._sites.errors import unweighted
from .almanac import Almanac

__all__ = ["Skies", "Survey", "coefficients", "skies", "survey", "weights"]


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
    mask_deg: float = DEFAULTS["mask_deg"],
    outages: int | Sequence[int] = 0,
) -> Skies:
    """The healthy satellites above the mask, seen from height zero. Arguments are as in `survey`.

    With several numbers of `outages`, the skies of each follow one another.
    """
    times = _times(alm, seconds)
    azimuth, elevation, visible = view(Airport(*position(lat_deg, lon_deg), mask_deg, alm), times)
    counts = visible.sum(axis=1)
    width = counts.max(initial=0)

    epochs: list[int] = []
    lost: list[int] = []
    remain = [np.empty((0, width), dtype=bool)]
    for given in np.ravel(np.array(outages, dtype=object)):
        out = checks.whole("outages", given, 0, MOST_OUT)
        for epoch, count in enumerate(counts):
            ways = ways_to_lose(count, out, width)
            remain.append(ways)
            epochs.extend([epoch] * len(ways))
            lost.extend([out] * len(ways))

    visible_first = np.argsort(~visible, axis=1, kind="stable")[:, :width]

    def for_each_sky(by_epoch: NDArray[Any]) -> NDArray[Any]:
        return np.take_along_axis(by_epoch, visible_first, axis=1)[epochs]

    return Skies(
        second=times[epochs],
        outages=np.array(lost, dtype=np.int64),
        prn=for_each_sky(np.broadcast_to(alm.prn, visible.shape)),
        azimuth_deg=for_each_sky(azimuth),
        elevation_deg=for_each_sky(elevation),
        in_view=for_each_sky(visible),
        used=np.vstack(remain),
    )


def weights(azimuth_deg: ArrayLike, elevation_deg: ArrayLike, sigma: ArrayLike = 1.0) -> Array:
    """S_v of eq. 5, by least squares: metres of height per metre of each satellite's range.

    Satellites run along the last axis, and each counts as 1 / `sigma`^2; infinity leaves it out.
    A sky with no solution gives infinity.
    """
    az, el = checks.angles(azimuth_deg, elevation_deg)
    spread = checks.array("sigma", sigma)
    if not (spread > 0).all():
        raise ValueError("give one positive sigma per satellite")
    az, el, spread = np.broadcast_arrays(az, el, spread)
    all_of_them = np.ones((1, az.shape[-1]), dtype=bool)
    s_v, solvable = height_weights(az, el, spread**-2.0, all_of_them)
    return np.where(solvable, s_v[..., 0, :], np.inf)


def survey(
    alm: Almanac,
    lat_deg: float | str,
    lon_deg: float | str,
    seconds: ArrayLike | None = None,
    mask_deg: float = DEFAULTS["mask_deg"],
    outages: int = 0,
) -> Survey:
    """Satellite count, VDOP (eq. 3, 58) and VMAX (eq. 33), both without unit, at height zero.

    `seconds` count from the start of the almanac's week; the default is 24 hours from its time
    of applicability in steps of 300 s. With `outages` = 1 or 2, each epoch gives an entry for
    every way to lose that many of the healthy satellites in view.
    """
    times = _times(alm, seconds)
    out = checks.whole("outages", outages, 0, MOST_OUT)
    parts = []
    for block in in_blocks(times, alm, out):
        seen = skies(alm, lat_deg, lon_deg, block, mask_deg, out)
        vdop, _, vmax = unweighted(seen.azimuth_deg, seen.elevation_deg, seen.used)
        parts.append((seen.used.sum(axis=1), vdop, vmax))
    return Survey(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def coefficients(
    alm: Almanac,
    lat_deg: float | str,
    lon_deg: float | str,
    second: float,
    mask_deg: float = DEFAULTS["mask_deg"],
) -> Array:
    """S_v of eq. 5 for each healthy satellite in view: metres of height per metre of range."""
    seen = skies(alm, lat_deg, lon_deg, checks.number("second", second), mask_deg)
    s_v = weights(seen.azimuth_deg[0], seen.elevation_deg[0])
    if np.isinf(s_v).all():
        raise ValueError(f"the {s_v.size} satellites in view give no position solution")
    return s_v


def _times(alm: Almanac, seconds: ArrayLike | None) -> Array:
    given = alm.toa + np.arange(0.0, DAY, 300) if seconds is None else seconds
    return checks.array("seconds", given, finite=True).ravel()
