"""What a station and an aircraft make of a sky: its thresholds, and whether one may land."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from .._checks import Array, Mask
from ..scenario import Scenario
from .errors import Sigmas


class Site(NamedTuple):
    """One entry per sky; lengths in metres. Infinity marks no solution."""

    vdop: Array  #: of the unweighted solution, whichever is in use
    sigma_v: Array
    sigma_a: Array
    threshold: Array  #: the smaller of the sky's T_VPL and its own MRCC bound
    vpl_h0: Array  #: the fault-free protection level
    available: Mask  #: T_PD is within T_VPL (eq. 44), and `vpl_h0` within VAL


def threshold(s: Scenario, x: Sigmas) -> Array:
    """The tighter of the two tests' limits on the vertical B value, in metres."""
    return np.minimum(_t_vpl(s, x), _mrcc_bound(s, x))


def mrcc_tighter(s: Scenario, x: Sigmas) -> Mask:
    """Whether MRCC's limit on the vertical B value is below the VPL's."""
    return _mrcc_bound(s, x) < _t_vpl(s, x)


def vpl_h0(s: Scenario, x: Sigmas) -> Array:
    """The fault-free protection level, in metres."""
    k_ffmd = -ndtri(s.single_risk / (2 * (s.receivers + 1)))  # one of M + 1 cases, up or down
    return k_ffmd * np.hypot(x.sigma_v / math.sqrt(s.receivers), x.sigma_a)


def available(s: Scenario, x: Sigmas) -> Mask:
    """Whether an approach may start."""
    t_pd = s.k_ffd * x.sigma_v / math.sqrt(s.receivers * (s.receivers - 1))  # eq. 40
    return (t_pd <= _t_vpl(s, x)) & (vpl_h0(s, x) <= s.val)


def _t_vpl(s: Scenario, x: Sigmas) -> Array:
    sigma_h1 = np.hypot(x.sigma_v / math.sqrt(s.receivers - 1), x.sigma_a)
    return s.val - s.k_md * sigma_h1  # eq. 15


def _mrcc_bound(s: Scenario, x: Sigmas) -> Array:
    return s.k_ffd_gnd * x.sigma_sum / math.sqrt(s.receivers * (s.receivers - 1))  # eq. 56
