"""The fault probability P that a station tolerates. docs/equations.md gives each argument in full.

P is the whole station's: the sum of its receivers' chances to fail in one approach.

The limits for one fault are for a station at which a failed ground test is an alert. They hold in
every sky in which VPL_H0 is within VAL, so they depend on M, K_MD and `single_risk` alone.

Two faults count as always misleading, whatever their sizes, the sky or the station's rule. M
receivers that each fail with P / M make M (M - 1) / 2 pairs. With a share beta of common cause,

    (M - 1) / (2 M) ((1 - beta) P)^2 + beta P = dual_risk
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from .._checks import Array
from .._model import gaussian, search, uniform
from .._model.faults import Model
from ..scenario import Scenario, sigma_h1_of


class Limit(NamedTuple):
    """A tolerable P, and what sets it. Of two limits, the smaller is the tighter."""

    p_fault: float
    set_by: str  # "one fault" or "two faults"


def one_fault_of_any_size(s: Scenario) -> Limit:
    """The P for faults that all mislead with Q(K_MD)."""
    return _for_one_fault(s, ndtr(-s.k_md))


def one_fault_with_the_margin(s: Scenario) -> Limit:
    """The P for the worst uniform range of faults, in the riskiest sky that there can be."""
    any_fault = one_fault_of_any_size(s)  # it holds for uniform faults too
    if s.k_md >= s.k_ffmd:
        return any_fault

    # With all of the noise in the air, the spike ends in a cliff at E = M T: the worst range.
    area = gaussian.density(s.k_md) - s.k_md * ndtr(-s.k_md)  # in units of M sigma_H1
    up_to_the_cliff = area / (s.k_ffmd - s.k_md)

    # Noise on the ground is riskier than that only if K_MD is below about half of K_ffmd.
    _, with_ground_noise = search.maximum(partial(_per_fault, s), 0.01, 1.0, steps=4)

    riskiest = max(up_to_the_cliff, float(with_ground_noise))
    return max(_for_one_fault(s, riskiest), any_fault)


def _per_fault(s: Scenario, ground_share: Array) -> Array:
    """Eq. 34 at its worst range, where VPL_H0 is VAL and the ground has this share of the variance.

    Lengths are in units of VAL.
    """
    sigma_h0 = 1 / s.k_ffmd
    sigma_v = sigma_h0 * np.sqrt(s.receivers * ground_share)
    sigma_a = sigma_h0 * np.sqrt(1 - ground_share)
    t_vpl = s.replace(val=1).t_vpl_for(sigma_h1_of(sigma_v, sigma_a, s.receivers))
    sky = Model(1.0, s.receivers, sigma_v, sigma_a, np.maximum(t_vpl, 0))
    return uniform.worst(sky, uniform.ONE).probability


def _for_one_fault(s: Scenario, per_fault: float) -> Limit:
    """Noise alone may spend one of M + 1 shares of `single_risk`. The faults spend the rest."""
    left = s.single_risk * s.receivers / (s.receivers + 1)
    return Limit(float(left / max(per_fault, left)), "one fault")  # at most 1


def two_faults(s: Scenario, beta: float) -> Limit:
    """The P at which the pairs of faults spend `dual_risk`."""
    p_fault = _root(_pairs(s) * (1 - beta) ** 2, beta, s.dual_risk)
    without_noise = float(f"{p_fault:.12g}")  # so that a round limit meets itself
    return Limit(min(without_noise, 1.0), "two faults")


def bearable(s: Scenario, p_fault: float) -> float:
    """The largest share of common cause at which the pairs allow a `p_fault` that meets 0."""
    if p_fault <= s.dual_risk:
        return 1.0
    coincidence = _pairs(s) * p_fault**2
    spare = max(s.dual_risk - coincidence, 0)
    return _root(coincidence, p_fault - 2 * coincidence, spare)


def _pairs(s: Scenario) -> float:
    """The chance that some pair of receivers fails by coincidence, over P squared."""
    return (s.receivers - 1) / (2 * s.receivers)


def _root(a: float, b: float, c: float) -> float:
    """The positive x at which a x^2 + b x = c, in the form that keeps its digits."""
    return 2 * c / (b + math.sqrt(b**2 + 4 * a * c))
