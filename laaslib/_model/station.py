"""A working station and aircraft, simulated range by range from the rule alone.

The station forms the B values of the receivers in use. When the largest fails MRCC, it follows one
of three rules. The paper analyses the last, and gives no rule for exclusion, so those two are ours.

    "satellite"  Exclude that receiver for that satellite, and test again. If the last two
                 disagree, withhold the satellite.
    "whole"      Exclude that receiver for all satellites, and test again. If the last two
                 disagree, stop the service.
    "alert"      Stop the service.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from .. import _checks as checks
from .._checks import Array, Mask
from ..scenario import Scenario

_RULES = "satellite", "whole", "alert"


class Landings(NamedTuple):
    """One entry per trial; lengths in metres."""

    error: Array  #: of the aircraft's height
    vpl: Array  #: the largest level, VPL_H0 included; infinity if too few satellites are sent
    misled: Mask  #: the error is beyond VAL, and the level within it
    kept: Mask  #: by receiver, trial and satellite: whether it is in the broadcast average


def screen(s: Scenario, errors: ArrayLike, rule: str = "satellite") -> Mask:
    """Which receivers the station keeps, given their range errors in metres.

    The receivers run along the first axis, and the satellites, if there are several, along the
    last. Where none is kept, the satellite is withheld. `rule` is as in `station`.

    >>> from laaslib import CAT_I
    >>> screen(CAT_I, [2.5, 2.3, 0.1]).tolist()  # two equal faults outvote the healthy receiver
    [True, True, False]
    """
    e = checks.array("errors", errors, finite=True)
    if e.ndim == 0 or len(e) != s.receivers:
        raise ValueError(f"errors must hold {s.receivers} receivers along their first axis")
    if rule not in _RULES:
        raise ValueError(f"rule must be one of {', '.join(_RULES)}, not {rule!r}")
    satellites_go_together = rule != "satellite" and e.ndim > 1

    receiver = np.indices(e.shape)[0]
    kept = np.ones(e.shape, dtype=bool)
    for m in range(s.receivers, 1, -1):
        size = np.abs(_b_values(e, kept))
        if satellites_go_together:
            size = size.max(axis=-1, keepdims=True)
        limit = s.k_ffd_gnd * s.sigma_gnd / np.sqrt(m * (m - 1))
        fails = (kept.sum(axis=0) == m) & (size.max(axis=0) >= limit)
        stands_out = receiver == size.argmax(axis=0)
        kept &= ~(fails & stands_out)
    needed = s.receivers if rule == "alert" else 2
    return kept & (kept.sum(axis=0) >= needed)


def station(
    s: Scenario,
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike,
    faults: ArrayLike,
    seed: int | None = 0,
    *,
    rule: str = "satellite",
) -> Landings:
    """Land once for each trial of `faults`, in one sky, with the unweighted solution.

    `faults` are range errors in metres, by faulty receiver, trial and satellite. They take the
    place of the first receivers' noise; NaN leaves that range healthy.

    `rule` is what the station does when MRCC fails: it excludes the receiver for that "satellite",
    excludes it "whole", or raises an "alert". The aircraft tests every receiver's VPL, and VPL_H0.

    >>> from laaslib import CAT_I
    >>> sky = [15, 62, 110, 158, 203, 247], [72, 18, 41, 9, 55, 27]
    >>> faults = np.zeros((2, 1000, 6))
    >>> faults[:, :, 0] = 30  # two receivers share a fault on the first satellite
    >>> for rule in ("satellite", "whole", "alert"):
    ...     print(rule, station(CAT_I, *sky, faults, rule=rule).misled.mean())
    satellite 1.0
    whole 1.0
    alert 0.0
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
    kept = screen(s, errors, rule)
    corrections = _mean(errors, kept)
    b = _b_values(errors, kept)

    # In the air.
    s_v, solvable = height_weights(az, el, np.ones(az.size), used=np.asarray(kept.any(axis=0)))
    error = (s_v * (corrections + own_errors)).sum(axis=-1)

    def height_noise(receivers: Array) -> Array:
        """The standard deviation of the height, if each range is the mean of so many receivers."""
        variance = s.sigma_gnd**2 / np.maximum(receivers, 1) + s.sigma_air**2
        return np.sqrt((s_v**2 * variance).sum(axis=-1))

    in_use = kept.sum(axis=0)
    k_ffmd = -ndtri(s.single_risk / (2 * (s.receivers + 1)))
    vpl_h0 = k_ffmd * height_noise(in_use)
    vpl_h1 = np.abs((s_v * b).sum(axis=-1)) + s.k_md * height_noise(in_use - kept)
    vpl = np.where(solvable, np.maximum(vpl_h0, vpl_h1.max(axis=0)), np.inf)
    return Landings(error, vpl, (np.abs(error) > s.val) & (vpl < s.val), kept)


def _mean(errors: Array, kept: Mask) -> Array:
    return (errors * kept).sum(axis=0) / np.maximum(kept.sum(axis=0), 1)


def _b_values(errors: Array, kept: Mask) -> Array:
    """Eq. 1 for the receivers that are kept, and zero for those that are excluded."""
    sum_of_others = (errors * kept).sum(axis=0) - errors
    mean_of_others = sum_of_others / np.maximum(kept.sum(axis=0) - 1, 1)
    return np.where(kept, _mean(errors, kept) - mean_of_others, 0)


def height_weights(
    azimuth_deg: Array, elevation_deg: Array, trust: Array, used: Mask
) -> tuple[Array, Mask]:
    """S_v of eq. 5 by weighted least squares, and whether there is a solution.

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
