"""Range errors by elevation, and the height errors that they cause."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._checks import Array, Mask, Values
from .._model.station import height_weights
from .._readers.settings import DEFAULTS
from ..scenario import Scenario

# Each curve is a0 + a1 exp(-elevation / theta0), in metres and degrees.
_GROUND = {"A": (0.50, 1.65, 14.3), "B": (0.16, 1.07, 15.5), "C": (0.15, 0.84, 15.5)}
_AIRBORNE = {"A": (0.15, 0.43, 6.9), "B": (0.11, 0.13, 4.0)}
_COMMON_TO_RECEIVERS = {"A": 0.08, "B": 0.08, "C": 0.04}  # a2, m
_MULTIPATH = 0.13, 0.53, 10.0
_SHELL = 6378.1363 / 6728.1363  # the Earth's radius over the ionosphere's
_ASSUMED_AAD = "A"  # which Annex 10 has the provider of a station assume
Equipment = tuple[str | None, str | None, float]  # gad, aad and sigma_iono


class Sigmas(NamedTuple):
    """Vertical errors of the weighted solution, in metres."""

    sigma_v: Values  #: from one healthy ground receiver
    sigma_a: Values  #: from all that no ground receiver causes
    sigma_sum: Values  #: the sum of |S_v| times each ground error: VMAX's place in eq. 56


def range_errors(
    elevation_deg: ArrayLike,
    gad: str = "C",
    aad: str = _ASSUMED_AAD,
    sigma_iono: float = DEFAULTS["sigma_iono"],
    receivers: int = 3,
) -> tuple[Array, Array]:
    """Standard deviations of a range, in metres: one ground receiver's share, and all the rest.

    The first, squared and over the number of receivers, is the variance that a station broadcasts.
    """
    el = checks.array("elevation_deg", elevation_deg)
    if (np.abs(el) > 90).any():
        raise ValueError("elevation_deg must be between -90 and 90")
    ground = _ground(el, gad, checks.whole("receivers", receivers, 2, 4))
    return ground, np.hypot(_aircraft(el, aad), _ionosphere(el, sigma_iono))


def _ground(el: Array, gad: str, m: int) -> Array:
    gad = checks.letter("gad", gad, _GROUND)
    is_flat = (gad == "C") & (el <= 35)
    own = np.where(is_flat, 0.24, _curve(el, *_GROUND[gad]))
    return np.sqrt(own**2 + m * _COMMON_TO_RECEIVERS[gad] ** 2)  # no average makes a2 smaller


def _aircraft(el: Array, aad: str) -> Array:
    noise = _curve(el, *_AIRBORNE[checks.letter("aad", aad, _AIRBORNE)])
    return np.hypot(noise, _curve(el, *_MULTIPATH))


def _ionosphere(el: Array, sigma_iono: float) -> Array:
    slant = 1 / np.sqrt(1 - (_SHELL * np.cos(np.radians(el))) ** 2)
    return checks.number("sigma_iono", sigma_iono, 0, 1e30) * slant


def _curve(el: Array, a0: float, a1: float, theta0: float) -> Array:
    return a0 + a1 * np.exp(-np.maximum(el, 0) / theta0)  # the curves end at the horizon


def sigmas(
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    receivers: int = 3,
    gad: str = "C",
    aad: str = _ASSUMED_AAD,
    sigma_iono: float = DEFAULTS["sigma_iono"],
    *,
    used: ArrayLike = True,
) -> Sigmas:
    """The weighted solution of a sky, for ground and airborne accuracy designators.

    Satellites run along the last axis, and `used` marks those that count. One sky without a
    solution is an error; among several it gives infinity.
    """
    az, el = checks.angles(azimuth_deg, elevation_deg)
    az, el, counts = np.broadcast_arrays(az, el, np.asarray(used, dtype=bool))
    ground, rest = range_errors(np.where(counts, el, 90), gad, aad, sigma_iono, receivers)
    found = vertical(az, el, counts, receivers, ground, rest)
    if az.ndim == 1 and np.isinf(found.sigma_v).all():
        raise ValueError(f"these {az.size} satellites give no position solution")
    return Sigmas(*(checks.unwrap(field) for field in found))


def aircraft_designator(s: Scenario, aad: str | None) -> str | None:
    """The curve of the aircraft's noise, or None if that is `s.sigma_air`."""
    if aad:
        return aad
    return None if s.sigma_air else _ASSUMED_AAD


def of_system(
    s: Scenario, azimuth_deg: Array, el: Array, used: Mask, equipment: Equipment
) -> Sigmas:
    """`vertical`, with the noise that `gbas.site` describes."""
    gad, aad, sigma_iono = equipment
    aad = aircraft_designator(s, aad)
    ground = _ground(el, gad, s.receivers) if gad else np.full_like(el, s.sigma_gnd)
    aircraft = _aircraft(el, aad) if aad else s.sigma_air
    rest = np.hypot(aircraft, _ionosphere(el, sigma_iono))
    return vertical(azimuth_deg, el, used, s.receivers, ground, rest)


def unweighted(azimuth_deg: Array, elevation_deg: Array, used: Mask) -> Sigmas:
    """With range errors of 1, `sigma_v` is VDOP and `sigma_sum` is VMAX."""
    unit = np.ones_like(elevation_deg)
    return vertical(azimuth_deg, elevation_deg, used, m=1, ground=unit, rest=unit)


def vertical(
    azimuth_deg: Array, elevation_deg: Array, used: Mask, m: int, ground: Array, rest: Array
) -> Sigmas:
    """The height errors with `m` receivers. Satellites run along the last axis.

    `used` may have one more axis before that, for several choices among the same satellites.
    """
    if used.ndim == elevation_deg.ndim:
        found = vertical(azimuth_deg, elevation_deg, used[..., None, :], m, ground, rest)
        return Sigmas._make(field[..., 0] for field in found)
    corrected_variance = ground**2 / m + rest**2
    s_v, solvable = height_weights(azimuth_deg, elevation_deg, 1 / corrected_variance, used)

    def summed(weights: Array, errors: Array) -> Array:
        return np.where(solvable, (weights @ errors[..., None])[..., 0], np.inf)

    squares = s_v**2
    return Sigmas(
        sigma_v=np.sqrt(summed(squares, ground**2)),
        sigma_a=np.sqrt(summed(squares, rest**2)),
        sigma_sum=summed(np.abs(s_v), ground),
    )
