"""The fault probability P that a station tolerates. docs/equations.md gives each argument in full.

P is the whole station's: the sum of its receivers' chances to fail in one approach. The limits for
one fault are for a station at which a failed ground test is an alert.

Two faults count as always misleading, whatever their sizes, the sky or the station's rule. M
receivers that each fail with P / M make M (M - 1) / 2 pairs. With a share beta of common cause,

    (M - 1) / (2 M) ((1 - beta) P)^2 + beta P = dual_risk
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from .. import single
from .._checks import Array
from .._model import budget, faults, search
from .._model.budget import tolerable
from .._model.faults import Model
from ..scenario import Scenario
from . import day, errors, screening
from .airport import Airport, view


class Limit(NamedTuple):
    """A tolerable P, and what sets it."""

    p_fault: float
    faults: int  # 1 or 2
    vdop: float | None = None  # of the riskiest geometry, if that matters


def two_faults(s: Scenario, beta: float) -> Limit:
    """The P at which the pairs of faults spend `dual_risk`."""
    inverse_p = budget.inverse_p_fault(s.dual_risk, _pairs(s), 1.0, beta)
    p_fault = float(f"{tolerable(inverse_p):.12g}")  # so that a round limit meets itself
    return Limit(p_fault, faults=2)


def bearable(s: Scenario, p_fault: float) -> float:
    """The largest share of common cause at which the pairs allow a `p_fault` that meets 0."""
    if p_fault <= s.dual_risk:
        return 1.0
    coincidence = _pairs(s) * p_fault**2
    spare = max(s.dual_risk - coincidence, 0)
    linear = p_fault - 2 * coincidence
    # The root of coincidence beta^2 + linear beta = spare, in the form that keeps its digits.
    return 2 * spare / (linear + math.sqrt(linear**2 + 4 * coincidence * spare))


def one_fault_of_any_size(s: Scenario, is_weighted: bool) -> Limit:
    """The P at which faults that all mislead with Q(K_MD) spend what noise leaves them."""
    if is_weighted:  # no VDOP bounds its noise, so noise gets its whole share
        left = s.single_risk * s.receivers / (s.receivers + 1)
    else:
        worst_geometry = faults.model_of(s, scale=s.worst_vdop / s.vdop)
        left = float(budget.left_for_one_fault(s.single_risk, worst_geometry))
    return Limit(tolerable(ndtr(-s.k_md) / left), faults=1)


def one_fault_at_any_vdop(s: Scenario) -> Limit:
    """The P for the worst uniform range, at the riskiest VDOP. MRCC counts at its largest VMAX.

    Below the lower crossover every length but VAL is proportional to VDOP, so P(MI) only rises.
    """

    def inverse_p(vdop: Array) -> Array:
        mrcc = single.thresholds(s, vdop).mrcc_high
        return screening.inverse_p(s.single_risk, faults.model_of(s, mrcc, vdop / s.vdop))

    crossover = min(single.crossovers(s)[0], s.worst_vdop)
    vdop, largest = search.maximum(inverse_p, crossover, s.worst_vdop)
    return Limit(tolerable(largest), faults=1, vdop=float(vdop))


def one_fault_at_an_airport(s: Scenario, airport: Airport) -> Limit | None:
    """The P for the worst uniform range, in the day's riskiest sky; None if none is available."""
    found = [_riskiest(s, block) for block in day.candidates(s, airport)]
    if not found:
        return None
    sky = max(found)
    used = np.array(sky.used)
    nearby = day.nearby(s, airport, sky.second, used)
    if nearby.second.size:
        sky = max(sky, _riskiest(s, nearby))

    azimuth, elevation, _ = view(airport, np.array(sky.second))
    vdop = errors.unweighted(azimuth, elevation, used).sigma_v
    return Limit(tolerable(sky.inverse_p), faults=1, vdop=float(vdop))


class _Sky(NamedTuple):
    """Of two skies, the larger is the riskier."""

    inverse_p: float
    second: float
    used: list[bool]


def _riskiest(s: Scenario, skies: day.Candidates) -> _Sky:
    model = Model(s.val, s.receivers, skies.sigma_v, skies.sigma_a, skies.threshold)
    inverse_p, row = screening.riskiest(s.single_risk, model)
    return _Sky(inverse_p, skies.second[row], skies.used[row].tolist())


def _pairs(s: Scenario) -> float:
    """The chance that some pair of receivers fails by coincidence, over P squared."""
    return (s.receivers - 1) / (2 * s.receivers)
