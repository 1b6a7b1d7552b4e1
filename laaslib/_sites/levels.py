"""What a station and an aircraft make of a sky: its thresholds, and whether one may land."""

import math
from typing import NamedTuple

import numpy as np

from .._checks import Array, Mask
from ..scenario import Scenario, sigma_h1_of
from .errors import Sigmas


class Site(NamedTuple):
    """One entry per sky; lengths in metres. Infinity marks no solution."""

    vdop: Array  #: of the unweighted solution
    sigma_v: Array
    sigma_a: Array
    threshold: Array  #: the smaller of the sky's T_VPL and its own MRCC bound
    vpl_h0: Array  #: the fault-free protection level
    available: Mask  #: T_PD is within T_VPL (eq. 44), and `vpl_h0` within VAL


def threshold(s: Scenario, x: Sigmas) -> Array:
    """The tighter of the two tests' limits on the vertical B value, in metres."""
    vmax = x.sigma_sum / s.sigma_gnd
    return np.minimum(_t_vpl(s, x), s.t_mrcc * vmax)


def vpl_h0(s: Scenario, x: Sigmas) -> Array:
    """The fault-free protection level, in metres."""
    sigma_h0 = np.hypot(x.sigma_v / math.sqrt(s.receivers), x.sigma_a)
    return s.k_ffmd * sigma_h0


def available(s: Scenario, x: Sigmas) -> Mask:
    """Whether an approach may start."""
    t_pd = s.t_pd * x.sigma_v / s.sigma_v  # it grows in step with the ground's noise
    return (t_pd <= _t_vpl(s, x)) & (vpl_h0(s, x) <= s.val)


def _t_vpl(s: Scenario, x: Sigmas) -> Array:
    return s.t_vpl_for(sigma_h1_of(x.sigma_v, x.sigma_a, s.receivers))
