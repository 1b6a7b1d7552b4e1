"""A working station and aircraft, played range by range from the rule alone.

For each satellite, form the B values of the receivers in use. If the largest fails MRCC, drop that
receiver and test again. If the last two disagree, withhold the satellite.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._checks import Array, Mask
from ..scenario import Scenario


class Landings(NamedTuple):
    """One entry per trial; lengths in metres."""

    error: Array  #: of the aircraft's height
    vpl: Array  #: the largest protection level; infinity if too few satellites are broadcast
    misled: Mask  #: the error is beyond VAL, and the level within it
    kept: Mask  #: by receiver, trial and satellite: whether it is in the broadcast average


def screen(s: Scenario, errors: ArrayLike) -> Mask:
    """Which receivers the station keeps, given their range errors in metres.

    The receivers run along the first axis. Where none is kept, the satellite is withheld.
    """
    e = checks.array("errors", errors, finite=True)
    if e.ndim == 0 or len(e) != s.receivers:
        raise ValueError(f"errors must hold {s.receivers} receivers along their first axis")
    receiver = np.indices(e.shape)[0]
    kept = np.ones(e.shape, dtype=bool)
    for m in range(s.receivers, 1, -1):
        size = np.abs(_b_values(e, kept))
        limit = s.k_ffd_gnd * s.sigma_gnd / np.sqrt(m * (m - 1))
        fails = (kept.sum(axis=0) == m) & (size.max(axis=0) >= limit)
        stands_out = receiver == size.argmax(axis=0)
        kept &= ~(fails & stands_out)
    return kept & (kept.sum(axis=0) >= 2)


def station(
    s: Scenario,
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    faults: ArrayLike,
    seed: int | None = 0,
) -> Landings:
    """Land once for each trial of `faults`, in one sky, with the unweighted solution.

    `faults` are range errors in metres, by faulty receiver, trial and satellite. They take the
    place of the first receivers' noise; NaN leaves that range healthy.
    """
    az, el = checks.angles(azimuth_deg, elevation_deg)
    wrong = np.asarray(faults, dtype=float)
    if wrong.ndim != 3 or len(wrong) > s.receivers or wrong.shape[2:] != az.shape:
        raise ValueError("faults must have the axes (faulty receiver, trial, satellite)")
    rng = np.random.default_rng(seed)
    errors = s.sigma_gnd * rng.standard_normal((s.receivers, *wrong.shape[1:]))
    np.copyto(errors[: len(wrong)], wrong, where=~np.isnan(wrong))
    own_errors = s.sigma_air * rng.standard_normal(wrong.shape[1:])

    # On the ground.
    kept = screen(s, errors)
    corrections = _mean(errors, kept)
    b = _b_values(errors, kept)

    # In the air.
    s_v, solvable = height_weights(az, el, np.ones(az.size), used=np.asarray(kept.any(axis=0)))
    error = (s_v * (corrections + own_errors)).sum(axis=-1)
    others = np.maximum(kept.sum(axis=0) - kept, 1)  # the receivers left if one has failed
    variance = s.sigma_gnd**2 / others + s.sigma_air**2
    sigma_h1 = np.sqrt((s_v**2 * variance).sum(axis=-1))
    levels = np.abs((s_v * b).sum(axis=-1)) + s.k_md * sigma_h1
    vpl = np.where(solvable, levels.max(axis=0), np.inf)
    return Landings(error, vpl, (np.abs(error) > s.val) & (vpl < s.val), kept)


def _mean(errors: Array, kept: Mask) -> Array:
    return (errors * kept).sum(axis=0) / np.maximum(kept.sum(axis=0), 1)


def _b_values(errors: Array, kept: Mask) -> Array:
    """The mean of those in use, less the mean of the others in use (eq. 1). Else zero."""
    sum_of_others = (errors * kept).sum(axis=0) - errors
    mean_of_others = sum_of_others / np.maximum(kept.sum(axis=0) - 1, 1)
    return np.where(kept, _mean(errors, kept) - mean_of_others, 0)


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
