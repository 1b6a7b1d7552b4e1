"""What a station and an aircraft make of a sky: its thresholds, and whether one may land."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from .._checks import Array
from ..geometry import Skies
from ..scenario import Scenario
from . import errors
from .sky import Mask


class Site(NamedTuple):
    """One entry per sky; lengths in metres. Infinity marks no solution."""

    vdop: Array  #: of the unweighted solution, whichever is in use
    sigma_v: Array
    sigma_a: Array
    threshold: Array  #: the smaller of the sky's T_VPL and its own MRCC bound
    vpl_h0: Array  #: the fault-free protection level
    available: Mask  #: eq. 44's left side and `vpl_h0` are both within VAL
    scenario: Scenario  #: the one that all this holds for


class Levels(NamedTuple):
    """The fields of `Site`, and which of the two tests gives the threshold."""

    sigma_v: Array
    sigma_a: Array
    threshold: Array
    vpl_h0: Array
    available: Mask
    mrcc_tighter: Mask


class Equipment(NamedTuple):
    """A scenario, with the designators of its weighted solution if it has one."""

    s: Scenario
    gad: str | None
    aad: str | None
    sigma_iono: float

    def range_errors(self, elevation_deg: Array) -> tuple[Array, Array]:
        """One ground receiver's share of each range's error, and all the rest, in metres."""
        if self.gad or self.aad:
            gad = self.gad or "C"
            aad = self.aad or "B"
            return errors.range_errors(elevation_deg, gad, aad, self.sigma_iono)
        alike = np.ones_like(elevation_deg)
        return self.s.sigma_gnd * alike, self.s.sigma_air * alike

    def levels(self, azimuth_deg: Array, elevation_deg: Array, used: Mask) -> Levels:
        """The axes are as in `sky.height_weights`."""
        s = self.s
        m = s.receivers
        ground, rest = self.range_errors(elevation_deg)
        found = errors.vertical(azimuth_deg, elevation_deg, used, m, ground, rest)

        b_spread = 1 / math.sqrt(m * (m - 1))
        sigma_h0 = np.hypot(found.sigma_v / math.sqrt(m), found.sigma_a)
        sigma_h1 = np.hypot(found.sigma_v / math.sqrt(m - 1), found.sigma_a)
        t_vpl = s.val - s.k_md * sigma_h1  # eq. 15
        t_pd = s.k_ffd * b_spread * found.sigma_v  # eq. 40
        mrcc_bound = s.k_ffd_gnd * b_spread * found.sigma_sum  # eq. 56
        k_ffmd = -ndtri(s.single_risk / (2 * (m + 1)))  # one of M + 1 cases, up or down
        vpl_h0 = k_ffmd * sigma_h0
        return Levels(
            sigma_v=found.sigma_v,
            sigma_a=found.sigma_a,
            threshold=np.minimum(t_vpl, mrcc_bound),
            vpl_h0=vpl_h0,
            available=(t_pd <= t_vpl) & (vpl_h0 <= s.val),
            mrcc_tighter=mrcc_bound < t_vpl,
        )

    def levels_by_row(self, azimuth_deg: Array, elevation_deg: Array, used: Mask) -> Levels:
        """The same for one sky to a row."""
        found = self.levels(azimuth_deg, elevation_deg, used[:, None, :])
        return Levels._make(field[:, 0] for field in found)


def vdop(azimuth_deg: Array, elevation_deg: Array, used: Mask) -> Array:
    """Of the unweighted solution, for one sky to a row."""
    unit = np.ones_like(elevation_deg)
    found = errors.vertical(
        azimuth_deg, elevation_deg, used[:, None, :], receivers=1, ground=unit, rest=unit
    )
    return found.sigma_v[:, 0]


def site(
    s: Scenario,
    skies: Skies,
    gad: str | None = None,
    aad: str | None = None,
    sigma_iono: float = 0.08,
) -> Site:
    """Each sky's errors, threshold and availability.

    With `gad` or `aad` the solution is the weighted one, and the other defaults as in `sigmas`.
    With neither it is unweighted, and uses the scenario's `sigma_gnd` and `sigma_air`.
    """
    equipment = Equipment(s, gad, aad, sigma_iono)
    blocks = []
    for rows in np.array_split(np.arange(len(skies.used)), 1 + skies.used.size // 100_000):
        block = skies.azimuth_deg[rows], skies.elevation_deg[rows], skies.used[rows]
        x = equipment.levels_by_row(*block)
        blocks.append((vdop(*block), x.sigma_v, x.sigma_a, x.threshold, x.vpl_h0, x.available))
    fields = [np.concatenate(field) for field in zip(*blocks, strict=True)]
    return Site._make([*fields, s])
